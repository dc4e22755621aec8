"""Integration over the whole field of a context.

An integral is `elementary` here if it is elementary over that field, so it may hold any of the generators.
"""

from collections.abc import Sequence
from dataclasses import replace

from liouville_kernel.algebra.ring import Element
from liouville_kernel.contexts.tower import Abstract, Tower, Workspace
from liouville_kernel.contexts.writer import Writer
from liouville_kernel.expressions.tree import ZERO, Expr, Sym, add
from liouville_kernel.fields.builder import Builder
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.fields.generators import Kind, Level
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.indefinite import driver as indefinite
from liouville_kernel.indefinite.check import Outcome, Sampler
from liouville_kernel.indefinite.decision import decide, judge
from liouville_kernel.indefinite.problem import Attempt, Problem, unknown
from liouville_kernel.integrals.outcome import Integral, Obstruction, Undecided
from liouville_kernel.integrals.reasons import Gap, Premise, Setback
from liouville_kernel.integrals.terms import Logarithm
from liouville_kernel.integrals.verdict import Options, Partial, Statement, Verdict
from liouville_kernel.risch.driver import integrate_element
from liouville_kernel.risch.equation.log_derivatives import possible_logarithms
from liouville_kernel.risch.equation.risch_de import LimitedIntegral, limited_integrate


class TowerSampler(Sampler):
    """An abstract generator may take any value at a point; its derivative there follows from its equation."""

    def __init__(self, integrand: Expr, tower: Tower) -> None:
        self._derivatives = tower.derivatives
        symbols = {name for tree in (*tower.meanings.values(), *tower.derivatives.values()) for name in tree.free}
        super().__init__(integrand, tower.variable, tower.signs, add(*map(Sym, sorted(symbols))))

    def check(
        self, answer: Expr, remainder: Expr | None, count: int, extra: Sequence[float], only_real: bool
    ) -> Outcome:
        chain = [differentiate(answer, name) * slope for name, slope in self._derivatives.items()]
        return super().check(answer, add(remainder or ZERO, *chain), count, extra, only_real)


class _AbstractProblem(Problem):
    def premises(self, generators: int) -> tuple[Statement, ...]:
        return premises(self.builder, generators)


def premises(builder: Builder, generators: int) -> tuple[Statement, ...]:
    """What a proof takes for granted. The parameters are those of the field: abstract generators are none."""
    field = builder.field
    symbols = [g.expr for g in field.generators.values() if g.kind is Kind.SYMBOL and type(g.expr) is Sym]
    sampler = Sampler(add(*symbols), field.variable, {})
    return Problem(builder, field.ring.zero, sampler, Options()).premises(generators)


def integrate(tower: Tower, integrand: Expr, options: Options, in_names: bool, whole_field: bool = False) -> Verdict:
    """With `in_names`, the verdict is written in the names of the generators.

    Unless `whole_field` is set, a proof for an integrand without abstract generators need only cover its own tower.
    """
    tower = tower.under(options.signs)
    options = replace(options, signs=tower.signs)
    if (whole_field and tower.derivatives) or not integrand.free.isdisjoint(tower.derivatives):
        return _in_field(tower, integrand, options, in_names).verdict
    if in_names:
        attempt = _in_field(tower, integrand, options, True)
        if attempt.settled and attempt.verdict.status != "unknown" and attempt.verdict.antiderivative is not None:
            return attempt.verdict
    alone = indefinite.integrate(integrand, tower.variable, options)
    if in_names:
        if attempt.verdict.status == "nonelementary" and alone.antiderivative is None:
            return attempt.verdict
        return tower.run(lambda space: _folded(Writer(space), alone))
    if tower.derivatives and alone.status != "elementary":
        verdict = _in_field(tower, integrand, options, False).verdict
        return verdict if verdict.status == "elementary" else alone
    return alone


def _in_field(tower: Tower, integrand: Expr, options: Options, in_names: bool) -> Attempt:
    def work(space: Workspace) -> Attempt:
        space.field.notes = [] if options.steps else None
        options.on_stage("tower")
        (f,) = space.elements(integrand)
        problem = (_AbstractProblem if tower.derivatives else Problem)(
            space.builder, f, TowerSampler(integrand, tower), options
        )
        attempt = _decide(space, problem) if tower.derivatives else decide(problem)
        return Attempt(_folded(Writer(space), attempt.verdict), attempt.settled) if in_names else attempt

    try:
        return tower.run(work)
    except UnsupportedError as error:
        return Attempt(unknown(Setback.UNSUPPORTED, str(error)), True)
    except ArithmeticError:
        return Attempt(unknown(Setback.MISSED_RELATION), False)


def _decide(space: Workspace, problem: Problem) -> Attempt:
    problem.options.on_stage("integration")
    integral = integrate_over_field(space, problem.f)
    attempt = judge(problem, integral)
    assumptions = attempt.verdict.assumptions + independence(space, problem.f.mask | integral.in_field.mask)
    return Attempt(replace(attempt.verdict, assumptions=assumptions), attempt.settled)


def independence(space: Workspace, mask: int) -> tuple[Statement, ...]:
    """What is taken for granted about the solutions of differential equations that `mask` needs."""
    members = reversed(space.field.members(space.field.closure(mask)))
    doubted = {Sym(y) for s in space.tower.storeys if isinstance(s, Abstract) and s.doubt for y in s.derivatives}
    names = tuple(g.expr for g in members if g.kind is Kind.OPAQUE and g.expr is not None and g.expr in doubted)
    return (Statement.of(Premise.INDEPENDENT_SOLUTIONS, *names),) if names else ()


def decidable_level(space: Workspace, mask: int) -> Level:
    """The tower of `mask` and of all the context's generators that need no solution of a differential equation."""
    opaque = sum(1 << g.var for g in space.generators if g.kind is Kind.OPAQUE)
    others = sum(1 << g.var for g in space.generators if not g.needs & opaque)
    return space.field.tower(mask | others | 1 << space.field.x.var)


def integrate_over_field(space: Workspace, f: Element) -> Integral:
    """The Risch algorithm works in the least tower of f. What it leaves may have an integral higher up."""
    field = space.field
    integral = integrate_element(field, f, field.x)
    if integral.failure is None or not space.tower.derivatives:
        return integral
    rest = integral.remainder
    abstract = sum(1 << g.var for g in space.generators if type(g.expr) is Sym and g.kind is not Kind.OPAQUE)
    level = field.tower(rest.mask | abstract | 1 << field.x.var)
    if any(g.kind is Kind.OPAQUE for g in level.generators):
        integral.failure = Undecided(Gap.SOLUTIONS_OF_EQUATION)
        return integral
    if not abstract:
        return integral
    notes, field.notes = field.notes, None
    candidates, complete = possible_logarithms(field, rest, level)
    rates = [g for g in level.generators if g.kind is Kind.EXPONENTIAL and type(g.expr) is Sym]
    found = limited_integrate(field, level, rest, [*candidates, *[g.derivative / g.element for g in rates]])
    field.notes = notes
    if not isinstance(found, LimitedIntegral):
        if not (complete and isinstance(found, Obstruction)):
            integral.failure = Undecided(Gap.ABSTRACT_GENERATORS)
        return integral
    result = Integral(field, integral.in_field, found.integrated)
    weights = found.weights[len(candidates) :]
    result.terms = integral.terms + [Logarithm(c, "log", g.element) for c, g in zip(weights, rates, strict=True) if c]
    for c, candidate in zip(found.weights, candidates, strict=False):
        if c:
            result.include(integrate_element(field, c * candidate, field.x))
    return result


def _folded(writer: Writer, verdict: Verdict) -> Verdict:
    fold, partial = writer.fold_checked, verdict.partial
    return replace(
        verdict,
        antiderivative=verdict.antiderivative and fold(verdict.antiderivative),
        reason=verdict.reason and writer.fold_statement(verdict.reason),
        partial=partial and Partial(fold(partial.integrated), fold(partial.remainder)),
        assumptions=tuple(map(writer.fold_statement, verdict.assumptions)),
        steps=tuple(replace(step, statement=writer.fold_statement(step.statement)) for step in verdict.steps),
    )
