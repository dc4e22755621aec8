"""Substitutions that remove a root: trigonometric ones, Euler's, and Chebyshev's for a binomial."""

from collections.abc import Iterator
from functools import partial

from liouville_kernel.conditions.condition import Condition, Relation
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent, constant_factor, constant_term
from liouville_kernel.expressions.expanded import as_integer
from liouville_kernel.expressions.tree import HALF, PI, ZERO, Expr, Num, Sym, call, number, sqrt, substitute
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.integrals.verdict import Statement
from liouville_kernel.lessons.derivation import Rule, Step
from liouville_kernel.lessons.forms.angles import Angle, by_identities, in_sine_and_cosine, triangle, with_ratios
from liouville_kernel.lessons.forms.atoms import factored, shorter
from liouville_kernel.lessons.forms.products import is_rational, is_root, merged, replaced, rewritten
from liouville_kernel.lessons.problem import Problem
from liouville_kernel.lessons.rules.inner import W, in_power
from liouville_kernel.lessons.rules.quadratics import as_quadratic, radicand_of
from liouville_kernel.syntax.textbook import differential, equal, rising

_ANGLES = ("theta", "phi", "psi")
# The function that each inverts, and one that is positive on its range.
_INVERSES = {
    "log": ("exp", "exp"),
    "asin": ("sin", "cos"),
    "acos": ("cos", "sin"),
    "atan": ("tan", "cos"),
    "asinh": ("sinh", "cosh"),
    "acosh": ("cosh", "sinh"),
}


def _with_root(f: Expr, radicand: Expr, root: Expr, order: int = 2) -> Expr:
    """`root` takes the place of the radicand's root of this order."""

    def rule(node: Expr) -> Expr | None:
        base, exponent = base_and_exponent(node)
        return root ** (order * exponent) if base == radicand and type(exponent) is Num else None

    return rewritten(f, rule)


def trigonometric_substitution(problem: Problem) -> Iterator[Step]:
    quadratic = problem.shared(radicand_of)
    if quadratic is None or quadratic.b != ZERO or quadratic.c == ZERO:
        return
    (radicand, c, _, a), domain, x = quadratic, problem.domain, problem.x
    conditions: list[Condition] = []
    signs = domain.sign(a, conditions), domain.sign(c, conditions)
    size = domain.root(signs[1] * c, HALF, conditions)
    scale = shorter(size / domain.root(signs[0] * a, HALF, conditions), x.name)
    theta = problem.letter(_ANGLES)
    angle, ratio, root = Angle(theta, 1), x / scale, sqrt(radicand) / size
    ranges = [rising(-HALF * PI, theta, HALF * PI)]
    if signs == (-1, 1):
        name, other, sine, cosine = "sin", "cos", ratio, root
        value = inverse = call("asin", ratio)
    elif signs == (1, 1):
        name, other, sine, cosine = "tan", "sec", ratio / root, 1 / root
        value = inverse = call("atan", ratio)
    else:  # in the first and third quadrants the tangent is positive, so one formula serves for both signs of x
        name, other, sine, cosine = "sec", "tan", root / ratio, 1 / ratio
        inverse = call("atan", root)
        value = inverse + HALF * PI * (1 - call("sign", x))
        ranges = [rising(ZERO, theta, HALF * PI), rising(PI, theta, 3 * HALF * PI)]
    new, new_root = scale * angle.of(name), size * angle.of(other)
    slope = scale * {"sin": angle.of("cos"), "tan": angle.monomial(0, -2), "sec": angle.monomial(1, -2)}[name]
    f = replaced(problem.f, {inverse: theta} if name != "sec" else {})
    f = substitute(_with_root(f, radicand, new_root), {x.name: new}) * slope
    f = min(with_ratios(f), by_identities(f, theta.name), key=lambda tree: tree.size)

    def back(tree: Expr) -> Expr:
        tree = replaced(tree, {angle.times(HALF).of("tan"): angle.of("sin") / (1 + angle.of("cos"))})
        return substitute(in_sine_and_cosine(tree, angle, sine, cosine), {theta.name: inverse})

    template = "Substitute {} with " + " or ".join(["{}"] * len(ranges)) + ", so that {} and {}"
    facts = equal(differential(x), differential(theta, slope)), equal(sqrt(radicand), new_root)
    words = Statement(template, (equal(x, new), *ranges, *facts))
    sides = equal(angle.of("sin"), sine), equal(angle.of("cos"), cosine)
    way_back = Statement("Substitute back, reading {} and {} off a right triangle", sides)
    inner = problem.domain.of_new(theta.name, value)
    inner.learn(angle.of("tan" if name == "sec" else "cos"))
    yield problem.change(Rule.TRIGONOMETRIC, words, inner, value, f, conditions, 1, back, way_back)


def euler_substitution(problem: Problem) -> Iterator[Step]:
    """u = sqrt(a)*x + sqrt(a*x**2 + b*x + c), or with the root's other sign if the integrand has that."""
    radicands = [node.args[0] for node in problem.nodes if is_root(node)]
    quadratic = next(filter(None, (as_quadratic(each, problem.variable) for each in radicands)), None)
    conditions: list[Condition] = []
    if quadratic is None or problem.domain.sign(quadratic.a, conditions) < 0:
        return
    (radicand, c, b, a), x, u = quadratic, problem.x, problem.letter()
    if factored(b * b - 4 * a * c, x.name) == ZERO:
        return
    rate = problem.domain.root(a, HALF, conditions)
    sign = -1 if rate * x - sqrt(radicand) in problem.nodes else 1
    value = rate * x + sign * sqrt(radicand)
    inverse = (u**2 - c) / (2 * rate * u + b)
    root, slope = factored(sign * (u - rate * inverse), u.name), factored(differentiate(inverse, u.name), u.name)
    f = substitute(_with_root(replaced(problem.f, {value: u}), radicand, root), {x.name: inverse}) * slope
    facts = equal(x, inverse), equal(differential(x), differential(u, slope))
    words = Statement("Substitute {} (Euler's substitution), so that {} and {}", (equal(u, value), *facts))
    guesses = 1 if value in problem.nodes else 2
    domain = problem.new_domain(u, value)
    yield problem.change(Rule.SUBSTITUTION, words, domain, value, factored(f, u.name), conditions, guesses)


def binomial_substitution(problem: Problem) -> Iterator[Step]:
    """u = (a + b*x**n)**(1/n)/x, so that x**n = a/(u**n - b)."""
    roots = [node for node in problem.nodes if is_root(node)]
    if len({node.args[0] for node in roots}) != 1:
        return
    radicand, x, u = roots[0].args[0], problem.x, problem.letter()
    a, rest = constant_term(radicand, x.name)
    b, power = constant_factor(rest, x.name)
    base, exponent = base_and_exponent(power)
    n = as_integer(exponent) or 0
    if a == ZERO or base != x or n < 2:
        return
    inner = in_power(problem, _with_root(problem.f, radicand, u * x, n) * x, n)
    if inner is None or not is_rational(inner.integrand, u.name) or not is_rational(inner.integrand, W.name):
        return
    inverse, value = a / (u**n - b), radicand ** number(1, n) / x
    f = factored(substitute(inner.integrand, {W.name: inverse}) * -(u ** (n - 1)) / (u**n - b), u.name)
    words = Statement("Substitute {}, so that {}", (equal(u, value), equal(power, inverse)))
    conditions = [Condition(x, Relation.UNEQUAL)] if problem.domain.known_sign(a) >= 0 else []
    yield problem.change(Rule.SUBSTITUTION, words, problem.new_domain(u, value), value, f, conditions, 2)


def inverse_substitution(problem: Problem) -> Iterator[Step]:
    """u is a logarithm or an inverse function of a linear function, so that x is a function of u."""
    x, u = problem.x, problem.letter()
    for node in problem.nodes:
        if not is_call(node, *_INVERSES) or not (line := as_linear(node.args[0], x.name)):
            continue
        name, positive = _INVERSES[getattr(node, "name", "")]
        inverse = (call(name, u) - line[0]) / line[1]
        slope = call("sec", u) ** 2 / line[1] if name == "tan" else differentiate(inverse, u.name)
        domain = problem.new_domain(u, node, call(positive, u))
        conditions: list[Condition] = []
        f = merged(substitute(replaced(problem.f, {node: u, node.args[0]: call(name, u)}), {x.name: inverse}) * slope)
        f = domain.with_roots_drawn(f, conditions)
        f = min(with_ratios(f), by_identities(f, u.name), key=lambda tree: tree.size)
        back = partial(_from_inverse, node, u)
        facts = equal(x, inverse), equal(differential(x), differential(u, slope))
        words = Statement("Substitute {}, so that {} and {}", (equal(u, node), *facts))
        yield problem.change(Rule.SUBSTITUTION, words, domain, node, f, [c.map(back) for c in conditions], 1, back)
        return


def _from_inverse(node: Expr, u: Sym, tree: Expr) -> Expr:
    if sides := triangle(node):
        tree = in_sine_and_cosine(tree, Angle(u, -1 if is_call(node, "asinh", "acosh") else 1), *sides)
    return substitute(tree, {u.name: node})
