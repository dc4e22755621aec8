"""`solve_ode`."""

import logging
from typing import Any

from liouville_kernel.equations.driver import Solution, solve
from liouville_kernel.equations.reasons import Obstacle
from liouville_kernel.expressions.tree import ZERO, Expr, Sym, fresh_symbol, sum_of
from liouville_kernel.integrals.verdict import Options, Statement
from liouville_kernel.requests.exchange import Exchange, fields_of
from liouville_kernel.requests.handler import Stage, Volatile
from liouville_kernel.syntax.dialects import render
from liouville_kernel.syntax.equations import read_equation
from liouville_protocol.errors import InternalError, InvalidParamsError, LiouvilleError

log = logging.getLogger("liouville.worker")

_MOST_COEFFICIENTS = 64


def solve_ode(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    if ("equation" in params) == ("coefficients" in params) or ("equation" in params and "rhs" in params):
        raise InvalidParamsError("give either `equation`, or `coefficients` and perhaps `rhs`")
    context, exchange = None, Exchange(params)
    if "context" in params:
        from liouville_kernel.requests.replay import open_context

        context, exchange = open_context(params)
    own = context.variable if context and not params.get("choose_var") else None
    function, coefficients, right = (_typed if "equation" in params else _listed)(exchange, own)
    variable, signs = str(exchange.variable), exchange.signs
    read = {"function": function, "coefficients": coefficients, "rhs": right}
    if context:
        if function in context.names and "equation" in params:
            exchange.warn(f"{function} is the unknown function here, and not the context's {function}")
        coefficients, right = [context.expand(tree) for tree in coefficients], context.expand(right)
        signs = {**context.signs, **signs}
        for tree in (*coefficients, right):
            if abstract := tree.free.intersection(context.tower.derivatives):
                raise InvalidParamsError(f"{min(abstract)} is given by its derivative, so no equation may hold it")
    try:
        solution = solve(coefficients, right, variable, Options(signs, on_stage=stage))
    except Exception as error:
        if isinstance(error, LiouvilleError | MemoryError) and not isinstance(error, InternalError):
            raise
        log.error("%.200r on the coefficients %.300r", error, coefficients)
        failed = Solution("unknown", reason=Statement.of(Obstacle.FAULT, name=type(error).__name__))
        return Volatile(exchange.reply(fields_of(failed) | read))
    stage("printing")
    result = exchange.reply(fields_of(solution) | read | {"general": _general(solution, variable)})
    if "latex" in result:
        result["latex"]["function"] = render(Sym(function), "latex")
    return result


def _typed(exchange: Exchange, variable: str | None) -> tuple[str, list[Expr], Expr]:
    params = exchange.params
    if params.get("syntax") == "tree":
        raise InvalidParamsError("an `equation` is text; give trees as `coefficients`", {"param": "equation"})
    try:
        stated = exchange.stated_variable or variable
        equation = read_equation(params["equation"], params.get("syntax"), exchange.names, stated)
    except LiouvilleError as error:
        error.data.setdefault("param", "equation")
        raise
    reading, coefficients = equation.reading, equation.coefficients
    exchange.syntax = params.get("syntax") or reading.syntax
    for warning in reading.warnings:
        exchange.warn(warning)
    exchange.settle_variable([], reading.variable, variable)
    return equation.function, coefficients[:2] if coefficients[2] == ZERO else coefficients, equation.right


def _listed(exchange: Exchange, variable: str | None) -> tuple[str, list[Expr], Expr]:
    sources = exchange.params["coefficients"]
    if len(sources) > _MOST_COEFFICIENTS:
        raise InvalidParamsError(f"the equation has order {len(sources) - 1}; only orders 1 and 2 are solved")
    coefficients = [exchange.expression("coefficients", source) for source in sources]
    right = exchange.expression("rhs") if "rhs" in exchange.params else ZERO
    # A lone name is more often a parameter than the variable, as in y'' + a*y.
    free = right.free.union(*[tree.free for tree in coefficients])
    variable = exchange.settle_variable([Sym("t") if free == {"t"} else Sym("x")], variable)
    if free and variable not in free and not exchange.stated_variable:
        exchange.warn_of_absent(variable)
    return fresh_symbol("y", free | {variable}).name, coefficients, right


def _general(solution: Solution, variable: str) -> Expr | None:
    """With the constants C1 and C2, or the next that are free."""
    if not solution.solutions:
        return None
    particular = solution.particular or ZERO
    taken = particular.free.union([variable], *[y.free for y in solution.solutions])
    constants = [Sym(f"C{k}") for k in range(1, len(taken) + 3) if f"C{k}" not in taken]
    return sum_of([*[c * y for c, y in zip(constants, solution.solutions, strict=False)], particular])
