"""Exact values, limits and cuts of Legendre's integrals. Amplitudes are brought into [0, pi/2] (DLMF 19.7)."""

from collections.abc import Callable
from typing import NamedTuple

from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import HALF, ONE, PI, ZERO, Call, Expr, I, call, number, split_coefficient, sqrt
from liouville_kernel.functions.families.interfaces import Expander, Series, Values
from liouville_kernel.functions.families.shared import keeps_its_side

_SQUARED_SINES: dict[tuple[str, int], Callable[[Expr], Expr]] = {
    ("asin", 1): lambda s: s**2,
    ("acos", 1): lambda s: 1 - s**2,
    ("atan", 1): lambda s: s**2 / (1 + s**2),
    ("atan", 2): lambda s: 4 * s**2 / (1 + s**2) ** 2,
    ("acot", 1): lambda s: 1 / (1 + s**2),
    ("acot", 2): lambda s: 4 * s**2 / (1 + s**2) ** 2,
    ("acsc", 1): lambda s: 1 / s**2,
    ("asec", 1): lambda s: 1 - 1 / s**2,
}


def squared_sine(angle: Expr) -> Expr:
    share, rest = split_coefficient(angle)
    rule = _SQUARED_SINES.get((rest.name, abs(share))) if type(rest) is Call else None
    return rule(rest.args[0]) if rule else call("sin", angle) ** 2


class Legendre(NamedTuple):
    """One of the three integrals, as a function of its amplitude."""

    name: str
    m: Expr
    n: Expr = ZERO

    def at(self, amplitude: Expr) -> Expr:
        return call(self.name, *([self.n] if self.name == "elliptic_pi" else []), amplitude, self.m)

    def complete(self) -> Expr:
        if self.name == "elliptic_pi":
            return call(self.name, self.n, self.m)
        return call("elliptic_k" if self.name == "elliptic_f" else self.name, self.m)

    def slope(self, amplitude: Expr) -> Expr:
        square = squared_sine(amplitude)
        root = sqrt(1 - self.m * square)
        return root if self.name == "elliptic_e" else 1 / ((1 - self.n * square) * root)

    def upwards(self, square: Expr) -> Expr:
        """At I*b over I, for b > 0 with this squared sine, by Jacobi's imaginary transformation."""
        (name, m, n), angle = self, call("atan", sqrt(-square))
        first = call("elliptic_f", angle, 1 - m)
        if name == "elliptic_e":
            return first - call(name, angle, 1 - m) + sqrt(-square) * sqrt(1 - m * square) / sqrt(1 - square)
        return (first - n * call(name, 1 - n, angle, 1 - m)) / (1 - n) if name == "elliptic_pi" else first

    def beyond(self, square: Expr) -> Expr:
        """The increase from pi/2 to pi/2 + I*b over I, for b > 0. The sine is the secant of the new amplitude."""
        (name, m, n), angle = self, call("asin", sqrt(1 - 1 / square))
        first = call("elliptic_f", angle, 1 / (1 - m))
        if name == "elliptic_e":
            algebraic = sqrt(1 - 1 / square) * sqrt(1 - m * square)
            return sqrt(1 - m) * (first - call(name, angle, 1 / (1 - m))) + algebraic
        third = n / (1 - n) * call(name, 1 / (1 - n), angle, 1 / (1 - m)) if name == "elliptic_pi" else ZERO
        return (first + third) / sqrt(1 - m)

    def vertically(self, values: Values, quarters: int, side: int, square: Expr) -> Expr | None:
        """At quarters*pi/2 + I*b, where b has the sign `side`."""
        if (quarters % 2 and values.is_zero(self.m - 1)) or values.is_zero(self.n - 1):
            return None
        rise = self.beyond(square) if quarters % 2 else self.upwards(square)
        return self.at(quarters * PI / 2) + side * I * rise

    def by_reciprocal(self, values: Values, square: Expr) -> Expr:
        """For m > 1 and an amplitude in [0, pi/2]."""
        name, m, n = self
        angle = PI / 2 if values.vanishes(1 - m * square) else call("asin", sqrt(values.simplify(m * square)))
        if name == "elliptic_e":
            return sqrt(m) * call(name, angle, 1 / m) + (1 - m) / sqrt(m) * call("elliptic_f", angle, 1 / m)
        return Legendre(name, 1 / m, n / m).at(angle) / sqrt(m)


def reduced(values: Values, integral: Legendre, amplitude: Expr) -> Expr:
    name, m, n = integral
    m, n = values.simplify(m), values.simplify(n)
    integral = Legendre("elliptic_f" if name == "elliptic_pi" and n == ZERO else name, m, n)
    if amplitude == ZERO or m == n == ZERO:
        return amplitude
    if values.is_real(amplitude):
        return _on_real_line(values, integral, values.tidy_parts_if_known(amplitude))
    if (2 * values.ball(amplitude).real / values.ball(PI).real).contains_integer():
        real, imaginary = values.parts(amplitude)
        quarters = as_integer(values.simplify(values.tidy(2 * real / PI)))
        if quarters is not None:
            square = call("cosh", imaginary) ** 2 if quarters % 2 else -(call("sinh", imaginary) ** 2)
            square = values.simplify(values.tidy(squared_sine(amplitude) if type(amplitude) is Call else square))
            if (found := integral.vertically(values, quarters, values.sign(imaginary), square)) is not None:
                return values.tidy(found)
    return integral.at(amplitude)


def _on_real_line(values: Values, integral: Legendre, amplitude: Expr) -> Expr:
    quarters = as_integer(values.simplify(2 * amplitude / PI))
    if quarters is not None:
        return times(number(quarters), _in_quadrant(values, integral, PI / 2)) if quarters else ZERO
    if values.has_parameters(amplitude):
        side = number(-1 if split_coefficient(amplitude)[0] < 0 else 1)
        return times(side, _in_quadrant(values, integral, times(side, amplitude)))
    turns = values.floor(amplitude / PI + HALF)
    rest = values.simplify(minus(amplitude, turns * PI))
    side = number(values.sign(rest))
    part = times(side, _in_quadrant(values, integral, times(side, rest)))
    return part + times(number(2 * turns), _in_quadrant(values, integral, PI / 2)) if turns else part


def _is_acute(values: Values, amplitude: Expr) -> bool:
    """Of a real one. For an inverse function, the condition is put on its argument."""
    if type(amplitude) is Call and amplitude.name in ("asin", "atan"):
        return values.sign(amplitude.args[0]) > 0
    return values.sign(amplitude) > 0 and values.compare(amplitude, PI / 2) <= 0


def _in_quadrant(values: Values, integral: Legendre, amplitude: Expr) -> Expr:
    """From a branch point on, the parameter is inverted. With parameters, the amplitude may lie outside."""
    m, square = integral.m, values.simplify(values.tidy(squared_sine(amplitude)))
    rest, place = 1 - m * square, values.ball(amplitude).real
    reached = values.ball(m).real > 1 and not values.ball(rest).real > 0 and place > 0 and not place > 1.571
    if reached and values.is_real(m) and values.sign(rest) <= 0 and _is_acute(values, amplitude):
        return values.tidy(integral.by_reciprocal(values, square))
    return values.tidy(integral.complete()) if amplitude == PI / 2 else integral.at(amplitude)


def cuts(
    varies: Callable[[Expr], bool], is_real: Callable[[Expr], bool], integral: Legendre, amplitude: Expr
) -> list[Expr] | None:
    """Along the real line, the amplitude passes pi/2 smoothly."""
    if varies(integral.m) or varies(integral.n):
        return None
    square = squared_sine(amplitude)
    return [1 - c * square for c in (ZERO if is_real(amplitude) else ONE, integral.m, integral.n) if c != ZERO]


def series(ex: Expander, integral: Legendre, amplitude: Expr) -> Series | None:
    values = ex.values
    if ex.varies(integral.m) or ex.varies(integral.n):
        return None
    name, m, n = integral = Legendre(integral.name, values.tidy(integral.m), values.tidy(integral.n))
    square, angle = squared_sine(amplitude), ex.of(amplitude)
    near, squared = ex.around(angle), ex.around(ex.of(square))
    if near is None or squared is None:
        return _at_infinity(ex, integral, amplitude, square) if near is squared else None
    if values.vanishes(near[0]):
        cubic = [ZERO, ONE, ZERO, n / 3 + (-m if name == "elliptic_e" else m) / 6, ZERO]
        real = ex.is_real(angle) and values.is_real(m) and values.is_real(n)
        return ex.real_if(real, ex.compose(cubic.__getitem__, near[1], min(ex.length + 1, len(cubic))))
    if values.is_zero(1 - n * squared[0]):
        return None
    if name != "elliptic_e" and values.vanishes(1 - squared[0]) and values.is_zero(1 - m):
        return None
    factors = (m, n) if ex.is_real(angle) else (m, n, ONE)
    if not all(keeps_its_side(ex, 1 - c * square) for c in factors):
        return None
    return ex.tending_to(reduced(values, integral, values.simplify(near[0])), near[1])


def _at_infinity(ex: Expander, integral: Legendre, amplitude: Expr, square: Expr) -> Series | None:
    """Where the squared sine is real, the amplitude leaves along a vertical line."""
    if not ex.is_real(ex.of(square)):
        return None
    side = ex.direction(amplitude)[1]
    foot = ex.around(ex.of(amplitude - side * I * call("log", 4 * ex.sign(ex.of(square)) * square) / 2))
    quarters = None if foot is None else ex.values.ball(2 * foot[0] / PI).unique_fmpz()
    found = None if quarters is None else integral.vertically(ex.values, int(quarters), side, square)
    return None if found is None else ex.of(found)
