"""A zero in disguise, times a function with no elementary integral: a field that misses the relation finds a proof."""

from tests.benchmarks.proofs.pieces import Elementary, derivative, in_x, nonzero, polynomial

_NOT_ELEMENTARY = (
    *("exp(x**2)", "exp(x)/x", "1/log(x**2 + 2)", "sin(x)/x", "x*tan(x)", "log(x**2 + 1)/(x + 3)"),
    *("1/sqrt(x**4 + 1)", "sqrt(x**4 + 3)", "1/((x + 2)*(x**2 + 5)**(1/3))", "sqrt(x**2 + exp(x))"),
)
# m and n are positive integers.
_CONSTANTS = (
    "log({m}*{n}) - log({m}) - log({n})",
    "log(({m} + 1)**40) - 40*log({m} + 1)",
    "log(10**30 + {m}) + log(10**30 + {n}) - log((10**30 + {m})*(10**30 + {n}))",
    "atan(1/({m} + 1)) + atan({m}/({m} + 2)) - pi/4",
    "asinh({m}) - log({m} + sqrt({m}**2 + 1))",
    "atanh(1/({m} + 1)) - log(({m} + 2)/{m})/2",
    "log(sqrt({m} + 1) + sqrt({m})) + log(sqrt({m} + 1) - sqrt({m}))",
    "log(-{m}) - log({m}) - I*pi",
    "sqrt({m} + {n} + 2*sqrt({m}*{n})) - sqrt({m}) - sqrt({n})",
    "sqrt({m} + 1 + sqrt({m}))*sqrt({m} + 1 - sqrt({m})) - sqrt({m}**2 + {m} + 1)",
    "({m}**3 + 6*{m} + (3*{m}**2 + 2)*sqrt(2))**(1/3) - {m} - sqrt(2)",
    "sqrt({m}**2 - 1 + 2*{m}*I) - {m} - I",
    "sqrt(1000003**2*1000033*{m}) - 1000003*sqrt(1000033*{m})",
    "cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) - 1/2",
    "2*sin(2*pi/7) + 2*sin(4*pi/7) - 2*sin(pi/7) - sqrt(7)",
    "cos(pi/9)*cos(2*pi/9)*cos(4*pi/9) - 1/8",
    "sin({m} + 1/{n}) - sin({m})*cos(1/{n}) - cos({m})*sin(1/{n})",
    "({m}*{n})**pi - {m}**pi*{n}**pi",
    "({m} + 1)**log({n} + 1) - ({n} + 1)**log({m} + 1)",
    "sqrt(exp({m})) - exp({m}/2)",
    "I**I - exp(-pi/2)",
    "sin(asin(1/({m} + 1))/2) - sqrt((1 - sqrt(1 - 1/({m} + 1)**2))/2)",
    "gamma(1/2)**2 - pi",
    "erf({m}) + erfc({m}) - 1",
    "floor({m} + 1/pi) - {m}",
)
# u is any real function, and p and q are positive.
_FUNCTIONS = (
    "log({p}*{q}) - log({p}) - log({q})",
    "log({u}**2) - 2*log(Abs({u}))",
    "log(exp({u})) - {u}",
    "atan({p}) + atan(1/{p}) - pi/2",
    "atan({u}) - asin({u}/sqrt(1 + {u}**2))",
    "asinh({u}) - log({u} + sqrt({u}**2 + 1))",
    "asin(1/(1 + {p})) + acos(1/(1 + {p})) - pi/2",
    "2*atan({u} + sqrt(1 + {u}**2)) - atan({u}) - pi/2",
    "sin(3*{u}) - 3*sin({u}) + 4*sin({u})**3",
    "exp(I*{u}) - cos({u}) - I*sin({u})",
    "tanh({u}) - 1 + 2/(exp(2*{u}) + 1)",
    "cos(atan({u})) - 1/sqrt(1 + {u}**2)",
    "({p}*{q})**a - {p}**a*{q}**a",
    "{p}**log({q}) - {q}**log({p})",
    "sqrt(exp({u})) - exp({u}/2)",
    "sqrt(1 - cos({u})) - sqrt(2)*Abs(sin({u}/2))",
)
_RADICALS = (
    "sqrt({p}*{q}) - sqrt({p})*sqrt({q})",
    "sqrt({m}*{u}**2) - sqrt({m})*Abs({u})",
    "({m}*{p}**2)**(1/4) - {m}**(1/4)*sqrt({p})",
    "sqrt({p} + {q} + 2*sqrt({p}*{q})) - sqrt({p}) - sqrt({q})",
    "sqrt({m}*{p}**2 + {m}*{q} + 2*{m}*{p}*sqrt({q}))/({p} + sqrt({q})) - sqrt({m})",
    "({m}*{p}**2 + {m}*{q} + 2*{m}*{p}*sqrt({q}))**(1/4)/sqrt({p} + sqrt({q})) - {m}**(1/4)",
    "sqrt({p} + 1 + sqrt({p}**2 + 2*{p})) - (sqrt({p}) + sqrt({p} + 2))/sqrt(2)",
    "sqrt(sqrt({p} + 1) + 1)*sqrt(sqrt({p} + 1) - 1) - sqrt({p})",
    "sqrt(({m} + 1 + sqrt({m}))*{u}**2)*sqrt(({m} + 1 - sqrt({m}))*{u}**2) - sqrt({m}**2 + {m} + 1)*{u}**2",
    "sqrt({p} + sqrt(2))*sqrt({p} + 2 - sqrt(2)) - sqrt({p}**2 + 2*{p} + 2*sqrt(2) - 2)",
    "sqrt(-(a**2 + {m})*{u}**2) - I*sqrt(a**2 + {m})*Abs({u})",
    "sqrt({u} + I)*sqrt({u} - I) - sqrt({u}**2 + 1)",
)
# Each is elementary, though its terms are not.
_SPECIAL = (
    "erf({u}) + erfc({u}) - 1",
    "erf({u}) + erf(-{u})",
    "erfi({u}) + I*erf(I*{u})",
    "Ei({p}) - Chi({p}) - Shi({p})",
    "li({p} + 1) - Ei(log({p} + 1))",
    "expint(1, {p}) + Ei(-{p})",
    "uppergamma(1/2, {p}) - sqrt(pi)*erfc(sqrt({p}))",
    "uppergamma(4/3, {p}) - uppergamma(1/3, {p})/3 - {p}**(1/3)*exp(-{p})",
    "polylog(2, 1/(1 + {p})) + polylog(2, {p}/(1 + {p})) + log(1/(1 + {p}))*log({p}/(1 + {p})) - pi**2/6",
    "polylog(2, -{p}) + polylog(2, -1/{p}) + log({p})**2/2 + pi**2/6",
    "polylog(3, 1/(1 + {p})) + polylog(3, -1/(1 + {p})) - polylog(3, 1/(1 + {p})**2)/4",
)


def _zero(rng, identities):
    positive = [f"(x**2 + {rng.randint(1, 5)})", f"(x**4 + {rng.randint(1, 3)})", "exp(x)", "(exp(x) + 1)"]
    p, q = rng.sample(positive, 2)
    u = rng.choice(["x", polynomial(rng, 1), "(x**2 - 2)", "(a*x)"])
    return "(" + rng.choice(identities).format(m=rng.randint(1, 9), n=rng.randint(1, 9), p=p, q=q, u=u) + ")"


def _disguised(rng, identities):
    known = derivative(f"{in_x(rng)}*{rng.choice(['x', 'exp(x)', 'log(x**2 + 1)', 'sqrt(x**2 + 1)'])}")
    return Elementary(f"{_zero(rng, identities)}*{rng.choice(_NOT_ELEMENTARY)} + {known}", {})


def related_constants(rng):
    if rng.random() < 0.3:  # where the constant decides the kind of a function
        zero = _zero(rng, _CONSTANTS)
        shapes = [f"exp(x + {zero}*x**2)", f"x**(2 + {zero})*exp(x)", f"1/sqrt(x**2 + 1 + {zero}*x**3)"]
        return Elementary(rng.choice([*shapes, f"exp(x)/(exp(x) + 1 + {zero}*x)"]), {})
    return _disguised(rng, _CONSTANTS)


def related_functions(rng):
    return _disguised(rng, _FUNCTIONS)


def related_radicals(rng):
    return _disguised(rng, _RADICALS)


def related_special_functions(rng):
    return _disguised(rng, _SPECIAL) if rng.random() < 0.5 else Elementary(f"{in_x(rng)}*{_zero(rng, _SPECIAL)}", {})


def special_functions_times_zero(rng):
    """The zero is a constant that the field may not know to vanish."""
    zero = rng.choice(["polylog(2, 1/2) - pi**2/12 + log(2)**2/2", "erf(1) + erfc(1) - 1", "Ei(2) - Chi(2) - Shi(2)"])
    return Elementary(f"({zero})*{rng.choice(['erf', 'Si', 'Ei'])}({nonzero(rng)}*x) + {nonzero(rng)}*x", {})


def excluded_intervals(rng):
    """The integrand has no elementary integral only where it is not real, or where the assumed sign does not hold."""
    sign, side = rng.choice([1, -1]), rng.choice([1, -1])
    u = f"({side * sign * rng.randint(1, 2)}*x + {side * rng.randint(0, 5)})"  # has the sign `side` if x has `sign`
    switch = rng.choice([f"(Abs({u})/{u} - ({side}))", f"(sqrt({u}**2) - ({side})*{u})/{u}"])
    hard = f"{switch}*" + rng.choice([f"exp({u}**2)", f"exp({u})/{u}", f"sin({u})/{u}", f"1/sqrt({u}**4 + 1)"])
    if rng.random() < 0.5:
        return Elementary(hard, {"x": sign})
    others = [f"{nonzero(rng)}*{name}(x)" for name in ("sin", "cos", "exp", "atan", "sinh", "cosh", "asinh")]
    return Elementary(" + ".join([hard, f"sqrt({sign}*x)", *others[: rng.choice([0, 7])]]), {})


FAMILIES = (
    related_constants,
    related_functions,
    related_radicals,
    related_special_functions,
    special_functions_times_zero,
    excluded_intervals,
)
