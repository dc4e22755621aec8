"""Worksheet lines run one at a time, as they are typed, in one context."""

import contextlib
from typing import Any

from liouville.client.blocking import Kernel
from liouville.results import Description
from liouville.worksheet.grammar import Statement
from liouville.worksheet.outcome import Outcome
from liouville.worksheet.scratch import abandoned, is_scratch, scratch_name
from liouville_protocol.errors import InvalidParamsError, LiouvilleError, ParseError


class Session:
    """Until a context is chosen, the first change makes a scratch one, which goes when the session leaves it."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.context: str | None = None
        self._variable: str | None = None
        for name in abandoned(each.name for each in kernel.contexts()):
            self._delete(name)

    def execute(self, statement: Statement, **options: Any) -> Outcome:
        """`options` are added to a query. An error is raised."""
        if statement.method == "malformed":
            raise ParseError(statement.params["message"])
        if statement.method == "var":
            if self.context and self.describe().version:
                raise InvalidParamsError("a context keeps the variable that it was made with")
            if self.context and not is_scratch(self.context):
                raise InvalidParamsError("state the variable before making the context")
            self.leave()
            self._variable = statement.name
            return Outcome(statement)
        params = statement.params
        if statement.is_change:
            self.context = self.context or self.kernel.context(scratch_name(), self._variable).name
        else:
            params |= {
                key: value for key, value in options.items() if key != "steps" or statement.method == "integrate"
            }
            if not self.context or is_scratch(self.context):  # a stored context has its variable
                params |= statement.variable_params(self._variable, bool(self.context))
        reply = self.kernel.request(statement.method, {**params, "context": self.context})
        return Outcome(statement, reply, context=self.context)

    def enter(self, name: str) -> None:
        """Work in the stored context of this name, made if there is none."""
        known = any(each.name == name for each in self.kernel.contexts())
        self.kernel.context(name, None if known else self._variable)
        self.leave()
        self.context = name

    def save(self, name: str) -> None:
        """Store a copy of the context under this name, and work in that."""
        self.kernel.request("context/fork", {"context": self._required(), "name": name})
        self.enter(name)

    def describe(self) -> Description:
        return Description(self.kernel.request("context/describe", {"context": self._required()}))

    def undo(self) -> Description:
        return Description(self.kernel.request("context/undo", {"context": self._required()}))

    def leave(self) -> None:
        if self.context and is_scratch(self.context):
            self._delete(self.context)
        self.context = None

    def _required(self) -> str:
        if self.context is None:
            raise InvalidParamsError("there is no context yet; adjoin, define or assume something first")
        return self.context

    def _delete(self, name: str) -> None:
        with contextlib.suppress(LiouvilleError):
            self.kernel.request("context/delete", {"context": name})
