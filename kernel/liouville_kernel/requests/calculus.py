"""`integrate`, `differentiate` and `verify`."""

import logging
import traceback
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from liouville_kernel.calculus import derivative as calculus
from liouville_kernel.continuity import stage as continuity
from liouville_kernel.continuity.factors import calls, has_steps
from liouville_kernel.continuity.stage import Settled
from liouville_kernel.expressions.tree import (
    DIRAC_DELTA,
    INNER_INTEGRAL,
    PRINCIPAL_VALUE,
    Call,
    Expr,
    I,
    Pow,
    Sym,
    number,
    walk,
)
from liouville_kernel.functions.derivative import differentiate as by_rules
from liouville_kernel.functions.undefined import undefined_functions
from liouville_kernel.indefinite import driver as indefinite
from liouville_kernel.indefinite.real_roots import by_principal_roots
from liouville_kernel.indefinite.tall_towers import check_height, is_too_tall
from liouville_kernel.indefinite.task import Task
from liouville_kernel.integrals.reasons import Setback
from liouville_kernel.integrals.verdict import Options, Statement, Verdict
from liouville_kernel.requests.exchange import Exchange, fields_of
from liouville_kernel.requests.handler import Stage, Volatile, interim
from liouville_kernel.syntax.dialects import render
from liouville_kernel.syntax.reading import Reading
from liouville_kernel.syntax.real_functions import holds, is_never_negative, is_odd_root, real_root
from liouville_protocol.errors import InternalError, InvalidParamsError, LiouvilleError

if TYPE_CHECKING:
    from liouville_kernel.contexts import Context

log = logging.getLogger("liouville.worker")


class Question(NamedTuple):
    context: "Context | None"
    exchange: Exchange
    reading: Reading
    variable: str
    limits: dict[str, Expr]


def read_question(params: dict[str, Any]) -> Question:
    context, exchange = _open(params, True)
    reading = _integrand(exchange)
    if params.get("transform") == "laplace" and not context and "t" in reading.expr.free:
        exchange.stated_variable = exchange.stated_variable or "t"
    variable = exchange.settle_variable([reading.expr], reading.variable, context.variable if context else None)
    if "transform" in params or "at" in params:
        from liouville_kernel.requests.transforms import as_integral

        reading = as_integral(exchange, reading, variable)
    return Question(context, exchange, reading, variable, _limits(exchange, reading.lower, reading.upper))


def integrate(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    context, exchange, reading, variable, limits = read_question(params)
    options = Options(exchange.signs, params.get("real", False), params.get("steps", False), stage, exchange.conditions)
    expanded = context.expand(reading.expr) if context else reading.expr
    check_height(expanded, variable)
    if not limits:
        _refuse_without_limits(reading, params)
    stage("integrating")
    jumps: str | None = None
    try:
        if limits:
            asked = (
                Call(PRINCIPAL_VALUE, (reading.expr, Sym(variable))) if params.get("principal_value") else reading.expr
            )
            if interim.keep:
                options.on_interim = partial(_keep_interim, exchange, reading, limits, options.steps)
            values = _definite(context, asked, variable, limits, options, params.get("digits", 15))
            _report_principal_roots(exchange, expanded, values)
        else:
            settled = _indefinite(context, reading.expr, variable, options)
            values = fields_of(settled.verdict)
            if settled.warning is not None:
                jumps = exchange.sentence(settled.warning)
                exchange.warn(jumps)
        stage("printing")
        result = _printed(exchange, reading, values | limits if limits else values, options.steps)
        if jumps is not None:
            result["jumps"] = jumps
        if params.get("certificate") and result["status"] == "nonelementary":
            from liouville_kernel.requests.certificates import with_certificate

            return with_certificate(result, context, expanded, variable, options)
        return result
    except Exception as error:
        if isinstance(error, LiouvilleError | MemoryError) and not isinstance(error, InternalError):
            raise
        place = traceback.extract_tb(error.__traceback__, -1)[0]
        log.error("%.200r at %s:%s on %.300r", error, Path(place.filename).name, place.lineno, params["expr"])
        reason = Statement.of(Setback.FAULT, name=type(error).__name__)
        return Volatile(exchange.reply({**fields_of(Verdict("unknown", reason=reason)), "integrand": reading.expr}))


def _printed(exchange: Exchange, reading: Reading, values: dict[str, Any], with_steps: bool) -> dict[str, Any]:
    params, steps = exchange.params, values.pop("steps", ())
    # SymPy's syntax has one reading, so printing it again would tell the client nothing.
    verbatim = params.get("syntax") == exchange.output == "sympy" and not (params.get("latex") or reading.variable)
    values["integrand"] = params["expr"] if verbatim and "transform" not in params else reading.expr
    result = exchange.reply(values)
    if exchange.has_decimals:
        result.update(exchange.decimal(values.get("antiderivative") or values.get("value")))
    if with_steps:
        result["steps"] = [exchange.step(step.kind, step.statement) for step in steps]
    return result


def _keep_interim(exchange: Exchange, reading: Reading, limits: dict[str, Expr], steps: bool, verdict: object) -> None:
    if interim.keep:
        interim.keep(_printed(exchange, reading, fields_of(verdict) | limits, steps))


def _integrand(exchange: Exchange) -> Reading:
    """A whole integral is an inner one, where the request has another variable and limits of its own."""
    reading, outer = exchange.reading("expr"), exchange.stated_variable
    variable, lower, upper = reading.variable, reading.lower, reading.upper
    if (
        variable is None
        or lower is None
        or upper is None
        or outer in (None, variable)
        or "lower" not in exchange.params
    ):
        return reading
    return Reading(Call(INNER_INTEGRAL, (reading.expr, Sym(variable), lower, upper)), reading.syntax)


def _refuse_without_limits(reading: Reading, params: dict[str, Any]) -> None:
    if params.get("principal_value"):
        raise InvalidParamsError("a principal value needs `lower` and `upper`", {"param": "principal_value"})
    if reading.is_generalised and calls(reading.expr, (INNER_INTEGRAL,)):
        raise InvalidParamsError("an integral within the integrand needs an outer one with limits", {"param": "expr"})


def _indefinite(context: "Context | None", integrand: Expr, variable: str, options: Options) -> Settled:
    if context is None:
        return continuity.integrate(integrand, variable, options)
    expanded, signed = context.expand(integrand), replace(options, signs={**context.signs, **options.signs})
    in_generators, has_values = bool(context.tower.meanings), expanded.free.isdisjoint(context.tower.derivatives)
    if calls(expanded, (DIRAC_DELTA,)) if in_generators else has_steps(expanded):
        if not has_values:
            return Settled(Verdict("unknown", reason=Statement.of(Setback.NO_VALUES)), None)
        return continuity.integrate(expanded, variable, signed)
    verdict = None
    if not in_generators:  # with generators, an answer is written in them
        task = Task(expanded, variable, signed)
        verdict = by_principal_roots(task, lambda inner: indefinite.integrate(inner.integrand, variable, signed))
    verdict = verdict or context.integrate(integrand, options)
    answer = None if verdict.antiderivative is None else context.expand(verdict.antiderivative)
    if answer is None or not has_values or not answer.free.isdisjoint(context.tower.derivatives):
        return Settled(verdict, None)
    settled = continuity.settle(replace(verdict, antiderivative=answer), expanded, variable, signed)
    return Settled(verdict, settled.warning) if settled.verdict.antiderivative == answer else settled


def _report_principal_roots(exchange: Exchange, integrand: Expr, values: dict[str, Any]) -> None:
    """Many who write x^(1/3) mean the real root, and would not see why their integral is complex."""
    value, approx = values["value"], values["approx"]
    if not ((approx and "I" in approx) or (value is not None and holds(value, I))) or holds(integrand, I):
        return
    for node in walk(integrand):
        if type(node) is Pow and is_odd_root(node.exponent) and not is_never_negative(node.base):
            syntax = "plain" if exchange.syntax in (None, "tree") else str(exchange.syntax)
            real = render(real_root(Sym("x"), number(3)), syntax)
            exchange.warn(f"a power such as x^(1/3) is principal, so complex for negative x; the real root is {real}")
            return


def _definite(
    context: "Context | None", integrand: Expr, variable: str, limits: dict[str, Expr], options: Options, digits: int
) -> dict[str, Any]:
    from liouville_kernel.definite import integrate_definite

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
    reading = exchange.reading("expr")
    if reading.is_integral:
        raise InvalidParamsError("`expr` must be an expression here, not an integral", {"param": "expr"})
    expr = reading.expr
    variable = exchange.settle_variable([expr], reading.variable, context.variable if context else None)
    stage("differentiating")
    expanded = context.expand(expr) if context else expr
    if is_too_tall(expanded, variable) and not (context and context.tower.derivatives):
        derivative = by_rules(expanded, variable)
    else:
        derivative = context.differentiate(expr) if context else calculus.differentiate(expr, variable)
    result = exchange.reply({"derivative": derivative})
    if exchange.has_decimals:
        result.update(exchange.decimal(derivative))
    return result


def verify(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    from liouville_kernel.calculus import verification

    context, exchange = _open(params, True)
    reading = exchange.reading("expr")
    if reading.lower is not None:
        from liouville_kernel.requests.claims import verify_definite

        return verify_definite(context, exchange, reading)
    exchange.integrates = False
    reading = exchange.reading("expr") if reading.is_generalised else reading  # which refuses what needs limits
    claim = exchange.expression("antiderivative")
    integrand = reading.expr
    if undefined_functions(integrand) or undefined_functions(claim):  # the text may mean one particular function
        raise InvalidParamsError("a claim about an undefined function cannot be verified", {"param": "expr"})
    stated = reading.variable, context.variable if context else None
    guess = None if exchange.stated_variable or any(stated) else _guess_variable(exchange, integrand, claim)
    variable = exchange.settle_variable([], guess, *stated)
    stage("checking")
    if context:
        from liouville_kernel.requests.replay import assuming

        context = assuming(context, exchange.signs)
        integrand, claim = context.expand(integrand), context.expand(claim)
        signs, slopes = context.signs, context.tower.derivatives
        judgement = verification.verify(integrand, claim, variable, signs, slopes)
        return exchange.reply(fields_of(verification.within(judgement, context.with_conditions(exchange.conditions))))
    judgement = verification.verify(integrand, claim, variable, exchange.signs)
    return exchange.reply(fields_of(verification.within(judgement, exchange.conditions)))


def _guess_variable(exchange: Exchange, integrand: Expr, claim: Expr) -> str:
    from liouville_kernel.requests.claimed_variable import claimed_variable

    variable, is_guess = claimed_variable(integrand, claim)
    if is_guess and variable not in integrand.free | claim.free:
        exchange.warn_of_absent(variable)
    elif is_guess:
        exchange.warn(f"{variable} is taken as the variable, and the other names as constants")
    return variable


def _open(params: dict[str, Any], integrates: bool = False) -> tuple["Context | None", Exchange]:
    if "context" not in params:
        exchange = Exchange(params)
        exchange.integrates = integrates
        exchange.agree_on_names()
        return None, exchange
    from liouville_kernel.requests.replay import open_context

    context, exchange = open_context(params)
    exchange.integrates = integrates
    exchange.agree_on_names()
    if params.get("choose_var"):
        from liouville_kernel.requests.own_variable import with_own_variable

        if "antiderivative" in params and not (exchange.stated_variable or context.tower.derivatives):
            reading, claim = exchange.reading("expr"), context.expand(exchange.expression("antiderivative"))
            if reading.variable is None and context.variable not in (integrand := context.expand(reading.expr)).free:
                guess = _guess_variable(exchange, integrand, claim)
                exchange.stated_variable = None if guess in context.names else guess
        context = with_own_variable(context, exchange)
    return context, exchange
