"""Conditions as text: `s > a**2`, `0 < k < 1`, `n integer`."""

import re
from collections.abc import Callable, Sequence
from itertools import repeat

from liouville_kernel.conditions.condition import Condition, Relation
from liouville_kernel.conditions.region import contradiction
from liouville_kernel.expressions.limits import exceeded
from liouville_kernel.expressions.tree import OO, ZERO, Expr, I, walk
from liouville_protocol.errors import InvalidParamsError
from liouville_protocol.limits import MAX_CONDITIONS

_SPELLINGS = {
    Relation.AT_MOST: r"<=|≤|\\leq?(?![a-z])",
    Relation.AT_LEAST: r">=|≥|\\geq?(?![a-z])",
    Relation.UNEQUAL: r"!=|≠|\\neq?(?![a-z])",
    Relation.EQUAL: "==?",
    Relation.LESS: "<",
    Relation.GREATER: ">",
}
_OPERATOR = re.compile(f"({'|'.join(_SPELLINGS.values())})")
_KINDS = {
    "real": Relation.REAL,
    "not integer": Relation.NOT_INTEGER,
    "integer": Relation.INTEGER,
    "even": Relation.EVEN,
    "odd": Relation.ODD,
    "positive": Relation.GREATER,
    "negative": Relation.LESS,
    "nonnegative": Relation.AT_LEAST,
    "nonpositive": Relation.AT_MOST,
    "nonzero": Relation.UNEQUAL,
}
_KIND = "|".join(_KINDS)
_DESCRIPTION = re.compile(f"(.+?)(?: is(?: an?)?)?((?: (?:{_KIND}))+)(?: number)?")
_CONSTANTS = ("pi", "oo", "inf", "infinity", "Infinity", "Pi", "π")
_LETTERS = ("e", "E", "i", "I")  # constants, unless a condition is about nothing else


def _split(text: str) -> tuple[list[str], list[Relation]]:
    """The sides and the relations between them, or one side and what it is said to be."""
    parts = [part.strip() for part in _OPERATOR.split(" ".join(text.split()))]
    if len(parts) == 1 and (described := _DESCRIPTION.fullmatch(parts[0].replace(" non-", " non"))):
        return [described[1]], [_KINDS[kind] for kind in re.findall(_KIND, described[2])]
    if len(parts) == 1 or not all(parts):
        message = f"{text!r} is no condition: write it as `a > 1`, `a != b` or `n integer`"
        raise InvalidParamsError(message, {"param": "assume"})
    return parts[::2], [next(r for r, way in _SPELLINGS.items() if re.fullmatch(way, sign)) for sign in parts[1::2]]


def subjects(text: str) -> list[str]:
    """The names that stand alone on a side. They are parameters, however a reader would take them elsewhere."""
    sides = [side for side in _split(text)[0] if any(map(str.isalpha, side)) and side not in _CONSTANTS]
    return [side for side in sides if side.replace("'", "").isidentifier() and (side not in _LETTERS or not sides[1:])]


def read_conditions(text: str, read: Callable[[str], Expr]) -> list[Condition]:
    """A chain of comparisons is several. `a < oo` is none."""
    texts, relations = _split(text)
    sides, found = list(map(read, texts)), []
    lefts, rights = (sides, sides[1:]) if sides[1:] else (repeat(sides[0]), repeat(ZERO))
    for condition in map(Condition, lefts, relations, rights):
        left, right = (1 if side == OO else -1 if side == -OO else 0 for side in (condition.left, condition.right))
        if left != right and len(texts) > 1 and (1 if left > right else -1) in condition.signs:
            continue
        nodes = [node for side in condition.sides for node in walk(side)]
        if OO in nodes or I in nodes:
            raise InvalidParamsError(f"{text!r} is no condition on real numbers", {"param": "assume"})
        found.append(condition)
    return found


def written(condition: Condition, write: Callable[[Expr], str]) -> str:
    template: str = condition.relation.value
    return template.format(*map(write, condition.sides))


def check_consistent(conditions: Sequence[Condition], write: Callable[[Expr], str]) -> None:
    if len(conditions) > MAX_CONDITIONS:
        raise exceeded("there are too many conditions", "conditions", MAX_CONDITIONS)
    if texts := [written(condition, write) for condition in contradiction(conditions)]:
        message = (
            f"the assumptions {', '.join(texts[:-1])} and {texts[-1]} contradict each other"
            if texts[1:]
            else f"the assumption {texts[0]} never holds"
        )
        raise InvalidParamsError(message, {"param": "assume", "conditions": texts})
