"""Claims in elliptic and hypergeometric functions."""

import pytest
from tests.oracle import tree

from liouville_kernel.calculus.verification.driver import verify


@pytest.mark.parametrize(
    ("integrand", "claim", "status"),
    [
        ("1/sqrt(1 - x**4)", "elliptic_f(asin(x), -1)", "correct"),
        ("1/sqrt(1 - sin(x)**2/2)", "elliptic_f(x, 1/4)", "incorrect"),
        ("elliptic_k(x)", "2*elliptic_e(x) - 2*(1 - x)*elliptic_k(x)", "correct"),
        ("elliptic_k(x)", "2*elliptic_e(x) - 2*elliptic_k(x)", "incorrect"),
        ("x**m*(1 + x)**n", "x**(m + 1)*hyper((-n, m + 1), (m + 2,), -x)/(m + 1)", "correct"),
        ("x/sqrt(1 - x**3)", "x**2*hyper((1/2, 1/3), (4/3,), x**3)", "incorrect"),
        ("x**a*(1 - x)**b*(1 + 2*x)**c", "x**(a + 1)*appellf1(a + 1, -b, -c, a + 2, x, -2*x)/(a + 1)", "correct"),
        ("sqrt(1 - x)*sqrt(1 + x**2)", "x*appellf1(1, -1/2, -1/2, 2, x, -x**2)", "incorrect"),
    ],
)
def test_a_claim(integrand, claim, status):
    assert verify(tree(integrand), tree(claim), "x").status == status
