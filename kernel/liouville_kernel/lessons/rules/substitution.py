"""Substitution: u is an inner function, a linear function of one, or a root of that."""

from collections.abc import Iterator
from math import lcm
from typing import NamedTuple

from liouville_kernel.conditions.condition import Condition
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent, constant_factor
from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import (
    ONE,
    ZERO,
    Add,
    Call,
    Expr,
    Num,
    Pow,
    Sym,
    factors_of,
    is_negative,
    number,
    substitute,
    walk,
)
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.integrals.verdict import Statement
from liouville_kernel.lessons.derivation import Rule, Step
from liouville_kernel.lessons.forms.angles import with_ratios
from liouville_kernel.lessons.forms.atoms import factored, shorter
from liouville_kernel.lessons.forms.products import (
    degree_of,
    is_rational,
    is_root,
    merged,
    multiplied_out,
    nodes_with,
    partition,
    rewritten,
)
from liouville_kernel.lessons.forms.signs import Domain
from liouville_kernel.lessons.problem import Problem
from liouville_kernel.lessons.rules.basic import is_basic
from liouville_kernel.lessons.rules.inner import Inner, W, inner_functions
from liouville_kernel.syntax.textbook import differential, equal

_MOST_TRIED = 3
_LOW_POWER = 3  # up to which one multiplies out


class Outer(NamedTuple):
    """u as a function of W, and the integrand in u."""

    value: Expr
    integrand: Expr
    inverse: Expr | None = None  # W in u, where it is needed to find the integrand


class Candidate(NamedTuple):
    inner: Inner
    outer: Outer
    domain: Domain
    integrand: Expr
    conditions: list[Condition]
    is_direct: bool  # the new integral is a basic one


def direct_substitution(problem: Problem) -> Iterator[Step]:
    return (_step(problem, each, 0) for each in problem.shared(_candidates)[:1] if each.is_direct)


def substitution_before_fractions(problem: Problem) -> Iterator[Step]:
    """For a rational function, where it spares a long decomposition."""
    if problem.is_rational:
        for each in problem.shared(_candidates)[:1]:
            powers = [base_and_exponent(factor) for factor in factors_of(problem.f)]
            degrees = [(degree_of(base, problem.variable) or 0) * -(as_integer(k) or 0) for base, k in powers]
            if each.inner.value == problem.x or sum(n for n in degrees if n > 0) > 3:
                yield _step(problem, each, 0)


def substitution_to_powers(problem: Problem) -> Iterator[Step]:
    """One that leaves a sum of powers, once that is multiplied out."""
    for each in problem.shared(_candidates)[:_MOST_TRIED]:
        if not problem.is_rational and _is_sum_of_powers(each.integrand, each.domain.variable):
            yield _step(problem, each, 0)


def substitution(problem: Problem) -> Iterator[Step]:
    for each in problem.shared(_candidates)[:_MOST_TRIED]:
        u = each.domain.variable
        is_progress = is_rational(each.integrand, u) or each.integrand.size <= problem.f.size + 2
        if is_progress and not each.is_direct:
            yield _step(problem, each, 1)


def bold_substitution(problem: Problem) -> Iterator[Step]:
    """One after which the integrand looks no simpler."""
    for each in problem.shared(_candidates)[:_MOST_TRIED]:
        if not is_rational(each.integrand, each.domain.variable) and each.integrand.size > problem.f.size + 2:
            yield _step(problem, each, 2)


def _is_sum_of_powers(f: Expr, variable: str) -> bool:
    powers = map(base_and_exponent, factors_of(f))
    return all(
        (type(base) is Sym and variable not in k.free) or degree_of(base**k, variable) is not None for base, k in powers
    )


def _candidates(problem: Problem) -> list[Candidate]:
    """The simplest first."""
    u, found = problem.letter(), {}
    itself = Inner(problem.x, substitute(problem.f, {problem.variable: W}))
    for inner in (*inner_functions(problem), itself):
        for outer in _outer_functions(inner, u, inner is itself):
            value = merged(substitute(outer.value, {W.name: inner.value}))
            if value in found:
                continue
            value = next((node for node in problem.nodes if node == value), value)  # in the order of the user
            domain, conditions = problem.new_domain(u, value), list(inner.conditions)
            integrand = merged(outer.integrand)
            if not is_rational(integrand, u.name):
                own: list[Condition] = []
                integrand = domain.with_roots_drawn(integrand, own)
                conditions += [each.at({u.name: value}) for each in own]
            if not (is_direct := is_basic(integrand, domain)):
                integrand = shorter(integrand, u.name)
                is_direct = is_basic(integrand, domain)
            found[value] = Candidate(inner, outer._replace(value=value), domain, integrand, conditions, is_direct)
    return sorted(found.values(), key=lambda each: _rank(problem, each))


def _rank(problem: Problem, each: Candidate) -> tuple[bool, bool, bool, bool, int, bool]:
    u = each.domain.variable
    size = constant_factor(each.integrand, u)[1].size + 3 * len(each.conditions) + bool(each.inner.identity)
    size += 3 * any(is_call(node, "Abs") for node in walk(each.outer.value))
    is_easy = each.is_direct or _is_sum_of_powers(each.integrand, u)
    is_seen = each.outer.value in problem.nodes
    return (
        not each.is_direct,
        not is_easy,
        not (is_easy and is_seen),
        not is_rational(each.integrand, u),
        size,
        not is_seen,
    )


def _outer_functions(inner: Inner, u: Sym, is_identity: bool) -> Iterator[Outer]:
    g, w = inner.integrand, W.name
    nodes = nodes_with(g, w)
    for line in [node for node in nodes if type(node) is not Sym and node is not g and as_linear(node, w)][:3]:
        if outer := _linear(g, line, u):
            yield outer
            return
    if not is_identity:
        yield Outer(W, substitute(g, {w: u}))
    orders: dict[Expr, int] = {}
    for node in nodes:
        if type(node) is Pow and type(node.exponent) is Num and is_root(node):
            orders[node.base] = lcm(orders.get(node.base, 1), node.exponent.bottom)
    for radicand, order in list(orders.items())[-2:]:
        if (is_identity or len(orders) == 1) and (outer := _root(g, radicand, order, u)):
            yield outer


def _linear(g: Expr, line: Expr, u: Sym) -> Outer | None:
    """u = a + b*w, if w stands nowhere else but in a polynomial factor."""
    a, b = as_linear(line, W.name) or (ZERO, ZERO)
    if b == ZERO:
        return None
    found = rewritten(g, {line: u}.get)
    if W.name not in found.free:
        return Outer(line, found / b) if a != ZERO or any(type(n) is Call for n in nodes_with(found, u.name)) else None
    polynomial, rest = partition(found, lambda factor: W.name in factor.free)
    base, exponent = base_and_exponent(constant_factor(rest, u.name)[1])
    degree, n = degree_of(polynomial, W.name), as_integer(exponent)
    if a == ZERO or base != u or degree is None or (n is not None and -2 < n <= max(_LOW_POWER, degree)):
        return None
    inverse = minus(a, u) / -b if is_negative(b) else (u - a) / b
    return Outer(line, substitute(found, {W.name: inverse}) / b, inverse)


def _root(g: Expr, radicand: Expr, order: int, u: Sym) -> Outer | None:
    """u is a root of (a + b*w)/(c + d*w)."""
    w = W.name
    if not is_rational(radicand, w):
        return None
    whole = radicand if as_linear(radicand, w) else factored(radicand, w)
    below, above = partition(whole, lambda factor: base_and_exponent(factor)[1] == -ONE)
    top, bottom = as_linear(above, w), as_linear(1 / below, w)
    if top is None or bottom is None:
        return None
    (a, b), (c, d), power = top, bottom, u**order
    inverse = minus(times(c, power), a) / minus(b, times(d, power))
    slope = (b * c - a * d) * order * u ** (order - 1) / minus(b, times(d, power)) ** 2

    def rule(node: Expr) -> Expr | None:
        if node == W and radicand != W:
            return inverse
        base, exponent = base_and_exponent(node)
        return u ** (order * exponent) if base == radicand and w not in exponent.free else None

    found = rewritten(g, rule) * slope
    return None if w in found.free else Outer(radicand ** number(1, order), _with_short_sums(found, u.name), inverse)


def _with_short_sums(tree: Expr, variable: str) -> Expr:
    def rule(node: Expr) -> Expr | None:
        if type(node) is not Add or degree_of(node, variable) is None:
            return None
        other = multiplied_out(node, variable)
        return other if other.size < node.size else node

    return rewritten(tree, rule)


def _step(problem: Problem, candidate: Candidate, guesses: int) -> Step:
    inner, outer, domain, integrand, conditions, _ = candidate
    u, x, value = Sym(domain.variable), problem.x, outer.value
    if outer.inverse is not None and inner.value == x:
        slope = shorter(differentiate(outer.inverse, u.name), u.name)
        facts = [equal(x, outer.inverse), equal(differential(x), differential(u, slope))]
    else:
        slope = with_ratios(merged(differentiate(value, x.name)))
        facts = [equal(differential(u), differential(x, slope))]
        facts += [] if outer.inverse is None else [equal(inner.value, outer.inverse)]
    template = "Substitute {}, so that " + " and ".join(["{}"] * len(facts))
    if inner.identity:
        template, facts = template + ", and use {}", [*facts, equal(*inner.identity)]
    words = Statement(template, (equal(u, value), *facts))
    return problem.change(Rule.SUBSTITUTION, words, domain, value, integrand, conditions, guesses)
