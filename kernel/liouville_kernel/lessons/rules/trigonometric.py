"""Powers and products of the circular and hyperbolic functions, and rational functions of them."""

from collections.abc import Iterator

from liouville_kernel.conditions.condition import Condition
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent, constant_factor, constant_term
from liouville_kernel.expressions.expanded import as_integer
from liouville_kernel.expressions.tree import (
    HALF,
    ONE,
    PI,
    TWO,
    ZERO,
    Add,
    Expr,
    Pow,
    add,
    factors_of,
    number,
    terms_of,
)
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.integrals.verdict import Statement
from liouville_kernel.lessons.derivation import Part, Rule, Step
from liouville_kernel.lessons.forms.angles import (
    Angle,
    angle_of,
    as_monomial,
    as_sum_of_waves,
    by_identities,
    circular_name,
    in_sine_and_cosine,
    is_wave,
    with_ratios,
)
from liouville_kernel.lessons.forms.atoms import factored
from liouville_kernel.lessons.forms.products import (
    distributed,
    is_rational,
    is_root,
    multiplied_out,
    nodes_with,
    partition,
    replaced,
    rewritten,
)
from liouville_kernel.lessons.problem import Problem, Reduction
from liouville_kernel.lessons.rules.basic import is_basic
from liouville_kernel.lessons.rules.inner import off_poles
from liouville_kernel.syntax.textbook import differential, equal

_HIGHEST = 24
_SHORT_INTEGRAND = 12


def trigonometric_power(problem: Problem) -> Iterator[Step]:
    """sin**m * cos**n, where no substitution gives a sum of powers."""
    monomial = as_monomial(problem.f)
    line = monomial and as_linear(monomial[0].value, problem.variable)
    if not monomial or not line or max(abs(monomial[1]), abs(monomial[2])) > _HIGHEST:
        return
    angle, m, n = monomial
    of, sign = angle.of, angle.sign

    def by(square: Expr, value: Expr, count: int, rest: Expr) -> Step:
        whole = with_ratios(multiplied_out(value**count * rest, problem.variable))
        return problem.step(Rule.IDENTITY, "Use {}", equal(square, value), rest=whole)

    if m == -n and m > 1:
        yield by(of("tan") ** 2, sign * of("sec") ** 2 - sign, 1, of("tan") ** (m - 2))
    elif m == -n and n > 1:
        yield by(of("cot") ** 2, of("csc") ** 2 - sign, 1, of("cot") ** (n - 2))
    elif m * n == 0 and m + n < -2:
        yield _reduced(problem, angle, m, n, line[1])
    elif n < 0 and m > 1 and m % 2 == 0 and m + n < 0:
        yield by(of("tan") ** 2, sign * of("sec") ** 2 - sign, m // 2, angle.monomial(0, m + n))
    elif m < 0 and n > 1 and n % 2 == 0 and m + n < 0:
        yield by(of("cot") ** 2, of("csc") ** 2 - sign, n // 2, angle.monomial(m + n, 0))
    elif n < 0 and m > 1:
        yield by(of("sin") ** 2, sign - sign * of("cos") ** 2, m // 2, angle.monomial(m % 2, n))
    elif m < 0 and n > 1:
        yield by(of("cos") ** 2, 1 - sign * of("sin") ** 2, n // 2, angle.monomial(m, n % 2))
    elif m < 0 and n < 0:
        yield by(ONE, of("cos") ** 2 + sign * of("sin") ** 2, 1, problem.f)


def _reduced(problem: Problem, angle: Angle, m: int, n: int, slope: Expr) -> Step:
    power, ratio, sign = (angle.of("csc"), -angle.of("cot"), angle.sign) if m else (angle.of("sec"), angle.of("tan"), 1)

    def formula(k: Expr) -> Reduction:
        lower = power ** (k - 2)
        return Reduction(power**k, lower * ratio / ((k - 1) * slope), sign * (k - 2) / (k - 1), lower)

    return problem.reduction(formula, number(-m - n))


def product_to_sum(problem: Problem) -> Iterator[Step]:
    """Also beside a polynomial or an exponential."""
    variable = problem.variable
    waves, rest = partition(problem.f, lambda factor: is_wave(factor) and variable in factor.free)
    if waves == ONE or angle_of(waves) or any(angle_of(node) for node in nodes_with(rest, variable)):
        return
    total = as_sum_of_waves(waves)
    if total is None:
        return
    monomial, quoted = as_monomial(waves), []
    if monomial and monomial[1:] == (1, 1):
        words = "By the double-angle formula, {}"
    elif monomial and monomial[1] % 2 == monomial[2] % 2 == 0:
        words = "By the half-angle formula, {}"
        if monomial[1] + monomial[2] > 2:
            angle, words = monomial[0], "Use {} and {} until no power is left, which gives {}"
            double = angle.times(TWO).of("cos")
            quoted = [
                equal(angle.of("sin") ** 2, (angle.sign - angle.sign * double) / 2),
                equal(angle.of("cos") ** 2, (1 + double) / 2),
            ]
    else:
        words = "By the product-to-sum formulas, {}"
    yield problem.step(
        Rule.IDENTITY, words, *quoted, equal(waves, total), rest=add(*[term * rest for term in terms_of(total)])
    )


def product_of_two_angles(problem: Problem) -> Iterator[Step]:
    """A substitution would work too, but only after both are written in one angle."""
    if len(factors_of(problem.f)) > 1 and all(is_wave(each) and angle_of(each) for each in factors_of(problem.f)):
        yield from () if as_monomial(problem.f) else product_to_sum(problem)


def one_plus_cosine(problem: Problem) -> Iterator[Step]:
    """1 ± cos and 1 ± sin are squares, which helps under a root or alone in a denominator."""
    for node in problem.nodes:
        if type(node) is not Pow or type(node.base) is not Add or not (is_root(node) or node is problem.f):
            continue
        level, rest = constant_term(node.base, problem.variable)
        scale, wave = constant_factor(rest, problem.variable)
        angle = angle_of(wave)
        if not angle or not is_call(wave, "sin", "cos", "cosh") or scale not in (level, -level):
            continue
        if not is_root(node) and (as_integer(node.exponent) or 0) >= 0:
            continue
        if is_call(wave, "sin") and node.exponent == -ONE:  # the conjugate gives the familiar form
            continue
        half = Angle(angle.value - HALF * PI if circular_name(wave) == "sin" else angle.value, angle.sign).times(HALF)
        square = 2 * level * (half.of("cos") ** 2 if scale == level else angle.sign * half.of("sin") ** 2)
        conditions: list[Condition] = []
        whole = with_ratios(problem.domain.with_roots_drawn(replaced(problem.f, {node.base: square}), conditions))
        words = "By the half-angle formula, {}"
        yield problem.step(Rule.IDENTITY, words, equal(node.base, square), rest=whole, conditions=conditions, guesses=1)
        return


def quotient_of_sinusoids(problem: Problem) -> Iterator[Step]:
    """(p*sin + q*cos)/(a*sin + b*cos)."""
    angle = problem.angle
    if angle is None:
        return
    sine, cosine = angle.of("sin"), angle.of("cos")
    whole = factored(in_sine_and_cosine(problem.f, angle, sine, cosine), problem.variable)
    below, above = partition(whole, lambda factor: base_and_exponent(factor)[1] == -ONE)
    top, bottom = (_sinusoid(tree, sine, cosine, problem.variable) for tree in (above, 1 / below))
    if top is None or bottom is None or ZERO in bottom:
        return
    (p, q), (a, b), sign = top, bottom, angle.sign
    slope, norm = a * cosine - sign * b * sine, a * a + sign * b * b
    shares = [factored(share / norm, problem.variable) for share in (a * p + sign * b * q, a * q - b * p)]
    words = "Write the integrand over {}, with the numerator as a multiple of that plus a multiple of {}"
    step = problem.step(Rule.REWRITE, words, 1 / below, slope)
    step.parts = tuple(part for part in map(Part, shares, (ONE, slope * below)) if part.scale != ZERO)
    yield step


def _sinusoid(tree: Expr, sine: Expr, cosine: Expr, variable: str) -> tuple[Expr, Expr] | None:
    shares: dict[Expr, Expr] = {sine: ZERO, cosine: ZERO}
    for term in distributed(tree, variable):
        scale, rest = constant_factor(term, variable)
        if rest not in shares:
            return None
        shares[rest] += scale
    return shares[sine], shares[cosine]


def identities(problem: Problem) -> Iterator[Step]:
    """Where they make the integrand shorter, or leave it with one angle."""
    if problem.angle is None:
        return
    other = by_identities(problem.f, problem.variable)
    angles = {angle for node in problem.nodes if (angle := angle_of(node))}
    if other != problem.f and (other.size < problem.f.size or len(angles) > 1):
        words = "Write everything in {} and {}, and simplify to {}"
        yield problem.step(
            Rule.IDENTITY, words, problem.angle.of("sin"), problem.angle.of("cos"), other, rest=other, guesses=1
        )


def identities_to_a_basic_form(problem: Problem) -> Iterator[Step]:
    """As for sin**2 + cos**2, which nobody would take term by term."""
    if problem.is_whole and problem.f.size <= _SHORT_INTEGRAND:
        for step in identities(problem):
            if len(step.parts) == 1 and is_basic(step.parts[0].integrand, problem.domain):
                yield step


def addition_formula(problem: Problem) -> Iterator[Step]:
    def rule(node: Expr) -> Expr | None:
        angle = angle_of(node)
        if not angle or circular_name(node) not in ("sin", "cos") or not as_linear(angle.value, problem.variable):
            return None
        a, b = (Angle(each, angle.sign) for each in constant_term(angle.value, problem.variable))
        if circular_name(node) == "sin":
            return a.of("cos") * b.of("sin") + a.of("sin") * b.of("cos")
        return a.of("cos") * b.of("cos") - angle.sign * a.of("sin") * b.of("sin")

    if problem.angle is None and not problem.is_rational and (other := rewritten(problem.f, rule)) != problem.f:
        yield problem.step(Rule.IDENTITY, "Use the addition formulas", rest=other, guesses=1)


def half_angle_substitution(problem: Problem) -> Iterator[Step]:
    angle = problem.angle
    if angle is None or angle.sign < 0:
        return
    t = problem.letter(("t", "u", "w", "s", "z"))
    sine, cosine, half = 2 * t / (1 + t**2), (1 - t**2) / (1 + t**2), angle.times(HALF)
    slope = 2 / (differentiate(angle.value, problem.variable) * (1 + t**2))
    f = in_sine_and_cosine(problem.f, angle, sine, cosine) * slope
    if problem.variable in f.free or not is_rational(f, t.name):
        return
    value = half.of("tan")
    functions = equal(angle.of("sin"), sine), equal(angle.of("cos"), cosine)
    step = equal(differential(problem.x), differential(t, slope))
    words = Statement("Substitute {}, so that {}, {} and {}", (equal(t, value), *functions, step))
    conditions = off_poles(problem, half, "tan")
    yield problem.change(
        Rule.HALF_ANGLE, words, problem.new_domain(t, value), value, factored(f, t.name), conditions, 2
    )
