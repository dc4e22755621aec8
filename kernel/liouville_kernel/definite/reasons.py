"""Why a definite integral is not decided or diverges, and what its value rests on.

Each value is the sentence that is printed for it, as in `integrals.reasons`.
"""

from collections.abc import Sequence
from enum import Enum

from liouville_kernel.integrals.verdict import Statement


class Obstacle(Enum):
    """What could not be decided on the way. It is printed after "not decided"."""

    # Constants
    ZERO_CONSTANT = "whether a constant is zero"
    SIGN_OF_COMPLEX_CONSTANT = "the sign of a constant that is not real"
    SIGN_IN_PARAMETERS = "the sign of an expression in the parameters"
    POWER_OF_ZERO = "a power of zero"
    FLOOR_OF_CONSTANT = "the integer part of a constant"
    REAL_PART = "the real part of {name}"
    REAL_PART_OF_POWER = "the real part of a high power"
    REAL_PART_OF_ROOT_SUM = "the real part of a sum over roots"
    NO_VALUE = "{name}"  # in the words of the error that an evaluation raised
    NO_POINT = "which values of the parameters meet the conditions"
    # Limits
    LIMIT = "a limit of {name}"
    LIMIT_AT_SINGULARITY = "a limit at a singularity of {name}"
    LIMIT_AT_ROOT_SUM = "a limit at a singularity of a sum over roots"
    LIMIT_ON_CUT = "a limit on a branch cut"
    LIMIT_ALONG_SPIRAL = "a limit of a special function along a spiral"
    NESTED_LOGARITHMS = "a limit with too many nested logarithms"
    CANCELLATION = "a limit in which too many terms cancel"
    BOUND_NEAR_END = "a bound near an end of the interval"
    SIGN_NEAR_POINT = "the sign of a function near a point"
    # Oscillation
    WHETHER_OSCILLATING = "whether a function oscillates"
    EQUAL_FREQUENCIES = "whether two frequencies are equal"
    LIMIT_OF_OSCILLATION = "a limit of a function that oscillates"
    ROOT_OF_OSCILLATION = "a root of a function that oscillates"
    LOGARITHM_OF_OSCILLATION = "a logarithm of a function that oscillates"
    EXPONENTIAL_OF_OSCILLATION = "an exponential of a function that oscillates"
    FUNCTION_OF_OSCILLATION = "a limit of {name} of a function that oscillates"
    INTEGRAL_OSCILLATES = "the integral oscillates"
    INTEGRAL_MAY_OSCILLATE = "the integral may oscillate"
    # Intervals
    COMPLEX_LIMIT = "a limit that is not real"
    LENGTH = "the length of an interval"
    SIGN_OF_FUNCTION = "the sign of a function"
    ZEROS = "where a function vanishes"
    ZEROS_WITH_PARAMETERS = "where a function with parameters vanishes"
    IDENTICALLY_ZERO = "a function that is identically zero"
    SINGULAR_POINTS = "the singular points of {name}"
    TOO_MANY_POINTS = "an integrand with more than {name} singular points"
    CUTS_OF_ROOT_SUM = "the branch cuts of a sum over roots"
    WHERE_ANALYTIC = "where {name} is analytic"
    COMPLEX_ARGUMENT = "{name} of a complex function"
    # Closed forms
    NO_ANTIDERIVATIVE = "no antiderivative was found"
    EXCLUDED_PARAMETERS = "the antiderivative excludes these parameters"
    LOCAL_ANTIDERIVATIVE = "the antiderivative does not hold on the whole interval"
    WHETHER_LOCAL = "whether the antiderivative holds on the whole interval"
    SINGULAR_ANTIDERIVATIVE = "the antiderivative is singular where the integrand is not"
    SERIES_DISAGREE = "the series of the integrand and of its antiderivative disagree"
    NO_METHOD = "no closed form was found"
    UNDEFINED_CLOSED_FORM = "the closed form has no value"
    NOT_CONFIRMED = "quadrature did not confirm the closed form"
    NOT_WRITABLE = "the value cannot be written"


class Divergent(Enum):
    NOT_INTEGRABLE = "the integrand is not integrable at {}"
    PERIODIC = "the integrand is periodic"
    SIGN_CHANGE = "the denominator {} changes its sign between {} and {}"
    NO_LIMIT = "the antiderivative {} has no finite limit at {}"
    NEAR_UNNAMED_POINT = "the integral does not exist near {name}"
    IN_EACH_CASE = "the integral does not exist, as shown case by case"


class Remark(Enum):
    """Any other reason of a verdict."""

    NOT_REAL = "the integrand is not real on the whole interval, and takes its principal branches"
    UNNAMED_CONSTANT = "the closed form needs a constant that has no name"
    NOT_WRITABLE = "the value cannot be written"
    NO_CLOSED_FORM = "no closed form was found"
    NO_ENCLOSURE = "no closed form was found, and no enclosure to {name} digits"
    DIVERGES_IN_ONE_CASE = "it diverges where {name}, and is not decided elsewhere"
    CASES_UNDECIDED = "the other cases are not decided"
    CASES_LEFT_OUT = "the other cases are left out"


class Inequality(Enum):
    LESS = "{} < {}"
    GREATER = "{} > {}"


def joined(glue: str, parts: Sequence[Statement], cause: Enum | None = None) -> Statement:
    formulas = tuple(formula for part in parts for formula in part.formulas)
    return Statement(glue.join(part.template for part in parts), formulas, cause)
