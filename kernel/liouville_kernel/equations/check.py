"""The second check: the printed solutions, substituted into the equation as it was typed, in ball arithmetic."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Final

from liouville_kernel.algebra.balls import Ball, ball, precision
from liouville_kernel.expressions.tree import ZERO, Call, Expr, Sym, sum_of, transform
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.check import Outcome, Sampler

_ABSCISSAE: Final = [n / 4096 for n in (1531, -1777, 5527, -5231, 397, 9643, -14341, 3251)]
_ENOUGH: Final = 4
_PRECISIONS: Final = [128, 640, 4096]
_TOLERANCE: Final = 2.0**-50
_ORIGIN: Final = "(origin)"  # no symbol of the user's has such a name


class Germ:
    """A function to the second order near a point. An unevaluated integral has an arbitrary value there."""

    def __init__(self, function: Expr, variable: str) -> None:
        self.variable = variable
        self._integrands: list[Expr] = []
        self._function = transform(function, self._expanded)
        self._slope = differentiate(self._function, variable)

    def _expanded(self, node: Expr) -> Expr:
        if type(node) is not Call or node.name != "Integral":
            return node
        if node.args[0] not in self._integrands:
            self._integrands.append(node.args[0])
        index, step = self._integrands.index(node.args[0]), Sym(self.variable) - Sym(_ORIGIN)
        return Sym(f"({index})") + Sym(f"({index})'") * step + Sym(f"({index})''") * step**2 / 2

    def at(self, values: dict[str, Ball]) -> list[Ball]:
        """The value and two derivatives."""
        values = {**values, _ORIGIN: values[self.variable]}
        for index, integrand in enumerate(self._integrands):  # inner ones come first
            inner = Point(values, self.variable)
            values[f"({index})"] = ball(0.6875 + index)
            values[f"({index})'"], values[f"({index})''"] = inner.value(integrand), inner.slope(integrand)
        point = Point(values, self.variable)
        return [point.value(self._function), point.value(self._slope), point.slope(self._slope)]


class Substitution:
    def __init__(self, coefficients: list[Expr], right: Expr, variable: str, signs: Mapping[str, int]) -> None:
        self.coefficients, self.right, self.variable = coefficients, right, variable
        names = right.free.union(*[c.free for c in coefficients])
        self._sampler = Sampler(sum_of([Sym(name) for name in sorted(names)]), variable, signs)

    def values(self, index: int) -> dict[str, Ball]:
        """Points of both signs, with parameters of both signs."""
        return self._sampler.point(_ABSCISSAE[index], index % 4).values

    def accepts_basis(self, solutions: list[Expr]) -> bool:
        germs = [Germ(solution, self.variable) for solution in solutions]
        return all(self._solves(germ, ZERO) for germ in germs) and self._are_independent(germs)

    def accepts_particular(self, solution: Expr) -> bool:
        return self._solves(Germ(solution, self.variable), self.right)

    def _solves(self, germ: Germ, right: Expr) -> bool:
        agreed = 0
        for index in range(len(_ABSCISSAE)):
            outcome = self._compare(germ, right, self.values(index), _PRECISIONS[: 2 if agreed else 3])
            if outcome is Outcome.DIFFERS:
                return False
            agreed += int(outcome is Outcome.AGREES)
            if agreed == _ENOUGH:
                break
        return agreed > 0

    def _compare(self, germ: Germ, right: Expr, values: dict[str, Ball], precisions: list[int]) -> Outcome:
        for bits in precisions:
            with precision(bits):
                point, jet = Point(values), germ.at(values)
                error, scale = -point.value(right), jet[0].abs_lower()
                for order, coefficient in enumerate(self.coefficients):
                    term = point.value(coefficient) * jet[order]
                    error, scale = error + term, scale + term.abs_lower()
                if error.is_finite() and not error.contains(0):
                    return Outcome.DIFFERS
                if error.is_finite() and error.abs_upper() <= scale * _TOLERANCE:
                    return Outcome.AGREES
        return Outcome.UNCLEAR

    def _are_independent(self, germs: list[Germ]) -> bool:
        for bits in _PRECISIONS:
            for index in range(_ENOUGH):
                with precision(bits):
                    jets = [germ.at(self.values(index)) for germ in germs]
                    wronskian = jets[0][0] if len(jets) == 1 else jets[0][0] * jets[1][1] - jets[1][0] * jets[0][1]
                    if wronskian.is_finite() and not wronskian.contains(0):
                        return True
        return False
