"""What a worker does for each method: read, compute, print.

Handlers are imported on first use, since one integral from the command line should not pay for them all.
"""

import importlib
import logging
from typing import Any

from liouville_kernel.service.workers.wire import Handler, Stage
from liouville_kernel.syntax import SYNTAXES, read, render
from liouville_protocol.step_messages import STEP_METHODS

log = logging.getLogger("liouville.worker")

_HOMES = {
    "integrate": "calculus.integrate",
    "differentiate": "calculus.differentiate",
    "verify": "calculus.verify",
    **{method.name: f"steps.{method.name}" for method in STEP_METHODS},
    **{f"context/{name}": f"changes.{name}" for name in ("describe", "adjoin", "define", "assume")},
    "stats": "counts.cache_counts",
}
# Between them these pass through each part of the engine that is imported on demand.
_WARM_UP = ("x*exp(x^2) + log(x)/x + 1/(x^3 + 2)", "sin(x)^3/(2 + cos(x))", "sqrt(x^2 + a)/x", "exp(x)/x")


class _Handlers(dict[str, Handler]):
    def __missing__(self, method: str) -> Handler:
        module, name = _HOMES[method].split(".")
        self[method] = getattr(importlib.import_module(f"{__name__}.{module}"), name)
        return self[method]


HANDLERS = _Handlers()


def warm_up() -> None:
    """Run once before the workers are forked, so that none of them pays for an import during a request."""
    stage: Stage = log.debug
    try:
        for text in _WARM_UP:
            params: dict[str, Any] = {"expr": text, "var": "x", "output": "sympy", "latex": True}
            HANDLERS["integrate"](params, stage)
        for syntax in SYNTAXES:
            read(render(read("exp(x)/2").expr, syntax), syntax)
        for method in _HOMES:
            HANDLERS[method]
    except Exception:
        log.exception("the warm-up failed")
