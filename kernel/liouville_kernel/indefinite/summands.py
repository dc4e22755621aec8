"""Long sums, term by term: over one denominator and in one tower they would cost far more than their answer."""

from dataclasses import replace
from typing import Final

from liouville_kernel.expressions.tree import ZERO, Add, Expr, Num, Pow, Sym, add, factors_of
from liouville_kernel.indefinite.task import Solve, Task
from liouville_kernel.integrals.verdict import Partial, Statement, Step, Verdict

_MANY: Final = 8


def by_summands(task: Task, solve: Solve) -> Verdict | None:
    """Terms that are not elementary alone may be so together, and their sum is elementary exactly if the whole is."""
    integrand, variable = task.integrand, task.variable
    if type(integrand) is not Add or len(integrand.args) < _MANY:
        return None
    groups: dict[frozenset[Expr], list[Expr]] = {}
    for term in integrand.args:
        core = frozenset(factor for factor in factors_of(term) if not _is_monomial(factor, variable))
        groups.setdefault(core, []).append(term)
    if len(groups) < _MANY:
        return None
    parts = [add(*terms) for terms in groups.values()]
    verdicts = [solve(task.part(part)) for part in parts]
    solved = [verdict for verdict in verdicts if verdict.status == "elementary"]
    hard = [(part, verdict) for part, verdict in zip(parts, verdicts, strict=True) if verdict.status != "elementary"]
    if not solved:
        return None
    known = add_verdicts(solved, Statement("integrate the summands of {} one by one", (integrand,)))
    if not hard:
        return known
    rest, integrated = add(*[part for part, _ in hard]), known.antiderivative or ZERO
    last = hard[0][1] if len(hard) == 1 else solve(task.part(rest))
    if last.local:  # the other summands may have no real value on the interval of the proof
        return None
    partial = last.partial or Partial(ZERO, rest)
    return replace(
        last,
        antiderivative=last.antiderivative and integrated + last.antiderivative,
        partial=None if last.status == "elementary" else Partial(integrated + partial.integrated, partial.remainder),
        assumptions=tuple(dict.fromkeys(known.assumptions + last.assumptions)),
        steps=known.steps + last.steps,
    )


def add_verdicts(solved: list[Verdict], how: Statement) -> Verdict:
    """For elementary summands; `how` is the step that split them."""
    steps = [step for verdict in solved for step in verdict.steps]
    return Verdict(
        "elementary",
        add(*[verdict.antiderivative for verdict in solved if verdict.antiderivative]),
        assumptions=tuple(dict.fromkeys(item for verdict in solved for item in verdict.assumptions)),
        steps=(Step("linearity", how), *steps) if steps else (),
    )


def _is_monomial(factor: Expr, variable: str) -> bool:
    if type(factor) is Pow and type(factor.exponent) is Num and factor.exponent.bottom == 1:
        factor = factor.base
    return type(factor) is Sym or variable not in factor.free
