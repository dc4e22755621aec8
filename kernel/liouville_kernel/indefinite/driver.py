"""One indefinite integral: substitute, build the tower, decide, check, present.

The first attempt treats whatever depends on a branch as a new constant. Its answers hold everywhere, but its proofs
stand only if no such doubt arose. A doubtful proof is made again in a field that is exact near one real point: an
integrand with no elementary integral there has none at all.
"""

import logging
from dataclasses import replace

from liouville_kernel.expressions.tree import Expr, I, fresh_symbol, substitute, walk
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.cases import by_cases
from liouville_kernel.indefinite.check import Outcome, Sampler
from liouville_kernel.indefinite.conclusion import conclude
from liouville_kernel.indefinite.problem import Attempt, Problem, unknown
from liouville_kernel.indefinite.rewritings import by_product_to_sum, by_substitution, for_new_variable, nonzero
from liouville_kernel.indefinite.summands import by_summands
from liouville_kernel.integrals.verdict import Options, Partial, Statement, Step, Verdict
from liouville_kernel.risch.driver import integrate_element
from liouville_kernel.substitutions.on_trees.features import Features
from liouville_kernel.substitutions.on_trees.linear import LinearArgument, find_linear_argument

logger = logging.getLogger(__name__)


def integrate(integrand: Expr, variable: str, options: Options) -> Verdict:
    found = by_summands(integrand, variable, lambda part: _as_a_whole(part, variable, options))
    return found or _as_a_whole(integrand, variable, options)


def _as_a_whole(integrand: Expr, variable: str, options: Options) -> Verdict:
    features = Features(integrand, variable)
    found = by_substitution(integrand, features, options, _as_a_whole)
    found = found or by_product_to_sum(integrand, features, options, _in_one_field)
    return found or _in_one_field(integrand, variable, options, features)


def _in_one_field(integrand: Expr, variable: str, options: Options, features: Features | None = None) -> Verdict:
    features = features or Features(integrand, variable)
    linear = find_linear_argument(integrand, features)
    if linear is None:
        return _decide(integrand, variable, options, features)
    inner = linear.integrand
    verdict = _decide(inner, variable, for_new_variable(options, variable), Features(inner, variable))
    if verdict.local and variable in options.signs:  # the assumed sign may exclude the interval of the proof
        return _decide(integrand, variable, options, features)
    return _restore(verdict, linear, integrand, options)


def _decide(integrand: Expr, variable: str, options: Options, features: Features) -> Verdict:
    sampler = Sampler(integrand, variable, options.signs)
    first = _attempt(sampler, options, None, features)
    if first.settled:
        return first.verdict
    second = _attempt(sampler, options, sampler.real_point() or sampler.first_point(), features).verdict
    if second.status == "nonelementary" and not (second.partial or second.antiderivative):
        found = first.verdict
        assumptions = tuple(dict.fromkeys(found.assumptions + second.assumptions))
        steps = second.steps + tuple(step for step in found.steps if step.kind == "special")
        return replace(
            second, antiderivative=found.antiderivative, partial=found.partial, assumptions=assumptions, steps=steps
        )
    if second.status != "unknown" or second.antiderivative:
        return second
    return first.verdict if first.verdict.antiderivative else by_cases(sampler, options) or first.verdict


def _attempt(sampler: Sampler, options: Options, base_point: Point | None, features: Features) -> Attempt:
    def work(builder: Builder) -> Attempt:
        builder.field.notes = [] if options.steps else None
        options.on_stage("tower")
        f = builder.element(sampler.integrand, features.functions)
        if base_point and builder.field.fixed_branches and not base_point.real and I not in walk(sampler.integrand):
            builder.field.doubt("no interval was found on which the integrand is real")
        return decide(Problem(builder, f, sampler, options))

    try:
        return with_builder(sampler.variable, options.signs, work, base_point, features.plan())
    except UnsupportedError as error:
        return Attempt(unknown(f"not supported: {error}"), True)
    except ArithmeticError:
        return Attempt(unknown("the generators have a relation that holds on some intervals only"), False)


def decide(problem: Problem) -> Attempt:
    field, options = problem.field, problem.options
    options.on_stage("integration")
    integral = integrate_element(field, problem.f, field.x)
    options.on_stage("check")
    if not problem.is_exact(integral):
        return Attempt(unknown("the answer that was found failed its exact check"), not field.doubts)
    options.on_stage("presentation")
    attempt = conclude(problem, integral)
    if field.notes is None:
        return attempt
    steps = tuple(Step(note.kind, problem.statement(note)) for note in field.notes)
    return Attempt(replace(attempt.verdict, steps=steps), attempt.settled)


def _restore(verdict: Verdict, linear: LinearArgument, integrand: Expr, options: Options) -> Verdict:
    """The verdict for the original integrand; what is printed is checked once more."""

    def restored(statement: Statement) -> Statement:
        return Statement(statement.template, tuple(map(linear.restore, statement.formulas)))

    answer = verdict.antiderivative and linear.restore_antiderivative(verdict.antiderivative)
    partial = verdict.partial and Partial(
        linear.restore_antiderivative(verdict.partial.integrated),
        linear.restore(verdict.partial.remainder) * linear.slope,
    )
    if answer is not None:
        only_real = options.real or any(" real" in statement.template for statement in verdict.assumptions)
        if Sampler(integrand, linear.variable, options.signs).check(answer, None, 1, (), only_real) is Outcome.DIFFERS:
            logger.error("the check failed after a linear substitution in %r", integrand)
            return unknown("the answer that was found failed its numerical check")
    assumptions = tuple(dict.fromkeys([*nonzero(linear.slope), *map(restored, verdict.assumptions)]))
    u = fresh_symbol("w", integrand.free)
    rename = {linear.variable: u}

    def renamed(statement: Statement) -> Statement:
        return Statement(statement.template, tuple(substitute(formula, rename) for formula in statement.formulas))

    reason = verdict.reason
    if reason and reason.formulas:
        reason = Statement(
            reason.template + ", in the variable {} = {}", (*renamed(reason).formulas, u, linear.argument)
        )
    steps = tuple(Step(step.kind, renamed(step.statement)) for step in verdict.steps)
    if options.steps:
        steps = (Step("substitution", Statement("substitute {} = {}", (u, linear.argument))), *steps)
    return Verdict(verdict.status, answer, reason, partial, assumptions, steps, verdict.local)
