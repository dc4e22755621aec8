"""Tables of the results, and the machine that they were measured on."""

import math
import os
import platform
import re
import statistics
from collections import Counter
from pathlib import Path

import psutil
from tests.benchmarks.integration.systems import Kernel

FAILURES = ("wrong", "partly", "unchecked", "claimed", "unsolved", "timeout", "error")
LEGEND = """\
solved: an answer that passed the numerical check, or a true claim that no elementary one exists.
partly: right at only some real points. unchecked: uses a function that the check cannot evaluate.
claimed: said to have no elementary antiderivative, where the truth is not known.
median, p95: of the round trips of solved problems, in milliseconds.
ratio: geometric mean of the peer's time / Liouville's, over the problems that both solve."""
EQUATIONS_LEGEND = """\
solved: two independent solutions that passed the numerical check, or a true claim that none is Liouvillian.
partly: one solution. claimed: said to have no Liouvillian solution, where the truth is not known and
no other system says so. The other columns are as for integrals."""
DEFINITE_LEGEND = """\
solved: a closed form that agrees with mpmath's quadrature, or where that does not settle, with another system's.
The other columns are as for antiderivatives. The kernel's time includes its own confirmation of every case."""


def hardware():
    description = Path("/proc/cpuinfo")
    model = description.exists() and re.search(r"model name\s*: (.*)", description.read_text())
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}, Python {platform.python_version()}, "
        f"load average {os.getloadavg()[0]:.1f}"
    )


def solved_times(records, system):
    """By the problem's position in `records`."""
    results = (record["results"][system] for record in records)
    return {index: result["seconds"] for index, result in enumerate(results) if result["outcome"] == "solved"}


def summarise(records):
    ours, summary = solved_times(records, Kernel.name), {}
    for system in records[0]["results"]:
        times = solved_times(records, system)
        ordered = sorted(times.values())
        ratios = [times[index] / ours[index] for index in times if index in ours and system != Kernel.name]
        summary[system] = {
            "solved": len(times) / len(records),
            "median": statistics.median(ordered) if times else None,
            "p95": ordered[math.ceil(0.95 * len(ordered)) - 1] if times else None,
            "ratio": statistics.geometric_mean(ratios) if ratios else None,
            "both": len(ratios),
            "outcomes": Counter(record["results"][system]["outcome"] for record in records),
        }
    return summary


def cell(value, scale=1):
    if value is None:
        return "-"
    value *= scale
    return f"{value:.{0 if value >= 100 else 1 if value >= 1 else 2}f}"


def table(title, records):
    row = "{:<34}{:>7}{:>9}{:>9}{:>8}{:>6}  {}".format
    lines = [row(f"{title} ({len(records)})", "solved", "median", "p95", "ratio", "both", "the rest")]
    for system, figures in summarise(records).items():
        times = cell(figures["median"], 1e3), cell(figures["p95"], 1e3)
        rest = ", ".join(f"{figures['outcomes'][kind]} {kind}" for kind in FAILURES if figures["outcomes"][kind])
        share = f"{figures['solved']:.1%}"
        lines.append(row(f"  {system}", share, *times, cell(figures["ratio"]), figures["both"] or "-", rest).rstrip())
    return "\n".join(lines)
