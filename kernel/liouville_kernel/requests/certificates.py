"""The certificate of a proof, and `recheck`. The search and the checker are imported only when one is asked for."""

import logging
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from liouville_kernel.expressions.tree import Expr
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.requests.handler import Stage, Volatile, interim
from liouville_kernel.syntax.dialects import read, stored_text
from liouville_protocol.errors import InvalidParamsError, LiouvilleError

if TYPE_CHECKING:
    from liouville_kernel.contexts import Context

log = logging.getLogger("liouville.worker")


def with_certificate(
    result: dict[str, Any], context: "Context | None", integrand: Expr, variable: str, options: Options
) -> dict[str, Any]:
    """The result of a proof, with its certificate or the reason why it has none. `integrand` is written out."""
    from liouville_kernel.certify.driver import Uncertified, certify

    options.on_stage("certifying")
    if interim.keep:
        interim.keep(result | {"uncertified": Uncertified.OUT_OF_TIME.value})
    if context:
        signs = {**context.signs, **options.signs}
        options = replace(options, signs=signs, conditions=context.with_conditions(options.conditions))
    try:
        is_abstract = context and not integrand.free.isdisjoint(context.tower.derivatives)
        found = Uncertified.CONTEXT if is_abstract else certify(integrand, variable, options)
    except MemoryError:
        raise
    except Exception as error:  # the verdict stands without it
        log.error("%.200r in the search for a certificate of %.300s", error, stored_text(integrand))
        found = Uncertified.FAULT
    if not isinstance(found, Uncertified):
        return result | {"certificate": found}
    result = result | {"uncertified": found.value}
    return Volatile(result) if found in (Uncertified.OUT_OF_TIME, Uncertified.FAULT) else result


def recheck(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    from liouville_kernel.recheck.checker import check
    from liouville_kernel.recheck.refusal import MalformedError, RefusedError, require

    stage("checking")
    try:
        claim = check(params["certificate"])
        require(params.get("var", claim.variable) == claim.variable, "the certificate is for another variable")
        require("expr" not in params or _means(params, claim.integrand), "the certificate is for another integrand")
    except MalformedError as error:
        raise InvalidParamsError(str(error), {"param": "certificate"}) from None
    except RefusedError as error:
        return {"status": "refused", "reason": str(error)}
    return {
        "status": "confirmed",
        "reason": claim.reason,
        "integrand": stored_text(claim.integrand),
        "var": claim.variable,
        "near": claim.near,
        "trusted": list(claim.trusted),
    }


def _means(params: dict[str, Any], integrand: Expr) -> bool:
    """A result names the syntax of its input and may be printed in another, so the text is also recognised."""
    for syntax in dict.fromkeys((params.get("syntax"), None)):
        with suppress(LiouvilleError):
            reading = read(params["expr"], syntax, integrand.free, True)
            if reading.lower is None and stored_text(reading.expr) == stored_text(integrand):
                return True
    return False
