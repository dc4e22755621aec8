"""That a*exp(u) is not D(y*exp(u)), for a, u and y on a curve in radicals. It needs no integral basis.

The trace brings y onto the least such curve. At every place, a pole of y gives a higher one to dy + y*du. So if a =
G/Q, then Q*y is integral, and grows no faster than Q or x*G. For z**n = R, so do its terms y[j]*z**j, which are
averages of conjugates. Then R*y[j] is integral too. By induction, y is a sum of P(x) times a product of radicals, over
Q and all the radicands, with a bound on deg(P).

The equation is then a linear system. It has no solution if the first Taylor coefficients of its columns and of a, on
the true branches, have a nonzero determinant.
"""

from itertools import product
from math import prod
from typing import Final

from liouville_kernel.algebra.balls import precision
from liouville_kernel.algebra.determinants import is_regular
from liouville_kernel.recheck.curve import Curve
from liouville_kernel.recheck.expansion import Evaluator
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.summands import Leading
from liouville_kernel.recheck.tower import Tower

MAX_UNKNOWNS: Final = 120


def check_taylor(tower: Tower, term: Leading) -> int:
    """Returns the bound on deg(P)."""
    require(term.exponentials, "the term has no exponential")
    ring, a = tower.ring, term.coefficient
    u = ring.sum([tower.exponents[var] * k for var, k in term.exponentials.items()])
    curve, below = Curve(tower, a, u), a.denominator()
    degree = max(curve.growth(below.num), curve.growth(a.num) + 1)
    degree += sum(curve.growth(t.radicand.num) for t in curve.radicals)
    size = curve.sheets * (degree + 1) + 1
    require(size <= MAX_UNKNOWNS, f"the linear system has more than {MAX_UNKNOWNS} unknowns")
    common = prod((tower.power(e, -1) for e in (below, *[t.radicand for t in curve.radicals])), start=ring.one)
    with precision(256 + 12 * size):
        evaluator = Evaluator(tower)
        rate, right = evaluator.taylor(tower.derivative(u), size), evaluator.taylor(a, size)
        columns = [[right[j] for j in range(size)]]
        for powers in product(*[range(t.degree) for t in curve.radicals]):
            w = prod((t.element**k for t, k in zip(curve.radicals, powers, strict=True)), start=common)
            y = evaluator.taylor(w, size + 1)
            grown = y * rate
            # For y times s**k, where s is the distance from the point.
            columns += [[y[j + 1 - k] * (j + 1) + grown[j - k] for j in range(size)] for k in range(degree + 1)]
        require(is_regular(columns), "the linear system is not shown to have no solution")
    return degree
