"""A proof, modulo a prime, that a differential with simple poles is no sum of logarithms.

Let p be an odd prime at which the curve and the poles stay distinct, so that the residues are integers of an unramified
extension of the p-adic numbers, of degree f. In a basis b[j] of those integers, a sum of c*dv/v is the sum of
b[j]*w[j], where each w[j] has p-adic integers as residues. Reduction is injective on torsion there, so w[j] is some
dv/v modulo p, and the Cartier operator C fixes it. Hence C**f fixes the whole differential.

The test needs neither the residues nor a basis of them over Q.
"""

from typing import Final

from liouville_kernel.algebra.modular import (
    Reduction,
    cartier_image,
    is_separable,
    mask_of,
    reductions,
    splitting_degree,
)
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import degree
from liouville_kernel.fields.curve import Curve
from liouville_kernel.risch.algebraic.places import Differential

_LEAST_PRIME: Final = 100
_GOOD_PRIMES: Final = 3  # each lets a form that is not elementary slip through with a chance of a few in a hundred
_MAX_STEPS: Final = 400
_MAX_LENGTH: Final = 400_000


def witness_prime(form: Differential, curve: Curve) -> int | None:
    """A prime that proves the form not elementary, if one of the first good primes does."""
    ring, good = form.top.ring, 0
    mask = mask_of([form.top, form.bottom, curve.radicand, *form.poles])
    for reduction in reductions(ring, mask, _LEAST_PRIME, curve.n):
        if good == _GOOD_PRIMES or reduction.prime * degree(form.bottom, curve.x.var) > _MAX_LENGTH:
            break
        fixed = _is_fixed(form, curve, reduction)
        if fixed is False:
            return reduction.prime
        good += bool(fixed)
    return None


def _is_fixed(form: Differential, curve: Curve, reduction: Reduction) -> bool | None:
    """None for a bad prime. With z = z**p/radicand**((p - 1)/n), C(A*z/B) is C(A*twist)*z/B."""
    prime, var = reduction.prime, curve.x.var
    kept: tuple[Element, ...] = form.bottom, curve.radicand, *form.poles
    try:
        top, bottom, radicand, *poles = images = [reduction.polynomial(e, var) for e in (form.top, *kept)]
    except ZeroDivisionError:
        return None
    if any(image.degree() != degree(e, var) for image, e in zip(images[1:], kept, strict=True)):
        return None
    if not is_separable(bottom, bottom.degree()):
        return None
    field_of_poles = reduction.x
    for pole in poles:
        field_of_poles *= pole
    steps = curve.n * splitting_degree(field_of_poles)
    if steps > _MAX_STEPS:
        return None
    twist, image = bottom ** (prime - 1) // radicand ** ((prime - 1) // curve.n), top
    for _ in range(steps):
        image = cartier_image(image * twist)
    return bool(image == top)
