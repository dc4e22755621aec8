"""Telling which syntax a pasted text is in."""

import re
from collections.abc import Collection
from typing import Final

from liouville_kernel.expressions.limits import MAX_WARNINGS
from liouville_kernel.functions.table import CONSTANTS, FUNCTIONS
from liouville_kernel.syntax.functions import shares_its_name
from liouville_kernel.syntax.reading import Reading
from liouville_kernel.syntax.spellings import Spelling
from liouville_kernel.syntax.sympy_text import SympyParser
from liouville_protocol.errors import ParseError


def _maxima_marks() -> str:
    """Its constants, and the functions that no other syntax spells as it does."""
    constants = ["e", "phi", *[each.maxima[1:] for each in CONSTANTS.values() if each.maxima[0] == "%"]]
    heads: dict[str, None] = {}
    for record in FUNCTIONS:
        spelling = Spelling(record, record.maxima or record.name)
        if spelling.positions and spelling.head != record.name:
            heads[spelling.head + (r"\[" if spelling.indices else r"\(")] = None
        elif "_" in spelling.head and spelling.head != record.name:
            heads[spelling.head + ("" if record.reserved else r"\(")] = None
    return rf"%(?:{'|'.join(constants)})\b|\b(?:{'|'.join(heads)})"


_MARKS: Final = {
    "latex": re.compile(r"\\|[_^]\{|\{\}_|^\s*\$"),
    "mathematica": re.compile(r"\b[A-Z][A-Za-z0-9]+\["),
    "maxima": re.compile(_maxima_marks()),
    "sympy": re.compile(r"\*\*|\b(?:Lambda|Symbol|Rational|Integral|Derivative|Function)\(|\bhyper\([(\[]"),
}
_NOT_SYMPY: Final = re.compile(r"\^|\be\s*\*\*|[^\x00-\x7f]|\b(?:m?inf|infinity|Infinity|Degree|GoldenRatio|NaN)\b")


def recognise(text: str) -> str:
    for syntax, mark in _MARKS.items():
        if mark.search(text):
            return "plain" if syntax == "sympy" and _NOT_SYMPY.search(text) else syntax
    return "plain"


def read_likely_sympy(text: str, names: Collection[str]) -> Reading | None:
    """Read text that only looks like SymPy's, warning where a person could have meant something else."""
    from liouville_kernel.syntax.words import GREEK_NAMES

    if any(name in names and re.search(rf"\b{name}\b", text) for name in ("E", "I")):
        return None  # the name is the user's, where SymPy would read a constant
    parser = SympyParser(text, names)
    parser.is_typed = True
    try:
        reading = parser.read()
    except ParseError:
        return None
    if any(name in names and shares_its_name(name) for name in parser.recent_calls):
        return None  # the name is the user's, and so may be a factor
    warnings = list(reading.warnings)
    for name in sorted(reading.expr.free.difference(names, GREEK_NAMES)):
        if name in ("e", "i"):
            warnings.append(f"{name} is read as a parameter, as in SymPy; the constant is {name.upper()}")
        elif len(name) > 1 and name.isalpha():
            warnings.append(f"{name[:40]} is read as one name, as in SymPy")
    if parser.saw_logarithm_base:
        warnings.append("log(a, b) is read as the logarithm of a to base b, as in SymPy")
    if not {"cbrt", "root"}.isdisjoint(parser.recent_calls):
        warnings.append("a root is read as the principal one, as in SymPy; the real one is real_root(x, n)")
    reading.warnings = tuple(warnings[-MAX_WARNINGS:])
    return reading
