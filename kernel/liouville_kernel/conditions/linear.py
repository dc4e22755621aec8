"""Linear inequalities over the rationals, by Fourier-Motzkin elimination. An unknown is any tree."""

from collections.abc import Collection, Iterable, Sequence
from math import gcd, lcm
from typing import NamedTuple

from gmpy2 import mpq

from liouville_kernel.expressions.tree import ONE, Add, Expr, split_coefficient, terms_of

_MAX_ROWS = 300


class Row(NamedTuple):
    """constant + sum(share*unknown) >= 0, or > 0 if it is strict."""

    shares: dict[Expr, mpq]
    constant: mpq
    strict: bool

    @property
    def is_false(self) -> bool:
        return not self.shares and bool(self.constant < 0 or (self.strict and not self.constant))


def row_of(gap: Expr, strict: bool) -> Row:
    shares = {unknown: share for share, unknown in map(split_coefficient, terms_of(gap))}
    for inner in [unknown for unknown in shares if type(unknown) is Add]:  # as in 4*(1 - b)
        factor, row = shares.pop(inner), row_of(inner, strict)
        for unknown, share in (*row.shares.items(), (ONE, row.constant)):
            if total := shares.pop(unknown, mpq(0)) + factor * share:
                shares[unknown] = total
    constant = shares.pop(ONE, mpq(0))
    return Row(shares, constant, strict)


def reduced(rows: Iterable[Row], integers: Collection[Expr]) -> list[Row]:
    """The strongest row in each direction. One in integers alone is rounded, so n > 0 becomes n >= 1."""
    strongest: dict[frozenset[tuple[Expr, mpq]], Row] = {}
    for shares, constant, strict in rows:
        if not shares:
            if (row := Row(shares, constant, strict)).is_false:
                return [row]
            continue
        unit = mpq(gcd(*[s.numerator for s in shares.values()]), lcm(*[s.denominator for s in shares.values()]))
        row = Row({unknown: share / unit for unknown, share in shares.items()}, constant / unit, strict)
        if all(unknown in integers for unknown in shares):
            whole = mpq(row.constant // 1)
            row = Row(row.shares, whole - int(strict and whole == row.constant), False)
        other = strongest.setdefault(key := frozenset(row.shares.items()), row)
        if (row.constant, not row.strict) < (other.constant, not other.strict):
            strongest[key] = row
    return list(strongest.values())


def eliminated(rows: Sequence[Row], unknown: Expr, integers: Collection[Expr]) -> list[Row]:
    """What the rows say of the other unknowns. Past a limit, some of that is left out."""
    lower = [row for row in rows if row.shares.get(unknown, 0) > 0]
    upper = [row for row in rows if row.shares.get(unknown, 0) < 0]
    found = [row for row in rows if unknown not in row.shares]
    for low in lower:
        for high in upper if len(found) < _MAX_ROWS else ():
            p, q = -high.shares[unknown], low.shares[unknown]
            sums = {u: p * low.shares.get(u, 0) + q * high.shares.get(u, 0) for u in low.shares | high.shares}
            shares = {u: share for u, share in sums.items() if share}
            found.append(Row(shares, p * low.constant + q * high.constant, low.strict or high.strict))
    return reduced(found, integers)


def unknowns_of(rows: Iterable[Row]) -> list[Expr]:
    return list(dict.fromkeys(unknown for row in rows for unknown in row.shares))


def is_infeasible(rows: Sequence[Row], integers: Collection[Expr]) -> bool:
    """True only if it is proved. Integers go last, so that rows in them alone are rounded."""
    rows = reduced(rows, integers)
    for unknown in sorted(unknowns_of(rows), key=lambda u: (u in integers, -u.size)):
        rows = eliminated(rows, unknown, integers)
    return any(row.is_false for row in rows)
