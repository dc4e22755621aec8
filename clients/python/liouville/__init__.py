"""Clients of the Liouville kernel.

print(liouville.integrate("x*exp(x^2)"))

with liouville.connect() as kernel:
    print(kernel.integrate("1/(1 + x^2)", lower=0, upper=1))
"""

import importlib
from typing import TYPE_CHECKING

from liouville_protocol.errors import (
    BusyError,
    CancelledError,
    ConflictError,
    DomainError,
    InternalError,
    InvalidParamsError,
    InvalidRequestError,
    KernelUnavailableError,
    LiouvilleError,
    MemoryLimitError,
    NotFoundError,
    ParseError,
    StorageError,
    TimeLimitError,
    TooLargeError,
    UnknownMethodError,
)

__all__ = [
    "Adjoined",
    "AsyncContext",
    "AsyncKernel",
    "BusyError",
    "CancelledError",
    "ConflictError",
    "Context",
    "Description",
    "DomainError",
    "Explanation",
    "Formula",
    "Integral",
    "InternalError",
    "InvalidParamsError",
    "InvalidRequestError",
    "Kernel",
    "KernelUnavailableError",
    "LiouvilleError",
    "MemoryLimitError",
    "NotFoundError",
    "ParseError",
    "Recheck",
    "Result",
    "Solution",
    "StorageError",
    "TimeLimitError",
    "TooLargeError",
    "UnknownMethodError",
    "Verification",
    "connect",
    "connect_async",
    "differentiate",
    "explain",
    "integrate",
    "recheck",
    "solve_ode",
    "verify",
]

if TYPE_CHECKING:
    from liouville.client.asynchronous import AsyncContext, AsyncKernel, connect_async
    from liouville.client.blocking import Context, Kernel, connect
    from liouville.client.default import differentiate, explain, integrate, recheck, solve_ode, verify
    from liouville.explanation import Explanation
    from liouville.results import Adjoined, Description, Formula, Integral, Recheck, Result, Solution, Verification
else:
    # Imported on first use: ZeroMQ and asyncio would double the time of one integral from the command line.
    _HOMES = {
        "Explanation": "explanation",
        **dict.fromkeys(("AsyncContext", "AsyncKernel", "connect_async"), "client.asynchronous"),
        **dict.fromkeys(("Context", "Kernel", "connect"), "client.blocking"),
        **dict.fromkeys(("differentiate", "explain", "integrate", "recheck", "solve_ode", "verify"), "client.default"),
        **dict.fromkeys(
            ("Adjoined", "Description", "Formula", "Integral", "Recheck", "Result", "Solution", "Verification"),
            "results",
        ),
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'liouville' has no attribute {name!r}")
        return getattr(importlib.import_module(f"liouville.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__


def load_ipython_extension(shell: object) -> None:
    """What `%load_ext liouville` calls."""
    from liouville.magic import register

    register(shell)
