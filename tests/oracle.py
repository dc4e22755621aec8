"""Helpers for the tests of the mathematics. SymPy and mpmath judge the answers, so the kernel does not judge itself."""

import json
from collections import Counter

import mpmath
import sympy

from liouville_kernel.certify.driver import Uncertified, certify
from liouville_kernel.fields.builder import with_builder
from liouville_kernel.indefinite.driver import integrate
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.recheck.checker import check
from liouville_kernel.syntax import read, render

ABSCISSAE = (0.31, -0.47, 1.43, -1.69, 2.83, -3.37)
PARAMETERS = ((1.7, 0.6, 1.3, 0.9, 2.3), (-1.9, 0.7, -0.4, 1.1, -2.1), (0.8, -2.2, -1.4, -0.3, 0.5))
PROOFS = Counter()  # what came of their certificates, for the summary of the run


def tree(text):
    return read(text, "sympy").expr


def text_of(expr):
    return render(expr, "sympy")


def say(statement):
    return statement.template.format(*map(text_of, statement.formulas))


def decide(text, **options):
    verdict = integrate(tree(text), "x", Options(**options))
    if verdict.status == "nonelementary":
        recheck(tree(text), Options(options.get("signs")))
    return verdict


def recheck(integrand, options):
    """Where the checker has a criterion for a proof, its certificate must be confirmed as it would be stored."""
    found = certify(integrand, "x", options, seconds=0.3)
    if not isinstance(found, Uncertified):
        assert text_of(check(json.loads(json.dumps(found))).integrand) == text_of(tree(text_of(integrand)))
    PROOFS[found.value if isinstance(found, Uncertified) else "confirmed"] += 1


def answer(text, **options):
    verdict = decide(text, **options)
    assert verdict.status == "elementary", say(verdict.reason)
    return text_of(verdict.antiderivative)


def in_field(work, *texts, signs=None):
    """work(field, *elements), in the least field that holds the expressions."""

    def run(builder):
        trees = [tree(text) for text in texts]
        builder.prepare(trees)
        return work(builder.field, *map(builder.element, trees))

    return with_builder("x", signs or {}, run)


def function_of(text, names):
    symbols = {name: sympy.Symbol(name) for name in names}
    return sympy.lambdify(list(symbols.values()), sympy.sympify(text, locals=symbols), "mpmath")


def assert_antiderivative(integrand, antiderivative):
    """By numerical differentiation, wherever the integrand is real, for parameters of both signs."""
    parameters = sorted(tree(integrand).free - {"x"})
    f, big_f = (function_of(text, ["x", *parameters]) for text in (integrand, antiderivative))
    compared = 0
    with mpmath.workdps(40):
        for values in PARAMETERS if parameters else PARAMETERS[:1]:
            fixed = [mpmath.mpf(value) for value in values[: len(parameters)]]
            for x in map(mpmath.mpf, ABSCISSAE):
                wanted = f(x, *fixed)
                if mpmath.im(wanted) == 0 or "I" in integrand:
                    found = mpmath.diff(lambda at, fixed=fixed: big_f(at, *fixed), x)
                    assert abs(found - wanted) < 1e-15 * (1 + abs(wanted)), (antiderivative, x, fixed)
                    compared += 1
    assert compared
