"""Claimed antiderivatives. mpmath judges every witness and every interval."""

import random

import mpmath
import pytest
import sympy
from tests.oracle import function_of, say, text_of, tree

from liouville_kernel.calculus.verification import verify
from liouville_protocol.errors import DomainError

RIGHT = [
    ("sqrt(x/(a-x))", "a*asin(sqrt(x/a))-sqrt(x*(a-x))", "a"),
    ("1/x", "log(Abs(x))+C", ""),
    ("1/x", "log(x)", ""),
    ("x*besselj(0, x)", "x*besselj(1, x)", ""),
    ("1/sqrt(a**2-x**2)", "asin(x/a)", "a"),
    ("1/sqrt(a**2-x**2)", "asin(x/Abs(a))", ""),
    ("1/sqrt(a**2-x**2)", "atan(x/sqrt(a**2-x**2))", ""),
    ("1/sqrt(x**2-a**2)", "log(Abs(x+sqrt(x**2-a**2)))", ""),
    ("1/(x*sqrt(x**2-1))", "asec(Abs(x))", ""),
    ("1/(x*log(x))", "log(Abs(log(x)))", ""),
    ("sec(x)", "log(Abs(tan(x/2+pi/4)))", ""),
    ("sec(x)", "atanh(sin(x))", ""),
    ("sqrt(1-cos(x))", "-2*sqrt(1-cos(x))*cot(x/2)", ""),
    ("sqrt(1+sin(x))", "-2*cos(x)/sqrt(1+sin(x))", ""),
    ("atan(tan(x))", "atan(tan(x))**2/2", ""),
    ("log((x-7)**2)", "2*(x-7)*log(Abs(7-x))-2*x", ""),
    ("log(x**2)", "2*x*log(x)-2*x", "x"),
    ("x**n", "x**(n+1)/(n+1)", ""),
    ("a**x", "a**x/log(a)", ""),
    ("asin(sqrt(x/(1+x)))", "(x+1)*atan(sqrt(x))-sqrt(x)", ""),
    ("1/sqrt(x*(1-x))", "2*asin(sqrt(x))", ""),
    ("1/sqrt(x*(1-x))", "asin(2*x-1)", ""),
    ("sqrt((1+x)/(1-x))", "asin(x)-sqrt(1-x**2)", ""),
    ("1/sqrt((x-a)*(b-x))", "-2*atan(sqrt((b-x)/(x-a)))*sign(b-a)", ""),
    ("1/sqrt(a*x**2+b*x+c)", "log(Abs(2*sqrt(a)*sqrt(a*x**2+b*x+c)+2*a*x+b))/sqrt(a)", "a"),
    ("1/(a+b*cos(x))", "2/sqrt(a**2-b**2)*atan((a-b)*tan(x/2)/sqrt(a**2-b**2))", ""),
    ("1/sqrt(exp(2*x)-1)", "acos(exp(-x))", ""),
    ("1/(x*sqrt(1-log(x)**2))", "asin(log(x))", ""),
    ("sqrt(tan(x))/(sin(x)*cos(x))", "2*sqrt(tan(x))", ""),
    ("Abs(x)*Abs(exp(x)-1)", "(x-1)*exp(x)-x**2/2", ""),
    ("exp(I*x)", "-I*exp(I*x)", ""),
    ("exp(-x**2)", "sqrt(pi)*erf(x)/2", ""),
    ("1/log(x)", "li(x)", ""),
    ("1/(x+Abs(x))", "log(x)/2", ""),
    ("floor(x)", "x*floor(x)", ""),
    ("1/(x**3+x+1)", "RootSum(t**3+t+1,Lambda(t,log(x-t)/(3*t**2+1)))", ""),
    ("sqrt(x**3)", "2*x**(5/2)/5", ""),
    ("Abs(x-pi)", "(x-pi)*Abs(x-pi)/2", ""),
    ("sqrt(x+2*sqrt(x-1))", "x+2*(x-1)**(3/2)/3", ""),
    ("1/(x*sqrt(x**n-1))", "2*acos(x**(-n/2))/n", ""),
    ("sqrt(cosh(x)+1)", "2*sqrt(2)*sinh(x/2)", ""),
    ("sqrt(x**2+a**2)", "x*sqrt(x**2+a**2)/2+a**2*asinh(x/a)/2", "a"),
    ("1/(sqrt(a+b*x)*sqrt(c+d*x))", "2*atanh(sqrt(d)*sqrt(a+b*x)/(sqrt(b)*sqrt(c+d*x)))/(sqrt(b)*sqrt(d))", ""),
    ("0", "5", ""),
    ("1/(x**2 - 1)", "log(Abs(sqrt((x - 1)/(x + 1))))", ""),
]
WRONG = [
    ("Abs(x-3)", "3*x-x**2/2"),
    ("Abs(x+10)", "x**2/2+10*x"),
    ("sqrt((x-4)**2)", "4*x-x**2/2"),
    ("sqrt(x/(a-x))", "a*asin(sqrt(x/a))-sqrt(x*(a-x))"),
    ("1/sqrt(a**2-x**2)", "asin(x/a)"),
    ("1/sqrt(x**2-1)", "acosh(x)"),
    ("1/(x*sqrt(x**2-1))", "asec(x)"),
    ("Abs(sin(x))", "-cos(x)"),
    ("Abs(cos(x))", "sin(x)"),
    ("x*Abs(sin(x))", "sin(x)-x*cos(x)"),
    ("Abs(sin(a*x))", "-cos(a*x)/a"),
    ("sqrt(1-cos(x))", "-2*sqrt(2)*cos(x/2)"),
    ("atan(tan(x))", "x**2/2"),
    ("asin(sin(x/100))", "x**2/200"),
    ("Abs(exp(x)-100)", "100*x-exp(x)"),
    ("Abs(exp(x)-x-100)", "100*x-exp(x)+x**2/2"),
    ("sqrt((x-a)**2)", "(x-a)**2/2"),
    ("Abs(x-a)*Abs(x-b)", "x**3/3-(a+b)*x**2/2+a*b*x"),
    ("Abs(x**2+a*x+1000)", "x**3/3+a*x**2/2+1000*x"),
    ("Abs(a-1000)", "(1000-a)*x"),
    ("log((x-7)**2)", "2*(x-7)*log(7-x)-2*x"),
    ("1/(a+b*cos(x))", "2/sqrt(a**2-b**2)*atan(sqrt((a-b)/(a+b))*tan(x/2))"),
    ("exp(I*x)", "exp(I*x)"),
    ("sqrt(-1-x**2)", "x"),
    ("floor(x/50)", "0"),
    ("x*exp(x)", "x*exp(x)"),
    ("Abs(x-30*pi)", "-(x-30*pi)**2/2"),
    ("sqrt(x-2*sqrt(x-1))", "x-2*(x-1)**(3/2)/3"),
    ("1", "x*(x+Abs(x))/(2*x)"),
    ("1", "Abs(sqrt(x))**2"),
    ("log(exp(I*x/50))", "I*x**2/100"),
    ("1/(x*sqrt(x + a))", "log(Abs((sqrt(x + a) - sqrt(a))/(sqrt(x + a) + sqrt(a))))/sqrt(a)"),
    ("Abs(x - 30*log(x))", "30*x*log(x) - 30*x - x**2/2"),
    ("sqrt(exp(2*x) - 200*exp(x) + 10000)", "100*x - exp(x)"),
    ("Abs(sin(x) + 999999/1000000)", "999999*x/1000000 - cos(x)"),
]


def judge(integrand, claim, positive=""):
    return verify(tree(integrand), tree(claim), "x", dict.fromkeys(positive, 1))


def sides(integrand, claim, values):
    """The integrand and a difference quotient of the claim."""
    names = sorted(tree(integrand).free | tree(claim).free | {"x"}, key=lambda name: name != "x")
    with mpmath.workdps(120):
        x, *fixed = (mpmath.mpf(sympy.N(values.get(name, 1), 120)) for name in names)
        f, big_f, h = function_of(integrand, names), function_of(claim, names), mpmath.mpf(10) ** -40
        x += 2 * h  # off a removable singularity
        return f(x, *fixed), (big_f(x + h, *fixed) - big_f(x - h, *fixed)) / (2 * h)


def assert_refuted(integrand, claim, judgement, rng):
    assert judgement.status == "incorrect", (integrand, claim)
    point = {name: sympy.Rational(text_of(value)) for name, value in judgement.witness.point.items()}
    wanted, slope = sides(integrand, claim, point)
    assert abs(wanted - slope) > 1e-20
    assert complex(wanted) == pytest.approx(complex(sympy.sympify(judgement.witness.integrand)), rel=1e-5, abs=1e-20)
    assert complex(slope) == pytest.approx(complex(sympy.sympify(judgement.witness.derivative)), rel=1e-5, abs=1e-20)
    for stretch in judgement.intervals or ():
        for values in points_of(stretch, sorted(set(point) - {"x"}), rng):
            wanted, slope = sides(integrand, claim, values)
            assert abs(wanted - slope) < 1e-20 * (1 + abs(wanted)), (integrand, claim, stretch, values)


def points_of(stretch, parameters, rng):
    conditions = [sympy.sympify(say(each)) for each in stretch.assumptions]
    draws = ({name: sympy.Rational(rng.randint(-9000, 9000) | 1, 1000) for name in parameters} for _ in range(300))
    values = next(draw for draw in draws if all(each.subs(draw) for each in conditions))
    lower, upper = (sympy.sympify(text_of(end)).subs(values) for end in (stretch.lower, stretch.upper))
    lower = lower if lower.is_finite else min(upper, 0) - 20
    upper = upper if upper.is_finite else max(lower, 0) + 20
    period = sympy.sympify(text_of(stretch.period)).subs(values) if stretch.period else 0
    for share in (sympy.Rational(1, 997), sympy.Rational(996, 997)):
        yield {**values, "x": lower + share * (upper - lower) + rng.randint(-9, 9) * period}


@pytest.mark.parametrize(("integrand", "claim", "positive"), RIGHT)
def test_right_claims_are_proved(integrand, claim, positive):
    judgement = judge(integrand, claim, positive)
    assert (judgement.status, judgement.witness, judgement.intervals) == ("correct", None, None)


@pytest.mark.parametrize(("integrand", "claim"), WRONG)
def test_wrong_claims_have_a_witness(integrand, claim):
    assert_refuted(integrand, claim, judge(integrand, claim), random.Random(0))


@pytest.mark.parametrize(
    ("integrand", "claim", "where"),
    [
        ("Abs(x - 3)", "3*x - x**2/2", "x < 3"),
        ("Abs(x + 10)", "x**2/2 + 10*x", "x > -10"),
        ("Abs(x**2 - 2)", "x**3/3 - 2*x", "x < -sqrt(2), and for x > sqrt(2)"),
        ("sqrt((x - a)**2)", "(x - a)**2/2", "x > a"),
        ("1/sqrt(a**2 - x**2)", "asin(x/a)", "-a < x < a if a > 0"),
        ("Abs(cos(x))", "sin(x)", "-pi/2 < x < pi/2 modulo 2*pi"),
        ("atan(tan(x))", "x**2/2", "-pi/2 < x < pi/2"),
        ("Abs(x**2 + a*x + 1000)", "x**3/3 + a*x**2/2 + 1000*x", "all x if a**2 < 4000"),
        ("Abs(x - 10**400)", "10**400*x - x**2/2", f"x < {10**400}"),
        ("Abs(x*(x - 10**-30))", "x**3/3 - x**2/2/10**30", f"x < 0, and for x > 1/{10**30}"),
    ],
    ids=lambda text: text[:30],
)
def test_the_intervals_on_which_a_claim_holds_are_named(integrand, claim, where):
    judgement = judge(integrand, claim)
    assert judgement.status == "incorrect"
    assert say(judgement.reason).partition("; it holds for ")[2] == where


def test_a_witness_meets_the_assumptions_and_lies_in_the_real_domain():
    judgement = verify(tree("Abs(x - a)/sqrt(x + b)"), tree("x"), "x", {"a": -1, "b": -1})
    x, a, b = (judgement.witness.point[name].value for name in "xab")
    assert a < 0 and b < 0 < x + b


def test_a_claim_with_no_value_on_an_interval_is_not_correct():
    judgement = judge("1", "(x**2 + x*Abs(x))/(x + Abs(x))")
    assert (judgement.status, judgement.witness) == ("unknown", None)


def test_infinity_is_no_constant_of_integration():
    with pytest.raises(DomainError):
        judge("1", "x + oo")


def switch(rng):
    """A function that changes its sign somewhere, often far from the origin or only in a narrow window."""
    n, k = rng.choice([3, 17, 250, 10**6]), rng.randint(2, 9)
    return rng.choice(
        [
            f"x - {n}",
            f"{k}*x + {n}",
            f"(x - {n})*(x - {n} - 1/{k}000)",
            f"x**3 - {k}*x - {n}",
            f"x - a - {n}",
            f"a*x + {n}*b",
            f"x**2 + a*x + {n}",
            f"exp(x) - {n}",
            f"exp(x/{k}) + a + {n}",
            f"log(x) - {k}",
            f"sqrt(x) - {n}",
            "atan(x) - 3/2",
            f"cos(x/{n})",
            f"sin({k}*x) + {n - 1}/{n}",
            f"cos(a*x + b) + 1/{k}",
            f"cosh(x) - {n}",
        ]
    )


def claims(seed):
    """An integrand with a sign in it, a right claim, and one that takes the sign to be constant."""
    rng = random.Random(seed)
    u, x = switch(rng), sympy.Symbol("x")
    smooth = rng.choice(["x**2", "x*exp(1/(x**2 + 1))", "atan(x)", "x*sqrt(x**2 + 1)", "log(x**2 + 2)"])
    slope = sympy.diff(sympy.sympify(smooth), x)
    modulus = rng.choice(
        [f"Abs({u})", f"sqrt(({u})**2)", f"sqrt({sympy.expand(sympy.sympify(u) ** 2, power_exp=False)})"]
    )
    sign = rng.choice([f"sign({u})", f"Abs({u})/({u})", f"({u})/sqrt(({u})**2)"])
    return f"({slope})*{modulus}/({u})", f"{sign}*{smooth}", f"{rng.choice('+-')}{smooth}"


@pytest.mark.parametrize("seed", range(60))
def test_generated_claims(seed):
    integrand, right, partly = claims(seed)
    wanted, slope = sides(integrand, right, {"x": sympy.Rational(37, 100)})
    assert abs(wanted - slope) < 1e-20
    assert judge(integrand, right).status == "correct", (integrand, right)
    assert_refuted(integrand, partly, judge(integrand, partly), random.Random(seed))


def test_a_constant_that_is_written_with_the_variable_is_no_error():
    angle, split = "a + b*log(c*x**n)", "a + b*(log(c) + log(x**n))"
    claim = f"(atan(sqrt(tanh({split}))) + atanh(sqrt(tanh({split}))) - 2*sqrt(tanh({split})))/(b*n)"
    assert judge(f"tanh({angle})**(3/2)/x", claim).status != "correct"
