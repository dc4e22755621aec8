"""Real roots as floating-point numbers, for choosing sample points."""

import math
from typing import Any

from flint import fmpq, fmpq_poly


def nearly_real_roots(polynomial: Any) -> list[float]:
    """Of an acb_poly with real coefficients. Their rounding may have moved a double root off the axis."""
    if polynomial.degree() == 2:
        c, b, a = [float(each.real) for each in polynomial.coeffs()]
        discriminant = b * b - 4 * a * c
        if a and math.isfinite(discriminant) and abs(discriminant) > 1e-6 * b * b:
            far = -(b + math.copysign(math.sqrt(abs(discriminant)), b)) / 2
            return [far / a, c / far] if discriminant > 0 else []
    centres = [each.real.mid().man_exp() for each in polynomial.coeffs()]
    if any(abs(exponent) > 4096 for _, exponent in centres):
        return []
    roots = fmpq_poly([fmpq(2) ** int(exponent) * mantissa for mantissa, exponent in centres]).complex_roots()
    return [float(z.real) for z, _ in roots if abs(float(z.imag)) <= 1e-6 * abs(float(z.real))]
