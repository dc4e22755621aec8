"""The logarithm of the gamma function, its derivatives, and the zeta functions (DLMF 5.15 and chapter 25)."""

from math import factorial, perm

from liouville_kernel.algebra.balls import NAN, Ball, ball
from liouville_kernel.algebra.numerics import zeta_slope
from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import HALF, ONE, PI, TWO, ZERO, Expr, Num, add, call, number
from liouville_kernel.functions.families.constants import CATALAN, EULER_GAMMA
from liouville_kernel.functions.families.interfaces import Expander, Series, Values
from liouville_kernel.functions.families.polylogarithm import bernoulli_number, zeta_at_integer
from liouville_kernel.functions.families.shared import MAX_ORDER, off_left_cut
from liouville_kernel.functions.families.trigonometric import at_multiple_of_pi
from liouville_kernel.functions.record import Function


def _at_integers(u: Expr) -> Expr:
    return call("sin", PI * u)


def _polygamma_ball(n: Ball, u: Ball) -> Ball:
    """Systems disagree on a negative order."""
    return NAN if n.is_exact() and n.contains_integer() and n.real < 0 else u.polygamma(n)


def _polygamma_at_rational(values: Values, order: Expr, u: Expr) -> Expr | None:
    """By the recurrence, from an argument up to 1 (DLMF 5.15.5)."""
    n = as_integer(order)
    if n is None or not 0 <= n < MAX_ORDER or type(u) is not Num or not 0 < u.value < MAX_ORDER:
        return None
    start, scale = number((u.top - 1) % u.bottom + 1, u.bottom), (-1) ** n * factorial(n)
    steps = add(*[number(scale / (start.value + k) ** (n + 1)) for k in range(int(u.value - start.value))])
    if not n and start.bottom in (1, 2, 3, 4, 6):
        return steps + _digamma(start)
    if start.bottom <= 2:
        return steps - number(scale * (1 if start == ONE else 2 ** (n + 1) - 1)) * zeta_at_integer(n + 1)
    if start.bottom == 4 and n <= 2:  # the sum and the difference of Dirichlet's lambda and beta functions
        odd, beta = (1 - TWO ** (-n - 1)) * zeta_at_integer(n + 1), CATALAN.tree if n == 1 else PI**3 / 32
        return steps - times(number(scale * 4 ** (n + 1), 2), odd + (2 - start.top) * beta)
    return steps + call("polygamma", order, start)


def _digamma(u: Num) -> Expr:
    """Gauss's theorem (DLMF 5.4.19), where its cosines are rational."""
    if u == ONE:
        return -EULER_GAMMA.tree
    twos, threes = {2: (4, 0), 3: (0, 3), 4: (6, 0), 6: (4, 3)}[u.bottom]
    logarithms = twos * call("log", TWO) / 2 + threes * call("log", number(3)) / 2
    return minus(-EULER_GAMMA.tree - PI * at_multiple_of_pi("cot", u) / 2, logarithms)


def _stirling(ex: Expander, n: Expr, u: Expr) -> Series | None:
    """The derivative of order n + 1 of Stirling's series, in the right half-plane (DLMF 5.11.1 and 5.15.9)."""
    order = as_integer(n + 1)
    if order is None or not 0 <= order < MAX_ORDER or ex.around(ex.of(u)) is not None or ex.direction(u)[0] <= 0:
        return None
    if order < 2:
        main = call("log", u) - HALF / u if order else (u - HALF) * call("log", u) - u + call("log", 2 * PI) / 2
    else:
        main = (factorial(order - 2) * u + number(factorial(order - 1), 2)) * number(-1) ** order / u**order

    def coefficient(j: int) -> Expr:
        return bernoulli_number(j + 2) * number((-1) ** order * perm(j + order, order), (j + 1) * (j + 2))

    return ex.sum(ex.of(main), ex.product(ex.of(1 / u ** (order + 1)), ex.compose(coefficient, ex.of(1 / u))))


def _polygamma_integrated(n: Expr, u: Expr) -> Expr:
    return call("loggamma", u) if n == ZERO else call("polygamma", n - 1, u)


def _zeta_reduced(values: Values, s: Expr) -> Expr | None:
    n = as_integer(s)
    return None if n is None or n == 1 or abs(n) > MAX_ORDER else zeta_at_integer(n)


def _hurwitz_as_polygamma(s: Expr, u: Expr) -> Expr | None:
    n = as_integer(s) or 0
    return number((-1) ** n, factorial(n - 1)) * call("polygamma", s - 1, u) if 1 < n < MAX_ORDER else None


LOG_GAMMA = Function(
    "loggamma",
    maxima="log_gamma",
    mathematica="LogGamma",
    aliases=("lgamma", "gammaln"),
    derivative=lambda u: call("polygamma", ZERO, u),
    ball=ball.lgamma,
    slope=lambda v, u: u.digamma(),
    values={ONE: ZERO, TWO: ZERO},
    reduced=lambda values, u: call("log", PI) / 2 if u == HALF else None,
    series=lambda ex, u: _stirling(ex, -ONE, u),
    undefined_at=(ZERO,),
    off_cut=off_left_cut,
    real_where=lambda u: u,
    branch_points=(ZERO,),
    breaks=_at_integers,
)
POLYGAMMA = Function(
    "polygamma",
    arity=2,
    maxima="psi[#1](#2)",
    mathematica="PolyGamma",
    derivative=lambda n, u: call("polygamma", n + 1, u),
    ball=_polygamma_ball,
    slope=lambda v, n, u: _polygamma_ball(n + 1, u),
    reduced=_polygamma_at_rational,
    singular_orders=True,
    integrated=_polygamma_integrated,
    series=_stirling,
    off_cut=off_left_cut,
    real_where=lambda u: u,
    branch_points=(ZERO,),
    breaks=_at_integers,
)
ZETA = Function(
    "zeta",
    letter=True,
    plain="Zeta",
    latex=r"\operatorname{zeta}",
    ball=ball.zeta,
    slope=lambda v, s: zeta_slope(s),
    undefined_at=(ONE,),
    reduced=_zeta_reduced,
    meromorphic=True,
    real=True,
    breaks=lambda s: s - 1,
)
HURWITZ_ZETA = Function(
    "zeta",
    arity=2,
    letter=True,
    maxima="hurwitz_zeta",
    mathematica="HurwitzZeta",
    latex=r"\zeta",
    derivative=lambda s, u: -s * call("zeta", s + 1, u) if s != ZERO else -ONE,
    ball=lambda s, u: s.zeta(u),
    slope=lambda v, s, u: ball(-1) if s.is_zero() else -s * (s + 1).zeta(u),
    in_primitives=_hurwitz_as_polygamma,
    singular_orders=True,
    integrated=lambda s, u: None if s == TWO else call("zeta", s - 1, u),
    off_cut=off_left_cut,
    real_where=lambda u: u,
    branch_points=(ZERO,),
    breaks=_at_integers,
)
