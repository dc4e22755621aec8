"""The search for a derivation: depth first, in the order of the table, with a rising allowance of guesses.

It is bounded by the work done, never by the clock, so an integrand has the same derivation on every machine.
"""

from collections.abc import Collection, Iterator
from functools import partial
from itertools import count

from liouville_kernel.definite.values.trees import constant_factor
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.functions.derivative import NoDerivativeError
from liouville_kernel.lessons.answer import assembled
from liouville_kernel.lessons.derivation import Derivation, Rule, Step
from liouville_kernel.lessons.forms.signs import Domain
from liouville_kernel.lessons.problem import Problem, parts_of
from liouville_kernel.lessons.rules.table import RULES
from liouville_protocol.errors import DomainError, TooLargeError

MAX_SIZE = 250  # of an integrand, in names and numbers
_WORK = 3500  # the sum of the sizes of the integrands that the rules are tried on
_WORK_TO_IMPROVE = 120
_ALLOWANCES = (2, 3, 5, 8)
_GUESSES_IN_LEMMA = 2
_MAX_DEPTH = 24
_SHORT = 6  # steps; no shorter derivation is looked for
_MAX_LENGTH = 60
_STEPS_FOR_A_CONDITION = 6  # what it is worth to have the answer on the whole line
NOT_APPLICABLE = (ArithmeticError, DomainError, TooLargeError, NoDerivativeError)

Choice = tuple[Rule, Expr, tuple[Expr, ...]]


def choice_of(step: Step) -> Choice:
    return step.rule, constant_factor(step.integrand, step.variable)[1], step.words.formulas


class _Entry:
    """A problem, the steps that were proposed for it so far, and what came of them."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.found: Derivation | None = None
        self.failed_with = -1  # the greatest allowance
        self.is_open = False
        self._steps: list[Step] = []
        self._proposals = self._propose()

    def _propose(self) -> Iterator[Step]:
        for rule in RULES:
            try:
                yield from rule(self.problem)
            except NOT_APPLICABLE:
                continue

    def steps(self) -> Iterator[Step]:
        for index in count():
            if index == len(self._steps):
                if (step := next(self._proposals, None)) is None:
                    return
                self._steps.append(step)
            yield self._steps[index]


class Search:
    def __init__(self, refused: Collection[Choice] = ()) -> None:
        self._refused, self._work, self._depth = refused, _WORK, 0
        self._entries: dict[tuple[Domain, Expr], _Entry] = {}

    def derive(self, f: Expr, domain: Domain) -> Derivation | None:
        for allowance in _ALLOWANCES:
            if found := self._solve(f, domain, allowance):
                return found
        return None

    def _solve(self, f: Expr, domain: Domain, allowance: int) -> Derivation | None:
        entry = self._entries.get((domain, f))
        if entry is None:
            if self._work < 0 or f.size > MAX_SIZE or self._depth > _MAX_DEPTH:
                return None
            self._work -= f.size
            problem = Problem(f, domain, partial(self._lemma, domain), not self._depth)
            entry = self._entries[domain, f] = _Entry(problem)
        if entry.found or entry.is_open or allowance <= entry.failed_with:
            return entry.found
        entry.is_open = True
        self._depth += 1
        entry.found, entry.failed_with = self._best(entry, allowance), allowance
        self._depth -= 1
        entry.is_open = False
        return entry.found

    def _lemma(self, domain: Domain, f: Expr) -> Derivation | None:
        return self._solve(f, domain, _GUESSES_IN_LEMMA) if parts_of(f, domain.variable) else None

    def _best(self, entry: _Entry, allowance: int) -> Derivation | None:
        """The first derivation. If that of the whole integral is long, a little more work goes into a shorter one."""
        best: Derivation | None = None
        for step in entry.steps():
            if step.guesses > allowance or (self._refused and choice_of(step) in self._refused):
                continue
            found = self._follow(entry.problem, step, allowance - step.guesses)
            if found and best is None:
                if not entry.problem.is_whole or _cost(found) <= _SHORT or not step.guesses:
                    return found
                best, self._work = found, min(self._work, _WORK_TO_IMPROVE)
            elif found and best and _cost(found) < _cost(best) - 1:
                best = found
            if best and self._work < 0:
                break
        return best

    def _follow(self, problem: Problem, step: Step, allowance: int) -> Derivation | None:
        domain = problem.domains[id(step.change)] if step.change else problem.domain
        children = []
        for part in step.parts:
            if (child := self._solve(part.integrand, domain, allowance)) is None:
                return None
            children.append(child)
        try:
            found = assembled(step, tuple(children), problem.domain, problem.is_whole)
        except NOT_APPLICABLE:
            return None
        return found if found.length <= _MAX_LENGTH else None


def _cost(derivation: Derivation) -> int:
    variable = derivation.step.variable
    return derivation.length + _STEPS_FOR_A_CONDITION * any(variable in each.free for each in derivation.conditions)
