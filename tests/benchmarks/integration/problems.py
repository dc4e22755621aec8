"""Seeded families of problems, and files of them. Integrands are in SymPy's syntax."""

import gzip
import json
import random
from typing import NamedTuple

import sympy


class Problem(NamedTuple):
    integrand: str
    var: str = "x"
    elementary: bool | None = None  # whether it has an elementary antiderivative, where that is known


def nonzero(generator, bound=5):
    return generator.choice((-1, 1)) * generator.randint(1, bound)


def polynomial(generator, degree, bound=5):
    return "(" + " + ".join(f"({nonzero(generator, bound)})*x**{power}" for power in range(degree + 1)) + ")"


def _derivative(element):
    """Over one denominator and multiplied out, so that the terms do not give the antiderivative away."""
    numerator, denominator = sympy.fraction(sympy.together(sympy.diff(element, sympy.Symbol("x"))))
    return sympy.expand(numerator, power_exp=False, power_base=False, log=False) / denominator


def _combination(generator, atoms, terms):
    products = ("*".join(generator.choices(["1", "x", *atoms], k=2)) for _ in range(terms))
    return "(" + " + ".join(f"({nonzero(generator)})*{product}" for product in products) + ")"


def _rational(generator):
    degrees = generator.choices((1, 2, 3, 4), (8, 8, 1, 1), k=generator.randint(1, 4))
    factors = (f"{polynomial(generator, degree)}**{generator.choice((1, 1, 2, 3))}" for degree in degrees)
    return f"{polynomial(generator, generator.randint(0, 5))}/({'*'.join(factors)})"


def _parametric(generator):
    k = generator.randint(1, 5)
    shapes = ["x", "a*x + b", "c*x + d", "x - a", f"x + {k}", "x**2 + a**2", f"c*x**2 + {k}", "a*x**2 + b*x + c"]
    factors = (f"({shape})**{generator.randint(1, 3)}" for shape in generator.sample(shapes, generator.randint(1, 3)))
    return f"(x**{generator.randint(1, 4)} + {k}*{generator.choice('abcd')})/({'*'.join(factors)})"


def _tower_element(generator, height):
    atoms = []
    for _ in range(height):
        argument = polynomial(generator, generator.randint(1, 2), 3)
        if atoms and generator.random() < 0.5:
            argument = f"{generator.choice(('x', '1', '2'))} + {generator.choice(('x', '1'))}*{atoms[-1]}"
        atoms.append(f"{generator.choice(('exp', 'log'))}({argument})")
    top = f"({atoms[-1]} + {_combination(generator, atoms[:-1], 1)})"
    rest = generator.choice((f"/{top}", f"*{top}", f" + {nonzero(generator)}*log{top}"))
    return _combination(generator, atoms, generator.randint(1, 3)) + rest


def _explog(generator):
    return _derivative(_tower_element(generator, generator.randint(1, 3)))


def _trigonometric(generator):
    a, b, c, m, n = (generator.randint(1, 5) for _ in range(5))
    wave, other = generator.choices(("sin", "cos"), k=2)
    return generator.choice(
        [
            f"sin({a}*x)**{m}*cos({a}*x)**({nonzero(generator)})",
            f"{polynomial(generator, 2)}*{wave}({a}*x)**{m}*{other}({b}*x)",
            f"x**{n % 3}*exp({nonzero(generator)}*x)*{wave}({b}*x + {c})",
            f"{other}(x)**{m % 3}/({a} + ({nonzero(generator)})*{wave}(x))**{1 + n % 2}",
            f"1/({a} + {b}*sin(x) + {c}*cos(x))",
            f"tan({c}*x)**{m}/({a} + {b}*tan({c}*x))",
            f"{polynomial(generator, m % 3)}*{generator.choice(('atan', 'asin'))}(x/{a})",
        ]
    )


def _radical(generator):
    a, b, c, n = (generator.randint(1, 5) for _ in range(4))
    conic = f"({nonzero(generator, 3)}*x**2 + ({nonzero(generator)})*x + {a})"
    curve = f"sqrt(x**{generator.randint(3, 5)} + ({nonzero(generator)})*x + {a})"
    shape = generator.choice(
        [
            f"{polynomial(generator, n % 4)}*{conic}**({generator.choice((-3, -1, 1, 3))}/2)",
            f"1/((x + {b})**{1 + n % 2}*sqrt{conic})",
            f"x**({nonzero(generator, 3)})*({a}*x + {b})**({generator.choice(('1/2', '-1/2', '1/3', '2/3', '-1/4'))})",
            f"x**{n % 3}*sqrt((x + {a})/({b}*x + {a * b + c}))",
            f"sqrt({a} + {b}*sqrt(x + {c}))*x**{n % 2}",
            f"exp({n % 2 + 1}*x)*({a} + {b}*exp(x))**({generator.choice((-1, 1, 3))}/2)",
            None,
        ]
    )
    return shape or _derivative(f"{polynomial(generator, 1)}*{curve} + {b}*atan(x/{curve})")


def _nonelementary(generator):
    """A derivative plus a term that is not one: a simple pole under an exponential, a Gaussian, a dilogarithm."""
    a, b, c = (generator.randint(1, 5) for _ in range(3))
    obstacle = generator.choice(
        [
            f"exp({nonzero(generator)}*x)/(x + {b})",
            f"exp({nonzero(generator)}*x**2 + {b}*x)",
            f"x**{a}/log({b}*x)",
            f"sin({a}*x)/(x + {b})",
            f"log(x + {a})/(x + {a + b})",
            f"x/({a} + exp({b}*x))",
            f"exp({a}*x**2 + exp(x))",
            f"1/(x + {a}*log(x + {b}))",
        ]
    )
    return c * sympy.sympify(obstacle) + _derivative(_tower_element(generator, 1))


FAMILIES = {
    "rational": _rational,
    "parametric": _parametric,
    "explog": _explog,
    "trigonometric": _trigonometric,
    "radical": _radical,
    "nonelementary": _nonelementary,
}


def generate(family, count, seed):
    """Distinct problems. A smaller sample is the beginning of a larger one."""
    generator, found = random.Random(f"{family} {seed}"), {}
    while len(found) < count:
        integrand = sympy.sympify(FAMILIES[family](generator))
        if integrand.has(sympy.Symbol("x")) and not integrand.has(sympy.zoo, sympy.nan, sympy.I):
            found[str(integrand)] = None
    return [Problem(integrand, "x", family != "nonelementary") for integrand in found]


def load(path, count, seed, of_line=None):
    """A sample of the lines of a JSON Lines file; all of them if `count` is 0."""
    problems = []
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as lines:
        for number, line in enumerate(lines, 1):
            if line.strip():
                problems.append((of_line or _problem)(line, number))
    if not problems:
        raise ValueError("no problems")
    return random.Random(seed).sample(problems, count) if 0 < count < len(problems) else problems


def _problem(line, number):
    try:
        record = json.loads(line)
    except ValueError:
        record = None
    match record:
        case {"integrand": str(integrand)} if isinstance(var := record.get("var", "x"), str):
            return Problem(integrand, var)
    raise ValueError(f'line {number} is not {{"integrand": TEXT, "var": TEXT}}')
