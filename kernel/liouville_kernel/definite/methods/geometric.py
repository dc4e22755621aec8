"""Powers and exponentials over (1 - exp(-b*x))**k or (1 + exp(-b*x))**k, term by term of the geometric series.

That gives Hurwitz's zeta function (DLMF 25.11.25). As with Mellin transforms, each term is continued analytically in
the exponent of x, and the poles cancel in a sum that converges.
"""

from functools import partial
from itertools import product
from math import comb, factorial, floor
from typing import NamedTuple

from gmpy2 import mpq

from liouville_kernel.definite.asymptotics.limits import MINUS_OO
from liouville_kernel.definite.estimate import estimate_agrees
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.methods.mellin.gammas import MAX_SHIFT, NoClosedFormError, require_defined
from liouville_kernel.definite.methods.mellin.powers import spread
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.forms import shortest
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent, multiplied_out, rational_gcd
from liouville_kernel.definite.verdict import NOT_MINE, Outcome, Value
from liouville_kernel.expressions.expanded import as_integer, expanded, minus, times
from liouville_kernel.expressions.tree import (
    HALF,
    ONE,
    OO,
    PI,
    TWO,
    ZERO,
    Add,
    Call,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    call,
    coefficient_of,
    factors_of,
    is_negative,
    mul,
    number,
    rebuild,
    substitute,
    terms_of,
    transform,
    walk,
    without_coefficient,
)
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.functions.families.constants import EULER_GAMMA
from liouville_kernel.functions.families.polylogarithm import bernoulli_number
from liouville_kernel.functions.table import by_definition

_DECAY = Sym("exp(-x)")
_MAX_POWER, _MAX_TERMS, _MAX_ORDER = 4, 32, 24


class _Term(NamedTuple):
    """c * x**(s - 1) * exp(-a*x)/(1 - exp(-b*x))**k, or with 1 + exp(-b*x)."""

    c: Expr
    s: Expr
    a: Expr
    b: Expr = ONE
    k: int = 0
    alternates: bool = False

    @property
    def is_polylogarithmic(self) -> bool:
        """Then the antiderivative gives the better form."""
        return not self.k or ((as_integer(self.s) or 0) > 0 and type(expanded(self.a / self.b)) is Num)


def by_geometric_series(problem: Problem) -> Outcome:
    interval, constants = problem.interval, problem.interval.line.constants
    if (f := _on_positive_axis(problem.f, interval)) is None:
        return NOT_MINE
    terms = terms_of(multiplied_out(_with_decay(f, interval.line.x), _MAX_POWER, _MAX_TERMS))
    if not any(_is_denominator(factor) for term in terms for factor in factors_of(term)):
        return NOT_MINE
    x = interval.line.x
    read = [_read(constants, each, x) for term in terms for each in _over_one_binomial(term, x)]
    if all(term.is_polylogarithmic for term in read):
        return NOT_MINE
    total = expanded(spread(constants, add(*[_finite_part(constants, term) for term in read])))
    reflected = expanded(transform(total, _reflected))
    forms = [total, reflected, expanded(transform(reflected, _in_first_quarter))]
    value = min(
        (shortest(constants, form) for form in dict.fromkeys(forms)), key=lambda form: (I in walk(form), form.size)
    )
    require_defined(constants, value)
    found = Value(value, (partial(estimate_agrees, problem.parts, value),))
    return found.after("series", "the geometric series for {} is integrated term by term, which gives {}", f, value)


def _on_positive_axis(f: Expr, interval: Interval) -> Expr | None:
    x, ends = interval.line.x, (interval.lower, interval.upper)
    if ends == (MINUS_OO, OO):
        return f + substitute(f, {x.name: -x})
    if ends not in ((ZERO, ONE), (ONE, OO)):
        return f if ends == (ZERO, OO) else None
    way = -1 if interval.lower == ZERO else 1
    new, logarithms = Sym("logarithm"), {call("log", x): way, call("log", 1 / x): -way}
    g = transform(f, lambda node: logarithms[node] * new if node in logarithms else node)
    return substitute(g * x, {x.name: _DECAY**-way, new.name: x})


def _with_decay(f: Expr, x: Sym) -> Expr:
    """Exponential, hyperbolic and circular functions in powers of exp(-x)."""

    def rule(node: Expr) -> Expr:
        if type(node) is not Call or x.name not in node.free:
            return node
        if node.name in ("tanh", "coth", "sech", "csch", "sinc") and (simpler := by_definition(node)):
            return transform(simpler, rule)
        if node.name not in ("exp", "sinh", "cosh", "sin", "cos") or not (linear := as_linear(node.args[0], x.name)):
            return node
        unit = I if node.name in ("sin", "cos") else ONE
        rising, falling = (call("exp", way * linear[0]) * _DECAY ** times(-way, linear[1]) for way in (unit, -unit))
        if node.name == "exp":
            return rising
        return (rising + falling) / 2 if "cos" in node.name else (rising - falling) / (2 * unit)

    return transform(f, rule)


def _over_one_binomial(term: Expr, x: Sym) -> list[Expr]:
    """A product of cyclotomic polynomials in q = exp(-b*x) divides some (1 - q**n)**k."""
    below = [factor for factor in factors_of(term) if _is_denominator(factor)]
    if [len(base_and_exponent(factor)[0].args) for factor in below] in ([], [2]):
        return [term]
    whole = multiplied_out(1 / mul(*below), _MAX_POWER, _MAX_TERMS)
    parts = [_monomial(each, x) for each in terms_of(whole)]
    gaps = [minus(a, parts[0][2]) for _, _, a in parts]
    shares = [share.value for gap in gaps if gaps[-1] != ZERO and type(share := expanded(gap / gaps[-1])) is Num]
    if len(shares) < len(parts) or any(type(c) is not Num or p != ZERO for c, p, _ in parts):
        raise NoClosedFormError
    step, lowest = rational_gcd(shares), min(shares)
    divisor = {
        int((share - lowest) / step): coefficient_of(c).value for share, (c, _, _) in zip(shares, parts, strict=True)
    }
    rate, shift = times(gaps[-1], number(step)), parts[0][2] + times(gaps[-1], number(lowest))
    for k, n in product(range(1, _MAX_POWER + 1), range(1, _MAX_ORDER + 1)):
        if quotient := _quotient({n * j: (-1) ** j * comb(k, j) for j in range(k + 1)}, divisor):
            rest = term / mul(*below) / (1 - _DECAY ** times(number(n), rate)) ** k
            return [number(c) * _DECAY ** minus(times(number(j), rate), shift) * rest for j, c in quotient.items()]
    raise NoClosedFormError


def _quotient(dividend: dict[int, mpq], divisor: dict[int, mpq]) -> dict[int, mpq] | None:
    """Of two polynomials, if it is exact."""
    rest, quotient = dict(dividend), {}
    for j in range(max(dividend) - max(divisor) + 1):
        if c := rest.get(j, 0) / divisor[0]:
            quotient[j] = c
            rest |= {i + j: rest.get(i + j, 0) - c * own for i, own in divisor.items()}
    return None if any(rest.values()) else quotient


def _is_denominator(factor: Expr) -> bool:
    return type(factor) is Pow and type(factor.base) is Add and _DECAY.name in factor.free


def _monomial(term: Expr, x: Sym) -> tuple[Expr, Expr, Expr]:
    """c, p and a, for c * x**p * exp(-a*x)."""
    names = {x.name, _DECAY.name}
    if names.isdisjoint(term.free) or type(term) is Sym:
        return (ONE, ONE, ZERO) if term == x else (ONE, ZERO, ONE) if term == _DECAY else (term, ZERO, ZERO)
    if type(term) is Mul:
        c, p, a = zip(*[_monomial(factor, x) for factor in term.args], strict=True)
        return rebuild(term, list(c)), add(*p), add(*a)
    if type(term) is not Pow or not names.isdisjoint(term.exponent.free):
        raise NoClosedFormError
    inner = _monomial(term.base, x)
    if I in walk(inner[1] + inner[2]):
        raise NoClosedFormError
    return inner[0] ** term.exponent, times(inner[1], term.exponent), times(inner[2], term.exponent)


def _read(constants: Constants, term: Expr, x: Sym) -> _Term:
    denominator = next((factor for factor in factors_of(term) if _is_denominator(factor)), ONE)
    c, p, a = _monomial(term / denominator, x)
    if denominator == ONE:
        return _Term(c, p + 1, a)
    base, exponent = base_and_exponent(denominator)
    k, parts = -(as_integer(exponent) or 0), [_monomial(each, x) for each in terms_of(expanded(base))]
    if not 0 < k <= _MAX_POWER or len(parts) != 2 or parts[0][1] != parts[1][1]:
        raise NoClosedFormError
    ratio, gap = parts[0][0] / parts[1][0], minus(parts[1][2], parts[0][2])
    if ratio not in (ONE, -ONE) or not constants.is_real(gap) or not (way := constants.sign(gap)):
        raise NoClosedFormError
    lead, degree, rate = parts[way < 0]
    s, a = expanded(p + 1 - k * degree), expanded(a - k * rate)
    return _Term(c / lead**k, s, a, times(gap, number(way)), k, ratio == ONE)


def _finite_part(constants: Constants, term: _Term) -> Expr:
    c, s, a, b, k, alternates = term
    if not alternates:
        return c * (_series(constants, s, a, b, k) if k else _single(constants, s, a))
    # 1/(1 + q) = (1 - q)/(1 - q**2)
    return c * add(*[(-1) ** j * comb(k, j) * _series(constants, s, a + j * b, 2 * b, k) for j in range(k + 1)])


def _decays(constants: Constants, a: Expr) -> bool:
    """False for a = 0, which leaves a power of x."""
    if constants.enclosure(a).is_zero():
        return False
    if constants.sign(constants.parts(a).real) <= 0:
        raise NoClosedFormError
    return True


def _single(constants: Constants, s: Expr, a: Expr) -> Expr:
    """The finite part for x**(s - 1) * exp(-a*x)."""
    if not _decays(constants, a):
        return ZERO
    if (n := as_integer(-s)) is None or n < 0:
        return call("gamma", s) * a**-s
    return (-a) ** n * (call("polygamma", ZERO, number(n + 1)) - call("log", a)) / factorial(n)


def _series(constants: Constants, s: Expr, a: Expr, b: Expr, k: int) -> Expr:
    """The finite part for x**(s - 1) * exp(-a*x)/(1 - exp(-b*x))**k."""
    z = constants.simplify(expanded(a / b))
    weights: list[Expr] = [number(1, factorial(k - 1))]  # binomial(n + k - 1, k - 1), in powers of n + z
    for j in range(1, k):
        weights = [times(j - z, own) + lower for own, lower in zip([*weights, ZERO], [ZERO, *weights], strict=True)]
    start = z if _decays(constants, a) else ONE
    return add(*[weight * _hurwitz(s, j, start, b) for j, weight in enumerate(weights) if weight != ZERO])


def _hurwitz(s: Expr, j: int, z: Expr, b: Expr) -> Expr:
    """The finite part of gamma(s) * b**-s * zeta(s - j, z)."""
    n = as_integer(s)
    if n is None:
        return call("gamma", s) * b**-s * _zeta(s - j, z)
    if n > MAX_SHIFT or n < 0 or (not n and j):
        raise NoClosedFormError
    if not n:  # DLMF 25.11.13 and 25.11.18
        return (
            (call("loggamma", z) if z.free else call("log", call("gamma", z)))
            - call("log", 2 * PI) / 2
            + (z - HALF) * (EULER_GAMMA.tree + call("log", b))
        )
    scale, m = factorial(n - 1) / b**n, n - j
    if m == 1:
        return scale * (call("polygamma", ZERO, s) - call("log", b) - call("polygamma", ZERO, z))
    if m > 1:
        return scale * number((-1) ** m, factorial(m - 1)) * call("polygamma", number(m - 1), z)
    return -scale * add(*[comb(1 - m, i) * bernoulli_number(i) * z ** (1 - m - i) for i in range(2 - m)]) / (1 - m)


def _zeta(s: Expr, z: Expr) -> Expr:
    if type(z) is Num and 1 < z.value <= MAX_SHIFT:
        return _zeta(s, z - 1) - (z - 1) ** -s
    if z == HALF:
        return (TWO**s - 1) * call("zeta", s)
    return call("zeta", s) if z == ONE else call("zeta", s, z)


def _reflected(node: Expr) -> Expr:
    """A polygamma function at r + z, for a rational r, by one where z looks positive and 0 < r <= 1 (DLMF 5.15)."""
    if type(node) is not Call or node.name != "polygamma" or type(node.args[1]) is Num:
        return node
    order, u = node.args[0], expanded(node.args[1])
    n, r = as_integer(order) or 0, add(*[term for term in terms_of(u) if type(term) is Num])
    assert type(r) is Num
    if is_negative(min((term for term in terms_of(u) if term != r), key=lambda term: repr(without_coefficient(term)))):
        cotangent = PI * call("cot", PI * _DECAY)
        for _ in range(n):
            cotangent = differentiate(cotangent, _DECAY.name)
        return number((-1) ** n) * _reflected(call("polygamma", order, minus(ONE, u))) - substitute(
            cotangent, {_DECAY.name: u}
        )
    if 0 < r.value <= 1 or abs(r.value) > MAX_SHIFT:
        return call("polygamma", order, u)
    way = 1 if r.value > 1 else -1
    step = number((-1) ** n * factorial(n)) / (u - 1 if way > 0 else u) ** (n + 1)
    return _reflected(call("polygamma", order, u - way)) + way * step


def _in_first_quarter(node: Expr) -> Expr:
    """cot(u + pi/2) = cot(u) - 2/sin(2*u). An alternating series gives both cotangents."""
    if type(node) is not Call or node.name != "cot":
        return node
    turns = expanded(node.args[0] / PI)
    r = sum(term.value for term in terms_of(turns) if type(term) is Num)
    u = times(PI, turns - number(floor(2 * r), 2))
    return call("cot", u) - (2 / call("sin", times(TWO, u)) if floor(2 * r) % 2 else ZERO)
