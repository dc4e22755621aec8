"""The classical orthogonal polynomials (DLMF, chapter 18). Of a natural degree they are written out."""

from collections.abc import Callable
from functools import partial
from math import factorial

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.expressions.expanded import as_integer
from liouville_kernel.expressions.tree import HALF, MINUS_ONE, ONE, ZERO, Expr, add, call, mul, number
from liouville_kernel.functions.families.shared import off_left_cut
from liouville_kernel.functions.record import Function
from liouville_protocol.errors import TooLargeError

MAX_DEGREE = 100


def _off_cut(u: Ball) -> bool:
    return off_left_cut(u + 1)


def _rising(a: Expr, count: int) -> Expr:
    return mul(*[a + k for k in range(count)])


def _symmetric(weight: Callable[[int], Expr], n: int, u: Expr) -> Expr:
    scales = [number((-1) ** k * 2 ** (n - 2 * k), factorial(k) * factorial(n - 2 * k)) for k in range(n // 2 + 1)]
    return add(*[scale * weight(k) * u ** (n - 2 * k) for k, scale in enumerate(scales)])


def _gegenbauer(n: int, a: Expr, u: Expr) -> Expr:
    return _symmetric(lambda k: _rising(a, n - k), n, u)


def _chebyshev(n: int, u: Expr) -> Expr:
    return _symmetric(lambda k: number(n * factorial(n - k - 1), 2), n, u) if n else ONE


def _laguerre(n: int, a: Expr, u: Expr, weight: Callable[[int], Expr] = lambda k: ONE) -> Expr:
    scales = [number((-1) ** k, factorial(k) * factorial(n - k)) for k in range(n + 1)]
    return add(*[scale * weight(k) * _rising(a + k + 1, n - k) * u**k for k, scale in enumerate(scales)])


def _jacobi(n: int, a: Expr, b: Expr, u: Expr) -> Expr:
    return _laguerre(n, a, (1 - u) / 2, lambda k: _rising(a + b + n + 1, k))


def _written_out(polynomial: Callable[..., Expr], degree: Expr, *args: Expr) -> Expr | None:
    n = as_integer(degree)
    if n is not None and n > MAX_DEGREE:
        raise TooLargeError(f"an orthogonal polynomial is written out up to degree {MAX_DEGREE}")
    return None if n is None or n < 0 else polynomial(n, *args)


def _symmetric_derivative(name: str, lower: Expr, n: Expr, *args: Expr) -> Expr:
    u = args[-1]
    return (n * u * call(name, n, *args) - lower * call(name, n - 1, *args)) / (u**2 - 1)


def _jacobi_derivative(n: Expr, a: Expr, b: Expr, u: Expr) -> Expr:
    s, own, lower = 2 * n + a + b, call("jacobi", n, a, b, u), call("jacobi", n - 1, a, b, u)
    return (n * (a - b - s * u) * own + 2 * (n + a) * (n + b) * lower) / (s * (1 - u**2))


def _jacobi_recurrence(n: Expr, a: Expr, b: Expr, u: Expr) -> list[Expr]:
    s = 2 * n + a + b + 2
    middle = -(s + 1) * (s * (s + 2) * u + a**2 - b**2)
    return [2 * (n + a + 1) * (n + b + 1) * (s + 2), middle, 2 * (n + 2) * (n + a + b + 2) * s]


LEGENDRE = Function(
    "legendre",
    arity=2,
    maxima="legendre_p",
    mathematica="LegendreP",
    derivative=lambda n, u: _symmetric_derivative("legendre", n, n, u),
    ball=lambda n, u: u.legendre_p(n),
    slope=lambda v, n, u: n * (u * v - u.legendre_p(n - 1)) / (u * u - 1),
    at_numbers=partial(_written_out, lambda n, u: _gegenbauer(n, HALF, u)),
    recurrence=lambda n, u: [n + 1, -(2 * n + 3) * u, n + 2],
    off_cut=_off_cut,
    real_where=lambda u: u + 1,
    branch_points=(MINUS_ONE,),
)
CHEBYSHEV_T = Function(
    "chebyshevt",
    arity=2,
    maxima="chebyshev_t",
    mathematica="ChebyshevT",
    derivative=lambda n, u: _symmetric_derivative("chebyshevt", n, n, u),
    ball=lambda n, u: u.chebyshev_t(n),
    slope=lambda v, n, u: n * u.chebyshev_u(n - 1),
    at_numbers=partial(_written_out, _chebyshev),
    recurrence=lambda n, u: [ONE, -2 * u, ONE],
    off_cut=_off_cut,
    real_where=lambda u: u + 1,
    branch_points=(MINUS_ONE,),
)
CHEBYSHEV_U = Function(
    "chebyshevu",
    arity=2,
    maxima="chebyshev_u",
    mathematica="ChebyshevU",
    derivative=lambda n, u: _symmetric_derivative("chebyshevu", n + 1, n, u),
    ball=lambda n, u: u.chebyshev_u(n),
    slope=lambda v, n, u: 2 * u.gegenbauer_c(n - 1, ball(2)),
    at_numbers=partial(_written_out, lambda n, u: _gegenbauer(n, ONE, u)),
    recurrence=lambda n, u: [ONE, -2 * u, ONE],
    off_cut=_off_cut,
    real_where=lambda u: u + 1,
    branch_points=(MINUS_ONE,),
)
GEGENBAUER = Function(
    "gegenbauer",
    arity=3,
    maxima="ultraspherical",
    mathematica="GegenbauerC",
    derivative=lambda n, a, u: _symmetric_derivative("gegenbauer", n + 2 * a - 1, n, a, u),
    ball=lambda n, a, u: u.gegenbauer_c(n, a),
    slope=lambda v, n, a, u: 2 * a * u.gegenbauer_c(n - 1, a + 1),
    at_numbers=partial(_written_out, _gegenbauer),
    recurrence=lambda n, a, u: [n + 2 * a, -2 * (n + a + 1) * u, n + 2],
    off_cut=_off_cut,
    real_where=lambda u: u + 1,
    branch_points=(MINUS_ONE,),
)
JACOBI = Function(
    "jacobi",
    arity=4,
    maxima="jacobi_p",
    mathematica="JacobiP",
    derivative=_jacobi_derivative,
    ball=lambda n, a, b, u: u.jacobi_p(n, a, b),
    slope=lambda v, n, a, b, u: (n + a + b + 1) / 2 * u.jacobi_p(n - 1, a + 1, b + 1),
    at_numbers=partial(_written_out, _jacobi),
    recurrence=_jacobi_recurrence,
    off_cut=_off_cut,
    real_where=lambda u: u + 1,
    branch_points=(MINUS_ONE,),
)
HERMITE = Function(
    "hermite",
    arity=2,
    mathematica="HermiteH",
    derivative=lambda n, u: 2 * n * call("hermite", n - 1, u),
    ball=lambda n, u: u.hermite_h(n),
    slope=lambda v, n, u: 2 * n * u.hermite_h(n - 1),
    at_numbers=partial(_written_out, lambda n, u: _symmetric(lambda k: number(factorial(n)), n, u)),
    recurrence=lambda n, u: [2 * (n + 1), -2 * u, ONE],
    off_cut=lambda u: True,
    real=True,
)
LAGUERRE = Function(
    "laguerre",
    arity=2,
    mathematica="LaguerreL",
    derivative=lambda n, u: n * (call("laguerre", n, u) - call("laguerre", n - 1, u)) / u,
    ball=lambda n, u: u.laguerre_l(n),
    slope=lambda v, n, u: -u.laguerre_l(n - 1, 1),
    at_numbers=partial(_written_out, lambda n, u: _laguerre(n, ZERO, u)),
    recurrence=lambda n, u: [n + 1, u - 2 * n - 3, n + 2],
    off_cut=lambda u: True,
    real=True,
)
ASSOCIATED_LAGUERRE = Function(
    "assoc_laguerre",
    arity=3,
    maxima="gen_laguerre",
    mathematica="LaguerreL",
    latex=r"\operatorname{assoc\_laguerre}",
    derivative=lambda n, a, u: (
        (n * call("assoc_laguerre", n, a, u) - (n + a) * call("assoc_laguerre", n - 1, a, u)) / u
    ),
    ball=lambda n, a, u: u.laguerre_l(n, a),
    slope=lambda v, n, a, u: -u.laguerre_l(n - 1, a + 1),
    at_numbers=partial(_written_out, _laguerre),
    recurrence=lambda n, a, u: [n + a + 1, u - 2 * n - a - 3, n + 2],
    off_cut=lambda u: True,
    real=True,
)
