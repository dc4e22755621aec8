"""Algebra on the integrand, before a method applies."""

from collections.abc import Iterator

from liouville_kernel.conditions.condition import Condition
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.values.trees import base_and_exponent, constant_factor
from liouville_kernel.expressions.expanded import as_integer
from liouville_kernel.expressions.tree import ZERO, Add, Expr, Pow, call, factors_of, terms_of
from liouville_kernel.lessons.derivation import Rule, Step
from liouville_kernel.lessons.forms.angles import angle_of, by_identities, in_sine_and_cosine, triangle, with_ratios
from liouville_kernel.lessons.forms.atoms import factored
from liouville_kernel.lessons.forms.products import is_root, merged, multiplied_out, nodes_with, rewritten
from liouville_kernel.lessons.problem import Problem, is_power_of
from liouville_kernel.lessons.rules.basic import is_basic
from liouville_kernel.syntax.textbook import equal


def laws_of_powers(problem: Problem) -> Iterator[Step]:
    if not problem.is_rational and (other := merged(problem.f)) != problem.f and other.size < problem.f.size:
        yield problem.step(Rule.REWRITE, "Use the laws of exponents", rest=other)


def right_triangle(problem: Problem) -> Iterator[Step]:
    """A trigonometric function of an inverse one is algebraic."""
    for node in problem.nodes:
        angle = angle_of(node)
        if angle and (sides := triangle(angle.value)) and (angle.sign < 0) == is_call(angle.value, "asinh", "acosh"):
            value = in_sine_and_cosine(node, angle, *sides)
            other = rewritten(problem.f, {node: value}.get)
            yield problem.step(Rule.IDENTITY, "Use {}", equal(node, value), rest=other)
            return


def multiplying_out(problem: Problem) -> Iterator[Step]:
    if problem.is_rational:
        return
    other = multiplied_out(problem.f, problem.variable)
    if type(other) is Add and other != problem.f:
        is_sure = all(is_basic(term, problem.domain) for term in other.args)
        yield problem.step(Rule.REWRITE, "Multiply out", rest=with_ratios(other), guesses=int(not is_sure))


def multiplying_out_to_basic_forms(problem: Problem) -> Iterator[Step]:
    return (step for step in multiplying_out(problem) if not step.guesses)


def product_of_sums_of_powers(problem: Problem) -> Iterator[Step]:
    """Such as (x - 1)/sqrt(x), for which a substitution would be a detour."""
    terms = [constant_factor(term, problem.variable)[1] for each in factors_of(problem.f) for term in terms_of(each)]
    if all(is_power_of(term, problem.variable) for term in terms):
        yield from multiplying_out(problem)


def cancelling(problem: Problem) -> Iterator[Step]:
    if not problem.is_rational and (other := factored(problem.f, problem.variable)).size < problem.f.size - 1:
        yield problem.step(Rule.REWRITE, "Simplify", rest=other, guesses=1)


def drawing_roots(problem: Problem) -> Iterator[Step]:
    conditions: list[Condition] = []
    if any(map(is_root, problem.nodes)):
        other = problem.domain.with_roots_drawn(problem.f, conditions)
        if other != problem.f:
            yield problem.step(Rule.REWRITE, "Simplify the root", rest=other, conditions=conditions, guesses=1)


def conjugate(problem: Problem) -> Iterator[Step]:
    """A denominator a + b becomes a**2 - b**2, if that has no root left, or is a single term."""
    variable = problem.variable
    for factor in factors_of(problem.f):
        base, exponent = base_and_exponent(factor)
        if type(base) is not Add or (n := as_integer(exponent) or 0) not in (-1, -2):
            continue
        roots = [term for term in base.args if variable in term.free and any(map(is_root, factors_of(term)))]
        if not roots and (len(base.args) > 2 or problem.angle is None):
            continue
        b = (roots or base.args)[-1]
        a = base - b
        norm = by_identities(a**2 - b**2, variable)
        if norm == ZERO or any(map(is_root, nodes_with(norm, variable))):
            continue
        if roots or not any(type(node) is Add for node in nodes_with(norm, variable)):
            other = with_ratios(multiplied_out(problem.f / factor * (a - b) ** -n * norm**n, variable))
            words = "Multiply above and below by the conjugate {}"
            yield problem.step(Rule.REWRITE, words, (a - b) ** -n, rest=other, guesses=1)


def as_exponentials(problem: Problem) -> Iterator[Step]:
    """Hyperbolic functions by their definitions, and powers with several bases or a varying one."""
    variable = problem.variable

    def rule(node: Expr) -> Expr | None:
        if variable not in node.free:
            return node
        if (angle := angle_of(node)) and angle.sign < 0:
            rising, falling = call("exp", angle.value), call("exp", -angle.value)
            return in_sine_and_cosine(node, angle, (rising - falling) / 2, (rising + falling) / 2)
        if type(node) is Pow and variable in node.exponent.free:
            if is_call(node.exponent, "log") and variable not in node.base.free:
                return node.exponent.args[0] ** call("log", node.base)
            return call("exp", node.exponent * call("log", node.base))
        return None

    if not problem.is_rational and (other := merged(rewritten(problem.f, rule))) != problem.f:
        yield problem.step(Rule.REWRITE, "Write it with exponentials", rest=other, guesses=2)


def absolute_value(problem: Problem) -> Iterator[Step]:
    for node in problem.nodes:
        if is_call(node, "Abs") and call("log", node) not in problem.nodes:
            conditions: list[Condition] = []
            value = problem.domain.sign(node.args[0], conditions) * node.args[0]
            other = rewritten(problem.f, {node: value}.get)
            yield problem.step(Rule.REWRITE, "Use {}", equal(node, value), rest=other, conditions=conditions)
            return
