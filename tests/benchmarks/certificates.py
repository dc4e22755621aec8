"""Measure the share of proofs that have a certificate which the checker confirms.

    python -m tests.benchmarks.certificates [FILE...]

A file has a line {"integrand": TEXT, "var": TEXT} for each problem, in SymPy's syntax, and may be gzipped. With no
file, the problems are generated. Exits with 1 if a certificate is refused, or a share is below --need.
"""

import argparse
import json
import sys
from collections import Counter
from functools import partial
from pathlib import Path
from time import process_time
from typing import NamedTuple

from tests.benchmarks.integration.problems import generate, load
from tests.benchmarks.proofs.workers import run_each

import liouville_kernel.certify.driver  # noqa: F401  or each new worker would load it on the clock
from liouville_kernel.requests.table import HANDLERS, warm_up


class Outcome(NamedTuple):
    status: str
    detail: str = ""
    seconds: float = 0.0  # of the check


def _ask(method, **params):
    return HANDLERS[method](params, lambda stage: None)


def _integrate(problem, **more):
    return _ask("integrate", expr=problem.integrand, var=problem.var, syntax="sympy", **more)


def _verdict(problem):
    return Outcome(_integrate(problem)["status"])


def _certify(problem):
    reply = _integrate(problem, certificate=True)
    if "certificate" not in reply:
        return Outcome("uncertified", reply["uncertified"])
    certificate, start = json.loads(json.dumps(reply["certificate"])), process_time()
    found = _ask("recheck", certificate=certificate, expr=problem.integrand, var=problem.var, syntax="sympy")
    return Outcome(found["status"], certificate["criterion"], process_time() - start)


def measure(problems, seconds):
    """The proofs are counted first, so that one whose certificate takes too long counts against the share."""
    run = partial(run_each, seconds=seconds, otherwise=Outcome)
    proved = [p for p, found in zip(problems, run(_verdict, problems), strict=True) if found.status == "nonelementary"]
    return list(zip(proved, run(_certify, proved), strict=True))


def main(arguments=None):
    parser = argparse.ArgumentParser(
        "python -m tests.benchmarks.certificates", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("files", nargs="*", metavar="FILE", type=Path)
    parser.add_argument("--sample", type=int, default=300, help="problems of each file; 0 for all (default: 300)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--timeout", type=float, default=5, help="processor seconds a request (default: 5)")
    parser.add_argument("--need", type=float, default=95, help="percent (default: 95)")
    parser.add_argument("--list", action="store_true", help="show each proof that has no confirmed certificate")
    options = parser.parse_args(arguments)
    samples = {}
    for path in options.files:
        try:
            samples[path.name] = load(path, options.sample, options.seed)
        except (OSError, EOFError, ValueError) as error:
            parser.error(f"{path}: {error}")
    warm_up()
    is_short = False
    for name, problems in (samples or {"generated": generate("nonelementary", options.sample, options.seed)}).items():
        outcomes = measure(problems, options.timeout)
        times = sorted(found.seconds for _, found in outcomes if found.status == "confirmed")
        share = 100 * len(times) / max(1, len(outcomes))
        print(f"{name}: {len(problems)} problems, seed {options.seed}, {len(outcomes)} proofs, {share:.1f}% confirmed")
        for (status, detail), count in Counter(found[:2] for _, found in outcomes).most_common():
            print(f"{count:7}  {status}  {detail}")
        if times:
            print(f"  a check takes {1000 * times[len(times) // 2]:.1f} ms in the median, {times[-1]:.2f} s at most")
        for problem, found in outcomes if options.list else ():
            if found.status != "confirmed":
                print(f"  {found.status}: {problem.integrand}")
        is_short |= share < options.need or any(found.status in ("refused", "failed") for _, found in outcomes)
        sys.stdout.flush()
    return int(is_short)


if __name__ == "__main__":
    sys.exit(main())
