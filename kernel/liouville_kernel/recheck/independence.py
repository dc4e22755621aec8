"""That the exponentials and logarithms are algebraically independent, and bring no new constant.

By the Risch structure theorem they are, if the derivatives of their exponents are linearly independent over Q. Here
they are shown independent over the reals, as functions of the variable and the parameters. Each rational relation
then holds on a thin set of parameters at most.

That fails for exp(x) beside 2**x. But the reader leaves no rational relation that is an identity of polynomials, and
among derivatives that have `rational_parts` there is no other. So a basis of those parts may stand for them.
"""

from random import Random

from liouville_kernel.algebra.balls import ball, precision
from liouville_kernel.algebra.determinants import is_regular
from liouville_kernel.algebra.linear import rational_combination
from liouville_kernel.algebra.ring import Element
from liouville_kernel.recheck.constants import rational_parts
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.tower import RADIUS_BITS, Tower


def check_independence(tower: Tower, slopes: list[Element]) -> None:
    if _are_independent(tower, slopes):
        return
    simple = [slope for slope in slopes if rational_parts(tower, [slope])]
    parts = rational_parts(tower, simple) or []
    basis: list[Element] = []
    for part in parts:
        if part and not rational_combination(part, basis):
            basis.append(part)
    others = [slope for slope in slopes if slope not in simple]
    holds = parts and _are_independent(tower, basis + others)
    require(holds, "the exponentials and logarithms are not shown to be independent")


def _are_independent(tower: Tower, functions: list[Element]) -> bool:
    """Over the reals, by one determinant of their values in the box."""
    random, rows = Random(0), []
    with precision(256 + RADIUS_BITS * len(functions) ** 2):
        for _ in functions:
            point = tower.point({name: random.random() for name in sorted(tower.centre)})
            turn = ball(1, random.random())
            rows.append([ball((tower.value(e, point) * turn).real) for e in functions])
        return not rows or is_regular(rows)
