"""One integrand before the rules, and the steps that they make of it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from liouville_kernel.conditions.condition import Condition
from liouville_kernel.definite.values.trees import base_and_exponent, constant_factor
from liouville_kernel.expressions.tree import ONE, ZERO, Expr, Sym, add, fresh_symbol, is_negative, substitute
from liouville_kernel.integrals.verdict import Statement
from liouville_kernel.lessons.derivation import Change, Derivation, Part, Rule, Step
from liouville_kernel.lessons.forms.angles import Angle, common_angle
from liouville_kernel.lessons.forms.products import distributed, is_rational, nodes_with
from liouville_kernel.lessons.forms.signs import Domain
from liouville_kernel.syntax.textbook import equal, in_order, integral_sign, scaled

T = TypeVar("T")
_LETTERS = ("u", "w", "t", "s", "z", "y", "p", "q")


class Reduction(NamedTuple):
    """The integral of `integrand` is `known` plus `scale` times that of `rest`."""

    integrand: Expr
    known: Expr
    scale: Expr
    rest: Expr


class Problem:
    """The integrand has no constant factor. `solve` derives another integral in the same variable, if that is easy."""

    def __init__(self, f: Expr, domain: Domain, solve: Callable[[Expr], Derivation | None], is_whole: bool) -> None:
        self.f, self.domain, self.solve = f, domain, solve
        self.is_whole = is_whole  # it is what was asked, so it is not to be quoted from a table
        self.variable, self.x = domain.variable, Sym(domain.variable)
        self.domains: dict[int, Domain] = {}  # of the new variables, by the identity of the step's change
        self._shared: dict[object, Any] = {}

    @cached_property
    def nodes(self) -> list[Expr]:
        return nodes_with(self.f, self.variable)

    @cached_property
    def is_rational(self) -> bool:
        return is_rational(self.f, self.variable)

    @cached_property
    def angle(self) -> Angle | None:
        return None if self.is_rational else common_angle(self.f, self.variable)

    def shared(self, compute: Callable[[Problem], T]) -> T:
        """What several rules need is computed once."""
        if compute not in self._shared:
            self._shared[compute] = compute(self)
        found: T = self._shared[compute]
        return found

    def letter(self, choices: Sequence[str] = _LETTERS) -> Sym:
        """A name that is not in use."""
        taken = frozenset(self.domain.sample)
        return fresh_symbol(next((name for name in choices if name not in taken), choices[0]), taken)

    def step(
        self,
        rule: Rule,
        words: str,
        *formulas: Expr,
        known: Expr = ZERO,
        rest: Expr = ZERO,
        conditions: Sequence[Condition] = (),
        guesses: int = 0,
    ) -> Step:
        """The integral is `known` plus that of `rest`, which is taken term by term."""
        parts = parts_of(rest, self.variable)
        return Step(rule, Statement(words, formulas), self.f, self.variable, known, parts, None, conditions, guesses)

    def reduction(self, formula: Callable[[Expr], Reduction], exponent: Expr) -> Step:
        """The formula is quoted for any exponent, and applied to this one."""
        n = self.letter("nmk")
        general, own = formula(n), formula(exponent)
        right = in_order(general.known, scaled(general.scale, integral_sign(general.rest, self.x)))
        quoted = equal(integral_sign(general.integrand, self.x), right)
        words = "Use the reduction formula {}, which comes from integrating by parts, with {}"
        return self.step(Rule.REDUCTION, words, quoted, equal(n, exponent), known=own.known, rest=own.scale * own.rest)

    def new_domain(self, u: Sym, value: Expr, *positive: Expr) -> Domain:
        domain = self.domain.of_new(u.name, value)
        if sign := self.domain.known_sign(value):
            domain.learn(sign * u)
        for each in positive:
            domain.learn(each)
        return domain

    def change(
        self,
        rule: Rule,
        words: Statement,
        domain: Domain,
        value: Expr,
        integrand: Expr,
        conditions: Sequence[Condition] = (),
        guesses: int = 0,
        back: Callable[[Expr], Expr] | None = None,
        way_back: Statement | None = None,
    ) -> Step:
        """The integral is that of `integrand` in the variable of `domain`, which stands for `value`."""
        u = domain.variable
        way_back = way_back or Statement("Substitute back {}", (equal(Sym(u), value),))
        change = Change(u, value, back or (lambda tree: substitute(tree, {u: value})), way_back)
        domain.learn_from(integrand)
        self.domains[id(change)] = domain
        return Step(rule, words, self.f, self.variable, ZERO, parts_of(integrand, u), change, conditions, guesses)


def is_power_of(tree: Expr, variable: str) -> bool:
    """Whether it is 1, or the variable to a constant power."""
    base, exponent = base_and_exponent(tree)
    return tree == ONE or (type(base) is Sym and base.name == variable and variable not in exponent.free)


def parts_of(tree: Expr, variable: str) -> tuple[Part, ...]:
    """The powers of the variable stay together, since one step integrates them all."""
    scales: dict[Expr, Expr] = {}
    for term in distributed(tree, variable):
        scale, rest = constant_factor(term, variable)
        scales[rest] = scales[rest] + scale if rest in scales else scale
    parts = [Part(scale, rest) for rest, scale in scales.items() if scale != ZERO]
    powers = [part for part in parts if is_power_of(part.integrand, variable)]
    if len(powers) < 2:
        return tuple(parts)
    if len(powers) == len(parts):
        scale, rest = constant_factor(tree, variable)
        return (Part(scale, add(*distributed(rest, variable))),)
    sign = -ONE if all(is_negative(part.scale) for part in powers) else ONE
    together = Part(sign, add(*[sign * scale * rest for scale, rest in powers]))
    return (together, *[part for part in parts if part not in powers])
