"""Queries about one expression: its normal form, its derivative, and whether it is zero."""

from liouville_kernel.algebra.balls import ball, precision
from liouville_kernel.calculus import derivative as calculus
from liouville_kernel.contexts.tower import Tower, Workspace
from liouville_kernel.contexts.writer import Writer
from liouville_kernel.expressions.tree import Expr, add
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.functions import derivative
from liouville_kernel.functions.evaluation import Point

_ABSCISSAE = [n / 4096 for n in (1531, -5231, 9643, -1777, 21107, -30011, 170003, -170011)]
_PRECISIONS = (128, 2048)


def normalize(space: Workspace, tree: Expr) -> Expr:
    return Writer(space, keep_tangents=False).fraction(space.elements(tree)[0])


def differentiate(tower: Tower, tree: Expr, in_names: bool) -> Expr:
    if not in_names:
        return calculus.differentiate(tree, tower.variable)

    def in_field(space: Workspace) -> Expr:
        return Writer(space, keep_tangents=False).write(space.field.derivative(space.elements(tree)[0]))

    try:
        return tower.run(in_field)
    except (UnsupportedError, ArithmeticError):
        chain = [derivative.differentiate(tree, name) * slope for name, slope in tower.derivatives.items()]
        total = add(derivative.differentiate(tree, tower.variable), *chain)
        return tower.run(lambda space: Writer(space).fold_checked(total))


def is_zero(tower: Tower, tree: Expr) -> bool | None:
    """True by the normal form, False by a point where ball arithmetic excludes zero, and otherwise None."""
    if _is_nonzero_somewhere(tower, tree, _PRECISIONS[0]):
        return False
    try:
        if tower.run(lambda space: not space.elements(tree)[0] and not space.builder.conditions):
            return True
    except (UnsupportedError, ArithmeticError):
        pass
    return False if _is_nonzero_somewhere(tower, tree, _PRECISIONS[1]) else None


def _is_nonzero_somewhere(tower: Tower, tree: Expr, bits: int) -> bool:
    """An abstract generator is a general solution, so it may take any value at a point, as a parameter may."""
    others = sorted(tree.free - {tower.variable})
    for round_, x in enumerate(_ABSCISSAE if tree.free else _ABSCISSAE[:1]):
        values = {tower.variable: ball(x)}
        for rank, name in enumerate(others):
            sign = tower.signs.get(name) or (-1 if round_ >> rank % 3 & 1 else 1)
            values[name] = ball(sign * (301 + (977 * rank + 613 * round_) % 2500) / 1024)
        with precision(bits):
            value = Point(values).value(tree)
        if value.is_finite() and not value.contains(0):
            return True
    return False
