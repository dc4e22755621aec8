"""`explain`: a derivation by the methods of a calculus course, or else the algorithm's own steps."""

import logging
from typing import TYPE_CHECKING, Any

from liouville_kernel.conditions.condition import of_signs
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.requests import calculus
from liouville_kernel.requests.exchange import Exchange
from liouville_kernel.requests.handler import Stage, Volatile, interim
from liouville_protocol.errors import InternalError, LiouvilleError

if TYPE_CHECKING:
    from liouville_kernel.lessons.lines import Line

log = logging.getLogger("liouville.worker")
_NO_LESSON = "no derivation by the methods of a calculus course was found"


def explain(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    question = calculus.read_question(params)
    stage("explaining")
    try:
        reply = None if params.get("principal_value") else _by_school_methods(question)
    except Exception as error:
        if isinstance(error, LiouvilleError | MemoryError) and not isinstance(error, InternalError):
            raise
        log.error("%.200r in the lesson on %.300r", error, params["expr"])
        return Volatile(_by_the_algorithm(question, params, stage))
    return reply or _by_the_algorithm(question, params, stage)


def _by_the_algorithm(question: calculus.Question, params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    values: dict[str, Any] = {"steps": None, "assumptions": [], "integrand": question.reading.expr, **question.limits}
    reply, keep = {**question.exchange.reply(values), "reason": _NO_LESSON}, interim.keep
    if keep:  # what `integrate` keeps for when the time runs out is only a part of this reply
        interim.keep = lambda own: keep({**reply, "algorithm": own})
    try:
        own = reply["algorithm"] = calculus.integrate({**params, "steps": True}, stage)
    finally:
        interim.keep = keep
    reply["warnings"] = own["warnings"]
    return Volatile(reply) if isinstance(own, Volatile) else reply


def _by_school_methods(question: calculus.Question) -> dict[str, Any] | None:
    from liouville_kernel.definite.values.conditions import statement_of
    from liouville_kernel.lessons import driver

    context, exchange, reading, variable, limits = question
    trees = [context.expand(tree) if context else tree for tree in (reading.expr, *limits.values())]
    if context and any(not tree.free.isdisjoint(context.tower.derivatives) for tree in trees):
        return None
    signs = {**context.signs, **exchange.signs} if context else exchange.signs
    conditions = context.with_conditions(exchange.conditions) if context else exchange.conditions
    assumed = list(dict.fromkeys([*of_signs(signs), *conditions]))
    if limits:
        f, lower, upper = trees
        lesson = driver.explain_definite(f, variable, lower, upper, assumed, Options(signs, conditions=conditions))
    else:
        lesson = driver.explain_indefinite(trees[0], variable, assumed)
    if lesson is None:
        return None
    values: dict[str, Any] = {"antiderivative": lesson.result}
    if limits:
        values = {"value": lesson.result, "divergent": lesson.result is None, "cases": lesson.cases}
    values |= {"assumptions": list(map(statement_of, lesson.conditions)), "integrand": reading.expr, **limits}
    reply, writer = exchange.reply(values), _Writer(exchange)
    reply["steps"] = [writer.step(line) for line in lesson.lines]
    if lesson.answer is not None:
        reply["answer"] = writer.formula(lesson.answer)
        if "latex" in reply:
            reply["latex"]["answer"] = writer.latex.show(lesson.answer)
    return reply


class _Writer:
    """Steps are for people, so they are in a textbook's notation whatever the syntax of the reply, or in LaTeX."""

    def __init__(self, exchange: Exchange) -> None:
        from liouville_kernel.syntax.textbook import TextbookLatexPrinter, TextbookPrinter

        self._is_latex, self._wants_latex = exchange.output == "latex", exchange.params.get("latex")
        self._plain, self.latex = TextbookPrinter(exchange.names), TextbookLatexPrinter()

    def formula(self, tree: Expr) -> str:
        return self.latex.show(tree) if self._is_latex else self._plain.show(tree)

    def step(self, line: "Line") -> dict[str, Any]:
        step: dict[str, Any] = {"rule": line.rule.value, "depth": line.depth}
        template, formulas = line.words.template, line.words.formulas
        if self._is_latex or self._wants_latex:
            words = template.format(*[f"${self.latex.show(each)}$" for each in formulas])
            step["text"] = step["latex"] = f"{words}: $${self.latex.show(line.formula)}$$"
        if not self._is_latex:
            step["text"] = f"{template.format(*map(self._plain.show, formulas))}: {self._plain.show(line.formula)}"
        return step
