"""Derivations for students: the kernel's `explain` beside SymPy's `integral_steps`, by processor time.

The kernel's time is that of its worker, with reading, checking and printing. SymPy's is that of `integral_steps` alone.
"""

import random
import statistics

from tests.benchmarks.integration import checking, peers, systems
from tests.benchmarks.integration.problems import Problem, polynomial
from tests.benchmarks.integration.systems import Reply, processor_seconds

LEGEND = """\
solved: a derivation whose result passed the numerical check. unchecked: also one that rests on conditions which the
check's points do not meet. unsolved: no derivation. median, p95: of the processor times, in milliseconds.
ratio: geometric mean of SymPy's time / Liouville's, over the problems that both solve.
steps: the lines of Liouville's derivation, and the rules of SymPy's."""
WARM_UP = [
    Problem(integrand)
    for integrand in ("x*exp(7*x) + log(x)**2/x", "sin(7*x)**2*cos(7*x)", "1/(x**3 + 7*x)", "sqrt(49 - x**2)")
]


def _exercise(generator):
    a, b, m, n = (generator.randint(1, 5) for _ in range(4))
    wave, sign = generator.choice(("sin", "cos")), generator.choice("+-")
    return generator.choice(
        [
            f"x**{m}*{generator.choice(('exp', wave, 'log'))}({a}*x)",
            f"exp({a}*x)*{wave}({b}*x)",
            f"x**{m % 3}*{generator.choice(('atan', 'asin'))}(x/{a})",
            f"x**{m}*({a}*x**{m + 1} + {b})**({generator.choice(('5', '-1', '1/2', '-3/2'))})",
            f"sin({a}*x)**{m}*cos({a}*x)**{n - 1}",
            f"tan(x)**{m - 1}*sec(x)**{n}",
            f"sin({a}*x)*{wave}({a + b}*x)",
            f"{polynomial(generator, m - 1)}/((x - {a})**{1 + n % 2}*(x**2 {sign} {b * b}))",
            f"{polynomial(generator, 1)}/(x**2 + {2 * a}*x + {a * a + b})",
            f"x**({m - 3})*({a * a} {sign} x**2)**({generator.choice((-1, 1))}/2)",
            f"x**{m % 3}*sqrt({a}*x + {b})",
            f"1/({a + b} {sign} {b}*{wave}(x))",
        ]
    )


FAMILIES = {"exercises": _exercise}


def generate(family, count, seed):
    generator = random.Random(f"{family} {seed}")
    return [Problem(FAMILIES[family](generator), "x", True) for _ in range(count)]


class _Counting:
    """`lengths` has the number of steps of each problem that was derived."""

    def __init__(self, timeout):
        self.lengths = {}
        super().__init__(timeout)

    def summary(self, problems):
        lengths = [self.lengths[problem] for problem in problems if problem in self.lengths]
        median = statistics.median(lengths) if lengths else 0
        return f"  {self.name} derives {len(lengths) / len(problems):.1%}, in a median of {median:g} steps"


class Kernel(_Counting, systems.Kernel):
    warm_up = WARM_UP

    def _ask(self, problem, timeout):
        params = {"expr": problem.integrand, "var": problem.var, "syntax": "sympy", "timeout": timeout, "cache": False}
        before = processor_seconds(self._warm_worker)
        reply = self._wire.reply(self._wire.send("explain", **params))
        seconds = max(processor_seconds(self._warm_worker) - before, 0)
        if error := reply.get("error"):
            return Reply("timeout" if error["code"] == "timeout" else "error", seconds, error["message"])
        result = reply["result"]
        if result["steps"] is None:
            return Reply("unsolved", seconds, result["reason"])
        self.lengths[problem] = len(result["steps"])
        return Reply("conditional" if result["assumptions"] else "answer", seconds, result["antiderivative"])


class SymPy(_Counting, peers.SymPy):
    command = (*peers.SymPy.command, "steps")
    warm_up = WARM_UP

    def _ask(self, problem, timeout):
        reply = super()._ask(problem, timeout)
        if reply.kind != "answer":
            return reply
        microseconds, length, answer = reply.text.split(";")
        self.lengths[problem] = int(length)
        return Reply("answer", int(microseconds) / 1e6, answer)


def judge(problem, replies):
    return {name: _outcome(problem, reply) for name, reply in replies.items()}


def _outcome(problem, reply):
    if reply.kind not in ("answer", "conditional"):
        return reply.kind
    outcome = checking.check(problem, reply.text)
    return "unchecked" if reply.kind == "conditional" and outcome != "solved" else outcome
