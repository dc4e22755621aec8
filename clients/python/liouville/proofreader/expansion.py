"""A text with its macros expanded, in which each character knows where it came from."""

import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from liouville.proofreader.declarations import (
    IF_GROUP,
    MANDATORY,
    OPTIONAL,
    STAR,
    UP_TO,
    UP_TO_BAR,
    Declaration,
    Macro,
    Macros,
    Parameter,
)
from liouville.proofreader.groups import Groups, Span
from liouville.proofreader.packages import UNREAD

_CALL = re.compile(r"\\(?:(?:begin|end)\{[A-Za-z*]+\}|[A-Za-z]+|.)")
_ENDS_IN_WORD = re.compile(r"\\[A-Za-z]+\Z")
# There a macro is one argument, however many tokens it stands for.
_AWAITS_ARGUMENT = re.compile(r"\\(?:sqrt|[dt]?frac\s*(?:\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]++|\w)?)\s*\Z")
_UP_TO_BAR = re.compile(r"[(\[]([^=$]{1,500}?)\|(?=\s*[_^])")
_SLOT = re.compile("#([1-9])")
_TAIL = 60
_LONGEST_DELIMITED = 20_000
# In characters. A step counts as some, so that a loop that writes nothing ends too.
_STEP, _FOR_A_CALL, _FOR_A_TEXT, _PER_CHARACTER = 20, 20_000, 500_000, 30


class Notice(NamedTuple):
    """Why some of a text could not be read."""

    offset: int
    message: str


class _Run(NamedTuple):
    """An origin is an offset in the source or, for what a macro has written, the complement of that of its call."""

    text: str
    origins: Sequence[int]

    def part(self, span: Span) -> "_Run":
        return _Run(self.text[slice(*span)], self.origins[slice(*span)])


class _Writer:
    def __init__(self) -> None:
        self._parts: list[str] = []
        self._origins: list[int] = []
        self.tail = ""

    def add(self, run: _Run) -> None:
        if run.text[:1].isalpha() and _ENDS_IN_WORD.search(self.tail):
            self.add(_Run(" ", run.origins[:1]))
        self._parts.append(run.text)
        self._origins += run.origins
        self.tail = (self.tail + run.text[-_TAIL:])[-_TAIL:]

    def run(self) -> _Run:
        return _Run("".join(self._parts), self._origins)


class _Input:
    def __init__(self, run: _Run) -> None:
        self.run, self.groups, self.at = run, Groups(run.text), 0


class Expansion:
    """`declare` is called with each of the `declarations` when the expansion reaches it, and may change `macros`."""

    def __init__(
        self, source: str, macros: Macros, declarations: Iterable[Declaration], declare: Callable[[Declaration], None]
    ) -> None:
        self.notices: list[Notice] = []
        self._macros, self._declare, self._waiting = macros, declare, deque(declarations)
        self._call_ends: dict[int, int] = {}
        self._spent: Counter[int] = Counter()
        self._left = _FOR_A_TEXT + _PER_CHARACTER * len(source)
        self._source, self._written = source, _Writer()
        self._inputs = [_Input(_Run(_without(source, [each.span for each in self._waiting]), range(len(source))))]
        while self._inputs:
            self._advance()
        self._declare_before(len(source))
        self.text, self._origins = self._written.run()

    def offset(self, at: int) -> int:
        """In the source."""
        origin = self._origins[at] if at < len(self.text) else len(self._source)
        return max(origin, ~origin)

    def span(self, start: int, end: int) -> Span:
        """The least part of the source that gives this part of the text."""
        spans = [self._span_of(self._origins[at]) for at in range(start, end) if not self.text[at].isspace()]
        if not spans:
            return self.offset(start), self.offset(start)
        return min(spans)[0], max(stop for _, stop in spans)

    def stands_alone(self, part: Span, within: Span) -> bool:
        """Whether the source of the part gives nothing else."""
        start, end = self.span(*part)
        others = (*range(within[0], part[0]), *range(part[1], within[1]))
        return not any(start <= self.offset(at) < end and not self._is_padding(at) for at in others)

    def _is_padding(self, at: int) -> bool:
        return self.text[at].isspace() or r"\," in (self.text[at : at + 2], self.text[at - 1 : at + 1])

    def _span_of(self, origin: int) -> Span:
        return (origin, origin + 1) if origin >= 0 else (~origin, self._call_ends[~origin])

    def _declare_before(self, offset: int) -> None:
        while self._waiting and self._waiting[0].span[0] < offset:
            self._declare(self._waiting.popleft())

    def _advance(self) -> None:
        """Past the next macro."""
        top = self._inputs[-1]
        for call in _CALL.finditer(top.run.text, top.at):
            origin = top.run.origins[call.start()]
            if self._waiting:
                self._declare_before(origin)
            if call[0] in self._macros and self._left > 0:
                self._written.add(top.run.part((top.at, call.start())))
                top.at = call.end()
                site = max(origin, ~origin)
                self._reach(site, top.run.origins[call.end() - 1])
                return self._expand(call[0], site)
        self._written.add(top.run.part((top.at, len(top.run.text))))
        self._inputs.pop()

    def _reach(self, site: int, origin: int) -> None:
        self._call_ends[site] = max(self._call_ends.get(site, site), self._span_of(origin)[1])

    def _expand(self, name: str, site: int) -> None:
        def own(text: str) -> _Run:
            return _Run(text, [~site] * len(text))

        macro, arguments = self._macros[name], []
        for parameter in macro.parameters:
            found = self._argument(parameter, site)
            if found is None and parameter.kind in (MANDATORY, UP_TO):
                return self._written.add(own(UNREAD))
            arguments.append(own(parameter.text) if found is None else found)
        body = macro.body if isinstance(macro.body, str) else macro.body([each.text for each in arguments])
        if not macro.parameters and body.strip() and _AWAITS_ARGUMENT.search(self._written.tail):
            body = f"{{{body}}}"
        parts = [
            arguments[int(part) - 1] if index % 2 and int(part) <= len(arguments) else own(part)
            for index, part in enumerate(_SLOT.split(body))
        ]
        if not self._affords(site, _STEP + sum(len(part.text) for part in parts)):
            return self._written.add(own(UNREAD))
        writer = self._written if macro.primitive else _Writer()
        for part in parts:
            writer.add(part)
        if not macro.primitive:
            self._inputs.append(_Input(writer.run()))

    def _affords(self, site: int, cost: int) -> bool:
        allowed = _FOR_A_CALL + _PER_CHARACTER * (self._call_ends[site] - site)
        if self._spent[site] > allowed:
            return False
        self._spent[site] += cost
        if self._spent[site] <= allowed:
            self._left -= cost
            if self._left <= 0:
                self.notices.append(Notice(site, "the macros expand to too much text; none is expanded from here on"))
            return True
        call = _CALL.match(self._source, site)
        name = call[0] if call else "a macro"
        if self._macros.get(name) != (stopped := Macro((), UNREAD, True)):
            self.notices.append(Notice(site, f"{name} expands without end, or to too much text, so it is not read"))
            self._macros[name] = stopped
        return False

    def _argument(self, parameter: Parameter, site: int) -> _Run | None:
        """It may follow the macro whose body ends with this one."""
        while len(self._inputs) > 1 and (top := self._inputs[-1]).groups.after_space(top.at) == len(top.run.text):
            self._inputs.pop()
        top = self._inputs[-1]
        if (found := _argument_at(top.groups, top.at, parameter)) is None:
            return None
        span, top.at = found
        self._reach(site, top.run.origins[top.at - 1])
        return top.run.part(span)


def _argument_at(groups: Groups, at: int, parameter: Parameter) -> tuple[Span, int] | None:
    readers = {MANDATORY: groups.argument, OPTIONAL: groups.option, IF_GROUP: groups.group}
    if parameter.kind in readers:
        return readers[parameter.kind](at)
    if parameter.kind == UP_TO:
        word_ends = "(?![A-Za-z])" if _ENDS_IN_WORD.search(parameter.text) else ""
        end = re.compile(re.escape(parameter.text) + word_ends).search(groups.text, at, at + _LONGEST_DELIMITED)
        return ((at, end.start()), end.end()) if end else None
    at = groups.after_space(at)
    if parameter.kind == UP_TO_BAR:
        bar = _UP_TO_BAR.match(groups.text, at)
        return (bar.span(1), bar.end()) if bar else None
    if parameter.kind == STAR:
        return ((at, at + 1), at + 1) if groups.text.startswith("*", at) else None
    return groups.argument(at + 1) if groups.text.startswith(parameter.kind, at) else None  # a script


def _without(text: str, spans: Sequence[Span]) -> str:
    """Something is left in each place, or a formula that held a definition would be an empty one."""
    parts, at = [], 0
    for start, end in dict.fromkeys(spans):
        parts += [text[at:start], r"\!".ljust(end - start)]
        at = end
    return "".join([*parts, text[at:]])
