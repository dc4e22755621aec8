"""How the kernel's time, memory and answer grow when one dimension of the problem grows tenfold."""

import contextlib
import random
import re
import statistics
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import accumulate
from pathlib import Path

from tests.benchmarks.integration.problems import Problem, nonzero, polynomial
from tests.benchmarks.integration.report import cell
from tests.benchmarks.integration.systems import Kernel

_ROW = "{:<24}{:>6}{:>10}{:>8}{:>9}{:>7}{:>10}{:>8}  {}".format
HEADING = _ROW("", "size", "ms", "ratio", "peak MB", "ratio", "answer", "ratio", "").rstrip()
_MEASURES = ("seconds", "megabytes", "characters")
_REPEATS = 3


def _tower(height, level):
    """x, level(x, 1), level(level(x, 1), 2), ..."""
    return list(accumulate(range(1, height + 1), level, initial="x"))


def _nested_logarithms(generator, height):
    return f"1/({'*'.join(_tower(height - 1, lambda inner, k: f'log({inner})'))})"


def _nested_exponentials(generator, height):
    return "*".join(_tower(height, lambda inner, k: f"exp(-{inner})")[1:])


def _nested_sums(generator, height):
    """The derivative of x*log(k + log(... + log(1 + x))). Multiplied out, it has exponentially many terms."""
    *lower, top = _tower(height, lambda inner, k: f"log({k} + {inner})")
    return f"{top} + x/({'*'.join(f'({k} + {inner})' for k, inner in enumerate(lower, 1))})"


def _nested_sines(generator, height):
    return "*".join(f"cos({inner})" for inner in _tower(height - 1, lambda inner, k: f"sin({inner})"))


def _nested_roots(generator, height):
    return f"1/({'*'.join(_tower(height, lambda inner, k: f'sqrt({k} + {inner})')[1:])})"


def _independent(generator, height):
    """The derivative of the logarithm of a sum of generators."""
    pairs = [
        (f"log(x + {k})", f"1/(x + {k})") if k % 2 else (f"exp(x**{k})", f"{k}*x**{k - 1}*exp(x**{k})")
        for k in range(1, height + 1)
    ]
    total, derivative = map(" + ".join, zip(*pairs, strict=True))
    return f"({derivative})/({total})"


def _hermite(generator, degree):
    """The derivative of 1/p."""
    terms = [(nonzero(generator, 9), power) for power in range(1, degree // 2 + 1)]
    derivative = " + ".join(f"({-power * factor})*x**{power - 1}" for factor, power in terms)
    return f"({derivative})/(1 + {' + '.join(f'({factor})*x**{power}' for factor, power in terms)})**2"


def _digits(generator, digits):
    top, repeated, simple = (polynomial(generator, degree, 10**digits) for degree in (3, 2, 1))
    return f"{top}/({repeated}**2*{simple})"


def _sum(term):
    return lambda generator, count: " + ".join(term.format(k=k) for k in range(1, count + 1))


_LARGE, _HEIGHTS = (10, 100, 1000), (2, 20)
CASES = {
    "degree-dense": (_LARGE, lambda generator, n: f"{polynomial(generator, 3)}/{polynomial(generator, n, 9)}"),
    "degree-sparse": (_LARGE, lambda generator, n: f"1/(x**{n} + x + 1)"),
    "degree-split": (_LARGE, lambda generator, n: f"1/({'*'.join(f'(x + {k})' for k in range(n))})"),
    "degree-squared": (_LARGE, _hermite),
    "pole-linear": (_LARGE, lambda generator, n: f"1/((x + 2)**{n}*(x**2 + 3))"),
    "pole-quadratic": (_LARGE, lambda generator, n: f"1/(x**2 + 3)**{n}"),
    "tower-logarithms": (_HEIGHTS, _nested_logarithms),
    "tower-exponentials": (_HEIGHTS, _nested_exponentials),
    "tower-independent": (_HEIGHTS, _independent),
    "tower-sums": (_HEIGHTS, _nested_sums),
    "tower-sines": (_HEIGHTS, _nested_sines),
    "tower-nested": ((10, 40), lambda generator, height: _tower(height, lambda inner, k: f"sin({inner})")[-1]),
    "parameters": ((5, 10, 20), lambda generator, n: f"1/({'*'.join(f'(x + a{k})' for k in range(n))})"),
    "tower-roots": (_HEIGHTS, _nested_roots),
    "summands-rational": (_LARGE, _sum("x/(x + {k})**2")),
    "summands-exponential": (_LARGE, _sum("x*exp({k}*x)")),
    "summands-logarithmic": (_LARGE, _sum("log(x + {k})")),
    "digits": (_LARGE, _digits),
}


def _peak_megabytes(pid):
    """The most that the process has had resident; 0 once it has gone, or on a system without /proc."""
    with contextlib.suppress(OSError):
        if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text()):
            return int(found[1]) * 1024 / 1e6
    return 0


def _once(problem, timeout):
    """On a new kernel, so that neither its caches nor its peak come from an earlier problem."""
    with contextlib.closing(Kernel(timeout)) as kernel, ThreadPoolExecutor(1) as thread:
        pid = kernel.warm_worker()
        pending, peak = thread.submit(kernel.integrate, problem), 0
        # A worker that meets a limit is gone by the time of the reply.
        while wait([pending], 0.05).not_done:
            peak = max(peak, _peak_megabytes(pid))
        return pending.result(), max(peak, _peak_megabytes(pid))


def _measure(problem, timeout):
    reply, peak = _once(problem, timeout)
    answered, times = reply.kind == "answer" or reply.nonelementary, [reply.seconds]
    if answered and reply.seconds < 1:
        times += [_once(problem, timeout)[0].seconds for _ in range(_REPEATS - 1)]
    return {
        "outcome": "answer" if answered else reply.kind,
        "seconds": statistics.median(times),
        "megabytes": peak or None,
        "characters": len(reply.text) if answered else None,
        "message": "" if answered else reply.text,
    }


def grow(name, seed, timeout):
    """A record for each size, with its ratios to the size before, until one has no answer or proof."""
    sizes, integrand = CASES[name]
    before = {}
    for size in sizes:
        now = _measure(Problem(integrand(random.Random(f"{name} {seed}"), size)), timeout)
        ratios = {key: now[key] / before[key] if now[key] and before.get(key) else None for key in _MEASURES}
        yield {"case": name, "size": size, **now, "ratios": ratios}
        if now["outcome"] != "answer":
            return
        before = now


def line(record):
    """Without an answer, the time and the memory are only what had been spent by then."""
    time, memory, answer = (cell(record["ratios"][key]) for key in _MEASURES)
    figures = cell(record["seconds"], 1e3), time, cell(record["megabytes"]), memory, record["characters"] or "-", answer
    return _ROW(record["case"], record["size"], *figures, record["message"][:80]).rstrip()
