"""Products of sines and cosines as sums of sinusoids, so that sin(1000*x)*cos(x) never meets tan(x/2)**2002."""

from math import comb, gcd, lcm
from typing import Final

from liouville_kernel.expressions.tree import (
    ONE,
    SINE_AND_COSINE,
    ZERO,
    Add,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    call,
    coefficient_of,
    number,
    product_of,
    sum_of,
    terms_of,
    walk,
    without_coefficient,
)
from liouville_kernel.substitutions.on_trees.features import Features

_LOWEST_SPARSE: Final = 5  # harmonic, from which a few sinusoids are shorter than a polynomial
_LOWEST_DENSE: Final = 200  # harmonic, from which any sum of sinusoids is quicker than a polynomial
_MOST_MONOMIALS: Final = 200
_MOST_PRODUCTS: Final = 300_000

Vector = tuple[int, ...]  # an angle, in multiples of the axes
Monomial = tuple[list[Expr], dict[Expr, tuple[int, int]]]  # other factors; for each angle, powers of sine and cosine


def as_sum_of_sinusoids(integrand: Expr, features: Features) -> list[Expr] | None:
    """Summands with one sinusoid each, where these are far fewer than the degree of a polynomial in one would be."""
    summands, changed = [integrand], False
    for suffix in ("", "h"):
        angles = features.angles(suffix)
        if len(angles) > 1 or (angles and features.largest_exponent >= _LOWEST_DENSE // 2):
            expansion = _Expansion(features.variable, suffix, angles)
            if (
                expansion.harmonic(list(expansion.vectors.values())) * max(features.largest_exponent, 2)
                >= _LOWEST_SPARSE
            ):
                found = [expansion.summands(summand) for summand in summands]
                summands = [term for terms, whole in zip(found, summands, strict=True) for term in terms or [whole]]
                changed |= any(found)
    return summands if changed else None


class _Expansion:
    def __init__(self, variable: str, suffix: str, angles: list[Expr]) -> None:
        self.variable, self.suffix = variable, suffix
        parts = [{without_coefficient(term): coefficient_of(term) for term in _terms(angle)} for angle in angles]
        self.axes: list[Expr] = []
        columns: list[list[int]] = []
        for core in {core: None for part in parts for core in part}:
            shares = [part.get(core, ZERO) for part in parts]
            top, bottom = gcd(*[share.top for share in shares]), lcm(*[share.bottom for share in shares])
            self.axes.append(number(top, bottom) * core)
            columns.append([share.top // top * (bottom // share.bottom) for share in shares])
        self.vectors = {angle: tuple([column[index] for column in columns]) for index, angle in enumerate(angles)}
        self._varying = [index for index, axis in enumerate(self.axes) if variable in axis.free]

    def harmonic(self, vectors: list[Vector]) -> int:
        return max([abs(vector[index]) for vector in vectors for index in self._varying], default=0)

    def summands(self, integrand: Expr) -> list[Expr] | None:
        monomials = self._expand(integrand)
        if monomials is None:
            return None
        groups: dict[tuple[str, Vector], list[Expr]] = {}
        quotients = False
        for others, powers in monomials:
            for angle, (m, n) in powers.items():
                quotients |= min(m, n) < 0
                others = [*others, self._sinusoid("sin", angle) ** min(m, 0), self._sinusoid("cos", angle) ** min(n, 0)]
            sinusoids = self._linearise(powers)
            if sinusoids is None:
                return None
            for key, share in sinusoids.items():
                groups.setdefault(key, []).append(product_of([share, *others]))
        sums = {key: total for key, terms in groups.items() if (total := sum_of(terms)) != ZERO}
        written = self.harmonic(list(self.vectors.values()))
        highest = max(written, self.harmonic([vector for _, vector in sums]))
        sparse = written > 2 and highest >= max(_LOWEST_SPARSE, 2 * len(sums) + 1)
        if not (sparse or highest >= _LOWEST_DENSE):
            return None
        found = [total * self._sinusoid(name, self._angle(vector)) for (name, vector), total in sums.items()]
        return None if quotients and not all(self._has_one_angle(summand) for summand in found) else found

    def _sinusoid(self, name: str, angle: Expr) -> Expr:
        return call(name + self.suffix, angle)

    def _angle(self, vector: Vector) -> Expr:
        return sum_of([axis * k for axis, k in zip(self.axes, vector, strict=True)])

    def _angle_of(self, node: Expr) -> Expr | None:
        own = type(node) is Call and node.name[:3] in SINE_AND_COSINE and node.name[3:] == self.suffix
        return node.args[0] if own and self.variable in node.free else None

    def _has_one_angle(self, summand: Expr) -> bool:
        return len({self._angle_of(node) for node in walk(summand)} - {None}) < 2

    def _expand(self, node: Expr) -> list[Monomial] | None:
        """None if a sinusoid stands inside anything but sums, products and whole powers, or for too many terms."""
        if all(self._angle_of(inner) is None for inner in walk(node)):
            return [([node], {})]
        base, exponent = (node.base, node.exponent) if type(node) is Pow else (node, ONE)
        if type(exponent) is not Num or exponent.bottom != 1:
            return None
        if type(base) is Call:
            angle = self._angle_of(base)
            if angle is None or any(self._angle_of(inner) is not None for inner in walk(angle)):
                return None
            m, n = SINE_AND_COSINE[base.name[:3]]
            return [([], {angle: (m * exponent.top, n * exponent.top)})]
        if not 0 < exponent.top < 8:
            return None
        found: list[Monomial] = [] if type(node) is Add else [([], {})]
        for factor in node.args if type(node) is Add or type(node) is Mul else (base,) * exponent.top:
            part = self._expand(factor)
            if part is None:
                return None
            found = found + part if type(node) is Add else [_times(a, b) for a in found for b in part]
            if len(found) > _MOST_MONOMIALS:
                return None
        return found

    def _linearise(self, powers: dict[Expr, tuple[int, int]]) -> dict[tuple[str, Vector], Expr] | None:
        """Of the positive powers. With z = exp(I*a), a sine is (z - 1/z)/(2*I) and a cosine (z + 1/z)/2."""
        origin = (0,) * len(self.axes)
        laurent, sines, degree = {origin: 1}, 0, 0
        for angle, (m, n) in powers.items():
            both = max(min(m, n), 0)  # (z - 1/z)*(z + 1/z) is one binomial
            for count, step, sign in ((both, 2, -1), (m - both, 1, -1), (n - both, 1, 1)):
                if len(laurent) * count > _MOST_PRODUCTS:
                    return None
                if count > 0:
                    laurent = _times_binomial(laurent, [k * step for k in self.vectors[angle]], sign, count)
            sines, degree = sines + max(m, 0), degree + max(m, 0) + max(n, 0)
        name, unit = "sin" if sines % 2 else "cos", -1 if sines % 4 > 1 and not self.suffix else 1
        sinusoids: dict[tuple[str, Vector], Expr] = {}
        for vector, c in laurent.items():
            leading = ([vector[index] for index in self._varying if vector[index]] + [k for k in vector if k] + [0])[0]
            if c and leading >= 0:  # the opposite angle gives the same again
                sinusoids[name, vector] = number(unit * c * (2 if leading else 1), 1 << degree)
        return sinusoids


def _terms(angle: Expr) -> list[Expr]:
    """With a number multiplied into a sum."""
    inner = without_coefficient(angle)
    return [coefficient_of(angle) * term for term in inner.args] if type(inner) is Add else list(terms_of(angle))


def _times(a: Monomial, b: Monomial) -> Monomial:
    powers = a[1].copy()
    for angle, (m, n) in b[1].items():
        earlier = powers.get(angle, (0, 0))
        powers[angle] = earlier[0] + m, earlier[1] + n
    return a[0] + b[0], powers


def _times_binomial(laurent: dict[Vector, int], step: list[int], sign: int, count: int) -> dict[Vector, int]:
    """Times (z + sign/z)**count, where z has the exponents `step`."""
    found: dict[Vector, int] = {}
    for k in range(count + 1):
        weight = comb(count, k) * (sign if k % 2 else 1)
        for vector, c in laurent.items():
            key = tuple([own + (count - 2 * k) * other for own, other in zip(vector, step, strict=True)])
            found[key] = found.get(key, 0) + c * weight
    return found
