"""`re` and `im`, worked out on reading. Every name is real."""

from liouville_kernel.expressions.limits import Budget
from liouville_kernel.expressions.tree import ONE, OO, ZERO, Add, Call, Expr, I, Mul, Num, Pow, add, call
from liouville_kernel.functions.table import by_definition, record_of
from liouville_kernel.syntax.real_functions import is_never_negative


def real_and_imaginary(z: Expr, budget: Budget) -> tuple[Expr, Expr]:
    """Raises `ValueError` where they depend on the side of a branch cut."""
    if not z.args and z != OO:
        return (ZERO, ONE) if z == I else (z, ZERO)
    parts = [real_and_imaginary(arg, budget) for arg in z.args]
    real = all(b == ZERO for _, b in parts)
    if type(z) is Add:
        return add(*[a for a, _ in parts]), add(*[b for _, b in parts])
    if type(z) is Mul:
        return (z, ZERO) if real else _product(parts, budget)
    if type(z) is Pow:
        (a, b), exponent = parts[0], z.exponent
        if type(exponent) is Num and exponent.bottom == 1:
            return (z, ZERO) if real else _whole_power(a, b, exponent.top, budget)
        if b == ZERO and is_never_negative(a):
            return (z, ZERO) if real else real_and_imaginary(call("exp", exponent * call("log", a)), budget)
    if type(z) is Call:
        record = record_of(z)
        if real and (record.real or (z.name == "log" and is_never_negative(z.args[0]))):
            return z, ZERO
        if z.name == "exp":
            budget.copy(z.args)
            a, b = parts[0]
            return call("exp", a) * call("cos", b), call("exp", a) * call("sin", b)
        if record.entire and record.parts is not None:
            budget.copy(z.args, 3)
            return record.parts(parts[0][0], parts[0][1])
        if (simpler := by_definition(z)) is not None:
            return real_and_imaginary(simpler, budget)
    raise ValueError(
        "re and im cannot take this apart; a root or a logarithm in them needs a plainly positive argument"
    )


def _product(factors: list[tuple[Expr, Expr]], budget: Budget) -> tuple[Expr, Expr]:
    a, b = factors[0]
    for c, d in factors[1:]:
        budget.copy([a, b, c, d])
        a, b = a * c - b * d, a * d + b * c
    return a, b


def _whole_power(a: Expr, b: Expr, n: int, budget: Budget) -> tuple[Expr, Expr]:
    if n < 0:
        budget.copy([a, b], 4)
        norm = a**2 + b**2
        return _whole_power(a / norm, -b / norm, -n, budget)
    if n == 1:
        return a, b
    half = _whole_power(a, b, n // 2, budget)
    return _product([half, half, (a, b)] if n % 2 else [half, half], budget)
