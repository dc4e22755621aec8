"""Elementary integrands on curves of positive genus."""

from fractions import Fraction

from tests.benchmarks.proofs.pieces import IRRATIONALS, Elementary, derivative_of, fraction, nonzero, polynomial

# Kubert: (0, 0) has this order on y**2 + (1 - c)*x*y - b*y = x**3 - b*x**2, for (b, c) at any t.
_TORSION = {
    4: lambda t: (t, 0 * t),
    5: lambda t: (t, t),
    6: lambda t: (t + t * t, t),
    7: lambda t: (t**3 - t * t, t * t - t),
    8: lambda t: ((2 * t - 1) * (t - 1), (2 * t - 1) * (t - 1) / t),
    9: lambda t: (t * t * (t - 1) * (t * t - t + 1), t * t * (t - 1)),
}
_FIRST_PRIMES = (5 * 7, 5 * 7 * 11 * 13, 103, 103 * 107, 103 * 107 * 109, 103 * 107 * 109 * 113 * 127)


def _atanh(y, p):
    return f"log(({y} + {p})/({y} - {p}))"


def _sharing_zeros(rng, coefficient=nonzero):
    """y, p and q such that y - p and y - q, or y + q, have common zeros: there the residues of two logarithms add."""
    p, shared = polynomial(rng, rng.randint(0, 1)), polynomial(rng, size := rng.randint(1, 2), "x", coefficient)
    y = f"sqrt({p}**2 + {shared}*{polynomial(rng, rng.randint(3, 4) - size)})"
    return y, p, f"({rng.choice('+-')}{p} + {nonzero(rng, 2)}*{shared})"


def dependent_residues(rng):
    y, p, q = _sharing_zeros(rng)
    first, second = rng.sample(["1", *IRRATIONALS[:6], "I"], 2)
    if rng.random() < 0.4:  # conjugate levels, whose product is rational
        first, second = rng.sample(["1", "sqrt(2)", "sqrt(3)", "sqrt(5)"], 2)
    return derivative_of(f"{first}*{_atanh(y, p)} + {second}*{_atanh(y, q)}")


def residues_outside_the_field(rng):
    """The residues are roots of numbers that the integrand does not hold."""
    k, m = rng.sample([2, 3, 5, 6, -1, -2, -3, 8, 12], 2)
    y = f"sqrt({polynomial(rng, rng.randint(3, 4))})"
    p, q = (polynomial(rng, rng.randint(0, 1)) for _ in range(2))
    slopes = [derivative_of(f"{r}/{y}").integrand for r in (p, q)]
    return Elementary(f"({slopes[0]})/(1 - ({k})*{p}**2/{y}**2) + ({slopes[1]})/(1 - ({m})*{q}**2/{y}**2)", {})


def long_divisors(rng):
    """Principal, but with more zeros than the first search tries, so that the order bound is put to it."""
    y, p, q = _sharing_zeros(rng)
    first, second = rng.sample([3, 5, 7, 8, 11, 13, 17, 35, 60], 2)
    return derivative_of(f"{first}*{_atanh(y, p)} + {second}*{_atanh(y, q)}")


def torsion_points(rng):
    """Miller's function: the lines through P and its multiples. The orders 5 and 7 are primes that the proofs use."""
    order = rng.choice(list(_TORSION))
    b, c = _TORSION[order](Fraction(rng.choice([2, 3, 4, 5, 7, -2, -3, -4]), rng.choice([1, 1, 11])))
    square, linear = (1 - c) ** 2 - 4 * b, -2 * b * (1 - c)
    y = f"sqrt(4*x**3 + ({square})*x**2 + ({linear})*x + ({b * b}))"
    terms, (x0, y0) = [], (Fraction(0), -b)
    for _ in range(order - 2):
        slope = (y0 + b) / x0 if x0 else linear / (-2 * b)
        terms.append(_atanh(y, f"(({slope})*x - ({b}))"))
        x0 = (slope * slope - square) / 4 - x0
        y0 = b - slope * x0
    extra = rng.choice(["0", f"{rng.choice(['1', *IRRATIONALS[:3]])}*{_atanh(y, polynomial(rng, 1))}"])
    return derivative_of(f"({' + '.join(terms)})/{order} + {extra}")


def bad_primes(rng):
    """Poles, branch points or residues meet or vanish modulo the first primes that the proofs try."""

    def multiple(rng):
        return f"({rng.randint(-1, 1)} + {nonzero(rng, 2)}*{rng.choice(_FIRST_PRIMES)})"

    y, p, q = _sharing_zeros(rng, multiple)
    weights = [rng.choice(["1", "13", f"1/{rng.choice(_FIRST_PRIMES)}", multiple(rng)]) for _ in range(2)]
    return derivative_of(f"({weights[0]})*{_atanh(y, p)} + ({weights[1]})*{_atanh(y, q)}")


def curves_with_parameters(rng):
    """The proofs give the parameters small integer values, at which these curves degenerate."""
    y, p, q = _sharing_zeros(rng, lambda rng: rng.choice([nonzero(rng), nonzero(rng), "(a - 3)", "(a - 8)", "a"]))
    weights = rng.choice([("1", "0"), ("1", "1"), ("7", "11"), ("1", "a"), ("1", "(a - 3)")])
    return derivative_of(f"{weights[0]}*{_atanh(y, p)} + {weights[1]}*{_atanh(y, q)}")


def higher_roots(rng):
    """Cube and fourth roots, whose curves cover others."""
    n = rng.choice([3, 3, 4])
    z = f"{polynomial(rng, rng.randint(2, 3))}**(1/{n})"
    if rng.random() < 0.5:
        z = f"({nonzero(rng)}*x**{n} + {nonzero(rng)})**(1/{n})"
    logarithms = [f"log({z} - {rng.choice([nonzero(rng), f'{nonzero(rng, 2)}*x'])})" for _ in range(2)]
    return derivative_of(f"{logarithms[0]} + {rng.choice(['0', '0', '9', 'sqrt(2)', 'sqrt(3)'])}*{logarithms[1]}")


def conjugate_branch_points(rng):
    """The branch points lie in a number field, and the radicand may be rational all the same."""
    r = rng.choice([*IRRATIONALS[:3], "I"])
    first, second = rng.choice([(1, 1), (1, 0), (3, 1), (1, 3)])
    y = f"sqrt((x - {r})**{first}*(x + {r})**{second}*{polynomial(rng, rng.randint(1, 2))})"
    return derivative_of(f"{fraction(rng)}*{y} + {_atanh(y, polynomial(rng, 0))}")


def exact_forms(rng):
    """Hermite reduction must remove multiple poles everywhere, and leave the simple ones at infinity."""
    p = polynomial(rng, rng.randint(2, 3))
    y = f"sqrt({p}**2 + {polynomial(rng, rng.randint(0, 1))})"
    return derivative_of(f"{fraction(rng)}*{y}**({rng.choice([-3, -1, 1, 3])}) + {nonzero(rng)}*log({p} + {y})")


def binomials(rng):
    """Chebyshev: x**m*(a + b*x**n)**p is elementary if (m + 1)/n or (m + 1)/n + p is an integer."""
    n, p = rng.randint(2, 6), Fraction(rng.choice([-5, -1, 1, 7]), rng.choice([2, 3, 4, 6]))
    m = n * (rng.randint(-2, 2) - rng.choice([0, p])) - 1
    return Elementary(f"x**({m})*({rng.choice(['a', nonzero(rng)])} + {nonzero(rng)}*x**{n})**({p})", {})


def _nested_root(rng, coefficient=nonzero):
    """A root over a curve of positive genus. Its radicand may vanish twice or at a branch point, or cancel far out."""
    inner = polynomial(rng, rng.randint(3, 4), "x", coefficient)
    y, p = f"sqrt({inner})", polynomial(rng, rng.randint(1, 2), "x", coefficient)
    radicand = rng.choice(
        [
            f"{p} + {y}",
            f"x*({p} + {y})",
            f"x + sqrt(x*{inner})",
            f"x**2 - sqrt(x**4 + {polynomial(rng, 1, 'x', coefficient)})",
            f"1 + x - sqrt(1 + 2*x + x**2 + x**2*{polynomial(rng, 1, 'x', coefficient)})",
            f"x + {polynomial(rng, 2, 'x', coefficient)}**(1/3)",
        ]
    )
    return f"(({radicand})**(1/{rng.choice([2, 2, 2, 3])}))"


def nested_exact_forms(rng):
    """Multiple poles at singular points and at infinity, where only the true integral basis removes them."""
    z = _nested_root(rng)
    return derivative_of(f"{fraction(rng)}*{z}**{rng.choice([-3, -1, 1, 3])} + {rng.randint(0, 1)}*log({z} + 1)")


def nested_logarithms(rng):
    """Their coefficients may vanish modulo the first primes of the Cartier test."""

    def multiple(rng):
        return f"({rng.randint(-1, 1)} + {rng.choice([61, 61 * 67, 61 * 67 * 71 * 73])})"

    z = _nested_root(rng, rng.choice([nonzero, nonzero, multiple]))
    first, second = (rng.choice([f"log({z} + {nonzero(rng)})", f"atan({z})", f"log({z} - x)"]) for _ in range(2))
    return derivative_of(f"{first} + {rng.choice(['0', '0', '3', '1/61', 'sqrt(2)', 'a'])}*{second}")


def many_residues(rng):
    """Chords of y**2 = x**3 + 17 through common points: the residues span several dimensions, with long divisors."""
    points = [(x, sign * y) for x, y in ((-2, 3), (-1, 4), (2, 5), (4, 9), (8, 23)) for sign in (1, -1)]
    terms = []
    for _ in range(rng.randint(4, 6)):
        (x0, y0), (x1, y1) = rng.sample(points, 2)
        slope = Fraction(y1 - y0, x1 - x0) if x0 != x1 else Fraction(3 * x0 * x0, 2 * y0)
        weight = f"{nonzero(rng, 3)}*{rng.choice(['1', 'sqrt(2)', 'sqrt(3)', 'a'])}"
        terms.append(f"{weight}*{_atanh('sqrt(x**3 + 17)', f'({y0} + ({slope})*(x - ({x0})))')}")
    return derivative_of(" + ".join(terms))


FAMILIES = (
    *(dependent_residues, residues_outside_the_field, long_divisors, torsion_points, bad_primes),
    *(curves_with_parameters, higher_roots, conjugate_branch_points, exact_forms, binomials),
    *(nested_exact_forms, nested_logarithms, many_residues),
)
