"""From cells to cases: a verdict is extended over each neighbouring cell that is proved to have the same one."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from time import process_time
from typing import NamedTuple

from liouville_kernel.algebra.balls import precision
from liouville_kernel.conditions.condition import ANY_SIGN, Condition, Relation, with_sign
from liouville_kernel.conditions.integers import without_half_turns
from liouville_kernel.conditions.region import Region
from liouville_kernel.definite.cases.cells import Cell, has_parameter_as_exponent
from liouville_kernel.definite.reasons import Divergent, Remark, joined
from liouville_kernel.definite.values.conditions import recorded_conditions, statement_of
from liouville_kernel.definite.values.constants import BITS, Constants
from liouville_kernel.definite.values.special_values import tidy
from liouville_kernel.definite.verdict import Case, DefiniteVerdict, UndecidedError
from liouville_kernel.expressions.expanded import as_integer, minus
from liouville_kernel.expressions.tree import TWO, Call, Expr, Pow, Sym, call, number, substitute, transform, walk
from liouville_kernel.integrals.verdict import Statement, Step
from liouville_protocol.errors import DomainError, TooLargeError

MAX_CASES = 12
_SECONDS = 0.75  # of processor time, after which no case is widened


class _Claim(NamedTuple):
    verdict: DefiniteVerdict
    conditions: tuple[Condition, ...]


def verdict_of(cells: Sequence[Cell], assumed: Region) -> DefiniteVerdict:
    """Each case states all of its conditions, so it is right whichever others are left out."""
    assert cells[0].verdict is not None
    merger, claims = _Merger(cells, assumed), list[_Claim]()
    left = [cell for cell in cells if cell.verdict and (_is_left_out(cell) or not cell.region.is_empty)] or [cells[0]]
    for cell in sorted(left, key=lambda c: (bool(c.equations), c.verdict is not None and c.verdict.value is None)):
        if cell.is_decided and len(claims) < MAX_CASES and any(cell is each for each in left):
            claims.append(claim := merger.widest(cell))
            left = [
                each for each in left if each is not cell and (merger.is_late or not _lies_in(each, claim.conditions))
            ]
    for claim in [each for each in claims[1:] if any(c.relation is Relation.EQUAL for c in each.conditions)]:
        rest = [each for each in claims if each is not claim]
        if merger.is_covered(assumed.where(*claim.conditions), rest):
            claims = rest
    if not claims:
        return next((cell.verdict for cell in left if cell.verdict), cells[0].verdict)
    first, *others = [replace(verdict, assumptions=tuple(map(statement_of, needs))) for verdict, needs in claims]
    cases = [Case(each.status, each.value, each.assumptions, each.diverges_to, each.reason) for each in others]
    if left and first.assumptions:
        if first.status == "divergent" and any(not cell.equations for cell in left):
            where = joined(" and ", first.assumptions)
            reason = Statement.of(Remark.DIVERGES_IN_ONE_CASE, *where.formulas, name=where.template)
            return DefiniteVerdict("unknown", reason=reason)
        cut = any(cell.is_decided or _is_left_out(cell) for cell in left)
        cases.append(Case("unknown", reason=Statement.of(Remark.CASES_LEFT_OUT if cut else Remark.CASES_UNDECIDED)))
    return replace(first, cases=tuple(cases))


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
            for value in _symmetric_forms(claim.verdict.value, condition) if condition in claim.conditions else ():
                other = self._widened(_Claim(replace(claim.verdict, value=value, approx=None), claim.conditions))
                if not any(each.gap == condition.gap and each.signs >= condition.signs for each in _one_sided(other)):
                    claim = other
                    break
        if claim.verdict.steps and claim.conditions != conditions:
            where = joined(" and ", [statement_of(each) for each in conditions])
            text = f"these steps are for {where.template}; the other values were computed in the same way"
            steps = (Step("limits", Statement(text, where.formulas)), *claim.verdict.steps)
            claim = claim._replace(verdict=replace(claim.verdict, steps=steps))
        return claim if cell.equations else self._with_shorter_value(claim, cell)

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

    def _with_shorter_value(self, claim: _Claim, cell: Cell) -> _Claim:
        """By the signs that follow from its conditions."""
        region, value = self.assumed.where(*claim.conditions), claim.verdict.value
        assert cell.constants is not None
        if value is None or not value.free or cell.fixed or has_parameter_as_exponent(value):
            return claim
        forms = [transform(value, _with_absolute_value)]
        if not region.signs.items() <= cell.constants.signs.items():
            with suppress(UndecidedError, DomainError), precision(BITS):
                forms.append(Constants(region.signs, cell.constants.samples).simplify(value))
        return claim._replace(verdict=replace(claim.verdict, value=min(forms, key=lambda form: form.size)))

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
            if verdict.value is None:
                return None
            if (key := (verdict.value, index)) not in self._agreements:
                self._agreements[key] = _has_value(cell, verdict.value)
            if not self._agreements[key]:
                return None
        return verdict


def _one_sided(claim: _Claim) -> list[Condition]:
    return [condition for condition in claim.conditions if not {-1, 1} <= condition.signs]


def _symmetric_forms(value: Expr | None, condition: Condition) -> Iterator[Expr]:
    """The even and the odd function of k that have this value where k is positive."""
    k = condition.gap
    if value is not None and type(k) is Sym and condition.relation in (Relation.GREATER, Relation.AT_LEAST):
        size = call("Abs", k)
        even = transform(substitute(value, {k.name: size}), lambda node: _without_even_power(node, size))
        if even != value:
            yield even
        if condition.relation is Relation.GREATER:
            yield call("sign", k) * even


def _without_even_power(node: Expr, size: Expr) -> Expr:
    is_even = type(node) is Pow and node.base == size and (as_integer(node.exponent) or 1) % 2 == 0
    return size.args[0] ** node.args[1] if is_even else node


def _with_absolute_value(node: Expr) -> Expr:
    """sqrt(a**2) is Abs(a)."""
    if type(node) is Pow and type(base := node.base) is Pow and type(base.base) is Sym and base.exponent == TWO:
        return call("Abs", base.base) ** (2 * node.exponent)
    return node


def _has_value(cell: Cell, value: Expr) -> bool:
    """Whether it is proved to be the cell's value, on the whole cell."""
    assert cell.verdict is not None
    assert cell.constants is not None
    own, region = cell.verdict.value, cell.region
    assert own is not None

    def resolved(node: Expr) -> Expr:
        if type(node) is Call and node.name in ("Abs", "sign") and region.is_real(u := node.args[0]):
            for sign in ANY_SIGN:
                if region.signs_of(u) == {sign}:
                    return number(sign) * u if node.name == "Abs" else number(sign)
        return node

    with suppress(UndecidedError, DomainError, TooLargeError), precision(BITS):
        if cell.fixed and not _has_finite_calls(value, cell.fixed, cell.constants):
            return False
        value = without_half_turns(transform(substitute(value, cell.fixed), resolved), region)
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


def _has_finite_calls(value: Expr, fixed: Mapping[str, Expr], constants: Constants) -> bool:
    """Substitution would take 0*atanh(1) for 0."""
    calls = [substitute(node, fixed) for node in walk(value) if type(node) is Call]
    return all(constants.ball(node).is_finite() for node in calls if node.free <= constants.samples.keys())
