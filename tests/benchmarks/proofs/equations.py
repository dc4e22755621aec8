"""Equations of order two that are built from Liouvillian solutions, of all three of Kovacic's cases.

Each family gives r for z'' = r*z. It is then disguised, by apparent singularities or an exponential factor.
"""

from fractions import Fraction
from typing import NamedTuple

from tests.benchmarks.proofs.pieces import IRRATIONALS, nonzero, polynomial
from tests.benchmarks.proofs.pieces import derivative as slope_of

# Schwarz's list, without the dihedral row: exponent differences at 0, 1 and infinity.
SCHWARZ = {
    "tetrahedral": ("1/2 1/3 1/3", "2/3 1/3 1/3"),
    "octahedral": ("1/2 1/3 1/4", "2/3 1/4 1/4"),
    "icosahedral": (
        *("1/2 1/3 1/5", "2/5 1/3 1/3", "2/3 1/5 1/5", "1/2 2/5 1/5", "3/5 1/3 1/5"),
        *("2/5 2/5 2/5", "2/3 1/3 1/5", "4/5 1/5 1/5", "1/2 2/5 1/3", "3/5 2/5 1/3"),
    ),
}
# Equal numbers, written so that the equality does not show.
_TWINS = (
    ("sqrt(2)*sqrt(3)", "sqrt(6)"),
    ("sqrt(5 + 2*sqrt(6))", "(sqrt(2) + sqrt(3))"),
    ("sqrt(3 + 2*sqrt(2))", "(1 + sqrt(2))"),
    ("sqrt(-2)", "I*sqrt(2)"),
    ("4**(1/3)", "2/2**(1/3)"),
    ("log(6)", "(log(2) + log(3))"),
    ("2*cos(pi/5)", "(1 + sqrt(5))/2"),
    ("exp(I*pi/3)", "(1 + I*sqrt(3))/2"),
    ("sin(a)**2", "(1 - cos(a)**2)"),
    ("4*atan(1)", "pi"),
    ("gamma(3/2)**2", "pi/4"),
    ("sqrt(a**2)**2", "a**2"),
)


class Solvable(NamedTuple):
    """The coefficients of y, y' and y''."""

    zeroth: str
    first: str
    second: str = "1"


def _d(text):
    return f"({slope_of(text)})"


def _riccati(rate):
    return f"({_d(rate)} + ({rate})**2)"


def _disguised(rng, r):
    way = rng.randrange(4)
    if way == 0:  # y = z' + a*z
        a = rng.choice([nonzero(rng), f"({nonzero(rng)}/x)"])
        b = f"({_d(a)} + {r})"
        u, v = f"({_d(b)} + {a}*{r})", f"({b} + {_d(a)})"
        return Solvable(f"{v}*{b} - {u}*{a}", f"{u} - {v}*{a}", f"{a}**2 - {b}")
    if way == 1:  # z = y*exp(integral of h)
        h = f"({polynomial(rng, 1)}/{polynomial(rng, rng.randint(0, 2))})"
        return Solvable(f"{_riccati(h)} - {r}", f"2*{h}")
    return Solvable(f"-{r}", "0")


def _zeros(rng):
    """The logarithmic derivative of a polynomial."""
    p = polynomial(rng, rng.randint(0, 3))
    return f"{_d(p)}/{p}"


def _growth(rng):
    return rng.choice(["0", "0", polynomial(rng, rng.randint(0, 2)), f"{nonzero(rng)}/x**{rng.randint(2, 3)}"])


def irrational_exponents(rng):
    """Their sum is rational."""
    c, d = rng.choice(IRRATIONALS), rng.choice(IRRATIONALS)
    rate = f"({c} + 1/2)/(x - 1) + ({d} + {nonzero(rng)}/2)/(x + 2) - ({c} + {d})/x + {_zeros(rng)} + {_growth(rng)}"
    return _disguised(rng, _riccati(rate))


def irreducible_poles(rng):
    """The exponents differ from root to root."""
    degree = rng.randint(2, 6)
    rate = f"{polynomial(rng, rng.randrange(degree))}/{polynomial(rng, degree)}**{rng.randint(1, 2)}"
    return _disguised(rng, _riccati(f"{rate} + {_growth(rng)}"))


def algebraic_poles(rng):
    """A polynomial splits over the coefficients."""
    c = rng.choice(["sqrt(2)", "I", "2**(1/3)", "sqrt(a)", "(1 + sqrt(5))"])
    exponents = [rng.choice([f"{nonzero(rng)}/{rng.randint(1, 3)}", c]) for _ in range(2)]
    other = rng.choice([f"(x + {c})", f"(x**2 - {c})", "(x**2 - 3)", "(x**2 - 2)", f"(x**2 + {c}*x + {c}**2)"])
    return _disguised(rng, _riccati(f"{exponents[0]}/(x - {c}) + {exponents[1]}/{other} + {_growth(rng)}"))


def equal_constants(rng):
    c, twin = rng.choice(_TWINS)
    one, other = (f"({e})/x + {n}/(x - 1) + {g}" for n, g in [(nonzero(rng), _growth(rng))] for e in (c, twin))
    return Solvable(f"-({_d(one)} + ({other})**2)", "0")


def _with_product(square, constant):
    """The solutions are sqrt(u)*exp(±integral of sqrt(constant)/u), where u**2 = square."""
    return f"({_riccati(f'{_d(square)}/(4*{square})')} + {constant}/{square})"


def conjugate_solutions(rng):
    """Conjugate poles take different exponents in one solution."""
    m, n = rng.choice([-3, -1, 2, 5]), rng.randint(1, 6)
    if rng.random() < 0.5:  # with rational exponents
        return _disguised(rng, _with_product(f"(x**2 - ({m}))**2", f"({m})*{n}**2/{rng.randint(1, 5)}**2"))
    u = f"({polynomial(rng, rng.randint(1, 4))}/x**{rng.randint(0, 3)})"
    return _disguised(rng, _with_product(f"{u}**2", rng.choice([f"({m})", "a", "sqrt(2)"])))


def dihedral(rng):
    radicand = rng.choice(["x", "(x**2 - 1)", polynomial(rng, rng.randint(1, 5))])
    whole = rng.choice(["1", "x", "(1/x)", "x**2", polynomial(rng, 1), polynomial(rng, 2)])
    constant = rng.choice([nonzero(rng), f"{nonzero(rng)}**2/{rng.randint(2, 9)}**2", rng.choice(IRRATIONALS)])
    return _disguised(rng, _with_product(f"({radicand}*{whole}**2)", constant))


def quaternion(rng):
    """Lamé's equation of index 1/2. Conjugation permutes the three products of solutions."""
    f = f"(4*x**3 + {nonzero(rng)}*x + {rng.choice([2, 5, 7])})"
    return _disguised(rng, f"({_riccati(f'{_d(f)}/(4*{f})')} + 3*x/(4*{f}))")


def pulled_back(differences, t):
    """Gauss's equation in t."""
    a, b, c = (f"({difference})**2" for difference in differences)
    potential = f"(({a} - 1)/{t}**2 + ({b} - 1)/(1 - {t})**2 + ({a} + {b} - {c} - 1)/({t}*(1 - {t})))/4"
    return f"({_d(t)}**2*{potential} + {_riccati(f'-{_d(_d(t))}/(2*{_d(t)})')})"


def regular_solids(rng):
    differences = [Fraction(text) for text in rng.choice(rng.choice(list(SCHWARZ.values()))).split()]
    shifts = rng.choice([(0, 0, 0), (1, 1, 0), (2, 0, 0), (0, -1, 1), (1, 2, 1)])  # an even sum keeps the group
    differences = [difference + shift for difference, shift in zip(differences, shifts, strict=True)]
    rng.shuffle(differences)
    t = rng.choice(["x", "(x**2)", "(-x**3)", polynomial(rng, 2), "((x - I)/(x + I))", "(a*x)", "(x**2/(x + 3))"])
    r = pulled_back(differences, t)
    return _disguised(rng, r) if t == "x" else Solvable(f"-{r}", "0")


FAMILIES = {
    family.__name__.replace("_", " "): family
    for family in (
        *(irrational_exponents, irreducible_poles, algebraic_poles, equal_constants, conjugate_solutions),
        *(dihedral, quaternion, regular_solids),
    )
}
