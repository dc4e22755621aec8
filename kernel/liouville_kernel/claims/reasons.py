"""What is said of a claim. Each value is the sentence that is printed for it, as in `integrals.reasons`."""

from enum import Enum


class Open(Enum):
    """Why a claim is neither confirmed nor refuted."""

    UNREADABLE = "not read: {name}"
    ONE_SIDED = "{name} stands on one side only, so this may define it or be an equation for it"
    NO_VARIABLE = "one side lacks the variable, so the limits may have been left out"
    SEVERAL_VARIABLES = "the text does not say how {name} are related"
    MAY_VARY = "{name} may depend on the variable"
    UNDEFINED = "it rests on a function or a convention that the text would have to define"
    ONE_VALUE = "it does not hold in general, but for a value of {name} that the text mentions"
    STATED_VALUE = "it fails {name}, which the text mentions"
    DIVERGES = "a side diverges, though a principal value or other values of its letters may be meant"
    UNLIKELY = "it holds only if a/bc in an exponent means (a/b)c"
    NOT_REAL = "a side is not real where the text states it, as {name}"
    PERIOD = "it holds over a whole period, which may be meant"
    NO_VALUE = "a side could not be evaluated"
    APPROXIMATION = "an approximation by a formula has no stated accuracy"
    ROUNDED = "it holds if the number is rounded"
    SOME_VALUES = "this holds for some values only: it fails {name}"
    NOT_PROVED = "it agrees numerically, but was not proved"


class Premise(Enum):
    """What a correct claim rests on."""

    ASSUMED = "assuming {name}"
    HAS_VALUES = "both sides are finite and real"


class Slip(Enum):
    DERIVATIVE = "the derivative of this is not the integrand: {name}"
    DERIVATIVES = "the two sides have different derivatives: {name}"
    PLAIN = "{name}"
    VALUES = "the two sides differ: {name}"


class UnreadableError(Exception):
    """The argument names what could not be read."""


class NoValueError(Exception):
    """A tree has no value at a point, or none was found."""
