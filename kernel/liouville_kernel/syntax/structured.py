"""Expressions as nested lists, for programs: `["pow", ["sym", "x"], ["rat", 1, 2]]`."""

import re
from typing import Any

from gmpy2 import mpz

from liouville_kernel.expressions.limits import MAX_LENGTH, MAX_NESTING, Budget, check_length, too_deep
from liouville_kernel.expressions.tree import INNER_INTEGRAL, ONE, ZERO, Add, Call, Const, E, Expr, Mul, Num, Sym
from liouville_kernel.functions.table import CONSTANTS
from liouville_kernel.syntax.functions import NAMES, UNRESERVED, apply, unknown_function
from liouville_kernel.syntax.indicators import CONNECTIVES, RELATIONS, by_cases, connected, relation
from liouville_kernel.syntax.iterated import Range, nested
from liouville_kernel.syntax.reading import Reading
from liouville_protocol.errors import ParseError

_CONSTANTS = {"E": E, **{name: constant.tree for name, constant in CONSTANTS.items()}}
_CONDITIONS = (*RELATIONS, *CONNECTIVES)
_FORMS = (*_CONDITIONS, "Piecewise", INNER_INTEGRAL)
_INTEGER = re.compile(r"-?[0-9]+")
# One bracket of text can be a sum in a product, two levels of the tree.
_MAX_DEPTH = 2 * MAX_NESTING
# Larger integers travel as decimal text, since not every language's msgpack keeps them exact.
_LARGEST_NATIVE = 2**31 - 1


def encode(expr: Expr) -> list[Any]:
    if type(expr) is Num:
        top, bottom = _integer(expr.top), _integer(expr.bottom)
        return ["int", top] if bottom == 1 else ["rat", top, bottom]
    if type(expr) is Sym:
        return ["sym", expr.name]
    if type(expr) is Const:
        return ["const", expr.name]
    head = expr.name if type(expr) is Call else "add" if type(expr) is Add else "mul" if type(expr) is Mul else "pow"
    return [head, *[encode(arg) for arg in expr.args]]


def _integer(value: int) -> int | str:
    return value if abs(value) <= _LARGEST_NATIVE else str(mpz(value))


def decode(tree: Any) -> Expr:
    return read_tree(tree).expr


def read_tree(tree: Any) -> Reading:
    budget = Budget()
    return Reading(_Decoder(budget).node(tree), "tree").noting(budget)


class _Decoder:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._path: list[int] = []
        self._size = 0

    def _error(self, message: str) -> ParseError:
        return ParseError(message, {"text": "", "position": 0, "path": list(self._path)})

    def _count(self, size: int) -> None:
        self._size += size
        if self._size > MAX_LENGTH:
            check_length(self._size)

    def node(self, tree: Any) -> Expr:
        if len(self._path) > _MAX_DEPTH:
            raise too_deep()
        if not isinstance(tree, list | tuple) or len(tree) < 2 or not isinstance(tree[0], str):
            raise self._error('a node is a list of a head and its parts, such as ["sym", "x"]')
        self._count(1)
        head, *parts = tree
        if head in ("int", "rat", "sym", "const"):
            return self._leaf(head, parts)
        if head not in ("add", "mul", "pow") and head not in NAMES and head not in UNRESERVED and head not in _FORMS:
            raise self._error(unknown_function(head, ("add", "mul", "pow", *NAMES)))
        args = []
        for index, part in enumerate(parts, 1):
            self._path.append(index)
            args.append(self.node(part))
            self._path.pop()
        if head in ("add", "mul"):
            return self._budget.sum(args) if head == "add" else self._budget.product(args)
        if head == "pow":
            if len(args) != 2:
                raise self._error("pow takes a base and an exponent")
            return self._budget.power(*args)
        try:
            return self._form(head, parts, args) if head in _FORMS else apply(head, args, self._budget)
        except ValueError as error:
            raise self._error(str(error)) from None

    def _form(self, head: str, parts: list[Any], args: list[Expr]) -> Expr:
        if head == INNER_INTEGRAL:
            if len(args) != 4 or type(variable := args[1]) is not Sym:
                raise ValueError(f"{head} takes an integrand, a name and two limits")
            return nested(args[0], [Range(variable, args[2], args[3])], self._budget)
        if head in RELATIONS:
            if len(args) != 2:
                raise ValueError(f"{head} takes two sides")
            return relation(head, args[0], args[1], self._budget)
        conditions = zip(parts, args, strict=True) if head in CONNECTIVES else zip(parts[1::2], args[1::2], strict=True)
        if any(part[0] not in _CONDITIONS and arg not in (ZERO, ONE) for part, arg in conditions):
            raise ValueError('a condition is a node such as ["Lt", a, b], or 1 for true')
        if head in CONNECTIVES:
            return connected(head, args)
        if len(args) % 2:
            raise ValueError("Piecewise takes values and their conditions in turn")
        return by_cases(list(zip(args[::2], args[1::2], strict=True)), self._budget)

    def _leaf(self, head: str, parts: list[Any]) -> Expr:
        match head, parts:
            case "int", [value]:
                return self._integer(value)
            case "rat", [top, bottom]:
                return self._integer(top) / self._integer(bottom)
            case "sym", [str(name)] if name.isidentifier():
                self._count(len(name))
                return Sym(name)
            case "const", [str(name)] if name in _CONSTANTS:
                return _CONSTANTS[name]
        wanted = {"int": "an integer", "rat": "two integers", "sym": "a name", "const": " or ".join(_CONSTANTS)}
        raise self._error(f"{head} takes {wanted[head]}")

    def _integer(self, value: Any) -> Expr:
        text = str(mpz(value)) if type(value) is int else value
        if not isinstance(text, str) or not _INTEGER.fullmatch(text):
            raise self._error("an integer is a msgpack integer or decimal text")
        self._count(len(text))
        magnitude = self._budget.literal(text.removeprefix("-"))
        return -magnitude if text[0] == "-" else magnitude
