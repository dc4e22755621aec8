"""The `liouville` command as a process of its own, which `python -m liouville` is too."""

import gc
import os
import sys

from liouville_protocol.limits import WORKER_ENVIRONMENT

_SINGLE_QUESTIONS = ("integrate", "explain", "laplace", "fourier", "mellin", "differentiate", "verify", "solve")
_FOR_A_KERNEL = ("--context", "--connect", "--state")


def run() -> int:
    arguments = sys.argv[1:]
    is_single = bool(arguments) and arguments[0] in _SINGLE_QUESTIONS
    if is_single and not any(each.startswith(_FOR_A_KERNEL) for each in arguments):
        _start_again_as_workers_do()

    if is_single:
        gc.disable()  # it makes little garbage, and a collection would only walk the modules
    from liouville.cli import main

    status = main(arguments)
    if is_single and status == 0:  # the answer is flushed, and nothing is left that needs taking apart
        os._exit(0)
    return status


def _start_again_as_workers_do() -> None:
    """A process with the workers' environment can fork its worker, and so spare a second interpreter its imports."""
    if sys.executable and not WORKER_ENVIRONMENT.items() <= os.environ.items():
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], {**os.environ, **WORKER_ENVIRONMENT})


if __name__ == "__main__":
    sys.exit(run())
