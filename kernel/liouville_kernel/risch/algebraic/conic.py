"""The logarithmic part on z**2 = a quadratic P, worked on the curve itself so that arguments stay short.

For a linear L with P - m*L**2 = R, the derivative of atanh(sqrt(m)*L/z)/sqrt(m) is (D(L)*P - L*D(P)/2)/(R*z).
Choosing L makes R a constant, the square of a linear pole, or a multiple of a quadratic one.
"""

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import dense_coefficients, horner
from liouville_kernel.fields.curve import Curve
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.radicals import any_root, exact_square_root, real_square_root
from liouville_kernel.fields.signs import known_sign, likely_sign
from liouville_kernel.integrals.real_factors import Dense, real_factors
from liouville_kernel.integrals.real_logarithms import Quadratic, dense_derivative
from liouville_kernel.integrals.terms import Logarithm
from liouville_kernel.risch.reduction.on_curve import Reduced


def conic_logarithms(field: Field, reduced: Reduced, curve: Curve) -> list[Logarithm] | None:
    """None if a pole has no short factors by radicals."""
    var = curve.x.var
    conic = _Conic(field, curve)
    scale = curve.radicand / reduced.branch  # z/branch = scale/z
    terms = [conic.at_infinity(reduced.polynomial * scale)] if reduced.polynomial else []
    points: list[tuple[Element, Element]] = []
    for p, a in reduced.simple.items():
        pole, weight = dense_coefficients(field.ring.irreducible(p), var), dense_coefficients(a * scale, var)
        factors = real_factors(field, pole)
        if factors is None:
            return None
        slope = dense_derivative(pole)
        for factor in factors:
            if len(factor) == 2:
                points.append((horner(weight, -factor[0]) / horner(slope, -factor[0]), -factor[0]))
            else:
                quadratic = Quadratic.of(factor)
                terms += conic.at_pair(*quadratic.quotient(weight, slope), quadratic)
    return [term for term in terms + conic.at_points(points) if term.coefficient]


class _Conic:
    def __init__(self, field: Field, curve: Curve) -> None:
        self.field, self.x, self.inverse = field, curve.x.element, curve.z / curve.radicand
        self.p: Dense = dense_coefficients(curve.radicand, curve.x.var)

    def _term(self, coefficient: Element, m: Element, linear: Element) -> Logarithm:
        """coefficient * atanh(sqrt(m)*linear/z)/sqrt(m), or the same with atan if m is negative."""
        if not coefficient:
            return Logarithm(coefficient, "log", m)
        sign, root = real_square_root(self.field, m)
        return Logarithm(coefficient / root, "atanh" if sign > 0 else "atan", root * linear * self.inverse)

    def at_infinity(self, weight: Element) -> Logarithm:
        """The integral of weight/z."""
        _, b, c = self.p
        return self._term(weight, c, self.x + b / (c * 2))

    def at_point(self, residue: Element, pole: Element) -> Logarithm:
        """The integral of residue/((x - pole)*z)."""
        height = horner(self.p, pole)
        polar = 1 + horner(dense_derivative(self.p), pole) * (self.x - pole) / (height * 2)
        return self._term(-residue, height, polar)

    def at_points(self, points: list[tuple[Element, Element]]) -> list[Logarithm]:
        """Mirror images on the conic with residues of one size give a single term."""
        terms = []
        while points:
            residue, pole = points.pop(0)
            mirror = -self.p[1] / self.p[2] - pole
            other = next((point for point in points if point[1] == mirror and point[0] in (residue, -residue)), None)
            if other is None:
                terms.append(self.at_point(residue, pole))
                continue
            points.remove(other)
            d = (pole - mirror) / 2
            terms += self.at_pair((residue + other[0]) / 2, (residue - other[0]) / (d * 2), Quadratic(pole - d, d * d))
        return terms

    def at_pair(self, even: Element, odd: Element, quadratic: Quadratic) -> list[Logarithm]:
        """For the residues even + odd*d and even - odd*d at the roots centre + d and centre - d."""
        field, centre, square = self.field, quadratic.centre, quadratic.square
        a, b, c = horner(self.p, centre), horner(dense_derivative(self.p), centre), self.p[2]  # P in s = x - centre
        resultant = (a + c * square) ** 2 - b * b * square
        root = exact_square_root(resultant)
        maybe_real = likely_sign(field, square) > 0 or (len(square.num) > 1 and not known_sign(field, square))
        if root is None and maybe_real:
            d = any_root(field, square, 2)
            return [self.at_point(even + odd * d, centre + d), self.at_point(even - odd * d, centre - d)]
        root = root or any_root(field, resultant, 2)
        # P - k*(s**2 - square) is m*L**2 for two values of k; they give a basis (u + v*s)/(s**2 - square)/z.
        basis = []
        for k in ((c * square - a + root) / (square * 2), (c * square - a - root) / (square * 2)):
            m, low, high = (c - k, b / ((c - k) * 2), field.ring.one) if c != k else (a + k * square, 1 + b, b)
            basis.append(
                (m, low + high * (self.x - centre), (high * a - low * b / 2) / k, (high * b / 2 - low * c) / k)
            )
        (m1, l1, u1, v1), (m2, l2, u2, v2) = basis
        u, v, inverse = odd * square * 2, even * 2, (u1 * v2 - u2 * v1).inverse()
        return [self._term((u * v2 - u2 * v) * inverse, m1, l1), self._term((u1 * v - u * v1) * inverse, m2, l2)]
