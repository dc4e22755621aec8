"""Euler's beta and gamma integrals, with any exponents."""

from functools import partial
from math import lcm

from liouville_kernel.definite.estimate import estimate_agrees
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.methods.mellin.gammas import regrouped
from liouville_kernel.definite.methods.mellin.powers import spread
from liouville_kernel.definite.quadrature import Part, agrees
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.values.special_values import power_of, value_at
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent, constant_factor, constant_term
from liouville_kernel.definite.verdict import NOT_MINE, Outcome, Value, total
from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import (
    ONE,
    OO,
    PI,
    ZERO,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    call,
    coefficient_of,
    factors_of,
    number,
    substitute,
    terms_of,
    transform,
    walk,
)
from liouville_kernel.functions.table import by_definition

_MAX_INDEX = 24


def by_euler_integrals(problem: Problem) -> Outcome:
    if len(problem.parts) > 1:
        return NOT_MINE
    f, piece, _ = problem.parts[0]
    return total(_of_term(term, piece) for term in terms_of(f))


def _of_term(term: Expr, piece: Interval) -> Outcome:
    if (found := _euler_integral(term, piece)) is None:
        return NOT_MINE
    constants = piece.line.constants
    if constants.has_parameters(found):  # a density's own gamma functions and powers cancel
        found = min(found, regrouped(spread(constants, found)), key=lambda form: form.size)
    value = Value(found, (partial(_confirm, term, piece, found),))
    return value.after("euler", "{} gives Euler's beta or gamma integral, {}", term, found)


def _confirm(f: Expr, piece: Interval, value: Expr) -> bool:
    """A root of x of a high index has its mass too near 0 for quadrature, so it becomes the variable."""
    x = piece.line.x
    roots = [node for node in walk(f) if type(node) is Pow and node.base == x and type(node.exponent) is Num]
    index = number(lcm(*[coefficient_of(root.exponent).bottom for root in roots]))
    if index.top > _MAX_INDEX and piece.lower == ZERO:
        new = Sym("root of x")
        g = transform(f, lambda node: new ** (index * node.args[1]) if node in roots else node)
        f = substitute(g, {x.name: x**index, new.name: x}) * index * x ** (index - 1)
        piece = Interval(piece.line, ZERO, OO if piece.upper == OO else piece.upper ** (1 / index))
    outcome = agrees([Part(f, piece)], value)
    return estimate_agrees([Part(f, piece)], value) if outcome is None else outcome


def _euler_integral(f: Expr, interval: Interval) -> Expr | None:
    """None unless f is a product of powers of one of the classical shapes, and the integral converges."""
    line = interval.line
    factor, rest = constant_factor(f, line.variable)
    powers: dict[Expr, Expr] = {}
    if not _collect(rest, ONE, interval, powers):
        return None
    for shape in (_between_zeros, _with_binomial, _with_exponential, _sine_and_cosine):
        if found := shape(dict(powers), interval):
            return factor * found
    return None


def _collect(tree: Expr, exponent: Expr, interval: Interval, powers: dict[Expr, Expr]) -> bool:
    """The exponent of each base. A fractional power is spread over positive factors only."""
    variable = interval.line.variable
    if type(tree) is Call and tree.name in ("tan", "cot", "sec", "csc"):
        tree = by_definition(tree) or tree
    if type(tree) is Mul or (type(tree) is Pow and variable not in tree.exponent.free):
        parts = [base_and_exponent(factor) for factor in factors_of(tree)]
        if any(variable in own.free for _, own in parts):
            return False
        if as_integer(exponent) is None and not all(_is_plainly_positive(base, interval) for base, _ in parts):
            return False
        return all(_collect(base, times(own, exponent), interval, powers) for base, own in parts)
    powers[tree] = powers.get(tree, ZERO) + exponent
    return True


def _is_plainly_positive(base: Expr, interval: Interval) -> bool:
    """At one point: the shapes that are accepted later have no factor that changes its sign."""
    value = interval.value(base)
    return bool(value.imag.is_zero() and value.real > 0) and interval.sign(base) > 0


def _are_positive(interval: Interval, *values: Expr) -> bool:
    constants = interval.line.constants
    return all(constants.is_real(c) and constants.ball(c).real > 0 and constants.sign(c) > 0 for c in values)


def _gamma(interval: Interval, z: Expr) -> Expr:
    return value_at(interval.line.constants, "gamma", z)


def _beta(interval: Interval, p: Expr, q: Expr) -> Expr | None:
    constants = interval.line.constants
    p, q = constants.simplify(p), constants.simplify(q)
    if not _are_positive(interval, p, q):
        return None
    total = constants.simplify(p + q)
    for own, other in ((p, q), (q, p)):
        if (n := as_integer(own)) is not None and n <= 8 and type(other) is not Num:
            return _gamma(interval, own) / Mul(tuple(other + k for k in range(n))) if n > 1 else 1 / other
    if total == ONE and type(p) is not Num:
        return PI / call("sin", PI * p)
    return _gamma(interval, p) * _gamma(interval, q) / _gamma(interval, total)


def _take_constants(powers: dict[Expr, Expr], variable: str) -> Expr:
    factor: Expr = ONE
    for base in [base for base in powers if variable not in base.free]:
        factor = factor * base ** powers.pop(base)
    return factor


def _between_zeros(powers: dict[Expr, Expr], interval: Interval) -> Expr | None:
    """Powers of linear functions that vanish at the two ends."""
    line, length = interval.line, minus(interval.upper, interval.lower)
    factor = _take_constants(powers, line.variable)
    exponents: list[Expr] = [ZERO, ZERO]
    if not interval.is_finite or len(powers) < 2:
        return None
    for base, exponent in powers.items():
        if as_linear(base, line.variable) is None:
            return None
        values = [line.at(base, end.point) for end in interval.ends]
        side = next((k for k in (0, 1) if line.constants.enclosure(values[k]).is_zero()), None)
        if side is None:
            return None
        factor, exponents[side] = (
            factor * power_of(line.constants, values[1 - side], exponent),
            exponents[side] + exponent,
        )
    beta = _beta(interval, exponents[0] + 1, exponents[1] + 1)
    return beta and factor * length * beta


def _as_monomial(tree: Expr, interval: Interval) -> tuple[Expr, Expr] | None:
    """c and n, if the tree is c*x**n."""
    c, rest = constant_factor(tree, interval.line.variable)
    base, n = base_and_exponent(rest)
    return (c, n) if base == interval.line.x and interval.line.variable not in n.free else None


def _with_binomial(powers: dict[Expr, Expr], interval: Interval) -> Expr | None:
    """x**m * (a + b*x**n)**p from 0 to infinity, or to the zero of the binomial."""
    line = interval.line
    factor, m = _take_constants(powers, line.variable), powers.pop(line.x, ZERO)
    if interval.lower != ZERO or len(powers) != 1:
        return None
    ((binomial, p),) = powers.items()
    a, rest = constant_term(binomial, line.variable)
    if a == ZERO or not (monomial := _as_monomial(rest, interval)) or not _are_positive(interval, a, monomial[1]):
        return None
    b, n = monomial
    s = line.constants.simplify((m + 1) / n)
    if interval.upper == OO:
        beta = _beta(interval, s, -p - s) if _are_positive(interval, b) else None
        return beta and factor * a ** (p + s) * b**-s * beta / n
    vanishes = line.constants.enclosure(line.at(binomial, interval.upper)).is_zero()
    beta = _beta(interval, s, p + 1) if vanishes else None
    return beta and factor * a**p * interval.upper ** (m + 1) * beta / n


def _with_exponential(powers: dict[Expr, Expr], interval: Interval) -> Expr | None:
    """x**m * exp(-b*x**n) from 0 to infinity."""
    line = interval.line
    factor, m = _take_constants(powers, line.variable), powers.pop(line.x, ZERO)
    if (interval.lower, interval.upper) != (ZERO, OO) or len(powers) != 1:
        return None
    ((base, k),) = powers.items()
    monomial = _as_monomial(base.args[0], interval) if type(base) is Call and base.name == "exp" else None
    if monomial is None:
        return None
    b, n = -monomial[0] * k, monomial[1]
    s = line.constants.simplify((m + 1) / n)
    if not _are_positive(interval, b, s) or not line.constants.is_real(n):
        return None
    return factor * _gamma(interval, s) * b**-s / (n * line.constants.sign(n))


def _sine_and_cosine(powers: dict[Expr, Expr], interval: Interval) -> Expr | None:
    """sin(x)**p * cos(x)**q over a quarter turn, and sin(x)**p over a half turn."""
    line = interval.line
    factor = _take_constants(powers, line.variable)
    p, q = (powers.pop(call(name, line.x), ZERO) for name in ("sin", "cos"))
    half = interval.upper == PI and q == ZERO
    if powers or interval.lower != ZERO or not (half or interval.upper == PI / 2):
        return None
    beta = _beta(interval, (p + 1) / 2, (q + 1) / 2)
    return beta and factor * beta / (1 if half else 2)
