"""x**m times a hypergeometric series in c*x**n, integrated term by term into a series of the next order."""

from contextlib import suppress

from liouville_kernel.expressions.expanded import as_integer, times
from liouville_kernel.expressions.tree import ZERO, Call, Expr, Sym, add, call, fresh_symbol, terms_of
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.fields.solutions import special_calls
from liouville_kernel.functions.derivative import NoDerivativeError, differentiate
from liouville_kernel.functions.families.hypergeometric_series import name_of
from liouville_kernel.functions.table import BY_NAME, record_of
from liouville_kernel.indefinite.rewritings import nonzero
from liouville_kernel.indefinite.special_solutions import agrees, closed_form, generic_orders, simplified
from liouville_kernel.indefinite.task import Solve, Task
from liouville_kernel.integrals.verdict import Statement, Step, Verdict


def by_power_series(task: Task, solve: Solve) -> Verdict | None:
    variable = task.variable
    terms = [term for summand in terms_of(task.integrand) for term in _in_series(summand, variable)]
    answers: list[Expr] = []
    assumptions: list[Statement] = []
    for term in terms:
        found = None
        with suppress(UnsupportedError, ArithmeticError, NoDerivativeError):
            found = _of_term(term, variable) if special_calls(term, variable) else solve(task.part(term))
        if found is None or found.antiderivative is None:
            return None
        answers.append(found.antiderivative)
        assumptions += found.assumptions
    if not agrees(add(*answers), task):
        return None
    step = Step("special", Statement("integrate the series of {} term by term", (add(*terms),)))
    return closed_form(
        add(*answers), (*assumptions, *generic_orders(add(*answers), task)), (step,) * task.options.steps
    )


def _in_series(summand: Expr, variable: str) -> tuple[Expr, ...]:
    nodes = special_calls(summand, variable)
    rewriting = record_of(nodes[0]).in_hypergeometric if len(nodes) == 1 else None
    series = (rewriting and rewriting(*nodes[0].args)) or (nodes[0] if len(nodes) == 1 else None)
    if series is None or special_calls(factor := summand / nodes[0], variable):
        return (summand,)
    return terms_of(times(factor, series))


def _upper_count(node: Call) -> int | None:
    orders = len(node.args) - 1
    return next((p for p in range(orders + 1) if name_of(p, orders - p) == node.name), None)


def _of_term(term: Expr, variable: str) -> Verdict | None:
    """With k = (m + 1)/n, the j-th term is divided by (m + 1)*(k + j)/k: a new upper order k over a lower one k + 1."""
    node, *others = special_calls(term, variable)
    x, p, power, u = Sym(variable), _upper_count(node), term / node, node.args[-1]
    if p is None or others or special_calls(power, variable):
        return None
    raised = simplified(x * differentiate(power, variable) / power + 1, variable)
    n = simplified(x * differentiate(u, variable) / u, variable)
    if ZERO in (raised, n) or any(variable in each.free for each in (raised, n, *node.args[:-1])):
        return None
    k = simplified(raised / n, variable)
    upper, lower = [*node.args[:p], k], [*node.args[p:-1], simplified(k + 1, variable)]
    if any((as_integer(b) or 1) < 0 or b == ZERO for b in lower) or not _is_exact(power, u, raised, k, variable):
        return None
    for a in list(upper):
        if a in lower:
            upper.remove(a)
            lower.remove(a)
    name = name_of(len(upper), len(lower))
    if name not in BY_NAME:
        return None
    answer = simplified(x * power / raised, variable) * call(name, *upper, *lower, u)
    return Verdict("unknown", answer, assumptions=(*nonzero(raised), *nonzero(n)))


def _is_exact(power: Expr, u: Expr, raised: Expr, k: Expr, variable: str) -> bool:
    """The first check, where the new series G and the given one F satisfy u*dG/du = k*(F - G) (DLMF 16.3.4)."""
    given = fresh_symbol("F", (power + u).free)
    new = fresh_symbol("G", (power + u).free)

    def work(builder: Builder) -> bool:
        field, factor = builder.field, builder.element(Sym(variable) * power / raised)
        slope = builder.element(k * (given - new)) * field.log_derivative(builder.element(u))
        return field.derivative(factor) * builder.element(new) + factor * slope == builder.element(power * given)

    return with_builder(variable, {}, work)
