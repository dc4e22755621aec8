"""Reading the expressions of one request, and printing its result."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any, Final

from liouville_kernel.conditions.condition import Condition
from liouville_kernel.expressions.tree import Expr, Sym, add
from liouville_kernel.functions.undefined import undefined_functions
from liouville_kernel.integrals.verdict import Statement, Verdict
from liouville_kernel.syntax.accents import composed
from liouville_kernel.syntax.decimals import with_decimals
from liouville_kernel.syntax.dialects import choose_variable, read, read_integrand, render
from liouville_kernel.syntax.reading import Reading
from liouville_protocol.errors import InvalidParamsError, LiouvilleError

SIGNS: Final = {"positive": 1, "negative": -1}
_FORMULAS: Final = ("expr", "antiderivative", "lower", "upper")

_LATEX_TEXT: Final = str.maketrans(
    {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {special: f"\\{special}" for special in "{}$&#%_"}
)


class Exchange:
    """The first expression read decides the syntax of the reply, unless the request names one."""

    def __init__(self, params: dict[str, Any], names: Collection[str] = ()) -> None:
        self.params = params
        self.syntax: str | None = None
        self.variable: str | None = None
        self.has_decimals = False
        self.integrates = False  # then `expr` may hold inner integrals and Dirac's delta
        self.defined: Collection[str] = ()  # the names that stand for expressions
        self._warnings: list[str] = []
        self._as_plain: tuple[str, ...] = ()  # the parameters that only look like SymPy's text
        self.names = set(names) if names else set()
        self.conditions: Sequence[Condition] = ()  # unless `assume` is a map
        self.signs: dict[str, int] = {}
        self.stated_variable: str | None = None
        if "var" in params:
            self.stated_variable = checked_name(_as_read(params["var"]), "var")
            self.names.add(self.stated_variable)
        if "assume" in params:
            self._assume(params["assume"])

    def _assume(self, assumed: dict[str, str] | list[str]) -> None:
        if isinstance(assumed, dict):
            self.signs = {checked_name(_as_read(name), "assume"): SIGNS[sign] for name, sign in assumed.items()}
            self.names.update(self.signs)
        elif assumed:
            from liouville_kernel.conditions.region import Region

            self.conditions = self.read_conditions(assumed, "assume")
            self.check_consistent(self.conditions)
            self.signs = Region(self.conditions).signs

    def read_conditions(self, texts: list[str], param: str) -> list[Condition]:
        """Their syntax says nothing of that of the reply."""
        from liouville_kernel.conditions.reading import read_conditions, subjects

        self.names.update([_as_read(name) for text in texts for name in subjects(text)])
        syntax = self.params.get("syntax")

        def side(text: str) -> Expr:
            try:
                reading = read(text, "sympy" if syntax == "tree" else syntax, self.names, True)
            except LiouvilleError as error:
                error.data["param"] = param
                raise
            if reading.variable is not None or reading.is_integral:
                raise InvalidParamsError("a condition cannot hold an integral", {"param": param})
            self._warnings += [warning for warning in reading.warnings if warning not in self._warnings]
            return reading.expr

        return [condition for text in texts for condition in read_conditions(text, side)]

    def check_consistent(self, conditions: Sequence[Condition]) -> None:
        from liouville_kernel.conditions.reading import check_consistent

        check_consistent(conditions, lambda side: str(render(side, "plain", self.names)))

    @property
    def output(self) -> str:
        return self.params.get("output") or self.syntax or "plain"

    def agree_on_names(self) -> None:
        """Give a name one meaning in all the texts of a request, though each has its syntax recognised."""
        params = self.params
        if params.get("syntax") or not ("antiderivative" in params or "lower" in params):
            return
        from liouville_kernel.syntax.agreement import agreement

        texts = {key: params[key] for key in _FORMULAS if type(params.get(key)) is str}
        shared, self._as_plain = agreement(texts, self.names)
        self.names.update(shared)

    def reading(self, param: str, source: Any = None) -> Reading:
        source = self.params[param] if source is None else source
        syntax = "plain" if param in self._as_plain else self.params.get("syntax")
        if type(source) is int:
            source, syntax = str(source), "sympy" if syntax == "tree" else syntax
        elif type(source) is float:
            source, syntax = _decimal(source, param), "sympy"
        elif type(source) is list:
            if syntax not in (None, "tree"):
                raise InvalidParamsError(f"`{param}` must be a string in the syntax {syntax}", {"param": param})
            syntax = "tree"
        try:
            reading = (read_integrand if self.integrates and param == "expr" else read)(
                source, syntax, self.names, True
            )
        except LiouvilleError as error:
            error.data["param"] = param
            raise
        for name in sorted(reading.taken_as_real):
            if name in self.defined:
                raise InvalidParamsError(f"re and im take every name for real; write out {name}", {"param": param})
        self.syntax = self.syntax or self.params.get("syntax") or reading.syntax
        self.has_decimals = self.has_decimals or reading.has_decimals
        self._warnings += [warning for warning in reading.warnings if warning not in self._warnings]
        return reading

    def expression(self, param: str, source: Any = None) -> Expr:
        reading = self.reading(param, source)
        if reading.variable is not None or reading.is_integral:
            raise InvalidParamsError(f"`{param}` must be an expression here, not an integral", {"param": param})
        return reading.expr

    def bound(self, param: str) -> Expr:
        from liouville_kernel.syntax.phrases import in_figures, without_side

        source = self.params[param]
        if type(source) is str and self.params.get("syntax") in (None, "plain", "latex"):
            source = in_figures(source, self.names)
        return self.expression(param, without_side(source) if type(source) is str else source)

    def warn(self, warning: str) -> None:
        self._warnings.append(warning)

    def warn_of_absent(self, variable: str) -> None:
        self.warn(f"{variable} is taken as the variable, though it does not occur")

    def settle_variable(self, exprs: Sequence[Expr], *stated: str | None) -> str:
        """`stated` are the variables that a context or a pasted integral names."""
        named = self.stated_variable
        for name in stated:
            if named and name and name != named:
                first, second = sorted([named, name])
                raise InvalidParamsError(f"the variable is given both as {first} and as {second}", {"param": "var"})
            named = named or name
        if named:
            self.variable = named
            return named
        free = frozenset().union(*[expr.free for expr in exprs])
        if len(free) > 1 and "x" not in free:
            free = free.difference(*[undefined_functions(expr) for expr in exprs])
        self.variable = choose_variable(add(*map(Sym, free)))
        if free and self.variable not in free:
            self.warn_of_absent(self.variable)
        return self.variable

    def show(self, values: dict[str, Any]) -> dict[str, Any]:
        result = {key: self._printed(value) for key, value in values.items()}
        if self.params.get("latex"):
            result["latex"] = _latex(values) or {}
        return result

    def reply(self, values: dict[str, Any]) -> dict[str, Any]:
        """`values` printed, and how the input was read."""
        result = self.show(values)
        result["var"], result["syntax"], result["warnings"] = self.variable, self.syntax, self._warnings
        if "latex" in result and self.variable:
            result["latex"]["var"] = render(Sym(self.variable), "latex")
        return result

    def decimal(self, answer: Expr | None) -> dict[str, str]:
        """The field `decimal`, unless the answer has no number to round."""
        if answer is None or (rounded := with_decimals(answer, self.params.get("digits", 15))) == answer:
            return {}
        return {"decimal": render(rounded, "plain" if self.output == "tree" else self.output, self.names)}

    def step(self, kind: str, statement: Statement) -> dict[str, Any]:
        formulas = self._printed(statement.formulas)
        return {"kind": kind, "text": self._printed(statement), "latex": _latex(statement), "formulas": formulas}

    def sentence(self, statement: Statement) -> str:
        syntax = "plain" if self.output == "tree" else self.output
        return _filled(_words(statement), [render(formula, syntax, self.names) for formula in statement.formulas])

    def _printed(self, value: Any) -> Any:
        if value is None or isinstance(value, (str, int)):
            return value
        if isinstance(value, Expr):
            return render(value, self.output, self.names)
        if isinstance(value, Statement):
            return self.sentence(value)
        if isinstance(value, (tuple, list)):
            return [self._printed(item) for item in value]
        items = value if isinstance(value, Mapping) else fields_of(value)
        return {key: self._printed(item) for key, item in items.items()}


def checked_name(name: str, param: str) -> str:
    if not name.isidentifier() or name in ("pi", "oo"):
        raise InvalidParamsError(f"{name!r} cannot be the name of a symbol", {"param": param})
    return name


def _as_read(name: str) -> str:
    """The name that the readers make of `t'`, or of a letter and a combining accent."""
    if name.isascii() and "'" not in name:
        return name
    from liouville_kernel.syntax.words import PRIME

    return composed(name)[0].replace("'", PRIME).replace("′", PRIME)


def _decimal(value: float, param: str) -> str:
    """The number that was written: 0.1 is 1/10, not the nearest binary fraction."""
    if math.isnan(value):
        raise InvalidParamsError(f"`{param}` is not a number", {"param": param})
    return repr(value).replace("inf", "oo")


def fields_of(record: Any) -> dict[str, Any]:
    if type(record) is Verdict:  # every request has one, and compiled code reads named attributes far sooner
        return {
            "status": record.status,
            "antiderivative": record.antiderivative,
            "reason": record.reason,
            "partial": record.partial,
            "assumptions": record.assumptions,
            "steps": record.steps,
        }
    fields: dict[str, object] = record.__dataclass_fields__
    return {name: getattr(record, name) for name in fields}


def _latex(value: Any) -> Any:
    """The formulas and sentences within `value`, in its shape; None if there are none."""
    if value is None or isinstance(value, (str, int)):
        return None
    if isinstance(value, Expr):
        return render(value, "latex")
    if isinstance(value, Statement):
        words = [rf"\text{{{text.translate(_LATEX_TEXT)}}}" if text else "" for text in _words(value)]
        return _filled(words, [render(formula, "latex") for formula in value.formulas])
    if isinstance(value, (tuple, list)):
        parts = [_latex(item) for item in value]
        return parts if any(parts) else None
    items = value if isinstance(value, Mapping) else fields_of(value)
    return {key: part for key, item in items.items() if (part := _latex(item))} or None


def _words(statement: Statement) -> list[str]:
    return statement.template.split("{}", len(statement.formulas))


def _filled(words: list[str], formulas: list[str]) -> str:
    return words[0] + "".join(formula + text for formula, text in zip(formulas, words[1:], strict=False))
