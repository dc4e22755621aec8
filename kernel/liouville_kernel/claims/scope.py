"""What a link that holds rests on. Its letters are moved, one at a time, out of the values at which it was tried."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from liouville_kernel.claims.comparison import Finding, place_of
from liouville_kernel.claims.correction import in_own_letters
from liouville_kernel.claims.given import Given, solutions
from liouville_kernel.claims.link import Basis, Result, Standing, unsettled
from liouville_kernel.claims.operators import DEFINITE, PLUS_MINUS, calls, letters
from liouville_kernel.claims.reasons import NoValueError, Open, Premise
from liouville_kernel.claims.samples import counts, holds
from liouville_kernel.claims.values import FAILURES, Values, value_at, written_out
from liouville_kernel.conditions.condition import SIGNS, Condition, Relation, with_sign
from liouville_kernel.conditions.plainer import plainer
from liouville_kernel.conditions.region import Region
from liouville_kernel.definite import integrate_definite
from liouville_kernel.definite.values.conditions import condition_of, statement_of
from liouville_kernel.expressions.tree import PI, ZERO, Expr, Num, Pow, Sym, is_negative, number, substitute, walk
from liouville_kernel.integrals.verdict import Options, Statement

_REALS = [Fraction(each) for each in ("-1/3", "-7/2", "1/5", "11/2")]
_INTEGERS = [Fraction(each) for each in (0, 1, 2, -1, -2)]
_OFF_AN_INTEGER, _FAR_BELOW = Fraction(2, 7), Fraction(-(10**6))


class Probe(NamedTuple):
    point: Values
    finding: Finding

    @property
    def fails(self) -> bool:
        return self.finding in (Finding.DIFFERS, Finding.DIVERGES)

    def breaks(self, conditions: Sequence[Condition]) -> list[Condition]:
        return [each for each in conditions if not holds(each, self.point)]


class Scope:
    def __init__(self, basis: Basis, given: Given) -> None:
        self.link, self.comparison, tally = basis
        self.given, variable = given, self.comparison.variable
        self.names = sorted(self.comparison.parameters & self.link.letters - {PLUS_MINUS})
        # A link that holds for some of the line only is one under a substitution, in the first quadrant.
        quadrant = [_positive(variable), Condition(Sym(variable), Relation.LESS, PI / 2)] if variable else []
        self.quadrant = quadrant if tally.differing else []
        self.base = next(point for point in tally.agreeing if all(holds(each, point) for each in self.quadrant[:1]))
        usable = [each for each in given.conditions if each.free and each.free <= self.base.keys()]
        self.stated = [each for each in usable if each.relation is not Relation.REAL and holds(each, self.base)]
        whole = {name for each in self.stated if each.integer is not None for name in each.free}
        self.integers = [n for n in self.names if (counts(n) or n in whole) and self.base[n].denominator == 1]
        self.customs = [_positive(name) for name in self.names if self.base[name] > 0]
        self.customs += [Condition(Sym(name), Relation.INTEGER) for name in self.integers]
        self.divisors = list(self._divisors())

    def as_tried(self) -> list[Statement]:
        """All that the points had in common. It costs nothing, and says more than is needed."""
        conditions = [*self.customs, *self.quadrant, *self.stated, *self.divisors]
        return self._statements(_without_implied(conditions), bool(self.names))

    def settled(self) -> list[Statement] | Result:
        """The conditions, or else where the link fails although the text says that it holds there."""
        if not (self.names or self.stated or self.quadrant):
            return self.as_tried()
        if pinned := self._failure_at_stated_values():
            return unsettled(Standing.UNKNOWN, Open.STATED_VALUE, place_of(pinned.point))
        probes = [probe for setting in self._settings() for probe in self._probes(setting)]
        good = [each for each in probes if each.finding is Finding.AGREES]
        if self._is_nowhere_real(good):
            return unsettled(Standing.PARTLY, Open.NOT_REAL, place_of(self.base))
        bad = [each for each in probes if each.finding is not Finding.AGREES]
        needed = list(self._of_integrals()) if bad else []
        unexplained = [each for each in bad if not each.breaks(needed)]
        needed += [each for each in self.divisors if not needed or any(probe.breaks([each]) for probe in unexplained)]
        optional = list(dict.fromkeys([*self.customs, *reversed(self.quadrant), *self.stated]))
        needed += self._exceptions([each for each in bad if each.fails and not each.breaks(needed + optional)])
        for condition in list(optional):
            rest = [each for each in optional if each != condition]
            was_left = any(each.breaks([condition]) for each in good)
            if was_left and all(each.breaks(needed + rest) for each in bad if each.breaks([condition])):
                optional = rest
        needed = [*optional, *needed]
        if failure := next((each for each in bad if each.fails and not self._is_excused(each, needed)), None):
            return unsettled(Standing.PARTLY, Open.SOME_VALUES, place_of(failure.point))
        return self._statements(_without_implied(needed), not all(each.breaks(needed) for each in bad))

    def _statements(self, conditions: Sequence[Condition], has_gaps: bool) -> list[Statement]:
        equations = [Condition(Sym(each.letter), Relation.EQUAL, each.value) for each in self.link.definitions]
        found = [statement_of(each.map(in_own_letters)) for each in (*equations, *conditions)]
        return found + [Statement.of(Premise.HAS_VALUES)] * has_gaps

    def _divisors(self) -> Iterator[Condition]:
        positive = Region(self.customs)
        for node in dict.fromkeys(walk(self.link.left) + walk(self.link.right)):
            if type(node) is Pow and type(node.exponent) is Num and is_negative(node.exponent):
                found = plainer(with_sign(node.base, -1, 1), positive) if self._is_own(node.base) else []
                yield from (each for each in found if each.free and not Region().implies(each))

    def _is_own(self, tree: Expr) -> bool:
        return bool(tree.free) and tree.free <= set(self.names) and not calls(tree, DEFINITE)

    def _settings(self) -> list[Values]:
        base = self.base
        changes: list[Values] = [{}, {name: -base[name] for name in self.names}]
        for name in self.names:
            values = [-base[name], *_REALS, Fraction(0)]
            if name in self.integers:
                others = [sign * base[other] for other in self.integers for sign in (1, -1)]
                values = [*others, base[name] + 1, base[name] + _OFF_AN_INTEGER, *_INTEGERS]
            changes += [{name: value} for value in values]
        changes += [_solved_at(base, *root) for each in self.divisors for root in solutions(each.left, each.right)]
        return [dict(items) for items in dict.fromkeys(tuple({**base, **change}.items()) for change in changes)]

    def _probes(self, setting: Values) -> list[Probe]:
        """A point of the line at which a side has no real value says nothing."""
        if not all(holds(each, setting) for each in self.divisors):
            return [Probe(setting, Finding.DIVERGES)]
        if self.comparison.variable is None:
            return [Probe(setting, self.comparison.at(setting)[0])]
        try:
            line = self.comparison.line(setting, self.stated)
        except FAILURES:
            return []
        probes = [Probe(point, self.comparison.at(point)[0]) for point in line]
        return [each for each in probes if each.finding is not Finding.UNCLEAR]

    def _failure_at_stated_values(self) -> Probe | None:
        """As after "let n = -1" or "for m = n". Of several values for a letter, the nearest counts."""
        point = dict(self.base)
        for each in reversed(self.given.definitions):
            if each.announced and {each.letter, *each.value.free} <= set(self.names):
                point |= _solved_at(point, each.letter, each.value)
        probes = self._probes(point) if point != self.base else []
        return next((each for each in probes if each.fails and not each.breaks(self.stated + self.quadrant)), None)

    def _is_nowhere_real(self, good: Sequence[Probe]) -> bool:
        """As log(x) is, for an antiderivative that is stated for x < 0."""
        if not any(self.comparison.variable in each.free for each in self.given.binding):
            return False
        constants = dict.fromkeys(self.link.letters, Fraction(1)) | self.comparison.numbers
        points = [{**constants, **each.point} for each in good if not each.breaks(self.stated)]
        with suppress(NoValueError):
            return bool(points) and not any(value_at(self.link.right, point).real for point in points)
        return False

    def _of_integrals(self) -> Iterator[Condition]:
        """Those of the case of each definite integral in which the link was tried."""
        for node in dict.fromkeys(calls(self.link.left, DEFINITE) + calls(self.link.right, DEFINITE)):
            if not node.free & set(self.names) or node.free - {*node.args[1].free, *self.names}:
                continue
            with suppress(NoValueError, *FAILURES):
                f, own, lower, upper = written_out(node).args
                found = integrate_definite(f, min(own.free), lower, upper, Options({}), 15)
                for assumptions in (found.assumptions, *[case.assumptions for case in found.cases]):
                    conditions = [condition_of(each) for each in assumptions if type(each.cause) is Relation]
                    if all(each.free <= self.base.keys() and holds(each, self.base) for each in conditions):
                        yield from (each for each in conditions if each.relation is not Relation.REAL)
                        break

    def _exceptions(self, failures: list[Probe]) -> Iterator[Condition]:
        """Single integers at which it fails, as orthogonality does for m = n."""
        pairs: list[tuple[Expr, Expr]] = [(Sym(m), Sym(n)) for m, n in combinations(self.integers, 2)]
        pairs += [(Sym(name), _exact(value)) for name in self.integers for value in _INTEGERS]
        for condition in (Condition(left, Relation.UNEQUAL, right) for left, right in pairs):
            if holds(condition, self.base) and any(each.breaks([condition]) for each in failures):
                failures = [each for each in failures if not each.breaks([condition])]
                yield condition

    def _is_excused(self, failure: Probe, needed: Sequence[Condition]) -> bool:
        """By the text, or by a condition that is about some letter whose range the text leaves open."""
        broken = failure.breaks(needed)
        if failure.breaks(self.stated):
            return True
        if not broken:
            return failure.finding is Finding.DIVERGES
        return not all(self._is_ruled_out(each) for each in broken)

    def _is_ruled_out(self, condition: Condition) -> bool:
        said = [each for each in self.given.binding if len(each.free) == 1]
        if condition.relation is Relation.INTEGER:
            said = [each for each in said if each.relation is Relation.REAL]
        elif condition.relation is Relation.UNEQUAL:  # "for a > 0" is said of a^x/log(a), in spite of a = 1
            said = [each for each in said if each.relation not in SIGNS]
        return condition.free <= {name for each in said if _gives_a_range(each) for name in each.free}


def _gives_a_range(condition: Condition) -> bool:
    """Who says a < 1 or a != 1 may still take a for positive."""
    if condition.relation not in SIGNS or (condition.relation is Relation.UNEQUAL and condition.right == ZERO):
        return True
    return not holds(condition, dict.fromkeys(letters(condition.gap), _FAR_BELOW))


def _without_implied(conditions: Sequence[Condition]) -> list[Condition]:
    kept = list(dict.fromkeys(conditions))
    for condition in list(kept):
        rest = [each for each in kept if each != condition]
        with suppress(*FAILURES):
            kept = rest if Region(rest).implies(condition) else kept
    return kept


def _positive(name: str) -> Condition:
    return Condition(Sym(name), Relation.GREATER)


def _exact(value: Fraction) -> Expr:
    return number(value.numerator, value.denominator)


def _solved_at(point: Values, name: str, formula: Expr) -> Values:
    """The letter with the formula's value, if that is rational."""
    with suppress(*FAILURES):
        value = substitute(formula, {letter: _exact(each) for letter, each in point.items()})
        if type(value) is Num:
            return {name: Fraction(int(value.top), int(value.bottom))}
    return {}
