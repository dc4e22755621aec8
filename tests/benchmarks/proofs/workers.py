"""Running problems in a process that a signal ends at the time limit, since FLINT cannot be interrupted."""

import contextlib
import logging
import multiprocessing
import signal
from functools import partial

from tests.benchmarks.proofs.search import Trial, attempt

_PROCESSES = multiprocessing.get_context("fork")  # so that a new one has the kernel loaded


def _work(pipe, work, items, seconds, otherwise):
    logging.disable()
    for item in items:
        signal.setitimer(signal.ITIMER_PROF, seconds)  # processor time, so that a busy machine changes nothing
        try:
            pipe.send(work(item))
        except Exception:
            pipe.send(otherwise("failed"))
    signal.setitimer(signal.ITIMER_PROF, 0)


def run_each(work, items, seconds, otherwise):
    """work(item) for each, or else otherwise("timeout") or otherwise("failed")."""
    found = []
    while len(found) < len(items):
        ours, theirs = _PROCESSES.Pipe(duplex=False)
        worker = _PROCESSES.Process(target=_work, args=(theirs, work, items[len(found) :], seconds, otherwise))
        worker.daemon = True
        worker.start()
        theirs.close()
        with ours, contextlib.suppress(EOFError):
            while True:
                found.append(ours.recv())
        worker.join()
        if len(found) < len(items):
            found.append(otherwise("timeout" if worker.exitcode == -signal.SIGPROF else "failed"))
    return found


def run_family(family, seed, count, seconds, attempt=attempt):
    return run_each(partial(attempt, family, seed), range(count), seconds, Trial.cut_off)
