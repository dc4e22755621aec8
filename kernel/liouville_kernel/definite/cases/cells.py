"""Dividing the values of the parameters into cells, on each of which one computation of the integral holds.

A computation at a point records the conditions that it used. Where one of them fails lies another region, with its own
point. Where one fails by being zero, a parameter is eliminated.
"""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from time import process_time
from typing import NamedTuple

from liouville_kernel.conditions.condition import ANY_SIGN, Condition, Relation, with_sign
from liouville_kernel.conditions.integers import without_half_turns
from liouville_kernel.conditions.plainer import plainer, solutions
from liouville_kernel.conditions.points import contains, points_of
from liouville_kernel.conditions.region import Region
from liouville_kernel.definite.cases.formulas import has_parameter_as_exponent
from liouville_kernel.definite.intervals.parameters import real_cases_first
from liouville_kernel.definite.reasons import Obstacle, Remark
from liouville_kernel.definite.values.conditions import condition_of, samples_for
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.verdict import DefiniteVerdict, UndecidedError
from liouville_kernel.expressions.tree import Expr, substitute
from liouville_kernel.integrals.verdict import Statement
from liouville_protocol.errors import DomainError, InvalidParamsError, TooLargeError

MAX_CELLS = 40
_SECONDS = 1.5  # of processor time since the first cell, after which no further cell is begun
_FIRST_POINTS, _LATER_POINTS = 6, 2


class Question(NamedTuple):
    integrand: Expr
    variable: str
    lower: Expr
    upper: Expr

    @property
    def parameters(self) -> frozenset[str]:
        return (self.integrand.free | self.lower.free | self.upper.free) - {self.variable}

    def at(self, values: Mapping[str, Expr]) -> "Question":
        f, lower, upper = (substitute(tree, values) for tree in (self.integrand, self.lower, self.upper))
        return Question(f, self.variable, lower, upper)


@dataclass(frozen=True)
class Cell:
    """`region` and `question` are in the parameters that are not `fixed`."""

    question: Question
    region: Region
    assumed: Region  # what the user's assumptions say of those parameters
    fixed: Mapping[str, Expr] = field(default_factory=dict)
    equations: tuple[Condition, ...] = ()  # that fix them, unless they are assumed
    needs: tuple[Condition, ...] = ()  # with the equations, all that the verdict rests on
    verdict: DefiniteVerdict | None = None  # None where the integrand has no value
    constants: Constants | None = None

    @property
    def is_decided(self) -> bool:
        return self.verdict is not None and self.verdict.status != "unknown"

    def unknown(self, reason: Statement) -> "Cell":
        return replace(self, verdict=DefiniteVerdict("unknown", reason=reason))

    def fixing(self, name: str, value: Expr) -> "Cell":
        one = {name: value}
        fixed = {other: substitute(tree, one) for other, tree in self.fixed.items()} | one
        return Cell(self.question.at(one), self.region.at(one), self.assumed.at(one), fixed, self.equations)


# The verdict at the samples of the constants, and whether the cell is the first.
Attempt = Callable[[Question, Constants, bool], DefiniteVerdict]
Confirm = Callable[[Cell], bool]


def cells_of(
    question: Question, assumed: Region, attempt: Attempt, confirm: Confirm, report: Callable[[list[Cell]], None]
) -> list[Cell]:
    """They cover the assumed region. Those of full dimension come first. `report` gets those found so far."""
    start, cells = process_time(), list[Cell]()
    waiting = deque([Cell(question, assumed, assumed)])
    while waiting:
        cell = min(waiting, key=lambda each: bool(each.equations))
        waiting.remove(cell)
        if len(cells) >= MAX_CELLS or (cells and process_time() - start > _SECONDS):
            cells.append(cell.unknown(Statement.of(Remark.CASES_LEFT_OUT)))
            continue
        try:
            cell = _with_equations_solved(cell)
            if cell.region.is_empty and cells:
                continue
            cell = _decided(cell, attempt, confirm, first=not cells)
        except (DomainError, InvalidParamsError, TooLargeError) as error:
            if not cells:
                raise
            cells.append(cell.unknown(Statement.of(Remark.CASES_UNDECIDED)) if type(error) is TooLargeError else cell)
            continue
        cells.append(replace(cell, region=cell.region.where(*cell.needs)))
        report(cells)
        if len(cells) == 1:
            start = process_time()
        region = cell.region
        for need in cell.needs:
            rest = Cell(cell.question, region, cell.assumed, cell.fixed, cell.equations)
            if not region.is_real(need.gap):  # then its signs do not divide the region
                cells.append(rest.unknown(Statement.of(Remark.CASES_UNDECIDED)))
                break
            for sign in sorted((ANY_SIGN - need.signs) & region.signs_of(need.gap)):
                if sign:
                    waiting.append(replace(rest, region=region.where(with_sign(need.gap, sign))))
                    continue
                for equations in solutions(need.gap, region):
                    waiting.append(replace(rest, region=region.where(*equations), equations=cell.equations + equations))
            region = region.where(need)
    return cells


def _with_equations_solved(cell: Cell) -> Cell:
    """Also those that two inequalities make."""
    for condition in cell.region.conditions:
        if condition.free and 0 in condition.signs != ANY_SIGN:
            is_equation = condition.relation is Relation.EQUAL or cell.region.signs_of(condition.gap) == {0}
            if is_equation and (solution := cell.region.solved(condition.gap)):
                return _with_equations_solved(cell.fixing(*solution))
    return cell


def _decided(cell: Cell, attempt: Attempt, confirm: Confirm, first: bool) -> Cell:
    failures = []
    for point in _points(cell, first):
        constants = Constants(cell.assumed.signs, {name: point[name] for name in sorted(cell.question.parameters)})
        verdict = attempt(cell.question, constants, first)
        if verdict.status == "unknown":
            failures.append(verdict)
        elif found := _for_integers(replace(cell, verdict=verdict, constants=constants)):
            if confirm(found):
                return found
            return cell.unknown(UndecidedError(Obstacle.NOT_CONFIRMED).reason)
    return replace(cell, verdict=failures[0]) if failures else cell.unknown(UndecidedError(Obstacle.NO_POINT).reason)


def _points(cell: Cell, first: bool) -> Iterator[dict[str, Expr]]:
    """An integer is first taken for a real number, so that nothing vanishes by accident."""
    region, names = cell.region, cell.question.parameters
    if not names:
        yield {}
        return
    if first:  # an equation that cannot be solved is not used
        region = Region().where(*[each for each in region.conditions if each.relation is not Relation.EQUAL])
    usual = samples_for({*names, *region.names}, region.signs)
    inside = (point for point in usual if not region.integers and contains(region, point, whole=False))
    real = chain(inside, points_of(region, names, whole=False))
    f, variable, lower, upper = cell.question
    count = _FIRST_POINTS if first and not region.integers else _LATER_POINTS
    yield from islice(real_cases_first(f, variable, (lower, upper), islice(real, _FIRST_POINTS)), count)
    if region.integers:
        yield from islice(points_of(region, names), _LATER_POINTS)


def _for_integers(cell: Cell) -> Cell | None:
    """With the conditions of its verdict. None if they, or the value, exclude the integers that are assumed."""
    verdict, assumed, constants = cell.verdict, cell.assumed, cell.constants
    assert verdict is not None
    assert constants is not None

    def reduced(tree: Expr) -> Expr:
        return without_half_turns(tree, assumed)

    try:
        needs = [condition_of(statement).map(reduced) for statement in verdict.assumptions]
        value = None if verdict.value is None else reduced(verdict.value)
    except DomainError:
        return None
    if any(not need.free and not assumed.implies(need) for need in needs):
        return None
    if value is not None and value != verdict.value and not has_parameter_as_exponent(value):
        value = constants.simplify(value)
    kept: list[Condition] = []
    for need in needs:
        for part in plainer(need, assumed.where(*kept)):
            if not assumed.where(*kept).implies(part):
                kept.append(part)
    if verdict.status == "divergent" and assumed.integers and not _is_met(kept, cell):
        return None
    return replace(cell, verdict=replace(verdict, value=value, assumptions=()), needs=tuple(kept))


def _is_met(needs: list[Condition], cell: Cell) -> bool:
    """A divergence that no integer is seen to reach may be that of other numbers alone."""
    region = cell.region.where(*needs)
    return any(contains(region, point) for point in islice(points_of(region, cell.question.parameters), _FIRST_POINTS))
