"""A tree as a function on balls, for quadrature: it can tell where it is analytic."""

import operator
from collections.abc import Callable

from liouville_kernel.algebra.balls import NAN, Ball, ball
from liouville_kernel.algebra.numerics import Integrand
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.trees import as_integer, base_and_exponent
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.tree import (
    HALF,
    HYPERBOLIC,
    ONE,
    TRIGONOMETRIC,
    Add,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    add,
    call,
    factors_of,
    sqrt,
    walk,
)
from liouville_kernel.functions.derivative import OF_RECIPROCAL
from liouville_kernel.functions.evaluation import apply

MEROMORPHIC = {
    *("exp", *TRIGONOMETRIC, *HYPERBOLIC, "gamma"),
    *("erf", "erfc", "erfi", "Si", "Shi", "fresnels", "fresnelc"),
}
_HIGH_POWER = 20
_Step = Callable[[list[Ball], bool], Ball]


def _off_left_cut(u: Ball) -> bool:
    return bool(u.real > 0 or not u.imag.contains(0))


def _off_both_cuts(u: Ball) -> bool:
    return _off_left_cut(1 - u) and _off_left_cut(1 + u)


OFF_CUT: dict[str, Callable[[Ball], bool]] = {
    **dict.fromkeys(("log", "Ci", "Chi", "uppergamma", "expint", "Ei"), _off_left_cut),
    **dict.fromkeys(("asin", "acos", "atanh"), _off_both_cuts),
    **dict.fromkeys(("atan", "asinh"), lambda u: _off_both_cuts(u * ball(0, 1))),
    **dict.fromkeys(("polylog", "hyper"), lambda u: _off_left_cut(1 - u)),
    **dict.fromkeys(("acosh", "li"), lambda u: _off_left_cut(u - 1)),
    "LambertW": lambda u: _off_left_cut(u + ball(-1).exp()),
}
_PIECEWISE: dict[str, Callable[[Ball, bool], Ball]] = {
    "Abs": lambda u, analytic: u.real_abs(analytic=analytic),
    "sign": lambda u, analytic: u.real_sgn(analytic=analytic),
    "floor": lambda u, analytic: u.real_floor(analytic=analytic),
}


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
    known = node.name in MEROMORPHIC or node.name in OFF_CUT or node.name in _PIECEWISE
    if not known or any(variable in arg.free for arg in node.args[:-1]):
        raise UndecidedError(Obstacle.WHERE_ANALYTIC, node.name)

    if node.name in _PIECEWISE and not _has_real_constants(node, variable, constants):
        raise UndecidedError(Obstacle.COMPLEX_ARGUMENT, node.name)


def _has_real_constants(node: Expr, variable: str, constants: Constants) -> bool:
    """Then an argument that is analytic near the real axis is real on it."""
    return all(constants.ball(part).imag.is_zero() for part in walk(node) if variable not in part.free)


def _other_forms(node: Expr, variable: str, constants: Constants) -> list[Expr]:
    """For balls on which the node itself has no finite value. A ball around a high power easily holds zero."""
    if type(node) is Call and node.name == "Ei" and _has_real_constants(node, variable, constants):
        # The root is real only where the argument is negative, and there Ei(u) = -E1(-u).
        return [-call("expint", ONE, -node.args[0]) * call("sign", sqrt(-node.args[0]))]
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
    name, off_cut = node.name, OFF_CUT.get(node.name)
    if name in _PIECEWISE:
        piecewise = _PIECEWISE[name]
        return lambda v, analytic: piecewise(v[last], analytic) if analytic or v[last].imag.is_zero() else NAN

    def function(values: list[Ball], analytic: bool) -> Ball:
        u = values[last]
        if not u.is_finite() or (analytic and off_cut and not off_cut(u)):
            return NAN
        return _asinh(u) if name == "asinh" else apply(name, *[values[index] for index in fixed], u)

    return function


def _asinh(u: Ball) -> Ball:
    """Arb's own formula loses too much on wide balls."""
    if u.imag.is_zero():
        return ball(u.real.asinh())
    if u.real < 0:
        return -_asinh(-u)
    if u.real > 1:
        return u.log() + (1 + (1 + (1 / u) ** 2).sqrt()).log()
    return (u + (1 + u * u).sqrt()).log()
