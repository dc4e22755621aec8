"""mpmath judges each answer by its values alone: differences of the answer against quadrature of the integrand."""

import itertools

import mpmath
import pytest
import sympy
from tests.oracle import decide, function_of, say, text_of, tree

from liouville_kernel.expressions.tree import Call, walk

ELLIPTIC = {"elliptic_f", "elliptic_e", "elliptic_pi"}
# An integrand, and an interval on which it is real and continuous for the values below.
VALUES = {"a": 2.25, "b": 1.5, "c": 0.75, "d": 1.25, "m": 0.375, "n": 0.625, "p": 1.375}
QUARTERS = [k * mpmath.pi / 2 for k in range(-4, 12)]  # where an integrand may have a cusp
ELLIPTIC_CASES = [
    ("sqrt(a + b*sin(x))", -4, 7),
    ("sqrt(1 - m*sin(x)**2)", -4, 7),
    ("1/((1 + n*sin(x)**2)*sqrt(1 - m*sin(x)**2))", -4, 7),
    ("sqrt(a**2*sin(x)**2 + b**2*cos(x)**2)", -4, 7),
    ("1/sqrt(cos(x) - cos(a))", -2, 2),
    ("sqrt(2 + cos(x))/sqrt(3 + cos(x))", -4, 7),
    ("sqrt(a + b*cos(x) + c*sin(x))", -4, 7),
    ("sqrt(a + b*sec(x))", -1.5, 1.5),
    ("sec(x)**(3/2)/(a + b*cos(x))", -1.5, 1.5),
    ("sqrt(sin(x)*cos(x))", 0.1, 1.5),
    ("sqrt(2 + sin(2*x))*cos(x)**2", -4, 7),
    ("sqrt(a + b*sin(x)*cos(x))", -4, 7),
    ("sqrt(cosh(x))", -3, 3),
    ("sinh(x)**(3/2)", 0.1, 3),
    ("sqrt((1 + x**2)*(2 + x**2))", -5, 5),
    ("sqrt(c + d*x**2)/sqrt(a + b*x**2)", -5, 5),
    ("sqrt(x**4 + x**2 + 1)", -5, 5),
    ("sqrt(a + b*x**2 - c*x**4)", -1.5, 1.5),
    ("1/((x + 2)*sqrt(x**3 + 1))", -0.9, 9),
    ("1/((8 - x**3)*sqrt(x**3 + 1))", -0.9, 1.9),
    ("1/((x**2 + 1)*sqrt(x*(1 - x)*(2 - x)))", 0.1, 0.9),
    ("x**2/sqrt((x + 1)*(x + 2)*(x + 3)*(x + 5))", -0.9, 9),
    ("sqrt(a + b*x)*sqrt(c + d*x)/sqrt(1 - x)", -0.5, 0.9),
    ("sqrt(x**2 + x + 1)/sqrt(x + 3)", -2.9, 9),
    ("1/sqrt(x**3 + x + 1)", -0.6, 9),
    ("1/sqrt(x**3 - 3*x + 1)", -1.8, 0.3),
    ("1/sqrt(x**4 + x + 1)", -5, 5),
    ("x**2/sqrt((x**2 + 1)*(x**2 + x + 1))", -5, 5),
    ("(1 + x**2)**(1/4)/(2 + x**2)", -5, 5),
    ("(1 + x + x**2)/(1 + x**2)**(1/3)", -5, 5),
    ("1/sqrt((x**2 + 1)*(x**2 + 2)*(x**2 + 3))", -5, 5),
    ("sqrt(x)*asin(x)", 0.1, 0.9),
]
HYPER_CASES = [
    ("x**m*(a + b*x**n)**p", 0.1, 5),
    ("(1 + x**3)**(1/5)", -0.9, 5),
    ("1/sqrt(1 - x**6)", -0.9, 0.9),
    ("(a - x**4)**(1/4)", -0.9, 0.9),
    ("1/sqrt(a*(1 + x)**3 + b)", -1.5, 3),
    ("(1 + cos(x))**(1/4)", -4, 17),
    ("(1 + x + x**2)*(a + b*x)**m*(c + d*x)**n", -0.5, 5),
    ("x**m/((a + b*x)**2*(c + d*x))", 0.1, 5),
    ("(a + b*x + c*x**2)**p", -5, 5),
    ("(1 + x)**m/(3 + x + x**3)", 0, 5),
    ("sin(x)**n*cos(x)**m", 0.1, 1.5),
    ("cos(x)**(1/3)", -1.5, 1.5),
    ("tan(x)**n", 0.1, 1.5),
    ("(1 + sin(x))**(1/3)", -4, 17),
    ("(a + a*cos(2*x))**(2/3)*(1 + cos(2*x) + cos(2*x)**2)", -4, 17),
    ("exp(a*x)*sech(x)**n", -3, 3),
    ("exp(n*atanh(x))", -0.9, 0.9),
    ("x**m*atan(x)", 0.1, 5),
    ("x**m*asin(x)", 0.1, 0.9),
    ("cos(x)/(1 + sin(x)**n)", 0.1, 3),
    ("x**m*sqrt(1 + x) + exp(x**2)", 0.1, 1),
]
APPELL_CASES = [
    ("(a + b*sin(x))**n", -4, 17),
    ("sin(x)**2*(2 + cos(x)**2)**(1/3)", -4, 17),
    ("x**m*(1 + x)**n*(2 + x)**p", 0.1, 0.8),
    ("(1 + x**2)**m*(3 + x**2)**n", -0.8, 0.8),
    ("sec(x)*(a + b*sec(x))**n", -0.8, 0.8),
    ("(a + a*sec(x))**n", -0.8, 0.8),
]


def functions_in(verdict):
    return {node.name for node in walk(verdict.antiderivative) if type(node) is Call}


def evaluated(text, names):
    """With sums over roots written out, which SymPy cannot hand to mpmath."""
    if "RootSum" not in text:
        return function_of(text, names)
    symbols = [sympy.Symbol(name) for name in names]
    whole = sympy.sympify(text, locals=dict(zip(names, symbols, strict=True)))

    def value(*numbers):
        at = dict(zip(symbols, map(sympy.Float, numbers), strict=True))
        sums = {
            s: sum(s.fun(root) for root in sympy.Poly(s.poly.as_expr().subs(at)).nroots(25))
            for s in whole.atoms(sympy.RootSum)
        }
        return mpmath.mpmathify(sympy.lambdify([], whole.xreplace(sums).xreplace(at), "mpmath")())

    return value


def assert_real_continuous_antiderivative(integrand, verdict, lower, upper):
    names = sorted(tree(integrand).free - {"x"})
    fixed = [mpmath.mpf(VALUES[name]) for name in names]
    f, big_f = (evaluated(text, ["x", *names]) for text in (integrand, text_of(verdict.antiderivative)))
    points = [lower + (upper - lower) * mpmath.mpf(k) / 7 for k in range(8)]
    values = [big_f(x, *fixed) for x in points]
    for (start, before), (stop, after) in itertools.pairwise(zip(points, values, strict=True)):
        wanted = mpmath.quad(lambda x: f(x, *fixed), [start, *[k for k in QUARTERS if start < k < stop], stop])
        assert abs(after - before - wanted) < 1e-9 * (1 + abs(wanted)), (text_of(verdict.antiderivative), start, stop)
        assert abs(mpmath.im(after)) < 1e-9


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "allowed"),
    [
        *[(*case, ELLIPTIC) for case in ELLIPTIC_CASES],
        *[(*case, {"hyper"}) for case in HYPER_CASES],
        *[(*case, {"appellf1"}) for case in APPELL_CASES],
    ],
)
def test_the_simplest_class_gives_a_real_and_continuous_answer(integrand, lower, upper, allowed):
    verdict = decide(integrand)
    used = functions_in(verdict) & {*ELLIPTIC, "hyper", "appellf1"}
    assert used & allowed and used <= allowed | ({"hyper"} if "appellf1" in allowed else set())
    assert_real_continuous_antiderivative(integrand, verdict, lower, upper)


@pytest.mark.parametrize(
    ("integrand", "answer"),
    [
        ("sqrt(1 + cos(x)**2)", "sqrt(2)*elliptic_e(x, 1/2)"),
        ("1/sqrt(1 - x**4)", "elliptic_f(asin(x), -1)"),
        ("sqrt(sin(x))", "2*elliptic_e(x/2 - pi/4, 2)"),
        ("1/sqrt(1 - m*sin(x)**2)", "elliptic_f(x, m)"),
        ("1/sqrt(1 + x**5)", "x*hyper((1/2, 1/5), (6/5,), -x**5)"),
    ],
)
def test_the_textbook_forms_come_with_their_proof(integrand, answer):
    verdict = decide(integrand)
    assert (verdict.status, text_of(verdict.antiderivative)) == ("nonelementary", answer)
    assert verdict.reason.formulas


@pytest.mark.parametrize(
    "integrand",
    [
        "sqrt(c + d*x**2)/sqrt(a + b*x**2)",
        "1/sqrt((a + b*x)*(c + d*x)*x)",
        "1/sqrt(a + b*x**2 + c*x**4)",
        "sqrt(a + b*cos(x))",
        "1/(sqrt(a + b*sec(x)))",
        "(a + b*x**2)**(1/4)*(1 + x + x**2)",
        "sqrt((x + 1)*(x + 2)*(x - 1))",
        "x**2/sqrt((x**2 - 1)*(x**2 - 4))",
        "(a + b*x)**m*(c + d*x)**n",
        "(a + b*x**2)**p",
    ],
)
def test_one_formula_serves_every_sign_and_every_interval(integrand):
    names = sorted(tree(integrand).free - {"x"})
    f, big_f = (function_of(text, ["x", *names]) for text in (integrand, text_of(decide(integrand).antiderivative)))
    step, compared = mpmath.mpf(2) ** -20, 0
    for signs in itertools.product((1, -1), repeat=min(len(names), 4)):
        fixed = [mpmath.mpf(VALUES[name]) * sign for name, sign in zip(names, itertools.cycle(signs))]
        for x in map(mpmath.mpf, (0.3125, -1.4375, 2.8125)):
            wanted = f(x, *fixed)
            if isinstance(wanted, mpmath.mpf):
                found = (big_f(x + step, *fixed) - big_f(x - step, *fixed)) / (2 * step)
                assert abs(found - wanted) < 1e-6 * (1 + abs(wanted)), (x, fixed)
                compared += 1
    assert compared > 1


def test_assumed_signs_shorten_the_answer():
    plain, signed = (decide("1/sqrt(a + b*sin(x)**2)", signs=signs).antiderivative for signs in ({}, {"a": 1}))
    assert text_of(signed) == "elliptic_f(x, -b/a)/sqrt(a)"
    assert signed.size < plain.size


def test_what_the_formula_divides_by_is_assumed():
    assert {"m != -1", "m != -2"} <= set(map(say, decide("x**m*atan(x)").assumptions))
    assert "a + b != 0" in map(say, decide("sqrt(a + b*sin(x))").assumptions)


@pytest.mark.parametrize("integrand", ["sqrt(x**5 + x + 3)", "(a + b*sec(x))**n", "sqrt(1 + x**3)*exp(x)"])
def test_with_no_closed_form_the_proof_comes_alone(integrand):
    verdict = decide(integrand)
    assert (verdict.status, verdict.antiderivative) == ("nonelementary", None)


def test_a_positive_exponent_closes_the_jumps_of_a_symbolic_power():
    verdict = decide("(1 + sin(x))**n", signs={"n": 1})
    assert_real_continuous_antiderivative("(1 + sin(x))**n", verdict, -4, 17)
