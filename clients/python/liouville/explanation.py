"""The reply to `explain`: numbered lines in a terminal, and steps that unfold in a notebook."""

from collections.abc import Sequence
from typing import Any

from liouville.results import Case, Formula, Integral, Result


class LessonStep(Result):
    rule: str
    text: str
    depth: int
    latex: str | None = None  # running text, with its formulas in `$` and `$$`


class Explanation(Result):
    """Where `steps` is None, `reason` says so and `algorithm` is the result of `integrate`, with its own steps."""

    steps: Sequence[LessonStep] | None
    antiderivative: Formula | None = None
    value: Formula | None = None
    divergent: bool = False
    answer: Formula | None = None
    assumptions: Sequence[Formula] = ()
    cases: Sequence[Case] = ()
    reason: Formula | None = None
    algorithm: Integral | None = None
    integrand: Formula
    lower: Formula | None = None
    upper: Formula | None = None
    var: str | None = None
    syntax: str | None = None
    warnings: Sequence[str] = ()

    def __init__(self, fields: dict[str, Any]) -> None:
        super().__init__({name: value for name, value in fields.items() if name not in ("steps", "algorithm")})
        self._fields = fields
        self.steps = None if fields["steps"] is None else [LessonStep(step, {}) for step in fields["steps"]]
        if fields.get("algorithm"):
            self.algorithm = Integral(fields["algorithm"])

    @property
    def notes(self) -> list[str]:
        return [f"assuming {each}" for each in self.assumptions] + list(map(str, self.cases))

    @property
    def lines(self) -> list[str]:
        """The steps, numbered and indented; or else the algorithm's own."""
        if self.steps is not None:
            return [f"{'  ' * step.depth}{n}. {step.text}" for n, step in enumerate(self.steps, 1)]
        own = [f"{n}. {step.text}" for n, step in enumerate(self.algorithm.steps if self.algorithm else (), 1)]
        return [f"{self.reason}; the algorithm's own steps are:" if own else str(self.reason), *own]

    def __str__(self) -> str:
        if self.steps is None:
            return "\n".join([*self.lines, str(self.algorithm)])
        return "\n".join([*self.lines, self.answer or "divergent", *self.notes])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_latex_(self) -> None:
        """Notebooks would prefer it to the steps."""

    def _repr_markdown_(self) -> str | None:
        """Markdown, since some notebooks do not set the formulas in HTML."""
        from liouville.display import rows

        if "integrand" not in self._fields.get("latex", {}):
            return None
        if self.steps is not None:
            return "\n\n".join(
                [rows.of_explanation(self._with_given()).markdown(), *_folded("Steps", _unfolding(self.steps))]
            )
        result = self.algorithm._repr_markdown_() if self.algorithm else None
        return "\n\n".join([f"{str(self.reason).capitalize()}.", result or ""])


def _folded(title: str, blocks: list[str]) -> list[str]:
    return [f"<details><summary>{title}</summary><blockquote>", *blocks, "</blockquote></details>"]


def _unfolding(steps: Sequence[LessonStep], first: int = 1) -> list[str]:
    """The steps that serve another are folded away beneath it."""
    blocks, index = [], 0
    while index < len(steps):
        end = next((k for k in range(index + 1, len(steps)) if steps[k].depth <= steps[index].depth), len(steps))
        blocks.append(f"**{first + index}.** {steps[index].latex}")
        if inner := steps[index + 1 : end]:
            title = f"Steps {first + index + 1} to {first + end - 1}" if inner[1:] else f"Step {first + end - 1}"
            blocks += _folded(title, _unfolding(inner, first + index + 1))
        index = end
    return blocks
