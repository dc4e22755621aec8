"""Full partial fraction decomposition, one irreducible pole at a time."""

from typing import Final

from liouville_kernel.algebra.polynomials import Irreducible, Powers
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.sizes import check_dense_degree, check_expansion, check_series
from liouville_kernel.algebra.univariate import (
    Modulus,
    coefficients,
    degree,
    formal_derivative,
    poles_in,
    without_poles,
)

_MANY_POLES: Final = 6
_HIGH_ORDER: Final = 1000


class PartialFractions:
    """polynomial + the sum of poles[p][k] / p**k, where each numerator is nonzero and of lower degree than p."""

    def __init__(self, polynomial: Element, poles: dict[Irreducible, dict[int, Element]]) -> None:
        self.polynomial, self.poles = polynomial, poles


def partial_fractions(f: Element, var: int) -> PartialFractions:
    """`var` must be the greatest variable of each factor of the denominator that holds it."""
    poles = poles_in(f, var)
    if not poles:
        return PartialFractions(f, {})
    ring, numerator = f.ring, without_poles(f, poles)
    polynomial = ring.zero
    if degree(numerator, var) >= sum(p.degree * order for p, order in poles.items()):
        polynomial = Modulus(ring.product(poles), var).quotient(numerator)
    univariate = len(poles) > _MANY_POLES and all(p.mask == 1 << var for p in poles)
    slope = formal_derivative(ring.product(poles), var) if univariate else None
    return PartialFractions(polynomial, {p: _principal_part(numerator, poles, p, slope) for p in poles})


def _principal_part(numerator: Element, poles: Powers, p: Irreducible, slope: Element | None) -> dict[int, Element]:
    """The first p-adic digits of numerator/cofactor, highest order first. `slope` is that of the poles' product."""
    ring, order = numerator.ring, poles[p]
    modulus = Modulus.of(ring, p)
    if order == 1 and slope is not None:
        top = modulus.reduce(numerator) * formal_derivative(modulus.divisor, p.top)  # whole' = cofactor*p' modulo p
        return {1: modulus.reduce(top * modulus.invert(slope))}
    others = {q: -exponent for q, exponent in poles.items() if q is not p}
    if order == 1:
        return {1: modulus.image(numerator * ring.product(others))}
    digits = expand_in(numerator, modulus, order)
    if others:
        check_dense_degree(order)
        inverse = modulus.image(ring.product(others))
        if p.degree == 1 and sum(q.degree for q in others) + len(digits) < order:
            series = _power_series(others, inverse, modulus, order)
            sums = {k: ring.sum([c * series[k - j] for j, c in digits.items() if j <= k]) for k in range(order)}
            digits = {k: digit for k, digit in sums.items() if digit}
        else:
            cofactor = ring.product({q: -exponent for q, exponent in others.items()})
            digits = _divide_series(digits, expand_in(cofactor, modulus, order), inverse, modulus, order)
    return {order - k: digit for k, digit in digits.items()}


def _power_series(powers: Powers, first: Element, modulus: Modulus, count: int) -> list[Element]:
    """The digits of y, the product of the powers, at a linear divisor: a*y' = b*y gives them by a short recurrence."""
    ring, var = first.ring, modulus.var
    a = ring.product(dict.fromkeys(powers, 1))
    b = ring.sum([ring.polynomial(a.num / q.poly * q.poly.derivative(var).times(k)) for q, k in powers.items()])
    of_a, of_b = expand_in(a, modulus), expand_in(b / formal_derivative(modulus.divisor, var), modulus)
    inverse, series = of_a[0].inverse(), [first]
    for n in range(count - 1):
        terms = [c * series[n - j] for j, c in of_b.items() if j <= n]
        terms += [c * series[n + 1 - j] * (j - n - 1) for j, c in of_a.items() if 0 < j <= n]
        series.append(ring.sum(terms) * inverse / (n + 1))
        if not n & 255:
            check_series(n, series[-1].num.bytes())
    return series


def _divide_series(
    top: dict[int, Element], bottom: dict[int, Element], inverse: Element, modulus: Modulus, count: int
) -> dict[int, Element]:
    """top/bottom to `count` digits, where `inverse` inverts the first digit of `bottom`."""
    ring = inverse.ring
    digits: dict[int, Element] = {}
    carry = ring.zero
    for k in range(count):
        known = [-(digits[k - j] * c) for j, c in bottom.items() if k - j in digits]
        rest = ring.sum([top.get(k, ring.zero), carry, *known])
        if digit := modulus.reduce(modulus.reduce(rest) * inverse):
            digits[k] = digit
            if not len(digits) & 255:
                check_series(len(digits), digit.num.bytes())
        if modulus.degree > 1 and k + 1 < count:
            carry = modulus.quotient(rest - digit * bottom[0])
    return digits


def expand_in(e: Element, modulus: Modulus, count: int | None = None) -> dict[int, Element]:
    """The nonzero digits d[k] of a polynomial e = the sum of d[k] * divisor**k, lowest first, for k < count."""
    if modulus.divisor == e.ring.variable(modulus.var):
        if count is not None:
            e = e.ring.fraction(e.num % modulus.divisor.num**count, e.den, e.bound)
        return dict(reversed(coefficients(e, modulus.var).items()))
    length = degree(e, modulus.var) // modulus.degree
    if length > _HIGH_ORDER:  # binomial coefficients appear
        check_expansion(length if count is None else min(length, count), length)
    digits, k = {}, 0
    while e and k != count:
        e, digit = modulus.divide(e)
        if digit:
            digits[k] = digit
        k += 1
    return digits
