"""A term of the integrand's Puiseux series in an exponential t, at 0 or at infinity.

The field embeds in such series, over the variable, the other exponentials and the roots of the leading coefficients.
D acts on them term by term. A logarithmic derivative is a derivative there too, except for its term in t**0. So each
other term of an elementary integrand is a derivative, which is a Risch equation over the variable alone.
"""

from fractions import Fraction
from typing import Final

from liouville_kernel.algebra.ring import Element
from liouville_kernel.recheck.degree import laurent_terms
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.summands import Summand
from liouville_kernel.recheck.tower import Generator, Kind, Tower

MAX_INDEX: Final = 8


def puiseux_term(tower: Tower, f: Element, t: Generator, direction: int, index: int) -> Summand:
    """Term number `index` of the series in t**direction. f is rational in t, times one product of other generators."""
    ring, functions = tower.ring, tower.closure(f)
    require(t.kind is Kind.EXPONENTIAL and any(other is t for other in functions), "there is no such exponential")
    require(direction in (1, -1) and 0 <= index <= MAX_INDEX, "the series has no such term")
    above = sum(other.element.mask for other in functions)
    rate, factors = ring.zero, []
    for other in functions:
        is_simple = not (other.radicand.mask & ~t.element.mask if other.degree else other.rate.mask) & above
        require(other.kind is not Kind.LOGARITHM and is_simple, "the generators are not all directly over the variable")
        if other is not t:
            terms = laurent_terms(tower, f, other)
            require(len(terms) == 1, "the integrand has several products of generators")
            ((k, f),) = terms.items()
            if other.degree:
                factors.append((other.radicand, Fraction(k, other.degree)))
            else:
                rate += other.rate * k
    top = _from_the_end(tower, f.numerator(), t, direction, index)
    order, series = Fraction(top[0]), top[1]
    for base, exponent in [*factors, *[(ring.irreducible(p), Fraction(-k)) for p, k in f.den.items()]]:
        first, coefficients = _from_the_end(tower, base, t, direction, index)
        inverse = tower.power(coefficients[0], -1)
        power = _power([c * inverse for c in coefficients], exponent)
        series = [ring.sum([series[j] * power[k - j] for j in range(k + 1)]) for k in range(index + 1)]
        order += first * exponent
        rate += tower.log_derivative(coefficients[0]) * exponent.numerator / exponent.denominator
    order += direction * index
    require(order and series[index], "the term is zero, or has no exponential")
    rate += t.rate * order.numerator / order.denominator
    return Summand(ring.one, series[index], rate, {}, [], False, [])


def _from_the_end(tower: Tower, e: Element, t: Generator, direction: int, index: int) -> tuple[int, list[Element]]:
    """The first exponent of a polynomial in t, and its coefficients from there on."""
    terms = laurent_terms(tower, e, t)
    first = min(terms) if direction > 0 else max(terms)
    return first, [terms.get(first + direction * k, tower.ring.zero) for k in range(index + 1)]


def _power(series: list[Element], exponent: Fraction) -> list[Element]:
    """Of a series w that begins with 1, by the recurrence from w*y' = exponent*w'*y."""
    top, bottom, found = exponent.numerator, exponent.denominator, series[:1]
    for k in range(1, len(series)):
        terms = [series[j] * found[k - j] * (j * (top + bottom) - k * bottom) for j in range(1, k + 1)]
        found.append(series[0].ring.sum(terms) / (k * bottom))
    return found
