"""The grammar of notation as people write it, which plain text and LaTeX share.

Products need no sign and functions no brackets, so some texts have two readings. Each of those follows one rule and
leaves a warning.
"""

from typing import ClassVar, Final

from .functions import logarithm
from .parser import END, POWERS, Parser, is_number
from .reading import Reading
from .tree import (
    HYPERBOLIC,
    MINUS_ONE,
    OO,
    PI,
    TRIGONOMETRIC,
    E,
    Expr,
    I,
    Num,
    Sym,
    call,
    mul,
    sqrt,
)
from .words import Lexer

_CONSTANTS: Final = {"%e": E, "%i": I, "%pi": PI, "%oo": OO}
# ⟨ and ⟩ are bars known to open and to close.
_BRACKETS: Final = {"(": ")", "[": "]", "{": "}", "⟨": "⟩", "⌊": "⌋", "|": "|"}
_OPENING: Final = frozenset(_BRACKETS) - {"|"}
_CLOSING: Final = frozenset(_BRACKETS.values()) - {"|"}
_OPERATORS: Final = ("+", "-", "*", "/", "^", "**")


class WrittenParser(Parser):
    lexer: ClassVar[type[Lexer]]
    juxtaposition = True
    _in_bars = False

    def tokenize(self) -> list[str]:
        lexer = self.lexer(self.text, self.names)
        lexer.scan()
        self.starts, self.warnings = lexer.starts, lexer.warnings
        return lexer.tokens

    def position(self, index: int) -> int:
        return self.starts[index] if index < len(self.starts) else len(self.text)

    def spelling(self, token: str) -> str:
        return {"⟨": "|", "⟩": "|"}.get(token) or token.lstrip("$%@") or token

    def touches(self, index: int) -> bool:
        """Whether no space precedes the token."""
        return not self.text[self.position(index) - 1].isspace()

    def whole(self) -> Reading:
        self._refuse_derivatives()
        if not self.accept("∫"):
            variable = self._loose_differential()
            reading = super().whole()
            variable = variable or reading.variable
            return Reading(reading.expr, self.syntax, variable, reading.lower, reading.upper, reading.warnings)
        bounds: dict[str, Expr] = {}
        while (side := self.tokens[self.at]) in ("_", "^") and side not in bounds:
            self.at += 1
            bounds[side] = self.bound()
        if len(bounds) == 1:
            raise self.error("an integral needs both bounds or neither", 0)
        variable, last = self._differential()
        # In `∫ dx/x + 1` the integral ends with the term that holds the differential.
        expr = self.sum() if last else self.product()
        return Reading(expr, self.syntax, variable, bounds.get("_"), bounds.get("^"), tuple(self.warnings))

    def bound(self) -> Expr:
        value = self.script()
        if is_number(self.tokens[self.at - 1]) and self.tokens[self.at][:1] in ("$", "%") and self.touches(self.at):
            raise self.error("it is unclear where the bound ends; put it in brackets, or a space after it")
        return value

    def _refuse_derivatives(self) -> None:
        """`dy/dx` would otherwise cancel to y/x."""
        tokens = self.tokens
        for index in range(2, len(self.starts) - 1):
            if self._is_differential(index) and (tokens[index] == "ⅆ" or self.touches(index + 1)):
                below = tokens[index - 1] == "/" or tokens[index - 2 : index] == ["}", "{"]
                above = tokens[max(index - 4, 0) : index - 1]
                if below and ("$d" in above or "ⅆ" in above):
                    raise self.error("derivatives cannot be written in an expression", index)

    def _is_differential(self, index: int) -> bool:
        return self.tokens[index] in ("$d", "ⅆ") and self.tokens[index + 1][:1] == "$"

    def _loose_differential(self) -> str | None:
        """The variable of `f dx` or `dx/f` without an integral sign."""
        first = self._is_differential(0) and self.tokens[2] == "/"
        index = 0 if first else len(self.starts) - 2
        if index < 0 or not self._is_differential(index) or not (self.touches(index + 1) or self.tokens[index] == "ⅆ"):
            return None
        name = self.tokens[index + 1][1:]
        if not first and (index == 0 or self.tokens[index - 1] in _OPERATORS):
            self.warn(f"d{name} is read as d*{name}")
            return None
        self.warn(f"d{name} is read as naming the variable")
        return self._remove_differential(index)

    def _differential(self) -> tuple[str | None, bool]:
        """Take `dx` out of the tokens. Gives the variable, and whether it stood at the end."""
        tokens, end = self.tokens, len(self.starts)
        if end - 2 >= self.at and self._is_differential(end - 2):
            return self._remove_differential(end - 2), True
        enclosing: list[int] = []
        for index in range(self.at, end):
            if tokens[index] in _OPENING:
                enclosing.append(index)
            elif tokens[index] in _CLOSING and enclosing:
                enclosing.pop()
            elif self._is_differential(index) and self._is_factor_of_whole(index, enclosing):
                return self._remove_differential(index), False
        for index in range(self.at, end):
            if tokens[index] in ("$d", "ⅆ"):
                raise self.error("the integral must end with its differential, such as dx", index)
        return None, True

    def _is_factor_of_whole(self, index: int, enclosing: list[int]) -> bool:
        """Whether the differential stands first, before a division, or last in a numerator of one term."""
        tokens = self.tokens
        if not enclosing:
            return index == self.at or tokens[index + 2] == "/"
        if len(enclosing) > 1 or tokens[index + 2] not in _CLOSING:
            return False
        if tokens[enclosing[0] - 1] != "\\frac" and tokens[index + 3] != "/":
            return False
        depth = 0
        for token in tokens[enclosing[0] + 2 : index]:
            depth += (token in _OPENING) - (token in _CLOSING)
            if not depth and token in ("+", "-"):
                return False
        return True

    def _remove_differential(self, index: int) -> str:
        tokens = self.tokens
        name = tokens[index + 1][1:]
        if index == self.at or tokens[index - 1] in _OPERATORS or tokens[index - 1] in _OPENING:
            kept = ["1", "*"] if self._starts_factor(tokens[index + 2]) else ["1"]
        else:
            kept = []
        tokens[index : index + 2] = kept
        self.starts[index : index + 2] = [self.starts[index]] * len(kept)
        return name

    def _starts_factor(self, token: str) -> bool:
        if token == "|":
            return not self._in_bars
        return token != END and (token[0] in "$%@√\\" or token in _OPENING or is_number(token))

    def juxtaposed(self, token: str, divided: bool) -> bool:
        if not self._starts_factor(token):
            return False
        if is_number(token) and is_number(self.tokens[self.at - 1]) and self.tokens[self.at - 2] not in POWERS:
            raise self.error("two numbers in a row; write a product with *, and a number without spaces")
        if divided:
            self.warn("a/b c is read as (a/b)*c; write a/(b c) to divide by both")
        return True

    def factor(self) -> Expr:
        base = self.atom()
        if self.tokens[self.at] not in POWERS:
            return base
        self.at += 1
        bare = self.tokens[self.at] not in _OPENING
        exponent = self.exponent()
        if bare:
            following = self.tokens[self.at]
            if following[:1] == "$" and self.touches(self.at) and (base == E or type(base) is Num):
                self.warn("an exponent ends after one name or number: e^2x is (e^2)*x; write e^(2x) for the other")
            elif following == "/" and self.tokens[self.at - 1] == "1" and is_number(self.tokens[self.at + 1]):
                self.warn("x^1/2 is read as (x^1)/2; write x^(1/2) for a root")
        return self.budget.power(base, exponent)

    def script(self) -> Expr:
        """A bound, a base or the power of a function: one item, which no power after it belongs to."""
        negative = self.signs()
        item = self.atom()
        return -item if negative else item

    def atom(self) -> Expr:
        token = self.tokens[self.at]
        if token not in _BRACKETS:
            return super().atom()
        self.at += 1
        outer, self._in_bars = self._in_bars, token == "|"
        inner = self.sum()
        self._in_bars = outer
        self.expect(_BRACKETS[token])
        if token in ("|", "⟨"):
            return call("Abs", inner)
        return call("floor", inner) if token == "⌊" else inner

    def word(self, token: str) -> Expr:
        if len(token) > 1 and token[0] == "$":
            self.at += 1
            following = self.tokens[self.at : self.at + 3]
            if following[::2] == ["(", ")"] and following[1][0] == "$" and self.tokens[self.at - 2] not in ("_", "^"):
                name, argument = token[1:], following[1][1:]
                self.warn(f"{name}({argument}) is read as the product {name}*{argument}")
            return Sym(token[1:])
        if token in _CONSTANTS:
            self._report_constant(token)
            self.at += 1
            return _CONSTANTS[token]
        if token == "√" or (len(token) > 1 and token[0] == "@"):
            self.descend()
            result = self._radical() if token == "√" else self._function(token[1:])
            self.depth -= 1
            return result
        if token == "∫":
            raise self.error("an integral sign can only stand first")
        raise self.unexpected()

    def _report_constant(self, token: str) -> None:
        letter = self.text[self.position(self.at)]
        if token == "%i" and letter in "iI":
            self.warn(f"{letter} is read as the imaginary unit")
        elif token == "%e" and letter in "eE" and not {self.tokens[self.at - 1], self.tokens[self.at + 1]} & {*POWERS}:
            self.warn(f"{letter} is read as Euler's number")

    def _radical(self) -> Expr:
        self.at += 1
        bare = self.tokens[self.at] not in _BRACKETS
        radicand = self.factor() if bare else self.atom()
        if bare and self.tokens[self.at][:1] == "$" and self.touches(self.at):
            self.warn("√ covers one name or number: √2x is (√2)*x; write √(2x) for the other")
        return sqrt(radicand)

    def _function(self, name: str) -> Expr:
        start = self.at
        self.at += 1
        scripts: dict[str, Expr] = {}
        while (side := self.tokens[self.at].replace("**", "^")) in ("_", "^") and side not in scripts:
            self.at += 1
            scripts[side] = self.script()
        args = self.arguments(name)
        exponent = scripts.get("^")
        if exponent == MINUS_ONE and name in TRIGONOMETRIC + HYPERBOLIC:
            self.warn(f"{name}^-1 is read as the inverse function a{name}; write 1/{name}(x) for the reciprocal")
            name, exponent = f"a{name}", None
        elif exponent == MINUS_ONE:
            self.warn(f"{name}^-1 is read as the reciprocal")
        result = self._applied(name, scripts.get("_"), args, start)
        return result if exponent is None else self.budget.power(result, exponent)

    def _applied(self, name: str, index: Expr | None, args: list[Expr], start: int) -> Expr:
        if name == "log" and len(args) == 2:
            raise self.error("systems disagree on which argument of log(a, b) is the base; write log_b(a)", start)
        if index is not None:
            if name == "log" and len(args) == 1:
                return logarithm(args[0], index)
            if name not in ("li", "polylog", "expint", "elliptic_e"):
                raise self.error(f"{name} takes no subscript", start)
            name, args = "polylog" if name in ("li", "polylog") else "expint", [index, *args]
        if name in ("cbrt", "root"):
            self.warn_of_root()
        return self.apply("uppergamma" if name == "gamma" and len(args) == 2 else name, args, start)

    def warn_of_root(self) -> None:
        self.warn("a root is read as the principal power x^(1/n), which is not real for negative x")

    def arguments(self, name: str) -> list[Expr]:
        token = self.tokens[self.at]
        if token in ("(", "[", "{"):
            outer, self._in_bars = self._in_bars, False
            args = self.sequence(token, _BRACKETS[token])
            self._in_bars = outer
            # Braces are invisible, so \sin{2}x looks like sin 2x, and \ln{x}^2 like ln x^2.
            following = self.tokens[self.at]
            runs_on = following == "^" or (following[:1] == "$" and type(args[0]) is Num)
            if token == "{" and self.tokens[self.at - 2] != ")" and runs_on:
                self.warn(f"the argument of {name} is read as ending with its braces")
            return args
        if token in _BRACKETS:
            return [self.atom()]
        if not self._starts_factor(token) and token != "-":
            raise self.error(f"{name} needs an argument")
        return [self._bare_argument(name)]

    def _bare_argument(self, name: str) -> Expr:
        """The argument in `sin 2ax`: a first factor, and the names that follow it."""
        factors: list[Expr] = [MINUS_ONE] if self.signs() else []
        factors.append(self.factor())
        doubtful = False
        while True:
            token, numeric = self.tokens[self.at], type(factors[-1]) is Num
            if token[:1] == "$" or token in ("%pi", "%i"):
                doubtful |= "x" in factors[-1].free or (numeric and name == "log" and not self.touches(self.at))
            elif numeric and token in ("(", "√", "\\sqrt", "%e"):
                doubtful = True
            else:
                break
            factors.append(self.factor())
        argument = mul(*factors)
        divisor = self.tokens[self.at + 1]
        doubtful |= token == "*" and numeric
        doubtful |= token == "/" and (is_number(divisor) or (divisor[:1] == "$" and divisor[1:] not in argument.free))
        if doubtful:
            from .plain import PlainPrinter

            self.warn(f"the argument of {name} is read as {PlainPrinter().show(argument)}; brackets make it certain")
        return argument
