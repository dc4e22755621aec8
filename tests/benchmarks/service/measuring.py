"""Figures, timing and seeded integrands."""

import math
import statistics
import time
from typing import NamedTuple

import psutil


class Figure(NamedTuple):
    name: str
    value: float
    unit: str = ""
    at_least: float = -math.inf
    at_most: float = math.inf

    @property
    def met(self):
        return self.at_least <= self.value <= self.at_most

    def __str__(self):
        bounds = (("at least", self.at_least), ("at most", self.at_most))
        goal = "".join(f"{word} {bound:g}" for word, bound in bounds if math.isfinite(bound))
        verdict = goal and f"{goal}: {'met' if self.met else 'MISSED'}"
        value = f"{self.value:.0f}" if self.value >= 100 or self.value % 1 == 0 else f"{self.value:.2f}"
        return f"{self.name:<56}{value:>8} {self.unit:<4}{verdict}".rstrip()


def seconds(action, *arguments, **options):
    began = time.perf_counter()
    action(*arguments, **options)
    return time.perf_counter() - began


def medians(actions, rounds, burst=1):
    """The actions take turns, so that a change in the machine's load reaches them all."""
    samples = [[] for _ in actions]
    for _ in range(rounds):
        for action, times in zip(actions, samples, strict=True):
            times += [seconds(action) for _ in range(burst)]
    return [statistics.median(times) for times in samples]


def megabytes(server, measure="pss"):
    """`pss` counts a page that processes share once; `rss` counts it for each."""
    processes = [psutil.Process(server.process.pid), *server.family]
    sizes = [process.memory_full_info() for process in processes]
    return sum(getattr(size, measure, size.rss) for size in sizes) / 1e6


def integrand(generator):
    a, b, c = (generator.randint(1, 999) for _ in range(3))
    n = generator.randint(1, 3)
    return generator.choice(
        [
            f"({a}*x**{n} + {b})*exp({c}*x)",
            f"({a}*x + {b})/((x**2 + {c})*(x + {n})**2)",
            f"x**{n}*log({a}*x + {b})",
            f"exp({n}*x)/({a} + {b}*exp(x))**2",
            f"{a}*x + exp({b}*x**2)",
        ]
    )
