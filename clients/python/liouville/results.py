"""Replies as objects that print well, in a terminal and in a notebook."""

import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from liouville.display.markup import Sheet


class _Typeset:
    """A notebook takes whichever of the two forms it prefers. Only in Markdown do the steps fold."""

    def _sheet(self) -> "Sheet | None":
        raise NotImplementedError

    def _repr_latex_(self) -> str | None:
        return sheet.latex() if (sheet := self._sheet()) else None

    def _repr_markdown_(self) -> str | None:
        return sheet.markdown() if (sheet := self._sheet()) else None


class Formula(str):
    """Text from the kernel that also knows its LaTeX, unless the request had `latex=False`."""

    latex: str | None = None

    def _repr_latex_(self) -> str | None:
        return f"$\\displaystyle {self.latex}$" if self.latex else None


class Result(_Typeset):
    """The fields of a reply, as attributes. With `output="tree"`, formulas are lists."""

    _asked: dict[str, Any] | None = None  # the request, and the arguments of `connect` for its kernel
    _location: dict[str, Any] | None = None

    def __init__(self, fields: dict[str, Any], latex: dict[str, Any] | None = None) -> None:
        self._fields = fields
        latex = fields.get("latex") if latex is None else latex
        for name, value in fields.items():
            if name != "latex" or isinstance(value, str):
                setattr(self, name, _field(name, value, latex.get(name) if isinstance(latex, dict) else None))

    def as_dict(self) -> dict[str, Any]:
        """The reply as it came: plain data."""
        return self._fields

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self._fields == other._fields

    def __repr__(self) -> str:
        shown = (f"{name}={value!r}" for name, value in self._shown().items())
        return f"{type(self).__name__}({', '.join(shown)})"

    def _with_given(self) -> dict[str, Any]:
        """The reply, and what the request assumed: a cell's output is often read without its input."""
        given = (self._asked or {}).get("assume") or ()
        if isinstance(given, dict):
            given = [f"{name} {sign}" for name, sign in given.items()]
        return {**self._fields, "given": given}

    def _shown(self) -> dict[str, Any]:
        hidden = ("_fields", "_asked", "_location", "latex", "syntax")
        return {name: value for name, value in vars(self).items() if name not in hidden and value not in (None, [], {})}

    def _sheet(self) -> "Sheet | None":
        from liouville.display import rows

        return rows.of_fields(self._shown())

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


class Partial(Result):
    integrated: Formula
    remainder: Formula


class Step(Result):
    kind: str
    text: str
    latex: str
    formulas: Sequence[Formula]


class Case(Result):
    """Of a definite integral. With no assumptions, it stands for all other values."""

    status: Literal["exact", "numeric", "divergent", "unknown"]
    value: Formula | None = None
    assumptions: Sequence[Formula] = ()
    diverges_to: Formula | None = None
    reason: Formula | None = None

    def __str__(self) -> str:
        if not self.assumptions:
            return str(self.reason)
        infinity = "" if self.diverges_to is None else f" to {self.diverges_to}"
        return f"if {' and '.join(self.assumptions)}: {self.status + infinity if self.value is None else self.value}"


class Integral(Result):
    status: Literal["elementary", "nonelementary", "unknown", "exact", "numeric", "divergent"]
    antiderivative: Formula | None = None
    reason: Formula | None = None
    partial: Partial | None = None
    assumptions: Sequence[Formula] = ()
    steps: Sequence[Step] = ()
    certificate: dict[str, Any] | None = None
    uncertified: str | None = None
    jumps: str | None = None
    value: Formula | None = None
    approx: str | None = None
    diverges_to: Formula | None = None
    cases: Sequence[Case] = ()
    decimal: Formula | None = None
    integrand: Formula | None = None
    lower: Formula | None = None
    upper: Formula | None = None
    var: str | None = None
    syntax: str | None = None
    warnings: Sequence[str] = ()

    @property
    def answer(self) -> str | None:
        """The antiderivative, the value or the enclosure: the best that there is."""
        return next((each for each in (self.antiderivative, self.value, self.approx) if each is not None), None)

    @property
    def verdict(self) -> str:
        return f"{self.status}: {self.reason}" if self.reason else self.status

    @property
    def notes(self) -> list[str]:
        """What a reader should know beside the answer, or beside the verdict where there is no answer."""
        notes: list[str] = []
        if self.answer is not None and self.status not in ("elementary", "exact"):
            notes.append(self.verdict)
        elif self.answer is not None and self.reason:
            notes.append(self.reason)
        if self.uncertified:
            notes.append(f"no certificate: {self.uncertified}")
        if self.diverges_to is not None:
            notes.append(f"it diverges to {self.diverges_to}")
        if self._shows_decimal:
            notes.append(f"in decimals: {self.decimal}")
        elif self.value is not None and self.approx and not str(self.value).removeprefix("-").isdigit():
            notes.append(f"approximately {self.approx}")
        if self.partial and self.answer is None:
            notes += [f"integrated: {self.partial.integrated}", f"remainder: {self.partial.remainder}"]
        return notes + [f"assuming {assumption}" for assumption in self.assumptions] + list(map(str, self.cases))

    @property
    def _shows_decimal(self) -> bool:
        return self.decimal not in (None, self.answer)

    def __complex__(self) -> complex:
        """The middle of the enclosure, so right to the request's `digits`; a rational value is rounded exactly."""
        if self.antiderivative is not None or self.status in ("elementary", "nonelementary"):
            raise TypeError(
                "an indefinite integral is not a number; give `lower` and `upper`, or read `antiderivative`"
            )
        if self.status not in ("exact", "numeric") and not self.assumptions:
            raise ValueError(f"the integral has no value: it is {self.verdict}")
        if self.approx is None or self.assumptions:
            raise TypeError(
                f"the integral depends on parameters, so it is not a number: {'; '.join(str(self).splitlines())}"
            )
        if ratio := re.fullmatch(r"(-?\d{1,300})(?:/(\d{1,300}))?", str(self.value)):
            return complex(int(ratio[1]) / int(ratio[2] or 1))
        real, _, imaginary = self.approx.removesuffix("*I").partition(" + ")
        return complex(_middle(real), _middle(imaginary))

    def __float__(self) -> float:
        value = complex(self)
        if value.imag:
            raise TypeError(f"the integral is not real, so use complex(): {self.approx}")
        return value.real

    @property
    def _lines(self) -> list[str]:
        """For a frontend that shows the warnings itself."""
        return [self.verdict if self.answer is None else str(self.answer), *self.notes]

    def __str__(self) -> str:
        return "\n".join([*self._lines, *([f"warning: {self.jumps}"] if self.jumps else [])])

    def plot(self, /, **values: Any) -> Any:
        """A Matplotlib figure of the integrand and its antiderivative, or of the area of a definite integral.

        Each parameter needs a value, and the variable may be given a range: `plot(a=2, x=(0, "pi"))`.
        """
        from liouville.plots.of_result import plot

        read = {"expr": self.integrand, "var": self.var, "lower": self.lower, "upper": self.upper}
        return plot(self._location or {}, self._asked or read, str(self.var), values)

    def _sheet(self) -> "Sheet | None":
        from liouville.display import rows

        return rows.of_integral(self._with_given(), (self._asked or {}).get("principal_value", False))


class Solution(Result):
    """Of a linear differential equation. `solutions` are a basis for the right side 0."""

    status: Literal["liouvillian", "nonliouvillian", "unknown"]
    solutions: Sequence[Formula] = ()
    particular: Formula | None = None
    general: Formula | None = None
    group: Formula | None = None
    reason: Formula | None = None
    assumptions: Sequence[Formula] = ()
    function: str = "y"
    coefficients: Sequence[Formula] = ()
    rhs: Formula | None = None
    var: str | None = None
    syntax: str | None = None
    warnings: Sequence[str] = ()

    @property
    def verdict(self) -> str:
        return f"{self.status}: {self.reason}" if self.reason else self.status

    @property
    def notes(self) -> list[str]:
        """What a reader should know beside the general solution, or beside the verdict where there is none."""
        notes = [self.verdict] if self.general is not None and self.status != "liouvillian" else []
        notes += [f"Galois group of the normal form: {self.group}"] if self.group else []
        return notes + [f"assuming {assumption}" for assumption in self.assumptions]

    def __str__(self) -> str:
        return "\n".join([self.verdict if self.general is None else f"{self.function} = {self.general}", *self.notes])

    def _sheet(self) -> "Sheet | None":
        from liouville.display import rows

        return rows.of_solution(self._with_given())


class Verification(_Typeset, str):
    """`"correct"`, `"incorrect"` or `"unknown"`, with the grounds as attributes."""

    reason: Formula | None = None
    witness: Result | None = None
    intervals: Sequence[Result] = ()
    assumptions: Sequence[Formula] = ()
    warnings: Sequence[str] = ()

    @classmethod
    def from_reply(cls, reply: dict[str, Any]) -> "Verification":
        verification = cls(reply["status"])
        for name in ("reason", "witness", "intervals", "assumptions", "warnings"):
            if reply.get(name):
                setattr(verification, name, _field(name, reply[name], reply.get("latex", {}).get(name)))
        return verification

    @property
    def verdict(self) -> str:
        return f"{self}: {self.reason}" if self.reason else str(self)

    def __repr__(self) -> str:
        return f"{str(self)!r} ({self.reason})" if self.assumptions else repr(str(self))

    def _sheet(self) -> "Sheet":
        from liouville.display import rows

        return rows.of_verification(str(self), self.reason, self.reason and self.reason.latex, self.warnings)


class Recheck(Result):
    """What the checker made of a certificate. It is true only if that was confirmed."""

    status: Literal["confirmed", "refused"]
    reason: str
    integrand: str | None = None
    var: str | None = None
    near: dict[str, str] | None = None
    trusted: Sequence[str] = ()

    def __bool__(self) -> bool:
        return self.status == "confirmed"

    def __str__(self) -> str:
        if not self.near:
            return f"{self.status}: {self.reason}"
        parameters = ", ".join(f"{name} = {value}" for name, value in self.near.items() if name != self.var)
        where = f"near {self.var} = {self.near[str(self.var)]}" + (
            parameters and f", for generic values near {parameters}"
        )
        return f"{self.status}: {self.integrand} has no elementary integral {where}: {self.reason}"


class Generator(Result):
    name: str
    kind: str
    expr: Formula | None
    derivative: Formula


class Adjoined(Result):
    """Prints as its name or value, so `f"{t}^2"` is an expression of the context."""

    new: bool
    name: str | None
    kind: str
    value: Formula
    generators: Sequence[Generator]
    version: int

    def __str__(self) -> str:
        return self.name or f"({self.value})"


class Description(Result):
    name: str
    var: str
    version: int
    generators: Sequence[Generator]
    definitions: dict[str, Formula]
    signs: dict[str, str]
    conditions: Sequence[Formula] = ()

    def __str__(self) -> str:
        lines = [f"{self.name}: variable {self.var}, version {self.version}"]
        for each in self.generators:
            meaning = "" if each.expr is None else f" = {each.expr}"
            lines.append(f"  {each.name}{meaning}  ({each.kind}; {each.name}' = {each.derivative})")
        lines += [f"  {name} := {value}" for name, value in self.definitions.items()]
        lines += [f"  {name} is {sign}" for name, sign in self.signs.items()]
        return "\n".join(lines + [f"  {condition}" for condition in self.conditions or ()])


_RECORDS: dict[str, type[Result]] = {"partial": Partial, "steps": Step, "cases": Case, "generators": Generator}
_MAPS = ("definitions", "signs", "point", "near")  # keyed by the user's names


def _field(name: str, value: Any, latex: Any) -> Any:
    if isinstance(value, str):
        formula = Formula(value)
        formula.latex = latex
        return formula
    if isinstance(value, list) and not isinstance(latex, str):
        return [_field(name, item, each) for item, each in zip(value, latex or [None] * len(value), strict=True)]
    if isinstance(value, dict) and name != "certificate":  # which stays plain data, to be stored and sent back
        if name in _MAPS:
            return {key: _field("", item, (latex or {}).get(key)) for key, item in value.items()}
        return _RECORDS.get(name, Result)(value, latex or {})
    return value


def _middle(ball: str) -> float:
    """Of `1.5`, `[1.5 +/- 0.01]` or `[+/- 0.01]`."""
    middle = float(ball.removeprefix("[").partition("+/-")[0] or 0)
    if not math.isfinite(middle):
        raise OverflowError(f"{ball} is too large for a float")
    return middle
