"""Worksheet lines run one at a time, as they are typed, in one context."""

import contextlib
from typing import Any

from liouville.client.blocking import Kernel
from liouville.results import Description
from liouville.worksheet import redefinition
from liouville.worksheet.grammar import Statement
from liouville.worksheet.outcome import Outcome
from liouville.worksheet.scratch import abandoned, is_scratch, scratch_name
from liouville_protocol.errors import ConflictError, InvalidParamsError, LiouvilleError, ParseError


class Session:
    """Until a context is chosen, the first change makes a scratch one, which goes when the session leaves it."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.context: str | None = None
        self._variable: str | None = None
        self._redefinitions: list[tuple[redefinition.Export, redefinition.Export]] = []  # before and after each
        for name in abandoned(each.name for each in kernel.contexts()):
            self._delete(name)

    def execute(self, statement: Statement, **options: Any) -> Outcome:
        """`options` are added to a query. An error is raised."""
        if statement.method == "malformed":
            raise ParseError(statement.params["message"])
        if statement.method == "var":
            if self.context and (self.describe().version or self._redefinitions):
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
        try:
            reply = self.kernel.request(statement.method, {**params, "context": self.context})
        except ConflictError:
            if not (statement.is_change and redefinition.gives(self._exported(), statement.name)):
                raise
            reply = self._redefine(statement)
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
        redefinitions = self._redefinitions
        self.enter(name)
        self._redefinitions = redefinitions

    def describe(self) -> Description:
        return Description(self.kernel.request("context/describe", {"context": self._required()}))

    def undo(self) -> Description:
        if self._redefinitions:
            version, (before, after) = self.describe().version, self._redefinitions[-1]
            if self._exported()["journal"] == after["journal"]:
                redefinition.replace(self.kernel, self._required(), before, version)
                self._redefinitions.pop()
                return self.describe()
        return Description(self.kernel.request("context/undo", {"context": self._required()}))

    def leave(self) -> None:
        if self.context and is_scratch(self.context):
            self._delete(self.context)
        self.context, self._redefinitions = None, []

    def _redefine(self, statement: Statement) -> dict[str, Any]:
        version, before = self.describe().version, self._exported()
        after, reply = redefinition.redefined(self.kernel, before, statement)
        redefinition.replace(self.kernel, self._required(), after, version)
        self._redefinitions.append((before, after))
        return reply

    def _exported(self) -> redefinition.Export:
        return redefinition.exported(self.kernel, self._required())

    def _required(self) -> str:
        if self.context is None:
            raise InvalidParamsError("there is no context yet; adjoin, define or assume something first")
        return self.context

    def _delete(self, name: str) -> None:
        with contextlib.suppress(LiouvilleError):
            self.kernel.request("context/delete", {"context": name})
