"""Explicit bounds near an end: for all t in (0, delta], a function lies in a scale times a ball.

A series tells how a function behaves in the limit, but not from where on. These bounds prove that there is no zero
near an end, and they bound the part of an integral that quadrature leaves out.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from gmpy2 import mpq

from liouville_kernel.algebra.balls import NAN, Ball, ball, real_ball
from liouville_kernel.definite.asymptotics.expander import T
from liouville_kernel.definite.asymptotics.limits import Limits
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.tree import (
    ONE,
    PI,
    Add,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    call,
    number,
    split_coefficient,
    terms_of,
)
from liouville_kernel.functions.derivative import NoDerivativeError, differentiate
from liouville_kernel.functions.evaluation import apply
from liouville_kernel.functions.table import by_definition, record_of

Scale = dict[Expr, Any]  # exp of the sum of these real functions, each times its rational
_LOG = call("log", T)
_LOGLOG = call("log", -_LOG)
_MAX_DERIVATIVES = 4
_MAX_SIZE = 600


class NoBoundError(UndecidedError):
    def __init__(self) -> None:
        super().__init__(Obstacle.BOUND_NEAR_END)


class Bound(NamedTuple):
    scale: Scale
    ball: Ball


def _number(value: Any) -> Ball:
    return real_ball(int(value.numerator)) / int(value.denominator)


def _product(a: Scale, b: Scale, exponent: Any = 1) -> Scale:
    """a * b**exponent."""
    return {key: c for key in a | b if (c := a.get(key, 0) + b.get(key, 0) * exponent)}


def _up_to(size: Ball) -> Ball:
    return ball(real_ball(0).union(size.abs_upper()))


class Germ:
    """For delta = 2**-halvings, at most 1/16. Derivatives are used only if the functions are `analytic` there."""

    def __init__(self, limits: Limits, halvings: int, bits: int, analytic: bool = True) -> None:
        self.limits, self.bits = limits, bits
        self._depth = halvings * real_ball(2).log()  # the least value of -log(t)
        self._known: dict[Expr, Bound] = {T: Bound({_LOG: mpq(1)}, ball(1))}
        self._known[_LOG] = Bound({_LOGLOG: mpq(1)}, ball(-1))
        self._known[_LOGLOG] = Bound({_LOGLOG: mpq(1, 2)}, _up_to(real_ball(1)))
        self._derivatives = 0 if analytic else _MAX_DERIVATIVES

    def is_nonzero(self, tree: Expr) -> bool:
        try:
            return not self.bound(tree).ball.contains(0)
        except NoBoundError:
            return False

    def enclosure(self, tree: Expr) -> Ball:
        """Of all the values; NaN if there is no bound."""
        try:
            found = self._as_ball(self.bound(tree))
        except NoBoundError:
            return NAN
        return NAN if found is None else found

    def diverges(self, tree: Expr) -> bool:
        """True if the function keeps away from zero in one direction, by at least a constant over t."""
        if not self.is_nonzero(tree):
            return False
        size = self.supremum(_product({_LOG: mpq(-1)}, self.bound(tree).scale, -1))
        return size is not None and bool(size.is_finite())

    def integral(self, tree: Expr) -> Ball | None:
        """An upper bound on the integral of the absolute value over (0, delta]."""
        try:
            scale, size = self.bound(tree)
        except NoBoundError:
            return None
        # With t**(eta - 1) taken out of the scale, the rest is bounded and that power has the integral delta**eta/eta.
        own, bounds = scale.get(_LOG, mpq(0)) + 1, []
        for eta in (own, own * 7 / 8, mpq(1), mpq(1, 4), mpq(1, 32)):
            if eta > 0 and (rest := self.supremum(_product(scale, {_LOG: mpq(1)}, 1 - eta))) is not None:
                bounds.append((size.abs_upper() * rest * (-self._depth * _number(eta)).exp() / _number(eta)).upper())
        return min(bounds, default=None)

    def supremum(self, scale: Scale) -> Ball | None:
        if scale.keys() <= {_LOG, _LOGLOG}:
            a, b = scale.get(_LOG, mpq(0)), scale.get(_LOGLOG, mpq(0))
            if a < 0 or (not a and b > 0):
                return None
            peak = self._depth.max(_number(b / a)) if a else self._depth
            return ((-peak * _number(a)).exp() * peak ** _number(b)).upper()
        try:
            inner, factor = self._logarithm_of(scale)
        except NoBoundError:
            return None
        if factor.real < 0 and (reciprocal := self.supremum(_product({}, inner, -1))) is not None:
            return (factor.real.upper() / reciprocal).exp().upper()
        bounded = self._as_ball(Bound(inner, factor))
        return None if bounded is None else bounded.real.exp().upper()

    def _logarithm_of(self, scale: Scale, constant: Ball | None = None) -> Bound:
        parts = [Bound(self.bound(key).scale, self.bound(key).ball * _number(c)) for key, c in scale.items()]
        return self._sum(parts if constant is None else [*parts, Bound({}, constant)])

    def _as_ball(self, bound: Bound) -> Ball | None:
        if not bound.scale:
            return bound.ball
        size = self.supremum(bound.scale)
        return None if size is None else bound.ball * _up_to(size)

    def _sum(self, parts: list[Bound]) -> Bound:
        total, *others = [part for part in parts if not part.ball.is_zero()] or parts
        for other in others:
            for large, small in ((total, other), (other, total)):
                extra = self._as_ball(Bound(_product(small.scale, large.scale, -1), small.ball))
                if extra is not None:
                    total = Bound(large.scale, large.ball + extra)
                    break
            else:
                raise NoBoundError
        return total

    def bound(self, tree: Expr) -> Bound:
        if tree not in self._known:
            if T.name in tree.free:
                found = self._bound(tree)
                if type(tree) in (Add, Call) and found.ball.is_finite() and found.ball.contains(0):
                    found = self._by_derivative(tree, found.scale) or found
            else:
                found = Bound({}, self.limits.constants.ball(tree, self.bits))
            if not found.ball.is_finite():
                raise NoBoundError
            self._known[tree] = found
        return self._known[tree]

    def _by_derivative(self, tree: Expr, scale: Scale) -> Bound | None:
        """Where the first terms cancel: a function that tends to 0 is the integral of its derivative."""
        if self._derivatives >= _MAX_DERIVATIVES or tree.size > _MAX_SIZE or scale.keys() - {_LOG}:
            return None
        own = min(scale.get(_LOG, mpq(0)), mpq(0))
        reduced = tree / T ** number(own)
        self._derivatives += 1
        try:
            limit = self.limits.limit(reduced)
            if limit is None or not self.limits.constants.enclosure(limit).is_zero():
                return None
            inner, factor = self.bound(differentiate(reduced, T.name))
        except (UndecidedError, NoDerivativeError):
            return None
        finally:
            self._derivatives -= 1
        degree = inner.get(_LOG, mpq(0)) + 1
        if degree <= 0 or inner.keys() - {_LOG}:
            return None
        return Bound(_product({_LOG: own}, {_LOG: degree}), factor / _number(degree))

    def _bound(self, tree: Expr) -> Bound:
        if type(tree) is Add:
            return self._sum([self.bound(term) for term in tree.args])
        if type(tree) is Mul:
            scale: Scale = {}
            factor = ball(1)
            for part in map(self.bound, tree.args):
                scale, factor = _product(scale, part.scale), factor * part.ball
            return Bound(scale, factor)
        if type(tree) is Pow:
            return self._power(tree)
        assert type(tree) is Call
        if simpler := by_definition(tree):
            return self.bound(simpler)
        if (
            any(T.name in arg.free for arg in tree.args[:-1])
            or tree.name == "RootSum"
            or record_of(tree).argument != len(tree.args) - 1
        ):
            raise NoBoundError
        return self._call(tree)

    def _power(self, node: Pow) -> Bound:
        if type(node.exponent) is not Num:
            return self.bound(call("exp", node.exponent * call("log", node.base)))
        (scale, factor), exponent = self.bound(node.base), node.exponent.value
        scale = _product({}, scale, exponent)
        if exponent > 0 and exponent.denominator > 1 and factor.contains(0):
            radius = real_ball(0, (factor.abs_upper() ** _number(exponent)).upper())
            return Bound(scale, ball(radius, radius))
        if exponent < 0 and exponent.denominator > 1 and not factor.real > 0:
            return Bound(scale, 1 / factor ** _number(-exponent))  # on the cut, (1/z)**p is not 1/z**p
        return Bound(scale, (factor if exponent > 0 else 1 / factor) ** _number(abs(exponent)))

    def _call(self, node: Call) -> Bound:
        name, u, record = node.name, node.args[-1], record_of(node)
        if name == "exp":
            return self._exp(u)
        inner = self.bound(u)
        if name == "log":
            return self._logarithm_of(inner.scale, inner.ball.log())
        if name == "Abs":
            return Bound(inner.scale, ball(abs(inner.ball)))
        real, argument = inner.ball.imag.is_zero(), self._as_ball(inner)
        if argument is not None:
            value = apply(name, *[self.bound(arg).ball for arg in node.args[:-1]], argument)
            if value.is_finite():
                return Bound({}, value)
        if real and record.bound:
            return Bound({}, ball(real_ball(0, record.bound)))
        if real and name == "atan":
            if inner.ball.contains(0):
                return Bound({}, ball(real_ball(0, 2)))
            return self.bound((PI if inner.ball.real > 0 else -PI) / 2 - call("atan", 1 / u))
        if record.elementary and (rewriting := record.in_decaying or record.in_logarithms):
            return self.bound(rewriting(u))
        raise NoBoundError

    def _exp(self, u: Expr) -> Bound:
        scale: Scale = {}
        factor = ball(1)
        for term in terms_of(u):
            inner = self.bound(term)
            if (argument := self._as_ball(inner)) is not None:
                factor *= argument.exp()
            elif inner.ball.imag.is_zero():
                share, rest = split_coefficient(term)
                if type(rest) is Add:
                    part = self._exp(Add(tuple(number(share) * summand for summand in rest.args)))
                    scale, factor = _product(scale, part.scale), factor * part.ball
                else:
                    scale = _product(scale, {rest: ONE.value}, share)
            elif inner.ball.real.is_zero():
                factor *= ball(real_ball(0, 1), real_ball(0, 1))
            else:
                raise NoBoundError
        return Bound(scale, factor)
