import random

import pytest

from liouville_kernel.algebra.caches import Cache
from liouville_kernel.algebra.composition import decompose, substitute
from liouville_kernel.algebra.linear import constant_relations, rational_combination
from liouville_kernel.algebra.partial_fractions import partial_fractions
from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Ring, RingFullError, ZeroDivisorError
from liouville_kernel.algebra.sampling import PRIME, sample
from liouville_kernel.algebra.splitting import split
from liouville_kernel.algebra.univariate import Modulus, degree


@pytest.fixture
def ring():
    return Ring(4, 4)


def variables(ring, functions, constants):
    found = [ring.new_variable(False) for _ in range(functions)] + [ring.new_variable(True) for _ in range(constants)]
    return [ring.variable(var) for var in found]


def var_of(e):
    return e.mask.bit_length() - 1


def random_polynomial(rng, gens):
    terms = [rng.choice(gens) ** rng.randrange(3) * rng.choice(gens) * rng.randrange(1, 6) for _ in range(2)]
    return gens[0].ring.sum(terms) + rng.randrange(1, 5)


@pytest.mark.parametrize("seed", range(20))
def test_arithmetic_agrees_with_that_of_the_values(ring, seed):
    rng, gens = random.Random(seed), variables(ring, 2, 1)
    a, b, c = (random_polynomial(rng, gens) / random_polynomial(rng, gens) ** 2 for _ in range(3))

    def value(e):
        point = [rational(3 + 4 * var, 7) for var in range(ring.space.size)]
        return e.num.value_at(point) / e.denominator().num.value_at(point)

    def residue(e):
        return sample(e, var_of(gens[0]), 12345)

    assert value(a * b - c / a) == value(a) * value(b) - value(c) / value(a)
    assert residue(a * b - c / a) == (residue(a) * residue(b) - residue(c) * pow(residue(a), -1, PRIME)) % PRIME
    assert residue(gens[0] ** 2 / 5) == 12345**2 * pow(5, -1, PRIME) % PRIME
    assert (a + b) * c == a * c + b * c
    assert ring.sum([a, b, -a]) == b


@pytest.mark.parametrize("seed", range(20))
def test_partial_fractions_sum_to_the_whole(ring, seed):
    rng = random.Random(seed)
    x, a = variables(ring, 1, 1)
    f = random_polynomial(rng, [x, a]) ** 3 / (
        x ** rng.randrange(3) * (a * x + 1) ** rng.randrange(9) * (x * x + a) ** 2
    )
    found = partial_fractions(f, var_of(x))
    polynomial, poles = found.polynomial, found.poles
    parts = [digit * ring.product({p: -k}) for p, digits in poles.items() for k, digit in digits.items()]
    assert ring.sum([polynomial, *parts]) == f
    assert all(degree(digit, var_of(x)) < p.degree for p, digits in poles.items() for digit in digits.values())


def test_inverse_in_a_number_field_leaves_no_root_below(ring):
    x, root = variables(ring, 1, 1)
    ring.relate(var_of(root), (root**3 - 2).num)
    inverse = (x + root).inverse()
    assert inverse == (x * x - root * x + root * root) / (x**3 + 2)


def test_a_reducible_relation_is_noticed(ring):
    (sign,) = variables(ring, 0, 1)
    ring.relate(var_of(sign), (sign**2 - 1).num)
    with pytest.raises(ZeroDivisorError):
        (sign + 1).inverse()


def test_bezout_inverse_with_a_parameter(ring):
    x, a = variables(ring, 1, 1)
    modulus = Modulus(a * x**3 + x + 1, var_of(x))
    assert modulus.reduce(modulus.invert(x * x + a) * (x * x + a)) == 1


def test_factoring_over_an_extension(ring):
    x, root = variables(ring, 1, 1)
    ring.relate(var_of(root), (root**2 - 2).num)
    factors = split(x**4 + 1, var_of(x), root.mask)
    assert len(factors) == 2
    assert x * x + root * x + 1 in factors


def test_relations_over_the_constants_and_over_the_rationals(ring):
    x, a = variables(ring, 1, 1)
    assert constant_relations([1 / x, x, a / x + x]) == [{0: -a, 1: -ring.one, 2: ring.one}]
    assert rational_combination(a / x, [1 / x]) is None
    assert rational_combination(x / 2 + 3 / x, [1 / x, x]) == {0: 3, 1: rational(1, 2)}


def test_decomposition_undoes_substitution(ring):
    x, u = variables(ring, 2, 0)
    inner, outer = x + 1 / x, (u**3 + 2) / (u - 5)
    assert decompose(substitute(outer, var_of(u), inner), inner, var_of(x), var_of(u)) == outer
    assert decompose(x / (x**4 + 2), inner, var_of(x), var_of(u)) is None


def test_a_full_ring_says_which_kind_ran_out(ring):
    variables(ring, 0, 4)
    with pytest.raises(RingFullError) as caught:
        ring.new_variable(True)
    assert caught.value.constant


def test_cache_is_bounded_and_keeps_what_is_used():
    cache = Cache("test", 40_000)
    cache.put("kept", 1, 100)
    for key in range(1000):
        cache.put(key, key, 100)
        assert cache.get("kept") == 1
    assert len(cache) < 100
    assert cache.get(0) is None
    assert (cache.hits, cache.misses) == (1000, 1)


def test_a_small_ratio_needs_no_inverse(ring):
    (x,) = variables(ring, 1, 0)
    rng = random.Random(1)
    p, b = (ring.sum([x**k * rng.randrange(1, 10) for k in range(size)]) for size in (41, 40))
    modulus, ratio = Modulus(p, var_of(x)), x**7 * 3 / 5 - 2
    assert modulus.small_ratio(modulus.reduce(ratio * b), b / 3) == ratio * 3
    assert modulus.small_ratio(ring.one, b) is None
