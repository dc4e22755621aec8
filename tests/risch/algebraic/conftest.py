from collections.abc import Callable

import pytest
from tests import oracle

from liouville_kernel.algebra.balls import ball
from liouville_kernel.expressions.tree import I, walk
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.integrals.verdict import Verdict
from liouville_kernel.syntax import read


@pytest.fixture
def decide() -> Callable[[str], Verdict]:
    return lambda text: oracle.decide(text, steps=True)


@pytest.fixture
def assert_integral(decide: Callable[[str], Verdict]) -> Callable[..., None]:
    """The answer is real in form, and has the derivative of the expected one, which it is at most thrice as long as."""

    def check(integrand: str, expected: str, at: float = 0.40625) -> None:
        verdict, wanted = decide(integrand), read(expected, "sympy").expr
        assert verdict.status == "elementary"
        answer = verdict.antiderivative
        point = Point({"x": ball(at), "a": ball(1.25), "b": ball(0.75), "c": ball(2.5), "m": ball(1.5)}, "x")
        assert abs(point.slope(answer) - point.slope(wanted)) < 1e-9
        assert I not in walk(answer)
        assert answer.size <= 3 * wanted.size

    return check
