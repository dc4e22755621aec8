"""The points at which a derivation is guided and checked."""

from collections.abc import Iterator, Sequence
from itertools import islice

from liouville_kernel.algebra.balls import ball
from liouville_kernel.conditions.condition import Condition
from liouville_kernel.conditions.points import points_of
from liouville_kernel.conditions.region import Region
from liouville_kernel.expressions.tree import Expr, call
from liouville_kernel.functions.evaluation import Point, alphabetical
from liouville_kernel.indefinite.branch_points import deciding_nodes, distinct_nodes
from liouville_kernel.indefinite.breakpoints import Breakpoints, between
from liouville_kernel.lessons.check import Values, meets
from liouville_kernel.lessons.derivation import Derivation

# Exact in binary, and no simple fractions.
_POSITIVE = [n / 4096 for n in (1531, 5527, 9643, 397, 21107, 53003)]
_NEGATIVE = [-n / 4096 for n in (5231, 1777, 14341, 523, 30011)]
_MAGNITUDES = [n / 1024 for n in (2213, 1471, 839, 601, 433, 1907, 1193, 2617, 1699, 977)]
_SIGNS = ((1,), (-1, 1), (1, -1), (-1,))
_FROM_A_REGION = 4
_MOST_INTERVALS = 16


class Samples:
    """Points at which every part of the integrand is real, and which meet the user's conditions."""

    def __init__(self, f: Expr, variable: str, assumed: Sequence[Condition]) -> None:
        self.f, self.variable = f, variable
        self._on_variable = [each for each in assumed if variable in each.free and not each.integer]
        names = f.free.union(*[each.free for each in assumed]) - {variable}
        self._choices = list(_parameters(alphabetical(list(names)), [c for c in assumed if variable not in c.free]))

    def first(self) -> Values | None:
        """With positive values, as far as that is possible."""
        for parameters in self._choices:
            found = next(self._real(parameters, _POSITIVE + _NEGATIVE), None)
            if found := found or next(self._real(parameters, self._between(parameters, [self.f], [])[::-1]), None):
                return found
        return None

    def for_check(self, derivation: Derivation, first: Values) -> Iterator[Values]:
        """Of both signs; and where a branch may matter, between each two breakpoints."""
        yield first
        steps = [node.step for node in derivation.nodes()]
        branching = (
            derivation.conditions or self._on_variable or deciding_nodes(self.f, derivation.result, self.variable)
        )
        trees = [self.f, derivation.result, *[call("Abs", each.gap) for each in derivation.conditions]]
        trees += [step.change.value for step in steps[:1] if step.change]
        for index, parameters in enumerate(self._choices):
            sides = (_NEGATIVE + _POSITIVE[1:]) if index % 2 == 0 else (_POSITIVE + _NEGATIVE)
            yield from islice(self._real(parameters, sides), 1)
            if branching and index < len(_SIGNS):
                covered = [] if index else [float(first[self.variable].real)]
                yield from islice(self._real(parameters, self._between(parameters, trees, covered)), _MOST_INTERVALS)

    def with_complex_parts(self) -> Iterator[Values]:
        """Points at which the integrand is real though a part of it is not."""
        for parameters in self._choices:
            for x in self._between(parameters, [self.f], [])[:_MOST_INTERVALS] or _POSITIVE[:1]:
                point = Point({**parameters, self.variable: ball(x)})
                value = point.value(self.f)
                is_real = value.is_finite() and value.imag.contains(0)
                if is_real and not point.real and all(meets(each, point) for each in self._on_variable):
                    yield point.values

    def _between(self, parameters: Values, trees: list[Expr], covered: list[float]) -> list[float]:
        nodes = distinct_nodes([*trees, *[call("Abs", each.gap) for each in self._on_variable]])
        return between(Breakpoints(self.variable, parameters).of(nodes), covered)

    def _real(self, parameters: Values, abscissae: list[float]) -> Iterator[Values]:
        for x in abscissae:
            point = Point({**parameters, self.variable: ball(x)})
            if point.value(self.f).is_finite() and point.real and all(meets(c, point) for c in self._on_variable):
                yield point.values


def _parameters(names: list[str], assumed: list[Condition]) -> Iterator[Values]:
    if assumed:
        region = Region(assumed)
        for point in islice(points_of(region, region.names), _FROM_A_REGION):
            free = next(_parameters(names, []))
            yield free | {name: Point({}).value(value) for name, value in point.items()}
        return
    for shift, signs in [(0, signs) for signs in _SIGNS] + [(4, (1,)), (3, (1,))] if names else [(0, (1,))]:
        if len(names) > 1 or len(signs) == 1:
            magnitudes = [
                _MAGNITUDES[(k + shift) % len(_MAGNITUDES)] + k // len(_MAGNITUDES) for k in range(len(names))
            ]
            yield {name: ball(signs[k % len(signs)] * magnitudes[k]) for k, name in enumerate(names)}
