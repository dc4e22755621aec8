"""Function names as people write them, and the trees that they stand for."""

from collections.abc import Iterable, Sequence
from typing import Final

from liouville_kernel.expressions.limits import Budget
from liouville_kernel.expressions.tree import (
    DIRAC_DELTA,
    ONE,
    OO,
    ZERO,
    Call,
    Expr,
    I,
    Num,
    Sym,
    call,
    number,
    power,
    sqrt,
)
from liouville_kernel.functions.record import Function
from liouville_kernel.functions.table import BY_NAME, FUNCTIONS, ROOT_SUM
from liouville_kernel.syntax.indicators import angle
from liouville_kernel.syntax.real_functions import REAL_ROOT, extremum, heaviside, holds, real_root
from liouville_kernel.syntax.real_parts import real_and_imaginary
from liouville_kernel.syntax.vocabulary import unsupported_function

# Names that are rewritten on reading, with their number of arguments.
_DERIVED: Final = {"sqrt": 1, "cbrt": 1, "log2": 1, "log10": 1, "lowergamma": 2, "root": 2}
# What no symbol may be called. Stored contexts may use any other name, so it never grows.
RESERVED: Final = (*[name for name, records in BY_NAME.items() if records[0].reserved], *_DERIVED)
NAMES: Final = (*BY_NAME, *_DERIVED)
# These are rewritten too, but reserve no name, since stored contexts may use theirs. None is any number of arguments.
UNRESERVED: Final[dict[str, tuple[int, ...] | None]] = {
    "Max": None,
    "Min": None,
    "Heaviside": (1, 2),
    "ceiling": (1,),
    "pow": (2,),
    REAL_ROOT: (2,),
    "atan2": (2,),
    "re": (1,),
    "im": (1,),
    DIRAC_DELTA: (1, 2),
}
# In written notation these are functions only before a bracket: `re^x` is a product, and `atan2x` is atan(2*x).
ONLY_CALLED: Final = {"re": "re", "Re": "re", "im": "im", "Im": "im", "atan2": "atan2", "arctan2": "atan2"}
MAX_DELTA_ORDER: Final = 10


def _spellings() -> dict[str, str]:
    letters = [record.name for record in FUNCTIONS if record.letter and not record.reserved]
    table = {name.lower(): name for name in (*NAMES, *UNRESERVED) if name not in letters and name not in ONLY_CALLED}
    table |= {alias: record.name for record in FUNCTIONS for alias in record.aliases}
    table |= {"maximum": "Max", "minimum": "Min", "ceil": "ceiling", "power": "pow", "nthroot": REAL_ROOT}
    return table | {"lg": "log10", "dirac": DIRAC_DELTA}


SPELLINGS: Final = _spellings()
"""Every accepted spelling, in lower case, but for those that are more often a letter, such as beta."""


def apply(name: str, args: Sequence[Expr], budget: Budget) -> Expr:
    """The tree of a function of `NAMES` or `UNRESERVED`. Raises `ValueError` where the arguments do not fit."""
    records = BY_NAME.get(name)
    if records is not None:
        return _apply_record(records, args, budget)
    wanted = _DERIVED.get(name)
    if wanted is None:
        return _apply_unreserved(name, args, budget)
    if len(args) != wanted:
        raise _miscounted(name, [wanted], len(args))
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


def _apply_record(records: list[Function], args: Sequence[Expr], budget: Budget) -> Expr:
    count = len(args)
    for record in records:
        if record.arity == count:
            if record is ROOT_SUM and type(args[1]) is not Sym:
                raise ValueError("the variable of a RootSum must be a name")
            result = call(record.name, args[0]) if count == 1 else call(record.name, *args)
            if record.at_numbers is not None and type(result) is Num:
                budget.spend(result)
            elif record.at_numbers is not None and type(result) is not Call:
                budget.copy([result])
            return result
    raise _miscounted(records[0].name, sorted([record.arity for record in records]), count)


def _miscounted(name: str, wanted: list[int], count: int) -> ValueError:
    counts = " or ".join([str(each) for each in wanted])
    return ValueError(f"{name} takes {counts} argument{'s' * (wanted[-1] > 1)}, not {count}")


def shares_its_name(name: str) -> bool:
    """Whether it names a function, and may yet be the name of a symbol."""
    return name in BY_NAME and not BY_NAME[name][0].reserved


def _apply_unreserved(name: str, args: Sequence[Expr], budget: Budget) -> Expr:
    counts = UNRESERVED[name]
    if counts is None:
        if len(args) < 2:
            raise ValueError(f"{name} takes two or more arguments")
        budget.copy(args, 2 * len(args) - 3)
        return extremum(name, args)
    if len(args) not in counts:
        raise _miscounted(name, [counts[0]], len(args))
    if name == "pow":
        return budget.power(args[0], args[1])
    if name == "ceiling":
        return -call("floor", -args[0])
    if name == "atan2":
        return angle(args[0], args[1], budget)
    if name in ("re", "im"):
        budget.taken_as_real |= args[0].free
        real, imaginary = real_and_imaginary(args[0], budget)
        return real if name == "re" else imaginary
    if name == DIRAC_DELTA:
        budget.is_generalised = True
        return _delta(args[0], args[1] if len(args) == 2 else ZERO)
    budget.copy(args[:1])
    return real_root(args[0], args[1]) if name == REAL_ROOT else heaviside(*args)


def _delta(argument: Expr, order: Expr) -> Expr:
    if holds(argument, I) or holds(argument, OO):
        raise ValueError("Dirac's delta needs a finite real argument")
    if type(order) is not Num or order.bottom != 1 or not 0 <= order.top <= MAX_DELTA_ORDER:
        raise ValueError(f"the order of a derivative of Dirac's delta is an integer from 0 to {MAX_DELTA_ORDER}")
    return Call(DIRAC_DELTA, (argument, order) if order.top else (argument,))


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


def unknown_order(upper: int, lower: int) -> str:
    known = "pFq is known for p up to q + 1, past which its series diverges, and for q up to 8"
    return f"the hypergeometric function {upper}F{lower} is not known; {known}"
