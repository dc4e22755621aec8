"""Running a family in a process that a signal ends at the time limit, since FLINT cannot be interrupted."""

import contextlib
import logging
import multiprocessing
import signal

from tests.benchmarks.proofs.search import Trial, attempt

_PROCESSES = multiprocessing.get_context("fork")  # so that a new one has the kernel loaded


def _work(pipe, family, seed, indices, seconds):
    logging.disable()
    for index in indices:
        signal.setitimer(signal.ITIMER_PROF, seconds)  # processor time, so that a busy machine changes nothing
        try:
            pipe.send(attempt(family, seed, index))
        except Exception:
            pipe.send(Trial("failed", []))
    signal.setitimer(signal.ITIMER_PROF, 0)


def run_family(family, seed, count, seconds):
    found = []
    while len(found) < count:
        ours, theirs = _PROCESSES.Pipe(duplex=False)
        worker = _PROCESSES.Process(target=_work, args=(theirs, family, seed, range(len(found), count), seconds))
        worker.daemon = True
        worker.start()
        theirs.close()
        with ours, contextlib.suppress(EOFError):
            while True:
                found.append(ours.recv())
        worker.join()
        if len(found) < count:
            found.append(Trial("timeout" if worker.exitcode == -signal.SIGPROF else "failed", []))
    return found
