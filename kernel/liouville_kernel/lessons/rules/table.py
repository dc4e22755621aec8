"""The rules, in the order in which a teacher would think of them."""

from collections.abc import Callable, Iterator

from liouville_kernel.lessons.derivation import Step
from liouville_kernel.lessons.problem import Problem
from liouville_kernel.lessons.rules import (
    basic,
    parts,
    quadratics,
    radicals,
    rational,
    rewriting,
    substitution,
    trigonometric,
)

RULES: tuple[Callable[[Problem], Iterator[Step]], ...] = (
    basic.power_rule,
    basic.basic_form,
    basic.linearity,
    basic.inverse_function,
    rewriting.laws_of_powers,
    rewriting.right_triangle,
    rewriting.absolute_value,
    parts.cyclic_parts,
    rational.product_of_polynomials,
    trigonometric.product_of_two_angles,
    substitution.direct_substitution,
    quadratics.linear_over_quadratic,
    substitution.substitution_before_fractions,
    rational.rational_function,
    rewriting.multiplying_out_to_basic_forms,
    substitution.substitution_to_powers,
    trigonometric.trigonometric_power,
    trigonometric.product_to_sum,
    trigonometric.quotient_of_sinusoids,
    trigonometric.one_plus_cosine,
    rewriting.cancelling,
    substitution.substitution,
    parts.parts_with_inverse,
    parts.parts_with_polynomial,
    rewriting.drawing_roots,
    rewriting.conjugate,
    radicals.trigonometric_substitution,
    quadratics.square_under_root,
    rewriting.multiplying_out,
    trigonometric.identities,
    parts.parts_with_power,
    radicals.inverse_substitution,
    rational.rational_factor,
    trigonometric.half_angle_substitution,
    radicals.euler_substitution,
    radicals.binomial_substitution,
    substitution.bold_substitution,
    parts.parts_that_cancel,
    trigonometric.addition_formula,
    rewriting.as_exponentials,
)
