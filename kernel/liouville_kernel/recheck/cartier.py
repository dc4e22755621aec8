"""That a form on a curve is not dv plus a sum of logarithms, from its image modulo a good prime.

The Cartier operator C kills dv. The residues are integers of an unramified extension of the p-adic numbers, of some
degree f. Reduction is injective on torsion there, so that the logarithms have integral coefficients, and C**f fixes
them. Hence C**(f + 1) and C agree on an elementary form.
"""

from collections.abc import Mapping

from liouville_kernel.algebra.modular import cartier_image
from liouville_kernel.recheck.reduction import Form, Image, InconclusiveError, images


def check_cartier(form: Form, prime: int, values: Mapping[int, int]) -> None:
    if not all(map(_is_moved, images(form, prime, values))):
        raise InconclusiveError("the Cartier operator fixes the form")


def _is_moved(image: Image) -> bool:
    prime, n, radicand = image.prime, image.form.n, image.radicand
    image.afford(prime)
    # If k*p = j + m*n, then z**j = z**(k*p)/P**m, so that C(A*z**j/B) = C(A*B**(p - 1)/P**m)*z**k/B.
    cleared = (image.bottom * radicand) ** (prime - 1)
    twists = []
    for step in range(image.period):
        j, k = pow(prime, -step, n), pow(prime, -step - 1, n)
        twists.append(cleared // radicand ** ((k * prime - j) // n))
    moved = first = cartier_image(image.top * radicand * twists[0])
    for step in range(1, image.degree + 1):
        moved = cartier_image(moved * twists[step % image.period])
    return bool(moved != first)
