"""Mellin transforms that several records are made from (DLMF 1.14 and 10.22.43)."""

from liouville_kernel.expressions.tree import HALF, PI, TWO, Expr, call, sqrt


def gamma(z: Expr) -> Expr:
    return call("gamma", z)


def left_pole(z: Expr) -> Expr:
    """1/z, where z is positive on the path."""
    return gamma(z) / gamma(z + 1)


def alternation(z: Expr) -> Expr:
    """cos(pi*z). It changes every second sign in the series that the poles of gamma(z) give."""
    return PI / (gamma(HALF + z) * gamma(HALF - z))


def of_bessel_j(s: Expr, n: Expr) -> Expr:
    return TWO ** (s - 1) * gamma((n + s) / 2) / gamma((n - s) / 2 + 1)


def of_bessel_i(s: Expr, n: Expr) -> Expr:
    return of_bessel_j(s, n) * alternation((n + s) / 2)


def of_bessel_k(s: Expr, n: Expr) -> Expr:
    return TWO ** (s - 2) * gamma((s + n) / 2) * gamma((s - n) / 2)


def of_bessel_y(s: Expr, n: Expr) -> Expr:
    return 2 * of_bessel_k(s, n) / (gamma((s - n - 1) / 2) * gamma((n - s + 3) / 2))


def of_sine(s: Expr) -> Expr:
    return sqrt(PI) * TWO ** (s - 1) * gamma((s + 1) / 2) / gamma(1 - s / 2)


def of_cosine(s: Expr) -> Expr:
    return sqrt(PI) * TWO ** (s - 1) * gamma(s / 2) / gamma((1 - s) / 2)


def of_gauss(s: Expr, a: Expr, b: Expr, c: Expr) -> Expr:
    """Of hyper(a, b, c, -u)."""
    return gamma(c) * gamma(s) * gamma(a - s) * gamma(b - s) / (gamma(a) * gamma(b) * gamma(c - s))
