"""What keeping a context built saves."""

import os
import random
import signal
import statistics

from tests.benchmarks.service.measuring import Figure, megabytes, seconds
from tests.service.harness import Server, short_folder, wait_for

HEIGHT = 20


def _level(number):
    return f"log(x + {number})" if number % 2 else f"exp(x^{number // 2} + t{number - 1}^2)"


def _build(wire, name, height):
    wire.result("context/create", name=name)
    levels = range(1, height + 1)
    return [seconds(wire.result, "context/adjoin", context=name, expr=_level(n), name=f"t{n}") for n in levels]


def _replace_worker(wire):
    (old,) = wire.wait_for_workers(1)
    os.kill(old["pid"], signal.SIGKILL)
    wait_for(lambda: wire.wait_for_workers(1)[0]["pid"] != old["pid"])
    wire.result("integrate", expr="x*exp(x)", cache=False)  # a new process pays for its first page faults


def tower(seed):
    warm, cold = [], []
    with short_folder() as folder, Server(folder, "--workers", 1) as server:
        wire = server.client()
        for attempt in range(7):
            _replace_worker(wire)
            warm.append(_build(wire, f"c{attempt}", HEIGHT)[-1])
            wire.result("context/undo", context=f"c{attempt}")
            _replace_worker(wire)
            cold.append(seconds(wire.result, "context/adjoin", context=f"c{attempt}", expr=_level(HEIGHT)))
    yield Figure("adjoining the 20th generator", 1e3 * statistics.median(warm), "ms")
    yield Figure("the same on a worker that must rebuild 19", 1e3 * statistics.median(cold), "ms")
    yield Figure("built / rebuilt", statistics.median(warm) / statistics.median(cold), at_most=0.5)


def warm_context(seed):
    generator = random.Random(seed)
    warm, cold = [], []
    with short_folder() as folder, Server(folder, "--workers", 1) as server:
        wire = server.client()
        _build(wire, "c", 8)
        for _ in range(15):
            _replace_worker(wire)
            for times in (cold, warm):
                expr = f"({generator.randint(1, 10**6)}*t1 + 1)/((x + 1)*(t1^2 + 1)^2)"
                times.append(seconds(wire.result, "integrate", context="c", expr=expr))
    yield Figure("new integral in a warm context of 8 generators", 1e3 * statistics.median(warm), "ms")
    yield Figure("the same in a cold one", 1e3 * statistics.median(cold), "ms")
    yield Figure("cold / warm", statistics.median(cold) / statistics.median(warm))


def many_contexts(seed):
    with short_folder() as folder, Server(folder, "--workers", 1) as server:
        wire, made = server.client(), 0
        for total in (100, 1000):
            times = []
            for number in range(made, total):
                wire.result("context/create", name=f"c{number}")
                times.append(seconds(wire.result, "context/adjoin", context=f"c{number}", expr=f"log(x + {number})"))
            made = total
            yield Figure(f"a stored change, among {total} contexts", 1e3 * statistics.median(times[-50:]), "ms")
            yield Figure(f"memory, with {total} contexts", megabytes(server), "MB")
