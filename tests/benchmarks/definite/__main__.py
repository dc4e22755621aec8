"""Compare every case of definite integrals with parameters against mpmath and their known regions of convergence.

    python -m tests.benchmarks.definite [FAMILY...]

Exits with 1 if a case is wrong, or the kernel fails.
"""

import argparse
import contextlib
import json
import sys
from collections import Counter, defaultdict

from tests.benchmarks.definite.families import FAMILIES, generate
from tests.benchmarks.definite.judging import FAULTS
from tests.benchmarks.definite.trials import trials

_OUTCOMES = ("complete", "incomplete", "unknown", "timeout", "failed")


def _summary(name, counts):
    outcomes = "".join(f"{counts[outcome]:11}" for outcome in _OUTCOMES)
    faults, covered = sum(counts[fault] for fault in FAULTS), counts["covered"] / max(counts["drawn"], 1)
    return (
        f"{name:16}{outcomes}{covered:11.1%}{counts['cases']:11}{counts['right']:11}{counts['unjudged']:11}{faults:11}"
    )


def main():
    parser = argparse.ArgumentParser(
        "python -m tests.benchmarks.definite", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=f"any of {', '.join(FAMILIES)} (default: all)")
    parser.add_argument("--count", type=int, default=5000, help="integrals in all (default: 5000)")
    parser.add_argument("--skip", type=int, default=0, help="leave out so many of the first, to continue a run")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--timeout", type=float, default=5, help="processor seconds an integral (default: 5)")
    parser.add_argument("--jsonl", type=argparse.FileType("a", 1), metavar="FILE", help="append every reply")
    options = parser.parse_args()
    if unknown := set(options.families) - set(FAMILIES):
        parser.error(f"no family '{min(unknown)}'; choose from: {', '.join(FAMILIES)}")
    problems = generate(options.families or list(FAMILIES), options.count, options.seed)[options.skip :]
    counts, total = defaultdict(Counter), Counter()
    with contextlib.suppress(KeyboardInterrupt):
        for (family, integral), trial in zip(problems, trials([p for _, p in problems], options.timeout), strict=True):
            for tally in (counts[family], total):
                tally.update(trial.counts)
                tally[trial.outcome] += 1
            for fault in trial.faults:
                print(f"{integral}\n    {fault}", flush=True)
            if options.jsonl:
                print(json.dumps({"family": family, "integral": str(integral), **trial._asdict()}), file=options.jsonl)
    print(
        f"\n{'':16}"
        + "".join(f"{word:>11}" for word in (*_OUTCOMES, "covered", "cases", "right", "unjudged", "faults"))
    )
    print(*[_summary(*pair) for pair in (*counts.items(), ("all", total))], sep="\n")
    print("\ncovered: the share of the drawn points that a case decides. right, unjudged, faults: points.")
    print(f"{total['cases without a judged point']} cases have no judged point.")
    return int(any(total[fault] for fault in (*FAULTS, "failed")))


if __name__ == "__main__":
    sys.exit(main())
