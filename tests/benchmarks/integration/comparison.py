"""The kernel and its peers on the same problems."""

import contextlib

from tests.benchmarks.integration.checking import judge
from tests.benchmarks.integration.peers import Unavailable
from tests.benchmarks.integration.systems import Kernel, peak_megabytes, processor_seconds

_KEPT_CHARACTERS = 2000
_TICK = 1e-6  # seconds; a process that has gone has no time to report


@contextlib.contextmanager
def running(peers, timeout, kernel=Kernel):
    with contextlib.ExitStack() as stack:
        systems = [stack.enter_context(contextlib.closing(kernel(timeout)))]
        for peer in peers:
            try:
                systems.append(stack.enter_context(contextlib.closing(peer(timeout))))
            except Unavailable as reason:
                print(f"{peer.name} is skipped: {reason}")
        yield systems


def compare(systems, problems, judge=judge, megabytes=None, by_processor_time=False):
    """A record for each problem. The checks come after the timing, and `megabytes` keeps each system's peak memory.

    The systems take turns at each problem, so that a change in the machine's load meets them all alike.
    """
    rows = []
    for problem in problems:
        rows.append({})
        for system in systems:
            pid = system.pid()
            processes = [pid, *system.other_pids]
            before = sum(map(processor_seconds, processes))
            reply = system.integrate(problem)
            if by_processor_time:
                reply = reply._replace(seconds=max(sum(map(processor_seconds, processes)) - before, _TICK))
            rows[-1][system.name] = reply
            if megabytes is not None:
                megabytes[system.name] = max(megabytes.get(system.name, 0), peak_megabytes(pid))
    return [_record(problem, replies, judge) for problem, replies in zip(problems, rows, strict=True)]


def _record(problem, replies, judge):
    outcomes = judge(problem, replies)
    results = {
        name: {
            "outcome": outcomes[name],
            "seconds": reply.seconds,
            "characters": len(reply.text),
            "text": reply.text[:_KEPT_CHARACTERS],
        }
        for name, reply in replies.items()
    }
    return {"integrand": problem.integrand, "var": problem.var, "results": results}
