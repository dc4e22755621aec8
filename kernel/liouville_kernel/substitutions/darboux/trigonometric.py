"""Charts in a trigonometric or hyperbolic function, whose cofunction is the square root of a quadratic in it."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from functools import partial
from math import gcd, lcm
from typing import Final, NamedTuple

from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import (
    PI,
    SINE_AND_COSINE,
    Add,
    Call,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    call,
    number,
    terms_of,
    walk,
)
from liouville_kernel.fields.generators import Kind
from liouville_kernel.fields.radicals import any_root
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.integrals.special import NoClosedFormError
from liouville_kernel.substitutions.darboux.chart import Angle, Chart, Form, Product, Relation, Setting, half_of
from liouville_kernel.substitutions.darboux.monomial import Monomial, is_trigonometric
from liouville_kernel.substitutions.darboux.reading import Reader, Sum

_HIGHEST_HARMONIC: Final = 12
_ORDER: Final = ("cos", "sin", "sec", "csc", "tan", "cot")
_COFUNCTIONS: Final = {"sin": "cos", "cos": "sin", "tan": "sec", "cot": "csc", "sec": "tan", "csc": "cot"}


class _Harmonics(NamedTuple):
    """The angles of an integrand, as whole multiples of one."""

    angle: Expr
    multiples: dict[Expr, int]
    suffix: str  # "h" if the functions are hyperbolic

    @property
    def sign(self) -> int:
        """cos**2 + sign*sin**2 = 1."""
        return -1 if self.suffix else 1


class _Trigonometric(Reader):
    """A subclass sets the sine and the cosine."""

    sin: Element
    cos: Element

    def __init__(self, chart: Chart, harmonics: _Harmonics, cofunction: Expr, square: Element) -> None:
        super().__init__(chart)
        self.harmonics, rate = harmonics, chart.field.log_derivative(square) / 2
        self.w = chart.field.adjoin(Kind.RADICAL, rate=rate, radicand=square, degree=2, expr=cofunction).element
        self.cofunction = self.w, cofunction
        chart.is_trigonometric, chart.relations[cofunction] = True, Relation(2, square)
        chart.smooth.append(cofunction)

    @property
    def turn(self) -> Element:
        """du/d(angle)."""
        return self.cos / self.chart.field.derivative(self.sin)

    def leaf(self, node: Expr) -> Sum | None:
        if type(node) is Sym:
            return [Product(self.ring.one, {node: self.ring.one})]
        if type(node) is not Call or not is_trigonometric(node, self.x):
            return None
        if (k := self.harmonics.multiples.get(node.args[0])) is None:
            raise NoClosedFormError
        sin, cos = self.sin, self.cos
        for _ in range(abs(k) - 1):
            sin, cos = sin * self.cos + cos * self.sin, cos * self.cos - sin * self.sin * self.harmonics.sign
        m, n = SINE_AND_COSINE[node.name[:3]]
        return self.rational((sin if k > 0 else -sin) ** m * cos**n)

    def reduced(self, base: Expr, exponent: Element) -> Product | None:
        return Product(self.ring.one, {base: exponent}) if type(base) is Sym else None

    def slope(self) -> Sum:
        return [term.scaled(self.turn) for term in self.read(differentiate(self.harmonics.angle, self.x))]

    def offer_angles(self, whole: Expr, half: Expr, sin: Element, cos: Element, turn: Element) -> None:
        """Those that go with an angle of this sine and cosine, and are free of the cofunction."""
        (pace,) = self._without_cofunction(Product(turn, {}))
        doubled = pace.scaled(self.ring.number(2))
        angles = [
            Angle(whole, sin * sin, cos * cos, pace),
            Angle(whole - PI / 2, cos * cos, sin * sin, pace),
            Angle(half, 1 - cos, 1 + cos, doubled),
            Angle(half - PI / 2, 1 + cos, 1 - cos, doubled),
            Angle(half - PI / 4, 1 - sin, 1 + sin, doubled),
            Angle(half + PI / 4, 1 + sin, 1 - sin, doubled),
        ]
        self.chart.angles += [angle for angle in angles if not angle.sine.mask & self.w.mask]


class _OneFunction(_Trigonometric):
    """u = stem(angle), times I if it is `imaginary`."""

    def __init__(self, setting: Setting, harmonics: _Harmonics, stem: str, imaginary: bool) -> None:
        (angle, _, suffix), sign = harmonics, harmonics.sign
        tree = call(stem + suffix, angle)
        chart = Chart(
            setting, I * tree if imaginary else tree, real=not imaginary, positive=stem + suffix in ("cosh", "sech")
        )
        unit = setting.field.i if imaginary else setting.ring.one
        v = chart.u / unit
        squares = {
            "sin": 1 - v * v * sign,
            "cos": (1 - v * v) * sign,
            "tan": 1 + v * v * sign,
            "cot": v * v + sign,
            "sec": (v * v - 1) * sign,
            "csc": v * v - sign,
        }
        super().__init__(chart, harmonics, call(_COFUNCTIONS[stem] + suffix, angle), squares[stem])
        one, w = self.ring.one, self.w
        sides = {
            "sin": (v, w, one),
            "cos": (w, v, one),
            "tan": (v, one, w),
            "cot": (one, v, w),
            "sec": (w, one, v),
            "csc": (one, w, v),
        }
        opposite, adjacent, hypotenuse = sides[stem]
        self.sin, self.cos = opposite / hypotenuse, adjacent / hypotenuse
        if imaginary == bool(suffix):  # I makes hyperbolic functions circular
            whole = I * angle if imaginary else angle
            self.offer_angles(whole, half_of(whole), self.sin * unit, self.cos, self.turn / unit)


class _Mixture(_Trigonometric):
    """u = b*cos(angle) + c*sin(angle), which is a multiple of the cosine of a shifted angle."""

    def __init__(self, setting: Setting, harmonics: _Harmonics, first: Expr, second: Expr) -> None:
        (angle, _, suffix), sign = harmonics, harmonics.sign
        cos, sin = call("cos" + suffix, angle), call("sin" + suffix, angle)
        b, c = setting.builder.element(first), setting.builder.element(second)
        chart = Chart(setting, first * cos + second * sin, real=True)
        u, norm = chart.u, b * b + c * c * sign
        if not norm or norm.den:
            raise NoClosedFormError("a sum of a sine and a cosine is no cosine")
        super().__init__(chart, harmonics, second * cos - sign * first * sin, (norm - u * u) * sign)
        self.sin, self.cos = (c * u - b * self.w) * sign / norm, (b * u + c * self.w * sign) / norm
        if not suffix:
            radius = any_root(setting.field, norm, 2)
            half = half_of(angle) - call("atan", second / chart.write(radius + b))
            self.offer_angles(2 * half, half, -self.w / radius, u / radius, self.w)


def trigonometric_readings(setting: Setting, integrand: Expr, calls: list[Call]) -> Iterator[list[Form]]:
    """`calls` are its trigonometric or hyperbolic functions. The tangent of the half angle is the last resort."""
    nodes, harmonics = walk(integrand), _harmonics(setting, calls)
    if harmonics is None or any(_is_exponential(node, setting.variable) for node in nodes):
        return
    products = [node.args for node in nodes if type(node) is Mul and I in node.args]
    imaginary = {node.name[:3] for node in calls if any(node in factors for factors in products)}
    readers: list[Callable[[], Reader]] = [
        partial(_OneFunction, setting, harmonics, stem, stem in imaginary)
        for stem in _by_promise(nodes, calls, imaginary)
    ]
    if weights := _weights_in_a_sum(nodes, harmonics, setting.variable):
        readers.append(partial(_Mixture, setting, harmonics, *weights))
    doubled = {angle: 2 * k for angle, k in harmonics.multiples.items()}
    halved = _Harmonics(half_of(harmonics.angle), doubled, harmonics.suffix)
    readers.append(partial(_OneFunction, setting, halved, "tan", False))
    for reader in readers:
        with contextlib.suppress(NoClosedFormError):
            yield reader().forms(integrand)


def _weights_in_a_sum(nodes: list[Expr], harmonics: _Harmonics, x: str) -> tuple[Expr, Expr] | None:
    """Those of the cosine and the sine, where both stand in one sum."""
    cos, sin = (call(stem + harmonics.suffix, harmonics.angle) for stem in ("cos", "sin"))
    for node in nodes:
        b, c = ([term / own for term in terms_of(node) if x not in (term / own).free] for own in (cos, sin))
        if b and c:
            return add(*b), add(*c)
    return None


def _by_promise(nodes: list[Expr], calls: list[Call], imaginary: set[str]) -> list[str]:
    """A function in a sum under a root must be rational, and one in a denominator had better be."""
    ranks = {"cos": 4, "sin": 4, "tan": 5} | dict.fromkeys(imaginary, 0)
    for node in nodes:
        if type(node) is Pow:
            bottom = node.exponent.bottom if type(node.exponent) is Num else 0
            in_sums = [inner for part in walk(node.base) if type(part) is Add for inner in walk(part)]
            inside = walk(node.base)
            for own in [each for each in calls if each in inside]:
                rank = (2 if bottom == 1 else 0) if own in in_sums else {1: 6, 2: 1}.get(bottom, 3)
                name = own.name[:3]
                ranks[name] = min(rank, ranks.get(name, rank))
    return sorted(ranks, key=lambda name: (ranks[name], _ORDER.index(name)))[:4]


def _is_exponential(node: Expr, x: str) -> bool:
    return (type(node) is Call and node.name == "exp" and x in node.free) or (
        type(node) is Pow and x in node.exponent.free
    )


def _harmonics(setting: Setting, calls: list[Call]) -> _Harmonics | None:
    suffixes, angles = {node.name[3:] for node in calls}, list(dict.fromkeys([node.args[0] for node in calls]))
    if len(suffixes) > 1:
        return None
    if len(angles) == 1:
        return _Harmonics(angles[0], {angles[0]: 1}, suffixes.pop())
    reader = Monomial(setting, None, setting.ring.one)
    shares = [reader.exponent(angle) / reader.exponent(angles[0]) for angle in angles]
    if not all(share.is_number for share in shares):
        return None
    unit = rational(gcd(*[share.value.p for share in shares]), lcm(*[share.value.q for share in shares]))
    multiples = {angle: int(share.value / unit) for angle, share in zip(angles, shares, strict=True)}
    if max(map(abs, multiples.values())) > _HIGHEST_HARMONIC:
        return None
    written = [angle for angle, k in multiples.items() if k == 1]
    return _Harmonics(written[0] if written else angles[0] * number(unit.p, unit.q), multiples, suffixes.pop())
