import pytest
from tests.oracle import tree

from liouville_kernel.conditions.condition import Relation
from liouville_kernel.definite import integrate_definite
from liouville_kernel.definite.reasons import Divergent, Obstacle, Remark
from liouville_kernel.integrals.verdict import Options


def integrate(problem):
    f, lower, upper = map(tree, problem.split("; "))
    return integrate_definite(f, "x", lower, upper, Options())


@pytest.mark.parametrize(
    ("problem", "cause", "template"),
    [
        ("1/x; 0; 1", Divergent.NOT_INTEGRABLE, "the integrand is not integrable at {}"),
        ("x**(a + x); 0; 1", Remark.DIVERGES_IN_ONE_CASE, "it diverges where {} <= {}, and is not decided elsewhere"),
        ("x; 0; I", Obstacle.COMPLEX_LIMIT, "not decided: a limit that is not real"),
        ("x**(a*x); 1; 2", Obstacle.NO_ANTIDERIVATIVE, "not decided: no antiderivative was found"),
        ("x**x; 0; 1", Remark.NO_CLOSED_FORM, "no closed form was found"),
    ],
)
def test_a_reason_has_a_cause_and_a_sentence(problem, cause, template):
    reason = integrate(problem).reason
    assert (reason.cause, reason.template) == (cause, template)


def test_a_condition_has_a_cause():
    (condition,) = integrate("exp(-a*x); 0; oo").assumptions
    assert (condition.cause, condition.formulas) == (Relation.GREATER, (tree("a"), tree("0")))
