"""Field elements: one flat polynomial over a factored denominator.

An algebraic variable is reduced by its monic relation and never occurs in a denominator, so an element has one form.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

from liouville_kernel.algebra.polynomials import (
    InexactDivision,
    Irreducible,
    Key,
    Poly,
    Rational,
    key_of,
    rational,
    space_of,
    top_variable,
)
from liouville_kernel.algebra.subresultants import last_remainder

Powers: TypeAlias = dict[Irreducible, int]  # never changed once an element holds it
ANY = -1
_LONG_SUM = 8
_WORTH_A_GCD = 40  # terms of a divisor, beyond which factoring what may cancel is too dear
_WHOLE: Powers = {}


class RingFullError(Exception):
    """No variable is left: start again in a larger ring."""

    def __init__(self, constant: bool) -> None:
        super().__init__("no variable is left")
        self.constant = constant


class ZeroDivisorError(ArithmeticError):
    """A nonzero element has no inverse, so some relation is reducible."""


class Relation(NamedTuple):
    var: int
    degree: int
    poly: Poly
    mask: int


class Ring:
    """Variables are handed out in rising order, and every function variable is greater than every constant.

    Variable 0, the greatest, is never handed out, so that it is free for passing use.
    """

    def __init__(self, functions: int, constants: int) -> None:
        self.space = space_of(functions + constants)
        self.functions = (1 << functions) - 1
        self.algebraic = 0
        self.reducible = 0  # algebraic variables whose relation may well split: no use to factor over
        self.relations: list[Relation] = []  # greatest variable first
        self.inverted: dict[Irreducible, Element] = {}  # polynomials in algebraic variables, with their inverses
        self.moduli: dict[Irreducible, Any] = {}  # for `Modulus.of`
        self.boundary = functions
        self._next_function, self._next_constant = functions - 1, functions + constants - 1
        self.zero, self.one = self.number(0), self.number(1)

    def fork(self, inverses: bool = True) -> Ring:
        """A ring with the same variables that grows on its own; `adopt` brings elements over."""
        other = Ring(self.boundary, self.space.size - self.boundary)
        other.algebraic, other.reducible, other.relations = self.algebraic, self.reducible, list(self.relations)
        other._next_function, other._next_constant = self._next_function, self._next_constant
        if inverses:
            other.inverted = {p: other.adopt(inverse) for p, inverse in self.inverted.items()}
        return other

    def adopt(self, element: Element) -> Element:
        return Element(self, element.num, element.den, element.bound, element._mask)

    def new_variable(self, constant: bool) -> int:
        var = self._next_constant if constant else self._next_function
        if var < (self.boundary if constant else 1):
            raise RingFullError(constant)
        if constant:
            self._next_constant -= 1
        else:
            self._next_function -= 1
        return var

    def relate(self, var: int, monic: Poly) -> None:
        """Make `var` a root of a monic polynomial in it and in lesser variables."""
        self.algebraic |= 1 << var
        self.relations.append(Relation(var, int(monic.degrees()[var]), monic, self.space.mask(monic)))
        self.relations.sort(key=lambda relation: relation.var)

    def relation(self, var: int) -> Relation:
        return next(relation for relation in self.relations if relation.var == var)

    def number(self, value: Rational | int) -> Element:
        return Element(self, self.space.constant(value), _WHOLE, 0, 0)

    def variable(self, var: int) -> Element:
        return Element(self, self.space.gens[var], _WHOLE, 1 << var, 1 << var)

    def polynomial(self, poly: Poly) -> Element:
        return Element(self, self.reduce(poly) if self.relations else poly, _WHOLE, ANY)

    def irreducible(self, p: Irreducible) -> Element:
        return Element(self, p.poly, _WHOLE, p.mask, p.mask)

    def fraction(self, num: Poly, den: Powers, bound: int = ANY) -> Element:
        """num/den in lowest terms, for a numerator that is already reduced by the relations."""
        if not num:
            return self.zero
        return Element(self, *_cancel(num, den, bound), bound) if den else Element(self, num, den, bound)

    def product(self, powers: Powers, unit: Rational | int = 1) -> Element:
        """unit * the product of p**e, for exponents of either sign."""
        num, den, algebraic = self.space.constant(unit), {}, []
        bound = mask = 0
        for p, exponent in powers.items():
            if not exponent:
                continue
            if p.mask & self.algebraic and (exponent != 1 or bound & p.mask & self.algebraic):
                algebraic.append((self._inverse_of(p) if exponent < 0 else self.irreducible(p)) ** abs(exponent))
                continue
            mask |= p.mask
            if exponent > 0:
                num = num * (p.poly if exponent == 1 else p.poly**exponent)
                bound |= p.mask
            else:
                den[p] = -exponent
        result = Element(self, num, den, bound, mask)
        for factor in algebraic:
            result = result * factor
        return result

    def reduce(self, poly: Poly, suspects: int = ANY) -> Poly:
        """The remainder by the relations; only the variables in `suspects` can have too high a degree."""
        for var, _, relation, mask in self.relations:
            if suspects >> var & 1:
                poly = poly % relation
                suspects |= mask
        return poly

    def sum(self, elements: Iterable[Element]) -> Element:
        """Also puts unreduced fractions in lowest terms."""
        by_denominator: list[tuple[Poly, Powers]] = []
        common: Powers = {}
        bound, whole = 0, None
        for element in elements:
            num, den = element.num, element.den
            if not num:
                continue
            bound |= element.bound
            if not den:
                whole = num if whole is None else whole + num
                continue
            if by_denominator and by_denominator[-1][1] == den:
                by_denominator[-1] = by_denominator[-1][0] + num, den
                continue
            by_denominator.append((num, den))
            for p, exponent in den.items():
                if exponent > common.get(p, 0):
                    common[p] = exponent
        if not by_denominator:
            return Element(self, whole, _WHOLE, bound) if whole else self.zero
        if whole is not None:
            by_denominator.append((whole, _WHOLE))
        if len(by_denominator) > _LONG_SUM and len(common) > _LONG_SUM:  # by halves, or the work is quadratic
            parts = [Element(self, num, den, bound) for num, den in by_denominator]
            return self.sum(parts[: len(parts) // 2]) + self.sum(parts[len(parts) // 2 :])
        total = self.space.zero
        for num, den in by_denominator:
            for p, exponent in common.items():
                if missing := exponent - den.get(p, 0):
                    num = num * p.power(missing)
                    bound |= p.mask
            total = total + num
        return self.fraction(total, common, bound)

    def raw_product(self, a: Element, b: Element) -> Element:
        """a*b without cancelling: only for `sum`."""
        num, den = a.num * b.num, a.den or b.den
        if a.den and b.den:
            den = dict(den)
            for p, exponent in b.den.items():
                den[p] = den.get(p, 0) + exponent
        if suspects := a.bound & b.bound & self.algebraic:
            return Element(self, self.reduce(num, suspects), den, ANY)
        return Element(self, num, den, a.bound | b.bound)

    def _inverse_of(self, p: Irreducible) -> Element:
        """Multiply by conjugates until the greatest algebraic variable is gone."""
        inverse = self.inverted.get(p)
        if inverse is None:
            var, degree, relation, _ = self.relation(top_variable(p.mask & self.algebraic))
            if degree == 2:
                conjugate = p.poly - p.poly.derivative(var) * relation.derivative(var)
            elif p.is_variable:
                conjugate = relation // p.poly
            else:
                conjugate = self.reduce(last_remainder(self.space, relation, p.poly, var).cofactor)
            norm = self.polynomial(p.poly * conjugate)
            if not norm or norm.has(var):
                raise ZeroDivisorError
            inverse = self.inverted[p] = self.polynomial(conjugate) * norm.inverse()
        return inverse


def _cancel(num: Poly, den: Powers, bound: int, only: Iterable[Irreducible] | None = None) -> tuple[Poly, Powers]:
    """Trial division; `den` is copied before it is changed."""
    result = den
    for p in den if only is None else only:
        if p.mask & ~bound:
            continue
        left = exponent = den[p]
        if p.is_variable:
            shared = num.term_content()
            while left and (shared := shared // p.poly):
                left -= 1
            if left != exponent:
                num = num / p.power(exponent - left)
        else:
            try:
                while left and len(num) > 1:
                    num = num / p.poly
                    left -= 1
            except InexactDivision:
                pass
        if left != exponent:
            if result is den:
                result = dict(den)
            if left:
                result[p] = left
            else:
                del result[p]
    return num, result


class Element:
    """num/den. `bound` holds at least the variables of the numerator, which lets most trial divisions be skipped."""

    __slots__ = ("_factors", "_mask", "bound", "den", "num", "ring")

    def __init__(self, ring: Ring, num: Poly, den: Powers, bound: int, mask: int = ANY) -> None:
        self.ring = ring
        self.num = num
        self.den = den
        self.bound = bound
        self._mask = mask
        self._factors: tuple[Rational, Powers] | None = None

    @property
    def mask(self) -> int:
        """The variables that occur."""
        if self._mask < 0:
            mask = self.bound = self.bound and self.ring.space.mask(self.num)
            for p in self.den:
                mask |= p.mask
            self._mask = mask
        return self._mask

    def has(self, var: int) -> bool:
        return bool(self.mask >> var & 1)

    @property
    def is_constant(self) -> bool:
        return not self.mask & self.ring.functions

    @property
    def is_number(self) -> bool:
        return not self.den and (not self.bound or bool(self.num.is_constant()))

    @property
    def value(self) -> Rational:
        """The value of an element that `is_number`."""
        return self.num.leading_coefficient() if self.num else rational(0)

    def as_integer(self) -> int | None:
        return int(self.value.p) if self.is_number and self.value.q == 1 else None

    def numerator(self) -> Element:
        return Element(self.ring, self.num, _WHOLE, self.bound)

    def denominator(self) -> Element:
        return self.ring.product(self.den)

    def factor(self) -> tuple[Rational, Powers]:
        """self = unit * the product of p**e. Algebraic variables count as free ones. Do not change the result."""
        if self._factors is None:
            unit, factors = self.ring.space.factor(self.num)
            powers = dict(factors)
            for p, exponent in self.den.items():
                powers[p] = -exponent
            self._factors = unit, powers
        return self._factors

    def key(self) -> tuple[Key, frozenset[tuple[Irreducible, int]]]:
        """Equal for equal elements, and hashable."""
        return key_of(self.num), frozenset(self.den.items())

    def __bool__(self) -> bool:
        return bool(self.num)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Element):
            return bool(self.num == other.num) and self.den == other.den
        return not self.den and bool(self.num == other)

    __hash__ = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        return f"({self.num})" + "".join(f"/{p}^{exponent}" for p, exponent in self.den.items())

    def __neg__(self) -> Element:
        return Element(self.ring, -self.num, self.den, self.bound, self._mask)

    def __add__(self, other: Element | int) -> Element:
        if not isinstance(other, Element):
            other = self.ring.number(other)
        left, right, own, theirs = self.num, other.num, self.den, other.den
        if not right:
            return self
        if not left:
            return other
        bound = self.bound | other.bound
        if own == theirs:
            return self.ring.fraction(left + right, own, bound)
        den, shared = dict(own), []
        for p, exponent in theirs.items():
            gap = exponent - own.get(p, 0)
            bound |= p.mask
            if gap > 0:
                left, den[p] = left * p.power(gap), exponent
            elif gap:
                right = right * p.power(-gap)
            else:
                shared.append(p)
        for p, exponent in own.items():
            if p not in theirs:
                right = right * p.power(exponent)
                bound |= p.mask
        # Only a factor with the same exponent on both sides can cancel.
        return Element(self.ring, *_cancel(left + right, den, bound, shared), bound)

    __radd__ = __add__

    def __sub__(self, other: Element | int) -> Element:
        return self + -other

    def __rsub__(self, other: int) -> Element:
        return -self + other

    def __mul__(self, other: Element | Rational | int) -> Element:
        ring = self.ring
        if not isinstance(other, Element):
            return Element(ring, self.num * other, self.den, self.bound, self._mask) if other else ring.zero
        left, right, den, theirs = self.num, other.num, self.den, other.den
        if not (left and right):
            return ring.zero
        if not (other.bound or theirs):
            return Element(ring, left * right, den, self.bound, self._mask)
        if not (self.bound or den):
            return Element(ring, left * right, theirs, other.bound, other._mask)
        if den and other.bound:
            right, den = _cancel(right, den, other.bound)
        if theirs:
            if self.bound:
                left, theirs = _cancel(left, theirs, self.bound)
            if den:
                den = dict(den)
                for p, exponent in theirs.items():
                    den[p] = den.get(p, 0) + exponent
            else:
                den = theirs
        num = left * right
        if suspects := self.bound & other.bound & ring.algebraic:
            reduced = ring.reduce(num, suspects)
            if reduced != num:
                return ring.fraction(reduced, den)
        # With no denominator nothing cancels, so the variables are those of both; an unknown mask stays unknown.
        return Element(
            ring, num, den, self.bound | other.bound, ANY if self.den or other.den else self._mask | other._mask
        )

    __rmul__ = __mul__

    def inverse(self) -> Element:
        if not self.num:
            raise ZeroDivisionError
        if self.is_number:
            return self.ring.number(1 / self.value)
        unit, powers = self.factor()
        return self.ring.product({p: -exponent for p, exponent in powers.items()}, 1 / unit)

    def __truediv__(self, other: Element | Rational | int) -> Element:
        if not isinstance(other, Element):
            return Element(self.ring, self.num / other, self.den, self.bound, self._mask)
        if len(other.num) > _WORTH_A_GCD and len(self.num) > 1 and other._factors is None:
            ring, common = self.ring, self.num.gcd(other.num)
            top, bottom = (Element(ring, e.num / common, e.den, e.bound) for e in (self, other))
            return top * bottom.inverse()
        return self * other.inverse()

    def __rtruediv__(self, other: int) -> Element:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Element:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else self.ring.one
        if self.bound & self.ring.algebraic and self.mask & self.ring.algebraic:
            half = self ** (exponent >> 1)
            return half * half * self if exponent & 1 else half * half
        den = {p: own * exponent for p, own in self.den.items()} if self.den else _WHOLE
        return Element(self.ring, self.num**exponent, den, self.bound, self._mask)
