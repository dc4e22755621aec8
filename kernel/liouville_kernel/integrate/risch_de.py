"""The Risch differential equation and limited integration, with proofs when they have no solution."""

from collections.abc import Sequence
from typing import NamedTuple

from liouville_kernel.algebra.ring import Element
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Level
from liouville_kernel.integrate.outcome import Failure, Obstruction
from liouville_kernel.integrate.parametric import Solver


class LimitedIntegral(NamedTuple):
    """f = D(integrated) + the sum of weights[i] * w[i], with constant weights."""

    integrated: Element
    weights: list[Element]


def solve_risch_de(field: Field, level: Level, f: Element, g: Element) -> Element | Failure:
    """y in `level` with D(y) + f*y = g."""
    solver = Solver(field)
    for y, weights in solver.solve(level, f, [g]):
        if weights:
            y = y / weights[0]
            field.note("risch_de", "the Risch equation y' + ({})*y = {} has the solution y = {}", f, g, y)
            return y
    where = "no rational solution" if level.below is None else "no solution in the field"
    return _no_solution(solver, "risch_de", f"the Risch equation y' + ({{}})*y = {{}} has {where}", f, g)


def limited_integrate(field: Field, level: Level, f: Element, ws: Sequence[Element]) -> LimitedIntegral | Failure:
    solver, zero = Solver(field), field.ring.zero
    for y, weights in solver.solve(level, zero, [*ws, f]):
        if len(ws) in weights:
            scale = weights[len(ws)].inverse()
            return LimitedIntegral(y * scale, [-weights.get(index, zero) * scale for index in range(len(ws))])
    solver.limits = None
    combination = "".join(f" + c{index + 1 if len(ws) > 1 else ''}*({{}})" for index in range(len(ws)))
    template = f"limited integration (Liouville-Hardy): {{}} is not y'{combination} for any y in the field"
    return _no_solution(solver, "limited", template + (" and constant c" if ws else ""), f, *ws)


def _no_solution(solver: Solver, criterion: str, template: str, *formulas: Element) -> Failure:
    if solver.gap:
        return solver.gap
    if solver.limits:
        template, formulas = f"{template}: {solver.limits.template}", formulas + solver.limits.formulas
    return Obstruction.of(solver.field, criterion, template, *formulas)
