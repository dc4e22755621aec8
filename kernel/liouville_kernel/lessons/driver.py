"""The two ways in: a lesson on an antiderivative, and one on a definite integral."""

from collections.abc import Sequence

from liouville_kernel.algebra.balls import precision
from liouville_kernel.conditions.condition import Condition
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.expressions.tree import Expr, I, walk
from liouville_kernel.functions.table import is_generalised
from liouville_kernel.functions.undefined import undefined_functions
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.lessons.check import BITS
from liouville_kernel.lessons.indefinite import conditions_of, derive
from liouville_kernel.lessons.lines import Lesson, lesson_of
from liouville_kernel.lessons.search import MAX_SIZE


def explain_indefinite(f: Expr, variable: str, assumed: Sequence[Condition]) -> Lesson | None:
    if not _is_for_school(f):
        return None
    with precision(BITS):
        found = derive(f, variable, assumed)
        return lesson_of(found, conditions_of(found, assumed)) if found else None


def explain_definite(
    f: Expr, variable: str, lower: Expr, upper: Expr, assumed: Sequence[Condition], options: Options
) -> Lesson | None:
    from liouville_kernel.definite import integrate_definite
    from liouville_kernel.lessons.definite import definite_lesson

    if not all(map(_is_for_school, (f, lower, upper))):
        return None
    has_steps = any(is_call(node, "Abs", "sign", "floor") for node in walk(f))
    with precision(BITS):  # the verdict can be costly, so it waits until a lesson is likely
        if not has_steps and derive(f, variable, assumed) is None:
            return None
    verdict = integrate_definite(f, variable, lower, upper, options)
    with precision(BITS):
        return definite_lesson(f, variable, lower, upper, assumed, verdict)


def _is_for_school(tree: Expr) -> bool:
    if tree.size > MAX_SIZE or is_generalised(tree) or undefined_functions(tree):
        return False
    return not any(node == I or is_call(node, "RootSum", "Integral") for node in walk(tree))
