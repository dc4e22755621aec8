"""The poles of a rational function, in radicals, and the residues there."""

from math import factorial
from typing import NamedTuple

from liouville_kernel.algebra.ring import Element
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.methods.mellin.gammas import NoClosedFormError
from liouville_kernel.definite.methods.mellin.powers import is_plainly_positive, spread
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.special_values import value_at
from liouville_kernel.definite.values.trees import base_and_exponent
from liouville_kernel.expressions.expanded import as_integer, expanded, times
from liouville_kernel.expressions.tree import (
    ONE,
    PI,
    ZERO,
    Expr,
    I,
    Pow,
    factors_of,
    mul,
    number,
    substitute,
    walk,
)
from liouville_kernel.fields.builder import Builder
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.present.display import Display

MAX_DEGREE = 12


class Pole(NamedTuple):
    real: Expr
    imaginary: Expr
    side: int  # the sign of the imaginary part
    order: int = 1

    @property
    def point(self) -> Expr:
        return self.real + times(I, self.imaginary)


def factored(rational: Expr, interval: Interval) -> tuple[Expr, list[Pole]]:
    """The numerator over a monic denominator, and the zeros of that."""
    line = interval.line
    bases = [node for node in walk(rational) if type(node) is Pow and line.variable in node.free]
    if any(abs(as_integer(node.exponent) or 0) > MAX_DEGREE for node in bases):
        raise NoClosedFormError

    def factors(builder: Builder, e: Element) -> list[tuple[Expr, int]]:
        write, ring = Display(builder.field, builder.known).write, builder.field.ring
        below = [(ring.irreducible(p), -n) for p, n in (e.factor()[1].items() if e else ()) if n < 0]
        below = [(p, n) for p, n in below if line.variable in write(p).free]
        for p, n in below:
            e = e * p**n
        return [(write(e), 0), *[(write(p), n) for p, n in below]]

    if not (found := interval.in_field(rational, factors)):
        raise NoClosedFormError
    (numerator, _), *below = found
    poles: list[Pole] = []
    for polynomial, order in below:
        *others, lead = _coefficients(polynomial, line)
        if line.constants.is_zero(lead):
            raise NoClosedFormError
        numerator = numerator / lead**order
        poles += [root._replace(order=order) for root in _roots(line.constants, [c / lead for c in others])]
    return numerator, poles


def _coefficients(polynomial: Expr, line: Line) -> list[Expr]:
    found = []
    for k in range(MAX_DEGREE + 1):
        found.append(line.constants.simplify(substitute(polynomial, {line.variable: ZERO}) / factorial(k)))
        if line.variable not in polynomial.free:
            return found
        polynomial = differentiate(polynomial, line.variable)
    raise NoClosedFormError


def _root(constants: Constants, c: Expr, index: int = 2) -> Expr:
    """Of a positive constant."""
    if constants.sign(c) <= 0:
        raise NoClosedFormError
    outside: Expr = ONE
    c = constants.simplify(c)
    for base, exponent in map(base_and_exponent, factors_of(c)):
        if (n := as_integer(exponent / index)) and not is_plainly_positive(constants, base) and constants.is_real(base):
            size = constants.sign(base) * base
            outside, c = outside * size**n, c / size**exponent
    return outside * spread(constants, c ** number(1, index))


def _roots(constants: Constants, c: list[Expr]) -> list[Pole]:
    """Of a monic polynomial with these other coefficients: linear, quadratic, biquadratic or binomial."""
    if len(c) == 1:
        real, imaginary = constants.parts(-c[0])
        return [Pole(real, imaginary, constants.sign(imaginary))]
    if not all(map(constants.is_real, c)):
        raise NoClosedFormError
    if len(c) == 2:
        centre = -c[1] / 2
        if constants.sign(gap := c[0] - centre**2) > 0:
            return [Pole(centre, side * _root(constants, gap), side) for side in (1, -1)]
        return [Pole(centre + side * _root(constants, -gap), ZERO, 0) for side in (1, -1)]
    if all(each == ZERO for each in c[1:]):
        n, sign = len(c), constants.sign(c[0])
        size, turns = _root(constants, sign * c[0], n), [k for k in range(1 - n, n + 1) if k % 2 == (sign > 0)]
        parts = [[size * value_at(constants, name, PI * number(k, n)) for name in ("cos", "sin")] for k in turns]
        return [Pole(a, b, 0 if k in (0, n) else k // abs(k)) for k, (a, b) in zip(turns, parts, strict=True)]
    if len(c) != 4 or (c[1], c[3]) != (ZERO, ZERO):
        raise NoClosedFormError
    if constants.sign(gap := c[2] ** 2 / 4 - c[0]) > 0:
        heights = [_root(constants, c[2] / 2 + way * _root(constants, gap)) for way in (1, -1)]
        return [Pole(ZERO, side * height, side) for height in heights for side in (1, -1)]
    a, b = (_root(constants, _root(constants, c[0]) / 2 + way * c[2] / 4) for way in (-1, 1))
    return [Pole(way * a, side * b, side) for way in (1, -1) for side in (1, -1)]


def residue(numerator: Expr, pole: Pole, poles: list[Pole], line: Line) -> Expr:
    f = numerator / mul(*[(line.x - other.point) ** other.order for other in poles if other is not pole])
    for k in range(1, pole.order):
        f = expanded(differentiate(f, line.variable) / k)
    return substitute(f, {line.variable: pole.point})
