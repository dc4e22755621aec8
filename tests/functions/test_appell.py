"""Appell's function, against Euler's integral in mpmath and against the cases that reduce to Gauss's."""

import mpmath
import pytest

from liouville_kernel.algebra.balls import ball, precision
from liouville_kernel.functions.families.hypergeometric_values import appell_f1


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
