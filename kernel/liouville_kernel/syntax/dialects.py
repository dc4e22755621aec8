"""Choosing the parser and the printer. Every syntax but SymPy's is imported when first used."""

from collections.abc import Collection
from typing import Any, Final

from liouville_kernel.expressions.limits import check_length, too_deep
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.syntax.accents import composed, has_loose_accents
from liouville_kernel.syntax.parser import Parser
from liouville_kernel.syntax.printer import Printer
from liouville_kernel.syntax.reading import Reading
from liouville_kernel.syntax.sympy_text import SHARED_CONSTANTS, SympyParser, SympyPrinter
from liouville_kernel.syntax.vocabulary import ONLY_INTEGRANDS
from liouville_protocol.errors import InvalidParamsError, LiouvilleError, ParseError

SYNTAXES: Final = ("plain", "sympy", "maxima", "mathematica", "latex", "tree")


def read(text: Any, syntax: str | None = None, names: Collection[str] = (), typed: bool = False) -> Reading:
    """Read text, or a structured tree; with no `syntax`, recognise it. `names` are names however they are spelt.

    SymPy's syntax is also that of stored text, in which `EulerGamma` and `nan` are names, unless it is `typed`.
    """
    reading = read_integrand(text, syntax, names, typed)
    if reading.is_generalised:
        raise ParseError(ONLY_INTEGRANDS, {"text": text if isinstance(text, str) else "", "position": 0})
    return reading


def read_integrand(text: Any, syntax: str | None = None, names: Collection[str] = (), typed: bool = False) -> Reading:
    """As `read`, where inner integrals and Dirac's delta may stand too."""
    try:
        return _read(text, syntax, names, typed)
    except RecursionError:
        raise too_deep() from None


def render(expr: Expr, syntax: str, names: Collection[str] = ()) -> Any:
    """Text, or a structured tree, that `read` turns back into `expr` when given the same `names`."""
    if syntax == "tree":
        from liouville_kernel.syntax.structured import encode

        return encode(expr)
    return _printer(syntax, names).show(expr)


def stored_text(expr: Expr) -> str:
    """SymPy's text, in a form that means the same whichever names are taken for constants."""
    return SympyPrinter(SHARED_CONSTANTS).show(expr)


def choose_variable(expr: Expr) -> str:
    """The one free name, or else x."""
    return next(iter(expr.free)) if len(expr.free) == 1 else "x"


def _read(text: Any, syntax: str | None, names: Collection[str], typed: bool) -> Reading:
    if syntax == "tree" or (syntax is None and not isinstance(text, str)):
        from liouville_kernel.syntax.structured import read_tree

        return read_tree(text)
    if not isinstance(text, str):
        raise ParseError(f"an expression in the {syntax} syntax is text", {"text": "", "position": 0})
    check_length(len(text))
    if not has_loose_accents(text):
        return _read_text(text, syntax, names, typed)
    joined, origins = composed(text)
    try:
        return _read_text(joined, syntax, names, typed)
    except LiouvilleError as error:
        if "position" in error.data:
            error.data.update(text=text, position=origins[error.data["position"]])
        raise


def _read_text(text: str, syntax: str | None, names: Collection[str], typed: bool) -> Reading:
    if syntax == "sympy":
        parser = SympyParser(text, names)
        parser.is_typed = typed
        return parser.read()
    return _read_with_phrases(text, syntax, names)


def _read_with_phrases(text: str, syntax: str | None, names: Collection[str]) -> Reading:
    from liouville_kernel.syntax.phrases import read_phrase

    def read_formula(formula: str, known: Collection[str], is_integrand: bool) -> Reading:
        return _read_formula(formula, syntax, known, is_integrand)

    phrase = read_phrase(text, names, read_formula) if syntax in (None, "plain", "latex") else None
    return phrase or read_formula(text, names, False)


def _read_formula(text: str, syntax: str | None, names: Collection[str], is_integrand: bool) -> Reading:
    if syntax is None:
        from liouville_kernel.syntax.recognise import read_likely_sympy, recognise

        syntax = recognise(text)
        if syntax == "sympy":
            return read_likely_sympy(text, names) or _parser("plain")(text, names, is_integrand).read()
    return _parser(syntax)(text, names, is_integrand).read()


def _parser(syntax: str) -> type[Parser]:
    if syntax == "plain":
        from liouville_kernel.syntax.plain import PlainParser

        return PlainParser
    if syntax == "latex":
        from liouville_kernel.syntax.latex_reader import LatexParser

        return LatexParser
    if syntax == "maxima":
        from liouville_kernel.syntax.maxima import MaximaParser

        return MaximaParser
    if syntax == "mathematica":
        from liouville_kernel.syntax.mathematica import MathematicaParser

        return MathematicaParser
    raise _unknown(syntax)


def _printer(syntax: str, names: Collection[str]) -> Printer:
    if syntax == "sympy":
        return SympyPrinter(names)
    if syntax == "plain":
        from liouville_kernel.syntax.plain_printer import PlainPrinter

        return PlainPrinter(names)
    if syntax == "latex":
        from liouville_kernel.syntax.latex_printer import LatexPrinter

        return LatexPrinter()
    if syntax == "maxima":
        from liouville_kernel.syntax.maxima import MaximaPrinter

        return MaximaPrinter()
    if syntax == "mathematica":
        from liouville_kernel.syntax.mathematica import MathematicaPrinter

        return MathematicaPrinter(names)
    raise _unknown(syntax)


def _unknown(syntax: str) -> InvalidParamsError:
    return InvalidParamsError(f"unknown syntax '{syntax}'; choose from {', '.join(SYNTAXES)}")
