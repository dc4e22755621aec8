"""Differentiation of trees, rule by rule, with no simplification."""

from liouville_kernel.expressions.tree import (
    ONE,
    ZERO,
    Add,
    Call,
    Expr,
    Mul,
    Pow,
    Sym,
    add,
    call,
    mul,
    power,
)
from liouville_kernel.functions.table import by_definition, record_of
from liouville_protocol.errors import InvalidParamsError


class NoDerivativeError(InvalidParamsError):
    """The derivative cannot be written with the functions that trees know."""


def differentiate(expr: Expr, variable: str) -> Expr:
    if variable not in expr.free:
        return ZERO
    if type(expr) is Sym:
        return ONE
    if type(expr) is Add:
        return add(*[differentiate(term, variable) for term in expr.args])
    if type(expr) is Mul:
        args = expr.args
        return add(*[mul(*args[:k], differentiate(arg, variable), *args[k + 1 :]) for k, arg in enumerate(args)])
    if type(expr) is Pow:
        base, exponent = expr.args
        slope = exponent * power(base, exponent - 1) * differentiate(base, variable)
        if variable in exponent.free:
            return slope + expr * call("log", base) * differentiate(exponent, variable)
        return slope
    assert type(expr) is Call
    return _differentiate_call(expr, variable)


def by_first_order(node: Call, variable: str) -> Expr | None:
    """The derivative in terms of the function itself, but for removable singularities."""
    rule = record_of(node).first_order
    return None if rule is None else rule([differentiate(arg, variable) for arg in node.args], *node.args)


def _differentiate_call(expr: Call, variable: str) -> Expr:
    name, args, record = expr.name, expr.args, record_of(expr)
    varying = [position for position in range(len(args)) if variable in args[position].free]
    if all(position in record.derivatives for position in varying):
        return add(*[record.derivatives[k](*args) * differentiate(args[k], variable) for k in varying])
    if name == "RootSum" and varying == [2]:
        return call(name, *args[:2], differentiate(args[2], variable))
    simpler = by_definition(expr)
    if simpler is not None:
        return differentiate(simpler, variable)
    if any(position not in record.slopes for position in varying):
        allowed = " and ".join([str(position + 1) for position in sorted(record.slopes)])
        raise NoDerivativeError(f"{name} is differentiated in argument {allowed} only")
    raise NoDerivativeError(f"the derivative of {name} needs a function that the kernel does not know")
