"""Trees in ball arithmetic, on principal branches, with their derivatives by forward differentiation."""

from typing import Any, Final

from mypy_extensions import mypyc_attr

from liouville_kernel.algebra.affine import Affine, unknown_within
from liouville_kernel.algebra.balls import (
    NAN,
    Ball,
    ball,
    ball_polynomial,
    current_precision,
    polynomial_roots,
    precision,
)
from liouville_kernel.expressions.tree import Add, Call, Const, Expr, Mul, Num, Pow, Sym, factors_of, walk
from liouville_kernel.functions.table import CONSTANTS, function_named, record_of

Jet = tuple[Ball, Ball | None]  # the value, and the derivative unless the node is constant


_SMALL: Final = 64
_INTEGERS: Final[list[Ball]] = [ball(n) for n in range(-_SMALL, _SMALL + 1)]
_ONE: Final[Ball] = _INTEGERS[_SMALL + 1]
_SHORT_POWER: Final = 4
_LONG_SUM: Final = 8
_MANY_ROOTS: Final = 24
_BITS_FOR_BOUNDS: Final = 256


def _integer(n: int) -> Ball:
    return _INTEGERS[n + _SMALL] if -_SMALL <= n <= _SMALL else ball(n)


def _number(expr: Num) -> Ball:
    return _integer(expr.top) if expr.bottom == 1 else _integer(expr.top) / _integer(expr.bottom)


def _times(slope: Ball, u: Ball) -> Ball:
    return u if slope is _ONE else slope * u


def _integer_power(u: Ball, n: int) -> Ball:
    if n == 0 or abs(n) > _SHORT_POWER:
        return u ** _integer(n)
    if n < 0:
        return _ONE / _integer_power(u, -n)
    if n == 1:
        return u
    half = _integer_power(u, n >> 1)
    return half * half * u if n & 1 else half * half


def _enclosed(u: Ball) -> Ball:
    return u.enclosure() if type(u) is Affine else u


def alphabetical(names: list[str]) -> list[str]:
    return [name for _, name in sorted([(name.lower(), name) for name in names])] if len(names) > 1 else names


def apply(name: str, *args: Ball) -> Ball:
    return function_named(name, len(args)).ball(*args)


@mypyc_attr(serializable=True)
class Point:
    """Values for the symbols. `real` stays true while every function and power met has a real value.

    Parts that recur are evaluated once. What has no value is NaN.
    """

    def __init__(self, values: dict[str, Ball], variable: str | None = None, slopes_only: bool = False) -> None:
        """With `slopes_only`, the value of a sum over many roots may be left out, and a costly one only bounded."""
        self.values, self.variable, self.real, self.slopes_only = values, variable, True, slopes_only
        self.loose, self._has_unknowns = slopes_only, False
        self._known: dict[Expr, Jet] = {}
        self._values_known = self._known

    def differentiating(self, variable: str) -> "Point":
        """The same point, for slopes at the precision that this one was used at."""
        other = Point(self.values, variable, slopes_only=True)
        other.real, other._values_known = False, self._known
        return other

    def value(self, expr: Expr) -> Ball:
        value = self.jet(expr)[0]
        return _enclosed(value) if self._has_unknowns else value

    def slope(self, expr: Expr) -> Ball:
        slope = self.jet(expr)[1]
        return ball(0) if slope is None else self._sharp_slope(expr, slope) if self._has_unknowns else slope

    def _sharp_slope(self, expr: Expr, slope: Ball) -> Ball:
        """Bounds serve where the values cancel from the slope. What is left of them shrinks with more bits."""
        bits, found = current_precision(), _enclosed(slope)
        if found.rel_accuracy_bits() < bits * 3 // 4:
            with precision(bits + _BITS_FOR_BOUNDS):
                found = _enclosed(Point(self.values, self.variable, slopes_only=True).jet(expr)[1])
        if found.rel_accuracy_bits() >= bits * 3 // 4:
            return found
        exact = Point(self.values, self.variable, slopes_only=True)
        exact.loose = False
        return exact.slope(expr)

    def unknown(self, bound: Any) -> Ball:
        self._has_unknowns, self.real = True, False
        return unknown_within(bound)

    def plain_jet(self, expr: Expr) -> Jet:
        """In balls, whatever is only bounded."""
        found = self.jet(expr)
        return (_enclosed(found[0]), _enclosed(found[1])) if self._has_unknowns else found

    def jet(self, expr: Expr) -> Jet:
        if type(expr) is Sym:
            return self.values[expr.name], _ONE if expr.name == self.variable else None
        if type(expr) is Num:
            return _number(expr), None
        if type(expr) is Mul:
            return self._product(expr)
        if type(expr) is Const:
            return self._constant(expr)
        known = self._known.get(expr)
        if known is not None:
            return known
        found = self._power(expr) if type(expr) is Pow else self._call(expr) if type(expr) is Call else self._sum(expr)
        self._known[expr] = found
        return found

    def _constant(self, expr: Const) -> Jet:
        constant = CONSTANTS[expr.name]
        if not constant.positive:
            self.real = False
        return constant.ball(), None

    def _sum(self, expr: Expr) -> Jet:
        total, slope = self.jet(expr.args[0])
        for index in range(1, len(expr.args)):
            u, du = self.jet(expr.args[index])
            total = total + u
            if du is not None:
                slope = du if slope is None else slope + du
        return total, slope

    def _product(self, expr: Mul) -> Jet:
        total, slope = self.jet(expr.args[0])
        for index in range(1, len(expr.args)):
            u, du = self.jet(expr.args[index])
            if slope is not None:
                slope = slope * u if du is None else slope * u + _times(du, total)
            elif du is not None:
                slope = _times(du, total)
            total = u * total
        return total, slope

    def _power(self, expr: Pow) -> Jet:
        u, du = self.plain_jet(expr.base)
        exponent = expr.exponent
        if type(exponent) is Num and exponent.bottom == 1:
            if du is None:
                return _integer_power(u, exponent.top), None
            lower = _integer_power(u, exponent.top - 1)
            return lower * u, _times(du, lower) * _integer(exponent.top)
        v, dv = self.plain_jet(exponent)
        halves = exponent.top if type(exponent) is Num and exponent.bottom == 2 else 0
        value = _integer_power(u.sqrt(), halves) if halves else u**v
        self._note(value)
        if dv is None:
            return value, None if du is None else value * v * du / u
        return value, value * (dv * u.log() if du is None else dv * u.log() + v * du / u)

    def _call(self, expr: Call) -> Jet:
        if len(expr.args) > 1:
            return self._root_sum(*expr.args) if expr.name == "RootSum" else self._call_of_several(expr)
        record = function_named(expr.name, 1)
        u, du = self.plain_jet(expr.args[0])
        known = self._values_known.get(expr)
        value = record.ball(u) if known is None else known[0]
        self._note(value)
        return value, None if du is None else record.slope(value, u) * du

    def _call_of_several(self, expr: Call) -> Jet:
        record = record_of(expr)
        if record.jet is not None and (found := record.jet(self, *expr.args)) is not None:
            self._note(found[0])
            return found[0], found[1]
        jets = [self.plain_jet(arg) for arg in expr.args]
        args = [jet[0] for jet in jets]
        value = record.ball(*args)
        self._note(value)
        total: Ball | None = None
        for position in range(len(jets)):
            du = jets[position][1]
            if du is not None:
                slope = record.slopes.get(position)
                if slope is None:
                    return value, NAN
                term = slope(value, *args) * du
                total = term if total is None else total + term
        return value, total

    def _note(self, value: Ball) -> None:
        if self.real and not value.imag.is_zero():
            self.real = False

    def _root_sum(self, polynomial: Expr, bound: Expr, body: Expr) -> Jet:
        (name,) = bound.free
        try:
            dense = self._polynomial(polynomial, name)
            if self.slopes_only and dense.degree() > _MANY_ROOTS and (found := self._by_lagrange(dense, bound, body)):
                return found
            roots = polynomial_roots(dense)
        except ValueError:
            return NAN, NAN
        # Long polynomials in the root are evaluated by FLINT, not node by node.
        long = [
            node for node in walk(body) if type(node) is Add and len(node.args) > _LONG_SUM and node.free == bound.free
        ]
        try:
            shortcuts = [(node, self._polynomial(node, name)) for node in long]
        except ValueError:
            shortcuts = []
        total = slope = ball(0)
        for root in roots:
            at = Point({**self.values, name: root}, self.variable)
            for node, part in shortcuts:
                at._known[node] = part(root), None
            at.loose = self.loose
            u, du = at.jet(body)
            total, slope = total + u, slope if du is None else slope + du
            if at._has_unknowns:
                self._has_unknowns, self.real = True, False
        return total, slope

    def _by_lagrange(self, p: Any, t: Expr, body: Expr) -> Jet | None:
        """The sum of a(t)/p'(t) * log(u - t) has the derivative u'*a(u)/p(u), so no root need be found."""
        (name,) = t.free
        top, bottom, argument = ball_polynomial([1]), ball_polynomial([1]), None
        for factor in factors_of(body):
            if type(factor) is Call and factor.name == "log" and argument is None:
                argument = factor.args[0] + t
            elif self.variable in factor.free:
                return None
            elif type(factor) is Pow and type(factor.exponent) is Num and factor.exponent.top < 0:
                bottom *= self._polynomial(factor**-1, name)
            else:
                top *= self._polynomial(factor, name)
        if argument is None or name in argument.free:
            return None
        slope, shift = p.derivative(), p.degree() - 1 - bottom.degree()
        if shift < 0 or top.degree() > bottom.degree():
            return None
        scale = slope[slope.degree()] / bottom[bottom.degree()]
        if not all(c.contains(0) for c in (slope - bottom.left_shift(shift) * scale).coeffs()):
            return None
        u = self.value(argument)
        return NAN, self.slope(argument) * scale * u**shift * top(u) / p(u)

    def _polynomial(self, expr: Expr, name: str) -> Any:
        if name not in expr.free:
            return ball_polynomial([self.value(expr)])
        if type(expr) is Sym:
            return ball_polynomial([0, 1])
        if type(expr) is Pow and type(n := expr.exponent) is Num and n.bottom == 1 and n.top > 0:
            if type(expr.base) is Sym:
                return ball_polynomial([1]).left_shift(n.top)
            return self._polynomial(expr.base, name) ** n.top
        if type(expr) not in (Add, Mul):
            raise ValueError("not a polynomial")
        total, *others = (self._polynomial(arg, name) for arg in expr.args)
        for other in others:
            total = total + other if type(expr) is Add else total * other
        return total
