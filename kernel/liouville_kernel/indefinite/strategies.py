"""The strategies for an indefinite integral, in the order in which they are tried."""

from collections.abc import Callable
from typing import Final

from liouville_kernel.indefinite.cases import by_cases
from liouville_kernel.indefinite.decision import in_generic_field, near_a_point
from liouville_kernel.indefinite.higher_forms import (
    by_parts,
    by_singular_points,
    by_trigonometric_argument,
    term_by_term,
)
from liouville_kernel.indefinite.linear import by_linear_argument
from liouville_kernel.indefinite.nested_exponentials import by_top_levels
from liouville_kernel.indefinite.real_roots import by_principal_roots
from liouville_kernel.indefinite.rewritings import by_chain_rule, by_power, by_product_to_sum, by_trigonometric_power
from liouville_kernel.indefinite.special_integrands import (
    by_dependent_functions,
    by_higher_functions,
    by_special_remainder,
)
from liouville_kernel.indefinite.summands import by_summands
from liouville_kernel.indefinite.task import Solve, Task
from liouville_kernel.integrals.verdict import Verdict


class Strategy:
    """`run` gives a verdict, or None for an integrand that is not its own.

    It may hand new integrands back to the driver, which starts them at the strategy named `resume`.
    """

    def __init__(
        self,
        name: str,
        run: Callable[[Task, Solve], Verdict | None],
        *,
        carries_proof: bool,
        resume: str = "",
        closed_forms: bool = False,
        final: bool = False,
    ) -> None:
        self.name, self.run, self.carries_proof, self.resume = name, run, carries_proof, resume
        self.closed_forms = closed_forms  # whether those are also looked for on its new integrands
        self.final = final  # whether no closed form is looked for beside its proof


STRATEGIES: Final = [
    Strategy("real roots", by_principal_roots, carries_proof=False, resume="dependent functions"),
    Strategy("dependent functions", by_dependent_functions, carries_proof=False, resume="higher functions"),
    Strategy("higher functions", by_higher_functions, carries_proof=False, resume="summands", closed_forms=True),
    Strategy("summands", by_summands, carries_proof=True, resume="power of the variable"),
    Strategy("power of the variable", by_power, carries_proof=False, resume="power of the variable"),
    Strategy("chain rule", by_chain_rule, carries_proof=False, resume="power of the variable"),
    Strategy("top of a tall tower", by_top_levels, carries_proof=True, final=True),
    Strategy("trigonometric power", by_trigonometric_power, carries_proof=False, resume="power of the variable"),
    Strategy("product to sum", by_product_to_sum, carries_proof=False, resume="linear argument"),
    Strategy("linear argument", by_linear_argument, carries_proof=True, resume="Risch"),
    Strategy("Risch", in_generic_field, carries_proof=True),
    Strategy("Risch near a point", near_a_point, carries_proof=True),
    Strategy("both signs", by_cases, carries_proof=False),
]


# Where the verdict has no antiderivative, the first of these that finds one puts it beside that verdict.
CLOSED_FORMS: Final = [
    Strategy("singular points", by_singular_points, carries_proof=False),
    Strategy("parts", by_parts, carries_proof=False),
    Strategy("trigonometric argument", by_trigonometric_argument, carries_proof=False),
    Strategy("special remainder", by_special_remainder, carries_proof=False, closed_forms=True),
    Strategy("term by term", term_by_term, carries_proof=False),
]
