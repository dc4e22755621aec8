"""The places at which a formula can be read in several ways, and a walk through those ways."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import TypeVar

from liouville_kernel.claims.reasons import UnreadableError

T = TypeVar("T")
Place = tuple[str, str]  # the kind of ambiguity, and the text around it
MAX_READINGS = 40


class Choices:
    def __init__(self, picks: dict[Place, int]) -> None:
        self.picks = picks
        self.met: dict[Place, int] = {}
        self.confirms_only = False  # the reading rests on a guess, so it refutes nothing
        self.far_fetched = False  # it counts only if it makes the claim true
        self.unlikely = False  # it can excuse a claim, but confirms none
        self.has_constant = False  # a letter such as gamma was taken for the number of that name

    def pick(self, kind: str, place: str = "", ways: int = 2) -> int:
        """0 is the usual way."""
        if ways < 2:
            return 0
        self.met[kind, place] = max(ways, self.met.get((kind, place), 0))
        return min(self.picks.get((kind, place), 0), ways - 1)


def readings(read: Callable[[Choices], T]) -> Iterator[T]:
    """The usual reading, and then the others by their distance from it. Raises if there is none.

    Authors are consistent, so the other way at all places of one kind is as near as the other way at one place.
    """
    waiting: deque[dict[Place, int]] = deque([{}])
    seen: list[dict[Place, int]] = [{}]
    failures: list[UnreadableError] = []
    while waiting:
        choices = Choices(picks := waiting.popleft())
        try:
            yield read(choices)
        except UnreadableError as error:
            failures.append(error)
        free = {place: ways for place, ways in choices.met.items() if place not in picks}
        steps = [{place: 1 for place in free if place[0] == kind} for kind, _ in free]
        steps += [{place: way} for place, ways in free.items() for way in range(1, ways)]
        for step in steps:
            if len(seen) < MAX_READINGS and (further := picks | step) not in seen:
                seen.append(further)
                waiting.append(further)
    if len(failures) == len(seen):
        raise failures[0]
