"""The spellings that the records give, taken apart for a reader or a printer."""

import re
from typing import Final

from liouville_kernel.expressions.tree import Expr
from liouville_kernel.functions.record import Function

_PLACE: Final = re.compile(r"#([0-9]+)")
_HEAD: Final = re.compile(r"\w*")
_INDEX: Final = re.compile(r"\w+\[([^\]]*)\]\(")
_LIST: Final = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


def filled(pattern: str, args: list[str]) -> str:
    pieces = _PLACE.split(pattern)
    for index in range(1, len(pieces), 2):
        pieces[index] = args[int(pieces[index]) - 1]
    return "".join(pieces)


class Spelling:
    """A name such as `Erf`, or a pattern: indices and lists may lead, as in `li[#1](#2)` and `f([#1, #2], [], #3)`."""

    def __init__(self, record: Function, text: str) -> None:
        self.record, self.text, self.head = record, text, text
        self.indices = 0
        self.lists: list[int] = []  # their lengths
        self.positions = [int(place) - 1 for place in _PLACE.findall(text)]  # of the arguments, as they are written
        if self.positions:
            self.head = _HEAD.findall(text)[0]
            index = _INDEX.match(text)
            self.indices = index[1].count("#") if index else 0
            inside = text[index.end() if index else len(self.head) + 1 : -1]
            self.lists = [group.count("#") for group in _LIST.findall(inside)]

    def in_order(self, args: list[Expr]) -> list[Expr]:
        """The arguments as the record takes them, from those as they are written."""
        return [args[self.positions.index(k)] for k in range(len(args))] if self.positions else args

    def written(self, args: list[str], opening: str, closing: str) -> str:
        return filled(self.text, args) if self.positions else self.text + opening + ", ".join(args) + closing


class Spellings:
    """Those of one syntax."""

    def __init__(self, spellings: list[Spelling]) -> None:
        self.by_head: dict[str, list[Spelling]] = {}
        self._by_name: dict[str, list[Spelling]] = {}
        for spelling in spellings:
            self.by_head.setdefault(spelling.head, []).append(spelling)
            self._by_name.setdefault(spelling.record.name, []).append(spelling)

    def of(self, name: str, arity: int) -> Spelling:
        for spelling in self._by_name[name]:
            if spelling.record.arity == arity:
                return spelling
        raise KeyError(name)

    def reserved(self) -> list[str]:
        """The heads that cannot be the names of symbols."""
        return [
            each.head for own in self.by_head.values() for each in own if each.record.reserved and not each.positions
        ]
