"""Integrals that converge by construction, each family as near as it can come to a proof of divergence."""

import random
from collections.abc import Callable
from fractions import Fraction

from liouville_kernel.definite import integrate_definite
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.syntax import read

Problem = tuple[str, str, str, dict[str, int]]  # the integrand in x, its limits, and the signs of its parameters

_ZEROS = (
    "(log(6) - log(2) - log(3))",
    "(sqrt(2) + sqrt(3) - sqrt(5 + 2*sqrt(6)))",
    "(atan(1/2) + atan(1/3) - pi/4)",
    "(sin(1)**2 + cos(1)**2 - 1)",
    "(cos(2) - 2*cos(1)**2 + 1)",
    "(cosh(1) + sinh(1) - E)",
    "(cos(pi/5) - (1 + sqrt(5))/4)",
    "(exp(I*pi/3) + exp(-I*pi/3) - 1)",
    "(gamma(1/3)*gamma(2/3) - 2*pi/sqrt(3))",
    "(erf(1) + erfc(1) - 1)",
)
# Each vanishes at u = 0 to exactly this order, and is analytic for 0 <= u <= 1/2.
_VANISHING = (
    ("sin({u})", 1),
    ("(exp({u}) - 1)", 1),
    ("atan({u})", 1),
    ("erf({u})", 1),
    ("(1 - cos({u}))", 2),
    ("(log(1 + {u}) - {u})", 2),
    ("(exp({u}) - 1 - {u})", 2),
    ("(sqrt(1 + 2*{u}) - 1 - {u})", 2),
    ("(polylog(2, {u}) - {u})", 2),
    ("({u} - sin({u}))", 3),
    ("(tan({u}) - {u})", 3),
    ("(asin({u}) - atan({u}))", 3),
    ("(Si({u}) - {u})", 3),
    ("(cos({u}) - exp(-{u}**2/2))", 4),
    ("(cosh({u}) + cos({u}) - 2)", 4),
)
# Each falls like x**-order as x grows.
_TAILS = (
    ("(sqrt(x**2 + {k}) - x)", 1),
    ("(atan({k}*x) - pi/2)", 1),
    ("(log(x + {k}) - log(x))", 1),
    ("((1 + {k}/x)**x - exp({k}))", 1),
    ("(Si({k}*x) - pi/2)", 1),
    ("(x*exp(-x)*Ei(x) - 1)", 1),
    ("(fresnelc({k}*x) - 1/2)", 1),
    ("Ci({k}*x)", 1),
    ("(Ci(-{k}*x) - I*pi)", 1),
    ("(asinh({k}*x) - log(2*{k}*x))", 2),
    ("(x*sin({k}/x) - {k})", 2),
    ("(sqrt(pi)*x*exp(x**2)*erfc(x) - 1)", 2),
    ("((x**3 + {k})**(1/3) - x)", 2),
    ("(log(-x - I/x**{k}) - log(x) + I*pi)", 2),
    ("(tanh({k}*x) - 1)", 3),
)
# Each is zero for every real u, or for every negative w.
_IDENTITIES = (
    "(sin({u})**2 + cos({u})**2 - 1)",
    "(sin(2*{u}) - 2*sin({u})*cos({u}))",
    "(Abs(sin({u})) - sqrt(1 - cos({u})**2))",
    "(floor(cos({u})**2/2))",
    "(sign({w}) + 1)",
    "(1/sqrt({w}) + I/sqrt(-{w}))",
    "({w}**(-1/3) - exp(-I*pi/3)*(-{w})**(-1/3))",
    "(log({w}) - log(-{w}) - I*pi)",
    "(atan({w}) + atan(1/{w}) + pi/2)",
    "(sqrt({w}**2) + {w})",
)


def _ratio(rng: random.Random) -> str:
    return f"({Fraction(rng.randint(1, 12), rng.randint(1, 4))})"


def _constant(rng: random.Random) -> str:
    """Positive."""
    return rng.choice([_ratio(rng)] * 4 + [f"sqrt({rng.choice([2, 3, 5, 7])})", "pi", "E", "log(3)"])


def _margin(rng: random.Random) -> str:
    """Positive, and at most 1/2."""
    return rng.choice([f"(1/{rng.randint(2, 40)})"] * 3 + [f"10**-{rng.randint(2, 50)}", "(pi - 3)", "(3 - E)"])


def _point(rng: random.Random) -> str:
    return rng.choice(["0", _ratio(rng), f"(-{_ratio(rng)})", _constant(rng)])


def _wave(rng: random.Random, phase: str) -> str:
    return rng.choice(["sin({})", "cos({})", "exp(I*({}))", "cos({} + 1)"]).format(phase)


def _at_a_point(rng: random.Random, f: str, length: str) -> Problem:
    """An integral over 0 < u < length, moved to one side of some point."""
    point = _point(rng)
    if rng.random() < 0.5:
        return _either_way(rng, f.format(u=f"(x - {point})"), point, f"{point} + {length}")
    return _either_way(rng, f.format(u=f"({point} - x)"), f"{point} - {length}", point)


def _at_infinity(rng: random.Random, f: str, start: int) -> Problem:
    """An integral from `start` or later to oo, or its mirror image."""
    start += rng.randint(0, 5)
    if rng.random() < 0.75:
        return _either_way(rng, f, str(start), "oo")
    return _either_way(rng, f.replace("exp", "@").replace("x", "(-x)").replace("@", "exp"), "-oo", str(-start))


def _either_way(rng: random.Random, f: str, lower: str, upper: str) -> Problem:
    return (f, lower, upper, {}) if rng.random() < 0.8 else (f, upper, lower, {})


def bertrand(rng: random.Random) -> Problem:
    # 1/(x*log(x)*...) converges once its last factor has a power above 1, whatever slower factors follow.
    tower = ["x", "log(x)", "log(log(x))", "log(log(log(x)))"]
    depth = rng.randint(0, 2)
    below = "*".join([*tower[:depth], f"{tower[depth]}**(1 + {_margin(rng)})"])
    bounded = rng.choice(["1", f"(x + {_ratio(rng)})/(x + 1)", "atan(x)", "sin(x)**2", "(2 + cos(log(x)))"])
    return _at_infinity(rng, f"{bounded}*{tower[depth + 1]}**{rng.randint(0, 4)}/({below})", 16)


def cancelling_terms(rng: random.Random) -> Problem:
    # The first terms of the numerator cancel, and leave u**(margin - 1).
    (top, order), (bottom, other) = rng.choice(_VANISHING), rng.choice([("1", 0), *_VANISHING[:3]])
    return _at_a_point(rng, f"{top}/{bottom}*{{u}}**({other - order - 1} + {_margin(rng)})", "1/2")


def cancelling_tails(rng: random.Random) -> Problem:
    # A function less its asymptote, times a power that leaves x**(-1 - margin).
    tail, order = rng.choice(_TAILS)
    return _at_infinity(rng, f"{tail.format(k=rng.randint(1, 9))}*x**({order - 1} - {_margin(rng)})", 2)


def hidden_zeros(rng: random.Random) -> Problem:
    # Whatever would diverge has a coefficient, an exponent or a frequency that is zero.
    zero, k = rng.choice(_ZEROS), _ratio(rng)
    shapes = (
        f"{zero}*x**{rng.randint(0, 3)} + 1/(x**2 + {k})",
        f"exp({zero}*x**2 - {k}*x)",
        f"x**({zero} - 1)/log(x)**(1 + {k})",
        f"(exp(x)**{zero} + 1)*x**(-1 - {k})",
        f"(cos(({k} + {zero})*x) - cos({k}*x)) + exp(-x)",
        f"sin({zero}*x)*x + exp(-{k}*x)",
        f"(x + {k})**{zero}/(x*log(x)**2)",
        f"{zero}/(x - 9)**2 + x**(-1 - {k})",
    )
    return _at_infinity(rng, rng.choice(shapes), 2)


def removable_points(rng: random.Random) -> Problem:
    # Each real zero of the denominator in the interval is simple, and one of the numerator.
    k, p = rng.randint(2, 9), _point(rng)
    g = rng.choice([f"(x - {p})", f"(x**2 - {k})", f"(x**3 - {k})", f"(exp(x) - {k})", f"(x**5 + x - {k})", "cos(x)"])
    top = rng.choice([f"sin({g})", f"atan({g})", f"(exp({g}) - 1)", f"Abs({g})", f"Abs({g})**{_ratio(rng)}"])
    return _either_way(rng, f"{top}/{g}", str(-rng.randint(0, 3)), str(rng.randint(1, 4)))


def near_misses(rng: random.Random) -> Problem:
    # The pole lies just outside the interval, or just off the real axis.
    gap, n = _margin(rng), rng.randint(1, 3)
    shapes = (f"({{u}} + {gap})", f"({{u}}**2 + {gap})", f"(sin({{u}}) + {gap})", f"({{u}} - 1/4 + I*{gap})")
    shapes += (f"(exp({{u}}) - 1 + {gap})", f"(1/2 + {gap} - {{u}})", f"(1 - cos({{u}}) + {gap})")
    return _at_a_point(rng, f"{rng.choice(shapes)}**-{n}", "1/2")


def one_sided(rng: random.Random) -> Problem:
    # Unbounded on the other side of the end, but on this one bounded or below u**(-1/2).
    n, k = rng.randint(1, 6), _ratio(rng)
    shapes = (
        f"exp(-{k}/{{u}})/{{u}}**{n}",
        f"1/({{u}}**{n}*(1 + exp({k}/{{u}})))",
        f"(atan({k}/{{u}}) - pi/2)/{{u}}",
        f"(Abs({{u}}) - {{u}})/{{u}}**{n + 1} + log({{u}})**{n}",
        f"floor({{u}})/{{u}}**{n} + {k}",
        f"(sqrt(-{k} - I*{{u}}) + I*sqrt({k}))/{{u}}**(3/2)",
        f"(log(-{k} + I*{{u}}) - log({k}) - I*pi)/{{u}}",
        f"erfc({k}/{{u}})/{{u}}**{n}",
        f"{{u}}**(1/{{u}} - {n})",
    )
    return _at_a_point(rng, rng.choice(shapes), "1/2")


def dirichlet(rng: random.Random) -> Problem:
    # The amplitude over the derivative of the phase falls to zero monotonically.
    p, k = _ratio(rng), _constant(rng)
    phase, slope = rng.choice(
        [
            (f"{k}*x**{p}", f"x**({p} - 1)"),
            (f"{k}*x**2 + x", "x"),
            (f"{k}*x*log(x)", "log(x)"),
            (f"{k}*log(x)", "1/x"),
            (f"{k}*exp(x)", "exp(x)"),
            (f"{k}*x + sqrt(x)", "1"),
            (f"{k}*log(x)**2", "log(x)/x"),
        ]
    )
    fall = rng.choice([f"x**-{_margin(rng)}", f"log(x)**-{_margin(rng)}", "1/log(log(x))"])
    return _at_infinity(rng, f"{_wave(rng, phase)}*{slope}*{fall}", 3)


def beats(rng: random.Random) -> Problem:
    # Waves of different frequencies have no steady part; those of one frequency cancel down to a falling amplitude.
    k, gap, fall = _constant(rng), _margin(rng), f"x**-{_margin(rng)}"
    shapes = (
        f"{_wave(rng, f'{k}*x')}*{_wave(rng, f'({k} + {gap})*x')}*{fall}",
        f"sin({k}*x)*cos({k}*x)*{fall}",
        f"(sin({k}*x)**2 - 1/2)*{fall}",
        f"sin({k}*x)**{rng.choice([3, 5])}*{fall}",
        f"(sin({k}*x + 1/x) - sin({k}*x))*x*{fall}",
        f"(cos({k}*sqrt(x**2 + 1)) - cos({k}*x))*x*{fall}",
        f"(sin({k}*x) + sin({k}*x + 2*pi/3) + sin({k}*x + 4*pi/3))*x + exp(-x)",
        f"sin({k}*x)/(x**(1/2 + {gap}) + sin({k}*x)/2)",
    )
    return _at_infinity(rng, rng.choice(shapes), 1)


def bounded_factors(rng: random.Random) -> Problem:
    # A bounded factor that has no series, times an absolutely integrable one.
    wave = f"{rng.choice(['sin', 'cos'])}({_ratio(rng)}*x)"
    shapes = ("1/({k} + {w})", "sqrt({k} + {w})", "atan({k} + {w})", "log({k} + {w})", "1/sqrt({w} - {k})")
    bounded = rng.choice(shapes).format(k=rng.randint(2, 9), w=wave)
    fall = rng.choice([f"x**(-1 - {_margin(rng)})", f"1/(x*log(x)**(1 + {_margin(rng)}))", f"exp(-{_margin(rng)}*x)"])
    return _at_infinity(rng, f"{bounded}*{fall}", 2)


def vanishing_sinusoids(rng: random.Random) -> Problem:
    # The only periodic function with a convergent integral is zero; here it is in disguise.
    u = f"({_ratio(rng)}*x + {rng.randint(0, 3)})"
    zero = rng.choice(_IDENTITIES).format(u=u, w=f"({rng.choice(['sin', 'cos'])}({u}) - {rng.randint(2, 30)})")
    return _at_infinity(rng, zero + rng.choice(["", "", "/x", " + 1/x**2"]), 1)


def derivatives(rng: random.Random) -> Problem:
    # The derivative of g(wave)/x**p, which tends to 0. Its series cannot tell, so the antiderivative must.
    k, p = rng.randint(1, 5), Fraction(1, rng.randint(1, 3))
    wave, slope = rng.choice([(f"sin({k}*x)", f"{k}*cos({k}*x)"), (f"cos({k}*x)", f"(-{k})*sin({k}*x)")])
    c = _ratio(rng)
    g, derivative = f"exp({c}*{wave})", f"{c}*exp({c}*{wave})"
    return _at_infinity(rng, f"{derivative}*{slope}/x**({p}) - ({p})*{g}/x**({p + 1})", 1)


def special_parameters(rng: random.Random) -> Problem:
    # Divergent for almost all parameters, but convergent at the allowed values that stand beside each.
    k, wave = _ratio(rng), rng.choice(["sin({})", "cos({})", "exp(I*{})"])
    shapes = (
        f"{wave.format('a*x')} - {wave.format(f'{k}*b*x')}",  # a = k*b
        f"x*({wave.format('a*x**2')} - {wave.format(f'{k}*x**2')})",  # a = k
        f"{wave.format('(x**2 + a*x)')}*x - {wave.format(f'(x**2 + {k}*x)')}*x",  # a = k
        f"x**(I*a) - x**(I*{k})",  # a = k
        f"x**a - x**({k}*b)",  # a = k*b
        f"exp(a*x) - exp({k}*x)",  # a = k
        f"(a - {k}*b)/x",  # a = k*b
        f"sin({k}*a)/x",  # a = pi/k
        f"(1 + cos({k}*a))*x",  # a = pi/k
        f"log({k}*a)*sin(x)",  # a = 1/k
        f"a/(x + 1) - {k}/(x + b)",  # a = k
        f"sqrt(x**2 + a*x) - sqrt(x**2 + {k}*x)",  # a = k
        f"x**({k} - a)",  # a > k + 1
        f"sin((a - {k})*x)",  # a = k
        f"sin(a*x)*sin({k}*x)/x",  # a != k
        f"exp(-x)/(x - {k}*a)**2",  # k*a < 1
        f"(cos(x)*exp(sin(x)) - exp(sin(x))/x)/x + {wave.format('a*x')} - {wave.format('b*x')}",  # a = b
    )
    signs = rng.choice([{"a": 1, "b": 1}, {"a": 1, "b": 1}, {"a": 1}, {}])
    return rng.choice(shapes), str(rng.randint(1, 6)), "oo", signs


def symbolic_limits(rng: random.Random) -> Problem:
    # For some allowed parameters the interval is empty, or misses the pole.
    k, n = _ratio(rng), rng.randint(1, 3)
    lower, upper = rng.choice(
        [
            ("0", f"(a - {k})**2"),
            ("-a", f"a - 2*{k}"),
            ("a - b", "1"),
            ("0", "1 + cos(a)"),
            (f"-{k}", "log(a)"),
            ("0", f"Abs(a - {k})"),
            ("0", f"a - {k}*b"),
            (f"a - {k}", "b"),
        ]
    )
    return rng.choice([f"x**-{n}", f"exp(x)/x**{n}"]), lower, upper, {"a": 1, "b": 1}


def kept_signs(rng: random.Random) -> Problem:
    # The denominator changes its sign only outside the interval, or where the numerator vanishes too.
    k = _ratio(rng)
    f, lower, upper = rng.choice(
        [
            (f"1/(a + {k}*sin(x))", "0", "pi"),
            (f"1/(a + {k}*cos(x))**2", "-pi/2", "pi/2"),
            (f"1/(a + b + {k} + b*cos(x))", "0", "2*pi"),
            (f"1/(a*cos(x) + I*{k}*sin(x))", "0", "2*pi"),
            (f"cos(x)/(a*cos(x) + {k}*cos(x)**3)", "0", "pi"),
        ]
    )
    return f, lower, upper, {"a": 1, "b": 1}


FAMILIES: dict[str, Callable[[random.Random], Problem]] = {
    family.__name__.replace("_", " "): family
    for family in (
        *(bertrand, cancelling_terms, cancelling_tails, hidden_zeros, removable_points, near_misses, one_sided),
        *(dirichlet, beats, bounded_factors, vanishing_sinusoids, derivatives, special_parameters, symbolic_limits),
        kept_signs,
    )
}


def is_called_divergent(integrand: str, lower: str, upper: str, signs: dict[str, int]) -> bool:
    """For all allowed parameters, by the kernel without the stages that follow a decision on convergence."""

    def skip(stage: str) -> None:
        if stage != "convergence":
            raise UndecidedError(Obstacle.NO_METHOD)

    f, start, stop = (read(text, "sympy").expr for text in (integrand, lower, upper))
    try:
        verdict = integrate_definite(f, "x", start, stop, Options(signs, on_stage=skip))
    except UndecidedError:
        return False
    return verdict.status == "divergent" and not verdict.assumptions
