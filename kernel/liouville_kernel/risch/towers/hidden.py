"""A radical of the lower field that those over a monomial hide, as sqrt(x*log(x))/sqrt(log(x)) hides sqrt(x)."""

from itertools import product
from math import prod
from typing import Final

from liouville_kernel.algebra.ring import Element
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Level
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.substitutions.on_fields.change import Change, Integrator

_MOST_PRODUCTS: Final = 4096


def by_hidden_radical(field: Field, f: Element, level: Level, integrator: Integrator) -> Integral | None:
    """The integral in a copy of the tower that has such a radical as a generator; None if there is none."""
    x, *upper = level.generators
    for y in upper:
        if y.radicand is not None and (cofactor := _cofactor(field, y, upper)) is not None:
            change, hidden = Change(field, x.element), y.element * cofactor
            change.forward.extend(x.var, change.u)
            for other in upper:
                if other is y:
                    root = change.radical(change.forward(hidden**y.degree), y.degree, hidden)
                    change.forward.extend(y.var, root / change.forward(cofactor))
                else:
                    change.carry(other)
            return change.integrate(change.forward(f), integrator)
    return None


def _cofactor(field: Field, y: Generator, upper: list[Generator]) -> Element | None:
    """c in the field before y, such that (c*y)**degree is free of the greatest monomial that y needs."""
    ring = field.ring
    t = field.members(y.needs & ~ring.algebraic)[0]
    earlier = [z for z in upper[: upper.index(y)] if z.radicand is not None and z.needs >> t.var & 1]
    if t not in upper or not earlier or prod(z.degree for z in earlier) > _MOST_PRODUCTS:
        return None
    for exponents in product(*[range(z.degree) for z in earlier]):
        monomial = prod((z.element**k for z, k in zip(earlier, exponents, strict=True)), start=ring.one)
        powers = ((y.element * monomial) ** y.degree).factor()[1]
        moving = {p: k for p, k in powers.items() if field.closure(p.mask) >> t.var & 1}
        if not any(k % y.degree for k in moving.values()):
            return monomial * ring.product({p: -k // y.degree for p, k in moving.items()})
    return None
