"""A parallel ansatz that grows from the integrand: it takes the monomials whose derivatives meet its terms, then those
whose derivatives meet theirs, and so on. It needs nothing but derivatives, and its failure proves nothing.

The search is modulo a prime; the few monomials that it picks are then solved for exactly.
"""

from collections.abc import Iterator
from typing import Any, Final

from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.modular import LARGE, Reduction, reductions
from liouville_kernel.algebra.polynomials import Irreducible, variables_of
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Kind
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.integrals.terms import Logarithm
from liouville_kernel.risch.parallel import is_special, numerators

_MAX_ENTRIES: Final = 60_000  # of all the columns of one search
_MAX_UNKNOWNS: Final = 900  # of a system that is solved
_MAX_DEGREE: Final = 1000
_WIDTH: Final = 16  # bits for each exponent of a monomial
_HALF: Final = 1 << _WIDTH - 1

Vector = dict[int, int]  # from monomials to coefficients modulo the prime


def special_mask(field: Field) -> int:
    """The special functions, and the generators that need one."""
    special = sum(1 << g.var for g in field.generators.values() if g.special) & field.ring.functions
    return sum(1 << g.var for g in field.generators.values() if g.needs & special)


def by_ansatz(field: Field, f: Element, unknown: int, reduce: bool) -> Integral | None:
    """The generators of `unknown` are left out. With `reduce`, a remainder without special functions may be left."""
    ring, special = field.ring, special_mask(field)
    tower = field.closure(f.mask | special)
    generators = field.members(tower & ~unknown)
    singular = [p for t in generators for p in t.derivative.den if p.mask & ring.functions]
    poles = {p: k for p, k in f.den.items() if p.mask & ring.functions and not p.mask & unknown}
    orders = {p: k - (p not in singular and not is_special(field, p)) for p, k in poles.items() if not p.is_variable}
    reciprocal = ring.product({p: -k for p, k in orders.items()})
    logarithms = _logarithms(field, [*poles, *singular], unknown)
    elements = [f, field.derivative(reciprocal), *[t.derivative * reciprocal for t in generators]]
    elements += [term.derivative(field) for term in logarithms]
    if reduce and any(p.mask & special for e in elements for p in e.den):
        return None
    polys = numerators(elements)
    mask = 0
    for poly in (*polys, *[relation.poly for relation in ring.relations]):
        mask |= poly.mask
    reduction = next(reductions(ring, mask, LARGE), None)
    if reduction is None or max(poly.total_degree() for poly in polys) > _MAX_DEGREE:
        return None
    search = _Search(field, reduction, tower, special if reduce else 0)
    search.bound(f, reciprocal, unknown, special)
    search.differentiate_by(polys[1], {t.var: poly for t, poly in zip(generators, polys[2:], strict=False)})
    for monomials, chosen in search.supports(polys[0], polys[2 + len(generators) :]):
        parts = [search.element(m) * reciprocal for m in monomials]
        found = _solved(field, f, parts, [logarithms[k] for k in chosen], special if reduce else 0)
        if found is not None:
            return found
    return None


def _logarithms(field: Field, factors: list[Irreducible], unknown: int) -> list[Logarithm]:
    ring = field.ring
    factors += [p for p in ring.inverted if not p.is_variable and p.mask & ring.functions]
    variables = [ring.space.variables[g.var] for g in field.generators.values() if g.kind is Kind.OPAQUE]
    factors += [p for p in variables if not p.mask & unknown and is_special(field, p)]
    useful = [p for p in dict.fromkeys(factors) if not p.mask & unknown]
    kept = [p for p in useful if not p.is_variable or field.generators[p.top].kind is not Kind.EXPONENTIAL]
    return [Logarithm(ring.one, "log", ring.irreducible(p)) for p in kept]


def _solved(field: Field, f: Element, parts: list[Element], terms: list[Logarithm], special: int) -> Integral | None:
    slopes = [*[field.derivative(part) for part in parts], *[term.derivative(field) for term in terms], f]
    for relation in constant_relations([e - _free_part(e, special) for e in slopes] if special else slopes):
        if relation.pop(len(slopes) - 1, None):
            result = Integral(field, *[parts[k] * -c for k, c in relation.items() if k < len(parts)])
            result.terms = [terms[k - len(parts)].times(-c) for k, c in relation.items() if k >= len(parts)]
            if special and (remainder := f - result.derivative()):
                result.remainders.append(remainder)
            field.note("parallel", "a linear system for the coefficients of {} terms has a solution", len(relation))
            return result
    return None


def _free_part(e: Element, mask: int) -> Element:
    for var in variables_of(e.mask & mask):
        e = coefficients(e, var).get(0, e.ring.zero)
    return e


class _Search:
    """A monomial is one integer, with a digit of either sign for each exponent, so that a product is a sum."""

    def __init__(self, field: Field, reduction: Reduction, tower: int, matched: int) -> None:
        """If `matched` is a mask, only the terms that hold one of its variables must match."""
        self.field, self.reduction, self.matched = field, reduction, matched
        self.places = {var: _WIDTH * k for k, var in enumerate(variables_of(tower))}
        self._bias = sum(_HALF << place for place in self.places.values())
        self._digits = sum(2 * _HALF - 1 << self.places[var] for var in variables_of(matched))
        self._lowest = self._highest = self._special_degree = 0
        self._special: tuple[int, ...] = ()
        self._shifts: dict[int, list[tuple[int, int]]] = {}  # to a coefficient for each exponent, and for -1 alone
        self._relations: list[tuple[int, int, Vector]] = []  # var**degree = tail
        for relation in field.ring.relations:
            if relation.var in self.places:
                tail = field.ring.space.gens[relation.var] ** relation.degree - relation.poly
                self._relations.append((relation.var, relation.degree, self._vector(tail)))

    def _vector(self, poly: Poly) -> Vector:
        terms: list[tuple[Any, Any]] = list(self.reduction.terms(poly).items())
        return {sum(int(m[var]) << at for var, at in self.places.items()): int(c) for m, c in terms if c}

    def _exponent(self, m: int, var: int) -> int:
        return ((m + self._bias) >> self.places[var] & 2 * _HALF - 1) - _HALF

    def element(self, m: int) -> Element:
        ring = self.field.ring
        return ring.product({ring.space.variables[var]: self._exponent(m, var) for var in self.places})

    def bound(self, f: Element, reciprocal: Element, unknown: int, special: int) -> None:
        """Guesses. The special functions turn into each other, so they share a bound on their total degree."""
        ring, self._special = self.field.ring, variables_of(special)
        old, new = f.denominator().num, reciprocal.denominator().num

        def reach(variables: tuple[int, ...]) -> int:
            degrees = [max(sum(p.exponents(k, variables)) for k in range(len(p))) for p in (f.num, old, new)]
            return max(degrees[0] - degrees[1], 0) + degrees[2]

        self._special_degree = reach(self._special) + 1
        for var, place in self.places.items():
            t, p = self.field.generators[var], ring.space.variables[var]
            low, high = -f.den.get(p, 0), reach((var,)) + 1
            if unknown >> var & 1 or t.is_algebraic:
                low, high = 0, max(t.degree - 1, 0)
            elif t.kind in (Kind.VARIABLE, Kind.EXPONENTIAL):
                low, high = low - 2, high + 2
            elif special >> var & 1:
                low, high = low - is_special(self.field, p), self._special_degree + old.degree(var)
            self._lowest += low << place
            self._highest += high << place

    def _is_within_bounds(self, m: int) -> bool:
        bias = self._bias
        inside = (m - self._lowest + bias) & (self._highest - m + bias) & bias == bias
        return inside and sum(self._exponent(m, var) for var in self._special) <= self._special_degree

    def differentiate_by(self, drift: Poly, rates: dict[int, Poly]) -> None:
        """The column of m is m*drift plus the sum of rates[var] * dm/dvar."""
        for var, poly in ((-1, drift), *rates.items()):
            for m, c in self._vector(poly).items():
                self._shifts.setdefault(m if var < 0 else m - (1 << self.places[var]), []).append((var, c))

    def _column(self, m: int) -> Vector:
        exponents = {var: self._exponent(m, var) for var in self.places} | {-1: 1}
        column = {m + shift: sum([exponents[var] * c for var, c in own]) for shift, own in self._shifts.items()}
        for var, degree, tail in self._relations:
            while high := [row for row in column if self._exponent(row, var) >= degree]:
                for row in high:
                    c, rest = column.pop(row), row - (degree << self.places[var])
                    for term, weight in tail.items():
                        column[rest + term] = column.get(rest + term, 0) + c * weight
        return self._matching(column)

    def _matching(self, vector: Vector) -> Vector:
        prime, digits, bias = self.reduction.prime, self._digits, self._bias
        return {m: c % prime for m, c in vector.items() if c % prime and (not digits or (m + bias ^ bias) & digits)}

    def _sources(self, row: int) -> Iterator[int]:
        """The monomials whose columns may hold the row."""
        unreduced = [row]
        for var, degree, tail in self._relations:
            unreduced += [m + (degree << self.places[var]) - term for m in unreduced for term in tail]
        for product in unreduced:
            for shift, own in self._shifts.items():
                m = product - shift
                if self._is_within_bounds(m) and any(var < 0 or self._exponent(m, var) for var, _ in own):
                    yield m

    def supports(self, integrand: Poly, slopes: list[Poly]) -> Iterator[tuple[list[int], list[int]]]:
        """Monomials, and indices of `slopes`, that give the integrand modulo the prime."""
        target, given = self._matching(self._vector(integrand)), [self._matching(self._vector(p)) for p in slopes]
        monomials: dict[int, None] = {}
        columns, rows, new = list(given), set(target), list(target)
        tried: list[int] = []
        while new and len(columns) * len(self._shifts) < _MAX_ENTRIES:
            reached = set().union(*given)
            for row in new:
                for m in self._sources(row):
                    if m not in monomials:
                        monomials[m] = None
                        columns.append(self._column(m))
                        reached.update(columns[-1])
                if len(columns) * len(self._shifts) > 2 * _MAX_ENTRIES:
                    break
            new = sorted(reached - rows)
            rows |= reached
            useful = _pruned(columns, target)
            if len(useful) > _MAX_UNKNOWNS:
                return
            if useful != tried and not set(target).difference(*[columns[k] for k in useful]):
                tried, listed = useful, [0] * len(given) + list(monomials)
                useful = sorted(useful, key=lambda k: (k < len(given), self._size(listed[k])))
                used = [useful[k] for k in self.reduction.support(target, [columns[k] for k in useful]) or ()]  # type: ignore[arg-type,misc]
                if used:
                    yield [listed[k] for k in used if k >= len(given)], [k for k in used if k < len(given)]

    def _size(self, m: int) -> int:
        return sum(abs(self._exponent(m, var)) for var in self.places)


def _pruned(columns: list[Vector], target: Vector) -> list[int]:
    """The columns that can take part in a solution: not one with a term that no other can cancel."""
    holders: dict[int, set[int]] = {}
    for k, column in enumerate(columns):
        for row in column:
            if row not in target:
                holders.setdefault(row, set()).add(k)
    alive = {k for k, column in enumerate(columns) if column}
    lonely = [own for own in holders.values() if len(own) == 1]
    while lonely:
        for k in list(lonely.pop()):
            alive.discard(k)
            for row in columns[k]:
                if own := holders.get(row):
                    own.discard(k)
                    if len(own) == 1:
                        lonely.append(own)
    return sorted(alive)
