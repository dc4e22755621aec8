"""Integrands with real roots of odd degree, which trees hold as sign(u)*Abs(u)**(1/n).

In that form a root brings a branch constant into the field, and answers split by its sign. But the real and the
principal root satisfy the same equation r**n = u. So the integral is found with the principal one, the real one is put
in its place, and the result has both checks again. Proofs do not carry over.
"""

from typing import Final

from liouville_kernel.expressions.tree import (
    ONE,
    Call,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    call,
    product_of,
    rebuild,
    transform,
    walk,
)
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.indefinite.check import Outcome, Sampler
from liouville_kernel.indefinite.problem import is_antiderivative
from liouville_kernel.indefinite.task import Solve, Task
from liouville_kernel.integrals.verdict import Statement, Step, Verdict
from liouville_kernel.syntax.real_functions import REAL_ROOT, holds, is_odd_root, real_root_power, with_real_roots

_TRIALS: Final = [-0.375, 0.375, -2.625, 2.625, -41.5, 41.5]  # mypyc cannot hold a constant tuple of floats


def by_principal_roots(task: Task, solve: Solve) -> Verdict | None:
    integrand, variable, options = task.integrand, task.variable, task.options
    if not _has_sign(integrand):
        return None
    radicands: set[Expr] = set()
    principal = _with_principal_roots(integrand, radicands)
    if not radicands:
        return None
    verdict = solve(task.part(principal))
    found = verdict.antiderivative
    if verdict.status != "elementary" or found is None:
        return None
    if any(variable in formula.free for statement in verdict.assumptions for formula in statement.formulas):
        return None
    answer = _with_real_roots(found, radicands, options.real)
    sampler = task.sampler
    if not _is_exact(answer, task):
        if not _needs_positive_radicand(principal, radicands, sampler):
            return None
        answer = found  # there the two roots are equal
    if sampler.check(answer, None, 8, (), True) is not Outcome.AGREES:
        return None
    step = Step(
        "substitution", Statement("write the real roots as powers, which obey the same rules: {}", (principal,))
    )
    assumptions = [
        each.map(lambda formula: _with_real_roots(formula, radicands, False)) for each in verdict.assumptions
    ]
    steps = (step, *verdict.steps) if options.steps else ()
    return Verdict("elementary", answer, assumptions=tuple(assumptions), steps=steps)


def _has_sign(expr: Expr) -> bool:
    if type(expr) is Call and expr.name == "sign":
        return True
    for arg in expr.args:  # noqa: SIM110  every request comes here, and compiled code makes a list for `any`
        if _has_sign(arg):
            return True
    return False


def _with_principal_roots(integrand: Expr, radicands: set[Expr]) -> Expr:
    """Adds the radicands that it meets to `radicands`."""

    def principal(factor: Expr) -> Expr:
        root = factor.base if type(factor) is Pow else factor
        if type(root) is not Call or root.name != REAL_ROOT:
            return factor
        radicands.add(root.args[0])
        return root.args[0] ** ((factor.exponent if type(factor) is Pow else ONE) / root.args[1])

    def rule(node: Expr) -> Expr:
        return product_of(list(map(principal, with_real_roots(list(node.args))))) if type(node) is Mul else node

    return transform(integrand, rule)


def _with_real_roots(answer: Expr, radicands: set[Expr], real_logarithms: bool) -> Expr:
    """Each node is judged before its parts change, since a radicand may hold other roots."""
    if not answer.args:
        return answer
    args = [_with_real_roots(arg, radicands, real_logarithms) for arg in answer.args]
    if type(answer) is Pow and answer.base in radicands and is_odd_root(answer.exponent):
        return real_root_power(args[0], answer.exponent)
    if real_logarithms and type(answer) is Call and answer.name == "log":
        inner = args[0]
        if inner != answer.args[0] and not holds(inner, I) and not (type(inner) is Call and inner.name == "Abs"):
            return call("log", call("Abs", inner))
    return rebuild(answer, args)


def _needs_positive_radicand(principal: Expr, radicands: set[Expr], sampler: Sampler) -> bool:
    """Whether the integrand is not real for u < 0, as with sqrt(u) + cbrt(u).

    If it is rational in the variable and in roots of one u, its imaginary part for u < 0 is an algebraic function. That
    vanishes on no interval if it differs from 0 at one point.
    """
    if len(radicands) > 1 or principal.free != {sampler.variable}:
        return False
    for node in walk(principal):
        if node == I or (type(node) is Call and node.free):
            return False
        is_root = type(node) is Pow and not (type(node.exponent) is Num and node.exponent.bottom == 1)
        if is_root and (node.args[0] not in radicands or type(node.args[1]) is not Num):
            return False
    values = [sampler.point(x, 0).value(sampler.integrand) for x in _TRIALS]
    return any(value.is_finite() and not value.imag.contains(0) for value in values)


def _is_exact(answer: Expr, task: Task) -> bool:
    try:
        return is_antiderivative(answer, task.integrand, task.variable, task.options.signs)
    except (UnsupportedError, ArithmeticError):
        return False
