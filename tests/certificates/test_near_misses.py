"""Elementary integrands that all but meet a criterion, at points that the search would not choose."""

from fractions import Fraction

import pytest
from tests.benchmarks.proofs.pieces import derivative
from tests.oracle import tree

from liouville_kernel.algebra.balls import precision
from liouville_kernel.algebra.dense import is_prime
from liouville_kernel.certify.witnesses import witnesses
from liouville_kernel.recheck.document import Setting
from liouville_kernel.recheck.moved import check_moved, terms_over
from liouville_kernel.recheck.nested import NestedForm, check_nested
from liouville_kernel.recheck.reduction import InconclusiveError
from liouville_kernel.recheck.refusal import RefusedError
from liouville_kernel.recheck.setting import BITS, model_of
from liouville_kernel.recheck.summands import leading_terms
from liouville_kernel.recheck.taylor import check_taylor


@pytest.fixture(autouse=True)
def _precision():
    with precision(BITS):
        yield


def model_at(integrand, x=3):
    point = dict.fromkeys(tree(integrand).free, Fraction(-1)) | {"x": Fraction(x)}
    return model_of(Setting(tree(integrand), "x", None, None, point))


@pytest.mark.parametrize("x", [3, "-1/2"])
@pytest.mark.parametrize(
    "integrand",
    [
        # dependent radicals, of which only the true branch is elementary
        "exp(x**2)*(sqrt(x**2 + 2*sqrt(2)*x + 2) - sqrt(2)*sign(x + sqrt(2)))",
        "sqrt(log(x**2)**2 + 2*sqrt(2)*x*log(x**2) + 2*x**2)",
        "sqrt(1 + sqrt(x**2 + 2*sqrt(2)*x + 2))",
        # constant residues and zeros in disguise
        "(atan(x) + atan(1/x))/(x + 3)",
        "exp(x)*(log(6)/x - (log(2) + log(3))/x**2)",
        "sqrt(x**2 + (log(6) - log(2) - log(3))*exp(x))",
        "1/sqrt((atan(1/2) + atan(1/3) - pi/4)*x**3 + x**2 + 1)",
        # branch points that meet, and torsion that needs a relation among constants
        "1/((x + 3)*sqrt((x**2 + log(6))*(x**2 + log(2) + log(3))))",
        "(x + (-1)**(2/3))/((x - 2*(-1)**(2/3))*sqrt(x**3 + 1))",
        "(x + sqrt(a**2))/((x - 2*sqrt(a**2))*sqrt(x**3 + Abs(a)**3))",
        # points on a cut
        "exp(x**2)*(log(-x**2 - 1) - log(x**2 + 1) - I*pi) + 1",
        "exp(x**2)*(asin(x**2 + 2) - pi/2 + I*acosh(x**2 + 2)) + 1",
        "exp(x**2)*((-x**2 - 1)**(1/3) - (1 + I*sqrt(3))/2*(x**2 + 1)**(1/3)) + 1",
    ],
)
def test_no_witness_passes(integrand, x):
    assert not any(witnesses(model_at(integrand, x)))


@pytest.mark.parametrize(
    "antiderivative",
    [
        "sqrt(x + log(x)**2)",
        "sqrt(x + log(x))/(log(x) + 1)**2",
        "(x + sin(x) + 1)**(-3/2)",
        "log(exp(x) + sqrt(x + exp(2*x)))",
        "exp(-2*x)*(x + exp(x))**(1/3)",
    ],
)
def test_the_degree_of_a_moved_term_leaves_room_for_its_integral(antiderivative):
    model = model_at(derivative(antiderivative))
    t = model.tower.closure(model.element)[0]
    (term,) = terms_over(model.tower, model.element, t)
    with pytest.raises(RefusedError, match="not shown to have no solution"):
        check_moved(model.tower, t, *term)


@pytest.mark.parametrize(
    "antiderivative",
    [
        "x**3*exp(sqrt(x**3 + 1))",
        "exp(1/sqrt(x**3 + 1))/(x - 1)",
        "exp(x)*sqrt(x**2 + sqrt(x**4 + x**2))/x",
        "exp(sqrt(x**2 + 2*sqrt(2)*x + 2))*(x + 1)",
    ],
)
def test_so_does_that_of_an_equation_on_a_curve(antiderivative):
    model = model_at(derivative(antiderivative))
    (term,) = leading_terms(model.tower, model.element)
    with pytest.raises(RefusedError, match="not shown to have no solution"):
        check_taylor(model.tower, term)


@pytest.mark.parametrize(
    "antiderivative",
    ["atan(sqrt(x + sqrt(x**3 + 1)))", "log(sqrt(1 + sqrt(x)) + 9)/73", "sqrt(2)*log(x + (1 + sqrt(x))**(1/3))"],
)
def test_no_prime_tells_against_logarithms_on_a_nested_curve(antiderivative):
    model, causes = model_at(derivative(antiderivative)), set()
    form = NestedForm(model.tower, *leading_terms(model.tower, model.element))
    for prime in filter(is_prime, range(form.least_prime + 100)):
        with pytest.raises(RefusedError) as refusal:
            check_nested(form, prime, {})
        causes.add(refusal.type)
    assert InconclusiveError in causes
