"""From cells to cases: a verdict is extended over each neighbouring cell that is proved to have the same one."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from time import process_time
from typing import NamedTuple

from liouville_kernel.algebra.balls import precision
from liouville_kernel.conditions.condition import ANY_SIGN, Condition, Relation, with_sign
from liouville_kernel.conditions.integers import without_half_turns
from liouville_kernel.conditions.plainer import as_stated
from liouville_kernel.conditions.region import Region
from liouville_kernel.definite.cases.cells import Cell
from liouville_kernel.definite.cases.formulas import divisors, shortened, symmetric_forms, with_signs_resolved
from liouville_kernel.definite.reasons import Divergent, Remark, joined
from liouville_kernel.definite.values.conditions import recorded_conditions, statement_of
from liouville_kernel.definite.values.constants import BITS, Constants
from liouville_kernel.definite.values.special_values import tidy
from liouville_kernel.definite.verdict import Case, DefiniteVerdict, UndecidedError
from liouville_kernel.expressions.expanded import minus
from liouville_kernel.expressions.tree import ZERO, Call, Expr, I, Sym, substitute, walk
from liouville_kernel.integrals.verdict import Statement, Step
from liouville_protocol.errors import DomainError, TooLargeError

MAX_CASES = 12
_SLACK = 1.1  # by which one formula may be longer than another, and as good
_SECONDS = 0.75  # of processor time, after which no case is widened
_INTERIM_SECONDS = 0.05  # between two interim verdicts


class _Claim(NamedTuple):
    verdict: DefiniteVerdict
    conditions: tuple[Condition, ...]

    @property
    def result(self) -> tuple[str, Expr | None, Expr | None]:
        return self.verdict.status, self.verdict.value, self.verdict.diverges_to


def verdict_of(cells: Sequence[Cell], assumed: Region) -> DefiniteVerdict:
    """Each case states all of its conditions, so it is right whichever others are left out."""
    cells = [_with_shorter_value(cell) for cell in cells]
    merger, claims = _Merger(cells, assumed), list[_Claim]()
    left = [cell for cell in cells if cell.verdict and (_is_left_out(cell) or not cell.region.is_empty)] or [cells[0]]
    for cell in sorted(left, key=lambda c: (bool(c.equations), c.verdict is not None and c.verdict.value is None)):
        if cell.is_decided and len(claims) < MAX_CASES and any(cell is each for each in left):
            claims.append(claim := merger.widest(cell))
            left = [
                each for each in left if each is not cell and (merger.is_late or not _lies_in(each, claim.conditions))
            ]
    claims = _with_opposites_joined(merger.without_spare(claims))
    if not claims:
        return next(cell.verdict for cell in (*left, *cells) if cell.verdict)
    first = _stated(claims)
    if left and first.assumptions:
        if first.status == "divergent" and any(not cell.equations for cell in left):
            where = joined(" and ", first.assumptions)
            reason = Statement.of(Remark.DIVERGES_IN_ONE_CASE, *where.formulas, name=where.template)
            return DefiniteVerdict("unknown", reason=reason)
        cut = any(cell.is_decided or _is_left_out(cell) for cell in left)
        return _with_rest(first, Remark.CASES_LEFT_OUT if cut else Remark.CASES_UNDECIDED)
    return first


class Interim:
    """Hands on the cells that are decided as cases, unmerged: a later cell may outlast the request's time limit."""

    def __init__(self, keep: Callable[[DefiniteVerdict], None] | None) -> None:
        self._keep, self._due = keep, 0.0

    def __call__(self, cells: Sequence[Cell]) -> None:
        if self._keep is None or process_time() < self._due:
            return
        claims = [_Claim(c.verdict, (*c.equations, *c.needs)) for c in cells if c.verdict and c.is_decided]
        claims.sort(key=lambda claim: claim.verdict.value is None)
        if claims and claims[0].verdict.value is not None and claims[0].conditions:
            self._keep(_with_rest(_stated(claims[:MAX_CASES]), Remark.CASES_LEFT_OUT))
            self._due = process_time() + _INTERIM_SECONDS


def _stated(claims: Sequence[_Claim]) -> DefiniteVerdict:
    first, *others = [
        replace(verdict, assumptions=tuple(map(statement_of, as_stated(needs)))) for verdict, needs in claims
    ]
    cases = [Case(each.status, each.value, each.assumptions, each.diverges_to, each.reason) for each in others]
    return replace(first, cases=tuple(cases))


def _with_rest(verdict: DefiniteVerdict, remark: Remark) -> DefiniteVerdict:
    return replace(verdict, cases=(*verdict.cases, Case("unknown", reason=Statement.of(remark))))


def _is_as_good(verdict: DefiniteVerdict, other: DefiniteVerdict) -> bool:
    if verdict.value is None or other.value is None:
        return verdict.status == other.status and other.diverges_to in (None, verdict.diverges_to)
    return verdict.value.size <= _SLACK * other.value.size and (I in walk(other.value) or I not in walk(verdict.value))


def _with_opposites_joined(claims: list[_Claim]) -> list[_Claim]:
    """The same result for a > 0, b > 0 and for a < 0, b < 0 is one case, a*b > 0."""
    for first, second in combinations(claims, 2):
        own = [each for each in first.conditions if each not in second.conditions]
        if len(own) != 2 or not all(type(each.gap) is Sym and each.signs in ({1}, {-1}) for each in own):
            continue
        shared = [each for each in first.conditions if each not in own]
        opposite = {*shared, *[with_sign(each.gap, -max(each.signs)) for each in own]}
        if first.result == second.result and set(second.conditions) == opposite:
            product = with_sign(own[0].gap * own[1].gap, max(own[0].signs) * max(own[1].signs))
            verdict = first.verdict
            if verdict.reason != second.verdict.reason and verdict.status == "divergent":
                verdict = replace(verdict, reason=Statement.of(Divergent.IN_EACH_CASE))
            both = _Claim(verdict, (*shared, product))
            return _with_opposites_joined([both if each is first else each for each in claims if each is not second])
    return claims


def _with_shorter_value(cell: Cell) -> Cell:
    if cell.verdict is None or cell.verdict.value is None or cell.constants is None:
        return cell
    value = shortened(cell.verdict.value, cell.assumed.where(*cell.needs), cell.constants)
    return replace(cell, verdict=replace(cell.verdict, value=value))


def _is_left_out(cell: Cell) -> bool:
    return bool(cell.verdict and cell.verdict.reason and cell.verdict.reason.cause is Remark.CASES_LEFT_OUT)


def _lies_in(cell: Cell, conditions: Sequence[Condition]) -> bool:
    try:
        return all(cell.region.implies(condition.at(cell.fixed)) for condition in conditions)
    except DomainError:
        return False


def _may_meet(cell: Cell, conditions: Sequence[Condition]) -> bool:
    try:
        return not cell.region.where(*[condition.at(cell.fixed) for condition in conditions]).is_empty
    except DomainError:
        return True


class _Merger:
    def __init__(self, cells: Sequence[Cell], assumed: Region) -> None:
        self.cells, self.assumed = cells, assumed
        self._deadline = process_time() + _SECONDS
        self._agreements: dict[tuple[Expr, int], bool] = {}

    @property
    def is_late(self) -> bool:
        return process_time() > self._deadline

    def widest(self, cell: Cell) -> _Claim:
        """Its value, or that with Abs and sign in it if this spares a condition."""
        assert cell.verdict is not None
        conditions = (*cell.equations, *cell.needs)
        claim = self._widened(_Claim(cell.verdict, conditions))
        if claim.conditions and not self.is_late and (hints := self._hints(claim)):
            other = self._widened(_Claim(claim.verdict, (*hints, *claim.conditions)))
            claim = other if len(other.conditions) <= len(claim.conditions) else claim
        for condition in claim.conditions:
            for value in symmetric_forms(claim.verdict.value, condition) if condition in claim.conditions else ():
                other = self._widened(_Claim(replace(claim.verdict, value=value, approx=None), claim.conditions))
                if not any(each.gap == condition.gap and each.signs >= condition.signs for each in _one_sided(other)):
                    claim = other
                    break
        if claim.verdict.steps and claim.conditions != conditions:
            where = joined(" and ", [statement_of(each) for each in conditions])
            text = f"these steps are for {where.template}; the other values were computed in the same way"
            steps = (Step("limits", Statement(text, where.formulas)), *claim.verdict.steps)
            claim = claim._replace(verdict=replace(claim.verdict, steps=steps))
        return claim

    def without_spare(self, claims: Sequence[_Claim]) -> list[_Claim]:
        """A claim is spare if others cover it. A formula for a whole region gives way only to one that is as good."""
        kept = list({(claim.result, frozenset(claim.conditions)): claim for claim in claims}.values())
        for claim in kept[::-1]:
            is_exception = claim is not kept[0] and any(c.relation is Relation.EQUAL for c in claim.conditions)
            rest = [each for each in kept if each is not claim]
            others = [each for each in rest if is_exception or _is_as_good(each.verdict, claim.verdict)]
            defined = [with_sign(each, -1, 1) for each in divisors(claim.verdict.value or ZERO) if is_exception]
            if others and self.is_covered(self.assumed.where(*claim.conditions, *defined), others):
                kept = rest
        return kept

    def is_covered(self, region: Region, claims: Sequence[_Claim]) -> bool:
        """Whether one of the claims is proved to apply at each of its points."""
        if region.is_empty:
            return True
        if not claims or self.is_late:
            return False
        if region.where(*claims[0].conditions).is_empty:
            return self.is_covered(region, claims[1:])
        for condition in claims[0].conditions:
            sides = (region.where(with_sign(condition.gap, sign)) for sign in ANY_SIGN - condition.signs)
            if not (region.is_real(condition.gap) and all(self.is_covered(side, claims[1:]) for side in sides)):
                return False
            region = region.where(condition)
        return True

    def _hints(self, claim: _Claim) -> list[Condition]:
        """What it implies of the needs of cells with its value: a > 0, b > 0 stands for 0 < a < b and 0 < b < a."""
        region, value = self.assumed.where(*claim.conditions), claim.verdict.value
        alike = [cell for cell in self.cells if value and cell.verdict and cell.verdict.value == value]
        needs = dict.fromkeys(need for cell in alike if not cell.equations for need in cell.needs)
        return [need for need in needs if need not in claim.conditions and region.implies(need)]

    def _widened(self, claim: _Claim) -> _Claim:
        """The last conditions go first: they are most often the method's, and not the integral's."""
        verdict, kept = claim.verdict, list(claim.conditions)
        for index in reversed(range(len(kept))):
            if self.is_late:
                break
            condition, others = kept[index], kept[:index] + kept[index + 1 :]
            region = self.assumed.where(*others)
            guarded = [each.gap for each in others if not region.is_real(each.gap)]
            if not region.is_real(condition.gap) or any(map(region.where(condition).is_real, guarded)):
                continue
            possible, signs = region.signs_of(condition.gap), set(condition.signs)
            for sign in sorted(possible - signs):
                if wider := self._extended(verdict, [*others, with_sign(condition.gap, sign)]):
                    verdict = wider
                    signs.add(sign)
            if signs >= possible:
                del kept[index]
            elif signs != condition.signs:
                kept[index] = with_sign(condition.gap, *signs)
        return _Claim(verdict, tuple(kept))

    def _extended(self, verdict: DefiniteVerdict, part: Sequence[Condition]) -> DefiniteVerdict | None:
        """What is left of the verdict if it is to hold on this part too."""
        for index, cell in enumerate(self.cells):
            if self.is_late:
                return None
            if not _may_meet(cell, part):
                continue
            if cell.verdict is None or cell.verdict.status != verdict.status:
                return None
            if verdict.status == "divergent":
                if cell.verdict.diverges_to != verdict.diverges_to:
                    verdict = replace(verdict, diverges_to=None)
                if cell.verdict.reason != verdict.reason:
                    verdict = replace(verdict, reason=Statement.of(Divergent.IN_EACH_CASE))
                continue
            if verdict.value is None or not _is_defined(verdict.value, cell, part):
                return None
            if (key := (verdict.value, index)) not in self._agreements:
                self._agreements[key] = _has_value(cell, verdict.value)
            if not self._agreements[key]:
                return None
        return verdict


def _one_sided(claim: _Claim) -> list[Condition]:
    return [condition for condition in claim.conditions if not {-1, 1} <= condition.signs]


def _has_value(cell: Cell, value: Expr) -> bool:
    """Whether it is proved to be the cell's value, on the whole cell."""
    assert cell.verdict is not None
    assert cell.constants is not None
    own, region = cell.verdict.value, cell.region
    assert own is not None

    with suppress(UndecidedError, DomainError, TooLargeError), precision(BITS):
        if cell.fixed and not _has_finite_calls(value, cell.fixed, cell.constants):
            return False
        value = without_half_turns(with_signs_resolved(substitute(value, cell.fixed), region), region)
        if value == own:
            return True
        samples = cell.constants.samples
        if not value.free <= samples.keys():
            return False
        constants = Constants(region.signs, samples)
        if not (constants.ball(value).is_finite() and constants.ball(minus(value, own)).contains(0)):
            return False
        poles = constants.poles(value) - constants.poles(own)
        if not constants.is_zero(minus(tidy(constants, value), tidy(constants, own))):
            return False
        needs = [*recorded_conditions(constants, region.signs), *[with_sign(pole, -1, 1) for pole in poles]]
        return all(map(region.implies, needs))
    return False


def _is_defined(value: Expr, cell: Cell, part: Sequence[Condition]) -> bool:
    """Where the cell meets the part. Substitution would take b/a at b == 0 for 0, even where a == 0."""
    if not cell.fixed:
        return True
    assert cell.verdict is not None
    own = set() if cell.verdict.value is None else divisors(cell.verdict.value)
    with suppress(DomainError):
        region = cell.region.where(*[condition.at(cell.fixed) for condition in part])
        needed = {substitute(divisor, cell.fixed) for divisor in divisors(value)} - own
        return all(region.implies(with_sign(divisor, -1, 1)) for divisor in needed)
    return False


def _has_finite_calls(value: Expr, fixed: Mapping[str, Expr], constants: Constants) -> bool:
    """Substitution would take 0*atanh(1) for 0."""
    calls = [substitute(node, fixed) for node in walk(value) if type(node) is Call]
    return all(constants.ball(node).is_finite() for node in calls if node.free <= constants.samples.keys())
