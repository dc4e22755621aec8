"""`check`, and `verify` of a definite integral."""

from typing import TYPE_CHECKING, Any

from liouville_kernel.functions.undefined import undefined_functions
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.requests.exchange import Exchange, fields_of
from liouville_kernel.requests.handler import Stage, interim
from liouville_kernel.syntax.reading import Reading
from liouville_protocol.errors import DomainError, InvalidParamsError, ParseError

if TYPE_CHECKING:
    from liouville_kernel.contexts import Context

_MAX_SIDES, _MAX_STATEMENTS = 16, 100


def check(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    from liouville_kernel.claims.chain import EQUAL, Chain
    from liouville_kernel.claims.given import read_given
    from liouville_kernel.claims.link import Result, Standing
    from liouville_kernel.claims.nearness import nearness
    from liouville_kernel.claims.scope import Scope

    sides, given, announced = params["sides"], params.get("given", []), params.get("announced", [])
    relations = params.get("relations", [EQUAL] * (len(sides) - 1))
    if not 2 <= len(sides) <= _MAX_SIDES or len(relations) != len(sides) - 1:
        message = f"a chain has 2 to {_MAX_SIDES} sides, and a relation between each two"
        raise InvalidParamsError(message, {"param": "sides"})
    if len(given) + len(announced) > _MAX_STATEMENTS:
        raise InvalidParamsError(f"at most {_MAX_STATEMENTS} statements can be given", {"param": "given"})
    stage("checking")
    chain = Chain(sides, relations, read_given(given, announced))
    judged = chain.last_link()
    result, exchange = judged.result, Exchange({"output": "latex", "latex": True})
    reply: dict[str, Any] = {"verdict": "correct", "reason": None, "against": judged.against, "partly": False}
    if result.basis:
        scope = Scope(result.basis, chain.given)
        if interim.keep:
            interim.keep(reply | exchange.show({"assumptions": scope.as_tried()}))
        settled = scope.settled()
        if not isinstance(settled, Result):
            return reply | exchange.show({"assumptions": settled})
        result = settled
    standing, reason, witness, _ = result
    reply |= {"verdict": "undecided", "reason": reason and reason.template, "partly": standing is Standing.PARTLY}
    if standing is not Standing.REFUTED:
        return reply
    has_parameters = bool(witness and witness.place and judged.link and not judged.link.variables)
    reply |= {"verdict": "incorrect", "wrong": chain.wrong_side(judged), "has_parameters": has_parameters}
    if witness and judged.link and (nearly := nearness(judged.link, witness)):
        reply["nearly"] = nearly
    if params.get("correct") and (found := chain.corrected(judged)):
        text, (_, assumptions, cases) = found
        reply |= {"expected": text, **exchange.show({"assumptions": assumptions, "cases": cases})}
    return reply


def verify_definite(context: "Context | None", exchange: Exchange, reading: Reading) -> dict[str, Any]:
    """Worksheets hold remarks such as `= about 3` here, so a claim that cannot be read is no error."""
    from liouville_kernel.claims.reasons import Open
    from liouville_kernel.claims.stated_value import as_rounded, unconfirmed, verify_value
    from liouville_kernel.conditions.region import Region

    variable = exchange.settle_variable([reading.expr], reading.variable, context.variable if context else None)
    try:
        claim = as_rounded(exchange.params["antiderivative"]) or exchange.expression("antiderivative")
    except (ParseError, DomainError, InvalidParamsError) as error:
        return exchange.reply(fields_of(unconfirmed(Open.UNREADABLE, error.message)))
    assert reading.lower is not None and reading.upper is not None
    trees, signs, conditions = [reading.expr, reading.lower, reading.upper, claim], exchange.signs, exchange.conditions
    if context:
        trees, conditions = [context.expand(tree) for tree in trees], context.with_conditions(conditions)
        signs = {**Region(conditions).signs, **context.signs, **signs}
    abstract = context.tower.derivatives if context else ()
    if any(undefined_functions(tree) or not tree.free.isdisjoint(abstract) for tree in trees):
        return exchange.reply(fields_of(unconfirmed(Open.UNDEFINED)))
    integrand, lower, upper, claim = trees
    options = Options(signs, conditions=conditions)
    judgement, assumptions = verify_value(integrand, variable, (lower, upper), claim, options)
    return exchange.reply(fields_of(judgement) | ({"assumptions": assumptions} if assumptions else {}))
