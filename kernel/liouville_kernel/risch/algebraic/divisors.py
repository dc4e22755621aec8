"""A function whose zeros are a multiple of a given divisor, on the curve w**n = radicand(x)/level (Trager, chapter 5).

The functions w**j over powers of the branch polynomials are an integral basis, and it is normal at infinity. So a
function with given zeros and a bounded pole at infinity is a solution of a linear system. Divisors that the
automorphism w -> zeta*w fixes do not change the logarithmic part, so any may be added; that keeps the function small.
The multiple and the added divisor are sought modulo a large prime, and only the system that succeeds is solved exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count, islice, product
from math import ceil, gcd, lcm, prod
from typing import Any, Final, NamedTuple

from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.modular import LARGE, Reduction, cyclotomic_powers, is_separable, mask_of, reductions
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, degree, reverse
from liouville_kernel.fields.curve import Curve
from liouville_kernel.risch.algebraic.places import Extension, Place, chart_radicand

MAX_ZEROS: Final = 120
_MAX_WORK: Final = 400_000  # entries of all the modular systems for one divisor
_MAX_SHIFTS: Final = 1024
_SMALL_PRIMES: Final = 4

Orders = dict[int, int]  # d: the order of vanishing where w = zeta*root, for each primitive d-th root of unity zeta
_Multiple = tuple[int, list[Orders], Rational]  # the start of a `Plan`


class Plan(NamedTuple):
    """The function is a combination of x**i * the product of branch**powers[j] * w**j, for i < lengths[j]."""

    zeros: int
    orders: list[Orders]  # for each place
    weight: Rational  # the sum of t*log(function) over the roots t of the level has `weight` times the given residues
    powers: list[tuple[int, ...]]
    lengths: list[int]


class _Chart(NamedTuple):
    """A place with polynomials of either arithmetic: w = root modulo `pole`."""

    pole: Any
    size: int
    root: Any
    radicand: Any
    newton: Any  # 1/(n*root**(n - 1))
    branches: list[Any]
    at_infinity: bool


class _Image(NamedTuple):
    reduction: Reduction
    charts: list[_Chart]


class _System:
    """The linear conditions, in exact or in modular polynomials; they differ only in how a remainder is taken."""

    def __init__(self, x: Any, n: int, charts: list[_Chart], remainder: Callable[[Any], Callable[[Any], Any]]) -> None:
        self.x, self.n, self.charts, self.remainder = x, n, charts, remainder
        self._lifts = [[chart.root] for chart in charts]

    def _root(self, index: int, order: int) -> Any:
        """w modulo pole**order, by Hensel's lemma."""
        chart, lifts = self.charts[index], self._lifts[index]
        while len(lifts) < order:
            reduce = self.remainder(chart.pole ** (len(lifts) + 1))
            lifts.append(reduce(lifts[-1] - reduce(lifts[-1] ** self.n - chart.radicand) * chart.newton))
        return lifts[order - 1]

    def columns(self, plan: Plan) -> list[Any]:
        """For each basis function, all that must vanish, laid end to end as one polynomial."""
        x, offset = self.x, 0
        columns = [[x * 0] * length for length in plan.lengths]
        for index, (chart, orders) in enumerate(zip(self.charts, plan.orders, strict=True)):
            for d, order in orders.items():
                reduce, root = self.remainder(chart.pole**order), self._root(index, order)
                units, width, power = cyclotomic_powers(d), chart.size * order, x**0
                for j, row in enumerate(columns):
                    spread = sum((x ** (offset + k * width) * c for k, c in enumerate(units[j % d]) if c), x * 0)
                    image = prod((b**e for b, e in zip(chart.branches, plan.powers[j], strict=True) if e), start=power)
                    for i in range(len(row))[:: -1 if chart.at_infinity else 1]:
                        image = reduce(image)
                        row[i] += image * spread
                        image = image * x
                    power = reduce(power * root)
                offset += width * len(units[0])
        return [column for row in columns for column in row]


class DivisorSearch:
    """For the places of one level."""

    def __init__(self, curve: Curve, extension: Extension) -> None:
        self.curve, self.extension, self.var = curve, extension, curve.x.var
        ring = self.ring = extension.ring
        self._branches = [ring.irreducible(p) for p in curve.branches]
        self._charts = [self._chart(place) for place in extension.places]
        self._image = next(self._modular(LARGE), None)

    def _chart(self, place: Place) -> _Chart:
        var, branches = self.var, self._branches
        radicand = self.ring.adopt(chart_radicand(self.curve, place.at_infinity))
        if place.at_infinity:
            branches = [reverse(b, var, degree(b, var)) for b in branches]
        size = degree(place.pole, var)
        return _Chart(place.pole, size, place.root, radicand / self.extension.level, None, branches, place.at_infinity)

    def _modular(self, least: int) -> Iterator[_Image]:
        """The places modulo the good primes from `least` on: the poles and the branch points stay distinct."""
        mask, n, var = mask_of([self.curve.radicand, *self._branches]), self.curve.n, self.var
        for chart in self._charts:
            mask |= mask_of([chart.pole, chart.root, chart.radicand])
        finite = [*self._branches, *(chart.pole for chart in self._charts if not chart.at_infinity)]
        for reduction in reductions(self.ring, mask, least):
            charts = []
            try:
                whole = prod(reduction.polynomial(e, var) for e in finite)
                for chart in self._charts:
                    exact = chart.pole, chart.root, chart.radicand, *chart.branches
                    pole, root, radicand, *branches = (reduction.polynomial(e, var) for e in exact)
                    unit, newton, _ = (root ** (n - 1) * n).xgcd(pole)
                    if unit == 1:
                        charts.append(_Chart(pole, chart.size, root, radicand, newton, branches, chart.at_infinity))
            except ZeroDivisionError:
                continue
            if len(charts) == len(self._charts) and is_separable(whole, sum(degree(e, var) for e in finite)):
                yield _Image(reduction, charts)

    def plan(self, chosen: list[int], most: int) -> Plan | None:
        """The smallest function for the chosen places, if it has at most so many zeros."""
        multiples = self._multiples(chosen, most, _patterns(self.curve.n))
        return self._image and self._search(self._image, chosen, multiples)

    def bounding_prime(self) -> int | None:
        """A prime that proves the divisor of all places not torsion.

        Reduction at an odd good prime keeps the order of a torsion divisor. So a multiple that is principal modulo a
        small prime would be principal modulo the large one too.
        """
        if self._image is None:
            return None
        everything = list(range(len(self._charts)))
        multiples = self._multiples(everything, MAX_ZEROS, _patterns(self.curve.n)[-1:])
        for image in islice(self._modular(2), _SMALL_PRIMES):
            if plan := self._search(image, everything, multiples):
                columns = self._system(self._image, everything).columns(plan)
                if not self._image.reduction.are_dependent(columns):
                    return image.reduction.prime
        return None

    def _system(self, image: _Image, chosen: list[int]) -> _System:
        return _System(image.reduction.x, self.curve.n, [image.charts[k] for k in chosen], lambda m: lambda a: a % m)

    def _search(self, image: _Image, chosen: list[int], multiples: list[_Multiple]) -> Plan | None:
        system, shifts, work = self._system(image, chosen), list(islice(_branch_shifts(self.curve), _MAX_SHIFTS)), 0
        for zeros, orders, weight in multiples:
            for powers, added in shifts:
                if (lengths := self._lengths(powers, zeros + added)) is not None:
                    plan = Plan(zeros, orders, weight, powers, lengths)
                    if image.reduction.are_dependent(system.columns(plan)):
                        return plan
                    work += (zeros + 4 * self.curve.n) ** 2
                    if work > _MAX_WORK:
                        return None
        return None

    def _multiples(self, chosen: list[int], most: int, patterns: list[Orders]) -> list[_Multiple]:
        """The multiples of the divisor of residues, smallest first."""
        n, shares = self.curve.n, [self.extension.places[k].share for k in chosen]
        unit = rational(lcm(*[s.q for s in shares]), gcd(*[s.p for s in shares]))
        found = []
        for pattern, sign in product(patterns, (1, -1) if n % 2 else (1,)):
            orders = [_effective(pattern, int(share * unit * sign)) for share in shares]
            sizes = [sum(_totient(d) * order for d, order in own.items()) for own in orders]
            zeros = sum(size * self._charts[k].size for size, k in zip(sizes, chosen, strict=True))
            weight = unit * sign * sum(_moebius(d) * order for d, order in pattern.items())
            for k in range(1, most // zeros + 1):
                found.append((zeros * k, [{d: order * k for d, order in own.items()} for own in orders], weight * k))
        return sorted(found, key=lambda multiple: multiple[0])

    def _lengths(self, powers: list[tuple[int, ...]], zeros: int) -> list[int] | None:
        """A function with this many zeros has a pole of order zeros/n at infinity; None if no basis function has."""
        n, sizes = self.curve.n, [p.degree for p in self.curve.branches]
        growth = int(self.curve.growth * n)
        if zeros % gcd(n, growth):
            return None
        room = [zeros - j * growth - n * sum(map(int.__mul__, powers[j], sizes)) for j in range(n)]
        lengths = [max(0, left // n + 1) for left in room]
        return lengths if sum(map(bool, lengths)) > 1 else None

    def function(self, chosen: list[int], plan: Plan) -> list[Element] | None:
        """The coefficients of the powers of w; None if the prime misled."""
        ring, var, n = self.ring, self.var, self.curve.n
        charts = [self._charts[k] for k in chosen]
        for index, (chart, orders) in enumerate(zip(charts, plan.orders, strict=True)):
            if max(orders.values()) > 1:
                modulus = Modulus(chart.pole, var)
                charts[index] = chart._replace(newton=modulus.reduce(chart.root * modulus.invert(chart.radicand)) / n)
        x = ring.variable(var)
        relations = constant_relations(_System(x, n, charts, lambda m: Modulus(m, var).reduce).columns(plan))
        if not relations:
            return None
        position, parts = count(), []
        for powers, length in zip(plan.powers, plan.lengths, strict=True):
            part = ring.sum([relations[0].get(next(position), ring.zero) * x**i for i in range(length)])
            parts.append(prod((b**e for b, e in zip(self._branches, powers, strict=True)), start=part))
        return parts


def _branch_shifts(curve: Curve) -> Iterator[tuple[list[tuple[int, ...]], int]]:
    """Bases of the functions that vanish to some order over each branch polynomial, with their numbers of zeros.

    Multiplying by w moves all orders at once, so one of them may be taken as zero.
    """
    n, exponents, sizes = curve.n, list(curve.branches.values()), [p.degree for p in curve.branches]
    choices = [range(0, n, gcd(e, n)) for e in exponents]
    choices[max(range(len(choices)), key=lambda k: len(choices[k]))] = range(1)
    lifts = [(n - 1) * e // n for e in exponents]  # so that no power is negative
    for orders in product(*choices):
        shifted = [order + n * lift for order, lift in zip(orders, lifts, strict=True)]
        powers = [
            tuple(ceil((order - j * e) / n) for order, e in zip(shifted, exponents, strict=True)) for j in range(n)
        ]
        yield powers, sum(map(int.__mul__, shifted, sizes))


def _totient(d: int) -> int:
    return len(cyclotomic_powers(d)[0])


def _moebius(d: int) -> int:
    """The sum of the primitive d-th roots of unity."""
    return sum(power[0] for k, power in enumerate(cyclotomic_powers(d)) if gcd(k, d) == 1)


def _patterns(n: int) -> list[Orders]:
    """One point; and, if the curve covers others, its projection: only that need be torsion (Ramanujan's sums)."""
    divisors = [d for d in range(1, n + 1) if n % d == 0]
    patterns = [{d: int(d == 1) for d in divisors}]
    if len(divisors) > 2:
        sums = {d: _totient(n) * _moebius(d) // _totient(d) for d in divisors}
        common = gcd(*sums.values())
        patterns.append({d: order // common for d, order in sums.items()})
    return patterns


def _effective(pattern: Orders, multiple: int) -> Orders:
    """A multiple of the pattern, made effective by adding whole fibres."""
    least = min(order * multiple for order in pattern.values())
    return {d: order * multiple - least for d, order in pattern.items() if order * multiple > least}
