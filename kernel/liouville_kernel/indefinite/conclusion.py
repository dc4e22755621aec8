"""From the result of the reduction to a verdict."""

import logging
from dataclasses import replace

from liouville_kernel.expressions.tree import ZERO, Add, Call, Expr, walk
from liouville_kernel.fields.doubts import Doubt
from liouville_kernel.fields.field import Note
from liouville_kernel.functions.table import ELEMENTARY
from liouville_kernel.indefinite.check import Outcome
from liouville_kernel.indefinite.problem import Attempt, Problem
from liouville_kernel.integrals.outcome import Integral, Obstruction, Undecided
from liouville_kernel.integrals.reasons import Premise, Setback
from liouville_kernel.integrals.theorems import SOUND_FIELD, SPECIAL_INTEGRAND
from liouville_kernel.integrals.verdict import Partial, Statement, Verdict, not_decided
from liouville_kernel.risch.special.independence import are_independent, nonelementary_generator

logger = logging.getLogger(__name__)


def conclude(problem: Problem, integral: Integral) -> Attempt:
    """For an integral that has passed the exact check."""
    field, failure = problem.field, integral.failure
    if failure is None:
        attempt = problem.closed_form(integral)
        special = field.doubts and is_special(attempt.verdict)  # every special function of an integrand leaves a doubt
        return Attempt(_in_given_functions(problem, attempt.verdict), attempt.settled) if special else attempt
    if isinstance(failure, Obstruction) and not problem.holds_integrand():
        field.doubt(Doubt.NOT_THE_INTEGRAND)
    from liouville_kernel.indefinite.special import special_verdict

    doubts, generators = _doubts(problem), len(field.generators)
    found = special_verdict(problem, integral)
    if found and not is_special(found):
        return Attempt(found, True)
    verdict = _beside(found, problem, integral) if found else _with_partial(problem, integral)
    if isinstance(failure, Obstruction) and SOUND_FIELD.applies(not doubts):
        return Attempt(_proved(problem, verdict, problem.statement(failure.why, failure.criterion), generators), True)
    reason = not_decided(failure.missing) if isinstance(failure, Undecided) else not_decided(*doubts[0])
    return Attempt(replace(verdict, reason=reason), not doubts)


def _proved(problem: Problem, verdict: Verdict, reason: Statement, generators: int) -> Verdict:
    assumptions = verdict.assumptions + problem.premises(generators)
    local = bool(problem.field.fixed_branches)
    return replace(verdict, status="nonelementary", reason=reason, assumptions=assumptions, local=local)


def _doubts(problem: Problem) -> list[tuple[Doubt, str]]:
    field = problem.field
    lifted = list(field.doubts) == [Doubt.SPECIAL_FUNCTIONS] and are_independent(field, problem.f)
    return list(field.doubts.items())[int(lifted) :]


def is_special(verdict: Verdict) -> bool:
    nodes = walk(verdict.antiderivative or ZERO)
    return any(type(node) is Call and node.name not in ELEMENTARY and node.name != "RootSum" for node in nodes)


def _in_given_functions(problem: Problem, verdict: Verdict) -> Verdict:
    """The status of an antiderivative that needs no special function but the integrand's own."""
    field, generators = problem.field, len(problem.field.generators)
    t = None if _doubts(problem) else nonelementary_generator(field, problem.f)
    proved = SPECIAL_INTEGRAND.applies(
        t is not None and set(field.doubts) == {Doubt.SPECIAL_FUNCTIONS} and problem.holds_integrand()
    )
    if t is None or not proved:
        return replace(verdict, status="unknown", reason=Statement.of(Setback.SPECIAL_ANSWER))
    template = "the integrand is not elementary: it depends on {}, whose derivative {} has no elementary integral"
    return _proved(
        problem,
        verdict,
        problem.statement(Note("special", template, (t.element, t.derivative)), SPECIAL_INTEGRAND),
        generators,
    )


def _beside(closed_form: Verdict, problem: Problem, integral: Integral) -> Verdict:
    verdict, integrand = replace(closed_form, status="unknown"), problem.sampler.integrand
    partial = _with_partial(problem, integral).partial if type(integrand) is Add else None
    return replace(verdict, partial=partial) if _shortens(partial, integrand) else verdict


def _with_partial(problem: Problem, integral: Integral) -> Verdict:
    if problem.field.fixed_branches or (not integral.terms and integral.in_field.is_constant):
        return Verdict("unknown")
    integrated, remainder = problem.write(integral), problem.display.write(integral.remainder)
    if integrated == ZERO or problem.check(integrated, remainder) is not Outcome.AGREES:
        return Verdict("unknown")
    return Verdict("unknown", partial=Partial(integrated, remainder), assumptions=problem.assumptions(integral))


def beside_verdict(closed_form: Verdict, verdict: Verdict, integrand: Expr) -> Verdict:
    """A checked antiderivative that was found after the verdict, whose status stands unless it is elementary."""
    steps = verdict.steps + closed_form.steps
    if not is_special(closed_form):
        if verdict.status == "nonelementary":
            logger.error("an elementary antiderivative contradicts the proof for %r", integrand)
        return replace(closed_form, status="elementary", steps=steps)
    partial = verdict.partial if _shortens(verdict.partial, integrand) else None
    kept = [premise for premise in verdict.assumptions if partial or premise.cause is not Premise.UNEQUAL]
    assumptions = tuple(dict.fromkeys([*closed_form.assumptions, *kept]))
    return Verdict(
        verdict.status, closed_form.antiderivative, verdict.reason, partial, assumptions, steps, verdict.local
    )


def _shortens(partial: Partial | None, integrand: Expr) -> bool:
    """Beside a closed form, the elementary part is worth giving only where it takes summands off the integrand."""
    return partial is not None and type(integrand) is Add and partial.remainder.size < integrand.size
