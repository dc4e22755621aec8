"""Linearity, and the integrals that a student knows by heart."""

from collections.abc import Iterator

from liouville_kernel.conditions.condition import Condition
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent, constant_factor
from liouville_kernel.expressions.tree import (
    HALF,
    MINUS_ONE,
    ONE,
    ZERO,
    Add,
    E,
    Expr,
    Num,
    add,
    call,
    factors_of,
    sqrt,
    terms_of,
)
from liouville_kernel.lessons.answer import logarithm
from liouville_kernel.lessons.derivation import Part, Rule, Step
from liouville_kernel.lessons.forms.angles import Angle, as_monomial, with_ratios
from liouville_kernel.lessons.forms.atoms import shorter
from liouville_kernel.lessons.forms.products import as_power, coefficients_of, is_root
from liouville_kernel.lessons.forms.signs import Domain
from liouville_kernel.lessons.problem import Problem, is_power_of, parts_of
from liouville_kernel.syntax.textbook import differential, equal, integral_sign


def power_rule(problem: Problem) -> Iterator[Step]:
    terms = [constant_factor(term, problem.variable) for term in terms_of(problem.f)]
    if not all(is_power_of(rest, problem.variable) for _, rest in terms):
        return
    exponents = [ZERO if rest == ONE else base_and_exponent(rest)[1] for _, rest in terms]
    known = add(*[c * _of_power(problem.x, n, problem.domain) for (c, _), n in zip(terms, exponents, strict=True)])
    if exponents == [MINUS_ONE]:
        yield problem.step(Rule.BASIC, "The reciprocal integrates to a logarithm", known=known)
    elif exponents == [ZERO]:
        yield problem.step(Rule.POWER, "Integrate the constant", known=known)
    else:
        words = "By the power rule, term by term" if len(terms) > 1 else "By the power rule"
        yield problem.step(Rule.POWER, words, known=known)


def _of_power(u: Expr, n: Expr, domain: Domain) -> Expr:
    return logarithm(u, domain) if n == MINUS_ONE else u ** (n + 1) / (n + 1)


def linearity(problem: Problem) -> Iterator[Step]:
    scale, rest = constant_factor(problem.f, problem.variable)
    if type(rest) is Add and len(parts_of(problem.f, problem.variable)) > 1:
        yield problem.step(Rule.LINEARITY, "Integrate term by term", rest=problem.f)
    elif scale != ONE:
        step = problem.step(Rule.LINEARITY, "Take out the constant factor {}", scale)
        step.parts = (Part(scale, rest),)
        yield step


def basic_form(problem: Problem) -> Iterator[Step]:
    """An entry of the table, perhaps of a linear function of the variable."""
    found = _entry(problem.f, problem.domain)
    if found is None:
        return
    inner, slope, antiderivative = found
    if inner == problem.x and (plain := with_ratios(problem.f)) != problem.f:
        yield problem.step(Rule.BASIC, "The integrand is {}, a basic one", plain, known=antiderivative)
    elif inner == problem.x:
        is_power = _as_real_power(problem.f)
        rule, words = (Rule.POWER, "By the power rule") if is_power else (Rule.BASIC, "This is a basic integral")
        yield problem.step(rule, words, known=antiderivative)
    else:
        u = problem.letter()
        choice = equal(u, inner), equal(differential(u), differential(problem.x, slope))
        yield problem.step(
            Rule.BASIC, "With {} and {}, this is a basic integral", *choice, known=antiderivative / slope
        )


def is_basic(f: Expr, domain: Domain) -> bool:
    """Whether one step integrates it."""
    f = constant_factor(f, domain.variable)[1]
    if all(is_power_of(constant_factor(term, domain.variable)[1], domain.variable) for term in terms_of(f)):
        return True
    return _entry(f, domain) is not None or _as_pure_quadratic(f, domain.variable) is not None


def _entry(f: Expr, domain: Domain) -> tuple[Expr, Expr, Expr] | None:
    """The linear function, its slope, and the antiderivative with respect to it."""
    variable = domain.variable
    if monomial := as_monomial(f):
        angle, m, n = monomial
        line = as_linear(angle.value, variable)
        found = line and _of_monomial(angle, m, n, domain)
        return (angle.value, line[1], found) if line and found else None
    if real_power := _as_real_power(f):
        base, exponent = real_power
        line = as_linear(base, variable) if exponent != MINUS_ONE else None
        return line and (base, line[1], base * f / (exponent + 1))
    base, exponent = as_power(f)
    if variable not in base.free:
        line = as_linear(exponent, variable)
        return line and (exponent, line[1], f if base is E else f / call("log", base))
    line = as_linear(base, variable) if variable not in exponent.free and exponent != ONE else None
    return line and (base, line[1], _of_power(base, exponent, domain))


def _as_real_power(f: Expr) -> tuple[Expr, Expr] | None:
    """u and n, if f is a power of a real root of u, which a tree holds as sign(u) * |u|**n."""
    bases, total = set(), []
    for base, exponent in map(base_and_exponent, factors_of(f)):
        if type(exponent) is not Num:
            return None
        bases.add(base.args[0] if is_call(base, "Abs", "sign") else base)
        total.append(ZERO if is_call(base, "sign") else exponent)
    has_root = any(is_root(factor) and is_call(factor.args[0], "Abs") for factor in factors_of(f))
    return (bases.pop(), add(*total)) if has_root and len(bases) == 1 else None


def _of_monomial(angle: Angle, m: int, n: int, domain: Domain) -> Expr | None:
    of, sign = angle.of, angle.sign
    match m, n:
        case 1, 0:
            return -sign * of("cos")
        case 0, 1:
            return of("sin")
        case 0, -2:
            return of("tan")
        case -2, 0:
            return -of("cot")
        case 1, -2:
            return sign * of("sec")
        case -2, 1:
            return -of("csc")
        case 1, -1:
            return -sign * logarithm(of("cos"), domain)
        case -1, 1:
            return logarithm(of("sin"), domain)
        case 0, -1:
            return logarithm(of("sec") + of("tan"), domain) if sign > 0 else call("atan", of("sin"))
        case -1, 0:
            return logarithm(of("csc") - of("cot") if sign > 0 else angle.times(HALF).of("tan"), domain)
    return None


def _as_pure_quadratic(f: Expr, variable: str) -> tuple[Expr, Expr] | None:
    """c and a, if f is a*x**2 + c to the power -1 or -1/2."""
    base, exponent = base_and_exponent(f)
    found = coefficients_of(base, variable, 2) if exponent in (MINUS_ONE, -HALF) else None
    return (found[0], found[2]) if found and found[1] == ZERO and found[0] != ZERO else None


def inverse_function(problem: Problem) -> Iterator[Step]:
    """The arctangent, the arcsine and their logarithmic kin. What a course derives is quoted only in passing."""
    found = _as_pure_quadratic(problem.f, problem.variable)
    if found is None:
        return
    (c, a), (base, exponent), domain, x = found, problem.f.args, problem.domain, problem.x
    conditions: list[Condition] = []
    u, k = problem.letter(), problem.letter(("k", "c", "r"))
    if exponent == MINUS_ONE:
        sign = domain.sign(a * c, conditions)
        root = domain.root(sign * a * c, HALF, [])  # either root will do
        if sign > 0:
            known = call("atan", shorter(a / root, x.name) * x) / root
            form, value, size = 1 / (u**2 + k**2), call("atan", u / k) / k, shorter(root / a, x.name)
        elif problem.is_whole and not any(map(is_root, factors_of(root))):
            return
        else:
            zero = shorter(root / a, x.name) * domain.sign(a, [])
            known = logarithm((x - zero) / (x + zero), domain) / shorter(2 * a * zero, x.name)
            form, value = 1 / (u**2 - k**2), call("log", call("Abs", (u - k) / (u + k))) / (2 * k)
            size = zero
    elif domain.sign(a, conditions) < 0:
        rate = domain.root(-a, HALF, conditions)
        known = call("asin", shorter(rate / domain.root(c, HALF, conditions), x.name) * x) / rate
        form, value = 1 / sqrt(k**2 - u**2), call("asin", u / k)
        size = shorter(domain.root(c, HALF, []) / rate, x.name)
    elif problem.is_whole:
        return
    else:
        rate = domain.root(a, HALF, [])
        known = logarithm(rate * x + sqrt(base), domain) / rate
        form, value = 1 / sqrt(u**2 + k), call("log", call("Abs", u + sqrt(u**2 + k)))
        size = shorter(c / a, x.name)
    if size == ONE and a in (ONE, MINUS_ONE) and known.size <= 2:
        yield problem.step(Rule.BASIC, "This is a basic integral", known=known)
        return
    words, formulas = "Use the basic form {} with {}", [equal(integral_sign(form, u), value), equal(k, size)]
    if (lead := a if exponent == MINUS_ONE else domain.sign(a, []) * a) != ONE:
        words, formulas = "Take the factor {} out of {}, and use the basic form {} with {}", [lead, base, *formulas]
    yield problem.step(Rule.BASIC, words, *formulas, known=known, conditions=conditions)
