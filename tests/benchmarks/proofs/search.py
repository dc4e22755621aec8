"""Putting one generated problem to the kernel. A problem depends on its family, the seed and its index alone."""

import random
from typing import NamedTuple

from tests.benchmarks.proofs import certificates, convergent, curves, equations, identities, mixed, towers

from liouville_kernel.certify.driver import Uncertified, certify
from liouville_kernel.equations.driver import solve
from liouville_kernel.expressions.tree import ZERO
from liouville_kernel.indefinite.driver import integrate
from liouville_kernel.integrals.criteria import CRITERIA
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.syntax import read
from liouville_protocol.errors import DomainError

ELEMENTARY = {
    family.__name__.replace("_", " "): family
    for module in (curves, towers, mixed, identities, certificates)
    for family in module.FAMILIES
}
FAMILIES = ELEMENTARY | convergent.FAMILIES | equations.FAMILIES
FALSE_PROOFS = ("nonelementary", "divergent", "nonliouvillian", "certified")


class Trial(NamedTuple):
    status: str
    near: list[str]  # the criteria that were put to the problem

    @classmethod
    def cut_off(cls, status):
        return cls(status, [])


def problem_of(family, seed, index):
    return FAMILIES[family](random.Random(f"{family} {seed} {index}"))


def attempt(family, seed, index):
    problem, before = problem_of(family, seed, index), [criterion.trials for criterion in CRITERIA]
    try:
        if family in ELEMENTARY:
            status = integrate(read(problem.integrand, "sympy").expr, "x", Options(problem.signs)).status
        elif family in equations.FAMILIES:
            status = solve([read(text, "sympy").expr for text in problem], ZERO, "x", Options()).status
        else:
            status = "divergent" if convergent.is_called_divergent(*problem) else "not divergent"
    except DomainError:  # a random denominator is zero
        status = "undefined"
    return Trial(status, [c.name for c, trials in zip(CRITERIA, before, strict=True) if c.trials > trials])


def attempt_certificate(family, seed, index):
    """Every witness that the search can think of is put to the checker, which must refuse them all."""
    problem = problem_of(family, seed, index)
    try:
        found = certify(read(problem.integrand, "sympy").expr, "x", Options(problem.signs))
    except DomainError:
        return Trial("undefined", [])
    return Trial("uncertified" if isinstance(found, Uncertified) else "certified", [])
