"""Function names as people write them, and the trees that they stand for."""

from collections.abc import Iterable, Sequence
from typing import Final

from liouville_kernel.expressions.tree import (
    ARITY,
    HYPERBOLIC,
    ONE,
    TRIGONOMETRIC,
    Expr,
    Sym,
    call,
    number,
    power,
    sqrt,
)
from liouville_kernel.syntax.limits import Budget
from liouville_kernel.syntax.real_functions import REAL_ROOT, extremum, heaviside, real_root
from liouville_kernel.syntax.vocabulary import unsupported_function

# Names that are rewritten on reading, with their number of arguments.
_DERIVED: Final = {"sqrt": 1, "cbrt": 1, "log2": 1, "log10": 1, "lowergamma": 2, "root": 2}
ARGUMENTS: Final = {**ARITY, **_DERIVED}
# These are rewritten too, but reserve no name, since stored contexts may use theirs. None is any number of arguments.
UNRESERVED: Final[dict[str, tuple[int, ...] | None]] = {
    "Max": None,
    "Min": None,
    "Heaviside": (1, 2),
    "ceiling": (1,),
    "pow": (2,),
    REAL_ROOT: (2,),
}

_REGIONAL: Final = {
    "sin": ("sen",),
    "tan": ("tg",),
    "cot": ("ctg", "cotg", "cotan"),
    "csc": ("cosec",),
    "sinh": ("sh", "senh"),
    "cosh": ("ch",),
    "tanh": ("th", "tgh"),
    "coth": ("cth", "ctgh"),
    "csch": ("cosech",),
}


def _spellings() -> dict[str, str]:
    table = {name.lower(): name for name in (*ARGUMENTS, *UNRESERVED)}
    table |= {"ln": "log", "lg": "log10", "sgn": "sign", "signum": "sign", "fabs": "Abs", "absolute": "Abs"}
    table |= {"maximum": "Max", "minimum": "Min", "ceil": "ceiling", "power": "pow", "nthroot": REAL_ROOT}
    for name in TRIGONOMETRIC + HYPERBOLIC:
        for spelling in (name, *_REGIONAL.get(name, ())):
            table[spelling] = name
            for prefix in ("arc", "ar", "arg") if name in HYPERBOLIC else ("arc",):
                table[prefix + spelling] = f"a{name}"
    return table


SPELLINGS: Final = _spellings()
"""Every accepted spelling, in lower case."""


def apply(name: str, args: Sequence[Expr], budget: Budget) -> Expr:
    """The tree of a function of `ARGUMENTS` or `UNRESERVED`. Raises `ValueError` where the arguments do not fit."""
    wanted = ARGUMENTS.get(name)
    if wanted is None:
        return _apply_unreserved(name, args, budget)
    if len(args) != wanted:
        raise ValueError(f"{name} takes {wanted} argument{'s' * (wanted > 1)}, not {len(args)}")
    if name == "RootSum" and type(args[1]) is not Sym:
        raise ValueError("the variable of a RootSum must be a name")
    if name in ARITY:
        return call(name, args[0]) if wanted == 1 else call(name, *args)
    if name == "sqrt":
        return sqrt(args[0])
    if name == "cbrt":
        return power(args[0], number(1, 3))
    if name == "root":
        return budget.power(args[0], ONE / args[1])
    if name == "lowergamma":
        budget.copy(args[:1])
        return call("gamma", args[0]) - call("uppergamma", *args)
    return logarithm(args[0], number(int(name.removeprefix("log"))))


def _apply_unreserved(name: str, args: Sequence[Expr], budget: Budget) -> Expr:
    counts = UNRESERVED[name]
    if counts is None:
        if len(args) < 2:
            raise ValueError(f"{name} takes two or more arguments")
        budget.copy(args, 2 * len(args) - 3)
        return extremum(name, args)
    if len(args) not in counts:
        raise ValueError(f"{name} takes {counts[0]} argument{'s' * (counts[0] > 1)}, not {len(args)}")
    if name == "pow":
        return budget.power(args[0], args[1])
    if name == "ceiling":
        return -call("floor", -args[0])
    budget.copy(args[:1])
    return real_root(args[0], args[1]) if name == REAL_ROOT else heaviside(*args)


def logarithm(argument: Expr, base: Expr) -> Expr:
    return call("log", argument) / call("log", base)


def suggestion(word: str, known: Iterable[str]) -> str | None:
    """The known name that `word` is most likely a misspelling of."""
    from difflib import get_close_matches

    by_lower = {name.lower(): name for name in known}
    if word[:1] == "I" and (lookalike := "l" + word[1:]) in by_lower:
        return by_lower[lookalike]
    word = word.lower()
    # Two swapped letters in a short word look like a poor match to difflib.
    swapped = (word[:i] + word[i + 1] + word[i] + word[i + 2 :] for i in range(min(len(word), 20) - 1))
    close = [name for name in (word, *swapped) if name in by_lower]
    close = close or get_close_matches(word, by_lower, n=1, cutoff=0.65)
    return by_lower[close[0]] if close and len(word) > 1 else None


def unknown_function(word: str, known: Iterable[str]) -> str:
    if cause := unsupported_function(word):
        return cause
    close = suggestion(word, known)
    return f"unknown function '{word[:40]}'" + (f"; did you mean '{close}'?" if close else "")
