"""Sums of logarithms over the roots of a polynomial, in real form (Rioboo; Bronstein, section 2.8)."""

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, degree, extended_euclid, horner
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.radicals import real_square_root
from liouville_kernel.integrals.real_factors import Dense, real_factors
from liouville_kernel.integrals.terms import Logarithm, RootSum, Term

# (even, odd): the values even + odd*d and even - odd*d, at the roots centre + d and centre - d of a quadratic
Conjugates = tuple[Element, Element]


class Quadratic:
    """(z - centre)**2 - square."""

    def __init__(self, centre: Element, square: Element) -> None:
        self.centre, self.square = centre, square

    @classmethod
    def of(cls, monic: Dense) -> "Quadratic":
        centre = monic[1] / -2
        return cls(centre, centre * centre - monic[0])

    def values(self, polynomial: Dense) -> Conjugates:
        even = odd = self.centre.ring.zero
        for c in reversed(polynomial):
            even, odd = even * self.centre + odd * self.square + c, odd * self.centre + even
        return even, odd

    def quotient(self, top: Dense, bottom: Dense) -> Conjugates:
        (a, b), (c, d) = self.values(top), self.values(bottom)
        if not c:
            inverse = d.inverse()
            return b * inverse, a and a * inverse / self.square
        inverse = (c * c - d * d * self.square).inverse()
        return (a * c - b * d * self.square) * inverse, (b * c - a * d) * inverse


def dense_derivative(polynomial: Dense) -> Dense:
    return [c * k for k, c in enumerate(polynomial) if k]


def real_form(field: Field, total: RootSum, var: int) -> list[Term]:
    """By radicals if they are short, else the sum as it is. Its argument is a polynomial in `var`."""
    factors = real_factors(field, total.polynomial)
    if factors is None:
        return [total]
    slope = dense_derivative(total.polynomial)
    terms: list[Term] = []
    for factor in factors:
        if len(factor) == 2:
            root = -factor[0]
            residue = horner(total.weight, root) / horner(slope, root)
            terms.append(Logarithm(residue, "log", horner(total.argument, root)))
        else:
            terms += _conjugate_pair(field, Quadratic.of(factor), total, slope, var)
    return [term for term in terms if isinstance(term, Logarithm) and term.coefficient]


def _conjugate_pair(field: Field, quadratic: Quadratic, total: RootSum, slope: Dense, var: int) -> list[Logarithm]:
    even, odd = quadratic.quotient(total.weight, slope)
    a, b = quadratic.values(total.argument)
    terms = [Logarithm(even, "log", a * a - b * b * quadratic.square)]
    if odd:
        sign, root = real_square_root(field, quadratic.square)
        coefficient = odd * root * 2
        if sign > 0:
            terms.append(Logarithm(coefficient, "atanh", a / (b * root)))
        else:
            terms += [Logarithm(coefficient, "atan", u) for u in _arctangents(a, b * root, var)]
    return terms


def _arctangents(a: Element, b: Element, var: int) -> list[Element]:
    """Polynomials whose arctangents sum to atan(a/b), up to its jumps."""
    found: list[Element] = []
    while True:
        if degree(a, var) < degree(b, var):
            a, b = -b, a
        if not b.has(var):
            return [*found, a / b]
        quotient, remainder = Modulus(b, var).divide(a)
        if not remainder:
            return [*found, quotient]
        common, d, c = extended_euclid(b, -a, var)
        total = a * d + b * c
        found.append(Modulus(common, var).quotient(total) if common.has(var) else total / common)
        a, b = d, c
