"""The last link of a chain of equalities, judged under all its readings."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from liouville_kernel.claims.correction import Correction, as_statement, correction, in_decimals, in_latex, small_edits
from liouville_kernel.claims.given import Given, read_given
from liouville_kernel.claims.link import Link, Result, Standing, unsettled
from liouville_kernel.claims.operators import (
    BETWEEN,
    DEFINITE,
    PLUS_MINUS,
    PRIMITIVE,
    calls,
    has_operator,
    letters,
    shown,
)
from liouville_kernel.claims.reading.calculus import Side, read_side
from liouville_kernel.claims.reading.choices import Choices, readings
from liouville_kernel.claims.reasons import NoValueError, Open, UnreadableError
from liouville_kernel.claims.values import FAILURES
from liouville_kernel.expressions.tree import ZERO, Num

EQUAL, ABOUT = "=", "≈"
_SPACE = r"(?:\s|\\[,;:! ]|~)*"
_NUMERAL = re.compile(
    rf"{_SPACE}[-+]?\s*(?P<digits>[0-9.](?:[0-9.,]|\{{,\}}|\\,(?=[0-9]))*){_SPACE}(?:\\[lc]?dots)?"
    rf"(?:\\(?:times|cdot)\s*10\s*\^\s*(?:[0-9]|\{{\s*-?\s*[0-9]+\s*\}}))?(?:\\%)?{_SPACE}"
)
_LEEWAY = 5  # characters by which the author's form may be longer than the kernel's
_MAX_DEFINITIONS, _MAX_IN_A_ROW, _MAX_EDITS, _READINGS_OF_AN_EDIT = 24, 4, 120, 3


class Judged(NamedTuple):
    """`against` is the index of the side that the last was compared with, and `link` the reading that decided."""

    result: Result
    against: int
    link: Link | None = None


def numeral_digits(text: str) -> str | None:
    """The digits of a side that is one number."""
    match = _NUMERAL.fullmatch(text)
    return match and re.sub("[^0-9]", "", match["digits"]).lstrip("0")


class Chain:
    def __init__(self, sides: Sequence[str], relations: Sequence[str], given: Given) -> None:
        self.sides, self.relations, self.given = sides, relations, given
        self._usual = [self._usual_reading(text) for text in sides]

    @staticmethod
    def _usual_reading(text: str) -> Side | None:
        with suppress(UnreadableError):
            return next(readings(lambda choices: read_side(text, choices)))
        return None

    def last_link(self) -> Judged:
        """Against the nearest side that settles it. A side that returns to an earlier value is no second slip."""
        last = len(self.sides) - 1
        nearest = judged = self._against(last - 1)
        for index in reversed(range(last - 1)):
            if judged.result.standing is Standing.HOLDS or self._usual[last] is None:
                break
            further = self._against(index)
            silent = judged.result.standing is Standing.OPEN
            if further.result.standing is Standing.HOLDS or (silent and further.result.standing is not Standing.OPEN):
                judged = further
        return nearest if judged.result.standing is Standing.OPEN else judged

    def wrong_side(self, judged: Judged) -> int:
        """The last, unless the chain begins with a result and then gives its integral."""
        link, last = judged.link, len(self.sides) - 1
        return 0 if last == 1 and link and has_operator(link.right) and not has_operator(link.left) else last

    def corrected(self, judged: Judged) -> tuple[str, Correction] | None:
        """What to write for the wrong side. The link is judged again with it, and must hold."""
        index = self.wrong_side(judged)
        for text, found in self._candidates(judged, index):
            premises = read_given([as_statement(each) for each in found.assumptions])
            changed = Chain(self._with(index, text), self.relations, premises | self.given)
            if changed.last_link().result.standing is Standing.HOLDS:
                return text, found
        return None

    def _with(self, index: int, text: str) -> list[str]:
        return [text if k == index else side for k, side in enumerate(self.sides)]

    def _candidates(self, judged: Judged, index: int) -> Iterator[tuple[str, Correction]]:
        """The author's own form comes first, where one sign or one number in it is wrong."""
        link, text = judged.link, self.sides[index]
        assert link is not None
        right, wrong = (link.left, link.right) if index else (link.right, link.left)
        found = None
        earlier = [side.tree for side in reversed(self._usual[: judged.against]) if side and not link.variables]
        for source in (right, *earlier):  # a limit has no closed form here, but the integral before it may
            with suppress(UnreadableError, NoValueError, *FAILURES):
                found = found or correction(link, source, wrong, self.given.conditions)
        if has_operator(wrong) or letters(wrong) - {PLUS_MINUS}:
            edits = (each for each in islice(small_edits(text), _MAX_EDITS) if self._mends(judged, index, each))
            if found is None or has_operator(wrong):
                yield from ((each, Correction(wrong)) for each in edits)
            elif link.variables or not letters(right):  # the kernel's conditions are those of its own value
                yield from ((each, found) for each in edits if len(each) <= len(in_latex(found.value)) + _LEEWAY)
        digits = numeral_digits(text)
        if digits and (ABOUT in self.relations or found is None or ("." in text and type(found.value) is not Num)):
            with suppress(NoValueError):
                yield in_decimals(right, len(digits)), Correction(right)
        if found:
            yield in_latex(found.value), found

    def _mends(self, judged: Judged, index: int, text: str) -> bool:
        """A quick test, at the witness alone."""
        sides, witness = self._with(index, text), judged.result.witness
        assert witness is not None
        with suppress(UnreadableError, NoValueError, KeyError, *FAILURES):
            found = readings(lambda choices: self._read(sides, judged.against, (), choices))
            return any(link.holds_at(witness.point) for link, _ in islice(found, _READINGS_OF_AN_EDIT))
        return False

    def _against(self, index: int) -> Judged:
        relations = self.relations[index:]
        numerals = [k for k in (len(self.sides) - 1, index) if numeral_digits(self.sides[k]) is not None]
        digits = numeral_digits(self.sides[numerals[0]]) or "" if numerals else ""
        approximate = ABOUT in relations
        judged = self._in_all_readings(index, numerals if approximate else ())
        if judged.result.standing is not Standing.REFUTED:
            return judged
        is_rough = len(digits if numerals and "." in self.sides[numerals[0]] else digits.rstrip("0")) < 2
        if is_rough and digits[:1] > "1" and (witness := judged.result.witness):
            is_rough = not witness.is_gross
        if approximate and (is_rough or ABOUT in relations[:-1]):
            return judged._replace(result=unsettled(Standing.UNKNOWN, Open.APPROXIMATION))
        if (
            not approximate
            and len(digits) > 2
            and self._in_all_readings(index, numerals).result.standing > Standing.UNKNOWN
        ):
            return judged._replace(result=unsettled(Standing.UNKNOWN, Open.ROUNDED))
        return judged

    def _in_all_readings(self, index: int, numerals: Sequence[int]) -> Judged:
        best: Result | None = None
        seen: list[Link] = []
        decisive: Link | None = None
        guessed = False
        try:
            for link, way in readings(lambda choices: self._read(self.sides, index, numerals, choices)):
                if link in seen:
                    continue
                seen.append(link)
                guessed |= way.confirms_only
                result = judge_link(link, self.given)
                # A slip that the usual reading shows stands if another only hides a function in a letter, or diverges.
                if (
                    best
                    and best.standing is Standing.REFUTED
                    and result.reason
                    and result.reason.cause in (Open.MAY_VARY, Open.DIVERGES)
                ):
                    continue
                if way.far_fetched and result.standing is not Standing.HOLDS and best is not None:
                    continue
                if way.confirms_only and result.standing in (Standing.REFUTED, Standing.PARTLY):
                    result = unsettled(Standing.UNKNOWN, Open.UNDEFINED)
                if way.unlikely and result.standing is Standing.HOLDS:
                    result = unsettled(Standing.UNKNOWN, Open.UNLIKELY)
                elif way.unlikely and best is not None:
                    continue
                if best is None or result.standing > best.standing:
                    best, decisive = result, link
                if best.standing is Standing.HOLDS:
                    break
        except UnreadableError as error:
            return Judged(unsettled(Standing.OPEN, Open.UNREADABLE, str(error)), index)
        assert best is not None
        if guessed and best.standing is Standing.PARTLY:
            best = unsettled(Standing.UNKNOWN, Open.UNDEFINED)
        return Judged(best, index, decisive)

    def _read(
        self, sides: Sequence[str], index: int, numerals: Sequence[int], choices: Choices
    ) -> tuple[Link, Choices]:
        last = len(self.sides) - 1
        known = [side for side in self._usual if side is not None]
        bound = [name for side in reversed(known) for name in side.variables]
        left, right = (read_side(sides[k], choices, bound, k in numerals) for k in (index, last))
        variables = frozenset(
            name
            for side in (*known, left, right)
            for node in calls(side.tree, PRIMITIVE)
            for name in letters(node.args[1]) & set(side.variables)
        )
        # Where the chain's indefinite integral could not be read, its sides may still differ by a constant.
        unread = any(usual is None and re.search(r"\\int(?!\s*[_^]|\\limits)", text) for text, usual in self._pairs())
        if unread and not variables:
            variables = frozenset("?")
        link = Link(left.tree, right.tree, variables, left.absolute_values)
        # Beside parameters, gamma is Euler's constant only in the company of a logarithm.
        if choices.has_constant and link.letters - variables:
            choices.far_fetched |= not (calls(link.left, "log") or calls(link.right, "log"))
        return link, choices

    def _pairs(self) -> Iterator[tuple[str, Side | None]]:
        return zip(self.sides, self._usual, strict=True)


def judge_link(link: Link, given: Given) -> Result:
    """As it stands, and with the equations nearby put in. Those may be about something else, so each is optional."""
    best = _attempt(link, given)
    if best.standing is Standing.HOLDS:
        return best
    is_false_in_general = best.standing is Standing.REFUTED
    for changed in islice(_under_definitions(link, given), _MAX_DEFINITIONS):
        result = _attempt(changed, given)
        values = [each for each in changed.definitions if not letters(each.value)]
        if result.standing is Standing.HOLDS and not (values and is_false_in_general):
            return result
        if result.standing is Standing.HOLDS:  # one value proves no formula, and at 0 most sides just vanish
            if all(each.value != ZERO for each in values):
                best = unsettled(Standing.UNKNOWN, Open.ONE_VALUE, shown(values[0].letter))
        elif result.standing > best.standing and _tells(link, changed, result.standing):
            best = result
    obscure = given.obscure & link.letters - (link.variables if len(link.variables & link.letters) < 2 else set())
    if best.standing is Standing.REFUTED and obscure:
        return unsettled(Standing.UNKNOWN, Open.MAY_VARY, shown(min(obscure)))
    return best


def _tells(link: Link, changed: Link, standing: Standing) -> bool:
    """Whether a failure under definitions counts: they change the variable, or say "when m = -1" of the integrand."""
    definitions = changed.definitions
    substitutes = all(link.variables & {each.letter, *each.value.free} for each in definitions)
    specialises = has_operator(link.left) and all(
        each.announced and not letters(each.value) and each.letter not in link.right.free for each in definitions
    )
    if standing is Standing.PARTLY:
        return all(letters(each.value) for each in definitions)
    return standing is Standing.REFUTED and (substitutes or specialises)


def _attempt(link: Link, given: Given) -> Result:
    try:
        return link.judged(given)
    except (UnreadableError, NoValueError, *FAILURES):
        return unsettled(Standing.UNKNOWN, Open.NO_VALUE)


def _under_definitions(link: Link, given: Given) -> Iterator[Link]:
    """One definition, then two, and so on. None brings back a letter that another has taken out."""
    level, seen = [link], {(link.left, link.right)}
    for _ in range(_MAX_IN_A_ROW):
        deeper = []
        for current in level:
            gone = {each.letter for each in current.definitions}
            for definition in given.definitions:
                new = letters(definition.value)
                if (
                    definition.letter not in current.letters
                    or new & gone
                    or _is_beside_the_point(current, definition.letter, new)
                ):
                    continue
                with suppress(*FAILURES):
                    changed = current.under(definition)
                    if (changed.left, changed.right) not in seen and _empty_ranges(changed) <= _empty_ranges(link):
                        seen.add((changed.left, changed.right))
                        deeper.append(changed)
                        yield changed
        level = deeper


def _empty_ranges(link: Link) -> int:
    """A range "from x = a to x = b" does not say that a is b."""
    nodes = [node for side in (link.left, link.right) for node in calls(side, DEFINITE, BETWEEN)]
    return sum(node.args[2] == node.args[3] for node in nodes)


def _is_beside_the_point(link: Link, letter: str, new: set[str]) -> bool:
    """A value of the variable, as in "at x = 0", or a change of the only variable that there is."""
    if letter not in link.variables:
        return False
    return not new or (len(link.variables & link.letters) == 1 and new.isdisjoint(link.letters))
