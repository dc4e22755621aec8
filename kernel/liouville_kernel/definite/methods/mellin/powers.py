"""Powers of positive quantities, spread over their factors so that equal bases meet."""

from liouville_kernel.algebra.dense import small_factors
from liouville_kernel.algebra.rationals import rational
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.trees import base_and_exponent
from liouville_kernel.expressions.expanded import as_integer, expanded, times
from liouville_kernel.expressions.tree import (
    ONE,
    Add,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    call,
    factors_of,
    mul,
    number,
    terms_of,
    transform,
)
from liouville_kernel.functions.families.exponential import MAX_FACTORED


def is_plainly_positive(constants: Constants, c: Expr) -> bool:
    """Under the signs that are known, so it records no condition."""
    if not c.free:
        value = constants.ball(c)
        return bool(value.imag.is_zero() and value.real > 0)
    if type(c) is Sym:
        return constants.signs.get(c.name, 0) > 0
    if type(c) is Pow:
        return is_plainly_positive(constants, c.base) and type(c.exponent) is Num
    return type(c) in (Add, Mul) and all(is_plainly_positive(constants, arg) for arg in c.args)


def spread(constants: Constants, tree: Expr) -> Expr:
    def rule(node: Expr) -> Expr:
        return _power(constants, node.base, expanded(node.exponent)) if type(node) is Pow else node

    return transform(tree, rule)


def _power(constants: Constants, base: Expr, exponent: Expr) -> Expr:
    if type(base) is Num:
        if base.top > 0 and max(base.top, base.bottom) <= MAX_FACTORED:
            primes = small_factors(rational(base.top, base.bottom))
            return mul(*[number(p) ** times(number(e), exponent) for p, e in primes.items()])
    elif type(base) is Add:
        if (common := _denominator(constants, base)) != ONE:
            return expanded(times(base, common)) ** exponent * _power(constants, common, times(-ONE, exponent))
    elif type(base) is Pow and is_plainly_positive(constants, base.base) and constants.is_real(base.exponent):
        return _power(constants, base.base, times(base.exponent, exponent))
    elif type(base) is Call and base.name == "exp" and as_integer(exponent) is not None:
        return call("exp", times(base.args[0], exponent))
    elif type(base) is Mul:
        positive = [factor for factor in base.args if is_plainly_positive(constants, factor)]
        rest = mul(*[factor for factor in base.args if factor not in positive])
        return mul(*[_power(constants, factor, exponent) for factor in positive], rest**exponent)
    return base**exponent


def _denominator(constants: Constants, total: Expr) -> Expr:
    """The positive part of the common denominator of the terms."""
    highest: dict[Expr, Num] = {}
    for base, exponent in (base_and_exponent(factor) for term in terms_of(total) for factor in factors_of(term)):
        if type(exponent) is Num and exponent.top < 0 and is_plainly_positive(constants, base):
            highest[base] = min(exponent, highest.get(base, exponent), key=lambda each: each.value)
    return mul(*[base**-exponent for base, exponent in highest.items()])
