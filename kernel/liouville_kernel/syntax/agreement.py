"""One meaning for a name in several texts whose syntaxes differ: `e` and `mass` are names only in some."""

from collections.abc import Collection, Mapping
from typing import Final

from liouville_kernel.syntax.dialects import read_integrand
from liouville_kernel.syntax.recognise import recognise
from liouville_protocol.errors import LiouvilleError

_LETTERS: Final = frozenset("eiEI")


def agreement(texts: Mapping[str, str], names: Collection[str]) -> tuple[set[str], tuple[str, ...]]:
    """The names that all the texts are to know, and the keys of those to read as plain text rather than SymPy's."""
    texts = {key: text for key, text in texts.items() if any(map(str.isalpha, text))}
    if len(texts) < 2 or {recognise(text) for text in texts.values()} in ({"plain"}, {"latex"}):
        return set(), ()
    found = {key: _names_in(text, None, names) for key, text in texts.items()}
    doubtful = {name for _, free in found.values() for name in free if name in _LETTERS or len(name) > 1}
    doubtful.difference_update(names)
    if not doubtful:
        return set(), ()
    known = doubtful.union(names)
    disputed: set[str] = set()
    for key, text in texts.items():
        disputed |= (_names_in(text, None, known)[1] - found[key][1]) & doubtful
    # Two stars are weak evidence of SymPy, where the other text has e or i for the constant.
    constants = disputed & {"e", "i"}
    holders = tuple(key for key, (_, free) in found.items() if not constants.isdisjoint(free))
    if all(found[key][0] == "sympy" and _names_in(texts[key], "plain", known)[0] for key in holders):
        words = {name for key in holders for name in found[key][1] if len(name) > 1}
        return (disputed | words) - constants, holders
    return disputed, ()


def _names_in(text: str, syntax: str | None, names: Collection[str]) -> tuple[str, frozenset[str]]:
    """The syntax and the free names. Both are empty for a faulty text, whose error comes when it is read in earnest."""
    try:
        reading = read_integrand(text, syntax, names, True)
    except LiouvilleError:
        return "", frozenset()
    return reading.syntax, reading.expr.free
