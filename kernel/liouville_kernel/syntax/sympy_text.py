"""Text that `sympy.sympify` reads."""

import re
from keyword import kwlist
from typing import ClassVar, Final

from liouville_kernel import COMPILED
from liouville_kernel.expressions.tree import (
    DIRAC_DELTA,
    ONE,
    OO,
    PI,
    ZERO,
    Call,
    Const,
    E,
    Expr,
    I,
    Num,
    Pow,
    Sym,
    call,
    fresh_symbol,
    walk,
)
from liouville_kernel.functions.table import CONSTANTS, FUNCTIONS
from liouville_kernel.functions.undefined import DERIVATIVE_AT
from liouville_kernel.syntax.by_cases import CaseReader
from liouville_kernel.syntax.functions import NAMES, RESERVED, SPELLINGS, logarithm, unknown_function
from liouville_kernel.syntax.parser import INTEGRATE, NAME, NUMBER, Parser
from liouville_kernel.syntax.printer import Printer, is_natural
from liouville_kernel.syntax.real_functions import REAL_ROOT
from liouville_kernel.syntax.spellings import Spelling, Spellings
from liouville_kernel.syntax.taken_names import TAKEN_IN_SYMPY
from liouville_kernel.syntax.vocabulary import DERIVATIVE, SYMPY_NAMES, unsupported_name

_CONSTANTS: Final = {"E": E, "I": I, "pi": PI, "oo": OO}
_FUNCTIONS = {**{name: name for name in RESERVED}, "ln": "log", "abs": "Abs"}
_FUNCTIONS |= {spelling: name for spelling, name in SPELLINGS.items() if spelling == "arc" + name[1:]}
# gamma is a Greek letter as often as it is a function.
_NOT_NAMES: Final = frozenset(_FUNCTIONS) - {"gamma", "root"}
_RESERVED: Final = frozenset((*_CONSTANTS, *_NOT_NAMES, *kwlist))
# Functions only where they are called: stored text may have them as names.
_FUNCTIONS |= {name: name for name in (*NAMES, "Max", "Min", "Heaviside", "ceiling", "pow", "atan2", "re", "im")}
_FUNCTIONS |= {DIRAC_DELTA: DIRAC_DELTA}
_FUNCTIONS |= {"max": "Max", "min": "Min", "Pow": "pow", "real_root": REAL_ROOT}
_SPELLINGS: Final = Spellings([Spelling(record, record.sympy) for record in FUNCTIONS])
_RESPELT: Final = frozenset([record.name for record in FUNCTIONS if record.sympy != record.name])
_FUNCTIONS |= {head: own[0].record.name for head, own in _SPELLINGS.by_head.items()}
# Stored text may have these as names, so there the constant is `S.EulerGamma`.
SHARED_CONSTANTS: Final = frozenset([name for name, constant in CONSTANTS.items() if not constant.reserved])
_LONGEST_SHARED: Final = 120  # tokens
_MOST_SHARED: Final = 12  # calls of one function


def _is_digit(code: int) -> bool:
    return ord("0") <= code <= ord("9")


def _is_letter(code: int) -> bool:
    return ord("a") <= code <= ord("z") or ord("A") <= code <= ord("Z")


def simple_tokens(text: str) -> list[str] | None:
    """What `SympyParser.pattern` finds, but sooner, if the text has only ASCII names, integers and operators."""
    tokens: list[str] = []
    at, length = 0, len(text)
    while at < length:
        code, start = ord(text[at]), at
        at += 1
        if _is_letter(code) or _is_digit(code):
            while at < length and (_is_digit(ord(text[at])) or _is_letter(ord(text[at]))):
                if _is_digit(code) and not _is_digit(ord(text[at])):
                    return None
                at += 1
        elif code == ord("*") and at < length and ord(text[at]) == code:
            at += 1
            tokens.append("**")
            continue
        elif code == ord(" "):
            continue
        elif code == ord(".") or not ord("(") <= code <= ord("/"):
            return None
        tokens.append(text[start] if at == start + 1 else text[start:at])
    return tokens


class SympyParser(Parser):
    syntax = "sympy"
    pattern = re.compile(rf"""\*\*?|[-+()/]|{NAME}|{NUMBER}(?:[eE][-+]?[0-9]+)?|'{NAME}'|"{NAME}"|\S""")
    saw_logarithm_base = False
    is_typed = False  # and not stored, where SymPy's other constants are names

    def tokenize(self) -> list[str]:
        return (COMPILED and simple_tokens(self.text)) or super().tokenize()

    def word(self, token: str) -> Expr:
        start = self.at
        if not token.isidentifier():
            raise self.unexpected()
        self.at += 1
        if self.tokens[self.at] != "(":
            if token in _NOT_NAMES and token not in self.names:
                raise self.error(f"{token} is a function; write {token}(...)", start)
            if token in SHARED_CONSTANTS and self.is_typed and token not in self.names:
                return CONSTANTS[token].tree
            if token == "S":
                return self._singleton()
            if token in SYMPY_NAMES and self.is_typed and token not in self.names:
                raise self.error(unsupported_name(token), start)
            if token == "GoldenRatio" and token not in self.names:
                self.warn("GoldenRatio is read as a parameter; the number is (1 + sqrt(5))/2")
            result = self.atoms[token] = _CONSTANTS.get(token) or Sym(token)
            return result
        name = _FUNCTIONS.get(token)
        if name is None:
            return self._constructor(token, start)
        earlier = self.recent_calls.setdefault(token, [])
        for span, node in earlier:
            if self.tokens[start : start + len(span)] == span:
                self.at = start + len(span)
                return node
        node = self._call(name, start)
        if self.at - start <= _LONGEST_SHARED and len(earlier) < _MOST_SHARED:
            earlier.append((self.tokens[start : self.at], node))
        return node

    def _singleton(self) -> Expr:
        """After an `S`."""
        if self.tokens[self.at] != "." or self.tokens[self.at + 1] not in SHARED_CONSTANTS:
            return Sym("S")
        self.at += 2
        return CONSTANTS[self.tokens[self.at - 1]].tree

    def _call(self, name: str, start: int) -> Expr:
        if name == "RootSum":
            args = self._root_sum()
        elif name in _RESPELT and self.tokens[start] in _SPELLINGS.by_head:
            return self.spelt_call(_SPELLINGS.by_head[self.tokens[start]], "(", ")", start)
        else:
            args = self.sequence("(", ")")
        if name == "log" and len(args) == 2:
            self.saw_logarithm_base = True
            return logarithm(*args)
        return self.apply(name, args, start)

    def _constructor(self, token: str, start: int) -> Expr:
        if token == "Symbol" and (name := self.tokens[start + 2][1:-1]).isidentifier():
            self.at += 2
            self.expect(")")
            return Sym(name)
        if token == "Piecewise":
            return CaseReader(self).pairs()
        if token in INTEGRATE:
            self.at = start
            return self.inner_integral()
        if token in ("Rational", "Integer", "S"):
            args = self.sequence("(", ")")
            if len(args) > (2 if token == "Rational" else 1):
                raise self.error(f"too many arguments for {token}", start)
            return args[0] / args[1] if len(args) == 2 else args[0]
        if token == "Function" and (name := self.tokens[start + 2][1:-1]).isidentifier():
            self.at += 2
            self.expect(")")
            return self._undefined(name, start)
        if token in ("Derivative", "Subs"):
            return self._derivative(start) if token == "Derivative" else self._substitution(start)
        if token not in TAKEN_IN_SYMPY and token not in self.names and "Derivative" in self.tokens:
            return self._undefined(token, start)
        raise self.error(unknown_function(token, _FUNCTIONS), start)

    def _undefined(self, name: str, start: int) -> Expr:
        args = self.sequence("(", ")")
        if len(args) != 1:
            raise self.error("an undefined function takes one argument", start)
        return call(DERIVATIVE_AT, Sym(name), ZERO, args[0])

    def _derivative(self, start: int) -> Expr:
        """Of an undefined function at a name."""
        self.expect("(")
        value = self.sum()
        while self.accept(","):
            by = self.sequence("(", ")") if self.tokens[self.at] == "(" else [self.sum(), ONE]
            if type(value) is not Call or value.name != DERIVATIVE_AT or len(by) != 2:
                raise self.error(DERIVATIVE, start)
            if type(by[0]) is not Sym or by[0] != value.args[2] or not is_natural(by[1]):
                raise self.error(DERIVATIVE, start)
            value = call(DERIVATIVE_AT, value.args[0], value.args[1] + by[1], by[0])
        if type(value) is not Call or value.name != DERIVATIVE_AT or value.args[1] == ZERO:
            raise self.error("a Derivative needs its variable", start)
        self.expect(")")
        return value

    def _substitution(self, start: int) -> Expr:
        args = self.sequence("(", ")")
        value = args[0]
        if len(args) != 3 or type(value) is not Call or value.name != DERIVATIVE_AT or value.args[2] != args[1]:
            raise self.error("Subs is read only as the value of an undefined function's derivative", start)
        return call(DERIVATIVE_AT, value.args[0], value.args[1], args[2])

    def _root_sum(self) -> list[Expr]:
        self.expect("(")
        polynomial = self.sum()
        self.expect(",")
        if not self.accept("Lambda"):
            raise self.error("expected RootSum(polynomial, Lambda(t, body))")
        function = self.sequence("(", ")")
        if self.accept(","):
            if self.tokens[self.at : self.at + 2] == ["x", "="]:
                self.at += 2
            if self.sum() != function[0]:
                raise self.error("the polynomial of a RootSum must be in the variable of its Lambda")
        self.expect(")")
        return [polynomial, *function]


def _shows_its_variable(polynomial: Expr, variable: Expr) -> bool:
    """SymPy may take any coefficient that is not rational for another variable, unless it is told which is meant."""
    for node in walk(polynomial):
        if type(node) is Call or type(node) is Const or (type(node) is Sym and node != variable):
            return False
        if type(node) is Pow and type(node.base) is Num:
            return False
    return True


class SympyPrinter(Printer):
    constants: ClassVar[dict[str, str]] = {name: name for name in ("E", *CONSTANTS)}
    raised = "**"
    groups_long_sums = True

    def constant(self, name: str) -> str:
        return f"S.{name}" if name in SHARED_CONSTANTS and name in self.names else name

    def symbol(self, name: str) -> str:
        return f"Symbol('{name}')" if name in TAKEN_IN_SYMPY or name in _RESERVED else name

    def undefined(self, name: str, order: int, argument: Expr) -> str:
        at = self.show(argument if type(argument) is Sym or not order else fresh_symbol("t", frozenset([name])))
        value = f"{name if self.symbol(name) == name else f'Function({name!r})'}({at})"
        if order:
            value = f"Derivative({value}, {at})" if order == 1 else f"Derivative({value}, ({at}, {order}))"
        return value if type(argument) is Sym or not order else f"Subs({value}, {at}, {self.show(argument)})"

    def call(self, name: str, args: tuple[Expr, ...]) -> str:
        if name == "RootSum":
            variable = "" if _shows_its_variable(args[0], args[1]) else f", x={self.show(args[1])}"
            return f"RootSum({self.show(args[0])}, Lambda({self.listed(args[1:])}){variable})"
        if name in _RESPELT:
            return _SPELLINGS.of(name, len(args)).written([self.show(arg) for arg in args], "(", ")")
        return f"{name}({self.listed(args)})"
