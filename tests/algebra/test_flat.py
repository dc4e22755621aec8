"""Packed polynomials against FLINT's, with operands on both sides of every limit of the packing."""

import random
from fractions import Fraction

import pytest

from liouville_kernel.algebra.caches import clear_caches
from liouville_kernel.algebra.flat import Poly, of_flint
from liouville_kernel.algebra.packed import blank
from liouville_kernel.algebra.polynomials import Space
from liouville_kernel.algebra.rationals import rational

SPACES = {size: Space(size, packs=True) for size in (3, 8, 15, 16, 24, 32, 40)}


def random_flint(rng, space, variables, wild):
    top = space.layout.field
    degrees = [0, 0, 1, 1, 2, 3] + ([min(top, 130) // 2, min(top, 130), min(top, 130) + 1] if wild == "degrees" else [])
    bits = [2, 2, 4] + ([29, 30, 31, 59, 60, 61, 62, 63, 64] if wild == "digits" else [])
    terms = {}
    for _ in range(rng.choice([0, 1, 1, 2, 2, 3, 4, 7])):
        exponents = tuple(rng.choice(degrees) if var in variables else 0 for var in range(space.size))
        size = 2 ** rng.choice(bits)
        terms[exponents] = rng.choice([1, -1]) * rng.choice([1, size, size - 1, rng.randrange(size) + 1])
    return space.layout.context.from_dict(terms) / rng.choice([1, 1, 1, 2, 6, 2 ** rng.choice(bits) - 1])


def packed(space, flint):
    poly = of_flint(space.layout, flint)
    return Poly(space.layout, poly.words, poly.length, poly.den) if poly.pack() else poly


def operands(seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        space = SPACES[rng.choice(list(SPACES))]
        variables = rng.sample(range(space.size), 2) + rng.choice([[0], [space.size - 1]])
        wild = rng.choice([None, None, "degrees", "digits"])
        yield rng, space, variables, wild, *(random_flint(rng, space, variables, wild) for _ in range(2))


def assert_same(space, poly, flint):
    assert bool(poly.flint() == flint)
    unpacked = Poly(space.layout, blank(0), 3 * len(flint), 0, flint)
    assert poly == unpacked
    assert poly == packed(space, flint)
    assert hash(poly) == hash(unpacked)


@pytest.mark.parametrize("seed", range(8))
def test_arithmetic(seed):
    for rng, space, variables, _, u, v in operands(seed, 100):
        a, b, var, k = packed(space, u), packed(space, v), rng.choice(variables), rng.randrange(5)
        c = rational(rng.choice([0, -1, 3, 2**31, -(2**61), 2**70]), rng.choice([1, 2, 2**40]))
        pairs = [(a + b, u + v), (a - b, u - v), (a - a, u - u), (-a, -u), (a * b, u * v), (a**k, u**k)]
        pairs += [(a.times(c), u * c.flint()), (a.derivative(var), u.derivative(var))]
        pairs += [(a.integral(var), u.integral(var)), (a * b * a + b, u * v * u + v)]
        for found, wanted in pairs:
            assert_same(space, found, wanted)


@pytest.mark.parametrize("seed", range(8))
def test_division(seed):
    for _, space, _, wild, u, v in operands(seed, 100):
        if v:
            b = packed(space, v)
            assert_same(space, packed(space, u * v) / b, u)
            assert_same(space, packed(space, (u + 1) ** 2 * v) / b, (u + 1) ** 2)
            for w in (u, u * v + u) if wild != "degrees" or len(v) == 1 else ():
                a, (quotient, remainder) = packed(space, w), divmod(w, v)
                for found, wanted in zip((*a.divide(b), a // b, a % b), (quotient, remainder) * 2, strict=True):
                    assert_same(space, found, wanted)
                assert (a.exact_quotient(b) is None) == bool(remainder)


@pytest.mark.parametrize("seed", range(4))
def test_reading_the_parts(seed):
    for rng, space, variables, _, u, _ in operands(seed, 100):
        a, var = packed(space, u), rng.choice(variables)
        assert (a.degree(var), a.total_degree(), len(a)) == (u.degrees()[var], u.total_degree(), len(u))
        assert (a.is_constant(), a.is_one()) == (u.is_constant(), u.is_one())
        assert [(m, c.flint()) for m, c in a.terms()] == list(u.terms())
        point = [rational(rng.randrange(-9, 9), rng.randrange(1, 4)) for _ in range(space.size)]
        assert a.value_at(point).flint() == u(*[c.flint() for c in point])
        if u:
            parts = a.coefficients(var)
            assert a.mask == sum(1 << var for var, k in enumerate(u.degrees()) if k)
            assert (a.valuation(var), a.leading(var)) == (min(parts), parts[a.degree(var)])
            assert list(parts) == sorted(parts, reverse=True)
            assert not any(c.mask >> var & 1 for c in parts.values())
            assert_same(space, sum((c * space.gens[var] ** k for k, c in parts.items()), space.zero), u)
            assert_same(space, a.term_content(), u.term_content())
            assert a.leading_monomial(var + 1).monomial(0) == u.monomial(0)[: var + 1] + (0,) * (space.size - var - 1)
            assert a.times(a.content().inverse()).content() == 1


@pytest.mark.parametrize("seed", range(8))
def test_factors_are_those_of_flint_whatever_was_factored_before(seed):
    for rng, space, variables, wild, u, v in operands(seed, 60):
        whole = u * v ** rng.randrange(3) * rng.choice([1, random_flint(rng, space, variables[:1], None)])
        if whole and wild != "degrees":
            unit, wanted = whole.factor()
            found = space.factor(packed(space, whole))
            assert found[0].flint() == unit
            assert {p.poly: k for p, k in found[1].items()} == {packed(space, p): k for p, k in wanted}
            clear_caches()
            assert list(space.factor(packed(space, whole))[1].items()) == list(found[1].items())


def test_a_division_with_a_remainder_is_an_error():
    space = SPACES[8]
    with pytest.raises(ArithmeticError):
        (space.gens[1] + space.one) / space.gens[1]


def test_rationals_agree_with_fractions():
    rng = random.Random(0)
    values = [0, 1, -1, 6, -4, 2**61, -(2**61), 2**62 + 2, 3**50]
    for _ in range(500):
        pairs = [(rng.choice(values), rng.choice(values[1:])) for _ in range(2)]
        (a, b), (u, v), n = [rational(*pair) for pair in pairs], [Fraction(*pair) for pair in pairs], rng.choice(values)
        found = [a + b, a - b, a * b, n - a, n * a, abs(a), a**3] + ([a / b, n / b, b**-2] if b else [])
        wanted = [u + v, u - v, u * v, n - u, n * u, abs(u), u**3] + ([u / v, n / v, v**-2] if v else [])
        assert [(c.p, c.q) for c in found] == [c.as_integer_ratio() for c in wanted]
        assert (a < b, a >= n, n == a, a != b, int(a), a.floor()) == (u < v, u >= n, n == u, u != v, int(u), u // 1)
