"""The conditions of an answer in LaTeX: which of them a formula states already, and how the rest are written."""

import re
from typing import Any

_RELATIONS = {"<": "<", ">": ">", "<=": r"\le", ">=": r"\ge", "!=": r"\ne", "==": "="}
_RELATION_AS_TEXT = re.compile(rf"\\text\{{ ({'|'.join(_RELATIONS)}) \}}")
# What follows another line or integral is said of that.
_OUT_OF_REACH = re.compile(r"\\\\|\\int(?![A-Za-z])|∫")
_SPACING = re.compile(r"\s|\\[,;:! ]|[~&]|\\(?:left|right)(?![A-Za-z])")
_LONG_RELATION = re.compile(r"(\\[ngl]e)q(?![A-Za-z])")
_CONJUNCTION = re.compile(r"[,;]|\\q?quad|\\(?:text|textrm|mbox)\{,?(?:if|for|and|when|where|with|provided|assuming)\}")
_ALTERNATIVE = re.compile(r"\b(?:or|not|unless|except|lor|vee)\b")


def unstated_conditions(reply: dict[str, Any], rest: str) -> str:
    """What the answer rests on, for math mode, less what the `rest` of its formula says."""
    if not reply.get("assumptions"):
        return ""
    rest = _OUT_OF_REACH.split(rest, maxsplit=1)[0]
    stated = set() if _ALTERNATIVE.search(rest) else _clauses(rest)
    # In text mode, LaTeX prints other glyphs for `<` and `>`.
    needed = [
        _RELATION_AS_TEXT.sub(lambda match: f" {_RELATIONS[match[1]]} ", each) for each in reply["latex"]["assumptions"]
    ]
    listed = r",\ ".join(each for each in needed if not _clauses(each) <= stated)
    return rf"\text{{if }} {listed}" if listed else ""


def _clauses(text: str) -> set[str]:
    clauses = _CONJUNCTION.split(_SPACING.sub("", _LONG_RELATION.sub(r"\1", text)).rstrip("."))
    return {each[1:-1] if each.startswith("(") and each.endswith(")") else each for each in clauses}
