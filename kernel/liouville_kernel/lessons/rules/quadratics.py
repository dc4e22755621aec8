"""Powers of a quadratic, whole or half: splitting the numerator, completing the square, and reduction."""

from collections.abc import Iterator
from typing import NamedTuple

from liouville_kernel.definite.values.trees import as_linear, base_and_exponent
from liouville_kernel.expressions.tree import ONE, ZERO, Expr, Num, Pow, add, factors_of, substitute
from liouville_kernel.integrals.verdict import Statement
from liouville_kernel.lessons.derivation import Part, Rule, Step
from liouville_kernel.lessons.forms.atoms import factored, shorter
from liouville_kernel.lessons.forms.products import coefficients_of, is_root, replaced
from liouville_kernel.lessons.problem import Problem, Reduction
from liouville_kernel.syntax.textbook import equal, in_order, scaled


class Quadratic(NamedTuple):
    """a*x**2 + b*x + c."""

    tree: Expr
    c: Expr
    b: Expr
    a: Expr


def as_quadratic(tree: Expr, variable: str) -> Quadratic | None:
    found = coefficients_of(tree, variable, 2)
    return Quadratic(tree, *found) if found else None


def radicand_of(problem: Problem) -> Quadratic | None:
    """The one quadratic of which the integrand has square roots, if it has no other root."""
    roots = [node for node in problem.nodes if is_root(node)]
    if len({node.args[0] for node in roots}) != 1 or any(getattr(node.args[1], "bottom", 0) != 2 for node in roots):
        return None
    return as_quadratic(roots[0].args[0], problem.variable)


def linear_over_quadratic(problem: Problem) -> Iterator[Step]:
    """(p*x + q)*Q**n, unless Q has rational factors and partial fractions will do."""
    variable = problem.variable
    powers = [factor for factor in factors_of(problem.f) if type(factor) is Pow]
    if len(powers) != 1 or type(n := powers[0].exponent) is not Num or (n.bottom == 1 and n.top > 0) or n.bottom > 2:
        return
    line, quadratic = as_linear(problem.f / powers[0], variable), as_quadratic(powers[0].base, variable)
    if line is None or quadratic is None:
        return
    (q, p), (tree, c, b, a) = line, quadratic
    if n.bottom == 1 and _splits(tree, variable):
        return
    if p != ZERO:
        slope = 2 * a * problem.x + b if b != ZERO else problem.x
        share = shorter(p / (2 * a), variable) if b != ZERO else p
        rest = factored(q - share * b, variable)
        words = "Write {}, a multiple of the derivative of {} plus a constant"
        step = problem.step(Rule.LINEARITY, words, equal(p * problem.x + q, in_order(scaled(share, slope), rest)), tree)
        if b == ZERO:
            step = problem.step(Rule.LINEARITY, "Split the numerator")
        step.parts = (Part(share, slope * powers[0]), Part(rest, powers[0]))
        if rest != ZERO:
            yield step
    elif q != ONE:
        return
    elif b != ZERO:
        yield _with_square_completed(problem, quadratic, 0)
    elif c != ZERO and (n.top < -1 if n.bottom == 1 else not problem.is_whole and n.top not in (-1, 1)):
        yield _reduced(problem, quadratic, n)


def _splits(tree: Expr, variable: str) -> bool:
    bases = [base_and_exponent(factor)[0] for factor in factors_of(factored(tree, variable, fully=True))]
    return any(variable in base.free and as_linear(base, variable) for base in bases)


def _reduced(problem: Problem, quadratic: Quadratic, n: Num) -> Step:
    """From D(x*Q**m) = (2*m + 1)*Q**m - 2*m*c*Q**(m - 1)."""
    tree, c, x = quadratic.tree, quadratic.c, problem.x

    def lowering(k: Expr) -> Reduction:
        return Reduction(tree**k, x * tree**k / (2 * k + 1), 2 * k * c / (2 * k + 1), tree ** (k - 1))

    def raising(k: Expr) -> Reduction:
        scale, power = 1 / (2 * (k - 1) * c), tree ** (1 - k)
        return Reduction(tree**-k, scale * x * power, (2 * k - 3) * scale, power)

    return problem.reduction(raising, -n) if n.top < 0 else problem.reduction(lowering, n)


def square_under_root(problem: Problem) -> Iterator[Step]:
    quadratic = problem.shared(radicand_of)
    if quadratic and quadratic.b != ZERO:
        yield _with_square_completed(problem, quadratic, 1)


def _with_square_completed(problem: Problem, quadratic: Quadratic, guesses: int) -> Step:
    (tree, c, b, a), variable, u = quadratic, problem.variable, problem.letter()
    shift, level = factored(b / (2 * a), variable), factored(c - b * b / (4 * a), variable)
    value, pure = problem.x + shift, a * u**2 + level
    integrand = substitute(replaced(problem.f, {tree: pure}), {variable: u - shift})
    words = Statement(
        "Complete the square, {}, and substitute {}", (equal(tree, a * value**2 + level), equal(u, value))
    )

    def back(result: Expr) -> Expr:
        return substitute(replaced(result, {pure: tree, add(u**2, level / a): tree / a}), {u.name: value})

    domain = problem.new_domain(u, value)
    integrand = integrand if len(factors_of(integrand)) == 1 else shorter(integrand, u.name)
    return problem.change(Rule.SQUARE, words, domain, value, integrand, guesses=guesses, back=back)
