"""Running a family in a process that is killed at the time limit, since FLINT cannot be interrupted."""

import logging
import multiprocessing

from tests.benchmarks.proofs.search import Trial, attempt

_PROCESSES = multiprocessing.get_context("forkserver")
_PROCESSES.set_forkserver_preload([__name__])


def _work(pipe, family, seed, indices):
    logging.disable()
    for index in indices:
        try:
            pipe.send(attempt(family, seed, index))
        except Exception:
            pipe.send(Trial("failed", []))


def run_family(family, seed, count, timeout):
    found = []
    while len(found) < count:
        ours, theirs = _PROCESSES.Pipe(duplex=False)
        worker = _PROCESSES.Process(target=_work, args=(theirs, family, seed, range(len(found), count)), daemon=True)
        worker.start()
        theirs.close()
        try:
            while len(found) < count and ours.poll(timeout):
                found.append(ours.recv())
            last = Trial("timeout", [])
        except EOFError:
            last = Trial("failed", [])
        if len(found) < count:
            found.append(last)
        worker.kill()
        worker.join()
        ours.close()
    return found
