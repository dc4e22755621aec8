"""The way of every antiderivative that a user gets."""

from dataclasses import replace
from enum import Enum
from typing import Final, NamedTuple

from liouville_kernel.continuity.factors import add_poles, calls, has_steps, replace_terms, weighted_terms
from liouville_kernel.continuity.probe import Finding, Probe
from liouville_kernel.continuity.suspects import Suspects
from liouville_kernel.expressions.tree import DIRAC_DELTA, ZERO, Call, Expr, call
from liouville_kernel.indefinite import driver as indefinite
from liouville_kernel.integrals.verdict import Options, Statement, Step, Verdict

_MAX_SIZE: Final = 600  # of an answer to be repaired
_MAX_NAMED: Final = 6  # sets of places in a warning


class Caution(Enum):
    JUMPS_AT = "the antiderivative may jump where {places}; give limits to integrate across such a point"
    MAY_JUMP = "the antiderivative may jump at a branch cut; give limits for a definite integral"
    NOT_CLEARED = "the antiderivative may jump, though no jump was found; give limits for a definite integral"
    NOT_EXAMINED = "this sum over roots was not examined for jumps; give limits for a definite integral"


class Settled(NamedTuple):
    verdict: Verdict
    warning: Statement | None


def integrate(integrand: Expr, variable: str, options: Options) -> Settled:
    if not has_steps(integrand):
        return settle(indefinite.integrate(integrand, variable, options), integrand, variable, options)
    from liouville_kernel.continuity.repair.joining import integrate_with_steps, without_impulses

    if not calls(integrand, (DIRAC_DELTA,)):
        return settle(integrate_with_steps(integrand, variable, options), integrand, variable, options)
    rest, impulses = without_impulses(integrand)
    response = integrate_with_steps(impulses, variable, options)  # its jumps are meant
    if rest == ZERO or response.antiderivative is None:
        return Settled(response, None)
    settled = integrate(rest, variable, options)
    verdict = settled.verdict
    whole = None if verdict.antiderivative is None else verdict.antiderivative + response.antiderivative
    needs = tuple(dict.fromkeys([*verdict.assumptions, *response.assumptions]))
    return Settled(replace(verdict, antiderivative=whole, partial=None, assumptions=needs), settled.warning)


def settle(verdict: Verdict, integrand: Expr, variable: str, options: Options) -> Settled:
    """The verdict with a continuous antiderivative, or else with a warning."""
    answer = verdict.antiderivative
    if answer is None:
        return Settled(verdict, None)
    suspects = Suspects(integrand, answer, variable, options.signs)
    if suspects.are_none():
        return Settled(verdict, None)
    probe = Probe(suspects)
    if probe.finding is not Finding.JUMPS and suspects.are_beyond_reach():
        return Settled(verdict, Statement.of(Caution.NOT_EXAMINED))
    if probe.is_clear and not calls(integrand, ("Abs",)):  # else it may still be 0/0 at a kink
        return Settled(verdict, None)
    turned = _with_reciprocals(suspects) if probe.finding is Finding.JUMPS else None
    better = _repaired(verdict, suspects, probe, options) if turned is None else replace(verdict, antiderivative=turned)
    if better is None:
        return Settled(verdict, None if probe.is_clear else _warning(suspects, probe))
    steps, form = verdict.steps, better.antiderivative
    if steps and form is not None and form != answer:
        step = Step("limits", Statement("{} jumps, and its continuous form is {}", (answer, form)))
        steps = (*steps[:-1], step, steps[-1])
    return Settled(replace(better, steps=steps), None)


def _repaired(verdict: Verdict, suspects: Suspects, probe: Probe, options: Options) -> Verdict | None:
    if suspects.answer.size > _MAX_SIZE or not (probe.has_imaginary_jump or suspects.are_worth_steps()):
        return None
    from liouville_kernel.continuity.repair.driver import repaired
    from liouville_kernel.continuity.repair.parts import from_parts, has_kink_among_waves

    f, x = suspects.integrand, suspects.variable

    def continuous(part: Expr) -> Verdict | None:
        settled = integrate(part, x, replace(options, steps=False))
        return settled.verdict if settled.warning is None else None

    parts_first = has_kink_among_waves(f, x)
    if parts_first and (joined := from_parts(verdict, f, x, options, continuous)) is not None:
        return joined
    if (answer := repaired(suspects, probe, options)) is not None:
        return replace(verdict, antiderivative=answer)
    if parts_first or probe.finding is not Finding.JUMPS or not suspects.are_worth_steps():
        return None
    return from_parts(verdict, f, x, options, continuous)


def _warning(suspects: Suspects, first: Probe) -> Statement:
    """Who avoids the places that it names must be safe."""
    if first.finding is Finding.NOT_SEEN:
        return Statement.of(Caution.NOT_CLEARED)
    if not first.factors:
        return Statement.of(Caution.MAY_JUMP)
    probe = Probe(suspects, thorough=True)
    named = probe.factors[:_MAX_NAMED]
    places = " or ".join(["{} = 0"] * len(named))
    if len(named) < len(probe.factors) or suspects.crossings or suspects.unbounded or probe.may_have_missed_zeros:
        places += ", and perhaps elsewhere"
    return Statement(Caution.JUMPS_AT.value.replace("{places}", places), tuple(named), Caution.JUMPS_AT)


def _with_reciprocals(suspects: Suspects) -> Expr | None:
    """-atan(1/u) has the derivative of atan(u) and jumps at the zeros of u, not at its poles. So does atanh(1/u)."""
    x, signs = suspects.variable, suspects.signs
    turned: dict[Expr, Expr] = {}
    for _, term in weighted_terms(suspects.answer, x):
        if type(term) is Call and (term.name == "atan" or term.name == "atanh"):
            poles: dict[Expr, None] = {}
            add_poles(term.args[0], x, poles)
            if any(g in poles for g in suspects.factors):
                other = call(term.name, 1 / term.args[0])
                turned[term] = -other if term.name == "atan" else other
    if not turned:
        return None
    answer = replace_terms(suspects.answer, turned, x)
    others = Suspects(suspects.integrand, answer, x, signs)
    return answer if Probe(others).is_clear else None
