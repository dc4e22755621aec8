"""Appell's function, against Euler's integral in mpmath and against the cases that reduce to Gauss's."""

import mpmath
import pytest

from liouville_kernel.algebra.balls import ball, precision
from liouville_kernel.functions.families.hypergeometric_values import appell_f1
from liouville_kernel.functions.table import function_named


@pytest.mark.parametrize(
    ("x", "y", "corners"),
    [
        (0.25, -7, []),
        (2 + 1j, 2 - 1j, []),
        (2 + 0.25j, 3 - 0.25j, [0.33 + 0j, 0.5]),
        (3, 5, [0.3 - 0.2j]),
        (2, 4 + 1j, [0.235, 0.5 - 0.1j]),
    ],
)
def test_it_is_eulers_integral(x, y, corners):
    wanted = mpmath.quad(lambda t: 2 * t * (1 - x * t) ** -0.25 * (1 - y * t) ** (1.5 + 1j), [0, *corners, 1])
    with precision(128):
        found = appell_f1(*map(ball, (2, 0.25, -1.5 - 1j, 3, x, y)))
    assert found.rel_accuracy_bits() > 110
    assert complex(found) == pytest.approx(complex(wanted), rel=1e-9)


@pytest.mark.parametrize(("x", "y"), [(0.3, -0.2), (3, -7), (3, 5), (1e6, 0.999), (1, 0.5), (1.0001, -50)])
@pytest.mark.parametrize("a", [-2.375, -2, 0.125, 2.75])
def test_it_reduces_to_gausss_function(a, x, y):
    """Where c = b1 + b2 (DLMF 16.16.1)."""
    with precision(128):
        a, x, y = ball(a), ball(x), ball(y)
        found = appell_f1(a, ball(0.25), ball(0.5), ball(0.75), x, y)
        wanted = (1 - y) ** -a * ((x - y) / (1 - y)).hypgeom_2f1(a, 0.25, 0.75)
    if x == 1 and a.real > 0.5:
        assert not found.is_finite()
    else:
        assert found.overlaps(wanted) and abs(found - wanted) < 1e-25 * (1 + abs(wanted))


@pytest.mark.parametrize("z", [0.95, -7.5, 1.25, 30, 2 + 1j, 1 - 0.5j])
def test_higher_orders_are_continued(z):
    """hyper((1, 1, 1), (2, 2), z) is polylog(2, z)/z, whose parameters all differ by integers."""
    with precision(128):
        found = function_named("hyp3f2", 6).ball(*map(ball, (1, 1, 1, 2, 2, z)))
        assert found.overlaps(ball(z).polylog(2) / z) and found.rel_accuracy_bits() > 100
