"""Handlers that misbehave to order. An integrand that begins with `!` is an order; any other is integrated.

Run as a program, with settings as JSON, this is a kernel that uses them.
"""

import json
import logging
import signal
import sys
import time
from pathlib import Path

from liouville_kernel.requests import table as handlers


def stall_in_flint():
    import flint

    flint.fmpz((2**521 - 1) * (2**607 - 1)).factor()


def exhaust_in_flint():
    import flint

    flint.fmpz_poly([0, 1]).left_shift(2**31)


def exhaust_in_python():
    hoard = []
    while True:
        hoard.append(bytes(1 << 24))


def recurse(depth):
    """Through C as well as Python, as comparing two deep trees does."""
    return depth and next(map(recurse, [depth - 1]))


LEAKED = []
ORDERS = {
    "echo": lambda *words: None,
    "sleep": lambda seconds, *words: time.sleep(float(seconds)),
    "await": lambda path, *words: [time.sleep(0.005) for _ in iter(Path(path).exists, True)],
    "flint": stall_in_flint,
    "hoard": exhaust_in_python,
    "hoard-flint": exhaust_in_flint,
    "leak": lambda: LEAKED.append(b"x" * (20 << 20)),
    "crash": lambda: signal.raise_signal(signal.SIGSEGV),
    "fault": lambda: 1 / 0,
    "recurse": lambda depth: recurse(int(depth)),
    "bulk": lambda size, *words: None,
}


def obey_or(method):
    def handler(params, stage):
        text = params["expr"]
        if not (isinstance(text, str) and text.startswith("!")):
            return handlers.HANDLERS[method](params, stage)
        order, *arguments = text[1:].split()
        stage(order)
        ORDERS[order](*arguments)
        answer = "x" * int(arguments[0]) if order == "bulk" else text
        return {"status": "elementary", "antiderivative": answer, "assumptions": [], "var": f"{time.time_ns()}"}

    return handler


class Handlers(dict):
    def __missing__(self, method):
        return handlers.HANDLERS[method]


HANDLERS = Handlers(integrate=obey_or("integrate"), differentiate=obey_or("differentiate"))


def warm_up():
    """Left cold, so that tests start sooner."""


if __name__ == "__main__":
    from liouville_kernel.service.server import serve
    from liouville_kernel.service.settings import Settings

    logging.basicConfig(level=logging.INFO)
    serve(Settings(Path(sys.argv[1]), **{"handlers": "tests.service.hazards", **json.loads(sys.argv[2])}))
