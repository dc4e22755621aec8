"""That the exponentials and logarithms are algebraically independent, and bring no new constant.

By the Risch structure theorem they are, if the derivatives of their exponents are linearly independent over Q. Here
they are shown independent over the reals, as functions of the variable and the parameters. Each rational relation
then holds on a thin set of parameters at most.
"""

from random import Random

from liouville_kernel.algebra.balls import ball, precision
from liouville_kernel.algebra.determinants import is_regular
from liouville_kernel.recheck.reading import Pair
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.tower import RADIUS_BITS, Tower


def check_independence(tower: Tower, pairs: list[Pair]) -> None:
    random, rows = Random(0), []
    with precision(256 + RADIUS_BITS * len(pairs) ** 2):
        for _ in pairs:
            point = tower.point({name: random.random() for name in sorted(tower.centre)})
            turn = ball(1, random.random())
            rows.append([ball((tower.value(pair.slope, point) * turn).real) for pair in pairs])
        require(not rows or is_regular(rows), "the exponentials and logarithms are not shown to be independent")
