"""A step, which writes an integral in terms of others, and the tree of steps that ends in an antiderivative."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from liouville_kernel.conditions.condition import Condition
from liouville_kernel.expressions.tree import ZERO, Expr
from liouville_kernel.integrals.verdict import Statement


class Rule(Enum):
    """Each value is the name that a reply gives."""

    POWER = "power rule"
    BASIC = "basic form"
    LINEARITY = "linearity"
    REWRITE = "rewriting"
    SUBSTITUTION = "substitution"
    PARTS = "parts"
    REPEATED_PARTS = "repeated parts"
    CYCLIC_PARTS = "cyclic parts"
    DIVISION = "long division"
    PARTIAL_FRACTIONS = "partial fractions"
    SQUARE = "completing the square"
    IDENTITY = "trigonometric identity"
    TRIGONOMETRIC = "trigonometric substitution"
    HALF_ANGLE = "half-angle substitution"
    REDUCTION = "reduction formula"
    BACK = "back-substitution"
    COLLECT = "collecting"
    SPLIT = "splitting the interval"
    LIMITS = "change of limits"
    IMPROPER = "improper integral"
    EVALUATE = "fundamental theorem"
    LIMIT = "limit"
    DIVERGENCE = "divergence"


class Part(NamedTuple):
    """A constant times an integral."""

    scale: Expr
    integrand: Expr


class Change(NamedTuple):
    """A new variable, its value in the old one, and the way back for a formula in it."""

    variable: str
    value: Expr
    back: Callable[[Expr], Expr]
    way_back: Statement


@dataclass(slots=True)
class Step:
    """The integral of `integrand` is `known` plus the parts, which are in the new variable if there is one."""

    rule: Rule
    words: Statement
    integrand: Expr
    variable: str
    known: Expr
    parts: tuple[Part, ...]
    change: Change | None = None
    conditions: Sequence[Condition] = ()
    guesses: int = 0  # how much of the search's allowance it takes; 0 if it is sure to lead somewhere
    lemmas: tuple[Derivation, ...] = ()  # integrals that it quotes
    quoted: Expr = ZERO  # the letter by which it knows their result
    equations: tuple[Step, ...] = ()  # from which it follows


@dataclass(slots=True)
class Derivation:
    step: Step
    children: tuple[Derivation, ...]  # one for each part
    total: Expr  # the step's right side with their results put in
    result: Expr  # the same in the step's own variable, and tidied
    conditions: tuple[Condition, ...]  # of the whole tree, in the step's own variable
    length: int

    def nodes(self) -> Iterator[Derivation]:
        yield self
        for each in (*self.step.lemmas, *self.children):
            yield from each.nodes()
