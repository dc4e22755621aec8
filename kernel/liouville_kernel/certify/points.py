"""Points to state a certificate at: the integrand is analytic there, real if it can be, and the assumptions hold."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from typing import Final

from liouville_kernel.algebra.balls import midpoint
from liouville_kernel.conditions.condition import SIGNS, Relation, of_signs
from liouville_kernel.conditions.points import holds
from liouville_kernel.expressions.tree import Expr, Sym, number
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.recheck.document import Substitution
from liouville_kernel.recheck.refusal import RefusedError
from liouville_kernel.recheck.setting import is_real_somewhere, sample_points
from liouville_kernel.recheck.values import Point

_SAMPLES: Final = 200


def points(integrand: Expr, x: str, change: Substitution | None, options: Options) -> Iterator[dict[str, Fraction]]:
    """Equations and integers among the assumptions are passed over, as they are by a proof for generic parameters."""
    names = integrand.free - {x} | {change.variable} if change else integrand.free
    definitions, must_be_real = {x: change.value} if change else {}, is_real_somewhere(integrand)
    inequalities = [
        condition
        for condition in (*options.conditions, *of_signs(options.signs))
        if condition.relation in SIGNS and condition.relation is not Relation.EQUAL and condition.free <= integrand.free
    ]
    for values in islice(sample_points(names), _SAMPLES):
        point = Point.at(values, definitions)
        try:
            place, value = point.value(Sym(x)), point.value(integrand)
        except RefusedError:
            continue
        if place.imag.is_zero() and (value.imag.contains(0) or not must_be_real):
            at: dict[str, Expr] = {name: number(c.numerator, c.denominator) for name, c in values.items()}
            if inequalities and 2.0**-100 < abs(place) < 2**100:
                at[x] = number(midpoint(place).p, midpoint(place).q)
            if all(condition.free <= at.keys() and holds(condition, at) for condition in inequalities):
                yield values
