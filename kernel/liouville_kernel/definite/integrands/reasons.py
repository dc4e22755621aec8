"""Why the integral of such an integrand is not decided, or diverges."""

from enum import Enum


class Unresolved(Enum):
    """As an `Obstacle`."""

    NONLINEAR_DELTA = "a product or a function of Dirac's deltas"
    ZERO_NOT_SIMPLE = "Dirac's delta at a zero that is not simple"
    NOT_SMOOTH_AT_DELTA = "Dirac's delta at a jump or a singular point of its factor"
    DELTA_AT_END = "a derivative of Dirac's delta at a limit of the integral"
    INNER_DELTA = "Dirac's delta in an inner integral, other than of a linear function of its variable"
    TOO_MANY_FORMS = "an inner integral with more than {name} forms"
    INNER_DIVERGENCE = "an expression in an inner integral that diverges"
    NOT_ABSOLUTE = "whether the order of integration may be changed"


class Diverges(Enum):
    INNER = "the inner integral diverges for {} between {} and {}"
