"""Evaluating a worksheet, and again after each edit.

A chain of changes is built once, as a fork of the chain one shorter, and never altered. So lines run side by side,
any of them can be cancelled at any moment, and a result stays good for as long as its line and its chain do.
"""

import asyncio
import contextlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from liouville.client.asynchronous import AsyncKernel
from liouville.worksheet.dependencies import needed, uses
from liouville.worksheet.grammar import Statement
from liouville.worksheet.outcome import Outcome
from liouville.worksheet.scratch import abandoned, scratch_name
from liouville_protocol.errors import BusyError, KernelUnavailableError, LiouvilleError, ParseError

_IN_FLIGHT = 32
_PASSING = (BusyError, KernelUnavailableError)


class _Key(NamedTuple):
    variable: str | None
    chain: tuple[Statement, ...]
    statement: Statement


class Job(NamedTuple):
    statement: Statement
    task: asyncio.Task[Outcome]

    @property
    def outcome(self) -> Outcome | None:
        """Told of the statement where it now stands, which may not be where it was first computed."""
        if not self.task.done() or self.task.cancelled():
            return None
        return replace(self.task.result(), statement=self.statement)


class Evaluation:
    """`delay` is how long new work waits for another keystroke; `options` are added to every query."""

    def __init__(self, kernel: AsyncKernel, delay: float = 0, **options: Any) -> None:
        self._kernel, self._delay, self._options = kernel, delay, options
        self._tasks: dict[_Key, asyncio.Task[Outcome]] = {}
        self._contexts: dict[asyncio.Task[Any], str] = {}
        self._deletions: set[asyncio.Task[None]] = set()
        self._slots = asyncio.Semaphore(_IN_FLIGHT)
        self._variable: str | None = None
        self.jobs: list[Job] = []

    def update(self, statements: Sequence[Statement]) -> None:
        """Start what is new, keep what still holds, and cancel the rest."""
        if any((outcome := job.outcome) and isinstance(outcome.error, _PASSING) for job in self.jobs):
            self._discard(self._tasks)
        earlier, self._tasks = self._tasks, {}
        self._variable = next((each.params["name"] for each in statements if each.method == "var"), None)
        changes: list[Statement] = []
        self.jobs = []
        for statement in statements:
            chain = needed(statement, changes) if statement.method not in ("var", "malformed") else ()
            self.jobs.append(Job(statement, self._schedule(chain, statement, earlier)))
            if statement.is_change:
                changes.append(statement)
        self._discard(earlier)

    async def explain(self, outcome: Outcome) -> dict[str, Any]:
        """The derivation of an integral."""
        return await self._kernel.request("explain", self._query(outcome.statement, outcome.context))

    async def close(self) -> None:
        self.update([])
        await asyncio.gather(*self._deletions)

    def _schedule(
        self, chain: tuple[Statement, ...], statement: Statement, earlier: dict[_Key, asyncio.Task[Outcome]]
    ) -> asyncio.Task[Outcome]:
        key = _Key(self._variable, chain, statement)
        if key not in self._tasks:
            links = [self._tasks.get(_Key(self._variable, chain[:at], link)) for at, link in enumerate(chain)]
            before = [link or self._schedule(chain[:at], chain[at], earlier) for at, link in enumerate(links)]
            self._tasks[key] = earlier.pop(key) if key in earlier else asyncio.create_task(self._run(statement, before))
        return self._tasks[key]

    def _discard(self, tasks: dict[_Key, asyncio.Task[Outcome]]) -> None:
        for task in tasks.values():
            task.cancel()
            if name := self._contexts.pop(task, None):
                deletion = asyncio.create_task(self._delete(name))
                self._deletions.add(deletion)
                deletion.add_done_callback(self._deletions.discard)
        tasks.clear()

    async def _delete(self, name: str) -> None:
        async with self._slots:
            await delete_quietly(self._kernel, name)

    async def _run(self, statement: Statement, before: list[asyncio.Task[Outcome]]) -> Outcome:
        if statement.method == "malformed":
            return Outcome(statement, error=ParseError(statement.params["message"]))
        if statement.method == "var":
            return Outcome(statement)
        await asyncio.sleep(self._delay)
        context = None
        broken: Outcome | None = None
        for task in before:
            # Shielded, or cancelling this line would cancel a change that other lines wait for.
            link = await asyncio.shield(task)
            context = link.context
            # Without its definition the name would pass for a parameter.
            if link.error and link.statement.name != (self._variable or "x") and uses(statement, link.statement.name):
                broken = link
        try:
            if broken:
                raise broken.error if isinstance(broken.error, _PASSING) else _unusable(broken)
            async with self._slots:
                if statement.is_change:
                    return await self._change(statement, context)
                reply = await self._kernel.request(statement.method, self._query(statement, context))
                return Outcome(statement, reply, context=context)
        except LiouvilleError as error:
            return Outcome(statement, error=error, context=context)

    async def _change(self, statement: Statement, parent: str | None) -> Outcome:
        task = asyncio.current_task()
        assert task is not None
        name = self._contexts[task] = scratch_name()
        if parent:
            await self._kernel.request("context/fork", {"context": parent, "name": name})
        else:
            await self._kernel.request("context/create", {"name": name, "var": self._variable or "x"})
        reply = await self._kernel.request(statement.method, {**statement.params, "context": name})
        return Outcome(statement, reply, context=name)

    def _query(self, statement: Statement, context: str | None) -> dict[str, Any]:
        params = {**self._options, **statement.params, **statement.variable_params(self._variable, bool(context))}
        if context:
            params["context"] = context
        return params


def _unusable(failed: Outcome) -> LiouvilleError:
    return ParseError(f"this line needs {failed.statement.name}, whose own line has an error")


async def delete_quietly(kernel: AsyncKernel, name: str) -> None:
    with contextlib.suppress(LiouvilleError):
        await kernel.request("context/delete", {"context": name})


async def delete_abandoned(kernel: AsyncKernel) -> None:
    with contextlib.suppress(LiouvilleError):
        for name in abandoned(each.name for each in await kernel.contexts()):
            await delete_quietly(kernel, name)
