"""Parameters: the values at which their signs are tried, and the conditions that a result rests on."""

from collections.abc import Collection, Iterator, Mapping

from liouville_kernel.conditions.condition import Condition, Relation, with_sign
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.expressions.expanded import minus, times
from liouville_kernel.expressions.tree import (
    ONE,
    Expr,
    Sym,
    number,
    split_coefficient,
    terms_of,
)
from liouville_kernel.integrals.verdict import Statement

# Positive and falling with the alphabet, as a > b > 0 does in textbooks; then rising, small, negative and large.
_ROUNDS = ((2719, -397), (1213, 409), (661, -83), (-2719, 397), (-379, 41), (7307, -1153))


def samples_for(names: Collection[str], signs: Mapping[str, int]) -> Iterator[dict[str, Expr]]:
    ordered, seen = sorted(names, key=lambda name: (name.lower(), name)), []
    for first, step in _ROUNDS:
        values = [number(first) * number(first + step, first) ** rank / 1021 for rank in range(len(ordered))]
        samples = {
            name: value if signs.get(name, first) * first > 0 else -value
            for name, value in zip(ordered, values, strict=True)
        }
        if samples not in seen:
            seen.append(samples)
            yield samples


def statement_of(condition: Condition) -> Statement:
    return Statement.of(condition.relation, *condition.sides)


def condition_of(statement: Statement) -> Condition:
    assert type(statement.cause) is Relation
    return Condition(statement.formulas[0], statement.cause, *statement.formulas[1:])


def stated_conditions(constants: Constants, signs: Mapping[str, int]) -> tuple[Statement, ...]:
    return tuple(map(statement_of, recorded_conditions(constants, signs)))


def recorded_conditions(constants: Constants, signs: Mapping[str, int]) -> tuple[Condition, ...]:
    """Without those that follow from the signs of single parameters, alone or with one other condition."""
    kept = {c: sign for c, sign in constants.conditions.items() if not c.args and c.free.isdisjoint(signs)}
    others = {c: sign for c, sign in constants.conditions.items() if c.args and constants.open_factors(c)}
    kept |= others

    def is_implied(c: Expr) -> bool:
        own = [_monic(times(c, number(way))) for way in ((kept[c],) if kept[c] else (1, -1))]
        positive = [_monic(times(other, number(sign))) for other, sign in kept.items() if sign and other != c]
        known = {**signs, **{s.name: sign for s, sign in kept.items() if type(s) is Sym and s != c}}
        return any(_is_plainly_nonnegative(minus(form, other), known) for form in own for other in positive)

    for c in sorted(kept, key=lambda c: -c.size):
        if is_implied(c):
            del kept[c]
    return tuple(dict.fromkeys(with_sign(c, sign) if sign else with_sign(c, -1, 1) for c, sign in kept.items()))


def _is_plainly_nonnegative(c: Expr, signs: Mapping[str, int]) -> bool:
    shares = [split_coefficient(term) for term in terms_of(c)]
    return all(rest == ONE or (type(rest) is Sym and signs.get(rest.name)) for _, rest in shares) and all(
        share * (signs[rest.name] if type(rest) is Sym else 1) >= 0 for share, rest in shares
    )


def _monic(c: Expr) -> Expr:
    """A positive multiple, whose largest coefficient of a parameter is 1 or -1."""
    return times(c, number(1 / max(abs(split_coefficient(term)[0]) for term in terms_of(c) if term.free)))
