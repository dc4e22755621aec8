"""Definite integrals, beside Maxima and SymPy. The systems take turns on each problem.

All are told that the parameters are positive. The kernel gives every case that is left, and confirms each; a peer gives
one, and is right if that holds at any of a few points. A file has lines such as
{"integrand": "exp(-x)", "lower": "0", "upper": "oo"}.
"""

import json
import random
import re
import time
from fractions import Fraction
from typing import ClassVar

import sympy
from mpmath import mp
from tests.benchmarks.definite import families, formulas, judging, quadrature
from tests.benchmarks.integration import peers, systems
from tests.benchmarks.integration.formulas import CONSTANTS, NAME
from tests.benchmarks.integration.problems import Problem
from tests.benchmarks.integration.systems import Reply

FAMILIES = ("numbers", "parameters")
_POINTS = 8
_TRUTH = {}  # what the generator knows of each problem


def problem(integrand, lower, upper, var="x"):
    """The limits follow the integrand."""
    return Problem(f"{integrand}, {lower}, {upper}", var)


def _parts(text):
    return text.rsplit(", ", 2)


def _parameters(text, var):
    return sorted(set(re.findall(rf"\b({NAME})\b(?!\()", text)) - CONSTANTS - {var, "oo"})


WARM_UP = [
    problem(*each.split("; "))
    for each in (
        "1/(x**2 + 7); 0; oo",
        "x**7*exp(-a*x); 0; oo",
        "1/(7 + cos(x)); 0; 2*pi",
        "cos(7*x)/(x**2 + 49); -oo; oo",
        "sqrt(49 - x**2); 0; 7",
        "log(7*x)**2; 0; 1",
        "exp(-7*x**2); -oo; oo",
    )
]


def _convergent_points(integral, names, r):
    points = [{name: Fraction(r.randint(1, 8), 1 if name in "mn" else 2) for name in names} for _ in range(40)]
    return [point for point in points if formulas.evaluate(integral.converges, formulas.FRACTIONS, point)][:_POINTS]


def _with_numbers(text, point):
    return re.sub(NAME, lambda name: f"({point[name[0]]})" if name[0] in point else name[0], text)


def generate(family, count, seed):
    """The convergent integrals of `tests.benchmarks.definite` that every system can read."""
    r, found = random.Random(f"{family} {seed}"), {}
    while len(found) < count:
        integral = r.choice([*families.FAMILIES.values()])(r)
        points = _convergent_points(integral, integral.parameters, r)
        if not points or re.search("Piecewise|Heaviside", integral.integrand):
            continue
        if family == "numbers":
            integral = families.Integral(*[_with_numbers(text, points[0]) for text in integral[:-1]])
        f, lower, upper = map(sympy.sympify, integral[:3])
        if f.has(sympy.Symbol("x")) and not f.has(sympy.zoo, sympy.nan) and lower != upper:
            found[problem(f, lower, upper)] = integral
    _TRUTH.update(found)
    return list(found)


def of_line(line, number):
    try:
        record = json.loads(line)
    except ValueError:
        record = None
    match record:
        case {"integrand": str(f), "lower": str(lower), "upper": str(upper)} if "," not in lower + upper:
            return problem(f, lower, upper, str(record.get("var", "x")))
    raise ValueError(f'line {number} is not {{"integrand": TEXT, "lower": TEXT, "upper": TEXT}}')


class Kernel(systems.Kernel):
    warm_up = WARM_UP

    def _ask(self, problem, timeout):
        params = dict(zip(("expr", "lower", "upper"), _parts(problem.integrand), strict=True))
        params |= {"var": problem.var, "syntax": "sympy", "timeout": timeout, "cache": False}
        assume = dict.fromkeys(_parameters(problem.integrand, problem.var), "positive")
        began = time.perf_counter()
        reply = self._wire.reply(self._wire.send("integrate", assume=assume, **params))
        seconds = time.perf_counter() - began
        if error := reply.get("error"):
            return Reply("timeout" if error["code"] == "timeout" else "error", seconds, error["message"])
        result = reply["result"]
        cases = [[case["value"], *case["assumptions"]] for case in (result, *result["cases"]) if case["value"]]
        return Reply("answer", seconds, json.dumps(cases)) if cases else Reply("unsolved", seconds, result["status"])


class Maxima(peers.Maxima):
    warm_up, unsolved = WARM_UP, re.compile(r"\b(integrate|limit)\(")
    spelling: ClassVar = peers.Maxima.spelling | {"oo": "inf", "Max": "max", "Min": "min", "EulerGamma": "%gamma"}

    def request(self, integrand, var, parameters, timeout):
        f, lower, upper = _parts(integrand)
        return super().request(f, f"{var}, {lower.replace('-inf', 'minf')}, {upper}", parameters, timeout)

    def respell(self, answer):
        return re.sub(r"\bpsi\[(\d+)\]\(", r"polygamma(\1,", super().respell(answer))


class SymPy(peers.SymPy):
    warm_up = WARM_UP

    def request(self, integrand, var, parameters, timeout):
        f, lower, upper = _parts(integrand)
        return f"{timeout};{f};{var};{lower};{upper};{' '.join(parameters)}"


PEERS = {"maxima": Maxima, "sympy": SymPy}


def judge(problem, replies):
    """Where quadrature does not settle, two systems that agree are taken to be right."""
    texts = [re.sub(rf"\b{problem.var}\b", "x", text) for text in _parts(problem.integrand)]
    integral = _TRUTH.get(problem) or families.Integral(*texts)
    points = _convergent_points(integral, _parameters(" ".join(integral[:3]), "x"), random.Random(0))
    points = list({str(point): point for point in points}.values())
    answers = {name: reply.text for name, reply in replies.items() if reply.kind == "answer"}
    found = {name: set() for name in answers}
    for point in points:
        values = {name: _value(text, name == Kernel.name, point) for name, text in answers.items()}
        values = {name: value for name, value in values.items() if value is not None}
        truth = _quadrature(integral, point, values.values())
        for name, value in values.items():
            if truth:
                found[name].add("solved" if _is_close(value, *truth) else "wrong")
            elif sum(_is_close(value, other, abs(other)) for other in values.values()) > 1:
                found[name].add("solved")
    outcomes = {
        name: "solved" if "solved" in each else "wrong" if each else "unchecked" for name, each in found.items()
    }
    if "wrong" in found.get(Kernel.name, ()):
        outcomes[Kernel.name] = "wrong"
    return {name: outcomes.get(name, reply.kind) for name, reply in replies.items()}


def _is_close(value, other, size):
    return abs(value - other) <= 1e-6 * size


def _quadrature(integral, point, values):
    """Floats may confirm a value, but not refute it."""
    for precise in (False, True) if values else ():
        try:
            truth = quadrature.integrate(integral, point, precise)
        except (quadrature.Unsettled, NameError):
            continue
        if precise or any(_is_close(value, *truth) for value in values):
            return truth
    return None


def _value(text, has_cases, point):
    try:
        cases = json.loads(text) if has_cases else [[text.replace("^", "**")]]
        for value, *conditions in cases:
            if all(judging.holds(each, point) for each in conditions):
                with mp.workdps(40):
                    return complex(formulas.evaluate(value, formulas.PRECISE, point))
    except (*formulas.NO_VALUE, NameError, SyntaxError, mp.NoConvergence):
        pass
    return None
