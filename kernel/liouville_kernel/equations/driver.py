"""a0*y + a1*y' + a2*y'' = right: decide, write a basis, check it."""

from __future__ import annotations

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Final, Literal

from liouville_kernel.algebra.balls import precision
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients as coefficients_in
from liouville_kernel.equations.basis import Basis, ExactCheckError
from liouville_kernel.equations.check import Substitution
from liouville_kernel.equations.confluent import confluent_basis
from liouville_kernel.equations.degrees import parametric_degrees
from liouville_kernel.equations.gauss import gauss_basis
from liouville_kernel.equations.kovacic import Decision, decide, group_of
from liouville_kernel.equations.liouvillian import by_reduction_of_order, liouvillian_basis
from liouville_kernel.equations.normal_form import Equation
from liouville_kernel.equations.quadrature import Integrator, Writer
from liouville_kernel.equations.reasons import Degree, Obstacle
from liouville_kernel.equations.variation import particular_solution, simplified
from liouville_kernel.expressions.tree import ONE, ZERO, Expr, Num, Sym, is_negative, sum_of, terms_of
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.fields.doubts import Doubt
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.fields.signs import is_numeric
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.check import Sampler
from liouville_kernel.indefinite.problem import Problem
from liouville_kernel.integrals.reasons import Premise, Setback
from liouville_kernel.integrals.theorems import SOUND_FIELD
from liouville_kernel.integrals.verdict import Options, Statement, not_decided
from liouville_kernel.present.answer import exclusions
from liouville_kernel.present.display import Display
from liouville_kernel.present.products import negate
from liouville_protocol.errors import DomainError, InvalidParamsError

logger = logging.getLogger(__name__)

_BITS: Final = 128
_NO_SOLUTION: Final = "by Kovacic's algorithm, no solution has a logarithmic derivative of degree 1 or 2, and "


@dataclass(frozen=True)
class Solution:
    status: Literal["liouvillian", "nonliouvillian", "unknown"]
    solutions: tuple[Expr, ...] = ()  # a basis for the right side 0
    particular: Expr | None = None
    group: Statement | None = None
    reason: Statement | None = None
    assumptions: tuple[Statement, ...] = ()


def solve(coefficients: list[Expr], right: Expr, variable: str, options: Options, special: bool = True) -> Solution:
    """The coefficients are those of y, y', ... The status speaks of the equation with the right side 0.

    With `special`, a proof is followed by a search for a basis in special functions.
    """
    if right.args and simplified(right, variable, options.signs) == ZERO:
        right = ZERO
    return _in_field(coefficients, right, variable, options, lambda task: task.solve(special))


def is_nonliouvillian(coefficients: list[Expr], variable: str, options: Options) -> bool:
    """True only if it is proved. No solution is written."""
    return _in_field(coefficients, ZERO, variable, options, lambda task: task.verdict()[0]).status == "nonliouvillian"


def _in_field(
    coefficients: list[Expr], right: Expr, variable: str, options: Options, job: Callable[[_Task], Solution]
) -> Solution:
    def work(builder: Builder) -> Solution:
        task, field = _Task(builder, coefficients, right, options), builder.field
        if field.fixed_branches:
            return _unknown(not_decided(Doubt.NESTED_RADICALS))
        if Doubt.NESTED_RADICALS in field.doubts and field.base_point is None and task.is_rational:
            # With a base point, nested roots of numbers are factored over each other.
            found = with_builder(variable, options.signs, work, Point(task.substitution.values(0)))
            if found.status != "unknown":
                return found
        return job(task)

    try:
        return with_builder(variable, options.signs, work)
    except UnsupportedError as error:
        return _unknown(Statement.of(Setback.UNSUPPORTED, name=str(error)))
    except ArithmeticError:
        return _unknown(Statement.of(Setback.MISSED_RELATION))


def _unknown(reason: Statement | None) -> Solution:
    return Solution("unknown", reason=reason)


class _Task:
    def __init__(self, builder: Builder, trees: list[Expr], right: Expr, options: Options) -> None:
        self.builder, self.field, self.options, self.right = builder, builder.field, options, right
        builder.prepare(trees)
        elements = [builder.element(tree) for tree in trees]
        while elements and not elements[-1]:
            elements.pop()
        if len(elements) < 2:
            raise DomainError("the equation has no derivative with a coefficient other than zero")
        if len(elements) > 3:
            raise InvalidParamsError(f"the equation has order {len(elements) - 1}; only orders 1 and 2 are solved")
        self.trees, self.leading = trees[: len(elements)], elements[-1]
        self.lower = [e / self.leading for e in elements[:-1]]
        self.display = Display(self.field, builder.known)
        self.substitution = Substitution(self.trees, right, self.field.variable, options.signs)
        self.conditions = tuple([Statement.of(Premise.REAL, tree) for tree in builder.conditions])
        self.is_rational = all(self._is_rational(e) for e in self.lower)

    def _is_rational(self, e: Element) -> bool:
        """floor(x) and sign(x) are constants of the field, but not of the equation."""
        field = self.field
        return all(
            g is field.x or not (g.derivative or (g.expr is not None and field.variable in g.expr.free))
            for g in field.members(e.mask)
        )

    def verdict(self) -> tuple[Solution, Decision | None]:
        """Without solutions. An equation that needs only integrals needs no decision."""
        if len(self.lower) == 1 or not (self.is_rational or self.lower[0]):
            return Solution("liouvillian"), None
        if not self.is_rational:
            return _unknown(Statement.of(Obstacle.NOT_RATIONAL, Sym(self.field.variable))), None
        decision = decide(Equation(self.field, self.lower[1], self.lower[0]))
        if decision.exponentials or decision.invariant:
            return Solution("liouvillian", group=None if self._doubt() else group_of(decision)), decision
        doubt = self._doubt() or self._difference()
        if decision.proof is None or not SOUND_FIELD.applies(doubt is None):
            return _unknown(decision.obstacle or doubt), decision
        reason = Statement(_NO_SOLUTION + decision.proof.value, (), decision.proof)
        return Solution("nonliouvillian", (), None, group_of(decision), reason, self._premises()), decision

    def solve(self, special: bool) -> Solution:
        self.options.on_stage("deciding")
        verdict, decision = self.verdict()
        if verdict.status != "liouvillian" and (decision is None or not special):
            return verdict
        self.options.on_stage("solving")
        found = self._with_basis(verdict, decision)
        if decision is None or verdict.status != "nonliouvillian":
            return found
        try:
            degrees = parametric_degrees(decision.equation, self.display)
        except (UnsupportedError, ArithmeticError):  # the proof stands, for generic values
            degrees = []
        return replace(found, assumptions=tuple(dict.fromkeys([*verdict.assumptions, *degrees, *found.assumptions])))

    def _doubt(self) -> Statement | None:
        """Why the constants may not be the field that they are taken for."""
        field = self.field
        for doubt, name in field.doubts.items():
            return not_decided(doubt, name)
        return not_decided(Doubt.UNTESTED_ROOT) if field.untested or field.ring.reducible else None

    def _difference(self) -> Statement | None:
        """The second check of a proof: the elements equal the coefficients as they were typed."""
        field = self.field
        with precision(_BITS):
            for index in (0, 1):
                point = Point(self.substitution.values(index))
                for e, tree in zip(self.lower, self.trees, strict=False):
                    gap = field.value(e, point) * point.value(self.trees[-1]) - point.value(tree)
                    if gap.is_finite() and not gap.contains(0):
                        return Statement.of(Obstacle.NOT_THE_EQUATION)
        return None

    def _premises(self) -> tuple[Statement, ...]:
        """What a proof takes for granted about the constants."""
        field = self.field
        names = ZERO.free.union(*[tree.free for tree in self.trees])
        sampler = Sampler(sum_of([Sym(name) for name in sorted(names)]), field.variable, {})
        problem = Problem(self.builder, field.ring.zero, sampler, self.options)
        return self.conditions + problem.premises(len(field.generators))

    def _with_basis(self, verdict: Solution, decision: Decision | None) -> Solution:
        """A closed form of an integral may hold only where its integrand is real; it then stays unevaluated."""
        failure = Setback.NUMERICAL_CHECK
        for evaluates in (True, False):
            integrator = Integrator(self.field.variable, self.options, evaluates)
            self.display.poles.clear()
            try:
                basis = self._basis(verdict, decision, Writer(self.display, integrator, self.leading))
            except ExactCheckError:
                failure = Setback.EXACT_CHECK
                break
            except (UnsupportedError, ArithmeticError):
                if verdict.status == "liouvillian":
                    raise
                basis = None
            if basis is None:
                return verdict
            if self.substitution.accepts_basis(basis.solutions, integrator.has_evaluated or bool(self.field.doubts)):
                return self._completed(verdict, basis, integrator)
            if not integrator.has_evaluated:
                break
        if not self.field.doubts:
            logger.error("%s, for the coefficients %r", failure.value, self.trees)
        return _unknown(Statement.of(failure)) if verdict.status == "liouvillian" else verdict

    def _basis(self, verdict: Solution, decision: Decision | None, writer: Writer) -> Basis | None:
        if decision is None:
            rate, integrator = -self.lower[-1], writer.integrator
            growth = (
                writer.exponential(rate)
                if self.is_rational
                else integrator.exp(integrator.integral(writer.write(rate)))
            )
            return Basis([growth]) if len(self.lower) == 1 else by_reduction_of_order(ONE, growth, writer)
        if verdict.status == "liouvillian":
            return liouvillian_basis(decision, writer)
        return confluent_basis(decision.equation, writer) or gauss_basis(decision.equation, writer)

    def _completed(self, verdict: Solution, basis: Basis, integrator: Integrator) -> Solution:
        stated = [*self.conditions, *self._exclusions(basis), *integrator.assumptions]
        particular = None
        if self.right != ZERO:
            self.options.on_stage("varying the constants")
            for evaluates in (True, False):
                integrator = Integrator(self.field.variable, self.options, evaluates)
                candidate = particular_solution(basis, self.right / self.trees[-1], integrator)
                if self.substitution.accepts_particular(candidate):
                    particular = candidate
                    stated += integrator.assumptions
                    break
            else:
                return _unknown(Statement.of(Setback.NUMERICAL_CHECK)) if verdict.status == "liouvillian" else verdict
        assumptions = tuple(dict.fromkeys(stated))
        return replace(verdict, solutions=tuple(basis.solutions), particular=particular, assumptions=assumptions)

    def _exclusions(self, basis: Basis) -> list[Statement]:
        """The values of the parameters at which a solution has no value, or the two coincide."""
        poles: dict[Irreducible, None] = dict(self.display.poles)
        for e in basis.nonzero:
            poles.update(dict.fromkeys(_constant_factors(e, self.field.x.var)))
        for e in self.lower:
            for p in e.den:
                poles.pop(p, None)
        pairs = exclusions(self.display, poles, self.field.ring.one)
        lower = [
            _modulo_integers(self.display.write(e)) for e in basis.fractional if not is_numeric(self.field, e.mask)
        ]
        unequal = [Statement.of(Premise.UNEQUAL, left, right) for left, right in pairs]
        return unequal + [Statement.of(Degree.NOT_INTEGER, tree) for tree in lower]


def _modulo_integers(tree: Expr) -> Expr:
    rest = sum_of([term for term in terms_of(tree) if not (type(term) is Num and term.bottom == 1)])
    return negate(rest) if all(is_negative(term) for term in terms_of(rest)) else rest


def _constant_factors(e: Element, var: int) -> list[Irreducible]:
    """Of the numerator."""
    parts = list(coefficients_in(e.numerator(), var).values())
    content = parts[0].num
    for part in parts[1:]:
        content = content.gcd(part.num)
    return list(e.ring.polynomial(content).factor()[1])
