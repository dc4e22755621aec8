"""The parts of an antiderivative that lie outside the field, as Liouville's theorem allows them."""

from __future__ import annotations

from collections.abc import Callable

from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, coefficients, from_coefficients
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.radicals import scratch_variable


class Logarithm:
    """coefficient * function(argument), with a constant coefficient; the function is log, atan or atanh."""

    def __init__(self, coefficient: Element, function: str, argument: Element) -> None:
        self.coefficient, self.function, self.argument = coefficient, function, argument

    def derivative(self, field: Field) -> Element:
        if self.function == "log":
            return self.coefficient * field.log_derivative(self.argument)
        above, below = self.derivative_as_fraction(field)
        return above / below

    def derivative_as_fraction(self, field: Field) -> tuple[Element, Element]:
        u = self.argument
        below = u if self.function == "log" else 1 + u * u if self.function == "atan" else 1 - u * u
        return self.coefficient * field.derivative(u), below

    def times(self, factor: Element | int) -> Logarithm:
        return Logarithm(self.coefficient * factor, self.function, self.argument)

    def map(self, image: Callable[[Element], Element]) -> Logarithm:
        return Logarithm(image(self.coefficient), self.function, image(self.argument))


class RootSum:
    """The sum of weight(z)/polynomial'(z) * log(argument(z)) over the roots z of a squarefree polynomial.

    Each is a list of coefficients, lowest first; those of `polynomial` and `weight` are constant.
    """

    def __init__(self, polynomial: list[Element], weight: list[Element], argument: list[Element]) -> None:
        self.polynomial, self.weight, self.argument = polynomial, weight, argument

    @property
    def rows(self) -> list[list[Element]]:
        return [self.polynomial, self.weight, self.argument]

    def derivative(self, field: Field) -> Element:
        """By Lagrange's formula, the sum of g(z)/p'(z) is the top coefficient of g modulo p, over that of p."""
        z = scratch_variable(field)
        slope = [field.derivative(c) for c in self.argument]
        polynomial, weight, argument, slopes = (
            from_coefficients(field.ring, dict(enumerate(row)), z) for row in (*self.rows, slope)
        )
        modulus = Modulus(polynomial, z)
        reduced = modulus.reduce(modulus.reduce(weight * slopes) * modulus.invert(argument))
        return coefficients(reduced, z).get(modulus.degree - 1, field.ring.zero) / self.polynomial[-1]

    def map(self, image: Callable[[Element], Element]) -> RootSum:
        return RootSum(*([image(c) for c in row] for row in self.rows))


Term = Logarithm | RootSum


def pair_logarithms(terms: list[Term], var: int) -> list[Term]:
    """c*log(even + odd) - c*log(even - odd) as 2*c*atanh(odd/even), for polynomials in `var`."""
    if len(terms) < 2:
        return terms
    paired: list[Term] = []
    waiting: dict[Poly, list[tuple[int, Logarithm]]] = {}  # by the numerator of the coefficient
    for term in terms:
        if isinstance(term, RootSum) or term.function != "log":
            paired.append(term)
            continue
        opposite = waiting.get(-term.coefficient.num, [])
        for place, (index, other) in enumerate(opposite):
            if other.coefficient.den == term.coefficient.den and (joined := _as_atanh(term, other, var)):
                paired[index] = joined
                del opposite[place]
                break
        else:
            waiting.setdefault(term.coefficient.num, []).append((len(paired), term))
            paired.append(term)
    return paired


def _as_atanh(first: Logarithm, second: Logarithm, var: int) -> Logarithm | None:
    a, b = first.argument, second.argument
    if a.den != b.den or any(p.mask >> var & 1 for p in a.den):
        return None
    for even, odd in ((a + b, a - b), (a - b, a + b)):
        powers = [k % 2 for k in coefficients(even, var)], [k % 2 for k in coefficients(odd, var)]
        if even and odd and not any(powers[0]) and all(powers[1]):
            # Dividing by a sum of radicals would multiply its conjugates in.
            for top, bottom in ((odd, even), (even, odd)):
                if len(bottom.num) == 1 or not bottom.mask & a.ring.algebraic:
                    return Logarithm(first.coefficient * 2, "atanh", top / bottom)
    return None
