"""One integrand in one field: how its results are written, checked and qualified."""

import logging
from collections.abc import Mapping
from typing import Final

from mypy_extensions import mypyc_attr

from liouville_kernel.algebra.balls import precision
from liouville_kernel.algebra.dense import separating_points
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import Const, Expr, Sym, number, walk
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.fields.doubts import Branch
from liouville_kernel.fields.field import Note
from liouville_kernel.fields.generators import Kind
from liouville_kernel.fields.signs import is_numeric
from liouville_kernel.functions.table import CONSTANTS
from liouville_kernel.indefinite.check import Outcome, Sampler
from liouville_kernel.integrals.criteria import Criterion
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.integrals.reasons import Premise, Setback
from liouville_kernel.integrals.verdict import Options, Statement, Verdict
from liouville_kernel.present.answer import constant_poles, exclusions, write_integral
from liouville_kernel.present.display import Display
from liouville_kernel.present.statements import write_note

logger = logging.getLogger(__name__)

_BITS: Final = 128
_NEGATIVE: Final = -1777 / 4096


class Attempt:
    def __init__(self, verdict: Verdict, settled: bool) -> None:
        """It is `settled` if a second attempt, exact near a point, could add nothing."""
        self.verdict, self.settled = verdict, settled


def unknown(cause: Setback, name: str = "") -> Verdict:
    return Verdict("unknown", reason=Statement.of(cause, name=name))


def is_antiderivative(answer: Expr, integrand: Expr, variable: str, signs: Mapping[str, int]) -> bool:
    """The first check for a tree: both are read into a new field."""

    def work(builder: Builder) -> bool:
        builder.prepare([integrand, answer])
        return builder.field.derivative(builder.element(answer)) == builder.element(integrand)

    return with_builder(variable, signs, work)


@mypyc_attr(allow_interpreted_subclasses=True)
class Problem:
    def __init__(self, builder: Builder, f: Element, sampler: Sampler, options: Options) -> None:
        self.builder, self.field, self.f, self.sampler, self.options = builder, builder.field, f, sampler, options
        self._display: Display | None = None

    @property
    def display(self) -> Display:
        if self._display is None:
            self._display = Display(self.field, self.builder.known)
        return self._display

    def statement(self, note: Note, criterion: Criterion | None = None) -> Statement:
        """With a `criterion` it is the reason for a proof, which stands alone and so defines its variables."""
        return Statement(*write_note(self.display, note, criterion is not None), criterion)

    def is_exact(self, integral: Integral) -> bool:
        """The first check: the derivative, in the field."""
        exact = integral.has_derivative(self.f)
        if not (exact or self.field.doubts):
            logger.error("the exact check failed for %r", self.sampler.integrand)
        return exact

    def holds_integrand(self) -> bool:
        """The second check of a proof: the element equals the integrand, at the base point or on both sides of 0."""
        field, sampler = self.field, self.sampler
        points = [field.base_point] if field.base_point else [sampler.first_point(), sampler.point(_NEGATIVE, 1)]
        with precision(_BITS):
            for point in points:
                gap = field.value(self.f, point) - point.value(sampler.integrand)
                if gap.is_finite() and not gap.contains(0):
                    return False
        return True

    def closed_form(self, integral: Integral) -> Attempt:
        """The verdict `elementary` for a whole integral that `is_exact`, if its formula passes the second check."""
        field = self.field
        if field.fixed_branches and (
            set(field.fixed_branches) != {Branch.LOGARITHM} or not (field.base_point and field.base_point.real)
        ):
            return Attempt(unknown(Setback.LOCAL_ANSWER), True)
        answer = self.write(integral)
        outcome = self.check(answer, None)
        if (
            outcome is Outcome.UNCLEAR
            and not (self.builder.conditions or field.fixed_branches)
            and self._reads_back(answer)
        ):
            outcome = Outcome.AGREES
        if outcome is not Outcome.AGREES:
            if not field.doubts:
                logger.error("the numerical check gave %s for %r", outcome.value, self.sampler.integrand)
            return Attempt(unknown(Setback.NUMERICAL_CHECK), not field.doubts)
        # A difference of logarithms is zero on some interval, so it had better not be a denominator.
        differences = sum(1 << g.var for g in field.generators.values() if g.shift is not None)
        risky = differences and any(not p.mask & ~differences for p in constant_poles(integral))
        return Attempt(Verdict("elementary", answer, assumptions=self.assumptions(integral)), not risky)

    def _reads_back(self, answer: Expr) -> bool:
        """Where values are too large for balls, as exp(exp(exp(9))) is, the printed form is checked exactly."""
        return is_antiderivative(answer, self.sampler.integrand, self.field.variable, self.options.signs)

    def write(self, integral: Integral) -> Expr:
        ring, point = self.field.ring, None
        if integral.terms:  # only they leave a choice of form that a point must settle
            point = self.sampler.real_point() if ring.algebraic & ring.functions else self.sampler.first_point()
        return write_integral(self.display, integral, self.f, point, self.options.real)

    def check(self, answer: Expr, remainder: Expr | None) -> Outcome:
        """The second check. An identity of the field holds on every branch, unless some constant depends on one."""
        field, sampler, ring = self.field, self.sampler, self.field.ring
        only_real = bool(self.builder.conditions or field.fixed_branches) or self.options.real
        if not (field.fixed_branches or any(generator.branch for generator in field.generators.values())):
            outcome = sampler.check(answer, remainder, 3 if ring.algebraic & ~field.i_mask else 2, (), only_real)
            return Outcome.AGREES if outcome is Outcome.SINGULAR and sampler.agreed else outcome
        arguments = [e for g in field.generators.values() for e in (g.base, *g.arguments) if e and not e.is_constant]
        factors = [p.poly for e in arguments for p in e.factor()[1] if p.mask == 1 << field.x.var]
        extra = separating_points(ring.space, factors, field.x.var)
        return sampler.check(answer, remainder, max(1, 4 - len(extra)), extra, only_real)

    def assumptions(self, integral: Integral) -> tuple[Statement, ...]:
        """What a formula for the integral rests on."""
        stated = [Statement.of(Premise.REAL, tree) for tree in self.builder.conditions]
        if self.field.fixed_branches:
            stated.append(Statement.of(Premise.REAL_LOGARITHMS))
        return (
            *stated,
            *(
                Statement.of(Premise.UNEQUAL, *pair)
                for pair in exclusions(self.display, self.poles(integral), self._with_own_poles())
            ),
        )

    def _with_own_poles(self) -> Element:
        """The integrand without the poles that only its form in the field has: sinc(a*x) has none at a = 0."""
        f, removable = self.f, self.builder.removable
        return f * f.ring.product({p: k for p, k in f.den.items() if p in removable}) if removable else f

    def poles(self, integral: Integral) -> dict[Irreducible, None]:
        """The factors that its formula divides by."""
        return constant_poles(integral) | self.display.poles

    def premises(self, generators: int) -> tuple[Statement, ...]:
        """What a proof in the first so many generators takes for granted about the constants."""
        field = self.field
        used = list(field.generators.values())[:generators]
        free = [g for g in used if g.kind is not Kind.VARIABLE and not (g.derivative or g.is_algebraic)]
        numbers = tuple(self.display.writer.atom(g.var).tree for g in free if is_numeric(field, 1 << g.var))
        parameters = tuple(map(Sym, sorted(self.sampler.integrand.free - {field.variable})))
        premises = []
        if len(numbers) > 1:
            premises.append(Statement.of(Premise.INDEPENDENT, *numbers))
        elif any(type(n) is Const and not CONSTANTS[n.name].transcendental for tree in numbers for n in walk(tree)):
            premises.append(Statement.of(Premise.TRANSCENDENTAL, *numbers))
        if parameters:
            premises.append(Statement.of(Premise.GENERIC, *parameters))
        return (*premises, *self._chosen_branches())

    def _chosen_branches(self) -> list[Statement]:
        """sqrt(a**2) + a vanishes for all negative a, so a proof at a positive one says nothing of those."""
        field, fixing = self.field, self.builder.fixing
        if field.base_point is None or not field.fixed_branches:
            return []
        trees = fixing if len(fixing) == len(field.fixed_branches) else [self.sampler.integrand]
        names = {name for tree in trees for name in tree.free} & self.sampler.integrand.free
        stated = []
        for name in sorted(names - {field.variable}):
            mantissa, exponent = field.base_point.values[name].real.mid().man_exp()
            stated.append(Statement.of(Premise.BRANCHES, Sym(name), number(int(mantissa)) * number(2) ** int(exponent)))
        return stated
