import itertools
import math
import random

import pytest
from flint import fmpz_poly

from liouville_kernel.algebra.small_factors import irreducible_factor, is_small


def assert_agrees_with_flint(dense):
    if is_small(dense) and math.gcd(*dense) == 1:
        factors = [[int(c) for c in factor.coeffs()] for factor, _ in fmpz_poly(dense).factor()[1]]
        assert irreducible_factor(dense) in factors, dense


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_every_tiny_polynomial(degree):
    for lower in itertools.product(range(-4, 5), repeat=degree):
        for lead in (1, 2, 4):
            assert_agrees_with_flint([*lower, lead])


def test_products_of_quadratics():
    rng = random.Random(1)
    for _ in range(3000):
        first = [rng.randint(-12, 12), rng.randint(-30, 30), rng.randint(1, 12)]
        # Proportional ends make the equations for the middle coefficients dependent.
        scale = rng.randint(1, 2)
        alike = [scale * first[0], rng.randint(-30, 30), scale * first[2]]
        other = [rng.randint(-12, 12), rng.randint(-30, 30), rng.randint(1, 12)]
        for second in (alike, other):
            assert_agrees_with_flint([int(c) for c in (fmpz_poly(first) * fmpz_poly(second)).coeffs()])
