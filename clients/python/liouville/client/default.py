"""Queries with no `connect()`. They share one connection to the user's kernel, which is started if need be."""

import os
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Unpack

from liouville.client.blocking import Kernel, connect
from liouville.client.calls import Equation, Expression, IntegrateOptions, Name, QueryOptions, Variable
from liouville.explanation import Explanation
from liouville.results import Formula, Integral, Recheck, Solution, Verification
from liouville_protocol.connection import state_folder


def integrate(expr: Expression, var: Variable | None = None, **options: Unpack[IntegrateOptions]) -> Integral:
    """Decide an integral: `integrate("x^2")`. With `lower` and `upper`, a definite one."""
    return _kernel().integrate(expr, var, **options)


def explain(expr: Expression, var: Variable | None = None, **options: Unpack[IntegrateOptions]) -> Explanation:
    """Derive an integral step by step: `print(explain("x*sin(x)"))`."""
    return _kernel().explain(expr, var, **options)


def differentiate(expr: Expression, var: Name | None = None, **options: Unpack[QueryOptions]) -> Formula:
    """The derivative."""
    return _kernel().differentiate(expr, var, **options)


def verify(
    expr: Expression, antiderivative: Expression, var: Name | None = None, **options: Unpack[QueryOptions]
) -> Verification:
    """Whether the derivative of `antiderivative` is `expr` wherever that is real."""
    return _kernel().verify(expr, antiderivative, var, **options)


def recheck(certificate: Mapping[str, Any], expr: str | None = None, var: str | None = None, **options: Any) -> Recheck:
    """Check the certificate of a proof; with `expr`, also that it is for that integrand."""
    return _kernel().recheck(certificate, expr, var, **options)


def solve_ode(
    equation: Equation | None = None,
    var: Name | None = None,
    *,
    coefficients: Sequence[Expression] | None = None,
    rhs: Expression | None = None,
    **options: Unpack[QueryOptions],
) -> Solution:
    """Decide a linear differential equation: `solve_ode("y'' + x y = 0")`."""
    return _kernel().solve_ode(equation, var, coefficients=coefficients, rhs=rhs, **options)


def _kernel() -> Kernel:
    return _connection(state_folder(None), os.getpid())


@cache
def _connection(state: Path, process: int) -> Kernel:
    """A forked process cannot use its parent's socket, so each has its own."""
    return connect(state=state)
