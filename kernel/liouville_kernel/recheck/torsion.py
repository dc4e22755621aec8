"""That a form with simple poles is no sum of logarithms, from its series modulo the square of a good prime.

This serves where a divisor of the residues has no principal multiple, on a curve with complex multiplication. Modulo p
every divisor is torsion, and by symmetry its logarithms may leave nothing for the Cartier operator to move.

Write the form as the sum of a[m]*s**m*ds/s at an ordinary point. For dw/w, a[p**(k + 1)] is the Frobenius image of
a[p**k] modulo p**(k + 1) (the Gauss congruences). As for the Cartier operator, the logarithms and their coefficients
are integral over an unramified extension of degree f. So a[p**(f + 1)] = a[p] modulo p**2, if the form is elementary.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache

from liouville_kernel.algebra.modular import ModularPoly
from liouville_kernel.algebra.prime_powers import modular_polynomial
from liouville_kernel.recheck.reduction import Form, Image, InconclusiveError, images
from liouville_kernel.recheck.refusal import RefusedError, require


class MultiplePoleError(RefusedError):
    """No prime will do."""


def check_torsion(form: Form, prime: int, values: Mapping[int, int]) -> None:
    if not all(map(_breaks_congruence, images(form, prime, values))):
        raise InconclusiveError("the series of the form meets the congruence of a logarithm")


def _has_simple_poles(image: Image) -> bool:
    """The numerator is not counted on to cancel a pole, since it might do so only modulo the prime."""
    n, bottom, radicand = image.form.n, image.bottom, image.radicand
    at_infinity = n * (image.top.degree() - bottom.degree() + 1) + radicand.degree() <= 0
    return bool(at_infinity and radicand * image.places**n % bottom**n == 0)


def _breaks_congruence(image: Image) -> bool:
    form, prime, modulus = image.form, image.prime, image.prime**2
    if not _has_simple_poles(image):
        raise MultiplePoleError("the form may have a multiple pole")
    image.afford(modulus)
    centre = next((k for k in range(prime) if image.places(k) != 0), -1)
    require(centre >= 0, "every point is a pole or a branch point")
    shift = modular_polynomial([centre, 1], modulus)
    top, *bases = (image.product(powers, modulus)(shift) for powers in ([(form.top, 1)], form.bottom, form.radicand))
    bases = [base * pow(int(base[0]), -1, modulus) for base in bases]

    @cache
    def power(index: int, exponent: int) -> ModularPoly:
        return bases[index] ** exponent

    # The series is top times the bases to their exponents. Each step keeps its terms in s**p, by the rule that
    # R(s)**(p**2) = R(s**p)**p modulo p**2.
    top, exponents, found = top.left_shift(1), [Fraction(-1), Fraction(1, form.n)], []
    for _ in range(image.degree + 1):
        for index, exponent in enumerate(exponents):
            whole = exponent.numerator * pow(exponent.denominator, -1, modulus) % modulus
            top, exponents[index] = top * power(index, whole), (exponent - whole) / prime
        top = modular_polynomial([top[k] for k in range(0, top.length(), prime)], modulus)
        found.append(top[1])
    return bool(found[0] != found[-1])
