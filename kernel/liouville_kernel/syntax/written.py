"""The grammar of notation as people write it, which plain text and LaTeX share.

Products need no sign and functions no brackets, so some texts have two readings. Each of those follows one rule and
leaves a warning.
"""

import re
from collections.abc import Collection
from typing import ClassVar, Final

from liouville_kernel.expressions.tree import (
    DIRAC_DELTA,
    HYPERBOLIC,
    MINUS_ONE,
    OO,
    TRIGONOMETRIC,
    Add,
    E,
    Expr,
    I,
    Num,
    Sym,
    number,
    sqrt,
)
from liouville_kernel.functions.table import CONSTANTS
from liouville_kernel.syntax.by_cases import BEGIN, CaseReader
from liouville_kernel.syntax.functions import logarithm
from liouville_kernel.syntax.latex_spellings import OVERLOADS
from liouville_kernel.syntax.parser import END, POWERS, Parser, is_number
from liouville_kernel.syntax.plain_printer import PlainPrinter
from liouville_kernel.syntax.primed_calls import function_names, opening_of_call, stem_of
from liouville_kernel.syntax.real_functions import REAL_ROOT, holds, is_odd
from liouville_kernel.syntax.vocabulary import DEGREE, DERIVATIVE, GOLDEN_RATIO
from liouville_kernel.syntax.words import RAISED_DEGREE, SYMPY_ROOTS, Lexer

_CONSTANTS: Final[dict[str, Expr]] = {
    **{"%" + name: each.tree for name, each in CONSTANTS.items()},
    "%e": E,
    "%i": I,
    "%minf": -OO,
    "%degree": DEGREE,
    "%phi": GOLDEN_RATIO,
}
# ⟨ and ⟩ are bars known to open and to close.
_BRACKETS: Final = {"(": ")", "[": "]", "{": "}", "⟨": "⟩", "⌊": "⌋", "⌈": "⌉", "|": "|"}
OPENING: Final = frozenset(_BRACKETS) - {"|"}
CLOSING: Final = frozenset(_BRACKETS.values()) - {"|"}
_BRACKET_FUNCTIONS: Final = {"|": "Abs", "⟨": "Abs", "⌊": "floor", "⌈": "ceiling"}
_RADICALS: Final = {"√": 2, "∛": 3, "∜": 4}
# Before a bracket, these letters are by custom factors, and those are functions even with a power between.
_COEFFICIENTS: Final = frozenset((*"abcdklmnrstxzABCDKLMR", "alpha", "beta", "kappa", "lambda", "mu", "omega", "hbar"))
_FUNCTION_LETTERS: Final = frozenset("fghFGH")
_EXPONENT_LETTERS: Final = ("$k", "$m", "$n")
_BESIDE_A_CHARGE: Final = frozenset(("$epsilon_0", "$epsilon0", "$eps_0", "$hbar", "$m_e"))
_VARIANT: Final = re.compile(r"\\var[a-z]+|\\ell|[ϵϑϕϱϰℓ]")


class WrittenParser(Parser):
    lexer: ClassVar[type[Lexer]]
    juxtaposition = True

    def __init__(self, text: str, names: Collection[str] = (), is_integrand: bool = False) -> None:
        self._in_bars = False
        self._may_have_charge = False
        self._heads: dict[int, str] = {}  # the name that stands before the bracket at this index
        self.starts: list[int] = []
        self.primed: set[str] = set()
        super().__init__(text, names, is_integrand)

    def tokenize(self) -> list[str]:
        lexer = self.lexer(self.text, self.names, self.is_integrand)
        lexer.scan()
        while lexer.tokens and lexer.tokens[-1] in ("=", "?", ".", ","):
            del lexer.tokens[-1], lexer.starts[-1]
        self.starts, self.warnings, self.primed = lexer.starts, lexer.warnings, lexer.primed
        if _VARIANT.search(self.text):
            self._report_variants(lexer.tokens)
        if lexer.primed:
            self._read_as_functions(lexer.tokens)
        self._may_have_charge = "%e" in lexer.tokens and not _BESIDE_A_CHARGE.isdisjoint(lexer.tokens)
        return lexer.tokens

    def _read_as_functions(self, tokens: list[str]) -> None:
        functions = function_names(tokens, self.primed, self.names)
        for index in reversed(range(len(tokens))):
            if tokens[index][:1] == "$" and stem_of(tokens[index], self.primed) in functions:
                opening = opening_of_call(tokens[index], self.primed)
                tokens[index : index + 2] = opening
                self.starts[index : index + 2] = [self.starts[index]] * len(opening)

    def _report_variants(self, tokens: list[str]) -> None:
        """Two shapes of a letter are one name, but whoever writes both means two."""
        shapes: dict[str, bool] = {}
        for token, start in zip(tokens, self.starts, strict=True):
            if token[0] == "$":
                is_variant = _VARIANT.match(self.text, start) is not None
                if shapes.setdefault(token, is_variant) != is_variant:
                    self.warn(f"both shapes of the letter {token[1:41]} are read as one name; rename one of them")

    def replace(self, start: int, end: int, tokens: list[str]) -> None:
        self.starts[start:end] = [self.position(start)] * len(tokens)
        self.tokens[start:end] = tokens

    def position(self, index: int) -> int:
        return self.starts[index] if index < len(self.starts) else len(self.text)

    def spelling(self, token: str) -> str:
        return {"⟨": "|", "⟩": "|"}.get(token) or token.lstrip("$%@") or token

    def touches(self, index: int) -> bool:
        """Whether no space precedes the token."""
        return not self.text[self.position(index) - 1].isspace()

    def starts_factor(self, token: str) -> bool:
        if token == "|":
            return not self._in_bars
        return token == "integrate" or (
            token not in (END, "\\over") and (token[0] in "$%@√∛∜\\" or token in OPENING or is_number(token))
        )

    def juxtaposed(self, token: str, divided: bool) -> bool:
        if not self.starts_factor(token):
            return False
        if is_number(token) and is_number(self.tokens[self.at - 1]) and self.tokens[self.at - 2] not in POWERS:
            raise self.error("two numbers in a row; write a product with *, and a number without spaces")
        if divided:
            self.warn("a/b c is read as (a/b)*c; write a/(b c) to divide by both")
        return True

    def factor(self) -> Expr:
        start = self.at
        result = self.atom()
        if self.accept("°"):
            result *= DEGREE
        if self.tokens[self.at] == "!" and self.tokens[self.at + 1] != "=":
            result = self.factorial(result)
        if self.tokens[self.at] in POWERS:
            result = self._raised(result)
        if self.tokens[start][0] == "$":
            self._note_name(self.tokens[start][1:], start)
        return result

    def _note_name(self, name: str, start: int) -> None:
        """The name at `start` has been read, with any power. It may have been meant as a function."""
        following, before = self.tokens[self.at], self.tokens[start - 1]
        if _stem(name) == "delta" and name not in self.names:
            if self.starts_factor(following) or following == "*" or before[:1] in ("$", "%", "*") or before in CLOSING:
                self.warn(f"{name} is read as a parameter and a factor; Dirac's delta is written DiracDelta(u)")
        elif following in ("(", "["):
            adjacent = self.at == start + 1 and before not in POWERS
            if adjacent or _stem(name) in _FUNCTION_LETTERS:
                self._heads[self.at] = name

    def _judge_head(self, name: str, inner: Expr, start: int) -> None:
        """Report `name(inner)` where it could be a function's value."""
        if type(inner) is not Sym:
            signal = name == "x" and not inner.free.isdisjoint(("t", "tau"))
            coefficient = _stem(name) in _COEFFICIENTS and name not in self.names and not signal
            if name in inner.free or coefficient or (name == "x" and not signal):
                return
        if name in self.primed and type(inner) is not Add:
            raise self.error(DERIVATIVE, start - 1)
        shown = PlainPrinter(self.names).show(inner) if inner.size < 12 else "..."
        factor = shown if type(inner) is Sym else f"({shown})"
        self.warn(f"{name}({shown}) is read as the product {name}*{factor}; only a prime makes a name a function")

    def _raised(self, base: Expr) -> Expr:
        self.at += 1
        if self.tokens[self.at] == "+" and self.tokens[self.at + 1] in CLOSING | {END}:
            raise self.error("an exponent is missing; the positive part of u is max(u, 0)")
        bare = self.tokens[self.at] not in OPENING
        first = self.at
        exponent = self.exponent()
        if self._may_have_charge and base == E and exponent in (number(2), number(4)):
            self.warn('e is read as Euler\'s number; a charge is written "e" in quotes, or \\mathit{e}')
        if bare and self.tokens[self.at - 1] == "!":
            self.warn("x^n! is read as x^(n!); write (x^n)! for the other")
        if bare:
            following = self.tokens[self.at]
            joined = (following[:1] == "$" or following in ("%pi", "%i")) and self.touches(self.at)
            if joined and (base == E or (type(base) is Num and following[0] == "$")):
                self.warn("an exponent ends after one name or number: e^2x is (e^2)*x; write e^(2x) for the other")
            elif type(exponent) is Num and self._at_exponent_letter():
                self.warn("an exponent ends after one name or number: x^2n is (x^2)*n; write x^(2n) for the other")
            elif base == E and (self.syntax == "plain" or self.at > first + 1) and self._divides_by_constant(exponent):
                self.warn("an exponent ends before a division: e^-x/2 is (e^-x)/2; write e^(-x/2) for the other")
            elif following == "/" and self.tokens[self.at - 1] == "1" and is_number(self.tokens[self.at + 1]):
                self.warn("x^1/2 is read as (x^1)/2; write x^(1/2) for a root")
        if type(base) is Num and base.top < 0 and type(exponent) is Num and exponent.bottom % 2 and exponent.bottom > 1:
            self.warn("a power of a negative number is principal, so not real; cbrt(x) and root(x, n) are real roots")
        return self.budget.power(base, exponent)

    def _at_exponent_letter(self) -> bool:
        """Whether the n of `x^2n` comes next."""
        letter = self.tokens[self.at] in _EXPONENT_LETTERS
        return letter and self.touches(self.at) and self.tokens[self.at + 1] not in POWERS

    def _divides_by_constant(self, exponent: Expr) -> bool:
        """Whether a divisor comes next that has none of the exponent's names, as in `e^-x^2/(2 s^2)`."""
        if self.tokens[self.at] != "/" or not exponent.free:
            return False
        depth = 0
        for token in self.tokens[self.at + 1 : self.at + 20]:
            if token[:1] in ("@", "√", "\\") or (token[:1] == "$" and token[1:] in exponent.free):
                return False
            depth += (token in OPENING) - (token in CLOSING)
            if depth <= 0:
                return True
        return False

    def script(self) -> Expr:
        """A bound, a base or the power of a function: one item, which no power after it belongs to."""
        negative = self.signs()
        self.descend_to_operand()
        item = self.atom()
        self.depth -= 1
        return -item if negative else item

    def atom(self) -> Expr:
        start, token = self.at, self.tokens[self.at]
        if token not in _BRACKETS:
            return super().atom()
        self.at += 1
        outer, self._in_bars = self._in_bars, token == "|"
        inner = self.sum()
        self._in_bars = outer
        self.expect(_BRACKETS[token])
        if start in self._heads:
            self._judge_head(self._heads[start], inner, start)
        if inner.free:
            self._judge_brackets(inner, start)
        return self.apply(_BRACKET_FUNCTIONS[token], [inner], start) if token in _BRACKET_FUNCTIONS else inner

    def _judge_brackets(self, inner: Expr, start: int) -> None:
        """Report `[x]` and `{x}` where they group nothing, and so may be the floor and the fractional part."""
        token, before, place = self.tokens[start], self.tokens[start - 1], self.position(start)
        square = token == "[" and before != "\\sqrt"
        curly = self.text.startswith(("\\{", "\\lbrace"), place)
        is_script = before in POWERS or before == "_"
        curly |= self.syntax == "plain" and self.text[place : place + 1] == "{" and not is_script
        if not (square or curly):
            return
        groups = self.tokens[self.at] in POWERS or not {"+", "-", "("}.isdisjoint(self.tokens[start + 2 : self.at])
        if type(inner) is Sym or not groups:
            if square:
                self.warn("[u] is read as u in brackets; the integer part is floor(u)")
            else:
                self.warn("{u} is read as u in brackets; the fractional part is u - floor(u)")

    def word(self, token: str) -> Expr:
        if len(token) > 1 and token[0] == "$":
            self.at += 1
            return Sym(token[1:])
        if token in _CONSTANTS:
            self._report_constant(token)
            self.at += 1
            return _CONSTANTS[token]
        if token in _RADICALS:
            return self._radical(token, number(_RADICALS[token]))
        if token == RAISED_DEGREE:
            self.at += 1
            return self._radical("√", self.atom())
        if len(token) > 1 and token[0] == "@":
            return self._function(token[1:])
        if token == "integrate":
            return self.inner_integral()
        if token in ("\\piecewise", BEGIN):
            self.at += 1
            return CaseReader(self).rows() if token == BEGIN else CaseReader(self).pairs()
        if token in ("∫", "∬", "∭"):
            raise self.error("an integral sign can only stand first")
        raise self.unexpected()

    def _report_constant(self, token: str) -> None:
        letter = self.text[self.position(self.at)]
        if token == "%i" and letter in "iI":
            self.warn(f"{letter} is read as the imaginary unit")
        elif token == "%e" and letter in "eE" and not {self.tokens[self.at - 1], self.tokens[self.at + 1]} & {*POWERS}:
            self.warn(f"{letter} is read as Euler's number")

    def _radical(self, sign: str, degree: Expr) -> Expr:
        start = self.at
        self.at += 1
        bare = self.tokens[self.at] not in _BRACKETS
        self.descend_to_operand()
        radicand = self.factor() if bare else self.atom()
        self.depth -= 1
        if bare and self.tokens[self.at][:1] == "$" and self.touches(self.at):
            self.warn(f"{sign} covers one name or number: {sign}2x is ({sign}2)*x; write {sign}(2x) for the other")
        return sqrt(radicand) if degree == number(2) else self.root(radicand, degree, start)

    def root(self, radicand: Expr, degree: Expr, start: int) -> Expr:
        """Real if the degree is odd, as in school."""
        if is_odd(degree) and not holds(radicand, I):
            return self.apply(REAL_ROOT, [radicand, degree], start)
        if type(degree) is not Num or is_odd(degree):
            self.warn("this root is read as the principal power x^(1/n), which is not real for negative x")
        return self.apply("root", [radicand, degree], start)

    def _function(self, name: str) -> Expr:
        start = self.at
        self.at += 1
        if self.tokens[self.at] == "'":
            while self.accept("'"):
                pass
            order = number(self.at - start - 1)
            return self.apply(name, [*self.arguments(name), order], start)
        scripts: dict[str, Expr] = {}
        while (side := self.tokens[self.at].replace("**", "^")) in ("_", "^") and side not in scripts:
            self.at += 1
            scripts[side] = self.script()
        self._judge_start_of_argument(name, type(scripts.get("^")) is Num)
        args = self.arguments(name)
        exponent = scripts.get("^")
        if exponent is not None and name == DIRAC_DELTA:
            raise self.error("write a derivative of Dirac's delta with primes, or as DiracDelta(u, n)", start)
        if exponent == MINUS_ONE and name in TRIGONOMETRIC + HYPERBOLIC:
            self.warn(f"{name}^-1 is read as the inverse function a{name}; write 1/{name}(x) for the reciprocal")
            name, exponent = f"a{name}", None
        elif exponent == MINUS_ONE:
            self.warn(f"{name}^-1 is read as the reciprocal")
        result = self._applied(name, scripts.get("_"), args, start)
        return result if exponent is None else self.budget.power(result, exponent)

    def _judge_start_of_argument(self, name: str, has_power: bool) -> None:
        """`sin-1 x`, `sin2 x` and `sin^2n x` may be powers that are not raised, or not all."""
        tokens = self.tokens
        at = self.at + (tokens[self.at] == "-")
        if tokens[at] == END or not self.starts_factor(tokens[at + 1]):
            return
        if at > self.at and tokens[at] == "1" and name in TRIGONOMETRIC + HYPERBOLIC:
            raise self.error(f"write a{name}(x) for the inverse function, or put the argument of {name} in brackets")
        if has_power:
            doubtful = self._at_exponent_letter() and (tokens[at + 1] == "(" or not self.touches(at + 1))
        else:
            joined = self.syntax == "plain" and tokens[at].isdigit() and self.touches(self.at)
            doubtful = joined and name != "log" and tokens[at + 1][0] == "$" and not self.touches(at + 1)
        if doubtful:
            shown = self.spelling(tokens[at])
            self.warn(f"{shown} is read as part of the argument of {name}; a power is written {name}(x)^(...)")

    def _applied(self, name: str, index: Expr | None, args: list[Expr], start: int) -> Expr:
        if name == "log" and len(args) == 2:
            raise self.error("systems disagree on which argument of log(a, b) is the base; write log_b(a)", start)
        if index is not None:
            if name == "log" and len(args) == 1:
                return logarithm(args[0], index)
            args = [index, *args]
        spelling = OVERLOADS.get((name, index is not None, len(args)))
        if spelling is not None:
            return self.apply(spelling.record.name, spelling.in_order(args), start)
        if index is not None:
            indexed = [each for key, each in OVERLOADS.items() if key[0] == name and key[1]]
            if not indexed:
                raise self.error(f"{name} takes no subscript", start)
            name = indexed[0].record.name
        if name == "cbrt" and len(args) == 1:
            return self.root(args[0], number(3), start)
        if name == "root" and len(args) == 2:
            return self.root(args[0], args[1], start)
        return self.apply(SYMPY_ROOTS.get(name, name), args, start)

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
        if not self.starts_factor(token) and token != "-":
            raise self.error(f"{name} needs an argument")
        self.descend()
        argument = self._bare_argument(name)
        self.depth -= 1
        return [argument]

    def _bare_argument(self, name: str) -> Expr:
        """The argument in `sin 2ax`: a first factor, and the names that follow it."""
        factors: list[Expr] = [MINUS_ONE] if self.signs() else []
        factors.append(self.factor())
        doubtful = False
        while True:
            token, numeric = self.tokens[self.at], type(factors[-1]) is Num
            if token[:1] == "$" or token in ("%pi", "%i", "%degree"):
                doubtful |= self.tokens[self.at - 1] == "°"
                doubtful |= "x" in factors[-1].free or (numeric and name == "log" and not self.touches(self.at))
            elif numeric and token in ("(", "√", "\\sqrt", "%e"):
                doubtful = True
            else:
                break
            factors.append(self.factor())
        argument = self.budget.product(factors)
        divisor = self.tokens[self.at + 1]
        doubtful |= token == "*" and numeric
        doubtful |= token == "/" and (is_number(divisor) or (divisor[:1] == "$" and divisor[1:] not in argument.free))
        if doubtful:
            shown = PlainPrinter().show(argument) if argument.size < 40 else "ending at an operator or a function"
            self.warn(f"the argument of {name} is read as {shown}; brackets make it certain")
        return argument


def _stem(name: str) -> str:
    """The letter of a name, without its index or primes."""
    return name.partition("_")[0].rstrip("0123456789")
