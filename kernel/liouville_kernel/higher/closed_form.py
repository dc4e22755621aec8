"""From a tree to its antiderivative in elliptic or hypergeometric functions, with the exact checks."""

import contextlib
import logging
from collections.abc import Callable, Mapping
from functools import partial
from typing import Final, NamedTuple

from liouville_kernel.algebra.balls import ball, precision
from liouville_kernel.algebra.polynomials import Irreducible, top_variable
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import (
    ZERO,
    Add,
    Call,
    Expr,
    Num,
    Pow,
    factors_of,
    fresh_symbol,
    product_of,
    walk,
)
from liouville_kernel.fields.builder import Builder, Plan, with_builder
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.higher.driver import Integrator, square_roots_first
from liouville_kernel.integrals.reasons import Premise
from liouville_kernel.integrals.special import NoClosedFormError
from liouville_kernel.integrals.verdict import Statement, Verdict
from liouville_kernel.present.answer import exclusions
from liouville_kernel.present.display import Display
from liouville_kernel.present.products import product, total
from liouville_kernel.substitutions.darboux.chart import Chart, Form, Setting, Write
from liouville_kernel.substitutions.darboux.variables import readings
from liouville_protocol.errors import DomainError, TooLargeError

logger = logging.getLogger(__name__)

_LONGEST_INTEGRAND: Final = 400
_FAILURES: Final = (NoClosedFormError, UnsupportedError, ArithmeticError, DomainError, TooLargeError)


class ClosedForm(NamedTuple):
    antiderivative: Expr
    assumptions: tuple[Statement, ...]
    variable: Expr  # in which the integrand is a sum of rational functions times powers


class Request(NamedTuple):
    integrand: Expr
    variable: str
    signs: Mapping[str, int]
    samples: list[Point]  # with equal parameters; the answer is real there if it can be
    elementary: Callable[[Expr], Verdict]
    is_whole: bool  # the user's integrand, and not what integration by parts has left


def closed_form(request: Request) -> ClosedForm | None:
    """Where roots of constants spoil it, they are taken as parameters: a branch point then has no conjugates."""
    if request.integrand.size > _LONGEST_INTEGRAND:
        return None
    roots = [node for node in walk(request.integrand) if _is_constant_root(node, request.variable)]
    for opaque in ([], roots) if roots else ([],):
        try:
            with precision(64):
                found = with_builder("", request.signs, partial(_search, request, opaque), None, Plan(8, 16))
        except _FAILURES:
            logger.debug("no closed form for %r", request.integrand, exc_info=True)
            continue
        if found is not None:
            return found
    return None


def _search(request: Request, opaque: list[Expr], builder: Builder) -> ClosedForm | None:
    return _Search(request, builder, opaque).run()


def _is_constant_root(node: Expr, variable: str) -> bool:
    is_root = type(node) is Pow and type(node.exponent) is Num and node.exponent.bottom > 1
    return is_root and variable not in node.free


class _Search:
    def __init__(self, request: Request, builder: Builder, opaque: list[Expr]) -> None:
        self.request, self.field = request, builder.field
        integrand, x = request.integrand, request.variable
        nodes = walk(integrand)
        self._reciprocals = [node for node in nodes if type(node) is Call and node.name[:3] in ("sec", "csc")]
        self._displays: list[Display] = []
        self._stated: list[Statement] = []
        bound = fresh_symbol("t", integrand.free | {x}).name
        samples = [Point({**point.values, bound: ball(0.375, 0.625)}) for point in request.samples]
        self.setting = Setting(builder, x, bound, samples, self._writer, self._times, total)
        for name in sorted(integrand.free) if opaque else [x]:
            self.field.symbol(name)
        builder.known.update({node: self.setting.named(node) for node in opaque})
        if not opaque:
            builder.prepare([node for node in nodes if _is_constant_root(node, x)])

    def run(self) -> ClosedForm | None:
        factors, x = factors_of(self.request.integrand), self.request.variable
        constant = [factor for factor in factors if x not in factor.free]
        varying = product_of([factor for factor in factors if x in factor.free])
        for forms in square_roots_first(readings(self.setting, varying)):
            try:
                terms, assumptions = self._integrate(forms)
            except (NoClosedFormError, ArithmeticError):
                logger.debug("no closed form in the variable %r", forms[0].chart.tree, exc_info=True)
                continue
            apart, together = (
                total([self._times([*constant, t]) for t in terms]),
                self._times([*constant, total(terms)]),
            )
            return ClosedForm(min(apart, together, key=lambda tree: tree.size), assumptions, forms[0].chart.tree)
        return None

    def _integrate(self, forms: list[Form]) -> tuple[list[Expr], tuple[Statement, ...]]:
        """A binomial is an elliptic integral only if that is no longer than its one 2F1."""
        options = []
        if self.request.is_whole and len(forms) == 1 and not forms[0].chart.is_trigonometric:
            with contextlib.suppress(NoClosedFormError):
                options.append(self._by(Integrator(self._elementary, only_binomials=True), forms))
        if options and not forms[0].growth().is_number:
            return options[0]
        try:
            options.insert(0, self._by(Integrator(self._elementary), forms))
        except (NoClosedFormError, ArithmeticError):
            if not options:
                raise
        return min(options, key=lambda option: sum(term.size for term in option[0]))

    def _by(self, integrator: Integrator, forms: list[Form]) -> tuple[list[Expr], tuple[Statement, ...]]:
        self._stated = []
        for display in self._displays:
            display.poles.clear()
        terms = [term for form in forms for term in integrator.integrate(form) if term != ZERO]
        needed = {p for form in forms for p in (*form.rational.den, *form.rate.den)}
        pairs = exclusions(Display(self.field, {}), self._poles(needed), self.field.ring.one)
        return terms, tuple(dict.fromkeys([*self._stated, *[Statement.of(Premise.UNEQUAL, *pair) for pair in pairs]]))

    def _poles(self, needed: set[Irreducible]) -> dict[Irreducible, None]:
        """The constants that the formulas divide by, but for those that the integrand does."""
        field, setting = self.field, self.setting
        found: dict[Irreducible, None] = {}
        root = field.symbol(setting.bound).mask if setting.root_sums else 0
        for p in {p: None for display in self._displays for p in display.poles if p not in needed}:
            if p.mask & field.ring.functions or any(
                g.expr and setting.variable in g.expr.free for g in field.members(p.mask)
            ):
                continue
            if not p.mask & root:
                found[p] = None
            for polynomial in setting.root_sums if p.mask & root else ():
                # It vanishes at one of the roots exactly if its resultant does.
                if norm := field.ring.polynomial(p.poly.resultant(polynomial.num, top_variable(root))):
                    found.update(dict.fromkeys(norm.factor()[1]))
        return found

    def _elementary(self, integrand: Expr) -> Expr:
        verdict = self.request.elementary(integrand)
        if verdict.status != "elementary" or verdict.antiderivative is None:
            raise NoClosedFormError("a part of genus 0 was not integrated")
        self._stated += verdict.assumptions
        return verdict.antiderivative

    def _times(self, factors: list[Expr]) -> Expr:
        return product(factors, bool(self._reciprocals))

    def _writer(self, chart: Chart) -> Write:
        """The user's sums are spelt as they were."""
        known: dict[Expr, Element] = dict.fromkeys(self._reciprocals, chart.ring.zero)
        for base, (index, value) in chart.relations.items():
            if index == 1 and type(base) is Add:
                known[base] = known[base**2] = value
        self._displays.append(Display(chart.field, known))
        return self._displays[-1].write
