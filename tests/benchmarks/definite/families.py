"""Seeded integrals with parameters, each with the condition under which it converges, known by construction."""

import random
import re
from typing import NamedTuple


class Integral(NamedTuple):
    """All in SymPy's syntax. The fields after `assume` are for the oracle alone, and may use Python's operators."""

    integrand: str
    lower: str
    upper: str
    converges: str = "True"
    cuts: str = ""  # every point at which the integrand may not be analytic, separated by commas
    frequencies: str = ""  # of an oscillation that does not decay exponentially
    mean: str = "0"  # the part of such a tail that does not oscillate
    assume: tuple = ()

    @property
    def parameters(self):
        return sorted(set(re.findall(r"\b[abcmns]\b", f"{self.integrand} {self.lower} {self.upper}")))

    def __str__(self):
        return "; ".join((self.integrand, self.lower, self.upper, *self.assume))


def _in(r, name):
    """A parameter, or something simple in it."""
    k = r.randint(2, 5)
    return r.choice(
        [name] * 4 + [f"(-{name})", f"({k}*{name})", f"({name}/{k})", f"({name} - {k - 1})", f"(1 + {name})"]
    )


def _or_number(r, name):
    return _in(r, name) if r.random() < 0.5 else r.choice(["1", "2", "3", "5", "(1/2)", "(3/2)"])


def _limits(r):
    low = r.randint(-3, 2)
    high = str(low + r.randint(1, 4))
    return r.choice([(str(low), high)] * 4 + [(high, str(low)), (str(low), "b"), ("0", "b"), ("b", high), ("-b", "b")])


def _product(factors, lower, upper, growth=0):
    """Each factor is its text, and the points where it behaves as a power, with the exponents."""
    powers = ", ".join(f"({point}, {exponent})" for _, points in factors for point, exponent in points)
    cuts = ", ".join(point for _, points in factors for point, _ in points)
    converges = f"integrable({lower}, {upper}, [{powers}], {growth})"
    return Integral("*".join(text for text, _ in factors), lower, upper, converges, cuts)


def _linear(point, exponent):
    return f"(x - {point})**({exponent})", [(point, exponent)]


def _quadratic(c, exponent):
    return f"(x**2 + {c})**({exponent})", [(f"sqrt(-{c})", exponent), (f"-sqrt(-{c})", exponent)]


def _poles(r):
    first, second = r.choice([-1, -1, -2, -3]), r.choice([-1, -1, 0, 1, 2])
    other = _linear(f"({r.randint(-4, 4)})", second)
    if r.random() < 0.6:
        factors, growth = [_linear(_in(r, "a"), first), other], first + second
    else:
        factors, growth = [_quadratic(r.choice([_in(r, "a"), "a**2", "(-a**2)"]), -1), other], second - 2
    return _product(factors, *(_limits(r) if r.random() < 0.7 else (str(r.randint(-1, 2)), "oo")), growth)


def _radicals(r):
    exponent, c = r.choice(["1/2", "-1/2", "1/2", "3/2", "-3/2"]), r.choice([_in(r, "a"), "a**2"])
    reflected = f"({c} - x**2)**({exponent})", _quadratic(f"(-{c})", exponent)[1]
    root = r.choice([_linear(_in(r, "a"), exponent), _quadratic(c, exponent), reflected])
    limits = r.choice([_limits(r), ("0", "a"), ("0", "b"), ("0", "1")])
    return _product([root, _linear("0", r.choice([0, 0, 1, 2]))], *limits)


def _symbolic_powers(r):
    s, k = _in(r, "s"), r.randint(1, 4)
    other = r.choice([("1", []), (f"log(x)**{r.randint(1, 2)}", []), (f"(x + {k})", []), (f"log({k}*x)", [])])
    limits = r.choice([("0", str(k)), (str(k), "oo"), (str(k), str(k + r.randint(1, 3)))])
    return _product([_linear("0", s), other], *limits, f"{s} + {int('x +' in other[0])}")


def _entire(r):
    a, b, k = _in(r, "a"), _or_number(r, "c"), r.randint(0, 2)
    shapes = [f"x**{k}*{f}({a}*x)" for f in ("exp", "sin", "cos", "sinh")]
    shapes += [f"exp({a}*x)*cos({b}*x)", f"sin({a}*x + {b})**2", f"exp({a}*x**2)*x**{k}", f"sin({a}*x)*cos({b}*x)"]
    return Integral(r.choice(shapes), *_limits(r))


def _logarithms(r):
    a, k = _in(r, "a"), r.randint(0, 2)
    shapes = [
        (f"x**{k}*log(x + {a})", f"-{a}"),
        (f"x**{k}*log(x**2 + {a}**2)", "0"),
        (f"x**{k}*atan({a}*x)", "0"),
        (f"x**{k}*log(Abs(x - {a}))", a),
    ]
    f, cuts = r.choice(shapes)
    return Integral(f, *_limits(r), cuts=cuts)


def _laplace(r):
    s, a, k = _in(r, "s"), _or_number(r, "a"), r.randint(0, 3)
    f, converges = r.choice(
        [
            (f"x**{k}", f"{s} > 0"),
            (f"x**({k} - 1/2)", f"{s} > 0"),
            (f"x**{k}*exp({a}*x)", f"{s} > {a}"),
            (f"x**{k // 2}*sin({a}*x)", f"{s} > 0 or {a} == 0"),
            (f"x**{k // 2}*cos({a}*x)", f"{s} > 0"),
            (f"cos({a}*x)**2", f"{s} > 0"),
            (f"cosh({a}*x)", f"{s} > abs({a})"),
            (f"sinh({a}*x)", f"{s} > abs({a}) or {a} == 0"),
            (f"sin({a}*x)/x", f"{s} >= 0 or {a} == 0"),
            (f"(1 - exp(-{a}*x))/x", f"({s} > 0 and {s} + {a} > 0) or {a} == 0"),
            (f"x**{k // 2}*log(x)", f"{s} > 0"),
            (f"1/(x + {k + 1})", f"{s} > 0"),
            (f"erf({k + 1}*x)", f"{s} > 0"),
        ]
    )
    frequencies = f"{a}*({s} == 0)" if "sin(" in f else ""
    return Integral(f"{f}*exp(-{s}*x)", "0", "oo", converges, frequencies=frequencies)


def _gaussians(r):
    a, b, k = _in(r, "a"), _or_number(r, "b"), r.randint(0, 4)
    line, half = ("-oo", "oo"), ("0", "oo")
    return r.choice(
        [
            Integral(f"x**{k}*exp(-{a}*x**2)", *r.choice([line, half]), f"{a} > 0"),
            Integral(f"x**{k // 2}*exp(-{a}*x**2 + {b}*x)", *line, f"{a} > 0"),
            Integral(f"exp(-{a}*x**2 - {b}*x)", *half, f"{a} > 0 or ({a} == 0 and {b} > 0)"),
            Integral(f"exp(-{a}*x**2)*cos({b}*x)", *r.choice([line, half]), f"{a} > 0"),
            Integral(f"x**{k // 2}*exp(-(x - {b})**2/{a}**2)", *line, f"{a} != 0", b),
            Integral(f"x**{k // 2}*exp(-{k + 1}*x**2)", a, "oo"),
        ]
    )


def _fourier(r):
    a, b, k = _in(r, "a"), _or_number(r, "b"), r.randint(1, 2)
    line, half = ("-oo", "oo"), ("0", "oo")
    mean = f"({a} == 0)/(x**2 + {b}**2)**{k}"
    return r.choice(
        [
            Integral(f"cos({a}*x)/(x**2 + {b}**2)**{k}", *r.choice([line, half]), f"{b} != 0", "0", a, mean),
            Integral(f"exp(I*{a}*x)/(x**2 + {b}**2)**{k}", *line, f"{b} != 0", "0", a, mean),
            Integral(f"x*sin({a}*x)/(x**2 + {b}**2)", *r.choice([line, half]), "True", "0", a),
            Integral(f"sin({a}*x)*cos({b}*x)/x", *half, "True", "", f"{a} + {b}, {a} - {b}"),
            Integral(f"sin({a}*x)**2/x**2", *half, "True", "", f"2*{a}", f"({a} != 0)/(2*x**2)"),
            Integral(f"cos({a}*x)/sqrt(x)", *half, f"{a} != 0", "", a),
            Integral(f"exp(-{b}*Abs(x))*exp(-I*{a}*x)", *line, f"{b} > 0", "0"),
        ]
    )


def _mellin(r):
    s, a, k, p = _in(r, "s"), _or_number(r, "a"), r.randint(1, 4), r.randint(1, 3)
    half = "0", "oo"
    return r.choice(
        [
            Integral(f"x**({s} - 1)*exp(-{k}*x**{p})", *half, f"{s} > 0"),
            Integral(f"x**({s} - 1)*exp(-{a}*x)", *half, f"{s} > 0 and {a} > 0"),
            Integral(f"x**({s} - 1)/({k} + x**{p})", *half, f"0 < {s} < {p}"),
            Integral(f"x**({s} - 1)/({k} + x)**{a}", *half, f"0 < {s} < {a}"),
            Integral(f"x**({s} - 1)*log(1 + {k}*x)", *half, f"-1 < {s} < 0"),
            Integral(f"x**({s} - 1)/(exp({k}*x) - 1)", *half, f"{s} > 1"),
            Integral(f"x**({s} - 1)*sin({k}*x)", *half, f"-1 < {s} < 1", frequencies=str(k)),
            Integral(f"x**({s} - 1)*erfc({k}*x)", *half, f"{s} > 0"),
            Integral(f"x**({s} - 1)*(1 - x**{p})**({a} - 1)", "0", "1", f"{s} > 0 and {a} > 0"),
            Integral(f"sin(x)**{s}*cos(x)**{k - 1}", "0", "pi/2", f"{s} > -1"),
        ]
    )


def _residues(r):
    a, b, k = _in(r, "a"), _or_number(r, "b"), r.randint(1, 5)
    line, half = ("-oo", "oo"), ("0", "oo")
    return r.choice(
        [
            Integral(f"1/((x**2 + {a}**2)*(x**2 + {b}**2))", *r.choice([line, half]), f"{a}*{b} != 0", "0"),
            Integral(f"1/(x**2 + {a}*x + {b})", *line, f"{a}**2 < 4*{b}", f"-{a}/2"),
            Integral(f"1/(x**2 + {a})**{k}", *r.choice([line, half]), f"{a} > 0", "0"),
            Integral(f"x**{k % 3}/(x**4 + {a})", *half, f"{a} > 0"),
            Integral(f"log(x)/(x**2 + {k}*{a}**2)", *half, f"{a} != 0"),
            Integral(f"1/(sqrt(x)*({k}*x + {a}))", *half, f"{a} > 0"),
            Integral(f"1/({a}*x**2 + {b})", *line, f"{a}*{b} > 0", "0"),
            Integral(f"exp({a}*x)/(1 + exp({k}*x))", *line, f"0 < {a} < {k}"),
        ]
    )


def _periods(r):
    a, b, f = _in(r, "a"), _or_number(r, "b"), r.choice(["sin", "cos"])
    period = r.choice([("0", "2*pi"), ("-pi", "pi"), ("0", "4*pi")])
    quarters = "*[k*pi/2 for k in range(-2, 8)]"
    return r.choice(
        [
            Integral(f"1/({a} + {b}*{f}(x))**{r.choice([1, 1, 2])}", *period, f"abs({a}) > abs({b})", quarters),
            Integral(f"1/({b} + {a}*cos(x))", "0", "pi", f"abs({b}) > abs({a})"),
            Integral(f"1/({a}*cos(x)**2 + {b}*sin(x)**2)", "0", r.choice(["pi/2", "pi"]), f"{a}*{b} > 0", quarters),
            Integral(f"1/(1 - 2*{a}*cos(x) + {a}**2)", *period, f"abs({a}) != 1", quarters),
            Integral(f"1/(1 + {a}*{f}(x)**2)", *period, f"{a} > -1", quarters),
            Integral(f"({a} + {b}*{f}(x))**{r.randint(2, 4)}", *period),
            Integral(f"sin(x)/({a} + cos(x))", "0", "pi", f"abs({a}) > 1"),
        ]
    )


def _steps(r):
    a, k = _in(r, "a"), r.randint(1, 3)
    smooth, other = (r.choice(["1", "x", f"x**{k}", f"exp(-{k}*x)", f"({k} - x)"]) for _ in range(2))
    f = r.choice(
        [
            f"Abs(x - {a})*{smooth}",
            f"sign(x - {a})*{smooth}",
            f"Heaviside({a} - x)*{smooth}",
            f"Max(x, {a})*{smooth}",
            f"Min(x, {a})**{k}",
            f"exp(-{k}*Abs(x - {a}))",
            f"Piecewise(({smooth}, x < {a}), ({other}, True))",
            f"Piecewise(({smooth}, {r.choice([f'Eq({a}, 0)', f'{a} > 1', f'Ne({a}, 1)'])}), ({other}, True))",
        ]
    )
    return Integral(f, *_limits(r), cuts=a)


def _integers(r):
    k, f, g = r.randint(0, 2), r.choice(["sin", "cos"]), r.choice(["sin", "cos"])
    period = r.choice([("0", "pi"), ("-pi", "pi"), ("0", "2*pi")])
    integral = r.choice(
        [
            Integral(f"x**{k}*{f}(n*x)", *period),
            Integral(f"{f}(n*x)*{g}({r.choice(['m', '2', '3'])}*x)", *period),
            Integral(f"exp({r.randint(1, 3)}*x)*{f}(n*x)", *period),
            Integral(f"exp(I*(n - {r.choice(['m', '1', '2'])})*x)", *period),
            Integral(f"({k + 1} - x)*{f}(n*pi*x/{k + 1})", "0", str(k + 1)),
            Integral(f"Abs(x)*{f}(n*x)", "-pi", "pi", cuts="0"),
            Integral(f"x**n*exp(-{k + 1}*x)", "0", "oo", "n > -1"),
            Integral(f"x**n*(1 - x)**{k + 1}", "0", "1", "n > -1"),
            Integral(f"x**(n + {k})", "-1", str(k + 1), f"n + {k} > -1", "0"),
        ]
    )
    kinds = [f"{name} {r.choice(['integer'] * 4 + ['odd', 'even'])}" for name in integral.parameters]
    return integral._replace(assume=tuple(kinds))


_MAKERS = (_poles, _radicals, _symbolic_powers, _entire, _logarithms, _laplace, _gaussians)
_MAKERS += (_fourier, _mellin, _residues, _periods, _steps, _integers)
FAMILIES = {maker.__name__[1:].replace("_", "-"): maker for maker in _MAKERS}


def _assumptions(r, names):
    if r.random() < 0.4:
        return ()
    if len(names) == 2 and r.random() < 0.2:
        return (f"{names[0]} > 0", f"{names[0]} < {names[1]}")
    bounds = ["> 0"] * 6 + ["< 0", ">= 0", "> 1", "!= 0", "> -1", "<= 2"]
    return tuple(f"{name} {r.choice(bounds)}" for name in names if r.random() < 0.9)


def generate(families, count, seed):
    """Pairs of a family and an integral, all different. A smaller count gives the first of them."""
    r, found = random.Random(seed), {}
    for attempt in range(20 * count):
        if len(found) == count:
            break
        family = families[attempt % len(families)]
        integral = FAMILIES[family](r)
        integral = integral._replace(assume=integral.assume + _assumptions(r, integral.parameters))
        found.setdefault(integral, family)
    return [(family, integral) for integral, family in found.items()]
