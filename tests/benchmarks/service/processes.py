"""Whole commands: start-up, memory at rest, and batches."""

import os
import random
import subprocess
import sys
from functools import partial

from tests.benchmarks.service.measuring import Figure, integrand, medians, megabytes
from tests.service.harness import COMMAND, Server, environment, short_folder


def _run(line):
    subprocess.run(line, check=True, stdout=subprocess.DEVNULL, env=environment())


def cold_start(seed):
    lines = [*COMMAND, "integrate", "x*exp(x^2)"], [sys.executable, "-c", "import sympy"]
    actions = [partial(_run, line) for line in lines]
    medians(actions, rounds=1)
    ours, sympy = medians(actions, rounds=9)
    yield Figure("liouville integrate", 1e3 * ours, "ms")
    yield Figure("import sympy", 1e3 * sympy, "ms")
    yield Figure("integrate / import sympy", ours / sympy, at_most=1)


def idle_memory(seed):
    with short_folder() as folder, Server(folder, "--workers", 2) as server:
        wire = server.client()
        wire.wait_for_workers(2)
        wire.result("integrate", expr="x*exp(x^2)")
        yield Figure("two workers, shared pages counted once", megabytes(server), "MB", at_most=200)
        yield Figure("two workers, resident sizes added up", megabytes(server, "rss"), "MB")


def batch(seed, lines=5000):
    generator = random.Random(seed)
    with short_folder() as folder:
        (folder / "in.txt").write_text("".join(f"{integrand(generator)}\n" for _ in range(lines)))
        _run([*COMMAND, "batch", os.devnull])
        _run([*COMMAND, "integrate", "x"])
        actions = [partial(_run, [*COMMAND, "batch", folder / "in.txt", "--workers", count]) for count in "12"]
        one, two = medians(actions, rounds=1)
    yield Figure("lines a second, one worker", lines / one)
    yield Figure("lines a second, two workers", lines / two)
    yield Figure("two workers / one", one / two, at_least=1.7)
