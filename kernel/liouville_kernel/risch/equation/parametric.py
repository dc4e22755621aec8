"""The parametric Risch differential equation: all y and constants c with D(y) + f*y = the sum of c[i]*g[i].

The plain Risch equation and limited integration are special cases (Bronstein, chapters 6 and 7). At each level,
y = q/h for a bounded denominator h, and a*D(q) + b*q is a Laurent polynomial of bounded degree. The coefficients of q
then follow from one end, each by a division or, where the leading terms cancel, by the same problem one level down
(Singer's method). This does the work of SPDE and of the separate cancellation cases, with no gcd.
"""

from __future__ import annotations

from contextlib import suppress

from liouville_kernel.algebra.linear import constant_relations, rational_combination
from liouville_kernel.algebra.polynomials import Powers
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.sizes import check_series
from liouville_kernel.algebra.univariate import coefficients, from_coefficients, highest, leading_coefficient
from liouville_kernel.fields.field import Field, Note
from liouville_kernel.fields.generators import Generator, Kind, Level
from liouville_kernel.integrals.outcome import Undecided
from liouville_kernel.integrals.reasons import Gap
from liouville_kernel.risch.equation.denominator_bound import denominator_bound, normal_poles
from liouville_kernel.risch.equation.gaps import GapError
from liouville_kernel.risch.equation.log_derivatives import cancelling_power
from liouville_kernel.risch.equation.over_radicals import solve_over_radicals
from liouville_kernel.risch.equation.tangents import exponential_twin

Sparse = dict[int, Element]
Solution = tuple[Element, Sparse]  # y, and the nonzero c[i]


class _Row:
    """a*D(q) + b*q + rest = the right side for these weights; q and rest are by degree."""

    def __init__(self, q: Sparse, rest: Sparse, weights: Sparse) -> None:
        self.q, self.rest, self.weights = q, rest, weights


class _Operator:
    """q -> a*D(q) + b*q, by degree in the generator of `level`."""

    def __init__(self, level: Level, a: Sparse, b: Sparse) -> None:
        self.level, self.a, self.b = level, a, b


class Solver:
    """If `gap` is set after solving, solutions may be missing. `limits` says what bounded them at the top level."""

    def __init__(self, field: Field) -> None:
        self.field, self.ring = field, field.ring
        self.gap: Undecided | None = None
        self.limits: Note | None = None
        self._homogeneous: dict[object, list[Solution]] = {}

    def solve(self, level: Level, f: Element, gs: list[Element]) -> list[Solution]:
        """A basis of the solutions with y in `level`."""
        live = [index for index, g in enumerate(gs) if g]
        trivial = [(self.ring.zero, {index: self.ring.one}) for index, g in enumerate(gs) if not g]
        if not live:
            return trivial + self.homogeneous(level, f)
        found = self._solve(level, f, [gs[index] for index in live])
        return trivial + [(y, {live[k]: c for k, c in weights.items()}) for y, weights in found]

    def homogeneous(self, level: Level, f: Element) -> list[Solution]:
        if not f:
            return [(self.ring.one, {})]
        key = level.mask, f.key()
        if key not in self._homogeneous:
            self._homogeneous[key] = self._solve(level, f, [])
        return self._homogeneous[key]

    def _solve(self, level: Level, f: Element, gs: list[Element]) -> list[Solution]:
        t = level.generator
        if t.kind is Kind.TANGENT:
            twin = exponential_twin(self.field, t)
            found = self._solve(Level(twin.generator, level.below), twin.forward(f), [twin.forward(g) for g in gs])
            return [self._real_if_possible(level, f, gs, (twin.back(y), weights)) for y, weights in found]
        if t.kind is Kind.RADICAL and not f.has(t.var):
            return self._by_powers_of_radical(level, f, gs)
        if t.kind is Kind.RADICAL and (basis := solve_over_radicals(self.field, level, f, gs)) is not None:
            self.limits = None
            return list(basis)
        if t.is_algebraic and self.field.exhaustive:
            return self._over_any_radicals(level, f, gs)
        if t.is_algebraic or t.kind is Kind.OPAQUE:
            self.gap = Undecided(Gap.ALGEBRAIC_COEFFICIENT)
            return []
        return self._at_monomial(level, f, gs)

    def _over_any_radicals(self, level: Level, f: Element, gs: list[Element]) -> list[Solution]:
        from liouville_kernel.risch.equation.algebraic.sweep import solve_algebraic

        try:
            found = solve_algebraic(self.field, level, f, gs, self.solve)
        except GapError as error:
            self.gap, found = Undecided(error.missing), []
        self.limits = None
        return [self._real_if_possible(level, f, gs, solution) for solution in found]

    def _cancelling_power(self, below: Level, f: Element, rate: Element) -> int | None:
        n = cancelling_power(self.field, below, f, rate)
        if not isinstance(n, Undecided):
            return n
        if self.field.exhaustive:
            from liouville_kernel.risch.equation.algebraic.cancelling import cancelling_power_over_radicals

            with suppress(GapError):
                return cancelling_power_over_radicals(self.field, below, f, rate, self.solve)
        self.gap = n
        return None

    def _real_if_possible(self, level: Level, f: Element, gs: list[Element], solution: Solution) -> Solution:
        """Where nothing else holds I, the imaginary part solves the homogeneous equation and can be left out."""
        i, (y, weights) = self.field.i_mask, solution
        data = f, *gs, *weights.values(), *(generator.derivative for generator in level.generators)
        if not y.mask & i or any(e.mask & i for e in data):
            return solution
        parts = coefficients(y, i.bit_length() - 1)
        return (parts.get(0, self.ring.zero if weights else parts[1]), weights)

    def _by_powers_of_radical(self, level: Level, f: Element, gs: list[Element]) -> list[Solution]:
        """The operator maps k*t**j into itself, so the powers of t give separate equations."""
        t, below = level.generator, level.below
        assert below is not None and t.rate is not None
        rows = [_Row({}, coefficients(g, t.var), {index: self.ring.one}) for index, g in enumerate(gs)]
        for j in range(t.degree):
            found = self.solve(below, f + t.rate * j, [row.rest.pop(j, self.ring.zero) for row in rows])
            rows = [_with_term(_combine(rows, weights), j, y) for y, weights in found]
        self.limits = None
        return [(from_coefficients(self.ring, row.q, t.var), row.weights) for row in rows]

    def _at_monomial(self, level: Level, f: Element, gs: list[Element]) -> list[Solution]:
        field, ring, t = self.field, self.ring, level.generator
        if len(gs) == 1:
            for p, order in normal_poles(gs, t).items():
                if order == 1 and p not in f.den:
                    found = self.homogeneous(level, f)
                    why = "the right side has a simple pole at {} = 0, which no y can give the left side"
                    self.limits = Note("pole", why, (ring.irreducible(p),))
                    return found
        bound = denominator_bound(field, f, gs, t)
        reciprocal = ring.one
        if bound:
            lead = self._leading_coefficient(bound, t)
            h = ring.product(bound) / lead
            reciprocal = ring.product({p: -order for p, order in bound.items()}) * lead
            f = ring.sum([f, field.log_derivative(lead), *[field.log_derivative_of(p) * -n for p, n in bound.items()]])
            gs = [g * h for g in gs]
        a = ring.product(normal_poles([f, *gs], t))
        operator = _Operator(level, coefficients(a, t.var), coefficients(a * f, t.var))
        rows = [_Row({}, coefficients(g * a, t.var), {index: ring.one}) for index, g in enumerate(gs)]
        exceptional = self._exceptional_degree(operator, 1)
        top = _degree_bound(operator, rows, 1, exceptional)
        low = _degree_bound(operator, rows, -1, self._exceptional_degree(operator, -1)) if t.rate else 0
        if top is not None and low is not None:
            rows = self._sweep(operator, rows, range(low, top + 1), exceptional)
        rows = _without_rest(rows)
        self.limits = None if any(row.weights for row in rows) else _describe_limits(ring.product(bound), t, top, low)
        return [(from_coefficients(ring, row.q, t.var) * reciprocal, row.weights) for row in rows]

    def _leading_coefficient(self, powers: Powers, t: Generator) -> Element:
        lead = self.ring.one
        for p, order in powers.items():
            lead = lead * leading_coefficient(self.ring.irreducible(p), t.var) ** order
        return lead

    def _exceptional_degree(self, operator: _Operator, way: int) -> int | None:
        """The one degree at which the end terms of a*D(q) and b*q can cancel to a greater depth."""
        if not _end(operator, way)[1]:
            return None
        t, below, a, b = operator.level.generator, operator.level.below, operator.a, operator.b
        zero, edge = self.ring.zero, _edge(a, way)
        if below is None:
            return (-b.get(edge - 1, zero) / a[edge]).as_integer()
        f = b[edge] / a[edge] if edge in b else zero
        if t.kind is Kind.EXPONENTIAL:
            assert t.rate is not None
            return self._cancelling_power(below, f, t.rate)
        if not self.homogeneous(below, f):
            return None
        following = (b.get(edge - 1, zero) - f * a.get(edge - 1, zero)) / a[edge]
        if (shares := rational_combination(-following, [t.derivative])) is not None:
            return self.ring.number(shares.get(0, 0)).as_integer()
        for _, weights in self.solve(below, zero, [following, t.derivative]):
            if 0 in weights:
                return (weights.get(1, zero) / weights[0]).as_integer()
        return None

    def _sweep(self, operator: _Operator, rows: list[_Row], degrees: range, exceptional: int | None) -> list[_Row]:
        """Clear one coefficient of the rests for each degree of q, from the end where that is a division if any."""
        t, below, a, b = operator.level.generator, operator.level.below, operator.a, operator.b
        way = -1 if t.kind is Kind.EXPONENTIAL and _end(operator, 1)[1] and not _end(operator, -1)[1] else 1
        shift, cancels = _end(operator, way)
        zero = self.ring.zero
        inverse = zero if below is None and cancels else (a if cancels else b)[shift].inverse()
        j, steps = degrees.stop if way > 0 else degrees.start - 1, 0
        while (j := j - way) in degrees:
            wanted = cancels and (j == exceptional or t.kind is Kind.PRIMITIVE)
            if not (wanted or any(j + shift in row.rest for row in rows)):
                # Nothing happens before the next term of a rest, or the exceptional degree; they may be far apart.
                ahead = [k - shift for row in rows for k in row.rest] + ([] if exceptional is None else [exceptional])
                gaps = [way * (j - k) for k in ahead if way * (j - k) > 0]
                if not gaps:
                    break
                j -= way * (min(gaps) - 1)
                continue
            steps += 1
            if not steps & 31:
                check_series(steps, sum([c.num.bytes() for row in rows for c in row.rest.values()][-1:]))
            if cancels and below is not None:
                f = b.get(shift, zero) * inverse + (t.rate * j if t.rate else zero)
                found = self.solve(below, f, [row.rest.get(j + shift, zero) * inverse for row in rows])
                rows = [self._subtract(operator, _combine(rows, weights), j, y, shift) for y, weights in found]
            elif wanted:
                rows.append(self._subtract(operator, _Row({}, {}, {}), j, self.ring.one, None))
            else:
                if cancels:
                    inverse = (a[shift + 1] * j + b.get(shift, zero)).inverse()
                for row in rows:
                    self._subtract(operator, row, j, row.rest.get(j + shift, zero) * inverse, shift)
        return rows

    def _subtract(self, operator: _Operator, row: _Row, j: int, c: Element, cleared: int | None) -> _Row:
        """Add c*t**j to q. The coefficient of the rest at j + `cleared` is known to vanish."""
        skip = None if cleared is None else j + cleared
        row.rest.pop(skip, None)  # type: ignore[arg-type]
        if not c:
            return row
        t, a, b = operator.level.generator, operator.a, operator.b
        slope = self.field.derivative(c)
        images = [(b, j, c), (a, j, slope + c * t.rate * j if t.rate else slope)]
        if j and not t.rate:
            images.append((a, j - 1, c * t.derivative * j))
        for polynomial, offset, factor in images:
            for k, coefficient in polynomial.items() if factor else ():
                if k + offset != skip:
                    _accumulate(row.rest, k + offset, -(coefficient * factor))
        return _with_term(row, j, c)


def _degree_bound(operator: _Operator, rows: list[_Row], way: int, exceptional: int | None) -> int | None:
    """The highest degree that q can have (way 1) or the lowest (way -1); None if q must be zero."""
    shift, cancels = _end(operator, way)
    if cancels and operator.level.generator.kind is Kind.PRIMITIVE:
        shift -= 1
    bound = exceptional
    for row in rows:
        reach = _edge(row.rest, way) - shift
        if bound is None or way * reach > way * bound:
            bound = reach
    return bound


def _edge(terms: Sparse, way: int) -> int:
    return highest(terms) if way > 0 else min(terms)


def _end(operator: _Operator, way: int) -> tuple[int, bool]:
    """How far the operator shifts that end of q, and whether a*D(q) reaches as far."""
    own = _edge(operator.a, way) - (operator.level.below is None)
    other = _edge(operator.b, way) if operator.b else own
    shift = max(own, other) if way > 0 else min(own, other)
    return shift, shift == own


def _accumulate(sparse: Sparse, key: int, value: Element) -> None:
    if key in sparse:
        value = sparse[key] + value
    if value:
        sparse[key] = value
    else:
        sparse.pop(key, None)


def _with_term(row: _Row, j: int, c: Element) -> _Row:
    _accumulate(row.q, j, c)
    return row


def _combine(rows: list[_Row], weights: Sparse) -> _Row:
    total = _Row({}, {}, {})
    for index, weight in weights.items():
        row, unit = rows[index], weight == 1
        for target, source in ((total.q, row.q), (total.rest, row.rest), (total.weights, row.weights)):
            for key, value in source.items():
                _accumulate(target, key, value if unit else value * weight)
    return total


def _without_rest(rows: list[_Row]) -> list[_Row]:
    """A basis of the combinations whose rest is zero."""
    while (key := next((key for row in rows for key in row.rest), None)) is not None:
        column = [row.rest.pop(key, None) for row in rows]
        holders = [index for index, entry in enumerate(column) if entry is not None]
        relations = constant_relations([entry for entry in column if entry is not None])
        combined = [_combine(rows, {holders[k]: c for k, c in weights.items()}) for weights in relations]
        rows = [row for row, entry in zip(rows, column, strict=True) if entry is None] + combined
    return rows


def _describe_limits(h: Element, t: Generator, top: int | None, low: int | None) -> Note | None:
    if top is None or low is None:
        return None
    subject, formulas = ("y", (t.element,)) if h == 1 else ("y times {}", (h, t.element))
    if t.kind is Kind.EXPONENTIAL:
        return Note(
            "degree", f"{subject} would hold only the powers {low} to {top} of {{}}, and no such y fits", formulas
        )
    ending = "" if top < 0 else " at most, and no such y fits"
    return Note("degree", f"{subject} would be a polynomial in {{}} of degree {top}{ending}", formulas)
