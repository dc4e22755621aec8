"""What a notebook shows of each kind of reply. None stands for a reply that has no LaTeX."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

from liouville.display.markup import Math, Row, Sheet, sentence

Reply = dict[str, Any]

_LABELS = {"assumptions": "assuming ", "warnings": "warning: "}
_GROUNDS = {"elementary": "checked by differentiation", "liouvillian": "checked by substitution"}


def of_integral(reply: Reply, principal_value: bool = False) -> Sheet | None:
    latex = reply.get("latex") or {}
    if "integrand" not in latex:
        return None
    formula = integral_sign(latex, principal_value)
    if closed_form := latex.get("antiderivative") or latex.get("value") or latex.get("diverges_to"):
        formula += f" = {closed_form}"
    elif (partial := latex.get("partial")) and partial["integrated"] != "0":
        remainder = integral_sign({"integrand": partial["remainder"], "var": latex["var"]})
        formula += f" = {partial['integrated']} + {remainder}"
    notes = _conditions(reply, latex)
    if reply.get("uncertified"):
        notes.append([f"no certificate: {reply['uncertified']}"])
    line: list[str] = [Math(formula)]
    if reply.get("approx") and not closed_form:
        line += [Math(r"\approx"), f" {reply['approx']}"]
    elif reply.get("decimal") not in (None, reply.get("antiderivative") or reply.get("value")):
        notes.append([f"in decimals: {reply['decimal']}"])
    elif reply.get("approx") and not str(reply.get("value")).removeprefix("-").isdigit():
        notes.append([f"approximately {reply['approx']}"])
    return Sheet(line, _verdict(reply, latex), notes + _warnings(reply), _steps(reply))


def of_solution(reply: Reply) -> Sheet | None:
    if not (latex := reply.get("latex")):
        return None
    function = Math(latex["function"]) if "function" in latex else reply["function"]
    formula = [function, Math(f"= {latex['general']}")] if "general" in latex else []
    group = [["Galois group of the normal form: ", *sentence(latex["group"])]] if "group" in latex else []
    return Sheet(formula, _verdict(reply, latex), [*_conditions(reply, latex), *group, *_warnings(reply)])


def of_explanation(reply: Reply) -> Sheet:
    """Where the steps of a lesson end."""
    latex = reply["latex"]
    formula = integral_sign(latex) + (f" = {latex['answer']}" if "answer" in latex else "")
    verdict = [] if "answer" in latex else ["divergent"]
    return Sheet([Math(formula)], verdict, _conditions(reply, latex) + _warnings(reply))


def of_verification(status: str, reason: str | None, latex: str | None, warnings: Sequence[str]) -> Sheet:
    verdict = _verdict({"status": status, "reason": reason}, {"reason": latex} if latex else {})
    return Sheet([], verdict, _warnings({"warnings": warnings}))


def of_fields(fields: Reply) -> Sheet | None:
    """Any other result, field by field, with a row for each item of a list."""
    rows: list[Row] = []
    for name, value in fields.items():
        label = _LABELS.get(name, f"{name.replace('_', ' ')}: ")
        rows += [[label, *_described(item)] for item in (value if _is_listing(value) else [value]) if name != "var"]
    return Sheet([], notes=rows) if any(isinstance(part, Math) for row in rows for part in row) else None


def _is_listing(value: Any) -> bool:
    return isinstance(value, list) and not any(type(item) is str for item in value)  # as a tree's head is


def _described(value: Any) -> Row:
    if isinstance(value, str) and (latex := getattr(value, "latex", None)):
        return sentence(latex)
    fields = value._shown() if hasattr(value, "_shown") else value
    if isinstance(fields, dict):
        parts: list[Row] = [[f"{name} ", *_described(each)] for name, each in fields.items()]
    elif _is_listing(value):
        parts = [_described(each) for each in value]
    else:
        return [str(value)]
    return [each for part in parts for each in (", ", *part)][1:]


def integral_sign(latex: Reply, principal_value: bool = False) -> str:
    sign = r"\operatorname{PV}\!\int" if principal_value else r"\int"
    limits = f"_{{{latex['lower']}}}^{{{latex['upper']}}}" if "lower" in latex else ""
    return rf"{sign}{limits} {_operand(latex['integrand'])}\,d{latex['var']}"


def _operand(latex: str) -> str:
    """In brackets, if it is a sum or begins with a sign."""
    depth = 0
    for character in latex:
        depth += (character in "{([") - (character in "})]")
        if character in "+-" and depth == 0:
            return rf"\left({latex}\right)"
    return latex


def _verdict(reply: Reply, latex: Reply) -> Row:
    if "reason" in latex:
        return [reply["status"], ": ", *sentence(latex["reason"])]
    grounds = reply.get("reason") or _GROUNDS.get(reply["status"])
    return [reply["status"], f": {grounds}"] if grounds else [reply["status"]]


def _conditions(reply: Reply, latex: Reply) -> list[Row]:
    rows: list[Row] = [[f"given {each}"] for each in reply.get("given") or ()]
    rows += [["assuming ", *sentence(each)] for each in latex.get("assumptions") or ()]
    return rows + [
        _case(case, each or {}) for case, each in zip_longest(reply.get("cases") or (), latex.get("cases") or ())
    ]


def _case(case: Reply, latex: Reply) -> Row:
    row: list[str] = []
    for condition in latex.get("assumptions") or ():
        row += [" and " if row else "if ", *sentence(condition)]
    row.append(": " if row else "otherwise: ")
    if "value" in latex:
        return [*row, Math(latex["value"])]
    row += [case["status"], *([" to ", Math(latex["diverges_to"])] if "diverges_to" in latex else [])]
    return [*row, "; ", *sentence(latex["reason"])] if "reason" in latex else row


def _warnings(reply: Reply) -> list[Row]:
    return [[f"warning: {warning}"] for warning in reply.get("warnings") or ()]


def _steps(reply: Reply) -> list[Row]:
    steps: Iterable[Reply] = reply.get("steps") or ()
    return [sentence(step["latex"]) for step in steps]
