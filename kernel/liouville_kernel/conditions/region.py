"""The real values of the parameters that meet some conditions. A query is true only if it is proved.

Each product of powers and functions is an unknown of a linear system. What is known of its sign, and the products of
two inequalities, are further rows.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from itertools import combinations_with_replacement

from gmpy2 import mpq

from liouville_kernel.algebra.balls import Ball, precision
from liouville_kernel.conditions.condition import ANY_SIGN, SIGNS, Condition, Relation, with_sign
from liouville_kernel.conditions.linear import Row, is_infeasible, row_of, unknowns_of
from liouville_kernel.conditions.polynomials import is_polynomial, multiplied_out
from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import (
    HALF,
    ONE,
    PI,
    ZERO,
    Add,
    Call,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    factors_of,
    substitute,
    terms_of,
    walk,
)
from liouville_kernel.functions.evaluation import Point

BITS = 128
_SCALE = 2**80  # of the rational bounds on a number such as pi
_MAX_FACTORS = 8  # inequalities that are multiplied in pairs
_POSITIVE, _NOT_NEGATIVE = frozenset({1}), frozenset({0, 1})
# Functions that are real on the whole line, with the signs of their values.
_REAL_FUNCTIONS = {"exp": _POSITIVE, "cosh": _POSITIVE, "sin": ANY_SIGN, "cos": ANY_SIGN}
SIGN_KEEPING = ("sinh", "tanh", "atan", "asinh", "erf", "sign")
_BELOW_ONE = {"sin": False, "cos": False, "tanh": True, "erf": True}  # in size, and whether strictly
_ANGLES = {"acos": (ZERO, PI), "asin": (-HALF * PI, HALF * PI), "atan": (-HALF * PI, HALF * PI)}
# Where a circular function is positive, and the inverse function whose values lie there.
_ARCHES = {"sin": "acos", "cos": "asin"}


class Region:
    def __init__(self, conditions: Iterable[Condition] = ()) -> None:
        self.conditions = tuple(dict.fromkeys(conditions))
        self._signs: dict[Expr, frozenset[int]] = {}
        self._ranges: dict[Expr, frozenset[int] | None] = {}

    def where(self, *conditions: Condition) -> Region:
        return _shared((*self.conditions, *conditions))

    def at(self, values: Mapping[str, Expr]) -> Region:
        return Region(condition.at(values) for condition in self.conditions)

    @cached_property
    def names(self) -> list[str]:
        return sorted({name for condition in self.conditions for name in condition.free})

    @cached_property
    def signs(self) -> dict[str, int]:
        """Of the parameters that are positive or negative throughout."""
        found = {name: self.signs_of(Sym(name)) for name in self.names}
        return {name: sign for name, signs in found.items() for sign in (1, -1) if signs == {sign}}

    @cached_property
    def is_empty(self) -> bool:
        return is_infeasible(self.rows, self.integers) or any(map(self._refutes, self.conditions))

    def _refutes(self, condition: Condition) -> bool:
        """For the conditions that are no rows."""
        gap, whole = condition.gap, condition.integer
        if condition.relation is Relation.UNEQUAL:
            return self.is_real(gap) and self._linear_signs(gap) <= {0}
        if condition.relation is Relation.NOT_INTEGER:
            return self.is_integer(gap)
        if whole is None:
            return False
        differences = (minus(whole, other) for other in (ZERO, *self._wholes))
        return any(type(each) is Num and each.bottom != 1 for each in differences)

    def implies(self, condition: Condition) -> bool:
        if condition in self.conditions:
            return True
        gap = condition.gap
        parts = vanishing_parts(gap) if condition.relation is Relation.UNEQUAL else ()
        if parts and all(self.implies(with_sign(part, -1, 1)) for part in parts):
            return True
        if condition.relation is Relation.UNEQUAL and I in walk(gap):
            if type(gap) is Call and gap.name == "exp":
                return self._has_value(gap.args[0])
            imaginary = add(*[term / I for term in terms_of(gap) if I in factors_of(term)])
            parts = add(*[term for term in terms_of(gap) if I not in factors_of(term)]), imaginary
            return all(map(self.is_real, parts)) and any(0 not in self.signs_of(part) for part in parts)
        if condition.relation in SIGNS:
            excluded = ANY_SIGN - condition.signs
            return self.is_real(gap) and all(self.where(with_sign(gap, sign)).is_empty for sign in excluded)
        if (whole := condition.integer) is not None:
            return self.is_integer(whole)
        return condition.relation is Relation.REAL and self.is_real(condition.left)

    def signs_of(self, gap: Expr) -> frozenset[int]:
        """Those that it may have where it is real."""
        if gap not in self._signs:
            sides = ((sign, self.where(with_sign(gap, sign))) for sign in (-1, 0, 1))
            self._signs[gap] = frozenset(sign for sign, side in sides if not side.is_empty)
        return self._signs[gap]

    def is_real(self, tree: Expr) -> bool:
        """Whether it has a real value throughout."""
        return is_polynomial(tree) or self._range(tree) is not None

    def _has_value(self, tree: Expr) -> bool:
        """Real or complex."""
        return all(map(self._has_value, tree.args)) if type(tree) in (Add, Mul) else tree == I or self.is_real(tree)

    def is_integer(self, tree: Expr) -> bool:
        return any(self._is_integer_polynomial(minus(tree, whole)) for whole in (ZERO, *self._wholes))

    def _is_integer_polynomial(self, tree: Expr) -> bool:
        if type(tree) is Pow:
            return (as_integer(tree.exponent) or 0) > 0 and self._is_integer_polynomial(tree.base)
        if tree in self.integers or as_integer(tree) is not None:
            return True
        return type(tree) in (Add, Mul) and all(map(self._is_integer_polynomial, tree.args))

    @cached_property
    def _wholes(self) -> list[Expr]:
        return [whole for condition in self.conditions if (whole := condition.integer) is not None]

    @cached_property
    def integers(self) -> frozenset[Expr]:
        return frozenset(condition.left for condition in self.conditions if condition.integer is not None)

    def solved(self, gap: Expr) -> tuple[str, Expr] | None:
        """A parameter and its value where the gap is zero, if the gap is linear in one."""
        if any(type(factor) is Add for term in terms_of(gap) for factor in factors_of(term)) and is_polynomial(gap):
            gap = multiplied_out(gap)
        for name in sorted(gap.free, key=lambda name: (Sym(name) not in self.integers, name), reverse=True):
            slope = add(*[term / Sym(name) for term in terms_of(gap) if name in term.free])
            if name not in slope.free and self.is_real(gap) and 0 not in (self._range(slope) or ANY_SIGN):
                return name, times(minus(ZERO, substitute(gap, {name: ZERO})), ONE / slope)
        return None

    @cached_property
    def _inequalities(self) -> list[tuple[Expr, bool]]:
        """What is not negative, and whether it is positive."""
        found = []
        for condition in self.conditions:
            if -1 not in condition.signs:
                found.append((condition.gap, 0 not in condition.signs))
            if 1 not in condition.signs:
                found.append((minus(ZERO, condition.gap), 0 not in condition.signs))
        return found

    @cached_property
    def _stated_rows(self) -> list[Row]:
        rows = [row_of(gap, strict) for gap, strict in self._inequalities]
        return rows + [row for unknown in unknowns_of(rows) if not unknown.free for row in _bounds(unknown)]

    @cached_property
    def rows(self) -> list[Row]:
        rows, unknowns = list(self._stated_rows), unknowns_of(self._stated_rows)
        compound = [unknown for unknown in unknowns if unknown.free and unknown.args]
        for unknown in compound:
            signs = self._range(unknown) or ANY_SIGN
            rows += [Row({unknown: mpq(way)}, mpq(0), 0 not in signs) for way in (1, -1) if -way not in signs]
            if is_polynomial(unknown) and (difference := minus(unknown, multiplied_out(unknown))) != ZERO:
                rows += [row_of(difference, False), row_of(minus(ZERO, difference), False)]
            if type(unknown) is Call and unknown.name in _BELOW_ONE and self.is_real(unknown):
                rows += [Row({unknown: mpq(way)}, mpq(1), _BELOW_ONE[unknown.name]) for way in (1, -1)]
            if type(unknown) is Call and unknown.name in _ANGLES and self.is_real(unknown):
                (low, high), strict = _ANGLES[unknown.name], self._is_within(unknown, *_ANGLES[unknown.name])
                rows += [row_of(minus(unknown, low), strict), row_of(minus(high, unknown), strict), *_bounds(PI)]
        factors = self._inequalities[:_MAX_FACTORS] if any(type(u) in (Mul, Pow) for u in compound) else []
        for (p, first), (q, second) in combinations_with_replacement(factors, 2):
            row = row_of(times(p, q), first and second)
            if all(unknown in unknowns or type(unknown) is Sym for unknown in row.shares):
                rows.append(row)
        return rows

    def _linear_signs(self, gap: Expr) -> frozenset[int]:
        """Those that the stated conditions leave to a real gap."""
        if gap.free.isdisjoint(self.names) and gap.free:
            return ANY_SIGN
        for factor in (factor for term in terms_of(gap) for factor in factors_of(term)):
            divisor = factor.base if type(factor) is Pow and factor.exponent == -ONE else None
            if type(divisor) is Sym and (ways := self._linear_signs(divisor)) in ({1}, {-1}):
                return frozenset(p * q for p in ways for q in self._linear_signs(times(gap, divisor)))
        above, below = row_of(gap, True), row_of(minus(ZERO, gap), True)
        rows = self._stated_rows + [row for unknown in above.shares if not unknown.free for row in _bounds(unknown)]
        trials = {1: [above], -1: [below], 0: [above._replace(strict=False), below._replace(strict=False)]}
        signs = frozenset(sign for sign, more in trials.items() if not is_infeasible(rows + more, self.integers))
        unequal = [condition.gap for condition in self.conditions if condition.relation is Relation.UNEQUAL]
        return signs - {0} if len(signs) > 1 and (gap in unequal or minus(ZERO, gap) in unequal) else signs

    def _is_within(self, tree: Expr, low: Expr, high: Expr) -> bool:
        """Strictly, for a real tree."""
        if type(tree) is Call and _ANGLES.get(tree.name) == (low, high):
            return tree.name == "atan" or self._is_within(tree.args[0], -ONE, ONE)
        return self._linear_signs(minus(tree, low)) == _POSITIVE == self._linear_signs(minus(high, tree))

    def _range(self, tree: Expr) -> frozenset[int] | None:
        """The signs that it may have; None unless it is real throughout."""
        if tree not in self._ranges:
            self._ranges[tree] = self._new_range(tree)
        return self._ranges[tree]

    def _new_range(self, tree: Expr) -> frozenset[int] | None:
        if type(tree) is Num:
            return frozenset({(tree.top > 0) - (tree.top < 0)})
        if not tree.free:
            value = value_at(tree, {})
            if not (value.is_finite() and value.imag.is_zero()):
                return None
            return _POSITIVE if value.real > 0 else frozenset({-1}) if value.real < 0 else ANY_SIGN
        if type(tree) is Sym:
            return self._linear_signs(tree)
        ranges = [signs for signs in map(self._range, tree.args) if signs is not None]
        if len(ranges) < len(tree.args):
            return None
        if type(tree) is Add:
            ways = [way for way in (1, -1) if all(-way not in signs for signs in ranges)]
            zero = [0] if all(0 in signs for signs in ranges) else []
            return frozenset([*ways, *zero]) if ways else self._linear_signs(tree)
        if type(tree) is Mul:
            found = _POSITIVE
            for signs in ranges:
                found = frozenset(p * q for p in found for q in signs)
            return found
        if type(tree) is Pow:
            base, exponent = ranges
            if 0 in base and exponent != _POSITIVE:
                return None
            if (whole := as_integer(tree.exponent)) is not None:
                return base if whole % 2 else frozenset(map(abs, base))
            return None if -1 in base else base
        assert type(tree) is Call
        if tree.name == "Abs":
            return frozenset(map(abs, ranges[0]))
        if tree.name == "log":
            return self._linear_signs(tree.args[0] - ONE) if ranges[0] == _POSITIVE else None
        if tree.name in ("acos", "asin"):
            if -1 in self._linear_signs(ONE + tree.args[0]) | self._linear_signs(minus(ONE, tree.args[0])):
                return None
            return _NOT_NEGATIVE if tree.name == "acos" else ranges[0]
        if tree.name in _ARCHES and self._is_within(tree.args[0], *_ANGLES[_ARCHES[tree.name]]):
            return _POSITIVE
        return ranges[0] if tree.name in SIGN_KEEPING else _REAL_FUNCTIONS.get(tree.name)


@lru_cache(maxsize=512)
def _shared(conditions: tuple[Condition, ...]) -> Region:
    """A region keeps what it has proved, and the same ones are asked for again and again."""
    return Region(conditions)


def vanishing_parts(tree: Expr) -> tuple[Expr, ...]:
    """A product or a power is zero only where one of these is."""
    return tree.args if type(tree) is Mul else tree.args[:1] if type(tree) is Pow else ()


def value_at(tree: Expr, values: Mapping[str, Expr]) -> Ball:
    with precision(BITS):
        return Point({name: Point({}).value(values[name]) for name in tree.free}).value(tree)


def _bounds(constant: Expr) -> Iterator[Row]:
    value = value_at(constant, {})
    with precision(BITS):
        scaled = value.real * _SCALE
        if value.imag.is_zero() and scaled.rad() < 1 and abs(scaled) < _SCALE * 2**40:
            nearest = int(scaled.mid().floor().unique_fmpz())
            yield Row({constant: mpq(1)}, mpq(2 - nearest, _SCALE), True)
            yield Row({constant: mpq(-1)}, mpq(nearest + 3, _SCALE), True)


def contradiction(conditions: Iterable[Condition]) -> list[Condition]:
    """Some that cannot hold together, none of which can be spared; empty if none are found."""
    kept = list(dict.fromkeys(conditions))
    if not Region(kept).is_empty:
        return []
    for condition in list(kept):
        if Region(others := [each for each in kept if each != condition]).is_empty:
            kept = others
    return kept
