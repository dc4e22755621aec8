"""That D(y) + rate*y = g has no solution in a tower, because the degrees leave no room for one.

If the integrand is a polynomial in an exponential E and its inverse, each term g*E**k must be D(y*E**k). Let t be
another generator, in which g and the rate are polynomials too, and the rate has a positive degree. Then so is y, since
D would raise the order of a pole. Its leading term is that of g/rate. So long division finds y, or leaves a remainder.
"""

from typing import Final

from liouville_kernel.algebra.ring import Element
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.tower import Generator, Kind, Tower
from liouville_kernel.recheck.values import is_nonzero

_MAX_STEPS: Final = 64


def check_degree(tower: Tower, f: Element, exponential: Generator, power: int, t: Generator) -> None:
    functions = [other for other in tower.closure(f) if other is not exponential]
    require(exponential.kind is Kind.EXPONENTIAL and power and f.has(exponential.var), "the term is no exponential")
    require(t.kind is not Kind.RADICAL and any(other is t for other in functions), "there is no such generator")
    for other in functions:
        below = exponential.element.mask | (0 if other is t else t.element.mask)
        require(not (other.derivative.mask | other.radicand.mask) & below, "another generator stands above these two")
    g = laurent_terms(tower, f, exponential).get(power, tower.ring.zero)
    rate = exponential.rate * power
    rates = laurent_terms(tower, rate, t)
    highest, lowest = max(rates), min(rates)
    require(highest > 0 and _is_nonzero(tower, rates[highest]), "the rate has no positive degree")
    if t.kind is Kind.EXPONENTIAL:
        require(lowest > 0 or (lowest and _is_nonzero(tower, rates[lowest])), "the lowest terms may cancel")
    for _ in range(_MAX_STEPS):
        require(g, "the equation has a solution")
        terms = laurent_terms(tower, g, t)
        # The lowest term of y gives that of g, through the rate or else through D, which kills only constants.
        least = 0 if t.kind is Kind.LOGARITHM else min(terms) - lowest if lowest < 0 else min(0, *terms)
        if (degree := max(terms) - highest) < least:
            require(_is_nonzero(tower, g), "the remainder is not shown to be nonzero")
            return
        y = terms[max(terms)] * tower.power(rates[highest], -1) * tower.power(t.element, degree)
        g -= tower.derivative(y) + rate * y
    require(False, f"the division needs more than {_MAX_STEPS} steps")


def laurent_terms(tower: Tower, e: Element, t: Generator) -> dict[int, Element]:
    """The coefficients of the powers of t. Only those of an exponential may be negative."""
    below = {p: k for p, k in e.den.items() if p.mask >> t.var & 1}
    require(all(p.is_variable and t.kind is Kind.EXPONENTIAL for p in below), "a denominator holds the generator")
    shift, den = sum(below.values()), {p: k for p, k in e.den.items() if p not in below}
    return {k - shift: tower.ring.fraction(c, den) for k, c in e.num.coefficients(t.var).items() if c}


def _is_nonzero(tower: Tower, e: Element) -> bool:
    return is_nonzero(tower.value(e, tower.point()))
