"""Lambert's function as the variable: w = LambertW(u) makes u = w*exp(w), and the integrand elementary."""

from contextlib import suppress

from liouville_kernel.expressions.expanded import as_integer, times
from liouville_kernel.expressions.tree import (
    ONE,
    ZERO,
    Add,
    Call,
    Expr,
    Pow,
    Sym,
    add,
    call,
    factors_of,
    fresh_symbol,
    mul,
    substitute,
    terms_of,
    transform,
)
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.fields.solutions import special_calls
from liouville_kernel.functions.derivative import NoDerivativeError, differentiate
from liouville_kernel.indefinite.rewritings import nonzero
from liouville_kernel.indefinite.special_solutions import agrees, closed_form, simplified
from liouville_kernel.indefinite.task import Solve, Task
from liouville_kernel.integrals.verdict import Statement, Step, Verdict


def by_lambert_variable(task: Task, solve: Solve) -> Verdict | None:
    """For one function, of a linear argument or of a power of the variable."""
    nodes = special_calls(task.integrand, task.variable)
    if len(nodes) != 1 or nodes[0].name != "LambertW":
        return None
    lambert, w = nodes[0], fresh_symbol("w", task.integrand.free)
    g = transform(task.integrand, lambda node: w if node == lambert else node)
    with suppress(UnsupportedError, ArithmeticError, NoDerivativeError):
        return _of_power(task, solve, g, lambert, w) or _of_linear(task, solve, g, lambert, w)
    return None


def _of_linear(task: Task, solve: Solve, g: Expr, lambert: Call, w: Sym) -> Verdict | None:
    variable, u = task.variable, lambert.args[0]
    slope = simplified(differentiate(u, variable), variable)
    if variable in slope.free or slope == ZERO:
        return None
    shift = simplified(u - slope * Sym(variable), variable)
    if variable in shift.free:
        return None
    inner = substitute(g, {variable: (w * call("exp", w) - shift) / slope}) * (1 + w) * call("exp", w) / slope
    return _through(task, solve, inner, lambert, w, ONE, [slope])


def _of_power(task: Task, solve: Solve, g: Expr, lambert: Call, w: Sym) -> Verdict | None:
    """For x**m * h(LambertW(a*x**n)). With k = (m + 1)/n, x**(m + 1)/(w*exp(w))**k is constant on each interval."""
    variable, x, u = task.variable, Sym(task.variable), lambert.args[0]
    n = simplified(x * differentiate(u, variable) / u, variable)
    power = mul(*[factor for factor in factors_of(g) if variable in factor.free])
    if variable in n.free or n == ZERO or w.name in power.free:
        return None
    k = simplified((x * differentiate(power, variable) / power + 1) / n, variable)
    if variable in k.free:
        return None
    h = mul(*[factor for factor in factors_of(g) if variable not in factor.free])
    inner = h * (1 + w) * w ** (k - 1) * call("exp", k * w) / n
    if as_integer(k) is None:
        return _through(task, solve, inner, lambert, w, x * power / w**k * call("exp", -k * w), [n])
    scale = simplified(x * power / u**k, variable)
    divisors = [n] if (as_integer(k) or 0) <= 0 else [n, simplified(u / x**n, variable)]
    return _through(task, solve, inner, lambert, w, scale, [d for d in divisors if variable not in d.free])


def _through(
    task: Task, solve: Solve, inner: Expr, lambert: Call, w: Sym, scale: Expr, divisors: list[Expr]
) -> Verdict | None:
    """The answer is `scale` times the integral of `inner`."""
    verdict = solve(Task(inner, w.name, task.options))
    if verdict.antiderivative is None or any(w.name in e.free for s in verdict.assumptions for e in s.formulas):
        return None
    forms = [_restored(terms, lambert, w) for terms in _distributed(scale, verdict.antiderivative)]
    answer = min(forms, key=lambda form: form.size)
    if not agrees(answer, task):
        return None
    step = Step("substitution", Statement("with {} = {}, integrate {}", (w, lambert, inner)))
    assumptions = (*[statement for divisor in divisors for statement in nonzero(divisor)], *verdict.assumptions)
    return closed_form(answer, assumptions, (step, *verdict.steps) * task.options.steps)


def _distributed(scale: Expr, integral: Expr) -> list[Expr]:
    """Their product with the sums multiplied out to one level and to two, so that the exponentials meet."""

    def opened(term: Expr) -> Expr:
        sums = [factor for factor in factors_of(term) if type(factor) is Add]
        return times(term / sums[0], sums[0]) if len(sums) == 1 else term

    once = times(scale, integral)
    return [once, add(*[opened(term) for term in terms_of(once)])]


def _restored(expr: Expr, lambert: Call, w: Sym) -> Expr:
    def without_exponentials(node: Expr) -> Expr:
        factors, rate = [], []
        for factor in factors_of(node):
            base, exponent = factor.args if type(factor) is Pow else (factor, ONE)
            is_whole = type(base) is Call and base.name == "exp" and as_integer(exponent) is not None
            if is_whole and w.name in base.free and w.name not in (own := simplified(base.args[0] / w, w.name)).free:
                rate.append(own * exponent)
            else:
                factors.append(factor)
        if not rate:
            return node
        k = simplified(add(*rate), w.name)
        return mul(*factors, call("exp", k * w) if as_integer(k) is None else (lambert.args[0] / w) ** k)

    return substitute(transform(expr, without_exponentials), {w.name: lambert})
