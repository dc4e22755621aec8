"""The second check: the printed solutions, substituted into the equation as it was typed, in ball arithmetic."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Final

from liouville_kernel.algebra.balls import Ball, ball, precision
from liouville_kernel.equations.quadrature import holds_integral
from liouville_kernel.expressions.tree import ZERO, Call, Expr, Sym, sum_of, transform
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.check import Outcome, Sampler

_ABSCISSAE: Final = [n / 4096 for n in (1531, -1777, 5527, -5231, 397, 9643, -14341, 3251)]
_ROUNDS: Final = [0, 2, 1, 3]  # of the sampler: in the second, the first parameter is negative
_PRECISIONS: Final = [128, 640, 4096]
_TOLERANCE: Final = 2.0**-50
_ORIGIN: Final = "(origin)"  # no symbol of the user's has such a name


class Germs:
    """Functions to the second order near a point. An unevaluated integral has an arbitrary value there."""

    def __init__(self, functions: list[Expr], variable: str) -> None:
        self.variable = variable
        self._integrands: list[Expr] = []
        self._functions = [transform(f, self._expanded) if holds_integral(f) else f for f in functions]
        self._slopes = [differentiate(function, variable) for function in self._functions]

    def _expanded(self, node: Expr) -> Expr:
        if type(node) is not Call or node.name != "Integral":
            return node
        if node.args[0] not in self._integrands:
            self._integrands.append(node.args[0])
        index, step = self._integrands.index(node.args[0]), Sym(self.variable) - Sym(_ORIGIN)
        return Sym(f"({index})") + Sym(f"({index})'") * step + Sym(f"({index})''") * step**2 / 2

    def at(self, values: dict[str, Ball]) -> list[list[Ball]]:
        """For each, the value and two derivatives."""
        values = {**values, _ORIGIN: values[self.variable]}
        for index, integrand in enumerate(self._integrands):  # inner ones come first
            inner = Point(values, self.variable)
            values[f"({index})"] = ball(0.6875 + index)
            values[f"({index})'"], values[f"({index})''"] = inner.value(integrand), inner.slope(integrand)
        point, found = Point(values, self.variable), []
        for function, slope in zip(self._functions, self._slopes, strict=True):
            first, second = point.jet(slope)
            found.append([point.value(function), first, ball(0) if second is None else second])
        return found


class Substitution:
    """Where `branches` may matter, as in the closed form of an integral, more points are taken."""

    def __init__(self, coefficients: list[Expr], right: Expr, variable: str, signs: Mapping[str, int]) -> None:
        self.coefficients, self.right, self.variable = coefficients, right, variable
        names = right.free.union(*[c.free for c in coefficients])
        self._sampler = Sampler(sum_of([Sym(name) for name in sorted(names)]), variable, signs)

    def values(self, index: int) -> dict[str, Ball]:
        """Points of both signs, with parameters of both signs."""
        return self._sampler.point(_ABSCISSAE[index], _ROUNDS[index % len(_ROUNDS)]).values

    def accepts_basis(self, solutions: list[Expr], branches: bool = True) -> bool:
        return self._accepts(Germs(solutions, self.variable), ZERO, 4 if branches else 2)

    def accepts_particular(self, solution: Expr) -> bool:
        return self._accepts(Germs([solution], self.variable), self.right, 4)

    def _accepts(self, germs: Germs, right: Expr, enough: int) -> bool:
        agreed = 0
        for precisions in (_PRECISIONS[:2], _PRECISIONS[2:]):
            for index in range(len(_ABSCISSAE)):
                outcome = self._compare(germs, right, self.values(index), precisions)
                if outcome is Outcome.DIFFERS:
                    return False
                agreed += int(outcome is Outcome.AGREES)
                if agreed == enough:
                    break
            if agreed:
                return True
        return False

    def _compare(self, germs: Germs, right: Expr, values: dict[str, Ball], precisions: list[int]) -> Outcome:
        """With the right side 0, they agree only if they are also seen to be independent."""
        for bits in precisions:
            with precision(bits):
                point, jets = Point(values), germs.at(values)
                factors = [point.value(coefficient) for coefficient in self.coefficients]
                outcomes = [_outcome(factors, jet, point.value(right)) for jet in jets]
                if Outcome.DIFFERS in outcomes:
                    return Outcome.DIFFERS
                if Outcome.UNCLEAR not in outcomes and (right != ZERO or not _wronskian(jets).contains(0)):
                    return Outcome.AGREES
        return Outcome.UNCLEAR


def _outcome(factors: list[Ball], jet: list[Ball], right: Ball) -> Outcome:
    error, scale = -right, jet[0].abs_lower()
    for order, factor in enumerate(factors):
        term = factor * jet[order]
        error, scale = error + term, scale + term.abs_lower()
    if not error.is_finite():
        return Outcome.UNCLEAR
    if not error.contains(0):
        return Outcome.DIFFERS
    return Outcome.AGREES if error.abs_upper() <= scale * _TOLERANCE else Outcome.UNCLEAR


def _wronskian(jets: list[list[Ball]]) -> Ball:
    return jets[0][0] if len(jets) == 1 else jets[0][0] * jets[1][1] - jets[1][0] * jets[0][1]
