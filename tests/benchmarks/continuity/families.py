"""Seeded integrands whose plain antiderivatives are apt to jump. Each `{}` takes a number or a parameter."""

import random
import re

_WAVES = ("sin(x)", "cos(x)", "sin(2*x)", "cos(x/2)", "cos(3*x)", "sin(x + 1)", "cos({}*x)", "sin({}*x + {})")
_KINKS = ("x", "x - {}", "{}*x + {}", "x**2 - {}", "x**2 + {}*x", "exp(x) - {}", "x**3 - {}", "log(x**2 + 1) - 1")
_WEIGHTS = ("1", "1", "x", "x**2", "exp(x)", "exp({}*x)", "cos(x)", "1/(x**2 + 1)")
FAMILIES = {
    "trigonometric": (
        "1/({} + {}*W)",
        "W/({} + {}*W**2)",
        "1/({} + {}*sin(x) + {}*cos(x))",
        "1/({} + {}*W)**2",
        "1/({}*sin(x) + {}*cos(x))",
        "1/({} + {}*tan(x))",
        "1/({} + {}*tan(x)**2)",
        "1/({} + W**3)",
        "1/({} + W**4)",
        "tan(x)/({} + {}*W)",
        "x/({} + cos(x))",
    ),
    "trigonometric radical": (
        "sqrt(1 + W)*G",
        "sqrt({} - {}*W**2)",
        "(1 - W)**(3/2)",
        "sqrt(1 - W)/({} + W)",
        "1/sqrt({} + {}*tan(x)**2)",
        "sqrt(W**2)*G",
        "sqrt({} + {}*cos(x))",
        "1/sqrt({} + {}*sin(x))",
        "sin(x)*sqrt({} + {}*cos(x)**2)",
        "sqrt(sin(x)**2*({} + cos(x)))",
        "sqrt(1 + sec(x))",
    ),
    "absolute value": (
        "Abs(K)*G",
        "Abs(W)*G",
        "Abs(K)*Abs(x - {})",
        "Abs(x + {}) + Abs(x - {})*G",
        "log({} + Abs(x - {}))",
        "1/({} + Abs(K))",
        "exp(-Abs({}*x + {}))",
        "Abs(W - 1/2)",
        "sqrt(Abs(K))",
        "Abs(W)/({} + W**2)",
        "Abs(Abs(x) - {})",
        "atan(Abs(x - {}))",
    ),
    "step": ("sign(K)*G", "sign(W)*G", "floor(x)*G", "floor({}*x + {})*G", "(x - floor(x))**2", "x*floor(x)**2"),
    "algebraic": (
        "sqrt((x - {})**2*(x**2 + {}))",
        "sqrt(x**4 + {}*x**2)",
        "sqrt(x**3 + {}*x**2)",
        "sqrt((K)**2)*G",
        "1/((x**2 + {})*sqrt(x**2 + {}))",
        "1/((x + {})*sqrt({} + {}*x**2))",
        "sqrt({} + {}*x**2)/(x**2 + {})",
        "1/({} + sqrt(x**2 + {}))",
        "x/(x + sqrt({} - x**2))",
        "1/({} + {}*x**3)**(1/3)",
        "1/({} + {}*x**4)**(1/4)",
        "1/sqrt({} + {}*x**4)",
        "sqrt({} + x**3)",
        "(x**2 - {})/((x**2 + {})*sqrt(x**4 + 1))",
    ),
    "rational": ("1/(x**4 + {}*x**2 + {})", "(x**2 + {})/(x**4 + {})", "x/({}*x**3 + {})", "1/(x**6 + {})"),
    "inverse": (
        "asin(W)",
        "atan(tan(x))*G",
        "x*atan({}/x)",
        "acot(x - {})",
        "asin(2*x/(1 + x**2))",
        "atan(x**2 + {})",
        "atan(x)/(x**2 + {})",
        "log(x**2 + {})/(x**2 + 1)",
        "acos(1/sqrt(1 + x**2))*x",
        "cos(x)*log({} + W)",
        "log({} + cos(x))",
    ),
    "hyperbolic": (
        "1/({} + {}*cosh(x))",
        "1/({} + {}*sinh(x))",
        "1/({} + {}*tanh(x))",
        "1/({} + {}*sinh(x)**2)",
        "sqrt(cosh(x) - 1)*G",
        "sqrt({} + {}*tanh(x)**2)",
        "x/({} + cosh(x))",
    ),
}


def integrand(seed):
    """(family, text). Every other one has parameters."""
    rng = random.Random(seed)
    family = rng.choice(sorted(FAMILIES))
    names = list("cba") if seed % 2 else []

    def filled(text):
        slots = [
            names.pop() if names and rng.random() < 0.7 else f"({rng.choice((-3, -2, -1, 1, 1, 2, 2, 3, 5))})"
            for _ in range(text.count("{}"))
        ]
        return text.format(*slots)

    text = filled(rng.choice(FAMILIES[family]))
    for mark, choices in (("W", _WAVES), ("K", _KINKS), ("G", _WEIGHTS)):
        if mark in text:
            text = text.replace(mark, filled(rng.choice(choices)))
    return family, text


_FAR = ("17", "-60", "100", "-1000", "12345", "10**6")
_UNITS = ("1/10**6", "1/1000", "1/40", "50", "1000", "10**7")
_STEEP = ("x - C", "x**2 - C**2", "x**3 + x - C**3", "C**2*(2 + cos(x))", "C**2")
_BESIDE = ("Abs(x - C)*F", "(Abs(x - C) + x - C)*F", "sign(x - C)*F", "sqrt(x - C + 3)*F", "F + 10**12", "F/10**12")


def scaled_integrand(seed):
    """(text, centre, unit): it is apt to jump within a few units of the centre, which is far, or on another scale."""
    rng = random.Random(seed)
    centre, unit, plain = rng.choice(_FAR), rng.choice(_UNITS), integrand(rng.randrange(10**6) * 2)[1]
    kind = seed % 5
    if kind == 0:
        return in_units(plain, f"(x - ({centre}))"), centre, "1"
    if kind == 1:
        return in_units(plain, f"(x/({unit}))"), "0", unit
    if kind == 2:
        return in_units(plain, f"((x - ({centre}))/({unit}))"), centre, unit
    if kind == 3:
        wave = rng.choice(("Abs(sin(x))", "sqrt(1 + cos(x))", "1/(2 + cos(x)**3)", "floor(x)", "Abs(cos(3*x) - 1/2)"))
        return rng.choice(_BESIDE).replace("C", f"({centre})").replace("F", wave), centre, "1"
    index = rng.randrange(len(_STEEP))  # the derivative of atan(p*tan(x)), with a narrow peak at each zero of the sine
    p, slope = _STEEP[index], ("1", "2*x", "3*x**2 + 1", "-C**2*sin(x)", "0")[index]
    text = f"({p} + ({slope})*sin(x)*cos(x))/(cos(x)**2 + ({p})**2*sin(x)**2)"
    return text.replace("C", f"({centre})"), rng.choice(("0", centre)), "1"


def in_units(text, value):
    return re.sub(r"\bx\b", value, text)
