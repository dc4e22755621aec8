"""python -m tests.benchmarks.continuity [--seed N] [--count N] [--scaled]: exits 1 at a jump with no warning."""

import argparse
import sys
from collections import Counter

from tests.benchmarks.continuity.families import integrand, scaled_integrand
from tests.benchmarks.continuity.judging import first_jump, first_jump_near, reply_to, warns
from tests.benchmarks.integration.formulas import Unreadable


def grade(text, seed, window):
    reply = reply_to(text)
    if reply["antiderivative"] is None:
        return "no answer", None
    try:
        answer = reply["antiderivative"]
        jump = first_jump_near(text, answer, *window) if window else first_jump(text, answer, seed)
    except Unreadable:
        return "unchecked", None
    if warns(reply):
        return "warned" if jump else "warned, no jump seen", jump
    return "SILENT JUMP" if jump else "continuous", jump


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="that of the first integrand")
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--scaled", action="store_true", help="far breakpoints, large and small scales, narrow peaks")
    options, grades = parser.parse_args(), Counter()
    for seed in range(options.seed, options.seed + options.count):
        text, *window = scaled_integrand(seed) if options.scaled else integrand(seed)[1:]
        mark, jump = grade(text, seed, window)
        grades[mark] += 1
        if mark not in ("continuous", "no answer"):
            print(f"{seed} {mark}: {text} {jump or ''}", flush=True)
    print(dict(grades))
    return int("SILENT JUMP" in grades)


if __name__ == "__main__":
    sys.exit(main())
