"""Jumps at the zeros of linear functions, closed whatever their order and the signs of their slopes.

The answer is written as a polynomial in their signs. Half the jump at one zero is the coefficient of its sign there,
in which the other signs stay as they are.
"""

from contextlib import suppress

from liouville_kernel.continuity.repair.gaps import best_form
from liouville_kernel.continuity.repair.switches import Switches, with_signs_collected
from liouville_kernel.definite.integrands.nodes import is_call, replaced
from liouville_kernel.definite.intervals.line import Line
from liouville_kernel.definite.values.trees import as_linear
from liouville_kernel.expressions.expanded import minus, times
from liouville_kernel.expressions.tree import MINUS_ONE, ONE, ZERO, Expr, add, substitute, walk
from liouville_protocol.errors import DomainError


def closed_at_linear_zeros(f: Expr, answer: Expr, line: Line) -> Expr:
    """Raises `UndecidedError` if the answer switches at none."""
    x, constants = line.variable, line.constants
    resolved = Switches(line, [], [], ZERO).resolved(answer)
    points, terms = [], []
    for sign in dict.fromkeys(node for node in walk(resolved) if is_call(node, "sign") and x in node.free):
        if linear := as_linear(sign.args[0], x):
            point = constants.simplify(times(linear[0], -1 / linear[1]))
            with suppress(DomainError):  # at a pole of the integrand
                above, below = (substitute(replaced(resolved, {sign: s}), {x: point}) for s in (ONE, MINUS_ONE))
                half = times(ONE / 2, minus(above, below))
                if constants.ball(half).is_finite():
                    terms.append(constants.simplify(half) * sign)
                    points.append(point)
    correction = add(*terms)
    forms = [with_signs_collected(minus(form, correction)) for form in (answer, resolved)]
    return best_form(forms, f, line, points)
