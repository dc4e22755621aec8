"""Elementary integrands in towers of monomials, with and without radicals above them."""

from tests.benchmarks.proofs.pieces import IRRATIONALS, Elementary, derivative_of, fraction, in_x, nonzero, polynomial

_MONOMIALS = ("exp(x)", "log(x)", "exp(x**2)", "log(x + 1)", "exp(1/x)", "tan(x)", "atan(x)", "tanh(x)", "x**a", "2**x")


def irrational_residues(rng):
    t = rng.choice(_MONOMIALS)
    p, q = polynomial(rng, rng.randint(1, 2), t, in_x), in_x(rng)
    r = rng.choice(IRRATIONALS)
    return derivative_of(
        rng.choice([f"atan({p}/{q})", f"{r}*atan({r}*{p}/{q})", f"{r}*log({p} + {r}*{q}) + log({p} - {r}*{q})"])
        + f" + {fraction(rng, t)}"
    )


def tangents(rng):
    u = rng.choice(["x", "2*x + 1", "x**2", "log(x)", "exp(x)", "sqrt(x)", "a*x"])
    tan, cos, sin = (name + rng.choice(["", "h"]) for name in ("tan", "cos", "sin"))
    parts = [f"{in_x(rng)}*{tan}({u})**{rng.randint(1, 3)}", f"log({cos}({u}))", f"{in_x(rng)}*{sin}({u})"]
    parts += [f"exp({in_x(rng)})*{tan}({u})", f"{in_x(rng)}*log({in_x(rng)} + {tan}({u}))"]
    return derivative_of(" + ".join(rng.sample(parts, 2)))


def cancelling_degrees(rng):
    """The leading terms of D(y) + f*y cancel, so y has a degree that the right side does not show."""
    k, c = rng.randint(1, 5), nonzero(rng)
    return derivative_of(
        rng.choice(
            [
                f"exp({k}*x + {c}/(exp(x) + {in_x(rng)}))*{polynomial(rng, 1, 'exp(x)', in_x)}/exp({k + 1}*x)",
                f"exp({c}/(exp(x) + 1) - {k}*x)*(exp(x) + {in_x(rng)})**{k}",
                f"exp({c}/log(x))*{polynomial(rng, k, 'log(x)')}",
                f"exp(x + {c}/(log(x) + {in_x(rng)}))*{polynomial(rng, 2, 'log(x)')}/exp(x)",
                f"exp({c}/x)*{polynomial(rng, k)}",
                f"exp({c}*atan(x))*{polynomial(rng, k)}/(1 + x**2)**{rng.randint(0, 2)}",
                f"exp(({k}*x*tan(x) + {c})/(tan(x) + {nonzero(rng)}))*{polynomial(rng, 1, 'tan(x)')}",
                f"x**a*(x + {c})**({k} - a)*{fraction(rng)}",
            ]
        )
    )


def integer_residues(rng):
    """f has a simple pole with an integer residue, so y has a pole that the right side does not show."""
    k, p = rng.randint(1, 4), rng.choice(["x", "(x + 2)", "(x**2 + 1)", "(x**2 - 2)", "(exp(x) + 1)", "log(x)"])
    exponent = rng.choice([f"({k} + {p})", f"({k} + x*{p})", f"({k}*log({p}) + 1)/(log({p}) + {nonzero(rng)})"])
    r = rng.choice(IRRATIONALS[:3])
    power = rng.choice([f"{p}**{exponent}/{p}**{k}", f"(x - {r})**({k} + x - {r})*(x + {r})**a/(x - {r})**{k}"])
    return derivative_of(f"{power}*{fraction(rng)}")


def powers_of_primitives(rng):
    first, second = rng.sample(["log(x)", "log(x + 1)", "atan(x)", "log(x**2 + 1)", "log(log(x))", "asinh(x)"], 2)
    below = rng.choice([second, f"{in_x(rng)}*{second}", "exp(x)", "sqrt(x + 1)", fraction(rng)])
    return derivative_of(polynomial(rng, rng.randint(1, 3), first, lambda rng: rng.choice([below, in_x(rng)])))


def exponentials_of_radicals(rng):
    y = f"{polynomial(rng, rng.randint(1, 3))}**(1/{rng.choice([2, 2, 3])})"
    exponent = rng.choice([y, f"{in_x(rng)}*{y}", f"1/{y}", f"x + {y}", "x"])
    return derivative_of(f"exp({exponent})*({in_x(rng)} + {fraction(rng)}*{y})")


def radicals_over_monomials(rng):
    t = rng.choice(_MONOMIALS[:8])
    z = f"{polynomial(rng, rng.randint(1, 2), t, in_x)}**(1/{rng.choice([2, 2, 3])})"
    logarithm = rng.choice(["0", f"log({z} + {in_x(rng)})", f"atan({z}/{in_x(rng)})", f"log({z} + {t})"])
    return derivative_of(f"{in_x(rng)}*{z}**({rng.choice([-1, 1])}) + {logarithm}")


def constant_curves(rng):
    """The logarithms live on a curve with constant coefficients in a monomial, or in a multiple of an exponential."""
    u = rng.choice(["exp(x)", "log(x)", "tan(x)", "x*exp(x)", "x**a", "exp(x**2)/x", "atan(x)"])
    w = f"sqrt({polynomial(rng, rng.randint(1, 3), u)})"
    p, twist = polynomial(rng, rng.randint(0, 1), u), rng.choice(["1", "1", "x", "(x + 1)"])
    rest = f"{in_x(rng)}*sqrt({twist}*{w}**2)/{polynomial(rng, rng.randint(0, 1), u)}"
    return derivative_of(f"{rng.choice([f'log(({w} + {p})/({w} - {p}))', f'atan({p}/{w})', '0'])} + {rest}")


def tall_nests(rng):
    """A tall nest of sines and exponentials in which one level is constant in disguise, or has its chain rule."""
    levels = ["sin({u})", "cos(2*{u})", "tanh({u})", "1/(2 + sin({u}))", "exp(-{u})"]
    constants = ["sin({u})**2 + cos({u})**2", "cosh({u}) - sinh({u}) - exp(-{u}) + 2", "tan({u})*cos({u})/sin({u})"]
    nest = [rng.choice(levels) for _ in range(6)]
    if disguised := rng.random() < 0.8:
        nest[rng.randrange(6)] = rng.choice(constants)
    u = "x"
    for level in nest:
        u = f"({level.format(u=u)})"
    return Elementary(f"x**2*{u}", {}) if disguised else derivative_of(u)


FAMILIES = (
    *(irrational_residues, tangents, cancelling_degrees, integer_residues, powers_of_primitives),
    *(exponentials_of_radicals, radicals_over_monomials, constant_curves, tall_nests),
)
