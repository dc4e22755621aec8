"""`sign` terms with given jumps at finitely many points."""

from liouville_kernel.continuity.repair.gaps import Sides
from liouville_kernel.definite.intervals.line import Line
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import minus, times
from liouville_kernel.expressions.tree import HALF, ZERO, Expr, add, call, number, substitute


def steps_with(gaps: dict[Expr, Expr], others: list[Expr], factors: list[Expr], line: Line) -> Expr:
    """The factors are real, and change sign only at the points of `gaps` or at `others`, where any jump will do.

    The sign of one of them may serve for several points, and needs no closed form of its zeros.
    """
    points = [*gaps, *others]
    terms: list[Expr] = []
    linear = [minus(line.x, p) for p, size in gaps.items() if size != ZERO and not p.free]
    for g in [*factors, times(*linear)] if len(linear) == 2 else factors:
        turns = {point: Sides.of(line, point).turn(g) for point in gaps}
        for weight in dict.fromkeys(times(gaps[p], number(turns[p], 2)) for p in gaps if turns[p]):
            left = {p: _simplified(minus(size, times(weight, number(2 * turns[p]))), line) for p, size in gaps.items()}
            # With parameters, the factor is zero at its place whatever their signs.
            if _cost(left, line) + (g.free == {line.variable}) < _cost(gaps, line):
                terms.append(weight * call("sign", g))
                gaps = left
                break
    return add(*terms, _one_by_one(gaps, points, line))


def _cost(gaps: dict[Expr, Expr], line: Line) -> int:
    """In `sign` terms."""
    return sum(1 if p.free.isdisjoint(line.constants.roots) else 5 for p, size in gaps.items() if size != ZERO)


def _simplified(c: Expr, line: Line) -> Expr:
    return ZERO if line.constants.ball(c).contains(0) else c


def _one_by_one(gaps: dict[Expr, Expr], points: list[Expr], line: Line) -> Expr:
    return add(*[times(size, HALF) * _sign_beyond(point, points, line) for point, size in gaps.items() if size != ZERO])


def _sign_beyond(point: Expr, points: list[Expr], line: Line) -> Expr:
    """sign(x - point). Near a zero with no closed form, it is the sign of what vanishes there."""
    constants, x = line.constants, line.x
    if point.free.isdisjoint(constants.roots):
        return call("sign", minus(x, point))
    if point.args:
        raise UndecidedError(Obstacle.NOT_WRITABLE)
    (name,) = point.free
    g = substitute(constants.roots[name][1], {name: x})
    if not (turn := Sides.of(line, point).turn(g)):
        raise UndecidedError(Obstacle.NOT_WRITABLE)
    before, after = (call("sign", x - end) for end in _bracket(point, points, line))
    return (turn * (before - after) * call("sign", g) + before + after) / 2


def _bracket(point: Expr, points: list[Expr], line: Line) -> tuple[Expr, Expr]:
    """Simple fractions around the point, with no other point between them."""
    centre, *rest = (line.constants.ball(p).real for p in (point, *[p for p in points if p != point]))
    for halvings in range(40):
        below = int((centre * 2**halvings).mid().floor().unique_fmpz())
        if not any(below - 0.01 < other * 2**halvings < below + 1.01 for other in rest):
            return number(below, 2**halvings), number(below + 1, 2**halvings)
    raise UndecidedError(Obstacle.NOT_WRITABLE)
