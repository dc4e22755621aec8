"""The general method: integral bases, residues in several dimensions, and the order of a divisor."""

import pytest
from tests.benchmarks.proofs.pieces import derivative
from tests.oracle import in_field

from liouville_kernel.algebra.modular import reductions
from liouville_kernel.integrals.theorems import CURVE_CARTIER, CURVE_POLES, CURVE_TORSION, CURVE_UNITS
from liouville_kernel.risch.curves import driver, units
from liouville_kernel.risch.curves.function_field import FunctionField, Root
from liouville_kernel.risch.curves.integral_basis import IntegralBasis

NESTED = "sqrt(x + sqrt(x**3 + 1))"
Y = "sqrt(x**3 + 2*x + 4)"


def roots_of(field, f):
    return [Root(y.element, y.degree, y.radicand) for y in field.tower(f.mask).generators[1:]]


def in_general(integrand):
    """The criterion of the proof, or None for an answer, with no quick path in front."""

    def work(field, f):
        integral = driver.integrate_on_any_curve(field, f, field.x, roots_of(field, f))
        assert integral.has_derivative(f)
        return integral.failure and integral.failure.criterion

    return in_field(work, integrand)


@pytest.fixture
def by_divisors_alone(monkeypatch):
    monkeypatch.setattr(units, "_SEARCH_WORK", 0)
    monkeypatch.setattr(driver, "cartier_tests", lambda model, f: iter(()))


@pytest.mark.parametrize(
    ("function", "genus"),  # by the formula of Riemann and Hurwitz
    [
        (NESTED, 3),
        ("sqrt(x + sqrt(x**2 + 1))", 0),
        ("sqrt(x**2 + sqrt(x**4 + 1))", 1),
        ("sqrt(1 - sqrt(1 + x**2*(x + 2)))", 2),
        ("(x**2*(x + 1)*(x + a))**(1/4)", 1),
        ("sqrt(x) + sqrt(x + 1) + sqrt(x + sqrt(2))", 1),
    ],
)
def test_genus(function, genus):
    def work(field, f):
        basis = IntegralBasis(FunctionField(field, field.x, roots_of(field, f), f))
        return basis.is_connected, basis.genus

    assert in_field(work, function) == (True, genus)


def test_a_hidden_constant_is_seen():
    def work(field, f):
        return IntegralBasis(FunctionField(field, field.x, roots_of(field, f), f)).is_connected

    assert not in_field(work, "sqrt(2*(x**2 + x**3 + 1 + 2*x*sqrt(x**3 + 1)))")


@pytest.mark.parametrize(
    "antiderivative",
    [
        f"{NESTED}**3/(x - 1)",
        f"log({NESTED} + 2) + {NESTED}/x",
        f"atan({NESTED})",
        f"a*atanh((2*x + 2)/{Y}) + atanh((x + 2)/{Y})",
        f"sqrt(2)*atanh((2*x + 2)/{Y}) + sqrt(3)*atanh((x + 2)/{Y})",
        f"10007*atanh((2*x + 2)/{Y}) + 3*atanh((x + 2)/{Y})",
    ],
)
def test_answers(assert_integral, antiderivative):
    assert_integral(derivative(antiderivative), antiderivative)


@pytest.mark.parametrize(
    ("integrand", "criterion"),
    [
        (NESTED, CURVE_POLES),
        (f"1/(sqrt(x**3 + 1)*{NESTED})", CURVE_POLES),
        (f"1/(x*{NESTED})", CURVE_CARTIER),
    ],
)
def test_proofs(decide, integrand, criterion):
    verdict = decide(integrand)
    assert (verdict.status, verdict.reason.cause) == ("nonelementary", criterion)


@pytest.mark.usefixtures("by_divisors_alone")
@pytest.mark.parametrize(
    ("integrand", "criterion"),
    [
        ("x/sqrt(x**4 + 10*x**2 - 96*x - 71)", None),
        ("(x + 1)/sqrt(x**4 + 10*x**2 - 96*x - 71)", CURVE_UNITS),
        ("x/sqrt(x**4 + 10*x**2 - 96*x - 72)", CURVE_TORSION),
        ("1/(x*(x**3 + 2)**(1/3))", None),
        ("1/((x + 2)*(x**3 + 2)**(1/3))", CURVE_TORSION),
        ("1/((x + a)*sqrt(x**3 + 1))", CURVE_TORSION),
        (derivative(f"a*atanh((2*x + 2)/{Y}) + atanh((x + 2)/{Y})"), None),
        (derivative(f"atan({NESTED})"), None),
    ],
)
def test_the_decision_needs_neither_the_short_search_nor_the_cartier_test(integrand, criterion):
    assert in_general(integrand) is criterion


@pytest.mark.parametrize(
    "antiderivative",
    [
        "log(sqrt(x + 2) + (x**2 + 3)**(1/3) + sqrt(x**3 + 5))",
        "log((x**3 + 2)**(1/3) + 1) - 2*log((x**3 + 2)**(1/3) + x) + (x**3 + 2)**(1/3)/x",
        "atan(sqrt(x + 1) + sqrt(x**3 + 2))",
        "atanh(x/((x + 1)**(1/3)*sqrt(x**3 + 2)))",
    ],
)
def test_a_sum_of_radicals_brings_no_conjugates(assert_integral, antiderivative):
    assert_integral(derivative(antiderivative), antiderivative)


@pytest.mark.usefixtures("by_divisors_alone")
def test_the_witness_of_an_infinite_order():
    def work(field, f):
        return driver.integrate_on_any_curve(field, f, field.x, roots_of(field, f)).failure.witness, field.x.element

    witness, x = in_field(work, "1/((x - 2)*sqrt(x**3 + 17))")
    (points,) = witness.divisor
    assert (points.parameter, points.residue**2 * 25, points.multiplicity) == (x - 2, 1, 1)
    prime, other = witness.primes
    assert len({prime, other} - {2, 3, 5, 17}) == 2  # modulo 5, the pole is a branch point
    count = 1 + sum((u**3 + 17 - v * v) % prime == 0 for u in range(prime) for v in range(prime))
    assert 2 * count % witness.order == 0  # only even multiples of a point have the degree of whole fibres


def test_residues_of_a_high_degree_need_no_splitting_field(decide):
    assert decide("1/((x**5 + x + 3)*(x**3 + 2)**(1/3))").status == "nonelementary"


def test_a_prime_in_a_denominator_does_not_cancel_against_the_image_of_a_root():
    def work(field, e):
        (reduction,) = reductions(field.ring, e.mask, 4, tried=1)
        assert reduction.prime == 7
        with pytest.raises(ZeroDivisionError):
            reduction.polynomial(e, field.x.var)

    in_field(work, "x*(sqrt(2) + 4)/7")
