"""Clients of the Liouville kernel.

print(liouville.integrate("x*exp(x^2)"))

with liouville.connect() as kernel:
    print(kernel.integrate("1/(1 + x^2)", lower=0, upper=1))
"""

TYPE_CHECKING = False  # `typing` is not imported for this, since the command may start again at once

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
        from importlib import import_module

        if name not in __all__:
            raise AttributeError(f"module 'liouville' has no attribute {name!r}")
        home = f"liouville.{_HOMES[name]}" if name in _HOMES else "liouville_protocol.errors"
        return getattr(import_module(home), name)

    def __dir__() -> list[str]:
        return __all__


def load_ipython_extension(shell: object) -> None:
    """What `%load_ext liouville` calls."""
    from liouville.magic import register

    register(shell)
