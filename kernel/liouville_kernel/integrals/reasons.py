"""Why an integral is not decided, and what a result rests on. Each value is the sentence that is printed for it.

`{}` stands for a formula, `{...}` for a list of all formulas, and `{name}` for a word. The reasons for a proof are in
`theorems`.
"""

from enum import Enum


class Gap(Enum):
    """The piece of theory that would decide."""

    GENERAL_GENERATOR = "a generator that is neither a monomial nor a radical"
    LOGARITHMIC_DERIVATIVES = "logarithmic derivatives in an algebraic function field"
    ALGEBRAIC_COEFFICIENT = "a Risch differential equation with an algebraic coefficient"
    BRANCH_POINTS = "the branch points of a curve over algebraic constants"
    REDUCIBLE_CURVE = "a curve that is reducible over the algebraic numbers"
    DEPENDENT_RESIDUES = "residues that depend on each other"
    HIGH_RESIDUES = "residues of a high degree on a curve of positive genus"
    ORDER_OF_DIVISOR = "the order of a divisor on a curve of positive genus"
    LOGARITHMS_OVER_TOWER = "the logarithmic part over a nested or transcendental radicand"
    PLACES_OF_RADICALS = "radicals over a monomial that may hide a radical of the field below it"
    SOLUTIONS_OF_EQUATION = "the search found no integral in the functions of the integrand and their derivatives"
    ABSTRACT_GENERATORS = "an integral in the generators that are given by their derivatives"


class Setback(Enum):
    """Any other reason for `unknown`."""

    UNSUPPORTED = "not supported: {name}"
    LOCAL_RELATION = "the generators have a relation that holds on some intervals only"
    MISSED_RELATION = "the generators have a relation that the field does not hold"
    LOCAL_ANSWER = "an antiderivative was found for one interval only"
    EXACT_CHECK = "the answer that was found failed its exact check"
    NUMERICAL_CHECK = "the answer that was found failed its numerical check"
    SPECIAL_ANSWER = "the closed form is checked, but it is not decided whether an elementary one exists"
    NO_VALUES = "a generator given by its derivative has no values"
    FAULT = "the integrator failed on this input ({name})"


class Premise(Enum):
    UNEQUAL = "{} != {}"
    REAL = "{} is real"
    REAL_LOGARITHMS = "every logarithm in the integrand is real"
    GENERIC = "generic values of {...}"
    BRANCHES = "the branches are those at {} = {}"
    TRANSCENDENTAL = "{} is transcendental"
    INDEPENDENT = "{...} are algebraically independent"
    INDEPENDENT_SOLUTIONS = "{...} are algebraically independent over the other generators"
