"""A reader of infix formulas that shares nothing with the systems under test.

SymPy's reader would simplify, and takes minutes over the answers of a megabyte that some peers give.
"""

import re
from fractions import Fraction
from typing import NamedTuple

CONSTANTS = frozenset({"E", "I", "pi"})
NAME = r"[%A-Za-z_][%\w]*"
NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TOKEN = re.compile(rf"{NUMBER}|{NAME}|\*\*|\S")
_CLOSING = {"(": ")", "[": "]"}


class Unreadable(Exception):
    """The text is not a formula, or uses a function that has no value here."""


class Node:
    """`head` is a number, a name, one of `+ * / ^ neg list`, or a function. Equal subtrees are one object."""

    __slots__ = ("arguments", "free", "head")

    def __init__(self, head, arguments):
        self.head, self.arguments = head, arguments
        if arguments is None:
            self.free = frozenset({head} - CONSTANTS if isinstance(head, str) else ())
        else:
            self.free = frozenset().union(*(argument.free for argument in arguments))
            if head == "rootOf":
                self.free -= arguments[-1].free


class Formula(NamedTuple):
    root: Node
    functions: frozenset


def read(text):
    reader = _Reader(text)
    root = reader.sum()
    reader.expect("")
    return Formula(root, frozenset(reader.functions))


class _Reader:
    def __init__(self, text):
        self._tokens = ["", *reversed(_TOKEN.findall(text))]
        self._nodes = {}
        self.functions = set()

    def _node(self, head, arguments=None):
        key = head, arguments
        if key not in self._nodes:
            self._nodes[key] = Node(*key)
        return self._nodes[key]

    def _take(self, *wanted):
        return self._tokens.pop() if self._tokens[-1] in wanted else None

    def expect(self, wanted):
        if self._take(wanted) is None:
            raise Unreadable(f"unexpected {self._tokens[-1] or 'end'}")

    def sum(self):
        terms = [self._product()]
        while self._tokens[-1] in ("+", "-"):
            terms.append(self._product())
        return self._node("+", tuple(terms)) if terms[1:] else terms[0]

    def _product(self):
        factors = [self._power()]
        while operator := self._take("*", "/"):
            factor = self._power()
            factors.append(factor if operator == "*" else self._node("/", (factor,)))
        return self._node("*", tuple(factors)) if factors[1:] else factors[0]

    def _power(self):
        if sign := self._take("+", "-"):
            return self._power() if sign == "+" else self._node("neg", (self._power(),))
        base = self._atom()
        return self._node("^", (base, self._power())) if self._take("^", "**") else base

    def _atom(self):
        if bracket := self._take("(", "["):
            items = self._items(bracket)
            return items[0] if bracket == "(" and len(items) == 1 else self._node("list", items)
        token = self._tokens.pop()
        if re.fullmatch(NUMBER, token):
            return self._node(Fraction(token))
        if not re.fullmatch(NAME, token):
            raise Unreadable(f"unexpected {token or 'end'}")
        if not self._take("("):
            return self._node(token)
        self.functions.add(token)
        return self._node(token, self._items("("))

    def _items(self, bracket):
        items = []
        while not self._take(_CLOSING[bracket]):
            if self._tokens[-2:] == ["=", "x"]:  # SymPy's RootSum(..., x=t) names the unknown
                del self._tokens[-2:]
            items.append(self.sum())
            if not self._take(","):
                self.expect(_CLOSING[bracket])
                break
        return tuple(items)
