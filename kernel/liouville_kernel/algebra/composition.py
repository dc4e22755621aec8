"""Putting elements in the place of variables, and the reverse: writing an element in terms of another."""

from collections.abc import Mapping

from mypy_extensions import mypyc_attr

from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import Irreducible, Powers, variables_of
from liouville_kernel.algebra.rationals import Rational
from liouville_kernel.algebra.ring import ANY, Element, Ring
from liouville_kernel.algebra.univariate import Modulus, degree, from_coefficients, poles_in, without_poles


@mypyc_attr(allow_interpreted_subclasses=True)
class Composition:
    """The homomorphism var -> images[var] into `ring`.

    Variables are replaced least first, so an image may hold its own variable and lesser ones, but no greater
    variable that has an image.
    """

    def __init__(self, ring: Ring, images: Mapping[int, Element]) -> None:
        self.ring, self.images = ring, dict(images)
        self._mask = sum(1 << var for var in images)
        self._factors: dict[Irreducible, Element] = {}

    def extend(self, var: int, image: Element) -> None:
        """For a variable that no element mapped so far holds."""
        self.images[var] = image
        self._mask |= 1 << var

    def __call__(self, e: Element) -> Element:
        ring = self.ring
        if not e.mask & self._mask:
            return e if e.ring is ring else ring.adopt(e)
        num, powers = self._polynomial(e.num, e.bound)
        for p, exponent in e.den.items():
            if not p.mask & self._mask:
                powers[p] = powers.get(p, 0) - exponent
                continue
            if p not in self._factors:
                self._factors[p] = self._quotient(*self._polynomial(p.poly, p.mask))
            unit, factors = _factor_nonzero(self._factors[p])
            num = num.times(unit**-exponent)
            for q, count in factors.items():
                powers[q] = powers.get(q, 0) - count * exponent
        return self._quotient(num, powers)

    def _quotient(self, num: Poly, powers: Powers) -> Element:
        whole = Element(self.ring, num, {}, ANY)
        return whole * self.ring.product(powers) if powers else whole

    def _polynomial(self, poly: Poly, mask: int) -> tuple[Poly, Powers]:
        """Horner's rule on the homogenised polynomial; the value is the result times the powers."""
        ring = self.ring
        powers: Powers = {}
        for var in reversed(variables_of(mask & self._mask)):
            image = self.images[var]
            terms = poly.coefficients(var)
            if not terms:
                break
            top = previous = poly.degree(var)
            bottom = image.denominator().num
            poly, scale = ring.space.zero, ring.space.one
            suspects = image.mask & ring.algebraic
            for k, c in terms.items():
                if gap := previous - k:
                    poly, scale = poly * (image.numerator() ** gap).num, scale * bottom**gap
                poly, previous = poly + c * scale, k
                if suspects:
                    poly = ring.reduce(poly, suspects)
            if previous:
                poly = ring.reduce(poly * (image.numerator() ** previous).num, suspects)
            for p, exponent in image.den.items():
                powers[p] = powers.get(p, 0) - exponent * top
        return poly, powers


def _factor_nonzero(e: Element) -> tuple[Rational, Powers]:
    if not e:
        raise ZeroDivisionError
    return e.factor()


def substitute(e: Element, var: int, image: Element) -> Element:
    return Composition(e.ring, {var: image})(e)


def decompose(e: Element, inner: Element, var: int, outer_var: int) -> Element | None:
    """g(outer_var) with e = g(inner), or None if e is no function of `inner`, a fraction in `var` over constants.

    With inner = A/B, both the numerator and the denominator of such an e are forms of one degree in A and B.
    """
    ring = e.ring
    if not e.has(var):
        return e
    inner_poles, poles = poles_in(inner, var), poles_in(e, var)
    a, b = without_poles(inner, inner_poles), ring.product(inner_poles)
    top, bottom = without_poles(e, poles), ring.product(poles)
    step = max(degree(a, var), degree(b, var))
    count, excess = divmod(max(degree(top, var), degree(bottom, var)), step)
    if excess:
        return None
    upper = _as_form(top, a, b, count, var)
    lower = upper and _as_form(bottom, a, b, count, var)
    if not (upper and lower):
        return None
    return from_coefficients(ring, upper, outer_var) / from_coefficients(ring, lower, outer_var)


def _as_form(e: Element, a: Element, b: Element, count: int, var: int) -> dict[int, Element] | None:
    """c with e = the sum of c[k] * a**k * b**(count - k) and no `var` in any c[k]."""
    if degree(a, var) < degree(b, var):
        swapped = _as_form(e, b, a, count, var)
        return swapped and {count - k: c for k, c in swapped.items()}
    modulus = Modulus(a, var)
    unit = modulus.invert(b)
    units, powers = [e.ring.one], [e.ring.one]
    for _ in range(count):
        units.append(modulus.reduce(units[-1] * unit))
        powers.append(powers[-1] * b)
    found = {}
    for k in range(count + 1):
        c = modulus.reduce(modulus.reduce(e) * units[count - k])
        if c.has(var):
            return None
        if c:
            found[k] = c
        e = modulus.quotient(e - c * powers[count - k])
    return None if e else found
