"""The decision procedure on a tree: build the field, decide, check, present, check.

The first attempt treats whatever depends on a branch as a new constant. Its answers hold everywhere, but its proofs
stand only if no such doubt arose. A doubtful proof is made again in a field that is exact near one real point: an
integrand with no elementary integral there has none at all.
"""

from dataclasses import replace
from typing import Final

from liouville_kernel.algebra.balls import precision
from liouville_kernel.expressions.tree import I, walk
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.fields.doubts import Branch, Doubt
from liouville_kernel.fields.field import Field, UnsupportedError
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.check import Sampler
from liouville_kernel.indefinite.conclusion import conclude
from liouville_kernel.indefinite.problem import Attempt, Problem, unknown
from liouville_kernel.indefinite.task import Solve, Task
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.integrals.reasons import Setback
from liouville_kernel.integrals.verdict import Step, Verdict
from liouville_kernel.risch.driver import integrate_exhaustively

_BITS: Final = 128
_LONG: Final = 16  # nodes of an answer
_REAL_IN_PART: Final = ("asin", "acos", "asec", "acsc", "acosh", "asech", "atanh", "acoth")
_SPREAD: Final = [n / 4096 for n in (1531, -5231, 9643, -1777)]


def in_generic_field(task: Task, solve: Solve) -> Verdict | None:
    attempt = _attempt(task, None)
    if attempt.settled:
        return attempt.verdict
    task.unsettled = attempt.verdict
    return None


def near_a_point(task: Task, solve: Solve) -> Verdict | None:
    """A proof keeps the closed form and the partial integral of the generic field, which hold on every interval."""
    first, second = task.unsettled, _attempt(task, task.sampler.real_point() or task.sampler.first_point()).verdict
    if first and second.status == "nonelementary" and not (second.partial or second.antiderivative):
        assumptions = tuple(dict.fromkeys(first.assumptions + second.assumptions))
        steps = second.steps + tuple(step for step in first.steps if step.kind == "special")
        return replace(
            second, antiderivative=first.antiderivative, partial=first.partial, assumptions=assumptions, steps=steps
        )
    return second if second.status != "unknown" or second.antiderivative else None


def _attempt(task: Task, base_point: Point | None, everywhere: bool = False) -> Attempt:
    """With `everywhere`, it is given up unless the branches of the base point are those of every real point."""
    options = task.options

    def work(builder: Builder) -> Attempt:
        field = builder.field
        field.notes = [] if options.steps else None
        options.on_stage("tower")
        f = builder.element(task.integrand, task.features.functions)
        if base_point is None and field.doubts and _has_idle_branch_constants(field, task.sampler):
            exact = _attempt(task, task.sampler.real_point() or task.sampler.first_point(), everywhere=True)
            if exact.verdict.status == "elementary":
                return exact
        if everywhere and not _widen(builder, everywhere):
            return Attempt(unknown(Setback.LOCAL_ANSWER), False)
        if base_point and field.fixed_branches and not base_point.real and I not in walk(task.integrand):
            field.doubt(Doubt.NOWHERE_REAL)
        attempt = decide(Problem(builder, f, task.sampler, options))
        return attempt if base_point or not field.doubts else _shorter_where_real(task, field, attempt)

    try:
        return with_builder(task.variable, options.signs, work, base_point, task.features.plan())
    except UnsupportedError as error:
        return Attempt(unknown(Setback.UNSUPPORTED, str(error)), True)
    except ArithmeticError:
        return Attempt(unknown(Setback.LOCAL_RELATION), False)


def _has_idle_branch_constants(field: Field, sampler: Sampler) -> bool:
    """Whether each seems to have one value on all intervals, as atan(x) - asin(x/sqrt(1 + x**2)) has."""
    branches = [generator for generator in field.generators.values() if generator.branch]
    if not any(generator.shift is not None for generator in branches):
        return False
    points = [sampler.point(x, round_) for round_, x in enumerate(_SPREAD)]
    with precision(_BITS):
        values = [[field.value(generator.element, point) for point in points] for generator in branches]
    return all(row[0].overlaps(value) for row in values for value in row)


def _shorter_where_real(task: Task, field: Field, attempt: Attempt) -> Attempt:
    """asin(x) - atan(x/sqrt(1 - x**2)) is zero wherever it is real, and a formula for the rest can be far longer."""
    answer = attempt.verdict.antiderivative
    if answer is None or answer.size < _LONG or len(task.integrand.free) > 1:
        return attempt
    generators = list(field.generators.values())
    if not (any(t.branch for t in generators) and any(t.function in _REAL_IN_PART for t in generators)):
        return attempt
    point = task.sampler.real_point()
    other = attempt if point is None else _attempt(task, point)
    short = other.verdict.antiderivative
    return other if short and other.verdict.status == "elementary" and 2 * short.size < answer.size else attempt


def _widen(builder: Builder, everywhere: bool) -> bool:
    """Trade the branches fixed at the base point for the condition that some functions are real, or for none."""
    from liouville_kernel.indefinite.identities.extent import domain_of_identities

    real = domain_of_identities(builder)
    if real is None or (real and everywhere):
        return False
    builder.conditions += real
    builder.field.fixed_branches.clear()
    builder.fixing.clear()
    return True


def decide(problem: Problem) -> Attempt:
    field = problem.field
    problem.options.on_stage("integration")
    integral = integrate_exhaustively(field, problem.f)
    if field.fixed_branches and integral.failure is None:
        _state_domain(problem)
    return judge(problem, integral)


def _state_domain(problem: Problem) -> None:
    """Relations among logarithms have their own condition: that all of them are real."""
    from liouville_kernel.indefinite.identities.extent import logarithms_by_other_names

    builder, only_logarithms = problem.builder, set(problem.field.fixed_branches) == {Branch.LOGARITHM}
    if not _widen(builder, only_logarithms) and only_logarithms:
        others = logarithms_by_other_names(builder, problem.sampler.integrand)
        builder.conditions += [node for node in others if node not in builder.conditions]


def judge(problem: Problem, integral: Integral) -> Attempt:
    """The verdict on what the algorithm made of the integrand, with its steps."""
    field, options = problem.field, problem.options
    options.on_stage("check")
    if not problem.is_exact(integral):
        return Attempt(unknown(Setback.EXACT_CHECK), not field.doubts)
    options.on_stage("presentation")
    attempt = conclude(problem, integral)
    if field.notes is None:
        return attempt
    steps = tuple(Step(note.kind, problem.statement(note)) for note in field.notes)
    return Attempt(replace(attempt.verdict, steps=steps), attempt.settled)
