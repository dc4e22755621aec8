"""python -m tests.benchmarks.continuity [--seed N] [--count N]: exits 1 if an answer jumps with no warning."""

import argparse
import sys
from collections import Counter

from tests.benchmarks.continuity.families import integrand
from tests.benchmarks.continuity.judging import first_jump, reply_to, warns
from tests.benchmarks.integration.formulas import Unreadable


def grade(text, seed):
    reply = reply_to(text)
    if reply["antiderivative"] is None:
        return "no answer", None
    try:
        jump = first_jump(text, reply["antiderivative"], seed)
    except Unreadable:
        return "unchecked", None
    if warns(reply):
        return "warned" if jump else "warned, no jump seen", jump
    return "SILENT JUMP" if jump else "continuous", jump


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="that of the first integrand")
    parser.add_argument("--count", type=int, default=300)
    options, grades = parser.parse_args(), Counter()
    for seed in range(options.seed, options.seed + options.count):
        text = integrand(seed)[1]
        mark, jump = grade(text, seed)
        grades[mark] += 1
        if mark not in ("continuous", "no answer"):
            print(f"{seed} {mark}: {text} {jump or ''}", flush=True)
    print(dict(grades))
    return int("SILENT JUMP" in grades)


if __name__ == "__main__":
    sys.exit(main())
