"""The handler of each method.

Handlers are imported on first use, since one integral from the command line should not pay for them all.
"""

import importlib
import logging
from itertools import product
from typing import Any

from liouville_kernel.requests.handler import Handler, Stage
from liouville_kernel.syntax import SYNTAXES, read, render
from liouville_protocol.step_messages import STEP_METHODS

log = logging.getLogger("liouville.worker")

_HOMES = {
    "integrate": "calculus.integrate",
    "explain": "explain.explain",
    "differentiate": "calculus.differentiate",
    "verify": "calculus.verify",
    "recheck": "certificates.recheck",
    "plot": "graphs.plot",
    "check": "claims.check",
    "solve_ode": "equations.solve_ode",
    **{method.name: f"steps.{method.name}" for method in STEP_METHODS},
    **{f"context/{name}": f"changes.{name}" for name in ("describe", "adjoin", "define", "assume")},
    "stats": "counts.cache_counts",
}
# Between them these pass through the parts that short problems import on demand, and through the common paths
# often enough for the interpreter to specialise their code.
_WARM_UP = (
    "x*exp(x^2) + log(x)/x + 1/(x^3 + 2)",
    "(x*log(2*x) - x - 1)*exp(x + 3)/log(5)",
    "(exp(x) + x*exp(x) - 1)/(x*exp(x) - x + 4)^2",
    "log(log(x^2 + 1))*x/(x^2 + 1)",
    "x^3/((a + b*x)^2*(x^2 + c))",
    "sin(x)^3/(2 + cos(x))",
    "x*cos(a + b*x) + 1/(3 + sin(a + b*x))",
    "sqrt(x^2 + a)/x",
    "x^2*asin(x)",
    "exp(x)/x",
    "1/sqrt(x*sqrt(x) - x^2)",
    "sqrt(x^2 + x^4)",
)


class _Handlers(dict[str, Handler]):
    def __missing__(self, method: str) -> Handler:
        module, name = _HOMES[method].split(".")
        self[method] = getattr(importlib.import_module(f"{__package__}.{module}"), name)
        return self[method]


HANDLERS = _Handlers()


def warm_up() -> None:
    """Run once before the workers are forked, so that none of them pays for an import during a request."""
    stage: Stage = log.debug
    try:
        for text, syntax in product(_WARM_UP, ("plain", "sympy")):
            params: dict[str, Any] = {"expr": text, "var": "x", "syntax": syntax, "latex": syntax == "plain"}
            HANDLERS["integrate"](params, stage)
        for syntax in SYNTAXES:
            read(render(read("exp(x)/2").expr, syntax), syntax)
        for method in _HOMES:
            HANDLERS[method]
    except Exception:
        log.exception("the warm-up failed")
