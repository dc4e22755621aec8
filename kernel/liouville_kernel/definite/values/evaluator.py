"""A tree as a function on balls, for quadrature: it can tell where it is analytic."""

import operator
from collections.abc import Callable

from liouville_kernel.algebra.balls import NAN, Ball
from liouville_kernel.algebra.numerics import Integrand
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.trees import base_and_exponent
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer
from liouville_kernel.expressions.tree import (
    HALF,
    Add,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    add,
    call,
    factors_of,
    walk,
)
from liouville_kernel.functions.table import OF_RECIPROCAL, record_of

_HIGH_POWER = 20
_Step = Callable[[list[Ball], bool], Ball]


def evaluator(tree: Expr, variable: str, constants: Constants, bits: int, retry: bool = True) -> Integrand:
    """Equal subtrees are evaluated once. It must be called at this precision."""
    slots: dict[Expr, int] = {}
    steps: list[_Step] = []

    def slot(node: Expr) -> int:
        if node not in slots:
            if variable not in node.free:
                value = constants.ball(node, bits)
                steps.append(lambda values, analytic: value)
            elif not node.args:
                return 0
            elif type(node) is Call and node.name in OF_RECIPROCAL:
                return slot(call(OF_RECIPROCAL[node.name], 1 / node.args[0]))
            else:
                _refuse_unsupported(node, variable, constants)
                step = _step(node, [slot(arg) for arg in node.args])
                others = (
                    [
                        evaluator(form, variable, constants, bits, False)
                        for form in _other_forms(node, variable, constants)
                    ]
                    if retry
                    else []
                )
                steps.append(_with_others(step, others) if others else step)
            slots[node] = len(steps)
        return slots[node]

    last = slot(tree)

    def function(z: Ball, analytic: bool) -> Ball:
        values = [z]
        for step in steps:
            values.append(step(values, analytic))
        return values[last]

    return function


def _refuse_unsupported(node: Expr, variable: str, constants: Constants) -> None:
    if type(node) is not Call:
        return
    record = record_of(node)
    varying = [position for position, arg in enumerate(node.args) if variable in arg.free]
    if not record.meromorphic and (varying != [record.argument] or not (record.off_cut or record.piecewise)):
        raise UndecidedError(Obstacle.WHERE_ANALYTIC, node.name)
    if record.piecewise and not _has_real_constants(node, variable, constants):
        raise UndecidedError(Obstacle.COMPLEX_ARGUMENT, node.name)


def _has_real_constants(node: Expr, variable: str, constants: Constants) -> bool:
    """Then an argument that is analytic near the real axis is real on it."""
    return all(constants.ball(part).imag.is_zero() for part in walk(node) if variable not in part.free)


def _other_forms(node: Expr, variable: str, constants: Constants) -> list[Expr]:
    """For balls on which the node itself has no finite value. A ball around a high power easily holds zero."""
    if type(node) is Call and (on_cut := record_of(node).on_cut) and _has_real_constants(node, variable, constants):
        return [on_cut(*node.args)]
    if type(node) is not Pow or type(node.base) is not Add or (as_integer(node.exponent) or 0) >= 0:
        return []
    terms = node.base.args
    high = [t for t in terms if any(abs(as_integer(base_and_exponent(f)[1]) or 0) > _HIGH_POWER for f in factors_of(t))]
    return [t**node.exponent * add(*[other / t for other in terms]) ** node.exponent for t in high[:2]]


def _with_others(step: _Step, others: list[Integrand]) -> _Step:
    def first_finite(values: list[Ball], analytic: bool) -> Ball:
        value = step(values, analytic)
        for other in others:
            if not value.is_finite():
                value = other(values[0], analytic)
        return value

    return first_finite


def _step(node: Expr, args: list[int]) -> _Step:
    *fixed, last = args
    if type(node) is Add or type(node) is Mul:
        join = operator.add if type(node) is Add else operator.mul

        def fold(values: list[Ball], analytic: bool) -> Ball:
            total = values[last]
            for index in fixed:
                total = join(total, values[index])
            return total

        return fold
    if type(node) is Pow:
        (base,) = fixed
        if type(node.exponent) is Num and node.exponent.value.denominator == 1:
            n = int(node.exponent.value)
            return lambda values, analytic: values[base] ** n if n > 0 else (1 / values[base]) ** -n
        if node.exponent == HALF:
            return lambda values, analytic: values[base].sqrt(analytic=analytic)
        fixed_base = not node.base.free
        return lambda values, analytic: values[base].pow(values[last], analytic=analytic and not fixed_base)
    assert type(node) is Call
    record = record_of(node)
    off_cut, argument, on_balls = record.off_cut, args[record.argument], record.wide_ball
    if piecewise := record.piecewise:
        return lambda v, analytic: piecewise(v[last], analytic) if analytic or v[last].imag.is_zero() else NAN

    def function(values: list[Ball], analytic: bool) -> Ball:
        u = values[argument]
        if not u.is_finite() or (analytic and off_cut and not off_cut(u)):
            return NAN
        return on_balls(*[values[index] for index in args])

    return function
