import pytest
from tests.oracle import in_field, text_of

from liouville_protocol.errors import DomainError


def functions(field):
    return [text_of(g.expr) for g in field.generators.values() if g.derivative and g is not field.x]


@pytest.mark.parametrize(
    ("expr", "generators"),
    [
        ("exp(x/2) + exp(x/3)", ["exp(x/6)"]),
        ("exp(x + x**2) + exp(x) + exp(x**2)", ["exp(x)", "exp(x**2)"]),
        ("2**x + 8**x", ["2**x"]),
        ("log(x) + log(x**3) + log(5*x)", ["log(x)"]),
        ("x**x + exp(2*x*log(x))", ["log(x)", "x**x"]),
        ("sin(x) + cos(2*x) + tan(x/3) + sin(x + 1)", ["tan(x/6)"]),
        ("exp(x) + sinh(3*x)", ["exp(x)"]),
        ("sqrt(x) + x**(1/3) + exp(log(x)/2)", ["x**(1/6)"]),
        ("sqrt(x) + sqrt(x**3)", ["sqrt(x)"]),
        ("atanh(x) + log(1 - x) + log(1 + x)", ["atanh(x)", "log(1 - x)"]),
    ],
)
def test_towers_are_least(expr, generators):
    assert in_field(lambda field, e: functions(field), expr) == generators


@pytest.mark.parametrize(
    "zero",
    [
        "log(10) - log(2) - log(5)",
        "log(2**70*(2**61 - 1)*(2**89 - 1)) - log(2**61 - 1) - log(2**89 - 1) - 70*log(2)",
        "log(9/4) - 2*log(3/2)",
        "log(3 + 2*sqrt(2)) - 2*log(1 + sqrt(2))",
        "sqrt(3)*sqrt(5) - sqrt(15)",
        "atan(1/2) + atan(1/3) - pi/4",
        "exp(1/3)**3 - E",
        "exp(I*pi) + 1",
        "cos(pi/5) - (1 + sqrt(5))/4",
        "cosh(x)**2 - sinh(x)**2 - 1",
        "sin(x + a) - sin(x)*cos(a) - cos(x)*sin(a)",
        "log(exp(x)) - x",
        "sqrt(x**4) - x**2",
        "sqrt(9*x) - 3*sqrt(x)",
        "sin(asin(x)) - x",
        "exp(atanh(x)) - (1 + x)/sqrt(1 - x**2)",
    ],
)
def test_hidden_zeros_are_found(zero):
    assert in_field(lambda field, e: not e, zero)


@pytest.mark.parametrize(
    "expr", ["sqrt(x**2) - x", "log(x**2) - 2*log(x)", "sqrt(a*b) - sqrt(a)*sqrt(b)", "atan(tan(x)) - x"]
)
def test_what_is_zero_on_some_intervals_only_is_kept_and_doubted(expr):
    assert in_field(lambda field, e: bool(e) and bool(field.doubts), expr)


def test_assumed_signs_settle_a_branch():
    assert in_field(lambda field, e: not e, "sqrt(a**2) + a", signs={"a": -1})
    assert in_field(lambda field, e: not e, "sqrt(a*b) - sqrt(a)*sqrt(b)", signs={"a": 1, "b": 1})


@pytest.mark.parametrize("expr", ["x/(log(4) - 2*log(2))", "log(sin(x)**2 + cos(x)**2 - 1)", "x*tan(pi/2)"])
def test_hidden_division_by_zero_is_a_domain_error(expr):
    with pytest.raises(DomainError):
        in_field(lambda field, e: e, expr)
