"""Periodic integrands: their period, and the integral of those that are polynomials in exp(I*w*x) in disguise."""

from functools import partial
from math import ceil
from typing import NamedTuple

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients, poles_in
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.quadrature import GAUSS_NODES, gauss_agrees
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.values.constants import FIELD_FAILURES
from liouville_kernel.definite.values.special_values import tidy
from liouville_kernel.definite.values.trees import as_linear, rational_gcd
from liouville_kernel.definite.verdict import NOT_MINE, Outcome, Value
from liouville_kernel.expressions.expanded import as_integer, minus
from liouville_kernel.expressions.tree import (
    PI,
    TRIGONOMETRIC,
    ZERO,
    Add,
    Call,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    add,
    call,
    number,
    rebuild,
)
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.functions.table import by_definition
from liouville_kernel.present.display import Display

_HIGH, _HIGHEST = 40, 100_000  # degrees in exp(I*w*x)
_MAX_TERMS, _MAX_DIVISOR = 100, 500
_NODES_PER_PERIOD, _MAX_PANELS = 2.7, 1500  # of the rule that confirms a value


class Harmonics(NamedTuple):
    """The variable occurs only in angles phase + multiple*frequency*x of trigonometric functions."""

    frequency: Expr
    angles: dict[Expr, tuple[Expr, int]]


def harmonics(f: Expr, line: Line) -> Harmonics | None:
    linear: dict[Expr, tuple[Expr, Expr]] = {}

    def features(node: Expr) -> bool:
        if line.variable not in node.free:
            return True
        if type(node) is Call and node.name in TRIGONOMETRIC and (found := as_linear(node.args[0], line.variable)):
            linear[node.args[0]] = found
            return found[1] != ZERO
        return bool(node.args) and all(map(features, node.args))

    if not features(f) or not linear:
        return None
    first = next(iter(linear.values()))[1]
    shares = [share.value for _, slope in linear.values() if type(share := slope / first) is Num]
    if len(shares) < len(linear) or not line.constants.is_real(first) or line.constants.enclosure(first).is_zero():
        return None
    unit = number(rational_gcd(shares))
    unit = unit if line.constants.ball(first).real > 0 else number(-unit.value)
    angles = {angle: (linear[angle][0], int(share / unit.value)) for angle, share in zip(linear, shares, strict=True)}
    return Harmonics(first * unit, angles)


def by_fourier_coefficients(problem: Problem) -> Outcome:
    """Only for high degrees, where the antiderivative's polynomials in a tangent would be dense and large."""
    f, interval, line = problem.f, problem.interval, problem.interval.line
    found = harmonics(f, line) if interval.is_finite else None
    degree = found and _degree(f, found, line.variable)
    if not found or degree is None or not _HIGH < degree <= _HIGHEST or line.constants.is_zero(found.frequency):
        return NOT_MINE
    try:
        value = with_builder(line.variable, line.constants.signs, partial(_integrate, f, found, interval))
    except FIELD_FAILURES:
        return NOT_MINE
    if value is None:
        return NOT_MINE
    checked = Value(value, (partial(_confirm, f, interval, degree * found.frequency, value),))
    return checked.after("fourier", "{} is a trigonometric polynomial, whose harmonics give {}", f, value)


def _degree(tree: Expr, found: Harmonics, variable: str) -> int | None:
    """A bound; None if the tree is not rational in the sines and cosines, or a denominator is slow to factor."""
    if variable not in tree.free:
        return 0
    if type(tree) is Call:
        return (
            abs(found.angles[tree.args[0]][1]) if tree.name in TRIGONOMETRIC and tree.args[0] in found.angles else None
        )
    if type(tree) is Pow:
        n, inner = as_integer(tree.exponent), _degree(tree.base, found, variable)
        if n is None or inner is None or (n < 0 and inner > (_MAX_DIVISOR if type(tree.base) is Call else _HIGH)):
            return None
        return abs(n) * inner
    degrees = [degree for arg in tree.args if (degree := _degree(arg, found, variable)) is not None]
    return None if len(degrees) < len(tree.args) else max(degrees) if type(tree) is Add else sum(degrees)


def _in_exponential(tree: Expr, found: Harmonics, line: Line) -> Expr:
    """The variable now stands for exp(I*frequency*x)."""
    if line.variable not in tree.free:
        return tree
    if type(tree) in (Add, Mul, Pow):
        return rebuild(tree, [_in_exponential(arg, found, line) for arg in tree.args])
    assert type(tree) is Call
    if simpler := by_definition(tree):
        return _in_exponential(simpler, found, line)
    phase, k = found.angles[tree.args[0]]
    cos, sin = (line.x**k + line.x**-k) / 2, (line.x**k - line.x**-k) / (2 * I)
    own_cos, own_sin = (tidy(line.constants, call(name, phase)) for name in ("cos", "sin"))
    return own_cos * cos - own_sin * sin if tree.name == "cos" else own_sin * cos + own_cos * sin


def _integrate(f: Expr, found: Harmonics, interval: Interval, builder: Builder) -> Expr | None:
    line, field = interval.line, builder.field
    e = builder.element(_in_exponential(f, found, line))
    if not all(p.is_variable for p in poles_in(e, field.x.var)):
        return None
    terms, write = coefficients(e, field.x.var), Display(field, builder.known).write
    length = minus(interval.upper, interval.lower)
    total = [write(terms.pop(0, field.ring.zero)) * length]
    if as_integer(line.constants.simplify(length * found.frequency / (2 * PI))) is not None:
        return total[0]
    for end in interval.ends:
        # Terms with the same value of the exponential at this end are added first.
        angle = line.constants.simplify(end.point * found.frequency)
        classes: dict[int, list[Element]] = {}
        turns = angle / (2 * PI)
        for k, c in terms.items():
            classes.setdefault(k % turns.bottom if type(turns) is Num else k, []).append(c / k)
        if len(classes) > _MAX_TERMS:
            return None
        for k, parts in classes.items():
            sinusoid = call("sin", k * angle) - I * call("cos", k * angle)
            total.append(-end.side * write(field.ring.sum(parts)) * sinusoid / found.frequency)
    return tidy(line.constants, add(*total))


def _confirm(f: Expr, interval: Interval, frequency: Expr, value: Expr) -> bool:
    line, lower, upper = interval.line, interval.lower, interval.upper
    periods = float(abs(line.constants.ball(minus(upper, lower) * frequency / (2 * PI))))
    panels = ceil(periods * _NODES_PER_PERIOD / GAUSS_NODES)
    return panels <= _MAX_PANELS and gauss_agrees(f, line, lower, upper, panels, line.constants.ball(value))
