"""Substituting the invariant of a symmetry of the integrand: u = cos, sin or tan, by Bioche's rules, and the like."""

from typing import Final

from liouville_kernel.algebra.composition import decompose, substitute
from liouville_kernel.algebra.partial_fractions import partial_fractions
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.sampling import PRIME, power, sample
from liouville_kernel.fields.curve import Curve
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.substitutions.on_fields.change import Change, Integrator

_PROBE: Final = 173_590_417


class Involution:
    """x -> image, where the functions that it fixes are those of `invariant`."""

    def __init__(self, image: Element, invariant: Element, sign: int = 0) -> None:
        self.image, self.invariant = image, invariant
        self.sign = sign  # as for `Change`


def trigonometric_involutions(x: Generator) -> list[Involution]:
    """For x = tan(a/2) or tanh(a/2), those with the invariants cos(a), sin(a) and tan(a), or their hyperbolic kin."""
    t, sign = x.element, x.sign
    plus, minus, reciprocal = 1 + t * t * sign, 1 - t * t * sign, t.inverse() * sign
    return [
        Involution(-t, minus / plus),
        Involution(reciprocal, t * 2 / plus),
        Involution(-reciprocal, t * 2 / minus, sign),
    ]


def _seems_invariant(field: Field, g: Element, x: Generator, involution: Involution, curve: Curve | None) -> bool:
    """A test at one point that spares the exact one."""
    var, mirror = x.var, sample(involution.image, x.var, _PROBE)
    here = sample(g, var, _PROBE)
    there = sample(g, var, mirror) * sample(field.derivative(involution.image), var, _PROBE) % PRIME
    if curve:
        here = power(here, curve.n) * sample(curve.radicand, var, _PROBE) % PRIME
        there = power(there, curve.n) * sample(curve.radicand, var, mirror) % PRIME
    return here == there


def by_involution(
    field: Field, g: Element, x: Generator, involution: Involution, integrator: Integrator, curve: Curve | None = None
) -> Integral | None:
    """The integral of g dx, or of g*z dx on a curve, if the involution leaves that form alone."""
    if not _seems_invariant(field, g, x, involution, curve):
        return None
    h = g / field.derivative(involution.invariant)
    factor = field.ring.one
    if curve:
        # The involution acts on z so that h*z is fixed; the trace of z, or else of x*z, is then an invariant radical.
        factor = 1 + h / substitute(h, x.var, involution.image) or x.element - involution.image
    change = Change(field, involution.invariant, involution.sign)
    integrand = decompose(h / factor, involution.invariant, x.var, change.base.var)
    if integrand is not None and curve:
        radicand = decompose(curve.radicand * factor**curve.n, involution.invariant, x.var, change.base.var)
        integrand = radicand and integrand * change.radical(radicand, curve.n, curve.z * factor)
    if integrand is None:
        change.drop()
        return None
    return change.integrate(integrand, integrator)


def by_trigonometric_symmetry(field: Field, f: Element, x: Generator, integrator: Integrator) -> Integral | None:
    """For a rational function of x = tan(a/2), or for its part at a pole that would otherwise need nested radicals."""
    if not any(p.top == x.var for p in f.den):
        return None
    ring, involutions = field.ring, trigonometric_involutions(x)
    norm = (1 + x.element**2 * x.sign).num
    if not any(p.top == x.var and norm % p.poly for p in f.den):
        involutions.pop()  # the angle itself is fixed by every doubling
    for involution in involutions:
        if (whole := by_involution(field, f, x, involution, integrator)) is not None:
            return whole
    result, rest = Integral(field), f
    for p in [p for p in f.den if p.top == x.var and p.degree > 2]:
        digits = partial_fractions(f, x.var).poles[p]
        part = ring.sum([digit * ring.product({p: -order}) for order, digit in digits.items()])
        for involution in involutions:
            mirror = substitute(part, x.var, involution.image) * field.derivative(involution.image)
            fixed = (part + mirror) / 2
            if p in mirror.den and fixed and (found := by_involution(field, fixed, x, involution, integrator)):
                result.include(found)
                part, rest = part - fixed, rest - fixed
    if rest is f:
        return None
    result.remainders.append(rest)
    return result
