"""The Risch differential equation and limited integration, with proofs when they have no solution."""

from collections.abc import Sequence
from typing import NamedTuple

from liouville_kernel.algebra.ring import Element
from liouville_kernel.fields.field import Field, Note
from liouville_kernel.fields.generators import Level
from liouville_kernel.integrals.criteria import Criterion
from liouville_kernel.integrals.outcome import Failure, Obstruction
from liouville_kernel.integrals.theorems import LIMITED_INTEGRATION, RISCH_EQUATION
from liouville_kernel.risch.equation.parametric import Solver


class LimitedIntegral(NamedTuple):
    """f = D(integrated) + the sum of weights[i] * w[i], with constant weights."""

    integrated: Element
    weights: list[Element]


def solve_risch_de(field: Field, level: Level, f: Element, g: Element) -> Element | Failure:
    """y in `level` with D(y) + f*y = g."""
    solver = Solver(field)
    solutions = [solution for solution in solver.solve(level, f, [g]) if solution[1]]
    if RISCH_EQUATION.applies(not solutions):
        where = "no rational solution" if level.below is None else "no solution in the field"
        why = Note("risch_de", f"the Risch equation y' + ({{}})*y = {{}} has {where}", (f, g))
        return _no_solution(solver, RISCH_EQUATION, why)
    y, weights = solutions[0]
    y = y / weights[0]
    field.note("risch_de", "the Risch equation y' + ({})*y = {} has the solution y = {}", f, g, y)
    return y


def limited_integrate(field: Field, level: Level, f: Element, ws: Sequence[Element]) -> LimitedIntegral | Failure:
    solver, zero = Solver(field), field.ring.zero
    solutions = [solution for solution in solver.solve(level, zero, [*ws, f]) if len(ws) in solution[1]]
    if not LIMITED_INTEGRATION.applies(not solutions):
        y, weights = solutions[0]
        scale = weights[len(ws)].inverse()
        return LimitedIntegral(y * scale, [-weights.get(index, zero) * scale for index in range(len(ws))])
    solver.limits = None
    combination = "".join(f" + c{index + 1 if len(ws) > 1 else ''}*({{}})" for index in range(len(ws)))
    template = f"limited integration (Liouville-Hardy): {{}} is not y'{combination} for any y in the field"
    why = Note("limited", template + (" and constant c" if ws else ""), (f, *ws))
    return _no_solution(solver, LIMITED_INTEGRATION, why)


def _no_solution(solver: Solver, criterion: Criterion, why: Note) -> Failure:
    if solver.gap:
        return solver.gap
    if solver.limits:
        why = Note(why.kind, f"{why.template}: {solver.limits.template}", why.formulas + solver.limits.formulas)
    return Obstruction.of(solver.field, criterion, why)
