"""The steps of the algorithm as methods. Without a context they run in the field that their arguments generate."""

from collections.abc import Callable
from typing import Any

from liouville_kernel.contexts import Context
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.requests import replay
from liouville_kernel.requests.exchange import Exchange, fields_of
from liouville_kernel.requests.handler import Handler, Stage


def _handler(query: Callable[..., dict[str, Any]], *arguments: str) -> Handler:
    def handler(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
        context, exchange = replay.open_context(params) if "context" in params else (None, Exchange(params))
        exprs: list[Expr] = [exchange.expression(name) for name in arguments]
        exprs += [exchange.expression("w", each) for each in params.get("w", ())]
        variable = exchange.settle_variable(exprs, context.variable if context else None)
        stage("computing")
        return exchange.reply(query(replay.assuming(context or Context.create(variable), exchange.signs), *exprs))

    return handler


normalize = _handler(lambda field, expr: {"value": field.normalize(expr)}, "expr")
is_zero = _handler(lambda field, expr: {"zero": field.is_zero(expr)}, "expr")
squarefree = _handler(lambda field, expr: fields_of(field.squarefree(expr)), "expr")
partial_fractions = _handler(lambda field, expr: fields_of(field.partial_fractions(expr)), "expr")
hermite_reduce = _handler(lambda field, expr: fields_of(field.hermite_reduce(expr)), "expr")
residues = _handler(lambda field, expr: fields_of(field.residues(expr)), "expr")
solve_risch_de = _handler(lambda field, f, g: fields_of(field.solve_risch_de(f, g)), "f", "g")
limited_integrate = _handler(lambda field, f, *w: fields_of(field.limited_integrate(f, w)), "f")
