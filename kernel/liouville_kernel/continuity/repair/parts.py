"""An integrand taken apart, where the jumps of the parts can be closed and those of the whole cannot, or not well."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from liouville_kernel.algebra.balls import precision
from liouville_kernel.continuity.factors import calls, has_steps, weighted_terms
from liouville_kernel.continuity.repair.driver import FAILURES, holds
from liouville_kernel.continuity.repair.gaps import new_line
from liouville_kernel.continuity.repair.sums import degree_in, expanded
from liouville_kernel.continuity.repair.switches import with_signs_collected
from liouville_kernel.definite.integrands.nodes import is_call, outermost, replaced
from liouville_kernel.definite.values.conditions import samples_for
from liouville_kernel.definite.values.constants import BITS
from liouville_kernel.definite.values.special_values import tidy
from liouville_kernel.definite.values.trees import as_linear
from liouville_kernel.expressions.expanded import minus, times
from liouville_kernel.expressions.tree import HALF, ONE, TRIGONOMETRIC, ZERO, Expr, Sym, add, call, substitute
from liouville_kernel.integrals.verdict import Options, Verdict
from liouville_protocol.errors import DomainError

_MAX_TERMS = 8
_MAX_KINKS = 3
_MAX_SIZE = 60  # of an integrand to be multiplied out
_KINK = Sym("the kink")  # no identifier, so no name of the user's

Continuous = Callable[[Expr], Verdict | None]  # None unless the antiderivative has no jump


class _NoAnswerError(Exception):
    """For one of the parts."""


def has_kink_among_waves(f: Expr, x: str) -> bool:
    """Then the jumps follow one formula on each side of the kink, and a staircase for both is long."""
    steps = outermost(f, ["Abs", "sign", "floor"])
    return bool(_kinks(f, x)) and any(calls(step, (*TRIGONOMETRIC, "floor")) for step in steps if x in step.free)


def from_parts(verdict: Verdict, f: Expr, x: str, options: Options, integrate: Continuous) -> Verdict | None:
    """The verdict with a continuous antiderivative that is put together from those of the parts of f."""
    needs = list(verdict.assumptions)

    def antiderivative(part: Expr) -> Expr:
        if part == ZERO:
            return ZERO
        found = integrate(part)
        if found is None or found.antiderivative is None or found.status not in ("elementary", verdict.status):
            raise _NoAnswerError
        needs.extend(found.assumptions)
        return found.antiderivative

    with suppress(_NoAnswerError, DomainError, *FAILURES), precision(BITS):
        if 1 < len(terms := _terms(f, x)) <= _MAX_TERMS:
            answer = add(*[times(weight, antiderivative(term)) for weight, term in terms])
        elif 0 < len(_kinks(f, x)) <= _MAX_KINKS:
            answer = _on_both_sides(f, x, options, antiderivative)
        else:
            return None
        if holds(f, answer, x, options.signs, True):
            return replace(verdict, antiderivative=answer, assumptions=tuple(dict.fromkeys(needs)))
    return None


def _terms(f: Expr, x: str) -> list[tuple[Expr, Expr]]:
    """A product is multiplied out only to part its steps."""
    terms = weighted_terms(f, x)
    if len(terms) > 1 or f.size > _MAX_SIZE:
        return terms
    others = weighted_terms(expanded(f, x), x)
    steps = {frozenset(outermost(term, ["Abs", "sign", "floor"])) for _, term in others if has_steps(term)}
    return others if len(steps) > 1 else terms


def _kinks(f: Expr, x: str) -> list[Expr]:
    """Abs and sign of linear functions with numerical slopes, in which f is a polynomial."""
    return [
        node
        for node in outermost(f, ["Abs", "sign"])
        if x in node.free
        and (linear := as_linear(node.args[0], x))
        and not linear[1].free
        and degree_in(replaced(f, {node: _KINK}), _KINK.name)
    ]


def _on_both_sides(f: Expr, x: str, options: Options, antiderivative: Callable[[Expr], Expr]) -> Expr:
    """g + sign(u)*h has the antiderivative G + sign(u)*(H - H(c)), where u vanishes at c."""
    kink = _kinks(f, x)[0]
    u = kink.args[0]
    offset, slope = as_linear(u, x) or (ZERO, ONE)
    form = u if is_call(kink, "Abs") else ONE
    above, below = (replaced(f, {kink: sign * form}) for sign in (1, -1))
    even, odd = (antiderivative(times(HALF, g)) for g in (above + below, minus(above, below)))
    constants = new_line(x, options.signs, next(samples_for(f.free - {x}, options.signs))).constants
    level = substitute(odd, {x: times(offset, -1 / slope)})
    if not constants.ball(level).is_finite():
        raise _NoAnswerError
    level = level if level.free else constants.simplify(tidy(constants, level))
    return even + with_signs_collected(call("sign", u) * minus(odd, level))
