"""An inner integral as a function of the outer variable.

It is computed with that variable as a parameter, at one point. The conditions that this records cut the outer interval,
and the pieces where they fail are taken up again, until each piece has a formula that holds throughout.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cmp_to_key
from typing import NamedTuple

from liouville_kernel.definite.asymptotics.limits import is_infinite
from liouville_kernel.definite.integrands.reasons import Unresolved
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.intervals.pieces import pieces_of
from liouville_kernel.definite.quadrature import agrees
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.search import Search
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.forms import shortest
from liouville_kernel.definite.values.special_values import tidy
from liouville_kernel.definite.verdict import Divergence, UndecidedError
from liouville_kernel.expressions.tree import MINUS_ONE, ZERO, Expr, Pow, fresh_symbol, number, substitute
from liouville_protocol.errors import DomainError

MAX_FORMS = 24
_CHECKED_AT = (number(1, 23), number(19, 21))  # shares of a piece


class Inner(NamedTuple):
    integrand: Expr
    variable: str
    lower: Expr
    upper: Expr

    @staticmethod
    def of(node: Expr, line: Line) -> "Inner":
        """With a variable that names nothing outside."""
        f, bound, lower, upper = node.args
        (name,) = bound.free
        own = fresh_symbol(name, frozenset((line.variable, *line.constants.samples, *line.constants.signs, *node.free)))
        return Inner(substitute(f, {name: own}), own.name, lower, upper)

    def at(self, values: Mapping[str, Expr]) -> "Inner":
        f, lower, upper = (substitute(tree, values) for tree in (self.integrand, self.lower, self.upper))
        return Inner(f, self.variable, lower, upper)


Form = tuple[Expr | None, Interval]  # None where the inner integral diverges


def forms_of(inner: Inner, interval: Interval, search: Search) -> list[Form]:
    """In rising order. They cover the interval, but for the points between them."""
    forms: list[Form] = []
    waiting = [interval]
    for _ in range(MAX_FORMS):
        piece = waiting.pop()
        constants = _with_variable_as_parameter(piece, inner.variable)
        value = _value(inner, constants, search)
        held = [piece]
        for c, sign in constants.conditions.items():
            judged = [each for part in held for each in _where_it_holds(c, sign, part)]
            held = [part for part, holds in judged if holds]
            waiting += [part for part, holds in judged if not holds]
        if value is not None:
            for part in held:
                _check(inner, value, part, search)
        forms += [(value, part) for part in held]
        if not waiting:
            return _joined(forms, interval.line)
    raise UndecidedError(Unresolved.TOO_MANY_FORMS, str(MAX_FORMS))


def _point_of(piece: Interval, share: Expr) -> Expr:
    """A number, at the samples."""
    constants = piece.line.constants
    point = piece.inside(share, 3 * share)
    if not point.free.isdisjoint(constants.roots):
        mantissa, exponent = constants.ball(point).real.mid().man_exp()
        return number(int(mantissa)) * number(2) ** int(exponent)
    return substitute(point, constants.samples)


def _with_variable_as_parameter(piece: Interval, bound: str) -> Constants:
    """Its share of the piece differs at each level, lest two variables be equal by accident."""
    outer, x = piece.line.constants, piece.line.variable
    signs = {name: sign for name, sign in outer.signs.items() if name not in (x, bound)}
    for end in piece.ends:
        if not is_infinite(end.point) and not outer.has_parameters(end.point) and outer.sign(end.point) != -end.side:
            signs[x] = end.side
    return Constants(signs, {**outer.samples, x: _point_of(piece, number(1811, 4099 + 618 * len(outer.samples)))})


def _oriented(inner: Inner, line: Line) -> tuple[int, Interval]:
    constants, ends = line.constants, (inner.lower, inner.upper)
    if not all(is_infinite(end) or constants.is_real(end) for end in ends):
        raise UndecidedError(Obstacle.COMPLEX_LIMIT)
    lower, upper = (end if is_infinite(end) else tidy(constants, constants.parts(end).real) for end in ends)
    direction = line.compare(upper, lower)
    return direction, Interval(line, *((lower, upper) if direction > 0 else (upper, lower)))


def _value(inner: Inner, constants: Constants, outer: Search) -> Expr | None:
    line = Line(inner.variable, constants)
    direction, interval = _oriented(inner, line)
    if not direction:
        return ZERO
    search = Search(outer.methods, line, replace(outer.options, steps=False))
    found = search.integrate(inner.integrand, interval).outcome
    if isinstance(found, Divergence):
        return None
    value = shortest(constants, found.expr)
    if not value.free.isdisjoint(constants.roots):
        raise UndecidedError(Obstacle.NOT_WRITABLE)
    recorded = constants.recorded()
    if not (
        constants.ball(value).is_finite() and search.confirms(inner.integrand, interval, found._replace(expr=value))
    ):
        raise UndecidedError(Obstacle.NOT_CONFIRMED)
    constants.return_to(recorded)
    return direction * value


def _where_it_holds(c: Expr, sign: int, piece: Interval) -> list[tuple[Interval, bool]]:
    """That c has this sign; for 0, that it is not zero."""
    line = piece.line
    parts = pieces_of(Pow(c, MINUS_ONE), piece) if line.variable in c.free else [piece]
    if sign:
        return [(part, part.parts(c).is_real and part.sign(part.parts(c).real) == sign) for part in parts]
    return [(part, line.variable in c.free or not line.constants.is_zero(c)) for part in parts]


def _check(inner: Inner, value: Expr, piece: Interval, outer: Search) -> None:
    """Quadrature near each end of the piece would show a condition that was not recorded."""
    for share in _CHECKED_AT:
        values, agreement = {**piece.line.constants.samples, piece.line.variable: _point_of(piece, share)}, None
        with suppress(UndecidedError, DomainError):
            line, fixed = Line(inner.variable, Constants({}, {})), inner.at(values)
            direction, interval = _oriented(fixed, line)
            if direction:
                parts = Search(outer.methods, line, outer.options).parts(fixed.integrand, interval)
                agreement = agrees(parts, direction * substitute(value, values))
        if agreement is False:
            raise UndecidedError(Obstacle.NOT_CONFIRMED)


def _joined(forms: list[Form], line: Line) -> list[Form]:
    """Neighbours with one formula become one piece."""

    def order(first: Form, second: Form) -> int:
        return line.compare(first[1].lower, second[1].lower)

    joined: list[Form] = []
    for value, piece in sorted(forms, key=cmp_to_key(order)):
        lower = joined.pop()[1].lower if joined and joined[-1][0] == value else piece.lower
        joined.append((value, Interval(line, lower, piece.upper)))
    return joined
