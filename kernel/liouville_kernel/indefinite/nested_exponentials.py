"""A proof for a tall nest of sines and exponentials, from its top two levels.

The field of such a nest takes time exponential in its height, since the chain rule gives a product of sums. Let
T = exp(a*w) be transcendental over a field F with w and c in it, let u = R(T), and f = c*S(exp(b*u)), for rational R
and S that are not constant. Then f has no elementary integral, whatever F is; docs/proofs.md has the argument.
"""

from typing import Final

from liouville_kernel.algebra.balls import precision
from liouville_kernel.expressions.expanded import as_integer
from liouville_kernel.expressions.tree import (
    HYPERBOLIC,
    TRIGONOMETRIC,
    Add,
    Call,
    Expr,
    Mul,
    Pow,
    Sym,
    factors_of,
    mul,
    rebuild,
)
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.task import Solve, Task
from liouville_kernel.integrals.reasons import Premise
from liouville_kernel.integrals.theorems import NESTED_EXPONENTIALS
from liouville_kernel.integrals.verdict import Statement, Verdict

_LEAST_HEIGHT: Final = 6  # below it the decision procedure is quick, and has more to say
_BITS: Final = 128
_REASON: Final = (
    "nested exponentials: the integrand depends on {} through an exponential, and that argument on another one; "
    "so it has a residue that is not constant, or a Risch equation whose solution would have a zero but no pole"
)


def by_top_levels(task: Task, solve: Solve) -> Verdict | None:
    if task.features.function_count < _LEAST_HEIGHT:
        return None
    x, factors = Sym(task.variable), factors_of(task.integrand)
    c = mul(*[factor for factor in factors if _is_rational(factor, x)])
    inner = mul(*[factor for factor in factors if not _is_rational(factor, x)])
    levels: list[Expr] = []  # each as a function of x, which stands for the level below
    arguments: list[Expr] = []
    while not _is_rational(inner, x):
        calls: list[Call] = []
        level = _level(inner, x, calls)
        if level is None or len({(node.args[0], node.name in TRIGONOMETRIC) for node in calls}) > 1:
            return None
        inner = calls[0].args[0]
        levels.append(level)
        arguments.append(inner)
    if len(levels) < _LEAST_HEIGHT:
        return None
    with precision(_BITS):
        point = Point(task.sampler.first_point().values, x.name)
        sizes = [point.value(c), point.slope(inner), *[point.slope(each) for each in levels]]
        if not NESTED_EXPONENTIALS.applies(all(size.is_finite() and not size.contains(0) for size in sizes)):
            return None
    parameters = [Sym(name) for name in sorted(task.integrand.free - {x.name})]
    premises = (Statement.of(Premise.GENERIC, *parameters),) if parameters else ()
    reason = Statement(_REASON, (arguments[0],), NESTED_EXPONENTIALS)
    return Verdict("nonelementary", reason=reason, assumptions=premises)


def _is_algebra(tree: Expr) -> bool:
    """A sum, a product or a whole power."""
    return type(tree) is Add or type(tree) is Mul or (type(tree) is Pow and as_integer(tree.exponent) is not None)


def _is_rational(tree: Expr, x: Sym) -> bool:
    return tree == x or x.name not in tree.free or (_is_algebra(tree) and all(_is_rational(a, x) for a in tree.args))


def _level(tree: Expr, x: Sym, calls: list[Call]) -> Expr | None:
    """With x as the argument of its sines and exponentials, which go to `calls`; None if not rational in them."""
    if x.name not in tree.free:
        return tree
    if type(tree) is Call and (tree.name == "exp" or tree.name in TRIGONOMETRIC or tree.name in HYPERBOLIC):
        calls.append(tree)
        return Call(tree.name, (x,))
    if not _is_algebra(tree):
        return None
    args = [_level(arg, x, calls) for arg in tree.args]
    return None if any(arg is None for arg in args) else rebuild(tree, [arg for arg in args if arg is not None])
