"""One reading of an equality between two sides: what is to be compared, and whether a difference refutes it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from enum import IntEnum
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from liouville_kernel.algebra.balls import precision
from liouville_kernel.claims.comparison import Comparison, Finding, Tally, Witness
from liouville_kernel.claims.given import Definition, Given, solutions
from liouville_kernel.claims.operators import (
    DEFINITE,
    PLUS_MINUS,
    PRIMITIVE,
    binding,
    calls,
    derivative,
    has_operator,
    letters,
    likely_variable,
    shown,
)
from liouville_kernel.claims.reasons import NoValueError, Open, Slip
from liouville_kernel.claims.samples import counts
from liouville_kernel.claims.values import BITS, Values, value_at
from liouville_kernel.conditions.condition import Condition, Relation
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.expressions.tree import (
    HYPERBOLIC,
    OO,
    PI,
    TRIGONOMETRIC,
    Add,
    Expr,
    I,
    Sym,
    factors_of,
    substitute,
    terms_of,
    transform,
    walk,
)
from liouville_kernel.integrals.verdict import Statement

ARBITRARY_CONSTANT = re.compile(r"(?:[CcKkABD]|\\(?:tilde|bar)\{[Cc]\}|\\mathrm\{(?:C|c|[cC]onst\w*|cte)\})(?:_.*)?'*")
# These letters often stand for functions of the variable, with nothing in the formula to show it.
_MAY_VARY = re.compile(r"(?:[rsuvwxyzfA-Z]|\\(?:(?:var)?(?:theta|phi|rho)|psi|Psi|Phi|xi|eta|chi))(?:_\{[^0-9].*)?'*")
_FUNCTIONS = {"f", r"\psi", r"\Psi"}
_ENOUGH_POINTS = 2


class Standing(IntEnum):
    """Among several readings, the greatest counts."""

    OPEN = 0  # this reading says nothing
    REFUTED = 1
    UNKNOWN = 2  # it could be the true one
    PARTLY = 3
    HOLDS = 4


class Basis(NamedTuple):
    """How a link was found to hold."""

    link: "Link"
    comparison: Comparison
    tally: Tally


class Result(NamedTuple):
    standing: Standing
    reason: Statement | None = None
    witness: Witness | None = None
    basis: Basis | None = None


def unsettled(standing: Standing, cause: Open, name: str = "") -> Result:
    return Result(standing, Statement.of(cause, name=name))


class Link(NamedTuple):
    """`variables` are those of the chain's indefinite integrals. With any, the sides may differ by a constant."""

    left: Expr
    right: Expr
    variables: frozenset[str]
    absolute_values: tuple[Expr, ...] = ()
    definitions: tuple[Definition, ...] = ()  # that have been put in

    @property
    def letters(self) -> set[str]:
        return letters(self.left, self.right)

    def under(self, definition: Definition) -> "Link":
        change, variables = {definition.letter: definition.value}, self.variables - {definition.letter}
        new = letters(definition.value)
        if definition.letter in self.variables and new and new.isdisjoint(variables):
            variables |= {likely_variable(new)}
        left, right = substitute(self.left, change), substitute(self.right, change)
        return Link(left, right, variables, (), (*self.definitions, definition))

    def holds_at(self, point: Values) -> bool:
        left, right = self.left, self.right
        for variable in self.variables & point.keys():
            left, right = derivative(left, variable), derivative(right, variable)
        return Comparison(left, right).at(point)[0] is Finding.AGREES

    def judged(self, given: Given) -> Result:
        if not self.variables:
            return self._as_values(given)
        present = self.variables & self.letters
        if not present:
            names = {name for name in self.letters if not ARBITRARY_CONSTANT.fullmatch(name)} - {PLUS_MINUS}
            result = self._as_functions(likely_variable(names), given) if names else None
            return result if result and (len(names) == 1 or result.standing is Standing.HOLDS) else _no_variable()
        if len(present) == 1:
            return self._as_functions(min(present), given)
        if order := self._order_of_integration():
            left, right = self.left, self.right
            for variable in order[:-1]:
                left, right = derivative(left, variable), derivative(right, variable)
            return Link(left, right, frozenset(order[-1:]))._as_functions(order[-1], given, frozenset(order))
        first, *others = sorted(present)
        result = self._as_functions(first, given)
        if result.standing is Standing.HOLDS and all(
            self._as_functions(name, given).standing is Standing.HOLDS for name in others
        ):
            return result
        return unsettled(Standing.OPEN, Open.SEVERAL_VARIABLES, " and ".join(map(shown, sorted(present))))

    def _order_of_integration(self) -> list[str]:
        """The variables of a repeated indefinite integral, from the outside in."""
        nodes = calls(self.left, PRIMITIVE) + calls(self.right, PRIMITIVE)
        nested = bool(nodes) and all(is_call(outer.args[0], PRIMITIVE) for outer in nodes[:-1])
        return [node.args[1].name for node in nodes if type(node.args[1]) is Sym] if nested and nodes[1:] else []

    def _as_values(self, given: Given) -> Result:
        for side, other in ((self.left, self.right), (self.right, self.left)):
            if type(side) is Sym and letters(side) - other.free:
                return unsettled(Standing.OPEN, Open.ONE_SIDED, shown(side.name))
        comparison = Comparison(self.left, self.right)
        tally = comparison.tally(given.conditions)
        if result := _unless_refuted(Basis(self, comparison, tally), given):
            return result
        if open_result := self._one_sided(comparison, tally, set()):
            return open_result
        if hidden := self._hidden_function():
            return hidden
        if self._holds_over_a_period():
            return unsettled(Standing.UNKNOWN, Open.PERIOD)
        for node in calls(self.left, DEFINITE) + calls(self.right, DEFINITE):
            # In the integral of v dt up to t, the v of the result is the value at the end.
            varying = [name for name in letters(node.args[0]) if _MAY_VARY.fullmatch(name)]
            if varying and letters(node.args[3]) & {"t", "x", "T"} and not letters(node.args[3]) >= set(varying):
                return unsettled(Standing.UNKNOWN, Open.MAY_VARY, shown(min(varying)))
        return _refuted(Slip.VALUES, tally.differing[0], "the left side", "the right side")

    def _as_functions(self, variable: str, given: Given, independent: frozenset[str] = frozenset()) -> Result:
        slopes = [derivative(side, variable) for side in (self.left, self.right)]
        # What is left of an integral, as in u times the integral of v, has any value.
        left_over = {node: Sym(f"C_{{{k}}}") for k, node in enumerate(calls(slopes[0] + slopes[1] * 2, PRIMITIVE))}
        left, right = (transform(slope, lambda node: left_over.get(node, node)) for slope in slopes)
        comparison = Comparison(left, right, variable)
        tally = comparison.tally(given.conditions)
        basis = Basis(self, comparison, tally)
        if tally.agreeing and tally.differing:
            if self._holds_where_substituted(variable, tally, given):
                return Result(Standing.HOLDS, basis=basis)
            if not comparison.parameters and self._ignores_a_kink(variable, given):
                return self._refuted_slopes(tally.differing[0])
        if tally.differing and not (variable in self.left.free and variable in self.right.free):
            return self._over_the_line(given) or _no_variable()
        if (result := _unless_refuted(basis, given)) and result.standing is not Standing.PARTLY:
            return result
        if left_over:
            return unsettled(Standing.UNKNOWN, Open.NO_VALUE)
        if open_result := self._one_sided(comparison, tally, {variable}):
            return open_result
        if result:
            return result
        if hidden := self._hidden_function():
            return hidden
        doubtful = sorted(name for name in comparison.parameters - independent if _MAY_VARY.fullmatch(name))
        guessed = [each.letter for each in self.definitions if not each.announced or each.letter == "y"]
        if (doubtful or guessed) and not self._is_off_by_a_factor(comparison, tally):
            standing = Standing.OPEN if guessed else Standing.UNKNOWN
            return unsettled(standing, Open.MAY_VARY, shown([*doubtful, *guessed][0]))
        return self._refuted_slopes(tally.differing[0])

    def _holds_over_a_period(self) -> bool:
        """That omega T is 2 pi, or k L a multiple of pi, often goes without saying."""
        if calls(self.right, *TRIGONOMETRIC, "exp"):
            return False
        ends = {min(node.args[1].free): node.args[3] for node in calls(self.left, DEFINITE) if node.args[3] != OO}
        for wave in calls(self.left, *TRIGONOMETRIC, "exp"):
            phase = substitute(wave.args[0], ends) * (1 if is_call(wave, *TRIGONOMETRIC) else -I)
            if len(letters(phase)) > 1 and phase.free == letters(phase) and I not in walk(phase):
                for letter, value in islice(solutions(phase, 2 * PI), 1):
                    periodic = self.under(Definition(letter, value, False))
                    tally = Comparison(periodic.left, periodic.right).tally()
                    if tally.agreeing and not tally.differing:
                        return True
        return False

    def _hidden_function(self) -> Result | None:
        """Nobody integrates p dV, or x f dx, for a constant p or f."""
        for node in calls(self.left, DEFINITE, PRIMITIVE) + calls(self.right, DEFINITE, PRIMITIVE):
            f, own = node.args[:2]
            names = {each.name for each in factors_of(f) if type(each) is Sym} & _FUNCTIONS - own.free
            if f.free.isdisjoint(own.free) and not has_operator(f):
                bounds = {name for outer in calls(self.left, PRIMITIVE) for name in outer.args[1].free}
                names |= (
                    letters(f) - bounds - {"b", "c", "k", PLUS_MINUS} - ({"a"} if "t" not in self.letters else set())
                )
            if names:
                return unsettled(Standing.UNKNOWN, Open.MAY_VARY, shown(min(names)))
        return None

    def _refuted_slopes(self, witness: Witness) -> Result:
        for integral, claim in ((self.left, self.right), (self.right, self.left)):
            if is_call(integral, PRIMITIVE) and not has_operator(claim) and not self.definitions:
                text = witness.described("the derivative", "the integrand", swapped=integral is self.left)
                return Result(Standing.REFUTED, Statement.of(Slip.DERIVATIVE, name=text), witness)
        return _refuted(Slip.DERIVATIVES, witness, "that of the left side", "that of the right side")

    def _one_sided(self, comparison: Comparison, tally: Tally, variables: set[str]) -> Result | None:
        """A letter that one side lacks may be defined by the equation, unless that side does not depend on it."""
        point = tally.differing[0].point
        for side, other in ((self.left, self.right), (self.right, self.left)):
            for name in sorted(letters(side) - letters(other) - variables):
                if variables and ARBITRARY_CONSTANT.fullmatch(name) and name not in point:
                    continue
                if name not in point or not has_operator(side) or _moves_the_gap(comparison, point, name):
                    return unsettled(Standing.OPEN, Open.ONE_SIDED, shown(name))
        return None

    def _over_the_line(self, given: Given) -> Result | None:
        """Physicists leave out infinite limits. None unless it holds with them."""

        def with_limits(node: Expr) -> Expr:
            if is_call(node, PRIMITIVE) and type(node.args[1]) is Sym:
                return binding(DEFINITE, node.args[0], node.args[1].name, -OO, OO)
            return node

        if not any(calls(side, PRIMITIVE) and calls(side, "exp") for side in (self.left, self.right)):
            return None
        whole = Link(transform(self.left, with_limits), transform(self.right, with_limits), frozenset())
        result = whole.judged(given) if self.variables.isdisjoint(whole.letters) else None
        return result if result and result.standing is Standing.HOLDS else None

    def _holds_where_substituted(self, variable: str, tally: Tally, given: Given) -> bool:
        """The angle of x = sin(t) is taken in the first quadrant, and the t of x = t^2 as positive."""
        values = [each.value for each in given.definitions if variable in each.value.free and each.value.args]
        if not self.definitions and not any(calls(value, *TRIGONOMETRIC, *HYPERBOLIC) for value in values):
            return False
        is_angle = any(variable in node.free for value in values for node in calls(value, *TRIGONOMETRIC))
        top = Fraction(3, 2) if is_angle else Fraction(10**12)
        agreeing = [point for point in tally.agreeing if 0 < point[variable] < top]
        return len(agreeing) >= _ENOUGH_POINTS and not any(0 < w.point[variable] < top for w in tally.differing)

    def _ignores_a_kink(self, variable: str, given: Given) -> bool:
        """Who writes the absolute value of a polynomial in an integrand means both of its signs."""
        if any(variable in each.free for each in given.conditions if each.relation is not Relation.REAL):
            return False
        if has_operator(self.right):
            return False
        kinks = [u for u in self.absolute_values if u.free == {variable} and _is_polynomial(u, variable)]
        return any(node.args[0] in kinks for node in calls(self.left, "Abs"))

    def _is_off_by_a_factor(self, comparison: Comparison, tally: Tally) -> bool:
        """Whether another coefficient for a side, or for one term, would make it true. Then it was read as meant."""
        variable, first = comparison.variable, tally.differing[0].point
        assert variable is not None
        points = [{**first, variable: each.point[variable]} for each in tally.differing[:4]]
        for part in (*_parts(self.left), *_parts(self.right)):
            with suppress(NoValueError), precision(BITS):
                slope = derivative(part, variable)
                ratios = [comparison.gap(p) / value_at(slope, {**comparison.numbers, **p}).ball for p in points]
                if len(ratios) > 2 and all(r.is_finite() and r.overlaps(ratios[0]) for r in ratios):
                    return True
        return False


def _is_polynomial(tree: Expr, variable: str) -> bool:
    for _ in range(4):
        tree = derivative(tree, variable)
    return variable not in tree.free


def _parts(side: Expr) -> Iterator[Expr]:
    yield side
    for term in terms_of(side):
        yield term
        for factor in factors_of(term):
            if type(factor) is Add:
                yield from (term / factor * inner for inner in factor.args)


def _moves_the_gap(comparison: Comparison, point: Values, name: str) -> bool:
    """Other values of an integer include those of the other integers, where orthogonality ends."""
    others = [point[name] + 1, *[value for other, value in point.items() if counts(other) and counts(name)]]
    if not counts(name):
        others = [-point[name]] if name == PLUS_MINUS else [point[name] * Fraction(6, 5)]
    try:
        gap = comparison.gap(point)
        vanishes = any(
            value_at(side, {**comparison.numbers, **point}).ball.contains(0)
            for side in (comparison.left, comparison.right)
        )
        with suppress(NoValueError):
            if counts(name) and vanishes and comparison.gap({**point, name: Fraction(0)}).contains(0):
                return True
        return not all(comparison.gap({**point, name: value}).overlaps(gap) for value in others)
    except NoValueError:
        return True


def _unless_refuted(basis: Basis, given: Given) -> Result | None:
    """None if the sides differ wherever they have values, within the stated conditions and beyond them."""
    _, comparison, tally = basis
    needed = _ENOUGH_POINTS if comparison.parameters - {PLUS_MINUS} or comparison.variable else 1
    if len(tally.agreeing) >= needed and not tally.differing:
        return Result(Standing.HOLDS, basis=basis)
    if len(tally.agreeing) + len(tally.differing) < needed:
        return unsettled(Standing.UNKNOWN, Open.DIVERGES if tally.findings == {Finding.DIVERGES} else Open.NO_VALUE)
    if tally.agreeing or any(comparison.tally(*wider).agreeing for wider in _wider(comparison, given)):
        witness = tally.differing[0]
        return Result(Standing.PARTLY, Statement.of(Open.SOME_VALUES, name=witness.place), witness)
    return None


def _wider(comparison: Comparison, given: Given) -> Iterator[tuple[Sequence[Condition], bool]]:
    """A condition may belong to another formula, and a letter that looks like an integer may be none."""
    names = comparison.parameters | {comparison.variable}
    if any(each.free and each.free <= names for each in given.conditions if each not in given.binding):
        yield given.binding, True
    if any(map(counts, comparison.parameters)):
        yield given.conditions, False


def _no_variable() -> Result:
    return unsettled(Standing.OPEN, Open.NO_VARIABLE)


def _refuted(slip: Slip, witness: Witness, left: str, right: str) -> Result:
    return Result(Standing.REFUTED, Statement.of(slip, name=witness.described(left, right)), witness)
