"""Names and words with a meaning that no tree can hold. They are refused with the cause, never read as factors."""

from typing import Final

from liouville_kernel.expressions.tree import PI, Expr, number, sqrt

DEGREE: Final[Expr] = PI / 180
GOLDEN_RATIO: Final[Expr] = (1 + sqrt(number(5))) / 2

MULTIPLE_INTEGRAL: Final = (
    "multiple integrals need both bounds for each variable, as in integrate(f, (y, 0, x), (x, 0, 1))"
)
DERIVATIVE: Final = "derivatives cannot be written in an expression; ask to differentiate instead"
CASES: Final = "write a function given by cases as Piecewise((value, condition), ...), or in LaTeX's cases"
ONLY_INTEGRANDS: Final = "an inner integral or Dirac's delta can only stand in an integrand"

_FUNCTIONS: Final = {
    **dict.fromkeys(("piecewise", "boole", "which", "if", "charfun", "where"), CASES),
    **dict.fromkeys(("integrate", "integral", "iint", "iiint", "idotsint"), MULTIPLE_INTEGRAL),
    **dict.fromkeys(("diff", "derivative", "differentiate", "partial"), DERIVATIVE),
    "oint": "contour integrals are not supported",
}
_CONSTANTS: Final = ("Glaisher", "Khinchin")
_NO_NUMBERS: Final = ("nan", "NaN", "zoo", "und", "ind", "infinity", "Indeterminate", "ComplexInfinity", "Undefined")

# The names that each system reserves, of those above.
SYMPY_NAMES: Final = frozenset(("nan", "zoo"))
MAXIMA_NAMES: Final = frozenset(("und", "ind", "infinity"))
MATHEMATICA_NAMES: Final = frozenset(("Glaisher", "Khinchin", "Indeterminate", "ComplexInfinity", "Undefined"))
WRITTEN_NAMES: Final = frozenset((*_CONSTANTS, *_NO_NUMBERS)) - {"ind", "infinity"}

# Not `at`, `by`, `in`, `it` and the like, which are common products.
_WORDS: Final = frozenset(
    """and antiderivative between calculate compute cubed divided else evaluate expand factor find for from help lim
    limit minus mod negative of or otherwise over plot plus prod product respect series simplify solve square squared
    sum the then times to what when with wrt""".split()  # noqa: SIM905
)


def unsupported_function(word: str) -> str | None:
    return _FUNCTIONS.get(word.lower())


def unsupported_name(name: str) -> str:
    if name in _CONSTANTS:
        return f"the constant {name} is not supported; a parameter can stand in for it"
    return f"{name} is not a number that can be integrated"


def misplaced_word(word: str) -> str | None:
    """Why a run of letters in written notation cannot be read."""
    if word in WRITTEN_NAMES:
        return unsupported_name(word)
    if word.lower() in ("integrate", "integral"):
        return f"'{word}' can only stand first; {MULTIPLE_INTEGRAL}"
    if word.lower() in _WORDS:
        return f"the word '{word}' has no meaning here; write a formula, as in x^2 or integrate x^2 from 0 to 1"
    return None if len(word) < 3 else unsupported_function(word)
