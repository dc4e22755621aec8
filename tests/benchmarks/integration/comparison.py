"""The kernel and its peers on the same problems."""

import contextlib

from tests.benchmarks.integration.checking import judge
from tests.benchmarks.integration.peers import Unavailable
from tests.benchmarks.integration.systems import Kernel, peak_megabytes, processor_seconds

_KEPT_CHARACTERS = 2000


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


def compare(systems, problems, judge=judge):
    """A record for each problem. One system works at a time, and the checks come after the timing."""
    columns = {system.name: [system.integrate(problem) for problem in problems] for system in systems}
    return [
        _record(problem, {name: column[index] for name, column in columns.items()}, judge)
        for index, problem in enumerate(problems)
    ]


def compare_in_turns(systems, problems, judge, megabytes, by_processor_time=False):
    """A change in the machine's load then meets all systems alike. `megabytes` keeps each one's peak memory."""
    rows = []
    for problem in problems:
        rows.append({})
        for system in systems:
            pid = system.pid()
            before = processor_seconds(pid)
            reply = system.integrate(problem)
            if by_processor_time:
                reply = reply._replace(seconds=max(processor_seconds(pid) - before, 0))
            rows[-1][system.name] = reply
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
