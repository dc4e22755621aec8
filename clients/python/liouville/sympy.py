"""SymPy in, SymPy out: `integrate(x*exp(x**2), x)`. Needs the `sympy` extra."""

from functools import cache
from typing import Any

from liouville.client.blocking import Kernel, connect

try:
    import sympy
except ImportError as error:
    raise ImportError('liouville.sympy needs SymPy; in your clone, run: pip install ".[sympy]"') from error

from liouville.bridge.cases import cases_of, merged
from liouville.bridge.conditions import Limit

__all__ = ["integrate"]


def integrate(expr: Any, *limits: Any, kernel: Kernel | None = None, timeout: float | None = None) -> Any:
    """Like `sympy.integrate`: each of `limits` is `x` or `(x, a, b)`.

    Where there is no closed form, the result is an unevaluated `Integral`. A value whose conditions do not follow
    from the assumptions of the symbols is a `Piecewise` that ends in that `Integral`.
    """
    integrand = sympy.sympify(expr, strict=True)
    checked = [_limit(limit) for limit in limits or sympy.Integral(integrand).limits]

    def ask(params: dict[str, Any]) -> dict[str, Any]:
        return (kernel or _kernel()).request("integrate", {**params, "timeout": timeout})

    cases = merged(cases_of(integrand, checked, ask))
    if cases[0].condition is sympy.true:
        return cases[0].value
    unevaluated = sympy.Integral(integrand, *[(variable, *bounds) for variable, bounds in checked])
    return sympy.Piecewise(*map(tuple, cases), (unevaluated, True))


def _limit(limit: Any) -> Limit:
    variable, *bounds = limit if isinstance(limit, tuple | list | sympy.Tuple) else (limit,)
    if not isinstance(variable, sympy.Symbol) or len(bounds) not in (0, 2):
        raise ValueError(f"expected a symbol or (symbol, lower, upper), not {limit}")
    return Limit(variable, tuple(sympy.sympify(bound, strict=True) for bound in bounds))


@cache
def _kernel() -> Kernel:
    return connect()
