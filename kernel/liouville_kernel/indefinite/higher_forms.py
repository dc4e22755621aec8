"""Closed forms in elliptic and hypergeometric functions. The driver puts them beside a verdict."""

import logging
from typing import Final

from liouville_kernel.expressions.tree import (
    INVERSE,
    ZERO,
    Add,
    Call,
    Expr,
    Sym,
    add,
    factors_of,
    fresh_symbol,
    product_of,
    substitute,
    transform,
    walk,
)
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.indefinite.check import Outcome
from liouville_kernel.indefinite.rewritings import nonzero
from liouville_kernel.indefinite.task import Solve, Task
from liouville_kernel.integrals.verdict import Statement, Step, Verdict
from liouville_kernel.substitutions.on_trees.trigonometric import any_trigonometric_argument

logger = logging.getLogger(__name__)

_SAMPLES: Final = 5
_MOST_SUMMANDS: Final = 12


def by_singular_points(task: Task, solve: Solve) -> Verdict | None:
    return _checked(task, _by_singular_points(task, solve))


def by_parts(task: Task, solve: Solve) -> Verdict | None:
    """For an integrand that is linear in one logarithm or inverse function, such as x**m*atan(x), or in x."""
    return _checked(task, _by_parts(task, solve))


def by_trigonometric_argument(task: Task, solve: Solve) -> Verdict | None:
    """For a function of a symbolic power of the sine or its kin, such as cos(x)/(1 + sin(x)**n)."""
    new = any_trigonometric_argument(task.integrand, task.features)
    found = None if new is None else _by_singular_points(task.substituted(new.integrand), solve)
    if new is None or found is None or found.antiderivative is None:
        return None
    assumptions = (*nonzero(differentiate(new.argument.args[0], task.variable)), *found.assumptions)
    answer = substitute(found.antiderivative, {task.variable: new.argument})
    step = Step("substitution", Statement("substitute {}", (new.argument,)))
    return _checked(task, Verdict("unknown", answer, None, None, assumptions, (step,) * task.options.steps))


def term_by_term(task: Task, solve: Solve) -> Verdict | None:
    """For a sum whose terms need different variables, or different kinds of function."""
    if type(task.integrand) is not Add or len(task.integrand.args) > _MOST_SUMMANDS:
        return None
    parts = []
    for term in task.integrand.args:
        found = _in_any_way(task.part(term), solve)
        if found is None:
            return None
        parts.append(found)
    return _checked(task, _sum_of(ZERO, parts))


def _in_any_way(task: Task, solve: Solve) -> Verdict | None:
    verdict = solve(task)
    return verdict if verdict.antiderivative is not None else _by_singular_points(task, solve) or _by_parts(task, solve)


def _sum_of(known: Expr, parts: list[Verdict]) -> Verdict:
    return Verdict(
        "unknown",
        add(known, *[part.antiderivative or ZERO for part in parts]),
        assumptions=tuple(dict.fromkeys([item for part in parts for item in part.assumptions])),
        steps=tuple([step for part in parts for step in part.steps if step.kind == "special"]),
    )


def _by_singular_points(task: Task, solve: Solve, is_whole: bool = True) -> Verdict | None:
    from liouville_kernel.higher.closed_form import Request, closed_form  # most requests never need it

    samples = task.sampler.real_points(_SAMPLES)
    found = closed_form(
        Request(
            task.integrand, task.variable, task.options.signs, samples, lambda part: solve(task.part(part)), is_whole
        )
    )
    if found is None:
        return None
    template = "in the variable {}, the integrand is a sum of rational functions times powers, which reduces to {}"
    step = Step("special", Statement(template, (found.variable, found.antiderivative)))
    return Verdict(
        "unknown", found.antiderivative, None, None, found.assumptions, (step,) if task.options.steps else ()
    )


def _by_parts(task: Task, solve: Solve) -> Verdict | None:
    u = _factor_to_differentiate(task.integrand, task.variable)
    if u is None:
        return None
    cofactor = solve(task.part(product_of([factor for factor in factors_of(task.integrand) if factor is not u])))
    v = cofactor.antiderivative
    if cofactor.status != "elementary" or v is None:
        return None
    rest = _by_singular_points(task.part(-v * differentiate(u, task.variable)), solve, False)
    if rest is None:
        return None
    step = Step("special", Statement("integration by parts gives the term {}", (u * v,)))
    return _sum_of(
        u * v, [Verdict("unknown", None, None, None, cofactor.assumptions, (step,) * task.options.steps), rest]
    )


def _factor_to_differentiate(integrand: Expr, x: str) -> Expr | None:
    """The one factor that is linear in a logarithm or an inverse function; else in x, beside trigonometric ones."""
    calls = [node for node in walk(integrand) if type(node) is Call and x in node.free]
    inverses = [node for node in calls if node.name == "log" or node.name in INVERSE]
    inner: Expr = max(inverses, key=lambda node: node.size) if inverses else Sym(x)
    symbol, found = fresh_symbol("u", integrand.free), []
    for factor in factors_of(integrand) if calls else ():
        if inner in walk(factor):
            slope = differentiate(transform(factor, lambda node: symbol if node == inner else node), symbol.name)
            if slope.free.isdisjoint((x, symbol.name)):
                found.append(factor)
    return found[0] if len(found) == 1 else None


def _has_root_sum(answer: Expr) -> bool:
    """Its complex roots make the third kind dear to evaluate."""
    return any(type(node) is Call and node.name == "RootSum" for node in walk(answer))


def _checked(task: Task, found: Verdict | None) -> Verdict | None:
    """The second check. As for an elementary answer, a ball that meets a cut at some point counts neither way."""
    if found is None or found.antiderivative is None:
        return None
    if _has_root_sum(found.antiderivative) and not task.sampler.has_slope(
        found.antiderivative, task.sampler.real_points(2)
    ):
        return None
    outcome = task.sampler.check(found.antiderivative, None, 2, (), task.sampler.real_point() is not None)
    if outcome is Outcome.DIFFERS:
        logger.error("the numerical check failed for the closed form of %r", task.integrand)
    return found if outcome is Outcome.AGREES or (outcome is Outcome.SINGULAR and task.sampler.agreed) else None
