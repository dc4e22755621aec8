"""The residue criterion.

If f = D(v) + the sum of c*D(w)/w, its residue at a place is the sum of c*order(w), which is a constant. Independent
generators may start from any values there. So a residue that changes with those values is a proof.
"""

from itertools import product
from math import prod
from random import Random
from typing import Final

from liouville_kernel.algebra.balls import Ball, ball, precision
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.recheck.expansion import Evaluator, Place
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.tower import Kind, Tower
from liouville_kernel.recheck.values import is_nonzero

MAX_RAMIFICATION: Final = 24
_MAX_BRANCHES: Final = 64
_BITS: Final = 320


def check_residue(tower: Tower, f: Element, pole: Irreducible | None, ramification: int) -> None:
    """At a zero of `pole`, or at infinity."""
    functions, base = tower.closure(f), tower.base.var
    is_fixed = pole is None or pole.top == base
    require(pole is None or (pole in f.den and pole.mask & tower.ring.functions), "the integrand has no such pole")
    require(1 <= ramification <= (MAX_RAMIFICATION if is_fixed else 1), "the pole cannot have this ramification")
    radicals = {t.var: t.degree for t in functions if t.kind is Kind.RADICAL}
    require(prod(radicals.values()) <= _MAX_BRANCHES, f"the radicals have more than {_MAX_BRANCHES} branches")
    free = [t.var for t in functions if t.kind is not Kind.RADICAL] + ([] if is_fixed else [base])
    require(free, "every residue of an algebraic function is constant")
    branches = [dict(zip(radicals, turns, strict=True)) for turns in product(*map(range, radicals.values()))]
    random = Random(0)

    def zeros() -> list[dict[int, Ball]]:
        starts = {var: ball(random.random() + 0.5, random.random() + 0.25) for var in free}
        return [starts | {pole.top: root} for root in evaluator.roots(pole, starts)] if pole else [starts]

    def residues(starts: dict[int, Ball]) -> list[Ball]:
        return [evaluator.residue(f, Place(pole, ramification, starts, branch)) for branch in branches]

    with precision(_BITS):
        evaluator = Evaluator(tower)
        first, second = zeros(), zeros()
        # The radicals may be dependent, and the pole may be reducible. A constant residue on the true branch would
        # come again on some branch, at some zero for the second values. A zero in the variable alone does not move.
        later = [] if is_fixed else [value for starts in second for value in residues(starts)]
        for starts in first:
            if is_fixed:
                later = residues(starts | {var: second[0][var] for var in free})
            if all(is_nonzero(value - other) for value in residues(starts) for other in later):
                return
    require(False, "the residue is not shown to vary")
