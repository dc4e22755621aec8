"""Whether an antiderivative found for real parameters holds for complex ones.

The kernel may take sqrt(z**4) for z**2, or log(exp(z)) for z. Only a function with a branch cut can tell.
"""

from collections.abc import Collection
from typing import Any

import sympy
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from liouville.bridge.conditions import ENTIRE
from liouville.bridge.translation import NOT_ANALYTIC
from liouville.bridge.zero_test import is_zero

_WAVES = (TrigonometricFunction, HyperbolicFunction)
_WITHOUT_CUT = (*ENTIRE, *_WAVES, *NOT_ANALYTIC, sympy.gamma)
_CUT_IN_SEVERAL = (sympy.elliptic_f, sympy.elliptic_e, sympy.elliptic_pi, sympy.appellf1)
_MOST_OPERATIONS = 400  # past this, multiplying out takes SymPy too long


def in_doubt(integrand: Any, value: Any, parameters: Collection[Any]) -> set[Any]:
    """The parameters that the kernel may have needed to be real."""
    unreal = [each for each in parameters if not each.is_real]
    given = _under_cuts(integrand, parameters)
    made = {part for part in _under_cuts(value, parameters) if part.has(*unreal)}
    # With no cut in the integrand, one root serves on any branch, and a logarithm is only differentiated.
    if not given and len({root.base for root in value.atoms(sympy.Pow) if _is_root(root)} & made) < 2:
        return set()
    return {each for each in unreal if any(part.has(each) for part in given | made)}


def _is_root(power: Any) -> bool:
    return not power.exp.is_integer


def _under_cuts(expr: Any, parameters: Collection[Any]) -> set[Any]:
    """The arguments of roots, logarithms and their like."""
    found = {power.base for power in expr.atoms(sympy.Pow) if _is_root(power)}
    for call in expr.atoms(sympy.Function):
        if not isinstance(call, _WITHOUT_CUT) and call not in parameters:
            found.update(call.args if isinstance(call, _CUT_IN_SEVERAL) else call.args[-1:])
    return {part for part in found if not part.is_number}


def with_constants_hidden(expr: Any, variable: Any, doubtful: Collection[Any]) -> tuple[Any, dict[Any, Any]]:
    """`expr` with a new symbol for each compound constant that holds a doubtful parameter, and the way back."""
    hidden: dict[Any, Any] = {}

    def hide(part: Any) -> Any:
        if part.is_Atom or not part.has(*doubtful):
            return part
        if isinstance(part, sympy.Expr) and not part.has(variable):
            return hidden.setdefault(part, sympy.Dummy())
        return part.func(*map(hide, part.args))

    return hide(expr), {symbol: part for part, symbol in hidden.items()}


def may_divide_by_zero(value: Any, variable: Any, hidden: Collection[Any]) -> bool:
    """Hidden constants need not be independent: sqrt(z**4) - z**2 is zero for all real z."""
    divisors = [power.base for power in value.atoms(sympy.Pow) if power.exp.is_negative]
    return any(not base.is_Symbol and base.has(*hidden) and not base.has(variable) for base in divisors)


def is_confirmed(value: Any, integrand: Any, variable: Any) -> bool:
    """Whether SymPy finds the derivative equal to the integrand, by rules that hold for all complex numbers."""
    if value.has(sympy.nan, sympy.zoo, sympy.RootSum) or sympy.count_ops(value) > _MOST_OPERATIONS:
        return False
    x = variable if variable.is_real else sympy.Dummy(real=True)
    value, integrand = (part.xreplace({variable: x}) for part in (value, integrand))
    steps = {step: sympy.Dummy(real=True) for step in value.atoms(sympy.floor, sympy.sign) if step.args[0].is_real}
    slope = value.xreplace(steps).diff(x).xreplace({symbol: step for step, symbol in steps.items()})
    gap = slope - integrand
    if gap == 0:
        return True
    gap = gap.replace(sympy.Abs, lambda inner: inner * sympy.sign(inner) if inner.is_real else sympy.Abs(inner))
    gap = gap.replace(lambda part: isinstance(part, _WAVES), lambda part: part.rewrite(sympy.exp))
    gap = gap.replace(sympy.polylog, lambda order, z: -sympy.log(1 - z) if order == 1 else sympy.polylog(order, z))
    try:
        return is_zero(gap)
    except (ZeroDivisionError, sympy.polys.polyerrors.BasePolynomialError):
        return False
