"""From the result of the reduction to a verdict."""

from dataclasses import replace

from liouville_kernel.engine.check import Outcome
from liouville_kernel.engine.problem import Attempt, Problem
from liouville_kernel.engine.verdict import Partial, Statement, Verdict
from liouville_kernel.integrate.outcome import Integral, Obstruction, Undecided
from liouville_kernel.syntax.tree import ZERO


def conclude(problem: Problem, integral: Integral) -> Attempt:
    """For an integral that has passed the exact check."""
    field, failure = problem.field, integral.failure
    if failure is None:
        verdict, settled = problem.closed_form(integral)
        if any(generator.special for generator in field.members(integral.in_field.mask)):
            verdict = replace(verdict, status="unknown", reason=Statement("the closed form uses special functions"))
        return Attempt(verdict, settled)
    doubts, generators = list(field.doubts), len(field.generators)
    verdict = _with_partial(problem, integral)
    if isinstance(failure, Obstruction) and not doubts:
        assumptions = verdict.assumptions + problem.premises(generators)
        reason = problem.statement(failure.why, define=True)
        return Attempt(replace(verdict, status="nonelementary", reason=reason, assumptions=assumptions), True)
    missing = failure.missing if isinstance(failure, Undecided) else doubts[0]
    return Attempt(replace(verdict, reason=Statement(f"not decided: {missing}")), not doubts)


def _with_partial(problem: Problem, integral: Integral) -> Verdict:
    if problem.field.pinned or (not integral.terms and integral.in_field.is_constant):
        return Verdict("unknown")
    integrated, remainder = problem.write(integral), problem.display.write(integral.remainder)
    if integrated == ZERO or problem.check(integrated, remainder) is not Outcome.AGREES:
        return Verdict("unknown")
    return Verdict("unknown", partial=Partial(integrated, remainder), assumptions=problem.assumptions(integral))
