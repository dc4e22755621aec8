"""Integrands with special functions that the Risch algorithm cannot take. No proof comes from here."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import ZERO, Call, Expr, Sym, fresh_symbol, substitute, transform
from liouville_kernel.fields.builder import Builder, Plan, with_builder
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.fields.solutions import Basis, Solutions, family_of, special_calls
from liouville_kernel.functions.derivative import NoDerivativeError, differentiate
from liouville_kernel.functions.table import record_of
from liouville_kernel.indefinite.check import Outcome
from liouville_kernel.indefinite.conclusion import is_special
from liouville_kernel.indefinite.problem import Problem, unknown
from liouville_kernel.indefinite.rewritings import nonzero
from liouville_kernel.indefinite.task import Solve, Task
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.integrals.reasons import Gap, Premise, Setback
from liouville_kernel.integrals.verdict import Partial, Statement, Step, Verdict, not_decided
from liouville_kernel.present.display import Display
from liouville_kernel.risch.special.ansatz import by_ansatz, special_mask
from liouville_kernel.substitutions.on_trees.dependent import in_independent_functions
from liouville_protocol.errors import DomainError

_MAX_CHAIN = 12  # functions that are adjoined before those of the integrand
_SHORT = 4
_FEW_ORDERS = 6


def closed_form(answer: Expr, assumptions: tuple[Statement, ...], steps: tuple[Step, ...]) -> Verdict:
    """For an answer that has passed both checks."""
    verdict = Verdict("elementary", answer, assumptions=tuple(dict.fromkeys(assumptions)), steps=steps)
    if is_special(verdict):
        return replace(verdict, status="unknown", reason=Statement.of(Setback.SPECIAL_ANSWER))
    return verdict


def agrees(answer: Expr, task: Task) -> bool:
    return task.sampler.check(answer, None, 4, (), task.options.real) is Outcome.AGREES


def simplified(expr: Expr, variable: str) -> Expr:
    def work(builder: Builder) -> Expr:
        e = builder.element(expr)
        return Display(builder.field, builder.known).write(e)

    return with_builder(variable, {}, work)


def by_relations(task: Task, solve: Solve) -> Verdict | None:
    """The user's own functions give the shorter answer, so they are tried first, unless they all cancel."""
    reduced = in_independent_functions(task.integrand, task.variable)
    if reduced is None:
        return None
    found = _search(task, solve) if _holds_special_functions(task, reduced) else None
    if found is not None and found.antiderivative is not None:
        return found
    verdict = solve(task.part(reduced))
    if verdict.antiderivative is None or not agrees(verdict.antiderivative, task):
        return None
    step = Step("special", Statement("by the relations among its functions, the integrand is {}", (reduced,)))
    return closed_form(verdict.antiderivative, verdict.assumptions, (step, *verdict.steps) * task.options.steps)


def _holds_special_functions(task: Task, expr: Expr) -> bool:
    def work(builder: Builder) -> bool:
        Solutions(builder, Basis.suiting(expr, task.variable), special_calls(expr, task.variable))
        return bool(builder.element(expr).mask & special_mask(builder.field))

    with suppress(UnsupportedError, ArithmeticError):
        return with_builder(task.variable, task.options.signs, work)
    return True


def by_differential_equations(task: Task, solve: Solve) -> Verdict:
    verdict = _search(task, solve) or Verdict("unknown", reason=not_decided(Gap.SOLUTIONS_OF_EQUATION))
    return verdict if verdict.antiderivative is not None else _in_one_function(task, solve) or verdict


def _in_one_function(task: Task, solve: Solve) -> Verdict | None:
    """g(t)*t' for a special function t, which becomes the variable."""
    variable, nodes = task.variable, special_calls(task.integrand, task.variable)
    t = fresh_symbol("t", task.integrand.free)

    def quotient(node: Call, builder: Builder) -> Expr:
        own = transform(task.integrand, lambda each: t if each == node else each)
        Solutions(builder, Basis.suiting(task.integrand, variable), nodes)
        e = builder.element(own) / builder.field.derivative(builder.element(node))
        return Display(builder.field, builder.known).write(e)

    for node in nodes[:_FEW_ORDERS]:
        with suppress(UnsupportedError, ArithmeticError, NoDerivativeError):
            inner = with_builder(variable, task.options.signs, partial(quotient, node))
            verdict = Verdict("unknown") if variable in inner.free else solve(Task(inner, t.name, task.options))
            if verdict.antiderivative is None or any(t.name in e.free for s in verdict.assumptions for e in s.formulas):
                continue
            answer = substitute(verdict.antiderivative, {t.name: node})
            if agrees(answer, task):
                step = Step("substitution", Statement("with {} = {}, integrate {}", (t, node, inner)))
                slope = nonzero(differentiate(node.args[record_of(node).argument], variable))
                stated = tuple(each for each in slope if variable not in each.formulas[0].free)
                return closed_form(answer, stated + verdict.assumptions, (step, *verdict.steps) * task.options.steps)
    return None


def _search(task: Task, solve: Solve) -> Verdict | None:
    nodes = special_calls(task.integrand, task.variable)
    verdict = None
    for basis in _bases(task, nodes):
        try:
            verdict = _in_basis(task, solve, basis, nodes) or verdict
        except UnsupportedError as error:
            return unknown(Setback.UNSUPPORTED, str(error))
        except ArithmeticError:
            return unknown(Setback.MISSED_RELATION)
        if verdict is not None and verdict.antiderivative is not None:
            break
    return verdict


def _bases(task: Task, nodes: list[Call]) -> Iterator[Basis]:
    """The ansatz has few negative powers of x, so besselj(3, x) needs the orders 0 and 1, which its integral holds."""
    nearest = Basis.suiting(task.integrand, task.variable)
    lowest = {family: 0 if 0 < step <= _MAX_CHAIN else step for family, step in nearest.starts.items()}
    has_lower = lowest != nearest.starts
    yield nearest
    if any(record_of(node).wronskian for node in nodes):
        yield Basis.suiting(task.integrand, task.variable, True)
        if has_lower:
            yield Basis(lowest, {})


def _in_basis(task: Task, solve: Solve, basis: Basis, nodes: list[Call]) -> Verdict | None:
    def work(builder: Builder) -> Verdict | None:
        builder.field.notes = [] if task.options.steps else None
        task.options.on_stage("tower")
        solutions = Solutions(builder, basis, nodes)
        f = builder.element(task.integrand)
        for formula in basis.eliminated.values():  # brings in the second solutions
            builder.element(formula)
        task.options.on_stage("integration")
        integral = _integral(solutions, f)
        if integral is None:
            return None
        return _concluded(Problem(builder, f, task.sampler, task.options), integral, task, solve)

    return with_builder(task.variable, task.options.signs, work, plan=Plan(14, 6))


def _integral(solutions: Solutions, f: Element) -> Integral | None:
    """Each integration by parts takes one degree off a coefficient, and needs one more function of a chain."""
    field = solutions.field
    if not f.mask & special_mask(field):
        whole = Integral(field)
        whole.remainders.append(f)
        return whole
    for count in (0, 1, min(f.num.total_degree(), _MAX_CHAIN)):
        if count and not sum(solutions.extend_chains() for _ in range(count)):
            break
        found = by_ansatz(field, f, solutions.unknown, False) or by_ansatz(field, f, solutions.unknown, True)
        if found is not None:
            return found
    return None


def _concluded(problem: Problem, integral: Integral, task: Task, solve: Solve) -> Verdict | None:
    if not problem.is_exact(integral):
        return unknown(Setback.EXACT_CHECK)
    task.options.on_stage("presentation")
    answer, assumptions = problem.write(integral), problem.assumptions(integral)
    if special_calls(answer, task.variable):
        logarithms = Integral(problem.field)
        logarithms.terms = integral.terms
        rest, further = _in_best_orders(problem.display.write(integral.in_field, loose=True), task)
        if (other := rest + problem.write(logarithms)).size < answer.size:
            answer, assumptions = other, assumptions + further
    steps = tuple(Step(note.kind, problem.statement(note)) for note in problem.field.notes or ())
    if integral.remainder:
        remainder = problem.display.write(integral.remainder)
        verdict = Verdict("unknown") if special_calls(remainder, task.variable) else solve(task.part(remainder))
        if verdict.antiderivative is None:
            checked = answer != ZERO and problem.check(answer, remainder) is Outcome.AGREES
            reason, reduced = not_decided(Gap.SOLUTIONS_OF_EQUATION), Partial(answer, remainder)
            return Verdict("unknown", None, reason, reduced, assumptions, steps) if checked else None
        answer, steps = answer + verdict.antiderivative, steps + verdict.steps
        assumptions += verdict.assumptions
    task.options.on_stage("check")
    if problem.check(answer, None) is not Outcome.AGREES:
        return unknown(Setback.NUMERICAL_CHECK)
    return closed_form(answer, assumptions + generic_orders(answer, task), steps)


def generic_orders(answer: Expr, task: Task) -> tuple[Statement, ...]:
    """A function of an order that the integrand lacks may have no value at some values of the parameters."""
    given = special_calls(task.integrand, task.variable)
    new = [node for node in special_calls(answer, task.variable) if node not in given]
    names = {name for node in new if record_of(node).singular_orders for arg in node.args[:-1] for name in arg.free}
    return (Statement.of(Premise.GENERIC, *map(Sym, sorted(names))),) if names else ()


def _in_best_orders(answer: Expr, task: Task) -> tuple[Expr, tuple[Statement, ...]]:
    """The same function in the basis that makes it shortest, one family at a time, and what that form divides by."""
    variable = task.variable
    best: tuple[Expr, tuple[Statement, ...]] = answer, ()

    def attempt(basis: Basis) -> bool:
        nonlocal best

        def work(builder: Builder) -> tuple[Expr, tuple[Statement, ...]]:
            Solutions(builder, basis, special_calls(answer, variable))
            e = builder.element(answer)
            problem = Problem(builder, builder.ring.one, task.sampler, task.options)
            return problem.display.write(e, loose=True), problem.assumptions(Integral(builder.field, e))

        with suppress(UnsupportedError, ArithmeticError, DomainError):  # some orders have no function
            found = with_builder(variable, task.options.signs, work, plan=Plan(14, 6))
            if found[0].size < best[0].size:
                best = found
                return True
        return False

    nodes = special_calls(answer, variable)
    if len({node.name for node in nodes if record_of(node).wronskian}) > 1:
        attempt(Basis.suiting(answer, variable, True))
    starts = Basis.suiting(answer, variable).starts
    given = [family_of(node) for node in special_calls(task.integrand, variable) if record_of(node).recurrence]
    for family in list(starts):
        steps = sorted({step - lower for own, step in given if own == family for lower in (0, 1, 2)} - {starts[family]})
        for start in steps[:_FEW_ORDERS]:
            if best[0].size > _SHORT and attempt(Basis(starts | {family: start}, {})):
                starts[family] = start
    return best
