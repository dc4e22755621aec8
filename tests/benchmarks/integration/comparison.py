"""The kernel and its peers on the same problems."""

import contextlib

from tests.benchmarks.integration.checking import judge
from tests.benchmarks.integration.peers import Unavailable
from tests.benchmarks.integration.systems import Kernel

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
