"""TeX's groups and arguments."""

import re
from functools import cached_property

Span = tuple[int, int]

COMMAND = r"\\(?:[A-Za-z]+|.)"
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_TOKEN = re.compile(rf"{COMMAND}|[^}}]", re.DOTALL)
_SPACE = re.compile(r"\s*+")
_OPTION = re.compile(r"\[((?:[^\[\]{}]|\{(?:[^{}]|\{[^{}]*+\})*+\}){0,1000}+)\]")


class Groups:
    """Each method takes the offset at which to look, and gives what is inside with the offset after it."""

    def __init__(self, text: str) -> None:
        self.text = text

    @cached_property
    def _closers(self) -> dict[int, int]:
        closers, waiting = {}, []
        for brace in _BRACE.finditer(self.text):
            if brace[0] == "{":
                waiting.append(brace.start())
            elif brace[0] == "}" and waiting:
                closers[waiting.pop()] = brace.start()
        return closers

    def after_space(self, at: int) -> int:
        space = _SPACE.match(self.text, at)
        return space.end() if space else at

    def group(self, at: int) -> tuple[Span, int] | None:
        at = self.after_space(at)
        closer = self._closers.get(at) if self.text.startswith("{", at) else None
        return None if closer is None else ((at + 1, closer), closer + 1)

    def argument(self, at: int) -> tuple[Span, int] | None:
        """A group, or one token."""
        at = self.after_space(at)
        if self.text.startswith("{", at):
            return self.group(at)
        token = _TOKEN.match(self.text, at)
        return (token.span(), token.end()) if token else None

    def option(self, at: int) -> tuple[Span, int] | None:
        option = _OPTION.match(self.text, self.after_space(at))
        return (option.span(1), option.end()) if option else None


def is_balanced(text: str) -> bool:
    depth = 0
    for brace in _BRACE.findall(text):
        depth += (brace == "{") - (brace == "}")
        if depth < 0:
            return False
    return not depth
