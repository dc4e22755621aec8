"""Differentiation under the integral sign, by a parameter that stands in a logarithm or an arctangent.

The derivative of such an integrand has one of them less. Its integral is integrated back, from a value of the parameter
where the function is plain. That the two integrals may be exchanged is not proved: quadrature confirms the result.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

from liouville_kernel.definite.estimate import estimate_agrees
from liouville_kernel.definite.integrands.inner import Inner, forms_of
from liouville_kernel.definite.integrands.nodes import is_call, replaced
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.search import Problem, Search
from liouville_kernel.definite.values.forms import shortest
from liouville_kernel.definite.verdict import NOT_MINE, Outcome, UndecidedError, Value, total
from liouville_kernel.expressions.expanded import minus
from liouville_kernel.expressions.tree import (
    ONE,
    ZERO,
    Call,
    Expr,
    I,
    Sym,
    call,
    factors_of,
    fresh_symbol,
    substitute,
    terms_of,
    walk,
)
from liouville_kernel.functions.derivative import differentiate
from liouville_protocol.errors import DomainError

_FUNCTIONS = ("log", "atan", "atanh")
_MAX_FAMILIES = 2


class _Family(NamedTuple):
    """The integrand as a function of t: it is `first` at `start`, and the one that was asked for at `stop`."""

    f: Expr
    t: Sym
    start: Expr
    stop: Expr
    first: Expr


def by_differentiation_first(problem: Problem) -> Outcome:
    """Polylogarithms, and sine integrals of complex arguments, often cancel at the ends by identities hard to find."""
    if not (calls := _calls(problem)):
        return NOT_MINE
    # Those identities are known for a few numbers.
    least = 2 if any(map(problem.interval.line.constants.has_parameters, calls)) else 5
    antiderivative = problem.search.indefinite(problem.parts[0].integrand).antiderivative
    if antiderivative is None:
        return NOT_MINE
    is_complex = I in walk(antiderivative) and any(is_call(node, "Ci", "Si") for node in walk(antiderivative))
    if len(_polylogarithms(antiderivative)) < least and (problem.interval.is_finite or not is_complex):
        return NOT_MINE
    return _first_value(problem, with_polylogarithms=False)


def by_differentiation(problem: Problem) -> Outcome:
    return _first_value(problem, with_polylogarithms=True)


def _polylogarithms(tree: Expr) -> set[Expr]:
    return {node for node in walk(tree) if is_call(node, "polylog")}


def _calls(problem: Problem) -> list[Call]:
    variable = problem.interval.line.variable
    calls = [node for node in walk(problem.f) if type(node) is Call and node.name in _FUNCTIONS]
    return [node for node in dict.fromkeys(calls) if variable in node.free and node.args[0].args]


def _first_value(problem: Problem, with_polylogarithms: bool) -> Outcome:
    constants = problem.interval.line.constants
    before = constants.recorded()
    families = list(islice(dict.fromkeys(_families(problem)), _MAX_FAMILIES))
    constants.return_to(before)
    for family in families:
        recorded = constants.recorded()
        with suppress(UndecidedError, DomainError):
            found = _integrated_back(family, problem)
            if isinstance(found, Value) and (with_polylogarithms or not _polylogarithms(found.expr)):
                return found
        constants.return_to(recorded)
    return NOT_MINE


def _families(problem: Problem) -> Iterator[_Family]:
    """The integrand's own parameters come first. Then one is put in, if that leaves none of the functions."""
    f, interval, calls = problem.f, problem.interval, _calls(problem)
    constants = interval.line.constants
    t = fresh_symbol("t", frozenset((*f.free, *constants.samples, *constants.signs)))
    for node in calls:
        names = sorted(node.free.intersection(constants.samples) - interval.lower.free - interval.upper.free)
        for name in names:
            for start in (ZERO, ONE, *[Sym(other) for other in names if other != name]):
                with suppress(UndecidedError, DomainError):
                    if (fixed := interval.as_constant(substitute(node.args[0], {name: start}))) is not None:
                        first = substitute(replaced(f, {node: call(node.name, fixed)}), {name: start})
                        yield _Family(substitute(f, {name: t}), t, start, Sym(name), first)
        for name in names:
            with suppress(DomainError):
                if is_call(node, "log") and len(terms_of(substitute(node.args[0], {name: ZERO}))) == 1:
                    yield _Family(substitute(f, {name: t}), t, ZERO, Sym(name), substitute(f, {name: ZERO}))
    for node in calls if len(calls) == 1 and calls[0] in factors_of(f) else ():
        (u,) = node.args
        moving = call(node.name, 1 + t * minus(u, ONE) if node.name == "log" else t * u)
        with suppress(DomainError):
            yield _Family(replaced(f, {node: moving}), t, ZERO, ONE, replaced(f, {node: ZERO}))


def _integrated_back(family: _Family, problem: Problem) -> Outcome:
    f, t, start, stop, first = family
    interval, search = problem.interval, problem.search
    line = Line(t.name, interval.line.constants)
    if not (direction := line.compare(stop, start)):
        return NOT_MINE
    path = Interval(line, *((start, stop) if direction > 0 else (stop, start)))
    inner = Inner(differentiate(f, t.name), interval.line.variable, interval.lower, interval.upper)
    # A logarithm in a denominator or an exponent would be differentiated without end.
    methods = [each for each in search.methods if each.run is not by_differentiation]
    outer = Search(methods, line, search.options)
    slopes = forms_of(inner, path, outer)
    rises = (NOT_MINE if slope is None else outer.reduce_to(slope, piece, 0) for slope, piece in slopes)
    found = total([total(rises).scaled(direction * ONE), search.reduce_to(first, interval, 0)])
    if not isinstance(found, Value):
        return NOT_MINE
    value = shortest(line.constants, found.expr)
    result = Value(value, (partial(estimate_agrees, problem.parts, value),))
    for slope, piece in reversed(slopes):
        template = "for {} from {} to {}, the integral of {} has the derivative {}"
        result = result.after("limits", template, t, piece.lower, piece.upper, f, slope or ZERO)
    return result
