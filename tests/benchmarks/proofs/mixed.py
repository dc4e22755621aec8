"""Elementary integrands with radicals over monomials, and monomials over those, that need the general methods."""

from tests.benchmarks.proofs.pieces import derivative_of, fraction, in_x, nonzero, polynomial

_MONOMIALS = ("exp(x)", "log(x)", "exp(x**2)", "log(x + 1)", "exp(1/x)", "tan(x)", "atan(x)", "tanh(x)", "asinh(x)")


def _radical(rng, t):
    return f"{polynomial(rng, rng.randint(1, 2), t, in_x)}**(1/{rng.choice([2, 2, 2, 3])})"


def moving_curves(rng):
    """Logarithms on a curve that moves with x. Some are units, whose zeros and poles are all at special places."""
    t = rng.choice(_MONOMIALS)
    p, q = polynomial(rng, rng.randint(1, 2), t, in_x), rng.choice([in_x(rng), in_x(rng), f"{in_x(rng)}*{t}"])
    z = rng.choice([f"sqrt({p}**2 + {q})", _radical(rng, t)])
    logarithm = rng.choice([f"log({z} + {p})", f"atan({z}/{p})", f"log({z} + {p}) + sqrt(2)*log({z} + {in_x(rng)})"])
    return derivative_of(f"{logarithm} + {rng.choice(['0', in_x(rng), t])}*{z}")


def nested_over_monomials(rng):
    t = rng.choice(_MONOMIALS)
    inner = rng.choice([f"sqrt({t} + {in_x(rng)})", f"sqrt({t})", f"{t}*sqrt(x**3 + {nonzero(rng)})"])
    z = f"sqrt({rng.choice([in_x(rng), t])} + {in_x(rng)}*{inner})"
    return derivative_of(rng.choice([f"{in_x(rng)}*{z}", f"{t}/{z}", f"log({z} + {nonzero(rng)})", f"{z}*log(x + 2)"]))


def equations_over_radicals(rng):
    """An exponential or a logarithm above a radical over a monomial, or above nested radicals."""
    t = rng.choice(_MONOMIALS)
    z = rng.choice([_radical(rng, t), _radical(rng, t), f"sqrt({in_x(rng)} + sqrt(x**3 + {nonzero(rng)}))"])
    above = rng.choice([f"exp({z})", f"exp({in_x(rng)}/{z})", f"exp(x + {z})", f"log({z} + 1)**2", f"sin({z})"])
    return derivative_of(f"{above}*({rng.choice([in_x(rng), fraction(rng), t])} + {rng.choice(['0', in_x(rng)])}*{z})")


def cancelling_at_places(rng):
    """At one place of a curve, D(y) + f*y has a smaller pole than y would give it."""
    k, c, t = rng.randint(1, 3), nonzero(rng), rng.choice(_MONOMIALS[:5])
    z, y = f"sqrt({t} + {in_x(rng)})", f"sqrt(x**3 + {c})"
    w = f"sqrt(exp(2*x) + {in_x(rng)})"
    return derivative_of(
        rng.choice(
            [
                f"exp({c}/{z})*{polynomial(rng, k, z)}",
                f"exp({c}/{z} - {k}*x)*(exp(x) + {in_x(rng)})**{k}",
                f"exp({k}*x*{w}/(exp(x) + 1))*({w} + {rng.choice(['', '-'])}exp(x))**{k}",
                f"exp({k}*x*{w}/(exp(x) + 1))/exp({k}*x)",
                f"x**({k}*(1 + x*{y}))/x**{k}*{fraction(rng)}",
                f"({y} + {c})**a*({y} + x)**({k} - a)",
                f"exp({y} + {c}/(exp(x) + {y}) - {k}*x)*(exp(x) + {y})**{k}",
                f"sqrt({y}*exp(x) + x)**{2 * k + 1}*exp({c}/(exp(x) + 1) - {k}*x)",
                f"exp({c}/(exp({y}) + x) - {k}*{y})*(exp({y}) + 1)**{k}",
            ]
        )
    )


def hidden_below(rng):
    """The radicals over a monomial, or the roots of their leading coefficients, hold a radical of the field below."""
    t, p = rng.choice(_MONOMIALS[:5]), rng.choice(["x", "(x + 1)", "2*x", "(x**3 + 1)"])
    z, other = f"sqrt({p}*{t} + {rng.choice(['0', p, '1'])})", rng.choice([f"sqrt({t})", f"sqrt({t} + 1)", "sqrt(x)"])
    above = rng.choice([f"exp({z} + {other})", f"exp({z}/{other})", f"sqrt({z} + {other})", f"log({z} + {other})"])
    return derivative_of(f"{rng.choice([in_x(rng), t, z])}*{above}")


FAMILIES = (moving_curves, nested_over_monomials, equations_over_radicals, cancelling_at_places, hidden_below)
