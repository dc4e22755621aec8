"""The polylogarithm (DLMF 25.12)."""

from math import comb, factorial

from liouville_kernel.algebra.numerics import bernoulli
from liouville_kernel.expressions.expanded import as_integer, minus
from liouville_kernel.expressions.tree import HALF, MINUS_ONE, ONE, PI, TWO, ZERO, Expr, I, add, call, number
from liouville_kernel.functions.families.constants import CATALAN
from liouville_kernel.functions.families.interfaces import Expander, Series, Values
from liouville_kernel.functions.families.shared import MAX_ORDER, descends, off_right_cut
from liouville_kernel.functions.record import Function


def bernoulli_number(n: int) -> Expr:
    value = bernoulli(n)
    return number(value.p, value.q)


def zeta_at_integer(n: int) -> Expr:
    """At an integer other than 1."""
    if n <= 0:
        return bernoulli_number(1 - n) / (1 - n) * MINUS_ONE**n
    if n % 2:
        return call("zeta", number(n))
    return bernoulli_number(n) * number((-1) ** (n // 2 + 1) * 2 ** (n - 1), factorial(n)) * PI**n


def _inverted(n: int, z: Expr) -> Expr:
    """By polylog(n, 1/z), for z outside [0, 1] (Jonquière)."""
    terms = []
    for k in range(0, n + 1, 2):
        at_half = bernoulli_number(k) * (
            (2 - 2**k) * (-1) ** (k // 2)
        )  # the Bernoulli polynomial at 1/2, times (2*I)**k
        terms.append(at_half * number(-comb(n, k), factorial(n)) * PI**k * call("log", -z) ** (n - k))
    return add(*terms) - MINUS_ONE**n * call("polylog", number(n), 1 / z)


def _elementary(order: Expr, z: Expr) -> Expr | None:
    if 0 < (n := -(as_integer(order) or 0)) <= MAX_ORDER:
        eulerian = [sum((-1) ** j * comb(n + 1, j) * (k - j) ** n for j in range(k)) for k in range(n + 1)]
        return add(*[count * z**k for k, count in enumerate(eulerian)]) / (1 - z) ** (n + 1)
    return z / (1 - z) if order == ZERO else -call("log", 1 - z) if order == ONE else None


def _reduced(values: Values, order: Expr, z: Expr) -> Expr | None:
    n = as_integer(order) or 0
    if n <= 0:
        return None
    if z == ZERO:
        return ZERO
    if n == 1:
        return values.tidy(-call("log", minus(ONE, z)))
    if z in (ONE, MINUS_ONE):
        return zeta_at_integer(n) if z == ONE else (TWO ** (1 - n) - 1) * zeta_at_integer(n)
    if values.has_parameters(z):
        return None
    parts = values.parts(z)
    z, size = values.simplify(values.tidy(parts.whole)), values.compare(parts.norm, ONE)
    if size > 0 or (not size and values.sign(parts.imaginary) < 0):
        return values.tidy(_inverted(n, z))
    if z == I and n <= 3:  # Dirichlet's beta function at 2 and 3
        return (TWO ** (1 - n) - 1) * zeta_at_integer(n) / TWO**n + I * (CATALAN.tree if n == 2 else PI**3 / 32)
    if z == HALF and n <= 3:
        log2 = call("log", TWO)
        return PI**2 / 12 - log2**2 / 2 if n == 2 else 7 * zeta_at_integer(3) / 8 - PI**2 * log2 / 12 + log2**3 / 6
    if n == 2 and (nearer := _dilogarithm_nearer_zero(values, z, parts.real, parts.norm)):
        return values.tidy(nearer)
    return call("polylog", order, z)


def _dilogarithm_nearer_zero(values: Values, z: Expr, real: Expr, norm: Expr) -> Expr | None:
    """Euler's reflection and Landen's identity lead into |z| <= 1, |1 - z| <= 1, Re(z) <= 1/2."""
    rest = minus(ONE, z)
    side = values.compare(real, HALF)
    if side > 0 or (not side and values.sign(values.parts(z).imaginary) < 0):
        return PI**2 / 6 - call("log", z) * call("log", rest) - call("polylog", TWO, rest)
    to_unit = not side and not values.compare(norm, HALF)  # (1 + I)/2 leads to -I
    if to_unit or (values.compare(norm, 2 * real) > 0 and values.compare(norm, ONE) < 0 and not values.is_real(z)):
        return -call("polylog", TWO, -z / rest) - call("log", rest) ** 2 / 2
    return None


def _series(ex: Expander, order: Expr, u: Expr) -> Series | None:
    values, n = ex.values, as_integer(order) or 0
    if not 0 < n <= MAX_ORDER:
        return None
    if n == 1:
        return ex.of(-call("log", 1 - u))
    near = ex.around(ex.of(u))
    if near is None or (values.is_real(near[0]) and values.compare(values.parts(near[0]).real, ONE) > 0):
        return ex.of(_inverted(n, u))
    c, h = near
    if values.vanishes(c):
        return ex.compose(lambda k: number(1, k**n) if k else ZERO, h, ex.length + 1)
    if not values.is_zero(c - 1):
        return ex.taylor("polylog", (order,), c, h)
    mu = call("log", u)
    harmonic = add(*[number(1, k) for k in range(1, n)])
    regular = ex.compose(lambda k: (harmonic if k == n - 1 else zeta_at_integer(n - k)) / factorial(k), ex.of(mu))
    return ex.sum(regular, ex.of(-(mu ** (n - 1)) * call("log", -mu) / factorial(n - 1)))


POLYLOG = Function(
    "polylog",
    arity=2,
    reserved=True,
    maxima="li[#1](#2)",
    mathematica="PolyLog",
    latex=r"\operatorname{Li}_{#1}(#2)",
    derivative=lambda s, u: (_elementary(s - 1, u) or call("polylog", s - 1, u)) / u,
    ball=lambda s, u: u.polylog(s),
    slope=lambda v, s, u: u.polylog(s - 1) / u,
    reduced=_reduced,
    primitive=descends,
    in_primitives=_elementary,
    integrated=lambda s, u: call("polylog", s + 1, u),
    off_cut=off_right_cut,
    series=_series,
    real_where=lambda u: 1 - u,
    branch_points=(ONE,),
)
