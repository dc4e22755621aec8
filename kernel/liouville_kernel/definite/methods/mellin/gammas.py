"""Products of gamma functions of linear arguments: their algebra, their Laurent series and their poles."""

from itertools import combinations
from math import factorial
from typing import NamedTuple

from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.special_values import value_at
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer, expanded, minus, times
from liouville_kernel.expressions.tree import (
    HALF,
    ONE,
    PI,
    TWO,
    ZERO,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    call,
    factors_of,
    mul,
    number,
    sqrt,
    transform,
    walk,
)
from liouville_kernel.functions.families.hypergeometric_series import name_of

S = Sym("Mellin variable")
MAX_SHIFT = 12


class NoClosedFormError(UndecidedError):
    def __init__(self) -> None:
        super().__init__(Obstacle.NO_METHOD)


class Gamma(NamedTuple):
    """gamma(start + slope*s)**power, where the power is 1 or -1."""

    start: Expr
    slope: Expr
    power: int


class GammaProduct(NamedTuple):
    """factor * base**s * the gammas, with a positive base."""

    factor: Expr
    base: Expr
    gammas: tuple[Gamma, ...]

    @staticmethod
    def of(tree: Expr) -> "GammaProduct":
        """From a tree in `S`."""
        factor: Expr = ONE
        base: Expr = ONE
        gammas: list[Gamma] = []
        for part in factors_of(tree):
            own, exponent = base_and_exponent(part)
            if S.name not in part.free:
                factor = factor * part
            elif S.name not in own.free and (linear := as_linear(exponent, S.name)):
                factor, base = factor * own ** linear[0], base * own ** linear[1]
            elif _is_gamma(own) and (linear := as_linear(own.args[0], S.name)) and (n := as_integer(exponent)):
                gammas += [Gamma(expanded(linear[0]), linear[1], 1 if n > 0 else -1)] * abs(n)
            else:
                raise NoClosedFormError
        return GammaProduct(factor, base, tuple(gammas))

    def at(self, start: Expr, slope: Expr) -> "GammaProduct":
        """With start + slope*s for s."""
        gammas = [Gamma(expanded(a + b * start), times(b, slope), power) for a, b, power in self.gammas]
        return GammaProduct(self.factor * self.base**start, self.base**slope, tuple(gammas))

    def times(self, other: "GammaProduct") -> "GammaProduct":
        return GammaProduct(self.factor * other.factor, self.base * other.base, self.gammas + other.gammas)

    def laurent(self, constants: Constants, degree: int) -> dict[int, Expr]:
        """The coefficients at s = 0, up to that of s**degree."""
        lead, order = self.factor, 0
        regular: list[Gamma] = []
        linear: list[tuple[Expr, int]] = []  # (1 + ratio*s)**power
        for start, slope, power in self.gammas:
            if not is_pole(start):
                regular.append(Gamma(start, slope, power))
                continue
            n = -(as_integer(start) or 0)
            if n > MAX_SHIFT:
                raise NoClosedFormError
            lead, order = lead / ((-1) ** n * factorial(n) * slope) ** power, order - power
            regular.append(Gamma(ONE, slope, power))
            linear += [(-slope / j, -power) for j in range(1, n + 1)]
        lead = lead * gamma_quotient(*[[g.start for g in regular if g.power == power] for power in (1, -1)])
        slopes: list[Expr] = []  # of the logarithmic derivative
        series: list[Expr] = [ONE]
        for k in range(degree - order):
            terms = [p * b ** (k + 1) * value_at(constants, "polygamma", number(k), a) for a, b, p in regular]
            own = add(*terms) / factorial(k) + add(*[-p * (-ratio) ** (k + 1) for ratio, p in linear])
            slopes.append(expanded(own if k else own + _logarithm(self.base)))
            series.append(expanded(add(*[slopes[j] * series[k - j] for j in range(k + 1)]) / (k + 1)))
        return {order + k: lead * c for k, c in enumerate(series) if order + k <= degree}


def _is_gamma(tree: Expr) -> bool:
    return type(tree) is Call and tree.name == "gamma"


def _logarithm(positive: Expr) -> Expr:
    """Powers here have positive bases, unless their exponents are integers."""
    powers = [f for f in factors_of(positive) if type(f) is Pow and as_integer(f.exponent) is None]
    rest = positive / mul(*powers)
    return add(*[f.exponent * _logarithm(f.base) for f in powers], call("log", rest))


def is_pole(z: Expr) -> bool:
    return type(z) is Num and z.bottom == 1 and z.top <= 0


def offset(a: Expr, b: Expr) -> int | None:
    """a - b, if that is an integer."""
    return as_integer(expanded(minus(a, b)))


def rising(z: Expr, n: int) -> Expr:
    """gamma(z + n)/gamma(z)."""
    return mul(*[z + k for k in range(n)]) / mul(*[z + k for k in range(n, 0)])


def gamma_quotient(above: list[Expr], below: list[Expr]) -> Expr:
    """Shortened by the recurrence, and by the formulas of duplication and reflection."""
    above, below = [expanded(z) for z in above], [expanded(z) for z in below]
    if any(map(is_pole, above)):
        raise NoClosedFormError
    if any(map(is_pole, below)):
        return ZERO
    factor = _cancel(above, below)
    factor = factor * _duplicate(above) / _duplicate(below)
    factor = factor * _cancel(above, below) * _reflect(above) / _reflect(below)
    return factor * mul(*[call("gamma", z) for z in above]) / mul(*[call("gamma", z) for z in below])


def _cancel(above: list[Expr], below: list[Expr]) -> Expr:
    for reach in (0, 3):
        for a, b in ((a, b) for a in above for b in below):
            if (n := offset(a, b)) is not None and abs(n) <= reach:
                above.remove(a)
                below.remove(b)
                return rising(b, n) * _cancel(above, below)
    return ONE


def _duplicate(arguments: list[Expr]) -> Expr:
    for a, b in combinations(arguments, 2):
        if (n := offset(a + HALF, b)) in (0, 1):
            double = times(TWO, b if n else a)
            arguments.remove(a)
            arguments[arguments.index(b)] = double
            return sqrt(PI) * TWO ** minus(ONE, double) * _duplicate(arguments)
    return ONE


def _reflect(arguments: list[Expr]) -> Expr:
    for a, b in combinations(arguments, 2):
        if (n := as_integer(a + b)) in (0, 1):
            arguments.remove(a)
            arguments.remove(b)
            z = min(a, b, key=lambda each: each.size)
            return PI / call("sin", times(PI, z)) * (ONE if n else -1 / z) * _reflect(arguments)
    return ONE


def require_defined(constants: Constants, value: Expr) -> None:
    """Make it a condition that the value has no pole. The integral has none there, but this formula fails."""
    nodes = [node for node in walk(value) if constants.has_parameters(node)]
    inverted = [node.base for node in nodes if type(node) is Pow and _is_negative_number(node.exponent)]
    for node in nodes:
        if type(node) is Call and node.name in ("tan", "cot", "sec", "csc"):
            inverted.append(call("cos" if node.name in ("tan", "sec") else "sin", *node.args))
    for node in nodes:
        if type(node) is Call and not (_is_gamma(node) and nodes.count(node) == inverted.count(node)):
            for z in _with_poles(node):
                _require_regular(constants, z)
            if node.name == "zeta" and constants.is_zero(node.args[0] - 1):
                raise NoClosedFormError
    for base in inverted:
        turns = expanded(base.args[0] / PI) if type(base) is Call and base.name == "sin" else ONE
        if abs(constants.ball(turns)) < 1 and constants.is_real(turns):  # as a rule, the strip of convergence
            if constants.is_zero(turns) or constants.sign(1 - turns) != constants.sign(1 + turns):
                raise NoClosedFormError
        elif not _is_gamma(base) and constants.is_zero(base):
            raise NoClosedFormError


def _with_poles(node: Call) -> tuple[Expr, ...]:
    """The arguments that must not be 0 or a negative integer."""
    count = len(node.args) - 1
    for upper in range(count):
        if node.name == name_of(upper, count - upper):
            return node.args[upper:-1]
    return node.args[-1:] if node.name in ("gamma", "polygamma") else ()


def _is_negative_number(c: Expr) -> bool:
    return type(c) is Num and c.top < 0


def _require_regular(constants: Constants, z: Expr) -> None:
    if constants.ball(z).real > 0:
        constants.sign(constants.parts(z).real)
    elif constants.is_zero(call("sin", times(PI, z))):
        raise NoClosedFormError


def regrouped(value: Expr) -> Expr:
    """With the gamma functions of each product taken together."""

    def rule(node: Expr) -> Expr:
        powers = [base_and_exponent(factor) for factor in factors_of(node)]
        counts = [(base.args[0], n) for base, own in powers if _is_gamma(base) and (n := as_integer(own))]
        if type(node) is not Mul or not counts:
            return node
        rest = mul(*[base**own for base, own in powers if not (_is_gamma(base) and as_integer(own))])
        return rest * gamma_quotient(*[[z for z, n in counts for _ in range(way * n)] for way in (1, -1)])

    return transform(value, rule)
