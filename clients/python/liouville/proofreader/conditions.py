"""The conditions of an answer in LaTeX: which of them a formula states already, and how the rest are written."""

import re
from collections.abc import Iterable, Mapping
from itertools import repeat
from typing import Any

_RELATIONS = {"<": "<", ">": ">", "<=": r"\le", ">=": r"\ge", "!=": r"\ne", "==": "="}
_RELATION_AS_TEXT = re.compile(rf"\\text\{{ ({'|'.join(_RELATIONS)}) \}}")
# What follows another line or integral is said of that.
_OUT_OF_REACH = re.compile(r"\\\\|\\int(?![A-Za-z])|∫")
_SPACING = re.compile(r"\s|\\[,;:! ]|[~&]|\\(?:left|right)(?![A-Za-z])")
_LONG_RELATION = re.compile(r"(\\[ngl]e)q(?![A-Za-z])")
_CONJUNCTION = re.compile(r"[,;]|\\q?quad|\\(?:text|textrm|mbox)\{,?(?:if|for|and|when|where|with|provided|assuming)\}")
_WITHOUT_VALUE, _NOT_KNOWN = {"divergent": r"\text{divergent}"}, r"\text{not determined}"
_ALTERNATIVE = re.compile(r"\b(?:or|not|unless|except|lor|vee)\b")


def with_conditions(answer: str, reply: Mapping[str, Any], rest: str, is_last: bool) -> str:
    """The answer with all that it rests on, unless the `rest` of its formula says so already.

    `reply` has `assumptions` and `cases` as that of `integrate` has, and their LaTeX.
    """
    conditions = _listed((reply.get("latex") or {}).get("assumptions") or ())
    rest = _OUT_OF_REACH.split(rest, maxsplit=1)[0]
    stated = set() if _ALTERNATIVE.search(rest) else _clauses(rest)
    needed = [each for each in conditions if not _clauses(each) <= stated]
    if not needed:
        return answer
    if not reply.get("cases"):
        return (
            rf"{answer} \quad {_provided(needed)}" if is_last else rf"\underbrace{{{answer}}}_{{{_provided(needed)}}}"
        )
    rows = [f"{answer} & {_provided(conditions)}"]
    for case, latex in zip(reply["cases"], reply["latex"].get("cases") or repeat(None), strict=False):
        shown = latex or {}
        value = shown.get("value") or shown.get("diverges_to") or _WITHOUT_VALUE.get(case["status"], _NOT_KNOWN)
        rows.append(f"{value} & {_provided(_listed(shown.get('assumptions') or ()))}")
    return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"


def _listed(conditions: Iterable[str]) -> list[str]:
    """In text mode, LaTeX prints other glyphs for `<` and `>`."""
    return [_RELATION_AS_TEXT.sub(lambda match: f" {_RELATIONS[match[1]]} ", each) for each in conditions]


def _provided(conditions: list[str]) -> str:
    return r"\text{if } " + r",\ ".join(conditions) if conditions else r"\text{otherwise}"


def _clauses(text: str) -> set[str]:
    clauses = _CONJUNCTION.split(_SPACING.sub("", _LONG_RELATION.sub(r"\1", text)).rstrip("."))
    return {each[1:-1] if each.startswith("(") and each.endswith(")") else each for each in clauses}
