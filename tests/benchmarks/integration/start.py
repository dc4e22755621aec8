"""The time of `liouville integrate x`, beside that of importing the libraries that it cannot do without."""

import resource
import statistics
import subprocess
import sys
import time

from tests.service.harness import Server, environment, short_folder

GOAL = 1.5
_CLOCKS = ("wall", "processor")
HEADING = f"{'':<24}{'ms':>7}{'floor':>7}{'ratio':>7}{'processor ms':>15}{'floor':>7}{'ratio':>7}"
LEGEND = f"""\
floor: `import flint, gmpy2` alone, and `import zmq, msgpack` with a running kernel. The goal is a ratio of {GOAL}.
Times are medians. A ratio is the median of those of the rounds, in each of which the commands take turns."""
# What the `liouville` script of an installation runs.
_SCRIPT = "import re, sys; from liouville.__main__ import run; sys.exit(run())"


def _processor_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _timed(arguments):
    """Seconds on the clock, and on the processor for all its processes."""
    variables = environment()
    began, used = time.perf_counter(), _processor_seconds()
    subprocess.run([sys.executable, "-P", "-c", *arguments], env=variables, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - began, _processor_seconds() - used


def measure(rounds):
    """A record for each way to ask."""
    with short_folder() as folder, Server(folder, "--workers", 1) as server:
        server.client().wait_for_workers(1)
        pairs = {
            "alone": ([_SCRIPT, "integrate", "x"], ["import flint, gmpy2"]),
            "with a running kernel": ([_SCRIPT, "integrate", "x", "--state", str(folder)], ["import zmq, msgpack"]),
        }
        _, *timings = [  # the first round writes the bytecode
            {way: [_timed(line) for line in lines] for way, lines in pairs.items()} for _ in range(rounds + 1)
        ]
    return [
        {"way": way, **{clock: _summary([each[way] for each in timings], index) for index, clock in enumerate(_CLOCKS)}}
        for way in pairs
    ]


def _summary(pairs, clock):
    return {
        "seconds": statistics.median(ours[clock] for ours, _ in pairs),
        "floor": statistics.median(floor[clock] for _, floor in pairs),
        "ratio": statistics.median(ours[clock] / floor[clock] for ours, floor in pairs),
    }


def line(record):
    wall, processor = (
        f"{1e3 * record[clock]['seconds']:7.0f}{1e3 * record[clock]['floor']:7.0f}{record[clock]['ratio']:7.2f}"
        for clock in _CLOCKS
    )
    return f"{record['way']:<24}{wall}{processor:>29}"
