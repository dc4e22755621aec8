"""Equations of order two, beside FriCAS's `solve` and Maxima's `kovacicODE`.

A file has lines such as {"coefficients": ["-x", "0", "1"]}, and "liouvillian": true or false where that is known.
"""

import json
import random
import re
import time

import sympy
from mpmath import mp
from tests.benchmarks.integration import checking, evaluation, peers, systems
from tests.benchmarks.integration.formulas import Unreadable, read
from tests.benchmarks.integration.problems import Problem, nonzero, polynomial
from tests.benchmarks.integration.systems import Reply
from tests.benchmarks.proofs import equations as built

_INTEGRALS = ("Integral", "integral", "integrate")


def problem(coefficients, var="x", liouvillian=None):
    """The coefficients take the place of an integrand, and having Liouvillian solutions that of being elementary."""
    return Problem(", ".join(coefficients), var, liouvillian)


WARM_UP = [
    problem(coefficients)
    for coefficients in (
        ("7", "3", "1"),
        ("-x**2 - 7", "0", "1"),
        ("7*a", "x", "x**2"),
        ("-49", "2", "4*x"),
        ("x**2 - 49", "x", "x**2"),
    )
]


def _transcendental(rng):
    """Airy's and Bessel's equations, and potentials of odd degree."""
    airy, odd = (f"{polynomial(rng, degree)}" for degree in (1, 3))
    bessel = built.Solvable(f"({nonzero(rng)})*x**2 - {rng.randint(0, 9)}**2", "x", "x**2")
    return rng.choice([built.Solvable(airy, "0"), built.Solvable(odd, "0"), bessel])


FAMILIES = {
    "exponential": built.irreducible_poles,
    "conjugate": built.conjugate_solutions,
    "dihedral": built.dihedral,
    "finite": built.regular_solids,
    "nonliouvillian": _transcendental,
}


def generate(family, count, seed):
    """In lowest terms, so that the coefficients do not give the solutions away."""
    rng, found = random.Random(f"{family} {seed}"), {}
    while len(found) < count:
        a0, a1, a2 = sympy.sympify(list(FAMILIES[family](rng)))
        coefficients = [sympy.cancel(a / a2) for a in (a0, a1)]
        if not any(a.has(sympy.nan, sympy.zoo) for a in coefficients):
            found[(*map(str, coefficients), "1")] = None
    return [problem(coefficients, "x", family != "nonliouvillian") for coefficients in found]


def of_line(line, number):
    try:
        record = json.loads(line)
    except ValueError:
        record = None
    match record:
        case {"coefficients": [str(), str(), str()] as listed} if not any("," in text for text in listed):
            return problem(listed, str(record.get("var", "x")), record.get("liouvillian"))
    raise ValueError(f'line {number} is not {{"coefficients": [TEXT, TEXT, TEXT]}}')


class Kernel(systems.Kernel):
    warm_up = WARM_UP

    def _ask(self, problem, timeout):
        params = {"var": problem.var, "syntax": "sympy", "timeout": timeout, "cache": False}
        began = time.perf_counter()
        reply = self._wire.reply(self._wire.send("solve_ode", coefficients=problem.integrand.split(","), **params))
        seconds = time.perf_counter() - began
        if error := reply.get("error"):
            return Reply("timeout" if error["code"] == "timeout" else "error", seconds, error["message"])
        result = reply["result"]
        solutions, proved = result["solutions"], result["status"] == "nonliouvillian"
        text = f"[{', '.join(solutions)}]" if solutions else result["reason"]
        return Reply("answer" if solutions else "unsolved", seconds, text, proved)


class FriCAS(peers.FriCAS):
    setup = peers.FriCAS.setup + "y := operator 'y\n"
    warm_up, unsolved, claim = WARM_UP, re.compile(r"^\[\]$"), None

    def request(self, integrand, var, parameters, timeout):
        left = "({})*y(x) + ({})*D(y(x), x) + ({})*D(y(x), x, 2)".format(*integrand.split(","))
        return f'PRINC(concat(["<<", unparse(solve({left} = 0, y, x).basis::InputForm), ">>"])$String)$Lisp{self._END}'


class Maxima(peers.Maxima):
    """It is sometimes wrong, so its answers are checked like any other."""

    setup = (
        peers.Maxima.setup + "load(kovacicODE)$ DEBUGFLAG: 0$ "
        "basisOf(s) := if s = false then none else [diff(rhs(s[1]), %k1), diff(rhs(s[1]), %k2)]$ "
    )
    warm_up, unsolved, claim = WARM_UP, re.compile("^none$"), "none"

    def request(self, integrand, var, parameters, timeout):
        left = "({})*y + ({})*'diff(y, x) + ({})*'diff(y, x, 2)".format(*integrand.split(","))
        signs = "".join(f"assume({name} > 0), " for name in parameters)
        return f'({signs}errcatch(?princ(sconcat("<<", basisOf(kovacicODE({left} = 0, y, x)), ">>"))), {self._END}'

    def respell(self, answer):
        return super().respell(answer).replace("'", "")


PEERS = {"fricas": FriCAS, "maxima": Maxima}


def judge(problem, replies):
    """`partly` is one solution of two. A claim is wrong if another system has a solution in elementary functions."""
    outcomes = {name: check(problem, reply.text) if reply.kind == "answer" else None for name, reply in replies.items()}
    refuted = problem.elementary or any(
        outcome in ("solved", "partly") and read(replies[name].text).functions <= {*evaluation.ELEMENTARY, *_INTEGRALS}
        for name, outcome in outcomes.items()
    )
    alone = problem.elementary is None and sum(reply.nonelementary for reply in replies.values()) < 2
    claim = "wrong" if refuted else "claimed" if alone else "solved"
    for name, reply in replies.items():
        if reply.nonelementary and (refuted or outcomes[name] in (None, "unchecked")):
            outcomes[name] = claim
    return {name: outcome or replies[name].kind for name, outcome in outcomes.items()}


class _Point(evaluation.Point):
    """Near `origin`, where each unevaluated integral is 1."""

    def __init__(self, var, x, origin, constants):
        super().__init__({var: x}, constants)
        self._place = var, x, origin, constants

    def _compute(self, node):
        if node.head not in _INTEGRALS:
            return super()._compute(node)
        var, x, origin, constants = self._place
        return 1 + (x - origin) * _Point(var, (x + origin) / 2, origin, constants).value(node.arguments[0])


def check(problem, answer):
    """At positive parameters, a solution must fit at one point at least: a peer's branches may hold on one interval."""
    try:
        coefficients, solutions = (read(text).root.arguments for text in (f"[{problem.integrand}]", answer))
        names = sorted(frozenset().union(*(a.free for a in coefficients)) - {problem.var})
        with mp.workdps(checking.DIGITS[0] * 2):
            values = {name: mp.mpf(0.43 + (index + 1) ** 2 * 0.7548 % 2) for index, name in enumerate(names)}
            found = set()
            for x in checking.ABSCISSAE[:5]:
                found.add(_check_at(coefficients, solutions, problem.var, mp.mpf(x), evaluation.Point(values)))
                if "solved" in found:
                    break
    except (Unreadable, RecursionError, TypeError):
        return "unchecked"
    return min(found, key=("solved", "partly", "wrong", "unchecked").index)


def _check_at(coefficients, solutions, var, x, constants):
    step, jets = mp.ldexp(1, -mp.prec // 4), []
    points = [_Point(var, x + k * step, x, constants) for k in (-1, 0, 1)]
    try:
        for solution in solutions:
            before, y, after = (point.value(solution) for point in points)
            jet = y, (after - before) / (2 * step), (after - 2 * y + before) / step**2
            terms = [points[1].value(a) * derivative for a, derivative in zip(coefficients, jet, strict=True)]
            if not y or abs(mp.fsum(terms)) > 1e-15 * (mp.fsum(terms, absolute=True) + abs(y)):
                return "wrong"
            jets.append(jet)
    except (ArithmeticError, ValueError, mp.NoConvergence):
        return "unchecked"
    rates = [slope / y for y, slope, _ in jets]
    return "solved" if len(rates) == 2 and abs(rates[0] - rates[1]) > 1e-40 else "partly"
