"""Antiderivatives of steps and floors that do not jump, and those of Dirac's delta, which do."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cmp_to_key
from itertools import product
from math import prod

from liouville_kernel.algebra.balls import precision
from liouville_kernel.continuity.factors import calls
from liouville_kernel.continuity.repair.gaps import has_derivative, new_line
from liouville_kernel.continuity.repair.sums import MAX_DEGREE, degree_in, partial_sums
from liouville_kernel.continuity.repair.switches import with_signs_collected
from liouville_kernel.definite.asymptotics.limits import MINUS_OO, End
from liouville_kernel.definite.integrands.deltas import mass, split_off_deltas, zeros_under
from liouville_kernel.definite.integrands.nodes import is_call, outermost, replaced
from liouville_kernel.definite.integrands.steps import STEPS, switches, tested_for_zero
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.intervals.pieces import pieces_of, resolved
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.conditions import samples_for, stated_conditions
from liouville_kernel.definite.values.constants import BITS
from liouville_kernel.definite.values.trees import as_linear
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import (
    DIRAC_DELTA,
    ONE,
    OO,
    ZERO,
    Call,
    Expr,
    Pow,
    Sym,
    add,
    call,
    delta_order,
    fresh_symbol,
    number,
    substitute,
    transform,
)
from liouville_kernel.functions.derivative import NoDerivativeError, differentiate
from liouville_kernel.indefinite import driver as indefinite
from liouville_kernel.integrals.reasons import Premise
from liouville_kernel.integrals.verdict import Options, Statement, Step, Verdict
from liouville_kernel.syntax.real_functions import extremum, heaviside
from liouville_protocol.errors import DomainError

MAX_CELLS = 128
_KINK = Sym("the kink")  # no identifier, so no name of the user's
_FAILURES = (UndecidedError, DomainError, NoDerivativeError)


def integrate_with_steps(f: Expr, variable: str, options: Options) -> Verdict:
    """A condition on the parameters alone is carried as a name, since a field would take its sign for nonzero."""
    names: dict[Expr, Expr] = {}
    for node in tested_for_zero(f):
        if variable not in node.free and not node.free <= options.signs.keys():
            names[node] = fresh_symbol("condition", f.free.union(options.signs, *[s.free for s in names.values()]))
    masked, meanings = replaced(f, names), {min(name.free): node for node, name in names.items()}
    if names and all(degree_in(masked, name) is not None for name in meanings):
        found = _integrate(masked, variable, replace(options, steps=False))
        if found.status == "elementary" and found.antiderivative is not None:  # a proof would be for generic names
            needs = tuple(need.map(lambda formula: substitute(formula, meanings)) for need in found.assumptions)
            step = Step("strategy", Statement("the strategy was: conditions on parameters as factors"))
            whole = substitute(found.antiderivative, meanings)
            return replace(found, antiderivative=whole, assumptions=needs, steps=(step,) * options.steps)
    return _integrate(f, variable, options)


def without_impulses(f: Expr) -> tuple[Expr, Expr]:
    """The terms of f without Dirac's delta, and those with it."""
    with suppress(*_FAILURES):
        rest, factors = split_off_deltas(f)
        if not calls(rest, (DIRAC_DELTA,)):
            return rest, add(*[g * delta for delta, g in factors.items()])
    return ZERO, f


def _integrate(f: Expr, variable: str, options: Options) -> Verdict:
    """The integrator's own verdict stands wherever this cannot better it."""
    try:
        rest, factors = split_off_deltas(f)
        with precision(BITS):
            line = _line(f, variable, options)
            jumps = add(*[_of_delta(g, delta, line) for delta, g in factors.items()])
            needs = stated_conditions(line.constants, options.signs)
    except _FAILURES as error:
        cause = error if isinstance(error, UndecidedError) else UndecidedError(Obstacle.NO_VALUE, str(error))
        return Verdict("unknown", reason=cause.reason)
    verdict = indefinite.integrate(rest, variable, options)
    with suppress(*_FAILURES), precision(BITS):
        if switches(rest):
            gluing = _Gluing(rest, _line(rest, variable, options), options, STEPS)
            if len(gluing.chains) > 1:  # then each breakpoint more doubles the answer, and `Abs` does not jump
                gluing = _Gluing(rest, _line(rest, variable, options), options, ("sign",))
            verdict = gluing.improved(verdict)
        elif _has_linear_kinks(rest, variable):
            verdict = _with_signs_as_parameters(rest, verdict, variable, options)
    with suppress(*_FAILURES), precision(BITS):
        verdict = _without_jumps_of_floor(rest, verdict, variable, options)
    tested = [node.args[0] for node in tested_for_zero(f) if variable not in node.free]
    needs += tuple(_nonzero(c) for c in tested if c.free and (c.args or c.free.isdisjoint(options.signs)))
    verdict = replace(verdict, assumptions=tuple(dict.fromkeys((*verdict.assumptions, *needs))))
    if not factors:
        return verdict
    return replace(verdict, antiderivative=verdict.antiderivative and verdict.antiderivative + jumps, partial=None)


def _has_linear_kinks(f: Expr, variable: str) -> bool:
    kinks = [node for node in outermost(f, ["Abs"]) if variable in node.free]
    return bool(kinks) and all(as_linear(kink.args[0], variable) for kink in kinks)


def _with_signs_as_parameters(f: Expr, verdict: Verdict, variable: str, options: Options) -> Verdict:
    """For Abs(u) within a function. With s*u in its place, one formula serves both sides, and stays real on both."""
    kinks = [node for node in outermost(f, ["Abs"]) if variable in node.free]
    whole = verdict.antiderivative
    if whole is None or len(kinks) > 1 or degree_in(replaced(f, {kinks[0]: _KINK}), _KINK.name) is not None:
        return verdict
    s, u = fresh_symbol("s", f.free | {variable}), kinks[0].args[0]
    found = indefinite.integrate(replaced(f, {kinks[0]: s * u}), variable, replace(options, steps=False))
    if found.antiderivative is None or found.status != verdict.status:
        return verdict

    def reduced(node: Expr) -> Expr:
        n = as_integer(node.exponent) if type(node) is Pow and node.base == s else None
        return node if n is None else s ** (n % 2)

    signed = with_signs_collected(substitute(transform(found.antiderivative, reduced), {s.name: call("sign", u)}))
    needs = [need for need in found.assumptions if all(s.name not in side.free for side in need.formulas)]
    if signed.size > whole.size or not has_derivative(signed, f, variable, options.signs):
        return verdict
    if any(need.formulas != (s, ZERO) for need in found.assumptions if need not in needs):
        return verdict
    return replace(verdict, antiderivative=signed, assumptions=tuple(dict.fromkeys([*verdict.assumptions, *needs])))


def _line(f: Expr, variable: str, options: Options) -> Line:
    return new_line(variable, options.signs, next(samples_for(f.free - {variable}, options.signs)))


def _nonzero(c: Expr) -> Statement:
    return Statement.of(Premise.UNEQUAL, c, ZERO)


def _of_delta(g: Expr, delta: Expr, line: Line) -> Expr:
    u, order = delta.args[0], delta_order(delta)
    zeros = list(zeros_under(delta, Interval(line, MINUS_OO, OO)))
    masses = [mass(g, delta, zero, line) for zero in zeros]
    if any(not zero.point.free.isdisjoint(line.constants.roots) for zero in zeros):
        raise UndecidedError(Obstacle.NOT_WRITABLE)
    terms = [line.constants.simplify(m) * heaviside(minus(line.x, p)) for m, (p, _) in zip(masses, zeros, strict=True)]
    for k in reversed(range(order if zeros else 0)):  # by parts
        g = g / differentiate(u, line.variable)
        terms.append(g * Call(DIRAC_DELTA, (u, number(k)) if k else (u,)))
        g = -differentiate(g, line.variable)
    return add(*terms)


class _Gluing:
    """Breakpoints whose order is known form a chain, and a cell is a place in each chain.

    The antiderivatives on the cells are put together from their differences across the breakpoints. A difference across
    several chains is switched on at the greatest of its breakpoints, so the formula holds in whichever order they lie.
    """

    def __init__(self, f: Expr, line: Line, options: Options, steps: tuple[str, ...]) -> None:
        self.f, self.line, self.options = f, line, options
        self.chains: list[list[Expr]] = []
        self.needs: list[Statement] = []
        self.steps = {node: self._forms(node) for node in outermost(f, steps) if line.variable in node.free}

    def _forms(self, step: Expr) -> tuple[list[Expr], list[Expr]]:
        """Its breakpoints, and its forms between them."""
        line, u = self.line, step.args[0]
        before = line.constants.recorded()
        linear = as_linear(u, line.variable)
        if linear and line.constants.is_real(linear[0]) and line.constants.is_real(linear[1]):
            offset, slope = linear
            direction: Expr = number(line.constants.sign(slope))
            if line.constants.recorded() != before:
                line.constants.return_to(before)
                direction = call("sign", slope)
                self.needs.append(_nonzero(slope))
            form = direction * (u if is_call(step, "Abs") else ONE)
            points, forms = [times(offset, -1 / slope)], [-form, form]
        else:
            pieces = pieces_of(step, Interval(line, MINUS_OO, OO))
            points, forms = [piece.lower for piece in pieces[1:]], [resolved(step, piece) for piece in pieces]
            if line.constants.conditions or line.constants.roots:
                raise UndecidedError(Obstacle.ZEROS)
        for point in points:
            self._enter(point)
        return points, forms

    def _order(self, a: Expr, b: Expr) -> int | None:
        constants = self.line.constants
        before = constants.recorded()
        order = constants.compare(a, b)
        known = constants.recorded() == before
        constants.return_to(before)
        return order if known else None

    def _enter(self, point: Expr) -> None:
        if any(self._order(point, other) == 0 for chain in self.chains for other in chain):
            return
        for chain in self.chains:
            if all(self._order(point, other) for other in chain):
                chain.append(point)
                chain.sort(key=cmp_to_key(self.line.constants.compare))
                return
        self.chains.append([point])

    def improved(self, verdict: Verdict) -> Verdict:
        if not self.chains or prod(len(chain) + 1 for chain in self.chains) > MAX_CELLS:
            return verdict
        if verdict.antiderivative and not tested_for_zero(self.f) and not self._may_jump(verdict.antiderivative):
            return verdict
        forms = {cell: self._form_on(cell) for cell in product(*[range(len(chain) + 1) for chain in self.chains])}
        plain = replace(self.options, steps=False)
        found = {g: indefinite.integrate(g, self.line.variable, plain) for g in dict.fromkeys(forms.values())}
        elementary = all(each.status == "elementary" for each in found.values())
        if any(each.antiderivative is None for each in found.values()) or (
            verdict.status == "elementary" and not elementary
        ):
            return verdict
        on_cells = {cell: found[g].antiderivative or ZERO for cell, g in forms.items()}
        whole = add(*[self._term(cell, on_cells) for cell in on_cells])
        needs = [*self.needs, *[need for each in found.values() for need in each.assumptions]]
        needs += [] if elementary else verdict.assumptions
        steps = [Step("limits", Statement("{} has the antiderivative {}", (g, on_cells[c]))) for c, g in forms.items()]
        steps.append(Step("strategy", Statement("the strategy was: pieces joined at their breakpoints")))
        shown = tuple(dict.fromkeys(steps)) if self.options.steps else ()
        status, reason = ("elementary", None) if elementary else (verdict.status, verdict.reason)
        return Verdict(status, whole, reason, None, tuple(dict.fromkeys(needs)), shown)

    def _may_jump(self, antiderivative: Expr) -> bool:
        """At the samples; breakpoints in another order could do so unseen."""
        if len(self.chains) > 1:
            return True
        for point in self.chains[0]:
            sides = [substitute(antiderivative, {self.line.variable: point + number(way, 2**200)}) for way in (1, -1)]
            right, left = (self.line.constants.ball(side, 8 * BITS) for side in sides)
            if abs(right - left) > 2.0**-20 and abs(right) + abs(left) < 2.0**60:
                return True
        return False

    def _form_on(self, cell: tuple[int, ...]) -> Expr:
        passed = [point for chain, place in zip(self.chains, cell, strict=True) for point in chain[:place]]

        def place(points: list[Expr]) -> int:
            return sum(any(self._order(point, other) == 0 for other in passed) for point in points)

        return replaced(self.f, {step: forms[place(points)] for step, (points, forms) in self.steps.items()})

    def _term(self, cell: tuple[int, ...], on_cells: dict[tuple[int, ...], Expr]) -> Expr:
        line = self.line
        points = [chain[place - 1] for chain, place in zip(self.chains, cell, strict=True) if place]
        if not points:
            return on_cells[cell]
        corners = [(sign, on_cells[corner]) for sign, corner in _corners(cell)]
        difference = add(*[times(number(sign), tree) for sign, tree in corners])
        if difference == ZERO:
            return ZERO
        start = points[0] if len(points) == 1 else extremum("Max", points)
        if len(points) > 1:
            for point in points:  # any may be the greatest
                if not line.constants.ball(substitute(difference, {line.variable: point})).is_finite():
                    raise UndecidedError(Obstacle.UNDEFINED_CLOSED_FORM)
            return heaviside(minus(line.x, start)) * minus(difference, substitute(difference, {line.variable: start}))
        right, left = (self._limit(tree, End(start, sign)) for sign, tree in corners)
        return heaviside(minus(line.x, start)) * minus(difference, minus(right, left) if right and left else ZERO)

    def _limit(self, tree: Expr, end: End) -> Expr | None:
        """None where the integral diverges, and no constant makes it continuous."""
        line = self.line
        before = line.constants.recorded()
        limit = line.limits.limit(end.function(tree, line.variable))
        if line.constants.recorded() == before:
            return limit
        self.line = _line(self.f, line.variable, self.options)  # the limits that it keeps rest on those conditions
        return substitute(tree, {line.variable: end.point})


def _corners(cell: tuple[int, ...]) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Of the mixed difference that ends at the cell, with their signs. The cell itself is first."""
    for back in product(*[(0, 1) if place else (0,) for place in cell]):
        yield (-1) ** sum(back), tuple(place - step for place, step in zip(cell, back, strict=True))


def _without_jumps_of_floor(f: Expr, verdict: Verdict, variable: str, options: Options) -> Verdict:
    """For one floor of a linear function. Where the jump at floor = k is a polynomial in k, so is the sum of them."""
    floors, whole = [node for node in outermost(f, ["floor"]) if variable in node.free], verdict.antiderivative
    if whole is None or len(floors) != 1 or not (linear := as_linear(floors[0].args[0], variable)):
        return verdict
    k = fresh_symbol("k", whole.free | f.free | {variable})
    place = {variable: minus(k, linear[0]) / linear[1]}
    above, below = (substitute(replaced(whole, {floors[0]: level}), place) for level in (k, k - 1))
    degree = degree_in(above, k.name)
    if degree is None or degree > MAX_DEGREE:
        return verdict
    jump = minus(above, below)
    correction = substitute(partial_sums(jump, k, 1, _line(jump + k, variable, options).constants), {k.name: floors[0]})
    needs = (_nonzero(linear[1]),) if linear[1].free else ()
    return replace(verdict, antiderivative=minus(whole, correction), assumptions=(*verdict.assumptions, *needs))
