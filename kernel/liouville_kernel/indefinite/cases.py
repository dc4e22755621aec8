"""A sign such as sqrt(x**2)/x that cannot be carried as a constant: integrate for each of its two values."""

from liouville_kernel.expressions.tree import Expr
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.indefinite.check import Outcome
from liouville_kernel.indefinite.problem import Problem
from liouville_kernel.indefinite.task import Solve, Task
from liouville_kernel.integrals.verdict import Statement, Verdict
from liouville_kernel.risch.driver import integrate_exhaustively
from liouville_protocol.errors import DomainError


def by_cases(task: Task, solve: Solve) -> Verdict | None:
    """With s = 1 or -1, the one formula is (F(1) + F(-1))/2 + s*(F(1) - F(-1))/2."""
    if task.unsettled and task.unsettled.antiderivative:
        return None
    sampler, options = task.sampler, task.options
    answers: list[Expr] = []
    assumptions: dict[Statement, None] = {}
    selector = None
    for value in (1, -1):

        def work(builder: Builder, value: int = value) -> tuple[Expr, Expr] | None:
            field = builder.field
            field.case = value
            problem = Problem(builder, builder.element(sampler.integrand), sampler, options)
            integral = integrate_exhaustively(field, problem.f)
            special = any(generator.special for generator in field.generators.values())
            if field.case_sign is None or integral.failure or special or not problem.is_exact(integral):
                return None
            answer = problem.write(integral)
            assumptions.update(dict.fromkeys(problem.assumptions(integral)))
            return answer, field.case_sign[0] / problem.display.write(field.case_sign[1])

        try:
            found = with_builder(sampler.variable, options.signs, work)
        except DomainError:
            continue  # the integrand has no value where the sign is this one
        except (UnsupportedError, ArithmeticError):
            return None
        if found is None:
            return None
        answers.append(found[0])
        selector = found[1]
    if selector is None:
        return None
    answer = answers[0]
    if answer != answers[-1]:
        answer = (1 + selector) * answers[0] / 2 + (1 - selector) * answers[1] / 2
    if sampler.check(answer, None, 8, (), options.real) is not Outcome.AGREES:
        return None
    return Verdict("elementary", answer, assumptions=tuple(assumptions))
