"""An indefinite integral: the first strategy that gives a verdict has the word."""

import logging
from dataclasses import replace
from typing import Final

from liouville_kernel.expressions.tree import Expr
from liouville_kernel.functions.derivative import NoDerivativeError
from liouville_kernel.indefinite.conclusion import beside_verdict
from liouville_kernel.indefinite.strategies import CLOSED_FORMS, STRATEGIES
from liouville_kernel.indefinite.task import Solve, Task
from liouville_kernel.integrals.verdict import Options, Statement, Step, Verdict

logger = logging.getLogger(__name__)

_PLACES: Final = {strategy.name: place for place, strategy in enumerate(STRATEGIES)}


def integrate(integrand: Expr, variable: str, options: Options) -> Verdict:
    task = Task(integrand, variable, options)
    verdict, name = _first_verdict(task, 0)
    if verdict.antiderivative is None:
        verdict, name = _with_closed_form(task, verdict, name)
    if verdict.status == "unknown" and verdict.antiderivative is None:
        return verdict
    logger.debug("the strategy '%s' answered", name)
    if not options.steps:
        return verdict
    return replace(verdict, steps=(*verdict.steps, Step("strategy", Statement(f"the strategy was: {name}"))))


def _first_verdict(task: Task, start: int) -> tuple[Verdict, str]:
    name = ""
    for place in range(start, len(STRATEGIES)):
        strategy = STRATEGIES[place]
        verdict = strategy.run(task, _RESUMED[place])
        if verdict is not None and (strategy.carries_proof or verdict.status != "nonelementary"):
            return verdict, strategy.name
        if task.unsettled is not None and not name:
            name = strategy.name
    assert task.unsettled is not None  # the Risch algorithm leaves a verdict on every integrand
    return task.unsettled, name


def _with_closed_form(task: Task, verdict: Verdict, name: str) -> tuple[Verdict, str]:
    if STRATEGIES[_PLACES[name]].final:
        return verdict, name
    task.options.on_stage("closed form")
    for strategy in CLOSED_FORMS:
        try:
            found = strategy.run(task, _from(0, strategy.closed_forms))
        except NoDerivativeError:
            continue
        if found is not None:
            return beside_verdict(found, verdict, task.integrand), strategy.name
    return verdict, name


def _from(start: int, closed_forms: bool) -> Solve:
    def solve(task: Task) -> Verdict:
        verdict, name = _first_verdict(task, start)
        return _with_closed_form(task, verdict, name)[0] if closed_forms and verdict.antiderivative is None else verdict

    return solve


_RESUMED: Final = [_from(_PLACES.get(strategy.resume, 0), strategy.closed_forms) for strategy in STRATEGIES]
