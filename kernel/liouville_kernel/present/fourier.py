"""Polynomials in sines and cosines as sums of sinusoids: sin(x)*sin(y) is (cos(x - y) - cos(x + y))/2."""

from typing import Final

from liouville_kernel.algebra.composition import Composition
from liouville_kernel.algebra.polynomials import variables_of
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients, degree, poles_in
from liouville_kernel.expressions.tree import ZERO, Expr, call, is_negative, number, terms_of
from liouville_kernel.present.products import multiple, negate, total
from liouville_kernel.present.shorten import Shortener

Sinusoids = dict[tuple[str, Expr], Element]  # (function, angle): coefficient
_HIGHEST_SINGLE: Final = 4  # with one angle, more harmonics than this never beat the powers


def fourier_terms(writer: Shortener, e: Element, var: int) -> Sinusoids | None:
    """For the tangents of the same kind as `var`. None unless e is a polynomial in their sinusoids that may gain."""
    ring, sign = e.ring, writer.atom(var).sign
    tangents = [t for t in variables_of(writer.tangents(e.mask)) if writer.atom(t).sign == sign]
    orders = {}
    for t in tangents:
        norm, poles = (1 + ring.variable(t) ** 2 * sign).num, poles_in(e, t)
        orders[t] = max(poles.values(), default=0)
        if any(norm % p.poly for p in poles) or degree(e, t) > sum(k * p.degree for p, k in poles.items()):
            return None
    if len(tangents) == 1 and not (1 < orders[var] <= _HIGHEST_SINGLE and writer.atom(var).harmonics):
        return None
    if sign > 0 and writer.i is None:
        return None
    unit = writer.i if sign > 0 and writer.i else ring.one
    images = {t: (ring.variable(t) - 1) / (ring.variable(t) + 1) / unit for t in tangents}
    parts: list[tuple[tuple[int, ...], Element]] = [((), Composition(ring, images)(e))]
    for t in tangents:
        parts = [((*ks, k), c) for ks, part in parts for k, c in coefficients(part, t).items()]
    sinusoids: Sinusoids = {}
    suffix = "" if sign > 0 else "h"
    for ks, c in parts:
        way = -1 if ks < (0,) * len(ks) else 1
        angles = [
            multiple(writer.atom(t).angle or ZERO, number(2 * k * way)) for t, k in zip(tangents, ks, strict=True)
        ]
        angle = total(angles)
        if all(map(is_negative, terms_of(angle))):
            angle, way = negate(angle), -way
        for name, share in (("cos" + suffix, c), ("sin" + suffix, c * unit * way)):
            sinusoids[name, angle] = sinusoids.get((name, angle), ring.zero) + share
    return {sinusoid: c for sinusoid, c in sinusoids.items() if c and call(*sinusoid) != ZERO}


def write_fourier(writer: Shortener, sinusoids: Sinusoids, loose: bool) -> Expr:
    """With `loose`, constant terms are left out."""
    terms = []
    for sinusoid, c in sinusoids.items():
        tree = call(*sinusoid)
        terms.append(writer.times(writer.write(c, loose and writer.variable not in tree.free), tree))
    return total(terms)
