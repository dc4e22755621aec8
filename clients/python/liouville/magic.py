"""The IPython magics `%liouville`, `%%liouville` and `%explain`. Load them with `%load_ext liouville`."""

import atexit
import sys
from dataclasses import replace
from typing import Any

from IPython.core.error import UsageError
from IPython.display import display

from liouville.cli.reporting import describe_error
from liouville.client.blocking import connect
from liouville.explanation import Explanation
from liouville.results import Integral, Result, Solution
from liouville.worksheet.grammar import parse_line
from liouville.worksheet.outcome import Outcome
from liouville.worksheet.session import Session
from liouville_protocol.errors import LiouvilleError


class _Shown(Integral):
    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome.reply)
        self._asked = {**outcome.statement.params, "var": self.var, "context": outcome.context, "choose_var": True}

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """IPython would otherwise show the fields."""
        printer.text(str(self))


def register(shell: Any) -> None:
    stored: list[Session] = []

    def session() -> Session:
        if not stored:
            stored.append(Session(connect()))
            atexit.register(stored[0].leave)
        return stored[0]

    def explain(line: str) -> object:
        """`%explain LINE` derives an integral step by step, with the names that `%liouville` lines have given."""
        integrals = [each for each in parse_line(line) if each.method == "integrate"]
        if not integrals:
            raise UsageError("write an integral, as in: %explain x*sin(x)")
        try:
            return _result(session().execute(replace(integrals[0], method="explain"), latex=True))
        except LiouvilleError as error:
            raise UsageError(describe_error(error)) from None

    def liouville(line: str, cell: str | None = None) -> object:
        """`%liouville LINE` runs one worksheet line and returns its result; lines build on each other.

        `%%liouville [CONTEXT]` runs a cell as a worksheet of its own, or in the stored context of that name.
        """
        try:
            if cell is None:
                results = [_result(session().execute(each, latex=True)) for each in parse_line(line)]
                return results[-1] if results else None
            _run_cell(Session(session().kernel), line.strip(), cell)
        except LiouvilleError as error:
            raise UsageError(describe_error(error)) from None
        return None

    # Without this, IPython would replace the {2} of x^{2} and anything after a $ with Python values.
    for magic in (liouville, explain):
        magic._ipython_magic_no_var_expand = True  # type: ignore[attr-defined]
    shell.register_magic_function(explain, "line")
    shell.register_magic_function(liouville, "line_cell")


def _run_cell(session: Session, context: str, cell: str) -> None:
    try:
        if context:
            session.enter(context)
        for line in cell.splitlines():
            for statement in parse_line(line):
                result = _result(session.execute(statement, latex=True))
                if result is not None:
                    display(result)
    finally:
        session.leave()


def _result(outcome: Outcome) -> object:
    for warning in outcome.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    if outcome.statement.method == "integrate":
        return _Shown(outcome)
    if outcome.statement.method == "explain":
        return Explanation(outcome.reply)
    if outcome.statement.method == "solve_ode":
        return Solution(outcome.reply)
    if outcome.statement.method == "differentiate":
        return Result(outcome.reply).derivative
    for line in outcome.lines:
        print(line)
    return None
