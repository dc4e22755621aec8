"""Products of n solutions of z'' = r*z that are a polynomial times a given exponential factor."""

from typing import Final

from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import formal_derivative
from liouville_kernel.equations.normal_form import Equation

MAX_DEGREE: Final = 2000


def polynomial_solutions(equation: Equation, n: int, rate: Element, most: int) -> list[Element]:
    """A basis of the P over K, of degree at most `most`, for which P*exp(integral of rate) solves the n-th power."""
    ring = equation.ring
    x, operator = equation.field.x.element, _operator(equation, n, rate, most)
    images = []
    for k in range(most + 1):
        terms, falling = [], 1
        for order in range(min(k + 1, len(operator))):
            terms.append(operator[order] * x ** (k - order) * falling)
            falling *= k - order
        images.append(ring.sum(terms))
    return [ring.sum([c * x**k for k, c in relation.items()]) for relation in constant_relations(images)]


def _operator(equation: Equation, n: int, rate: Element, most: int) -> list[Element]:
    """The coefficients of P, P', ... up to the order `most`, as polynomials.

    A form u of degree n in two solutions has the polars u[0] = u, u[k+1] = u[k]' - k*(n - k + 1)*r*u[k-1], and
    u[n+1] = 0. The k-th is kept multiplied by scale**k (Kovacic, section 5).
    """
    ring, var = equation.ring, equation.var
    scale = ring.one
    for point in equation.finite:
        assert point.place is not None
        scale = scale * point.place.poly ** ((point.order + 1) // 2)
    slope, shift, potential = formal_derivative(scale, var), scale * rate, scale * scale * equation.r
    previous: list[Element] = []
    current = [ring.one]
    for k in range(n + 1):
        own, below = shift - slope * k, potential * (-k * (n - k + 1))
        following = []
        for order in range(min(k + 1, most) + 1):
            total = current[order - 1] * scale if order else ring.zero
            if order < len(current):
                total = total + formal_derivative(current[order], var) * scale + current[order] * own
            following.append(total + previous[order] * below if order < len(previous) else total)
        previous, current = current, following
    return current


def polars(equation: Equation, n: int, rate: Element) -> list[Element]:
    """The first four coefficients of a form u with u'/u = rate, over u and without their binomial factors."""
    ring = equation.ring
    found = [ring.one, rate / n]
    for k in (1, 2):
        found.append((equation.field.derivative(found[k]) + rate * found[k] - equation.r * found[k - 1] * k) / (n - k))
    return found
