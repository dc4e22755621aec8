"""Integration by parts: once, repeatedly, and in a circle."""

from collections.abc import Iterator

from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent, constant_factor
from liouville_kernel.expressions.expanded import as_integer
from liouville_kernel.expressions.tree import INVERSE, ONE, ZERO, Add, Expr, add, call, factors_of, terms_of
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.lessons.derivation import Derivation, Rule, Step
from liouville_kernel.lessons.forms.angles import angle_of, by_identities, is_wave, with_ratios
from liouville_kernel.lessons.forms.atoms import factored, shorter
from liouville_kernel.lessons.forms.products import (
    as_power,
    degree_of,
    is_rational,
    merged,
    multiplied_out,
    nodes_with,
    partition,
    rewritten,
)
from liouville_kernel.lessons.problem import Problem
from liouville_kernel.syntax.textbook import differential, equal, in_order

_TABULAR_FROM = 3
_HIGHEST_DEGREE = 40
_LONGEST_LEMMA = 12


def _slope(tree: Expr, variable: str) -> Expr:
    """ln|u| has the derivative of ln(u)."""
    bare = rewritten(tree, lambda node: call("log", node.args[0].args[0]) if _is_log_of_modulus(node) else None)
    slope = merged(differentiate(bare, variable))
    return shorter(
        rewritten(
            slope, {call("log", n.args[0].args[0]): n for n in nodes_with(tree, variable) if _is_log_of_modulus(n)}.get
        ),
        variable,
    )


def _is_log_of_modulus(node: Expr) -> bool:
    return is_call(node, "log") and is_call(node.args[0], "Abs")


def _by_parts(problem: Problem, u: Expr, dv: Expr, lemma: Derivation, guesses: int) -> Step:
    """`lemma` integrates dv, and is shown unless it is a single step."""
    variable, x, v = problem.variable, problem.x, lemma.result
    du = _slope(u, variable)
    rest = merged(v * du)
    if not all(is_rational(each, variable) for each in (v, du)) and type(v) is Add:
        rest = merged(add(*[shorter(term * du, variable) for term in terms_of(v)]))
    elif any(map(angle_of, nodes_with(du, variable))):
        rest = min(with_ratios(rest), by_identities(rest, variable), key=lambda tree: tree.size)
    else:
        rest = shorter(rest, variable)
    is_free = problem.domain.sample.keys().isdisjoint("uv")
    first, second = (problem.letter(names) for names in (("u", "v") if is_free else ("Uf", "Vg")))
    words = "By parts, with {} and {}, so that {} and {}"
    chosen = equal(first, u), equal(differential(second), differential(x, dv))
    formulas = *chosen, equal(differential(first), differential(x, du)), equal(second, v)
    step = problem.step(Rule.PARTS, words, *formulas, known=merged(u * v), rest=-rest, guesses=guesses)
    if lemma.length > 1:
        step.lemmas, step.quoted = (lemma,), second
    else:
        step.conditions = lemma.conditions
    return step


def _attempt(problem: Problem, u: Expr, dv: Expr, guesses: int) -> Iterator[Step]:
    lemma = problem.solve(dv)
    if lemma and lemma.length <= _LONGEST_LEMMA:
        yield _by_parts(problem, u, dv, lemma, guesses)


def _is_inverse_power(factor: Expr, variable: str) -> bool:
    base, exponent = base_and_exponent(factor)
    return variable in base.free and is_call(base, "log", *INVERSE) and (as_integer(exponent) or 0) > 0


def parts_with_inverse(problem: Problem) -> Iterator[Step]:
    """u is a logarithm or an inverse function, which differentiation removes."""
    inverses, rest = partition(problem.f, lambda factor: _is_inverse_power(factor, problem.variable))
    if inverses == ONE:
        return
    if len(factors_of(inverses)) > 1:
        for u in factors_of(inverses):
            yield from _attempt(problem, u, problem.f / u, 1)
    is_sure = is_call(base_and_exponent(inverses)[0], "log") and degree_of(rest, problem.variable) is not None
    yield from _attempt(problem, inverses, rest, 0 if is_sure and inverses.size < 4 else 1)


def parts_with_polynomial(problem: Problem) -> Iterator[Step]:
    """u is a polynomial, beside exponentials and trigonometric functions."""
    variable = problem.variable
    u, dv = partition(problem.f, lambda factor: degree_of(factor, variable) is not None)
    degree = degree_of(u, variable) or 0
    nodes = nodes_with(dv, variable)
    if not 0 < degree <= _HIGHEST_DEGREE or not any(angle_of(n) or _is_exponential(n, variable) for n in nodes):
        return
    if any(_is_inverse_power(node, variable) for node in nodes):
        return
    is_simple = _repeats(dv, variable)
    if is_simple and degree >= _TABULAR_FROM:
        yield from _tabular(problem, u, dv)
    else:
        yield from _attempt(problem, u, dv, 0 if all(_repeats(each, variable) for each in factors_of(dv)) else 1)


def _is_exponential(tree: Expr, variable: str) -> bool:
    base, exponent = as_power(tree)
    return variable not in base.free and variable in exponent.free


def _repeats(tree: Expr, variable: str) -> bool:
    """Whether it is an exponential, a sine or a cosine of a linear function."""
    if _is_exponential(tree, variable):
        return as_linear(as_power(tree)[1], variable) is not None
    return angle_of(tree) is not None and is_wave(tree) and as_linear(tree.args[0], variable) is not None


def _antiderivative(problem: Problem, tree: Expr) -> Expr | None:
    scale, rest = constant_factor(tree, problem.variable)
    lemma = problem.solve(rest)
    return scale * lemma.result if lemma else None


def _tabular(problem: Problem, u: Expr, dv: Expr) -> Iterator[Step]:
    terms: list[Expr] = []
    slopes: list[Expr] = []
    integrals: list[Expr] = []
    polynomial, v = u, dv
    while polynomial != ZERO:
        if (following := _antiderivative(problem, v)) is None:
            return
        v = following
        terms.append((-1) ** len(terms) * polynomial * v)
        polynomial = multiplied_out(differentiate(polynomial, problem.variable), problem.variable)
        slopes.append(polynomial)
        integrals.append(v)
    column = ", ".join(["{}"] * len(terms))
    words = (
        f"By parts repeatedly: {{}} has the derivatives {column}, and {{}} has the repeated integrals {column}. "
        "Multiply the polynomial and each derivative by the next integral, with alternating signs"
    )
    yield problem.step(Rule.REPEATED_PARTS, words, u, *slopes, dv, *integrals, known=add(*terms))


def _is_one_family(factors: tuple[Expr, ...]) -> bool:
    """Then the product-to-sum formulas are shorter."""
    first, second = map(angle_of, factors)
    return first is not None and second is not None and first.sign == second.sign


def cyclic_parts(problem: Problem) -> Iterator[Step]:
    """Twice by parts gives the integral back, in an equation that can be solved for it."""
    variable, factors = problem.variable, factors_of(problem.f)
    if len(factors) == 2 and all(_repeats(each, variable) for each in factors) and not _is_one_family(factors):
        u, dv = sorted(factors, key=lambda each: _is_exponential(each, variable))
    elif angle_of(problem.f) and is_wave(problem.f) and is_call(problem.f.args[0], "log"):
        u, dv = problem.f, ONE
    else:
        return
    equations: list[Step] = []
    known, scale, current = ZERO + ZERO, ONE + ZERO, problem
    for _ in range(2):
        lemma = problem.solve(dv)
        if lemma is None or len((step := _by_parts(current, u, dv, lemma, 0)).parts) != 1:
            return
        equations.append(step)
        ((share, rest),) = step.parts
        known, scale = known + scale * step.known, scale * share
        dv = dv if dv == ONE else constant_factor(lemma.result, variable)[1]
        u, current = merged(rest / dv), Problem(rest, problem.domain, problem.solve, False)
    if current.f == problem.f and factored(1 - scale, variable) != ZERO:
        name = problem.letter(("J", "K"))
        words = "The first integral, {}, has come back: {}. Solve for it"
        equation = equal(name, in_order(known, scale * name))
        step = problem.step(Rule.CYCLIC_PARTS, words, name, equation, known=factored(known / (1 - scale), variable))
        step.equations = tuple(equations)
        yield step


def parts_with_power(problem: Problem) -> Iterator[Step]:
    """dv is a power of a linear function in the denominator, if that leaves a shorter integrand."""
    variable = problem.variable
    for dv in factors_of(problem.f):
        base, exponent = base_and_exponent(dv)
        if (as_integer(exponent) or 0) < -1 and as_linear(base, variable) and not problem.is_rational:
            for step in _attempt(problem, problem.f / dv, dv, 1):
                if sum(part.integrand.size for part in step.parts) < problem.f.size:
                    yield step


def parts_that_cancel(problem: Problem) -> Iterator[Step]:
    """One term by parts, where the new integral cancels another term."""
    variable = problem.variable
    terms = terms_of(multiplied_out(problem.f, variable))
    if problem.is_rational or not 2 <= len(terms) <= 4:
        return
    for term in terms:
        scale, product = constant_factor(term, variable)
        for u in dict.fromkeys((product, *factors_of(product))):
            dv = product / u
            lemma = problem.solve(dv) if u != ONE and dv.size <= 6 else None
            if lemma is None or lemma.length > 3:
                continue
            left = multiplied_out(-scale * lemma.result * differentiate(u, variable), variable)
            rest = add(*[each for each in terms if each is not term], left)
            if rest == ZERO or len(terms_of(rest)) < len(terms) - 1:
                words = "Integrate the term {} by parts, differentiating {}; the new integral cancels against the rest"
                known = merged(scale * u * lemma.result)
                yield problem.step(
                    Rule.PARTS, words, term, u, known=known, rest=rest, conditions=lemma.conditions, guesses=1
                )
                return
