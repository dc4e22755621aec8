"""Limits and exact values of the hypergeometric functions (DLMF 15.4, 15.8 and 16.16)."""

from collections.abc import Sequence
from enum import Enum
from functools import cache

from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import ONE, PI, ZERO, Expr, add, call, mul
from liouville_kernel.functions.families.constants import EULER_GAMMA
from liouville_kernel.functions.families.hypergeometric_values import is_successor
from liouville_kernel.functions.families.interfaces import Expander, Series, Values
from liouville_kernel.functions.families.shared import MAX_ORDER, keeps_its_side

_LONGEST_GENERIC = 4


class HypergeometricObstacle(Enum):
    POLE = "a parameter of a hypergeometric function that may be a pole"


def name_of(p: int, q: int) -> str:
    return "hyper" if (p, q) == (2, 1) else f"hyp{p}f{q}"


def _is_no_pole(values: Values, c: Expr) -> bool:
    """Of the gamma function. A parameter is kept positive, or else away from the integers."""
    if not values.is_real(c):
        return not values.is_zero(values.parts(c).imaginary)
    if values.has_parameters(c):
        return values.sign(c) > 0 or not values.is_zero(call("sin", times(PI, c)))
    for k in range(MAX_ORDER):
        if (sign := values.sign(c + k)) >= 0:
            return sign > 0
    return False


def _require_no_poles(values: Values, lower: Sequence[Expr]) -> None:
    if not all(_is_no_pole(values, c) for c in lower):
        raise values.undecided(HypergeometricObstacle.POLE)


def _is_positive(values: Values, c: Expr) -> bool:
    return values.sign(values.parts(c).real) > 0


def _gamma_quotient(values: Values, above: Sequence[Expr], below: Sequence[Expr]) -> Expr:
    """None of those above is a pole."""
    above, below = ([values.simplify(c) for c in each] for each in (above, below))
    if not all(_is_no_pole(values, c) for c in below if not values.has_parameters(c)):
        return ZERO
    factors, others = [], list(below)
    for c in above:
        shifts = [(as_integer(values.simplify(minus(c, d))), d) for d in others]
        k, d = next(((k, d) for k, d in shifts if k is not None and 0 <= k <= MAX_ORDER), (None, c))
        if k is None:
            factors.append(call("gamma", c))
        else:
            others.remove(d)
            factors += [d + j for j in range(k)]
    return values.tidy(mul(*factors) / mul(*[call("gamma", c) for c in others]))


def _coefficient(upper: Sequence[Expr], lower: Sequence[Expr], k: int) -> Expr:
    return mul(*[mul(*[a + j for a in upper]) / mul(*[b + j for b in (*lower, ONE)]) for j in range(k)])


def reduced(values: Values, upper: Sequence[Expr], lower: Sequence[Expr], z: Expr) -> Expr | None:
    degrees = [-n for a in upper if (n := as_integer(a)) is not None and -MAX_ORDER <= n <= 0]
    if z == ZERO:
        return ONE
    if degrees and not any((as_integer(b) or 0) < 0 or b == ZERO for b in lower):
        return add(*[times(_coefficient(upper, lower, k), z**k) for k in range(min(degrees) + 1)])
    if (len(upper), len(lower)) != (2, 1):
        return None
    (a, b), (c,) = upper, lower
    if z == ONE and _is_positive(values, excess := minus(c, a + b)) and _is_no_pole(values, c):
        for p, q in ((a, b), (b, a)):
            if is_successor(c, p) and not values.is_zero(p):  # the factor p cancels in an integral
                return values.simplify(p) * _gamma_quotient(values, (p, excess), (minus(c, q),))
        return _gamma_quotient(values, (c, excess), (minus(c, a), minus(c, b)))
    if c in upper and z != ONE and _is_no_pole(values, c):
        return values.tidy(minus(ONE, z) ** -(b if a == c else a))
    return None


def series(ex: Expander, upper: Sequence[Expr], lower: Sequence[Expr], z: Expr) -> Series | None:
    values, s = ex.values, ex.of(z)
    _require_no_poles(values, lower)
    near, is_gauss, has_cut = ex.around(s), (len(upper), len(lower)) == (2, 1), len(upper) > len(lower)
    if near is None:
        return _gauss_at_infinity(ex, upper[0], upper[1], lower[0], z) if is_gauss else None
    c, h = near
    if has_cut and values.is_zero(c - 1):
        return _gauss_at_one(ex, upper[0], upper[1], lower[0], z, h) if is_gauss else None
    if has_cut and not keeps_its_side(ex, 1 - z):
        return None

    @cache
    def taylor(k: int) -> Expr:
        value = values.at(name_of(len(upper), len(lower)), *[each + k for each in (*upper, *lower)], c)
        return times(_coefficient(upper, lower, k), value)

    real = ex.is_real(s) and all(map(values.is_real, (*upper, *lower))) and (not has_cut or values.compare(c, ONE) < 0)
    return ex.real_if(real, ex.compose(taylor, h))


def _first_term_serves(ex: Expander, gap: Expr) -> bool:
    """More terms need a gap between the exponents that is no integer, which would narrow the parameters."""
    return ex.length <= (_LONGEST_GENERIC if ex.values.has_parameters(gap) else 1) and _is_positive(ex.values, gap)


def _gauss_at_one(ex: Expander, a: Expr, b: Expr, c: Expr, z: Expr, h: Series) -> Series | None:
    values = ex.values
    excess = values.simplify(minus(c, a + b))
    if _first_term_serves(ex, excess):
        return ex.tending_to(values.at("hyper", a, b, c, ONE), h)
    if excess == ZERO and _is_no_pole(values, a) and _is_no_pole(values, b):
        constant = call("polygamma", ZERO, a) + call("polygamma", ZERO, b) + 2 * EULER_GAMMA.tree
        logarithm = ex.sum(ex.of(call("log", 1 - z)), ex.tending_to(values.tidy(constant), h))
        return ex.scaled(logarithm, -_gamma_quotient(values, (c,), (a, b)))
    if not (_is_no_pole(values, excess) and _is_no_pole(values, minus(ZERO, excess))):
        return None
    regular = _gamma_quotient(values, (c, excess), (c - a, c - b)) * call("hyper", a, b, 1 - excess, 1 - z)
    singular = _gamma_quotient(values, (c, -excess), (a, b)) * call("hyper", c - a, c - b, 1 + excess, 1 - z)
    return ex.of(regular + (1 - z) ** excess * singular)


def _gauss_at_infinity(ex: Expander, a: Expr, b: Expr, c: Expr, z: Expr) -> Series | None:
    values = ex.values
    if is_successor(c, a):
        a, b = b, a
    gap = values.simplify(minus(a, b))
    if not _is_no_pole(values, gap):
        return None
    scale = _gamma_quotient(values, (c, gap), (a, c - b))
    first = scale * (-z) ** -b
    if _first_term_serves(ex, gap):
        return ex.product(ex.of((-z) ** -b), ex.tending_to(scale, ex.of(1 / z)))
    if is_successor(c, b):  # an incomplete beta function, for which a - b may be a positive integer
        return ex.of(first - b / gap * (-z) ** -a * call("hyper", a, gap, gap + 1, 1 / z))
    if not _is_no_pole(values, minus(ZERO, gap)):
        return None
    second = _gamma_quotient(values, (c, -gap), (b, c - a)) * (-z) ** -a
    return ex.of(
        first * call("hyper", b, b - c + 1, 1 - gap, 1 / z) + second * call("hyper", a, a - c + 1, 1 + gap, 1 / z)
    )


def appell_reduced(values: Values, a: Expr, b1: Expr, b2: Expr, c: Expr, x: Expr, y: Expr) -> Expr | None:
    x = values.simplify(x)
    if values.vanishes(minus(x, y)):
        return values.at("hyper", a, b1 + b2, c, x)
    for p, q, u, v in ((b1, b2, x, y), (b2, b1, y, x)):
        if ZERO in (p, u):
            return values.at("hyper", a, q, c, v)
        if u == ONE and _is_positive(values, minus(c, a + p)) and _is_no_pole(values, c):
            if not _is_no_pole(values, lowered := values.simplify(minus(c, p))):
                return None
            return times(values.at("hyper", a, p, c, ONE), values.at("hyper", a, q, lowered, v))
    return call("appellf1", a, b1, b2, c, x, y)


def appell_series(ex: Expander, *args: Expr) -> Series | None:
    if any(map(ex.varies, args[:4])):
        return None
    values, (x, y) = ex.values, args[4:]
    a, b1, b2, c = map(values.tidy, args[:4])
    _require_no_poles(values, (c,))
    first, second = ex.around(ex.of(x)), ex.around(ex.of(y))
    if first is None or second is None:
        return _appell_at_infinity(ex, a, b1, b2, c, x, y) if first is second else None
    if values.vanishes(first[0]) and values.vanishes(second[0]):
        terms = [
            _coefficient((a, ONE), (c,), n)
            * _coefficient((b1,), (), j)
            * _coefficient((b2,), (), n - j)
            * x**j
            * y ** (n - j)
            for n in range(ex.length)
            for j in range(n + 1)
        ]
        return ex.sum(ex.of(add(*terms)), *[ex.compose(lambda k: ZERO, h) for _, h in (first, second)])
    at_one = [b for b, near in ((b1, first), (b2, second)) if values.is_zero(near[0] - 1)]
    if at_one and not _is_positive(values, minus(c, add(a, *at_one))):
        return None
    if not (keeps_its_side(ex, 1 - x) and keeps_its_side(ex, 1 - y)):
        return None
    return ex.tending_to(values.at("appellf1", a, b1, b2, c, first[0], second[0]), first[1], second[1])


def _appell_at_infinity(ex: Expander, a: Expr, b1: Expr, b2: Expr, c: Expr, x: Expr, y: Expr) -> Series | None:
    """The first term: Euler's integral, scaled by x, tends to one over the half line."""
    values, ratio = ex.values, ex.around(ex.of(y / x))
    if ratio is None or values.is_zero(ratio[0]) or not is_successor(c, a):
        return None
    total, excess = values.simplify(b1 + b2), values.simplify(minus(b1 + b2, a))
    if not (_is_positive(values, excess) and _is_no_pole(values, total)):
        return None
    if ex.is_real(ex.of(x)) and ex.is_real(ex.of(y)):
        if ex.sign(ex.of(x)) > ex.sign(ex.of(y)):  # the cut of the negative one is then not met
            return _appell_at_infinity(ex, a, b2, b1, c, y, x)
    elif ex.direction(x)[0] > 0 or ex.direction(y)[0] > 0 or values.is_real(ratio[0]):
        return None
    scale = _gamma_quotient(values, (c, excess), (total,))
    limit = times(scale, values.at("hyper", a, b2, total, minus(ONE, ratio[0])))
    return ex.product(ex.of((-x) ** -a), ex.tending_to(limit, ex.of(1 / x), ratio[1]))
