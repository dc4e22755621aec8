"""Asking the kernel and judging its reply, in a process that a signal ends at the time limit."""

import contextlib
import logging
import multiprocessing
import random
import signal
import time
from typing import NamedTuple

from tests.benchmarks.definite.judging import judge

import liouville_kernel.definite  # noqa: F401  loaded once, before the fork
from liouville_kernel.requests.calculus import integrate
from liouville_kernel.requests.handler import Volatile

_PROCESSES = multiprocessing.get_context("fork")


class Trial(NamedTuple):
    outcome: str  # complete, incomplete (some values are said to remain), unknown, timeout or failed
    counts: dict
    faults: list
    cases: tuple = ()
    seconds: float = 0


def _reply(integral):
    limits = {"lower": integral.lower, "upper": integral.upper, "assume": list(integral.assume)}
    return integrate({"expr": integral.integrand, "var": "x", "syntax": "sympy", **limits}, lambda stage: None)


def trial_of(integral, timeout):
    began = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, timeout)
    try:
        reply = _reply(integral)
    except Exception as error:
        return Trial("failed", {}, [repr(error)])
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    seconds = time.process_time() - began
    if type(reply) is Volatile and "cases" not in reply:
        return Trial("failed", {}, [reply["reason"]])
    cases = [(case["value"] or case["status"], *case["assumptions"]) for case in (reply, *reply["cases"])]
    outcome = "unknown" if cases[0][0] == "unknown" else "incomplete" if cases[-1][0] == "unknown" else "complete"
    counts, faults = judge(integral, reply, random.Random(str(integral)))
    return Trial(outcome, dict(counts), faults, tuple(cases), seconds)


def _work(pipe, integrals, timeout):
    logging.disable()
    for integral in integrals:
        pipe.send(trial_of(integral, timeout))


def trials(integrals, timeout):
    done = 0
    while done < len(integrals):
        ours, theirs = _PROCESSES.Pipe(duplex=False)
        worker = _PROCESSES.Process(target=_work, args=(theirs, integrals[done:], timeout), daemon=True)
        worker.start()
        theirs.close()
        with ours, contextlib.suppress(EOFError):
            while True:
                yield ours.recv()
                done += 1
        worker.join()
        if done < len(integrals):
            late = worker.exitcode == -signal.SIGPROF
            yield Trial("timeout", {}, []) if late else Trial("failed", {}, ["the process ended"])
            done += 1
