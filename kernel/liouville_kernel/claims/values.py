"""The value of a side at a point, as a ball that holds it."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from liouville_kernel.algebra.balls import Ball, ball, precision, real_ball
from liouville_kernel.algebra.numerics import enclose_integral
from liouville_kernel.claims.operators import BETWEEN, DEFINITE, LIMIT, PRIMITIVE, calls, set_apart
from liouville_kernel.claims.reasons import NoValueError
from liouville_kernel.definite import integrate_definite
from liouville_kernel.definite.asymptotics.limits import End, Limits, is_infinite
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.values.constants import FIELD_FAILURES, Constants
from liouville_kernel.definite.values.evaluator import evaluator
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.tree import (
    DIRAC_DELTA,
    INNER_INTEGRAL,
    OO,
    Call,
    Expr,
    I,
    Num,
    Sym,
    add,
    factors_of,
    number,
    substitute,
    terms_of,
    transform,
    walk,
)
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.integrals.verdict import Options
from liouville_protocol.errors import InvalidParamsError

BITS = 128
Values = Mapping[str, Fraction]
FAILURES = (*FIELD_FAILURES, UndecidedError, InvalidParamsError)
_QUADRATURE_BITS, _QUADRATURE_EVALUATIONS = 60, 1500


class Value(NamedTuple):
    """`infinity` is the sign of an infinite value. It is `real` unless a root or logarithm has left the real line."""

    ball: Ball
    real: bool = True
    infinity: int = 0


class DivergentError(NoValueError):
    """An integral diverges, but not to an infinity of one sign. It may have a principal value."""


def value_at(tree: Expr, values: Values) -> Value:
    with precision(BITS):
        try:
            return _value(tree, values)
        except FAILURES:
            raise NoValueError from None


def _value(tree: Expr, values: Values) -> Value:
    outer, inner, has_infinity, has_i = _parts(tree)
    balls = {name: ball(value.numerator) / value.denominator for name, value in values.items()}
    exact = {name: number(value.numerator, value.denominator) for name, value in values.items()} if inner else {}
    found = {name: _operator(substitute(node, exact)) for name, node in inner.items()}
    if has_infinity:
        outer, found["oo#"] = transform(outer, lambda node: Sym("oo#") if node == OO else node), _infinite(1)
    point = Point(balls | {name: value.ball for name, value in found.items()})
    if infinite := {name: value.infinity for name, value in found.items() if value.infinity}:
        return _infinite_sum(outer, infinite, point)
    result = point.value(outer)
    if not result.is_finite():
        raise NoValueError
    return Value(result, has_i or (point.real and all(value.real for value in found.values())))


@lru_cache(maxsize=256)
def _parts(tree: Expr) -> tuple[Expr, dict[str, Expr], bool, bool]:
    outer, inner = set_apart(tree)
    return outer, inner, OO in walk(outer), I in walk(tree)


def _infinite(sign: int) -> Value:
    return Value(ball(1), True, sign)


def _infinite_sum(tree: Expr, infinite: Mapping[str, int], point: Point) -> Value:
    """Where each infinite term is a multiple of one infinity, and all have one sign. In the point, those are 1."""
    signs = set()
    for term in terms_of(tree):
        unbounded = [factor for factor in factors_of(term) if not factor.free.isdisjoint(infinite)]
        if not unbounded:
            continue
        size = point.value(term)
        if len(unbounded) > 1 or type(unbounded[0]) is not Sym or size.contains(0) or not size.imag.is_zero():
            raise NoValueError
        signs.add(infinite[unbounded[0].name] * (1 if size.real > 0 else -1))
    if len(signs) != 1:
        raise DivergentError
    return _infinite(signs.pop())


def _operator(node: Expr) -> Value:
    found = _operator_or_failure(node)
    if not isinstance(found, Value):
        raise found
    return found


@lru_cache(maxsize=4096)
def _operator_or_failure(node: Expr) -> Value | type[NoValueError]:
    """The sides of a chain are each compared twice, and its readings share most of their integrals."""
    if not is_call(node, DEFINITE, BETWEEN, LIMIT) or calls(node, PRIMITIVE):
        return NoValueError
    body, own, first, second = node.args
    (variable,) = own.free
    try:
        if is_call(node, DEFINITE):
            return _integral(body, variable, first, second)
        if is_call(node, LIMIT):
            assert type(second) is Num
            return _limit(body, variable, first, second.top)
        rising = _is_rising(first, second)
        ends = _end(body, own, second, -rising) - _end(body, own, first, rising)
        return _value(ends, {})
    except NoValueError as error:
        return type(error)
    except FAILURES:
        return NoValueError


def _is_rising(lower: Expr, upper: Expr) -> int:
    if is_infinite(lower) or is_infinite(upper):
        return 1 if upper == OO or lower == -OO else -1
    return -1 if _value(upper - lower, {}).ball.real < 0 else 1


def _end(body: Expr, variable: Expr, point: Expr, side: int) -> Expr:
    """The value at an end, or the limit from within."""
    if not is_infinite(point):
        try:
            value_at(there := substitute(body, dict.fromkeys(variable.free, point)), {})
            return there
        except (NoValueError, *FAILURES):
            pass
    return Call(LIMIT, (body, variable, point, number(side)))


def written_out(tree: Expr) -> Expr:
    """For the kernel's integrator, which knows inner integrals and no bars."""

    def rule(node: Expr) -> Expr:
        if is_call(node, DEFINITE):
            return Call(INNER_INTEGRAL, node.args)
        if is_call(node, LIMIT) or (is_call(node, BETWEEN) and any(map(is_infinite, node.args[2:]))):
            raise NoValueError
        if not is_call(node, BETWEEN):
            return node
        body, own, lower, upper = node.args
        return substitute(body, dict.fromkeys(own.free, upper)) - substitute(body, dict.fromkeys(own.free, lower))

    return transform(tree, rule)


def _integral(f: Expr, variable: str, lower: Expr, upper: Expr) -> Value:
    f, lower, upper = map(written_out, (f, lower, upper))
    is_plain = not (is_infinite(lower) or is_infinite(upper) or calls(f, INNER_INTEGRAL, DIRAC_DELTA))
    found = _by_quadrature(f, variable, lower, upper) if is_plain else None
    if found is None:
        verdict = integrate_definite(f, variable, lower, upper, Options({}), 18)
        if verdict.status == "divergent":
            if verdict.diverges_to is None:
                raise DivergentError
            return _infinite(1 if verdict.diverges_to == OO else -1)
        if verdict.value is None and verdict.approx is None:
            raise NoValueError
        found = _enclosure(verdict.approx or "") if verdict.value is None else Point({}).value(verdict.value)
    return Value(found, bool(found.imag.contains(0)))


def _enclosure(text: str) -> Ball:
    real, _, imaginary = text.removesuffix("*I").partition(" + ")
    return ball(real_ball(real), real_ball(imaginary or 0))


def _by_quadrature(f: Expr, variable: str, lower: Expr, upper: Expr) -> Ball | None:
    """Most integrands are analytic on a finite interval, and then this is far sooner than a closed form."""
    ends = [Point({}).value(end) for end in (lower, upper)]
    if not all(end.is_finite() and end.imag.is_zero() for end in ends):
        raise NoValueError
    try:
        function = evaluator(f, variable, Constants({}, {}), BITS)
    except UndecidedError:
        return None
    if not all(function(end + ball(real_ball(0, 1e-12), real_ball(0, 1e-12)), True).is_finite() for end in ends):
        return None
    found = enclose_integral(
        function, ends[0], ends[1], real_ball(2) ** -100, _QUADRATURE_BITS, _QUADRATURE_EVALUATIONS
    )
    if not found.is_finite() or not (found.rel_accuracy_bits() > 45 or found.rad() < 1e-22):
        return None
    return ball(found.real) if found.imag.contains(0) and I not in walk(f) else found


def _limit(body: Expr, variable: str, point: Expr, side: int) -> Value:
    outer, inner = set_apart(body)
    integrals = [node for node in inner.values() if variable in node.free]
    ends = [end for node in integrals for end in node.args[2:] if variable in end.free]
    if integrals and variable not in outer.free and all(is_call(node, DEFINITE) for node in integrals):
        if any(variable in node.args[0].free for node in integrals):
            raise NoValueError
        # Improper integrals. Two that diverge, as in a principal value, give no value.
        if not is_infinite(point) or all(end in (Sym(variable), -Sym(variable)) for end in ends):
            return _value(substitute(body, {variable: point}), {})
    if integrals and len(terms := terms_of(body)) > 1 and any(not calls(term, DEFINITE) for term in terms):
        parts = add(*[t for t in terms if calls(t, DEFINITE)]), add(*[t for t in terms if not calls(t, DEFINITE)])
        return _value(add(*[Call(LIMIT, (part, Sym(variable), point, number(side))) for part in parts]), {})
    plain = written_out(body)
    if calls(plain, INNER_INTEGRAL):
        raise NoValueError
    sides = [-1 if point == OO else 1] if is_infinite(point) else [side] if side else [1, -1]
    found = [_one_sided(End(point, each).function(plain, variable)) for each in sides]
    if len(found) > 1 and (found[0].infinity != found[1].infinity or not found[0].ball.overlaps(found[1].ball)):
        raise NoValueError
    return found[0]


def _one_sided(local: Expr) -> Value:
    limits = Limits(Constants({}, {}))
    finite = limits.limit(local)
    if finite is not None:
        return _value(finite, {})
    if limits.limit(1 / local) != number(0):
        raise NoValueError
    return _infinite(limits.sign(local))
