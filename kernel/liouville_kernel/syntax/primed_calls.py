"""Undefined functions in written notation. A name is one only in a text that has a derivative such as f'(x)."""

from collections.abc import Collection
from typing import Final

from liouville_kernel.functions.undefined import DERIVATIVE_AT
from liouville_kernel.syntax.words import PRIME

_CUSTOMARY: Final = frozenset([*"fghuvwyFGH", "phi", "psi"])


def function_names(tokens: list[str], primed: Collection[str], names: Collection[str]) -> set[str]:
    """Those whose derivatives are called, and beside them the other names that always stand before an argument."""
    sums = _brackets_of_sums(tokens)
    derived: set[str] = set()
    called: set[str] = set()
    bare: set[str] = set()
    for index, token in enumerate(tokens):
        if token[:1] == "$":
            stem = stem_of(token, primed)
            if tokens[index + 1 : index + 2] != ["("]:
                bare.add(stem)
            elif index + 1 not in sums or stem in _CUSTOMARY:
                called.add(stem)
                if token[1:] in primed and (index + 1 not in sums or stem in "fghFGH"):
                    derived.add(stem)
    found = {stem for stem in called - bare if stem not in names}
    return found if derived & found else set()


def stem_of(token: str, primed: Collection[str]) -> str:
    name = token[1:]
    return name.replace(PRIME, "") if name in primed else name


def opening_of_call(token: str, primed: Collection[str]) -> list[str]:
    """The tokens that take the place of a name and its opening bracket."""
    order = token.count(PRIME) if token[1:] in primed else 0
    return ["@" + DERIVATIVE_AT, "(", "$" + stem_of(token, primed), ",", str(order), ","]


def _brackets_of_sums(tokens: list[str]) -> set[int]:
    found: set[int] = set()
    enclosing: list[int] = []
    for index, token in enumerate(tokens):
        if token in ("(", "[", "{"):
            enclosing.append(index)
        elif enclosing and token in (")", "]", "}"):
            enclosing.pop()
        elif enclosing and token in ("+", "-") and index > enclosing[-1] + 1:
            found.add(enclosing[-1])
    return found
