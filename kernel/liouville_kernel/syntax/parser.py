"""The grammar of sums, products and powers that the syntaxes of programs share."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from itertools import islice
from typing import ClassVar, Final

from liouville_kernel.expressions.limits import MAX_NESTING, MAX_WARNINGS, Budget, too_deep
from liouville_kernel.expressions.tree import MINUS_ONE, Expr, Num, Pow, Sym, power
from liouville_kernel.syntax.functions import apply, unknown_order
from liouville_kernel.syntax.iterated import REVERSED, Range, is_backwards, nested
from liouville_kernel.syntax.reading import Reading
from liouville_kernel.syntax.spellings import Spelling
from liouville_kernel.syntax.vocabulary import MULTIPLE_INTEGRAL
from liouville_protocol.errors import DomainError, ParseError

NUMBER: Final = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
NAME: Final = r"[^\W\d]\w*"
END: Final = ""
POWERS: Final = ("**", "^")
_CONTINUES: Final = (*POWERS, "(", "[", "!")
INTEGRATE: Final = ("integrate", "Integrate", "Integral")
_CLOSING: Final = {"(": ")", "[": "]", "{": "}"}


def is_number(token: str) -> bool:
    return token != END and (ord("0") <= ord(token[0]) <= ord("9") or (token[0] == "." and len(token) > 1))


class Parser:
    """Recursive descent over tokens that are bare strings. Positions are worked out only for an error."""

    syntax: ClassVar[str]
    pattern: ClassVar[re.Pattern[str]]
    juxtaposition: ClassVar[bool] = False

    def __init__(self, text: str, names: Collection[str] = (), is_integrand: bool = False) -> None:
        """`is_integrand` if words before the text have said so."""
        self.text, self.names = text, names
        self.warnings: dict[str, None] = {}
        self.budget = Budget()
        self.is_integrand = is_integrand
        self.at = 0
        self.depth = -1  # the whole text is in no bracket
        self._counted = -1  # where a sum starts whose bracket is already in `depth`
        # Inputs repeat their small parts; sharing them saves building them and makes later comparisons instant.
        self.atoms: dict[str, Expr] = {}
        self.recent_calls: dict[str, list[tuple[list[str], Expr]]] = {}
        self._powers: dict[tuple[Expr, Expr], Expr] = {}
        self.tokens = self.tokenize()
        if self.tokens and self.tokens[-1] == "=":
            self.tokens.pop()
        self.tokens += [END, END]

    def tokenize(self) -> list[str]:
        return self.pattern.findall(self.text)

    def position(self, index: int) -> int:
        match = next(islice(self.pattern.finditer(self.text), index, None), None)
        return match.start() if match else len(self.text)

    def error(self, message: str, index: int | None = None) -> ParseError:
        return ParseError(message, {"text": self.text, "position": self.position(self.at if index is None else index)})

    def warn(self, message: str) -> None:
        self.warnings[message] = None

    def read(self) -> Reading:
        try:
            reading = self.whole()
        except DomainError as error:
            raise DomainError(error.message, self.error("", max(self.at - 1, 0)).data) from None
        if self.tokens[self.at] != END:
            raise self.unexpected()
        reading.warnings = reading.warnings[:MAX_WARNINGS]
        return reading.noting(self.budget)

    def whole(self) -> Reading:
        if (
            self.tokens[0] in INTEGRATE
            and self.tokens[1] in ("(", "[")
            and self.tokens[self.closing_bracket(1) + 1] == END
        ):
            return self._integral_call()
        expr = self.sum()
        if self.tokens[self.at] == "," and not self._splits_number() and self.text[self.position(self.at)] == ",":
            self.warn("what follows the comma is read as naming the variable")
            return self._with_variable(expr)
        return Reading(expr, self.syntax, warnings=tuple(self.warnings) if self.warnings else ())

    def _integral_call(self) -> Reading:
        """A pasted `integrate(f, x, a, b)`, `Integral(f, (x, a, b))` or `Integrate[f, {x, a, b}]`."""
        closing = _CLOSING[self.tokens[self.at + 1]]
        self.at += 2
        reading = self._with_variable(self.sum())
        self.expect(closing)
        reading.is_integral = True
        return reading

    def inner_integral(self) -> Expr:
        """Such a call within an expression."""
        start = self.at
        inner = self._integral_call()
        if inner.variable is None or inner.lower is None or inner.upper is None:
            raise self.error(MULTIPLE_INTEGRAL, start)
        return nested(inner.expr, [Range(Sym(inner.variable), inner.lower, inner.upper)], self.budget)

    def closing_bracket(self, opening: int) -> int:
        """Its index, or that of the end."""
        depth = 0
        for index in range(opening, len(self.tokens) - 2):
            depth += (self.tokens[index] in _CLOSING) - (self.tokens[index] in (")", "]", "}"))
            if depth <= 0:
                return index
        return len(self.tokens) - 2

    def _with_ranges(self, expr: Expr, first: list[Expr], start: int) -> Reading:
        """At the second of several `(x, a, b)`. The innermost is first, but last in Mathematica."""
        lists = [first]
        while len(lists) == 1 or self.accept(","):
            opening = self.tokens[self.at]
            lists.append(self.sequence(opening, _CLOSING[opening]) if opening in _CLOSING else [self.sum()])
        ranges: list[Range] = []
        for items in lists:
            variable = items[0]
            if len(items) != 3 or type(variable) is not Sym:
                raise self.error(MULTIPLE_INTEGRAL, start)
            ranges.append(Range(variable, items[1], items[2]))
        if self.syntax == "mathematica":
            ranges.reverse()
        if is_backwards(ranges):
            self.warn(REVERSED)
            ranges.reverse()
        outer = ranges.pop()
        integrand = nested(expr, ranges, self.budget)
        reading = Reading(integrand, self.syntax, outer.variable.name, outer.lower, outer.upper, tuple(self.warnings))
        reading.is_integral = True
        return reading

    def _with_variable(self, expr: Expr) -> Reading:
        """Read any `, x` or `, x, a, b` after an integrand."""
        start = self.at + 1
        rest: list[Expr] = []
        while self.accept(","):
            opening = self.tokens[self.at]
            if rest and opening in _CLOSING and self.tokens[self.at + 2] == ",":
                return self._with_ranges(expr, rest, start)
            rest += self.sequence(opening, _CLOSING[opening]) if not rest and opening in _CLOSING else [self.sum()]
        if not rest:
            return Reading(expr, self.syntax, warnings=tuple(self.warnings))
        variable = rest[0]
        if type(variable) is not Sym:
            raise self.error("after the comma comes the variable, which must be a name and no constant", start)
        if len(rest) in (2, 4) and type(rest[-1]) is Sym and rest[-1] != variable:
            raise self.error(f"expected both bounds or neither; {MULTIPLE_INTEGRAL}", start)
        if len(rest) not in (1, 3):
            raise self.error("expected an integrand, a variable, and both bounds or neither", start)
        lower, upper = rest[1:] or (None, None)
        reading = Reading(expr, self.syntax, variable.name, lower, upper, tuple(self.warnings))
        reading.is_integral = lower is not None
        return reading

    def spelling(self, token: str) -> str:
        """A token as a message shows it."""
        return token[:40]

    def unexpected(self) -> ParseError:
        token = self.tokens[self.at]
        if token == END:
            return self.error("the expression ends too early" if self.at else "the expression is empty")
        if token == ",":
            if self._splits_number():
                return self.error("unexpected ','; write a decimal with a point, as in 2.5")
            return self.error("unexpected ','; only a known function takes several arguments")
        if token == "!" and self.tokens[self.at + 1] == "=":
            return self.error("unexpected '!='; an equation or an inequality is not an expression")
        if token in ("=", "<", ">", "≤", "≥", "≠"):
            return self.error(f"unexpected '{token}'; an equation or an inequality is not an expression")
        if unicodedata.combining(token[0]):
            return self.error("this accent cannot be part of a name; write a name such as x_bar")
        if token in ("j", "J") and self.at and is_number(self.tokens[self.at - 1]):
            return self.error("write the imaginary unit as a factor of its own, and a product with *")
        if self.at and (token[0].isalnum() or token == "(") and not self.juxtaposition:
            return self.error(f"expected an operator before '{token[:40]}'; write a product with *")
        return self.error(f"unexpected '{self.spelling(token)}'")

    def _splits_number(self) -> bool:
        """Whether the present comma is that of `2,5`, or of LaTeX's `2{,}5`."""
        tokens, at = self.tokens, self.at
        reach = 2 if tokens[at - 1] == "{" and tokens[at + 1] == "}" else 1
        return at >= reach and is_number(tokens[at - reach]) and is_number(tokens[at + reach])

    def accept(self, token: str) -> bool:
        if self.tokens[self.at] != token:
            return False
        self.at += 1
        return True

    def expect(self, token: str) -> None:
        if self.tokens[self.at] == token:
            self.at += 1
        elif self.tokens[self.at] == END or self.tokens[self.at] in (")", "]", "}") or token in "([{,":
            raise self.error(f"expected '{self.spelling(token)}'")
        else:
            raise self.unexpected()

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise too_deep()

    def descend_to_operand(self) -> None:
        """An exponent or a radicand is one level, with its brackets or without."""
        self.descend()
        self._counted = self.at + 1

    def sum(self) -> Expr:
        outer = self.depth
        if self.at != self._counted:
            self.descend()
        tokens = self.tokens
        result = self.product()
        if tokens[self.at] in ("+", "-"):
            terms = [result]
            while tokens[self.at] in ("+", "-"):
                terms.append(self.product())
            result = self.budget.sum(terms)
        self.depth = outer
        return result

    def product(self) -> Expr:
        """A term with the signs in front of it."""
        tokens = self.tokens
        factors: list[Expr] = []
        divide = False
        while True:
            while (token := tokens[self.at]) in ("+", "-"):
                self.at += 1
                if token == "-":
                    factors.append(MINUS_ONE)
            factor = self.factor()
            factors.append(power(factor, MINUS_ONE) if divide else factor)
            token = tokens[self.at]
            if token in ("*", "/"):
                self.at += 1
            elif not (self.juxtaposition and self.juxtaposed(token, divide)):
                return self.budget.product(factors) if len(factors) > 1 else factors[0]
            divide = token == "/"

    def juxtaposed(self, token: str, divided: bool) -> bool:
        """Whether `token` starts another factor of a product written without a sign, perhaps after a divisor."""
        return False

    def factor(self) -> Expr:
        base = self.atoms.get(self.tokens[self.at])
        if base is None or self.tokens[self.at + 1] in ("(", "["):
            base = self.atom()
        else:
            self.at += 1
        if self.tokens[self.at] == "!" and self.tokens[self.at + 1] != "=":
            base = self.factorial(base)
        if self.tokens[self.at] not in POWERS:
            return base
        self.at += 1
        key = base, self.exponent()
        result = self._powers.get(key)
        if result is None:
            result = self.budget.power(base, key[1])
            # A power that gives a number is charged to the budget each time.
            if type(result) is Pow:
                self._powers[key] = result
        return result

    def factorial(self, operand: Expr) -> Expr:
        """At a `!`."""
        if self.tokens[self.at + 1] == "!":
            raise self.error("the double factorial is not supported; write (n!)! for the factorial of a factorial")
        self.at += 1
        return self.apply("factorial", [operand], self.at - 1)

    def exponent(self) -> Expr:
        known = self.atoms.get(self.tokens[self.at])
        if type(known) is Num and not self.juxtaposition and self.tokens[self.at + 1] not in _CONTINUES:
            self.at += 1
            return known
        negative = self.signs()
        self.descend_to_operand()
        result = self.factor()
        self.depth -= 1
        return -result if negative else result

    def signs(self) -> bool:
        """Skip any signs, and tell whether they make a minus."""
        negative = False
        while (token := self.tokens[self.at]) in ("+", "-"):
            self.at += 1
            negative ^= token == "-"
        return negative

    def atom(self) -> Expr:
        token = self.tokens[self.at]
        if token == "(":
            self.at += 1
            inner = self.sum()
            self.expect(")")
            return inner
        if is_number(token):
            self.at += 1
            result = self.budget.literal(token)
            if token.isdigit():
                self.atoms[token] = result
            return result
        return self.word(token)

    def word(self, token: str) -> Expr:
        """Read what starts at `token`, which is neither a number nor a bracket."""
        raise NotImplementedError

    def sequence(self, opening: str, closing: str) -> list[Expr]:
        self.expect(opening)
        items = [self.sum()]
        while self.accept(",") and self.tokens[self.at] != closing:
            items.append(self.sum())
        self.expect(closing)
        return items

    def spelt_call(self, spellings: list[Spelling], opening: str, closing: str, start: int) -> Expr:
        """The arguments after a head. The spellings of one head have the same number of lists."""
        args = self.sequence("[", "]") if opening == "(" and self.tokens[self.at] == "[" else []
        indices = len(args)
        lengths: list[int] = []
        if spellings[0].lists:
            self.expect(opening)
            for _ in spellings[0].lists:
                items = self._list()
                args += items
                lengths.append(len(items))
                self.expect(",")
            args.append(self.sum())
            while self.accept(","):
                args.append(self.sum())
            self.expect(closing)
        else:
            args += self.sequence(opening, closing)
        for spelling in spellings:
            if spelling.record.arity == len(args) and spelling.indices == indices and spelling.lists == lengths:
                return self.apply(spelling.record.name, spelling.in_order(args), start)
        if lengths and all(spelling.lists != lengths for spelling in spellings):
            raise self.error(unknown_order(lengths[0], lengths[-1]), start)
        if all(spelling.record.arity != len(args) for spelling in spellings):
            self.apply(spellings[0].record.name, args, start)  # names the right number
        raise self.error(f"write {spellings[0].written(['...'] * spellings[0].record.arity, opening, closing)}", start)

    def _list(self) -> list[Expr]:
        opening = self.tokens[self.at] if self.tokens[self.at] in _CLOSING else "("
        if self.tokens[self.at : self.at + 2] != [opening, _CLOSING[opening]]:
            return self.sequence(opening, _CLOSING[opening])
        self.at += 2
        return []

    def apply(self, name: str, args: Sequence[Expr], start: int) -> Expr:
        try:
            return apply(name, args, self.budget)
        except ValueError as error:
            raise self.error(str(error), start) from None
