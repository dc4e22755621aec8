"""Trees that are periodic, or periodic in part."""

from fractions import Fraction
from math import gcd, lcm

from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.trees import as_linear
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import times
from liouville_kernel.expressions.tree import (
    ONE,
    PI,
    TRIGONOMETRIC,
    Expr,
    I,
    Num,
    Sym,
    is_negative,
    number,
    rebuild,
    walk,
)
from liouville_kernel.syntax.real_functions import holds

_MAX_TURNS = 24
_UNITS = {"floor": 2 * PI, "exp": -I, "tan": number(2), "cot": number(2)}


def angle_of(node: Expr, x: str) -> tuple[Expr, Expr] | None:
    """The offset and slope of a linear function, at each 2*pi of which the node repeats. A floor does up to a step."""
    if x not in node.free or not is_call(node, "floor", "exp", *TRIGONOMETRIC):
        return None
    if (linear := as_linear(node.args[0], x)) is None:
        return None
    unit = next((unit for name, unit in _UNITS.items() if is_call(node, name)), ONE)
    offset, slope = (times(unit, part) for part in linear)
    return None if holds(slope, I) else (offset, slope)


def is_periodic(tree: Expr, x: str) -> bool:
    if x not in tree.free or (angle_of(tree, x) and not is_call(tree, "floor")):
        return True
    return bool(tree.args) and all(is_periodic(arg, x) for arg in tree.args)


def common_period(trees: list[Expr], x: str) -> Expr:
    """Of all the sinusoids and floors in them."""
    slopes = [angle[1] for tree in trees for node in walk(tree) if (angle := angle_of(node, x))]
    quotients = [slope / slopes[0] for slope in slopes]
    ratios = [Fraction(q.top, q.bottom) for q in quotients if type(q) is Num]
    unit = Fraction(gcd(*[r.numerator for r in ratios]), lcm(*[r.denominator for r in ratios]))
    if len(ratios) < len(slopes) or max(map(abs, ratios)) > _MAX_TURNS * unit:
        raise UndecidedError(Obstacle.ZEROS)
    period = 2 * PI / slopes[0] / number(unit.numerator, unit.denominator)
    return -period if is_negative(period) else period


def shifted(tree: Expr, x: str, shift: Expr) -> Expr:
    """The tree at x + shift, for a shift that is a multiple of the common period."""
    if x not in tree.free:
        return tree
    if type(tree) is Sym:
        return tree + shift
    if angle := angle_of(tree, x):
        return tree + angle[1] * shift / (2 * PI) if is_call(tree, "floor") else tree
    return rebuild(tree, [shifted(arg, x, shift) for arg in tree.args])
