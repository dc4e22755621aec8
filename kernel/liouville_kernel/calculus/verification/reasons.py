"""Why a claim is not confirmed. Each value is the sentence that is printed for it, as in `integrals.reasons`."""

from enum import Enum


class Unconfirmed(Enum):
    REFUTED_ELSEWHERE = "it fails at a point outside the assumptions, and is not decided within them"
    REFUTED = "at {name}"  # the witness
    NOT_PROVED = "no point was found where the two sides differ, but they were not proved equal"
    NOT_EVALUATED = "the derivative could not be evaluated at some points where the integrand is real"


class Inapplicable(Enum):
    """Why a method of proof does not apply."""

    BRANCH_POINTS = "the branch points were not found"
    TOO_MANY_CELLS = "the branch points cut the line and the parameters into too many cases"
    ZERO_DENOMINATOR = "a denominator is zero"
    BRANCHES_OF = "the branches of {name} were not followed"
    ZEROS_IN_RADICALS = "the zeros of an expression in radicals were not found"
    COMPLEX_ARGUMENT = "the branch cuts of a function of a complex argument were not followed"
    LARGE_ROOT_SUM = "a sum over roots is too large"
    IRRATIONAL_ROOT_SUM = "a sum over roots is not rational in them"
    UNDEFINED_ROOT_SUM = "a term of a sum over roots has no value"
    JUMP_UNDER_BRANCHES = "a function that jumps or is not real stands under one that has branches"
    FREQUENCIES = "the frequencies are too far apart"
    NO_DERIVATIVE = "{name}"  # in the words of the error that differentiation raised
