"""Expression trees, parsers and printers."""

from collections.abc import Collection
from typing import Any

from .limits import check_length
from .reading import Reading
from .sympy_text import SympyParser, SympyPrinter
from .tree import Expr

__all__ = ["SYNTAXES", "Reading", "choose_variable", "read", "render"]

SYNTAXES = ("plain", "sympy", "maxima", "mathematica", "latex", "tree")


def read(text: Any, syntax: str | None = None, names: Collection[str] = ()) -> Reading:
    """Read text, or a structured tree. `names` are known to be names, however they are spelt."""
    check_length(len(text))
    return SympyParser(text, names).read()


def render(expr: Expr, syntax: str) -> Any:
    """Text, or a structured tree, that `read` turns back into `expr`."""
    return SympyPrinter().show(expr)


def choose_variable(expr: Expr) -> str:
    """The one free name, or else x."""
    return next(iter(expr.free)) if len(expr.free) == 1 else "x"
