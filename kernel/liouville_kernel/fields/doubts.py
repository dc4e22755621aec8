"""Why a field may hide a relation among its generators. No proof that is made under a doubt counts."""

from enum import Enum


class Doubt(Enum):
    """`{name}` stands for the function or generator that it is about."""

    BRANCH_OF_LOGARITHM = "a logarithm differs from the others by a constant that depends on the interval"
    BRANCH_OF_RADICAL = "a radical is rational up to a factor that depends on the interval"
    NESTED_RADICALS = "nested radicals may be dependent"
    HIDDEN_CONSTANT = "a nested radical may be rational up to an algebraic constant"
    UNTESTED_ROOT = "a root may depend on other algebraic constants"
    UNFACTORED_INTEGER = "a large integer under a root was not factored"
    COSINE = "a cosine of a rational multiple of pi may depend on other algebraic numbers"
    CONSTANT_LOGARITHMS = "logarithms of constants may be dependent"
    SPECIAL_VALUES = "values of {name} are not tested for relations"
    SPECIAL_FUNCTIONS = "the special functions were not shown to be independent"
    SPECIAL_OVER_ABSTRACT = "a special function may depend on a generator that is given by its derivative"
    ABSTRACT_GENERATOR = "{name} may depend on other functions"
    SOLUTIONS = "solutions of a differential equation are only assumed to be independent"
    NOWHERE_REAL = "no interval was found on which the integrand is real"
    NOT_THE_INTEGRAND = "the field does not hold the integrand on every interval"


class Branch(Enum):
    """What a field with a base point has fixed there."""

    LOGARITHM = "logarithm"  # with no multiple of 2*pi*I, so that it holds wherever all logarithms are real
    ANGLE = "angle"
    RADICAL = "radical"
