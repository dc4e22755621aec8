"""Search for a false proof among problems that are elementary, convergent or Liouvillian by construction.

    python -m tests.benchmarks.proofs [FAMILY...]

Exits with 1 if the kernel gives a proof for one of them, or fails on it. The checker of certificates is asked about
each `nonelementary`. With --checker, it is put to all the elementary problems, in place of the decision procedure.
"""

import argparse
import math
import os
import sys
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from tests.benchmarks.proofs.search import (
    ELEMENTARY,
    FALSE_PROOFS,
    FAMILIES,
    Trial,
    attempt,
    attempt_certificate,
    problem_of,
)
from tests.benchmarks.proofs.workers import run_each, run_family

from liouville_kernel.integrals.criteria import CRITERIA

FAULTS = (*FALSE_PROOFS, "failed")
# These get a smaller share: after the last test of a proof, many of them run into the time limit.
_COSTLY = (
    "long divisors",
    "bad primes",
    "nested logarithms",
    "many residues",
    "curves with parameters",
    "related radicals",
    "irrational exponents",
    "algebraic poles",
)


def main():
    parser = argparse.ArgumentParser(
        "python -m tests.benchmarks.proofs", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("families", nargs="*", metavar="FAMILY", help="all by default")
    parser.add_argument("--count", type=int, default=100_000, help="problems in all (default: 100000)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--timeout", type=float, default=0.5, help="processor seconds a problem (default: 0.5)")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--checker", action="store_true", help="search for a false certificate")
    options = parser.parse_args()
    known, work = (ELEMENTARY, attempt_certificate) if options.checker else (FAMILIES, attempt)
    if unknown := set(options.families) - set(known):
        parser.error(f"no family '{min(unknown)}'; choose from: {', '.join(known)}")
    families = options.families or list(known)
    shares = {family: 1 if family in _COSTLY else 6 for family in families}
    counts = {family: math.ceil(options.count * share / sum(shares.values())) for family, share in shares.items()}
    near, total = defaultdict(Counter), Counter()
    with ProcessPoolExecutor(options.jobs) as pool:
        jobs = [
            pool.submit(run_family, family, options.seed, counts[family], options.timeout, work) for family in families
        ]
        for family, job in zip(families, jobs, strict=True):
            trials = job.result()
            statuses = Counter(trial.status for trial in trials)
            total += statuses
            print(f"{family:28}", ", ".join(f"{n} {status}" for status, n in statuses.most_common()), flush=True)
            for index, trial in enumerate(trials):
                for name in trial.near:
                    near[name][family] += 1
                if trial.status in FAULTS:
                    print(f"  {trial.status.upper()} {index}:", *problem_of(family, options.seed, index), flush=True)
                if trial.status == "nonelementary":
                    (second,) = run_each(partial(attempt_certificate, family, options.seed), [index], 10, Trial.cut_off)
                    print("    the checker:", second.status, flush=True)
    if not options.checker:
        print(f"\n{'proof site':28} problems that reached its last test, and the families with the most")
    for criterion in () if options.checker else CRITERIA:
        reached = near[criterion.name]
        print(f"{criterion.name:28} {reached.total():6}  {', '.join(name for name, _ in reached.most_common(3))}")
    false = sum(total[status] for status in FALSE_PROOFS)
    print(f"\n{total.total()} problems: {false} false proofs, {total['failed']} failed, {total['timeout']} timed out")
    return int(false + total["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
