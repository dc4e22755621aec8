"""The points at which two sides are compared."""

import random
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction

from liouville_kernel.algebra.balls import ball, precision
from liouville_kernel.claims.operators import PLUS_MINUS, has_operator
from liouville_kernel.claims.reasons import NoValueError
from liouville_kernel.claims.values import BITS, Values, value_at
from liouville_kernel.conditions.condition import SIGNS, Condition
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.indefinite.branch_points import distinct_nodes
from liouville_kernel.indefinite.breakpoints import Breakpoints, between


def _fractions(listed: str) -> list[Fraction]:
    return [Fraction(each) for each in listed.split()]


# Small denominators keep exact integration quick. 1 and 2 are left out, where a^2 is a or 2a.
_POSITIVE = _fractions("3/2 2/3 7/3 3/4 5/2 2/5 7/2 5/4 1/3 9/4 4/5 4/3 11/2 1/5")
_WHOLE = [Fraction(each) for each in (3, 4, 5, 6, 7, 8)]
_UNUSUAL = [*_WHOLE, *map(Fraction, (0, 1, 2, 12, 25, 150, -1, -2, -3)), Fraction(1, 20), *[-v for v in _POSITIVE]]
_ABSCISSAE = _fractions("4/9 7/10 13/10 17/7 1/7 11/3 37/7 -4/9 -13/10 -17/7 -37/7 23/2")
_COUNTING_LETTERS = ("n", "m", "k", "l", "i", "j", "N", r"\ell")
_TRIES = 150


def counts(name: str) -> bool:
    """Whether the letter is taken for an integer by custom."""
    return name.partition("_")[0].rstrip("'") in _COUNTING_LETTERS


def holds(condition: Condition, values: Values) -> bool:
    try:
        if (whole := condition.integer) is not None:
            return bool(value_at(whole, values).ball.contains_integer())
        if condition.relation not in SIGNS:
            return True
        gap = value_at(condition.left - condition.right, values).ball.real
    except NoValueError:
        return False
    return (1 if gap > 0 else -1 if gap < 0 else 0) in condition.signs


def settings(names: Collection[str], conditions: Sequence[Condition], count: int, whole: bool = True) -> list[Values]:
    """Values that meet the conditions, positive if they can be, in several orders of size.

    With `whole`, letters that count are integers. Conditions that contradict the earlier ones are left out.
    """
    kept: list[Condition] = []
    found = _meeting(sorted(names), kept, count, whole)
    for condition in conditions:
        if condition.free and condition.free <= set(names):
            if all(holds(condition, values) for values in found):
                kept.append(condition)
            elif narrower := _meeting(sorted(names), [*kept, condition], count, whole):
                found, kept = narrower, [*kept, condition]
    return found


def _meeting(names: list[str], conditions: Sequence[Condition], count: int, whole: bool) -> list[Values]:
    found: list[Values] = []
    constrained = {name for condition in conditions for name in condition.free}
    for attempt, values in enumerate(_candidates(names, constrained, whole)):
        if len(found) == count or (attempt == _TRIES // 2 and len(found) > 1):
            break
        if values not in found and all(holds(condition, values) for condition in conditions):
            found.append(values)
    return found


def _candidates(names: list[str], constrained: set[str], whole: bool) -> Iterator[Values]:
    rng = random.Random(0)
    for attempt in range(_TRIES if names else 1):
        values: dict[str, Fraction] = {}
        for place, name in enumerate(names):
            pool = _WHOLE if whole and counts(name) else _POSITIVE
            if name == PLUS_MINUS:
                values[name] = Fraction((-1) ** attempt)
            elif attempt < len(_WHOLE):
                values[name] = pool[(attempt + place * (1 + attempt // 2 * 2)) % len(pool)]
            else:
                unusual = name in constrained and attempt >= _TRIES // 2 and rng.random() < 0.7
                values[name] = rng.choice(_UNUSUAL if unusual else pool)
        yield values


def abscissae(variable: str, trees: Sequence[Expr], values: Values) -> list[Fraction]:
    """Some everywhere, and one between each two places where a root, a logarithm or an absolute value turns."""
    with precision(BITS):
        balls = {name: ball(value.numerator) / value.denominator for name, value in values.items()}
        nodes = distinct_nodes([tree for tree in trees if not has_operator(tree)])
        cuts = sorted({0.0, *Breakpoints(variable, balls).of(nodes)})
    more = between(cuts, [float(x) for x in _ABSCISSAE])
    return _ABSCISSAE + [Fraction(x).limit_denominator(10**6) for x in more if abs(x) < 1e12]
