"""A linear argument as the variable. The field is the same, so proofs carry over."""

import logging

from liouville_kernel.expressions.tree import fresh_symbol, substitute
from liouville_kernel.indefinite.check import Outcome
from liouville_kernel.indefinite.problem import unknown
from liouville_kernel.indefinite.rewritings import nonzero
from liouville_kernel.indefinite.task import Solve, Task
from liouville_kernel.integrals.reasons import Premise, Setback
from liouville_kernel.integrals.verdict import Partial, Statement, Step, Verdict
from liouville_kernel.substitutions.on_trees.linear import LinearArgument, find_linear_argument

logger = logging.getLogger(__name__)


def by_linear_argument(task: Task, solve: Solve) -> Verdict | None:
    linear = find_linear_argument(task.integrand, task.features)
    if linear is None:
        return None
    verdict = solve(task.substituted(linear.integrand))
    if verdict.local and task.variable in task.options.signs:  # the assumed sign may exclude the interval of the proof
        return None
    return _restore(verdict, linear, task)


def _restore(verdict: Verdict, linear: LinearArgument, task: Task) -> Verdict:
    """The verdict for the original integrand; what is printed is checked once more."""
    answer = verdict.antiderivative and linear.restore_antiderivative(verdict.antiderivative)
    partial = verdict.partial and Partial(
        linear.restore_antiderivative(verdict.partial.integrated),
        linear.restore(verdict.partial.remainder) * linear.slope,
    )
    if answer is not None:
        causes = [statement.cause for statement in verdict.assumptions]
        only_real = task.options.real or Premise.REAL in causes or Premise.REAL_LOGARITHMS in causes
        if task.sampler.check(answer, None, 1, (), only_real) is Outcome.DIFFERS:
            logger.error("the check failed after a linear substitution in %r", task.integrand)
            return unknown(Setback.NUMERICAL_CHECK)
    restored = [statement.map(linear.restore) for statement in verdict.assumptions]
    assumptions = tuple(dict.fromkeys([*nonzero(linear.slope), *restored]))
    u = fresh_symbol("w", task.integrand.free)

    def renamed(statement: Statement) -> Statement:
        return statement.map(lambda formula: substitute(formula, {linear.variable: u}))

    reason = verdict.reason
    if reason and reason.formulas:
        formulas = *renamed(reason).formulas, u, linear.argument
        reason = Statement(reason.template + ", in the variable {} = {}", formulas, reason.cause)
    steps = tuple(Step(step.kind, renamed(step.statement)) for step in verdict.steps)
    if task.options.steps:
        steps = (Step("substitution", Statement("substitute {} = {}", (u, linear.argument))), *steps)
    return Verdict(verdict.status, answer, reason, partial, assumptions, steps, verdict.local)
