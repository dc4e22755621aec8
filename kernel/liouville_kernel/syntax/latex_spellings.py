"""What the records' LaTeX spellings mean for the readers of written notation, and for the printer."""

import re
from typing import Final

from liouville_kernel.functions.table import FUNCTIONS
from liouville_kernel.syntax.functions import SPELLINGS
from liouville_kernel.syntax.spellings import Spelling, Spellings

LATEX: Final = Spellings([Spelling(record, record.latex) for record in FUNCTIONS])
_CALL: Final = re.compile(r"(?:\\operatorname\{(\w+)\}|\\([A-Za-z]+)|\{\}_([0-9]+F_[0-9]+))(_\{[^}]*\})?(?:\(.*\))?")
_BRACED: Final = re.compile(r"\\([A-Za-z]+)(?:\{#[0-9]+\})+")

# A token names the first function with its head. The subscripts and the number of arguments then choose among them.
LETTER_FUNCTIONS: Final[dict[str, str]] = {}  # \operatorname{W} and \operatorname{Ai}
COMMAND_FUNCTIONS: Final[dict[str, str]] = {}  # \Gamma(z), which is a letter without its brackets
PRESCRIPTED_FUNCTIONS: Final[dict[str, str]] = {}  # {}_2F_1, as 2F_1
BRACED_FUNCTIONS: Final[dict[str, Spelling]] = {}  # \binom{n}{k}, by the name of the function
OVERLOADS: Final[dict[tuple[str, bool, int], Spelling]] = {}


def _enter(spelling: Spelling) -> None:
    record = spelling.record
    if _BRACED.fullmatch(spelling.text):
        BRACED_FUNCTIONS[record.name] = spelling
    match = _CALL.fullmatch(spelling.text)
    if match is None:
        return
    head, indexed = match[1] or match[2] or match[3], match[4] is not None
    if match[3]:
        token = PRESCRIPTED_FUNCTIONS.setdefault(head, record.name)
    elif len(head) == 1 or (match[1] and head.lower() not in SPELLINGS):
        token = LETTER_FUNCTIONS.setdefault(head, record.name)
    elif match[2] and (record.letter or head[0].isupper() or head.lower() not in SPELLINGS):
        token = COMMAND_FUNCTIONS.setdefault(head, record.name)
    else:
        token = SPELLINGS.get(head.lower(), record.name)
    if indexed:
        OVERLOADS[record.name, True, record.arity] = spelling
    if token != record.name:
        OVERLOADS[token, indexed, record.arity] = spelling


def _enter_all() -> None:
    """Those with no subscript first, so that their heads name them."""
    for indexed in (False, True):
        for record in FUNCTIONS:
            if ("_{#" in record.latex) == indexed:
                _enter(LATEX.of(record.name, record.arity))


_enter_all()
