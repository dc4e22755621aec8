"""Benchmarks of the service: `python -m tests.benchmarks.service [NAME...]`. Exits with 1 if a goal is missed."""

import argparse
import os
import sys

from tests.benchmarks.service import contexts, latency, load, processes

BENCHMARKS = {
    "round-trip": latency.round_trip,
    "stopping": latency.stopping,
    "cold-start": processes.cold_start,
    "idle-memory": processes.idle_memory,
    "batch": processes.batch,
    "tower": contexts.tower,
    "warm-context": contexts.warm_context,
    "many-contexts": contexts.many_contexts,
    "load": load.load,
    "long-run": load.long_run,
}


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmarks.service")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)} (default: all)")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"no benchmark named {min(unknown)}")
    print(f"{os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f}")
    missed = False
    for name in options.names or BENCHMARKS:
        print(name)
        for figure in BENCHMARKS[name](options.seed):
            print(f"  {figure}", flush=True)
            missed |= not figure.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
