"""Elementary integrands that come near to the criteria that only the checker of certificates has."""

from tests.benchmarks.proofs.pieces import Elementary, derivative_of, fraction, in_x, nonzero, polynomial


def growing_rates(rng):
    """y*exp(u), where u' is a polynomial in a generator of y: the long division must end with no remainder."""
    t = rng.choice(["log(x)", "exp(x)", "exp(-x)", "log(x**2 + 1)", "atan(x)"])
    exponent = f"x*{polynomial(rng, rng.randint(1, 2), t, in_x)}"
    lowest = rng.choice([0, 0, -1, -2]) if t.startswith("exp") else 0
    if t.startswith("exp") and rng.random() < 0.7:
        exponent = rng.choice([f"{in_x(rng)}*{t}", f"{in_x(rng)}*{t} + {in_x(rng)}/{t}"])
    return derivative_of(f"{polynomial(rng, rng.randint(0, 2), t, in_x)}*{t}**({lowest})*exp({exponent})")


def roots_over_exponentials(rng):
    """Every term of the Puiseux series is a derivative."""
    t = rng.choice(["exp(x)", "exp(x**2)", "x**a", "exp(1/x)"])
    root = f"{polynomial(rng, rng.randint(1, 2), t, in_x)}**({rng.choice(['1/2', '-1/2', '1/3', '3/2'])})"
    return derivative_of(f"{fraction(rng, t, in_x)}*{root}*{rng.choice(['1', 'sqrt(x)', 'x**b'])}")


def complex_multiplication(rng):
    """Simple poles at torsion points, on curves with an automorphism of order 3 or 4."""
    u = f"({nonzero(rng)}*x + {rng.choice(['0', '1', 'a'])})"
    shapes = [
        "u/((u**3 + 8)*sqrt(u**3 - 1))",
        "u/((u**3 + 4)*sqrt(u**3 + 1))",
        "u/((u**3 - 10 - 6*sqrt(3))*sqrt(u**3 - 1))",
        "1/((u**2 + 2)*(u**2 + 1)**(1/4))",
        "1/((u**2 + 3)*(1 - u**2)**(1/3))",
        "1/((u**2 + 9)*(u**2 + 1)**(1/3))",
    ]
    return Elementary(rng.choice(shapes).replace("u", u), {})


def irrational_rates(rng):
    """Two terms that cancel in disguise, beside exponentials whose rates have an irrational ratio."""
    one, same = rng.choice(
        [
            ("6**x", "2**x*3**x"),
            ("4**x", "2**(2*x)"),
            ("(2/3)**x", "exp(x*log(2) - x*log(3))"),
            ("exp(sqrt(6)*x)", "exp(sqrt(2)*sqrt(3)*x)"),
            ("exp((1 + sqrt(2))*x)", "exp(sqrt(3 + 2*sqrt(2))*x)"),
            ("exp(pi*x/4)", "exp(x*atan(1/2) + x*atan(1/3))"),
            ("exp(x*log(2))", "exp(x*log(8)/3)"),
        ]
    )
    return Elementary(f"({one} - {same})*{fraction(rng)}/x + x*exp(x)", {})


def _nested_radical(rng):
    inner = rng.choice(
        ["sqrt(x**3 + 2)", "sqrt(x)", "(x + 2)**(1/3)", "sqrt(x**2 + a)", "sqrt(x**2 + 2*sqrt(2)*x + 2)"]
    )
    return f"({polynomial(rng, rng.randint(0, 1))} + {inner})**(1/{rng.choice([2, 2, 3])})"


def forms_on_nested_curves(rng):
    """Logarithms whose coefficients or divisors the Cartier operator might take amiss, beside an exact form."""
    z, c = _nested_radical(rng), rng.choice(["1", "sqrt(2)", "1/73", "97", "a"])
    parts = [f"{c}*log({z} + {nonzero(rng)})", f"atan({z}/{nonzero(rng)})", f"{in_x(rng)}*{z}", f"log(x)*{z}"]
    return derivative_of(" + ".join(rng.sample(parts, rng.randint(1, 2))))


def exponentials_on_curves(rng):
    """y*exp(u), where y has poles at branch points or at infinity that the integrand hardly shows."""
    z = _nested_radical(rng) if rng.random() < 0.5 else f"sqrt(x**2*{polynomial(rng, rng.randint(1, 2))})"
    y = rng.choice([f"{z}**{rng.randint(-2, 3)}", f"{z}/x", f"{z}**3 + x", f"1/({z} + 1)", "x**3", f"log(x)*{z}"])
    return derivative_of(f"({y})*exp({rng.choice([z, f'1/{z}', f'{z}/x', f'x + {z}', '1/x'])})")


def roots_over_one_generator(rng):
    """The derivative by the generator has an integral of the highest degree that is allowed for."""
    t = rng.choice(["log(x)", "exp(x)", "exp(-x)", "atan(x)", "asinh(x)", "x**a"])
    z = f"{polynomial(rng, rng.randint(1, 2), t, in_x)}**(1/{rng.choice([2, 2, 3])})"
    y = rng.choice([fraction(rng, t, in_x), f"({t})**{rng.randint(-2, 3)}", "1", f"sqrt({t} + x)"])
    return derivative_of(f"{y}*({z})**{rng.choice([1, -1, 5])}{rng.choice(['', '', f' + log({z} + 1)'])}")


FAMILIES = (
    *(growing_rates, roots_over_exponentials, complex_multiplication, irrational_rates),
    *(forms_on_nested_curves, exponentials_on_curves, roots_over_one_generator),
)
