"""`integrate`, `differentiate` and `verify`."""

import logging
import traceback
from pathlib import Path
from typing import TYPE_CHECKING, Any

from liouville_kernel.engine import calculus, indefinite
from liouville_kernel.engine.verdict import Options, Statement, Verdict
from liouville_kernel.service.handlers.exchange import Exchange, fields_of
from liouville_kernel.service.workers.wire import Stage, Volatile
from liouville_kernel.syntax.tree import Expr
from liouville_protocol.errors import InternalError, InvalidParamsError, LiouvilleError

if TYPE_CHECKING:
    from liouville_kernel.engine.contexts import Context

log = logging.getLogger("liouville.worker")


def integrate(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    context, exchange = _open(params)
    reading = exchange.reading("expr")
    variable = exchange.settle_variable([reading.expr], reading.variable, context.variable if context else None)
    limits = _limits(exchange, reading.lower, reading.upper)
    options = Options(exchange.signs, params.get("real", False), params.get("steps", False), stage)
    stage("integrating")
    try:
        if limits:
            values = _definite(context, reading.expr, variable, limits, options, params.get("digits", 15))
        elif context:
            values = fields_of(context.integrate(reading.expr, options))
        else:
            values = fields_of(indefinite.integrate(reading.expr, variable, options))
        stage("printing")
        steps = values.pop("steps", ())
        # SymPy's syntax has one reading, so printing it again would tell the client nothing.
        verbatim = params.get("syntax") == exchange.output == "sympy" and not (params.get("latex") or reading.variable)
        values["integrand"] = params["expr"] if verbatim else reading.expr
        result = exchange.reply(values | limits if limits else values)
        if exchange.has_decimals:
            result.update(exchange.decimal(values.get("antiderivative") or values.get("value")))
        if options.steps:
            result["steps"] = [exchange.step(step.kind, step.statement) for step in steps]
        return result
    except Exception as error:
        if isinstance(error, LiouvilleError | MemoryError) and not isinstance(error, InternalError):
            raise
        place = traceback.extract_tb(error.__traceback__, -1)[0]
        log.error("%.200r at %s:%s on %.300r", error, Path(place.filename).name, place.lineno, params["expr"])
        reason = Statement(f"the integrator failed on this input ({type(error).__name__})")
        return Volatile(exchange.reply({**fields_of(Verdict("unknown", reason=reason)), "integrand": reading.expr}))


def _definite(
    context: "Context | None", integrand: Expr, variable: str, limits: dict[str, Expr], options: Options, digits: int
) -> dict[str, Any]:
    from liouville_kernel.engine.definite import integrate_definite

    lower, upper = limits["lower"], limits["upper"]
    if context:
        return fields_of(context.integrate_definite(integrand, lower, upper, options, digits))
    return fields_of(integrate_definite(integrand, variable, lower, upper, options, digits))


def _limits(exchange: Exchange, pasted_lower: Expr | None, pasted_upper: Expr | None) -> dict[str, Expr]:
    limits = {}
    for param, pasted in (("lower", pasted_lower), ("upper", pasted_upper)):
        if param in exchange.params:
            if pasted is not None:
                raise InvalidParamsError(f"the integral has limits of its own, so `{param}` must be left out")
            limits[param] = exchange.bound(param)
        elif pasted is not None:
            limits[param] = pasted
    if len(limits) == 1:
        raise InvalidParamsError("`lower` and `upper` must be given together")
    return limits


def differentiate(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    context, exchange = _open(params)
    expr = exchange.expression("expr")
    variable = exchange.settle_variable([expr], context.variable if context else None)
    stage("differentiating")
    derivative = context.differentiate(expr) if context else calculus.differentiate(expr, variable)
    return exchange.reply({"derivative": derivative})


def verify(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    from liouville_kernel.engine import verification

    context, exchange = _open(params)
    reading = exchange.reading("expr")
    if reading.lower is not None:
        raise InvalidParamsError("a definite integral has no antiderivative to verify", {"param": "expr"})
    claim = exchange.expression("antiderivative")
    integrand = reading.expr
    stated = reading.variable, context.variable if context else None
    variable = exchange.settle_variable([integrand if integrand.free else claim], *stated)
    stage("checking")
    if context:
        from liouville_kernel.service.handlers.replay import assuming

        context = assuming(context, exchange.signs)
        integrand, claim = context.expand(integrand), context.expand(claim)
        signs, slopes = context.signs, context.tower.derivatives
        return exchange.reply(fields_of(verification.verify(integrand, claim, variable, signs, slopes)))
    return exchange.reply(fields_of(verification.verify(integrand, claim, variable, exchange.signs)))


def _open(params: dict[str, Any]) -> tuple["Context | None", Exchange]:
    if "context" not in params:
        return None, Exchange(params)
    from liouville_kernel.service.handlers.replay import open_context

    return open_context(params)
