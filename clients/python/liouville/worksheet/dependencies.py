"""Which earlier lines a statement depends on. Judged from the text alone, so it errs towards depending."""

import re
from collections.abc import Sequence
from unicodedata import combining

from liouville.worksheet.grammar import FUNCTIONS, NAME, SHARED_NAMES, Statement

_CALL = re.compile(rf"\b(?:{'|'.join(name for name in FUNCTIONS if name not in SHARED_NAMES)})\(")
_PHRASE_WORDS = ("from", "to", "between", "and", "of", "for", "with", "respect", "wrt", "integral")
_DECORATION = str.maketrans("", "", "_{}\\")


def needed(statement: Statement, changes: Sequence[Statement]) -> tuple[Statement, ...]:
    """Every generator, since they make up the field, and the definitions and assumptions that are reached by name."""
    text = _text(statement)
    chain = []
    related = any("condition" in change.params for change in changes)  # then a sign may bear on other names
    for change in reversed(changes):
        if (
            change.method == "context/adjoin"
            or (related and change.method == "context/assume")
            or _occurs(change.name, text)
        ):
            chain.append(change)
            text += _text(change)
    return tuple(reversed(chain))


def uses(statement: Statement, name: str | None) -> bool:
    """Whether an expression of the statement plainly holds the name, alone or in a product of letters such as `ax`."""
    texts = [str(value) for key, value in statement.arguments if key not in ("name", "sign")]
    words = {word for text in texts for word in re.findall(NAME, re.sub(r"\\[A-Za-z]+", " ", text))}
    words.difference_update(set(FUNCTIONS) - SHARED_NAMES.intersection([name]), _PHRASE_WORDS)
    return name in words or (name is not None and len(name) == 1 and any(name in word for word in words))


def _text(statement: Statement) -> str:
    parts = [
        value if isinstance(value, str) else " ".join(value) for key, value in statement.arguments if key != "sign"
    ]
    return " " + _CALL.sub("(", " ".join(parts)).translate(_DECORATION)


def _occurs(name: str | None, text: str) -> bool:
    if name is None:
        return False
    # α, t₁ and 𝑎 spell names in ways that only the kernel knows.
    respelt = not text.isascii() and any((each.isalnum() or combining(each)) and not each.isascii() for each in text)
    return respelt or name.translate(_DECORATION) in text
