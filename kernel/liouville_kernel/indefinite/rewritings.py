"""Rewriting a tree whose field would be far larger than its answer. Only answers carry over, and are checked again.

A proof might rest on values that the new variable never takes, or on summands that are elementary only together.
"""

from dataclasses import replace
from typing import Final

from liouville_kernel.expressions.tree import ZERO, Call, Expr, Num, Pow, factors_of, substitute, sum_of, walk
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.indefinite.check import Outcome, Sampler
from liouville_kernel.indefinite.product_to_sum import as_sum_of_sinusoids
from liouville_kernel.indefinite.summands import add_verdicts
from liouville_kernel.indefinite.task import Solve, Task
from liouville_kernel.integrals.reasons import Premise
from liouville_kernel.integrals.verdict import Statement, Verdict
from liouville_kernel.substitutions.on_trees.chain import find_chain
from liouville_kernel.substitutions.on_trees.power import Substitution, find_power_argument
from liouville_kernel.substitutions.on_trees.trigonometric import find_trigonometric_argument

_ONLY_REAL: Final = ("Abs", "sign", "floor")


def by_power(task: Task, solve: Solve) -> Verdict | None:
    """u = x**k for a large k."""
    power = None if task.options.steps else find_power_argument(task.integrand, task.features)
    return None if power is None else _in(power, task, solve)


def by_chain_rule(task: Task, solve: Solve) -> Verdict | None:
    """u is the top of a tall chain of functions."""
    chain = None if task.options.steps else find_chain(task.integrand, task.features)
    if chain is None:
        return None
    verdict = _in(chain.substitution, task, solve if chain.real else _for_complex_values(solve))
    return verdict and _dividing_by(chain.divisors, verdict)


def by_trigonometric_power(task: Task, solve: Solve) -> Verdict | None:
    """u is a sine, a cosine or a tangent that stands under a large power."""
    new = None if task.options.steps else find_trigonometric_argument(task.integrand, task.features)
    verdict = None if new is None else _in(new, task, solve)
    if new is None or verdict is None or not _reads_well(verdict.antiderivative or ZERO, new.argument, task):
        return None
    return _dividing_by([differentiate(new.argument.args[0], task.variable)], verdict)


def by_product_to_sum(task: Task, solve: Solve) -> Verdict | None:
    summands = as_sum_of_sinusoids(task.integrand, task.features)
    if summands is None:
        return None
    verdicts: list[Verdict] = []
    for summand in summands:
        verdicts.append(solve(task.part(summand)))
        if verdicts[-1].status != "elementary":
            return None
    whole = add_verdicts(verdicts, Statement("write {} as {}, term by term", (task.integrand, sum_of(summands))))
    return whole if _agrees(whole.antiderivative or ZERO, task) else None


def nonzero(slope: Expr) -> list[Statement]:
    return [Statement.of(Premise.UNEQUAL, factor, ZERO) for factor in factors_of(slope) if factor.free]


def _dividing_by(divisors: list[Expr], verdict: Verdict) -> Verdict:
    stated = [statement for divisor in divisors for statement in nonzero(divisor)]
    return replace(verdict, assumptions=tuple(dict.fromkeys([*stated, *verdict.assumptions])))


def _for_complex_values(solve: Solve) -> Solve:
    def without_real_functions(task: Task) -> Verdict:
        verdict = solve(task)
        only_real = any(type(node) is Call and node.name in _ONLY_REAL for node in walk(verdict.antiderivative or ZERO))
        return Verdict("unknown") if only_real else verdict

    return without_real_functions


def _in(new: Substitution, task: Task, solve: Solve) -> Verdict | None:
    verdict = solve(task.substituted(new.integrand))
    if verdict.status != "elementary" or verdict.antiderivative is None:
        return None
    if any(task.variable in formula.free for statement in verdict.assumptions for formula in statement.formulas):
        return None
    answer = substitute(verdict.antiderivative, {task.variable: new.argument})
    return replace(verdict, antiderivative=answer) if _agrees(answer, task) else None


def _agrees(answer: Expr, task: Task) -> bool:
    return task.sampler.check(answer, None, 2, (), task.options.real) is Outcome.AGREES


def _reads_well(answer: Expr, argument: Expr, task: Task) -> bool:
    """Whether it is real, and has no arctangent or root to jump at the poles of a tangent."""
    if type(argument) is Call and argument.name == "tan":
        for node in walk(answer):
            whole = type(node) is not Pow or (type(node.exponent) is Num and node.exponent.bottom == 1)
            if task.variable in node.free and (not whole or (type(node) is Call and node.name not in ("tan", "log"))):
                return False
    return Sampler(answer, task.variable, task.options.signs).first_point().real
