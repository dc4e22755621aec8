"""Random parts of formulas, as text in SymPy's syntax."""

from typing import NamedTuple

from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.syntax import read, render

IRRATIONALS = ("sqrt(2)", "sqrt(3)", "sqrt(5)", "sqrt(6)", "(1 + sqrt(2))", "(1 + sqrt(5))", "2**(1/3)", "I", "pi", "a")


class Elementary(NamedTuple):
    """An integrand in x that has an elementary integral wherever it is real, under the assumed signs."""

    integrand: str
    signs: dict[str, int]


def derivative(antiderivative):
    return render(differentiate(read(antiderivative, "sympy").expr, "x"), "sympy")


def derivative_of(antiderivative):
    return Elementary(derivative(antiderivative), {})


def nonzero(rng, size=4):
    return f"({rng.choice([k for k in range(-size, size + 1) if k])})"


def polynomial(rng, degree, t="x", coefficient=nonzero):
    """Of exactly this degree in t, with a constant term."""
    powers = [k for k in range(degree + 1) if k in (0, degree) or rng.random() < 0.6]
    return "(" + " + ".join(f"{coefficient(rng)}*({t})**{k}" for k in powers) + ")"


def in_x(rng):
    """A coefficient over the variable."""
    return rng.choice([nonzero(rng), nonzero(rng), "x", f"(x + {nonzero(rng)})", f"({nonzero(rng)}*x**2)"])


def fraction(rng, t="x", coefficient=nonzero):
    top, bottom = (polynomial(rng, rng.randint(0, most), t, coefficient) for most in (2, 1))
    return f"({top}/{bottom}**{rng.randint(1, 2)})"
