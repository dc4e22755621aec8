"""Trees in ball arithmetic, on principal branches, with their derivatives by forward differentiation."""

from collections.abc import Callable, Mapping
from typing import Any

from liouville_kernel.algebra.balls import NAN, Ball, ball, ball_polynomial, polynomial_roots
from liouville_kernel.syntax.derivative import OF_RECIPROCAL
from liouville_kernel.syntax.tree import Add, Call, Const, Expr, Mul, Num, Pow, Sym, factors_of, walk

Jet = tuple[Ball, Ball | None]  # the value, and the derivative unless the node is constant


_ZERO, _ONE = ball(0), ball(1)
_LONG_SUM = 8
_MANY_ROOTS = 24


def _sign(u: Ball) -> Ball:
    return u.sgn() if u.imag.is_zero() else NAN


def _gauss(u: Ball) -> Ball:
    return 2 * u.exp() / ball.pi().sqrt()


# name: (value, derivative in the last argument). The derivative also receives the value, first.
_FUNCTIONS: dict[str, tuple[Callable[..., Ball], Callable[..., Ball]]] = {
    "exp": (ball.exp, lambda v, u: v),
    "log": (ball.log, lambda v, u: 1 / u),
    "sin": (ball.sin, lambda v, u: u.cos()),
    "cos": (ball.cos, lambda v, u: -u.sin()),
    "tan": (ball.tan, lambda v, u: 1 + v * v),
    "cot": (ball.cot, lambda v, u: -1 - v * v),
    "sec": (ball.sec, lambda v, u: v * u.tan()),
    "csc": (ball.csc, lambda v, u: -v * u.cot()),
    "sinh": (ball.sinh, lambda v, u: u.cosh()),
    "cosh": (ball.cosh, lambda v, u: u.sinh()),
    "tanh": (ball.tanh, lambda v, u: u.sech() ** 2),
    "coth": (ball.coth, lambda v, u: -(u.csch() ** 2)),
    "sech": (ball.sech, lambda v, u: -v * u.tanh()),
    "csch": (ball.csch, lambda v, u: -v * u.coth()),
    "asin": (ball.asin, lambda v, u: 1 / (1 - u * u).sqrt()),
    "acos": (ball.acos, lambda v, u: -1 / (1 - u * u).sqrt()),
    "atan": (ball.atan, lambda v, u: 1 / (1 + u * u)),
    "asinh": (ball.asinh, lambda v, u: 1 / (1 + u * u).sqrt()),
    "acosh": (ball.acosh, lambda v, u: 1 / ((u - 1).sqrt() * (u + 1).sqrt())),
    "atanh": (ball.atanh, lambda v, u: 1 / (1 - u * u)),
    "Abs": (lambda u: ball(abs(u)), lambda v, u: _sign(u)),
    "sign": (_sign, lambda v, u: ball(0)),
    "floor": (lambda u: ball(u.real.floor()) if u.imag.is_zero() else NAN, lambda v, u: ball(0)),
    "Ei": (ball.ei, lambda v, u: u.exp() / u),
    "li": (ball.li, lambda v, u: 1 / u.log()),
    "Si": (ball.si, lambda v, u: u.sin() / u),
    "Ci": (ball.ci, lambda v, u: u.cos() / u),
    "Shi": (ball.shi, lambda v, u: u.sinh() / u),
    "Chi": (ball.chi, lambda v, u: u.cosh() / u),
    "erf": (ball.erf, lambda v, u: _gauss(-u * u)),
    "erfc": (ball.erfc, lambda v, u: -_gauss(-u * u)),
    "erfi": (ball.erfi, lambda v, u: _gauss(u * u)),
    "fresnels": (ball.fresnel_s, lambda v, u: (u * u / 2).sin_pi()),
    "fresnelc": (ball.fresnel_c, lambda v, u: (u * u / 2).cos_pi()),
    "gamma": (ball.gamma, lambda v, u: v * u.digamma()),
    "LambertW": (ball.lambertw, lambda v, u: v / (u * (1 + v))),
    "uppergamma": (lambda s, u: u.gamma_upper(s), lambda v, s, u: -(u ** (s - 1)) * (-u).exp()),
    "expint": (lambda s, u: u.expint(s), lambda v, s, u: -u.expint(s - 1)),
    "polylog": (lambda s, u: u.polylog(s), lambda v, s, u: u.polylog(s - 1) / u),
    "elliptic_f": (lambda m, u: ball.elliptic_f(u, m), lambda v, m, u: 1 / (1 - m * u.sin() ** 2).sqrt()),
    "elliptic_e": (lambda m, u: ball.elliptic_e_inc(u, m), lambda v, m, u: (1 - m * u.sin() ** 2).sqrt()),
    "hyper": (
        lambda a, b, c, u: u.hypgeom_2f1(a, b, c),
        lambda v, a, b, c, u: a * b / c * u.hypgeom_2f1(a + 1, b + 1, c + 1),
    ),
}


def apply(name: str, *args: Ball) -> Ball:
    if name in OF_RECIPROCAL:
        return apply(OF_RECIPROCAL[name], 1 / args[0])
    return _FUNCTIONS[name][0](*(args[::-1] if name.startswith("elliptic") else args))


class Point:
    """Values for the symbols. `real` stays true while every function and power met has a real value.

    Nodes are remembered by identity, so trees that share parts are evaluated once. What has no value is NaN.
    """

    def __init__(self, values: Mapping[str, Ball], variable: str | None = None, slopes_only: bool = False) -> None:
        """With `slopes_only`, the value of a sum over many roots may be left out."""
        self.values, self.variable, self.real, self.slopes_only = values, variable, True, slopes_only
        self._known: dict[int, Jet] = {}
        self._alive: list[Expr] = []  # so that no identity is used twice

    def value(self, expr: Expr) -> Ball:
        return self.jet(expr)[0]

    def slope(self, expr: Expr) -> Ball:
        slope = self.jet(expr)[1]
        return ball(0) if slope is None else slope

    def jet(self, expr: Expr) -> Jet:
        known = self._known.get(id(expr))
        if known is None:
            known = self._known[id(expr)] = _NODES[type(expr)](self, expr)
            self._alive.append(expr)
        return known

    def _number(self, expr: Num) -> Jet:
        value = expr.value
        if value.denominator == 1:
            return ball(int(value)), None
        return ball(int(value.numerator)) / int(value.denominator), None

    def _symbol(self, expr: Sym) -> Jet:
        return self.values[expr.name], _ONE if expr.name == self.variable else None

    def _constant(self, expr: Const) -> Jet:
        if expr.name == "pi":
            return ball.pi(), None
        self.real = False
        return ball(0, 1) if expr.name == "I" else NAN, None

    def _sum(self, expr: Add) -> Jet:
        total, slope, known = _ZERO, None, self._known
        for term in expr.args:
            if type(term) is Num and term.value.denominator == 1:
                total = total + int(term.value)
                continue
            u, du = self._product(term) if type(term) is Mul else known.get(id(term)) or self.jet(term)
            total = total + u
            if du is not None:
                slope = du if slope is None else slope + du
        return total, slope

    def _product(self, expr: Mul) -> Jet:
        factors, known = iter(expr.args), self._known
        first = next(factors)
        if type(first) is Num and first.value.denominator == 1:
            total, slope = int(first.value), None
        else:
            total, slope = known.get(id(first)) or self.jet(first)
        for factor in factors:
            u, du = known.get(id(factor)) or self.jet(factor)
            if slope is not None:
                slope = slope * u if du is None else slope * u + du * total
            elif du is not None:
                slope = du * total
            total = u * total
        return total, slope

    def _power(self, expr: Pow) -> Jet:
        u, du = self._known.get(id(expr.base)) or self.jet(expr.base)
        exponent = expr.exponent
        if type(exponent) is Num and exponent.value.denominator == 1:
            n = int(exponent.value)
            if du is None:
                return u**n, None
            lower = u ** (n - 1)
            return lower * u, lower * du * n
        v, dv = self.jet(exponent)
        value = u**v
        self._note(value)
        if dv is None:
            return value, None if du is None else value * v * du / u
        return value, value * (dv * u.log() if du is None else dv * u.log() + v * du / u)

    def _call(self, expr: Call) -> Jet:
        name = expr.name
        if name == "RootSum":
            return self._root_sum(*expr.args)
        if len(expr.args) == 1 and name in _FUNCTIONS:
            (function, derivative), (u, du) = _FUNCTIONS[name], self.jet(expr.args[0])
            value = function(u)
            self._note(value)
            return value, None if du is None else derivative(value, u) * du
        *fixed, (u, du) = [self.jet(arg) for arg in (expr.args[::-1] if name.startswith("elliptic") else expr.args)]
        if name in OF_RECIPROCAL:
            name, u, du = OF_RECIPROCAL[name], 1 / u, None if du is None else -du / (u * u)
        function, derivative = _FUNCTIONS[name]
        values = [value for value, _ in fixed]
        value = function(*values, u)
        self._note(value)
        if any(slope is not None for _, slope in fixed):
            return value, NAN
        return value, None if du is None else derivative(value, *values, u) * du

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
        long = [node for node in walk(body) if len(node.args) > _LONG_SUM and node.free == bound.free]
        try:
            shortcuts = [(node, self._polynomial(node, name)) for node in long]
        except ValueError:
            shortcuts = []
        total = slope = ball(0)
        for root in roots:
            at = Point({**self.values, name: root}, self.variable)
            at._known.update((id(node), (part(root), None)) for node, part in shortcuts)
            total, slope = total + at.value(body), slope + at.slope(body)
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
            elif type(factor) is Pow and type(factor.exponent) is Num and factor.exponent.value < 0:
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
        if type(expr) is Pow and type(n := expr.exponent) is Num and n.value.denominator == 1 and n.value > 0:
            if type(expr.base) is Sym:
                return ball_polynomial([1]).left_shift(int(n.value))
            return self._polynomial(expr.base, name) ** int(n.value)
        if type(expr) not in (Add, Mul):
            raise ValueError("not a polynomial")
        total, *others = (self._polynomial(arg, name) for arg in expr.args)
        for other in others:
            total = total + other if type(expr) is Add else total * other
        return total


_NODES: dict[type, Callable[[Point, Any], Jet]] = {
    Num: Point._number,
    Sym: Point._symbol,
    Const: Point._constant,
    Add: Point._sum,
    Mul: Point._product,
    Pow: Point._power,
    Call: Point._call,
}
