"""What the text states near a formula: conditions on its letters, and equations that may define them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from liouville_kernel.claims.operators import has_operator, letters, roundings
from liouville_kernel.claims.reading.calculus import read_side
from liouville_kernel.claims.reading.choices import Choices
from liouville_kernel.claims.reasons import UnreadableError
from liouville_kernel.conditions.condition import Condition, Relation
from liouville_kernel.expressions.tree import (
    HYPERBOLIC,
    OO,
    TRIGONOMETRIC,
    Add,
    Call,
    Expr,
    Mul,
    Pow,
    Sym,
    add,
    call,
    mul,
    number,
    substitute,
    walk,
)
from liouville_protocol.errors import LiouvilleError

_RELATIONS = {
    r"\\leq?(?:slant)?(?![a-z])|<=|≤": Relation.AT_MOST,
    r"\\geq?(?:slant)?(?![a-z])|>=|≥": Relation.AT_LEAST,
    r"\\neq?(?![a-z])|\\not\s*=|≠": Relation.UNEQUAL,
    r"<|\\lt(?![a-z])": Relation.LESS,
    r">|\\gt(?![a-z])": Relation.GREATER,
    r"=|\\equiv(?![a-z])": Relation.EQUAL,
}
_RELATION = re.compile(f"({'|'.join(_RELATIONS)})")
_KINDS = {"integer": Relation.INTEGER, "even": Relation.EVEN, "odd": Relation.ODD, "real": Relation.REAL}
_KIND = re.compile(rf"(.+?)\s*(?:\\text\{{\s*|\s)({'|'.join(_KINDS)})\s*\}}?\s*", re.DOTALL)
_REAL_PART = re.compile(r"\\(?:Re(?![a-z])|(?:operatorname|mathrm|text)\{Re\})")  # the samples are real
_INVERSES = {"exp": "log", "log": "exp"} | {
    name: inverse for f in TRIGONOMETRIC + HYPERBOLIC for name, inverse in ((f, "a" + f), ("a" + f, f))
}


class Definition(NamedTuple):
    letter: str
    value: Expr
    announced: bool  # the text introduces it as a substitution


class Given(NamedTuple):
    """The nearest come first. `obscure` letters are defined by something that could not be read."""

    conditions: tuple[Condition, ...] = ()
    definitions: tuple[Definition, ...] = ()
    obscure: frozenset[str] = frozenset()
    binding: tuple[Condition, ...] = ()  # the conditions that are said of this very formula

    def __or__(self, other: "Given") -> "Given":
        conditions, definitions = self.conditions + other.conditions, self.definitions + other.definitions
        return Given(conditions, definitions, self.obscure | other.obscure, self.binding + other.binding)


def read_given(statements: Sequence[str], announced: Sequence[str] = ()) -> Given:
    given = Given()
    for text in dict.fromkeys([*announced, *statements]):
        stated = read_statement(text, text in announced)
        given |= stated._replace(binding=stated.conditions) if text in announced else stated
    return given


@lru_cache(maxsize=1024)
def read_statement(text: str, announced: bool = False) -> Given:
    if kind := _KIND.fullmatch(text):
        subject = _tree(kind[1])
        return Given(() if subject is None else (Condition(subject, _KINDS[kind[2]]),))
    parts = _RELATION.split(_REAL_PART.sub("", text))
    trees = [_tree(part) for part in parts[::2]]
    relations = [next(r for way, r in _RELATIONS.items() if re.fullmatch(way, sign)) for sign in parts[1::2]]
    if set(relations) != {Relation.EQUAL}:
        links = zip(trees, relations, trees[1:], strict=False)
        found = [Condition(a, r, b) for a, r, b in links if a is not None and b is not None]
        return Given(tuple(each for each in found if OO not in walk(each.left) + walk(each.right)))
    first, *others = trees
    readable = [other for other in others if other is not None]
    if first is None or not readable:
        return Given(obscure=first.free if type(first) is Sym else frozenset())
    pairs = [(first, other) for other in readable]
    explicit = [(a.name, b) for pair in pairs for a, b in (pair, pair[::-1]) if type(a) is Sym and a.name not in b.free]
    implicit = [each for pair in pairs for each in solutions(*pair)]
    return Given((), tuple(Definition(*each, announced) for each in dict.fromkeys([*explicit, *implicit])))


def _tree(text: str) -> Expr | None:
    choices = Choices({})
    try:
        tree = read_side(text, choices).tree
    except UnreadableError:
        return None
    if choices.confirms_only or has_operator(tree):
        return None
    return substitute(tree, {name: number(v.numerator, v.denominator) for name, (v, _) in roundings(tree).items()})


def solutions(left: Expr, right: Expr) -> Iterator[tuple[str, Expr]]:
    """For each letter that occurs once, by the principal inverses."""
    nodes = walk(left) + walk(right)
    for name in sorted(letters(left, right)):
        if nodes.count(Sym(name)) == 1:
            with suppress(LiouvilleError):
                if value := _solved(name, *((left, right) if name in left.free else (right, left))):
                    yield name, value


def _solved(name: str, side: Expr, value: Expr) -> Expr | None:
    while side.args:
        (inner,) = (arg for arg in side.args if name in arg.free)
        others = [arg for arg in side.args if arg is not inner]
        if type(side) is Add or type(side) is Mul:
            value = value - add(*others) if type(side) is Add else value / mul(*others)
        elif type(side) is Pow:
            value = value ** (1 / others[0]) if inner is side.base else call("log", value) / call("log", side.base)
        elif type(side) is Call and side.name in _INVERSES:
            value = call(_INVERSES[side.name], value)
        else:
            return None
        side = inner
    return value
