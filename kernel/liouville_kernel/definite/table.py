"""The methods for a definite integral, in the order in which they are tried.

Each gives a value, a proof of divergence, or `NotMine`. Where none answers, the driver encloses the integral by
quadrature.
"""

from liouville_kernel.definite.integrands.deltas import by_deltas
from liouville_kernel.definite.integrands.differentiation import by_differentiation, by_differentiation_first
from liouville_kernel.definite.integrands.multiple import by_inner_integrals
from liouville_kernel.definite.integrands.principal import by_principal_value
from liouville_kernel.definite.integrands.steps import by_conditions_on_parameters, by_steps
from liouville_kernel.definite.integrands.sums import by_sum_over_periods
from liouville_kernel.definite.methods.antiderivative import by_antiderivative
from liouville_kernel.definite.methods.circle import by_residues_on_circle
from liouville_kernel.definite.methods.convergence import by_comparison, by_subinterval
from liouville_kernel.definite.methods.euler import by_euler_integrals
from liouville_kernel.definite.methods.fourier import by_fourier_coefficients
from liouville_kernel.definite.methods.geometric import by_geometric_series
from liouville_kernel.definite.methods.glasser import by_glasser
from liouville_kernel.definite.methods.linearity import of_zero, piece_by_piece, term_by_term
from liouville_kernel.definite.methods.mellin.method import by_mellin_transforms, by_symbolic_powers
from liouville_kernel.definite.methods.periods import by_periodicity, by_whole_periods
from liouville_kernel.definite.methods.residues import by_jordans_lemma, by_keyhole
from liouville_kernel.definite.methods.sign_change import by_sign_change
from liouville_kernel.definite.methods.symmetry import by_fold_to_constant, by_fold_to_simpler
from liouville_kernel.definite.search import Method, Needs

_CONVERGENT = Needs.CONVERGENCE
_NESTED = _CONVERGENT | Needs.DEPTH
_NESTED_SMALL = _NESTED | Needs.SMALL_INTEGRAND

METHODS = (
    # These take out what is no analytic function, and go through the table again.
    Method("principal value", by_principal_value, carries_proof=True),
    Method("inner integrals", by_inner_integrals, carries_proof=True),
    Method("Dirac's delta", by_deltas, carries_proof=True),
    Method("conditions on parameters", by_conditions_on_parameters, carries_proof=True),
    # These need no list of the singular points.
    Method("zero integrand", of_zero, carries_proof=False),
    Method("Fourier coefficients", by_fourier_coefficients, carries_proof=False),
    Method("sign change", by_sign_change, carries_proof=True),
    Method("residues on the circle", by_residues_on_circle, carries_proof=False),
    Method("whole periods", by_whole_periods, carries_proof=True),
    Method("periodic integrand", by_periodicity, carries_proof=True),
    Method("sum over periods", by_sum_over_periods, carries_proof=False),
    Method("steps", by_steps, carries_proof=True),
    # Whether the integral exists. The first ends the search where the singular points cannot all be listed.
    Method("divergence on a subinterval", by_subinterval, carries_proof=True),
    Method("comparison test", by_comparison, carries_proof=True),
    # Quick to refuse, and quicker than an antiderivative where they apply.
    Method("Euler's integrals", by_euler_integrals, carries_proof=False, needs=_CONVERGENT),
    Method("symmetry to a constant", by_fold_to_constant, carries_proof=False, needs=_NESTED),
    Method("Glasser's theorem", by_glasser, carries_proof=False, needs=_NESTED),
    # Where these apply, an antiderivative gives a longer value, or a complex one.
    Method("geometric series", by_geometric_series, carries_proof=False, needs=_CONVERGENT),
    Method("residues around a cut", by_keyhole, carries_proof=False, needs=_CONVERGENT),
    Method("residues on the line", by_jordans_lemma, carries_proof=False, needs=_CONVERGENT),
    Method("symbolic powers", by_symbolic_powers, carries_proof=False, needs=_CONVERGENT),
    Method("differentiation for polylogarithms", by_differentiation_first, carries_proof=False, needs=_NESTED_SMALL),
    # The fundamental theorem of calculus.
    Method("antiderivative", by_antiderivative, carries_proof=True),
    # Where there is no antiderivative.
    Method("Mellin transforms", by_mellin_transforms, carries_proof=False, needs=_CONVERGENT),
    # Each goes through the table again, for several integrals.
    Method("piece by piece", piece_by_piece, carries_proof=False, needs=_NESTED_SMALL),
    Method("symmetry to a simpler integrand", by_fold_to_simpler, carries_proof=False, needs=_NESTED_SMALL),
    Method("term by term", term_by_term, carries_proof=False, needs=_NESTED_SMALL),
    Method("differentiation under the integral", by_differentiation, carries_proof=False, needs=_NESTED_SMALL),
)
