"""What a reader returns."""

from dataclasses import dataclass

from .tree import Expr


@dataclass(frozen=True, slots=True)
class Reading:
    """An expression and how it was read. `variable` and the bounds come from an integral sign around it."""

    expr: Expr
    syntax: str
    variable: str | None = None
    lower: Expr | None = None
    upper: Expr | None = None
    warnings: tuple[str, ...] = ()
