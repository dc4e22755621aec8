"""Field elements: one flat polynomial over a factored denominator.

An algebraic variable is reduced by its monic relation and never occurs in a denominator, so an element has one form.
"""

from __future__ import annotations

from typing import Any, Final

from mypy_extensions import mypyc_attr

from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import Irreducible, Powers, space_of, top_variable
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.sizes import check_squarings
from liouville_kernel.algebra.subresultants import last_remainder

ANY: Final = -1
_LONG_SUM: Final = 8
_WORTH_A_GCD: Final = 40  # terms of a divisor, beyond which factoring what may cancel is too dear
_HIGH_POWER: Final = 256
_ONE: Final = Rational(1, 1)
_WHOLE: Final[Powers] = {}


class RingFullError(Exception):
    """No variable is left: start again in a larger ring."""

    def __init__(self, constant: bool) -> None:
        super().__init__("no variable is left")
        self.constant = constant


@mypyc_attr(native_class=False)
class ZeroDivisorError(ArithmeticError):
    """A nonzero element has no inverse, so some relation is reducible."""


class Relation:
    def __init__(self, var: int, monic: Poly) -> None:
        self.var, self.degree, self.poly, self.mask = var, monic.degree(var), monic, monic.mask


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
        self.relations.insert(sum(relation.var <= var for relation in self.relations), Relation(var, monic))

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
        if den:
            num, den = _cancel(num, den, bound)
        return Element(self, num, den, bound)

    def product(self, powers: Powers, unit: Rational | int = 1, way: int = 1) -> Element:
        """unit * the product of p**(way*e), for exponents of either sign."""
        num = self.space.constant(unit)
        den: Powers = {}
        algebraic: Element | None = None
        bound = mask = 0
        for p, exponent in powers.items():
            if not exponent:
                continue
            exponent *= way
            if p.mask & self.algebraic and (exponent != 1 or bound & p.mask & self.algebraic):
                factor = (self._inverse_of(p) if exponent < 0 else self.irreducible(p)) ** abs(exponent)
                algebraic = factor if algebraic is None else algebraic * factor
                continue
            mask |= p.mask
            if exponent > 0:
                num = num * p.power(exponent)
                bound |= p.mask
            else:
                den[p] = -exponent
        result = Element(self, num, den, bound, mask)
        return result if algebraic is None else result * algebraic

    def reduce(self, poly: Poly, suspects: int = ANY) -> Poly:
        """The remainder by the relations; only the variables in `suspects` can have too high a degree."""
        for relation in self.relations:
            if suspects >> relation.var & 1:
                poly = poly % relation.poly
                suspects |= relation.mask
        return poly

    def sum(self, elements: list[Element]) -> Element:
        """Also puts unreduced fractions in lowest terms."""
        if not elements:
            return self.zero
        if len(elements) == 1 and not elements[0].den and elements[0].ring is self:
            return elements[0]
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
            if by_denominator and _same(by_denominator[-1][1], den):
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
        if len(by_denominator) > _LONG_SUM and (
            len(common) > _LONG_SUM or len(by_denominator) > 4 * _LONG_SUM
        ):  # by halves, or the work is quadratic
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
            den = den.copy()
            for p, exponent in b.den.items():
                den[p] = den.get(p, 0) + exponent
        if suspects := a.bound & b.bound & self.algebraic:
            return Element(self, self.reduce(num, suspects), den, ANY)
        return Element(self, num, den, a.bound | b.bound)

    def _inverse_of(self, p: Irreducible) -> Element:
        """Multiply by conjugates until the greatest algebraic variable is gone."""
        inverse = self.inverted.get(p)
        if inverse is None:
            var = top_variable(p.mask & self.algebraic)
            relation = self.relation(var).poly
            if relation.degree(var) == 2:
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


def _same(first: Powers, second: Powers) -> bool:
    return first is second or (len(first) == len(second) and (not first or first == second))


def _cancel(num: Poly, den: Powers, bound: int, only: Powers | None = None) -> tuple[Poly, Powers]:
    """Trial division; `den` is copied before it is changed."""
    result = den
    if not num:
        return num, _WHOLE
    for p, exponent in (den if only is None else only).items():
        if p.mask & ~bound:
            continue
        left = exponent
        if p.is_variable:
            left -= min(left, num.valuation(p.top))
            if left != exponent:
                num = num // p.power(exponent - left)
        else:
            while left and len(num) > 1 and (quotient := num.exact_quotient(p.poly)) is not None:
                num, left = quotient, left - 1
        if left != exponent:
            if result is den:
                result = den.copy()
            if left:
                result[p] = left
            else:
                del result[p]
    return num, result


@mypyc_attr(free_list_len=1)
class Element:
    """num/den. `bound` holds at least the variables of the numerator, which lets most trial divisions be skipped."""

    __slots__ = ("_mask", "_powers", "_unit", "bound", "den", "num", "ring")

    def __init__(self, ring: Ring, num: Poly, den: Powers, bound: int, mask: int = ANY) -> None:
        self.ring = ring
        self.num = num
        self.den = den
        self.bound = bound
        self._mask = mask
        self._unit = _ONE
        self._powers: Powers | None = None

    @property
    def mask(self) -> int:
        """The variables that occur."""
        if self._mask < 0:
            mask = self.bound = self.bound and self.num.mask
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
        return not self.den and (not self.bound or self.num.is_constant())

    @property
    def value(self) -> Rational:
        """The value of an element that `is_number`."""
        return self.num.leading_coefficient()

    def as_integer(self) -> int | None:
        return self.value.p if self.is_number and self.value.q == 1 else None

    def numerator(self) -> Element:
        return Element(self.ring, self.num, _WHOLE, self.bound) if self.den else self

    def denominator(self) -> Element:
        return self.ring.product(self.den) if self.den else self.ring.one

    def factor(self) -> tuple[Rational, Powers]:
        """self = unit * the product of p**e. Algebraic variables count as free ones. Do not change the result."""
        if self._powers is None:
            unit, powers = self.ring.space.factor(self.num)
            for p, exponent in self.den.items():
                powers[p] = -exponent
            self._unit, self._powers = unit, powers
        return self._unit, self._powers

    def key(self) -> tuple[Poly, frozenset[tuple[Irreducible, int]]]:
        """Equal for equal elements, and hashable."""
        return self.num, frozenset(self.den.items())

    def __bool__(self) -> bool:
        return bool(self.num)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Element):
            return self.num == other.num and _same(self.den, other.den)
        return not self.den and self.num == other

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
        if _same(own, theirs):
            return self.ring.fraction(left + right, own, bound)
        den = own.copy()
        shared: Powers = {}
        for p, exponent in theirs.items():
            gap = exponent - own.get(p, 0)
            bound |= p.mask
            if gap > 0:
                left, den[p] = left * p.power(gap), exponent
            elif gap:
                right = right * p.power(-gap)
            else:
                shared[p] = exponent
        for p, exponent in own.items():
            if p not in theirs:
                right = right * p.power(exponent)
                bound |= p.mask
        # Only a factor with the same exponent on both sides can cancel.
        total, den = _cancel(left + right, den, bound, shared)
        return Element(self.ring, total, den, bound)

    def __radd__(self, other: int) -> Element:
        return self + other

    def __sub__(self, other: Element | int) -> Element:
        return self + (-other if isinstance(other, Element) else self.ring.number(-other))

    def __rsub__(self, other: int) -> Element:
        return -self + other

    def __mul__(self, other: Element | Rational | int) -> Element:
        ring = self.ring
        if not isinstance(other, Element):
            scaled = self.num.times(other)
            if scaled is self.num:
                return self
            return Element(ring, scaled, self.den, self.bound, self._mask) if scaled else ring.zero
        left, right, den, theirs = self.num, other.num, self.den, other.den
        if not (left and right):
            return ring.zero
        if not (other.bound or theirs):
            if right.is_one():
                return self
            return Element(ring, left * right, den, self.bound, self._mask)
        if not (self.bound or den):
            if left.is_one() and other.ring is ring:
                return other
            return Element(ring, left * right, theirs, other.bound, other._mask)
        if den and other.bound:
            right, den = _cancel(right, den, other.bound)
        if theirs:
            if self.bound:
                left, theirs = _cancel(left, theirs, self.bound)
            if den:
                den = den.copy()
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

    def __rmul__(self, other: Rational | int) -> Element:
        return self * other

    def inverse(self) -> Element:
        if not self.num:
            raise ZeroDivisionError
        if self.is_number:
            return self.ring.number(self.value.inverse())
        unit, powers = self.factor()
        return self.ring.product(powers, unit.inverse(), -1)

    def __truediv__(self, other: Element | Rational | int) -> Element:
        if not isinstance(other, Element):
            return self * (other.inverse() if isinstance(other, Rational) else rational(1, other))
        if other.is_number:
            return self * other.value.inverse()
        if len(other.num) > _WORTH_A_GCD and len(self.num) > 1 and other._powers is None:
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
            return self._by_squaring(exponent)
        den = {p: own * exponent for p, own in self.den.items()} if self.den else _WHOLE
        return Element(self.ring, self.num**exponent, den, self.bound, self._mask)

    def _by_squaring(self, exponent: int) -> Element:
        power = self
        for left in range(exponent.bit_length() - 2, -1, -1):
            square = power * power
            if left and exponent > _HIGH_POWER:
                check_squarings(power.num.flint(), square.num.flint(), left)
            power = square * self if exponent >> left & 1 else square
        return power
