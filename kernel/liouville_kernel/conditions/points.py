"""Points of a region. They depend on nothing but the region, and lie on no simple curve unless they must."""

from collections.abc import Collection, Iterator, Mapping
from random import Random

from gmpy2 import mpq

from liouville_kernel.conditions.condition import SIGNS, Condition, Relation
from liouville_kernel.conditions.linear import Row, eliminated, reduced, unknowns_of
from liouville_kernel.conditions.region import Region, value_at
from liouville_kernel.expressions.tree import Expr, Sym, number

_TRIALS = 60
_DENOMINATOR = 1021
_REACHES = (2, 1, 4, 3, 9)  # how far a point may lie from the only bound on it
_GROWTH = 4  # of the reaches in the later trials, for a region such as a**2 > 200


def holds(condition: Condition, point: Mapping[str, Expr]) -> bool:
    """For choosing points: what ball arithmetic cannot tell from zero, or from an integer, counts as that."""
    whole = condition.integer
    value = value_at(condition.gap if whole is None else whole, point)
    if not value.is_finite():
        return False
    if condition.relation is Relation.UNEQUAL:
        return not value.contains(0)
    if condition.relation is Relation.NOT_INTEGER:
        return not value.contains_integer()
    if whole is not None:
        return bool(value.contains_integer())
    sign = 1 if value.real > 0 else -1 if value.real < 0 else 0
    return bool(value.imag.contains(0)) and sign in condition.signs


def contains(region: Region, point: Mapping[str, Expr], whole: bool = True) -> bool:
    """Unless `whole`, only the comparisons count."""
    return all(holds(each, point) for each in region.conditions if whole or each.relation in SIGNS)


def points_of(region: Region, names: Collection[str], whole: bool = True) -> Iterator[dict[str, Expr]]:
    """Values of these parameters and the region's. Unless `whole`, an integer takes any value between its bounds."""
    symbols: list[Expr] = [Sym(name) for name in sorted({*names, *region.names})]
    symbols.sort(key=lambda symbol: symbol not in region.integers)
    rows = reduced(region.rows, region.integers)
    for unknown in unknowns_of(rows):
        if type(unknown) is not Sym:
            rows = eliminated(rows, unknown, region.integers)
    bounds = {}
    for symbol in reversed(symbols):
        bounds[symbol] = [row for row in rows if symbol in row.shares]
        rows = eliminated(rows, symbol, region.integers)
    random, seen = Random(0), []
    for trial in range(_TRIALS):
        values: dict[Expr, mpq] = {}
        reach = _REACHES[trial % len(_REACHES)] * _GROWTH ** max(0, trial // 10 - 2)
        for symbol in symbols:
            value = _between(*_limits(bounds[symbol], symbol, values), reach, random)
            values[symbol] = mpq(round(value)) if whole and symbol in region.integers else value
        point: dict[str, Expr] = {name: number(value) for symbol, value in values.items() for name in symbol.free}
        if point not in seen:
            seen.append(point)
            if contains(region, point, whole):
                yield point


def _limits(rows: list[Row], symbol: Expr, values: Mapping[Expr, mpq]) -> tuple[mpq | None, mpq | None]:
    lower: list[mpq] = []
    upper: list[mpq] = []
    for shares, constant, _ in rows:
        rest = constant + sum(share * values[other] for other, share in shares.items() if other != symbol)
        (lower if shares[symbol] > 0 else upper).append(-rest / shares[symbol])
    return max(lower, default=None), min(upper, default=None)


def _between(lower: mpq | None, upper: mpq | None, reach: int, random: Random) -> mpq:
    share = mpq(random.randrange(_DENOMINATOR // 8, _DENOMINATOR * 7 // 8), _DENOMINATOR)
    if lower is None:
        return share * reach * random.choice((1, -1)) if upper is None else upper - share * reach
    if upper is None:
        return lower + share * reach
    value = lower + share * (upper - lower)
    short = mpq(round(value * _DENOMINATOR), _DENOMINATOR)
    return short if lower < short < upper else value
