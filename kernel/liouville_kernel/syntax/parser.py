"""The grammar of sums, products and powers that the syntaxes of programs share."""

import re
from collections.abc import Collection, Sequence
from itertools import islice
from typing import ClassVar

from liouville_protocol.errors import DomainError, ParseError

from .functions import apply
from .limits import MAX_NESTING, Budget, too_deep
from .reading import Reading
from .tree import MINUS_ONE, Expr, add, mul, power

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
NAME = r"[^\W\d]\w*"
END = ""
POWERS = ("**", "^")


def is_number(token: str) -> bool:
    return "0" <= token[:1] <= "9" or (token[:1] == "." and len(token) > 1)


class Parser:
    """Recursive descent over tokens that are bare strings. Positions are worked out only for an error."""

    syntax: ClassVar[str]
    pattern: ClassVar[re.Pattern[str]]
    juxtaposition: ClassVar[bool] = False

    def __init__(self, text: str, names: Collection[str] = ()) -> None:
        self.text, self.names = text, names
        self.warnings: dict[str, None] = {}
        self.budget = Budget()
        self.at = self.depth = 0
        # Inputs repeat their small parts; sharing them saves building them and makes later comparisons instant.
        self.atoms: dict[str, Expr] = {}
        self._powers: dict[tuple[Expr, Expr], Expr] = {}
        self.tokens = self.tokenize()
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
        return reading

    def whole(self) -> Reading:
        expr = self.sum()
        return Reading(expr, self.syntax, warnings=tuple(self.warnings))

    def unexpected(self) -> ParseError:
        token = self.tokens[self.at]
        if token == END:
            return self.error("the expression ends too early" if self.at else "the expression is empty")
        if token == ",":
            return self.error("unexpected ','; write a decimal with a point, as in 2.5")
        if self.at and (token[0].isalnum() or token == "(") and not self.juxtaposition:
            return self.error(f"expected an operator before '{token[:40]}'; write a product with *")
        return self.error(f"unexpected '{token[:40]}'")

    def accept(self, token: str) -> bool:
        if self.tokens[self.at] != token:
            return False
        self.at += 1
        return True

    def expect(self, token: str) -> None:
        if self.tokens[self.at] == token:
            self.at += 1
        elif self.tokens[self.at] == END or self.tokens[self.at] in (")", "]", "}") or token in "([{,":
            raise self.error(f"expected '{token}'")
        else:
            raise self.unexpected()

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise too_deep()

    def sum(self) -> Expr:
        self.descend()
        tokens = self.tokens
        result = self.product()
        if tokens[self.at] in ("+", "-"):
            terms = [result]
            while tokens[self.at] in ("+", "-"):
                terms.append(self.product())
            result = add(*terms)
        self.depth -= 1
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
            divide = token == "/"
            if divide or token == "*":
                self.at += 1
            elif not (self.juxtaposition and self.juxtaposed(token)):
                return mul(*factors) if len(factors) > 1 else factors[0]

    def juxtaposed(self, token: str) -> bool:
        """Whether `token` starts another factor of a product written without a sign."""
        return token[:1].isalnum() or token == "("

    def factor(self) -> Expr:
        base = self.atoms.get(self.tokens[self.at])
        if base is None or self.tokens[self.at + 1] in ("(", "["):
            base = self.atom()
        else:
            self.at += 1
        if self.tokens[self.at] not in POWERS:
            return base
        self.at += 1
        key = base, self.exponent()
        result = self._powers.get(key)
        if result is None:
            result = self._powers[key] = self.budget.power(*key)
        return result

    def exponent(self) -> Expr:
        self.descend()
        negative = self.signs()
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
            result = self.atoms[token] = self.budget.literal(token)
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

    def apply(self, name: str, args: Sequence[Expr], start: int) -> Expr:
        try:
            return apply(name, args)
        except ValueError as error:
            raise self.error(str(error), start) from None
