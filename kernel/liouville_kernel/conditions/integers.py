"""Circular functions at whole multiples of pi, such as sin(n*pi) for an integer n."""

from itertools import permutations

from liouville_kernel.conditions.region import Region
from liouville_kernel.expressions.expanded import expanded, times
from liouville_kernel.expressions.tree import (
    HALF,
    MINUS_ONE,
    ONE,
    PI,
    SINE_AND_COSINE,
    TRIGONOMETRIC,
    ZERO,
    Call,
    Expr,
    I,
    Mul,
    Pow,
    add,
    call,
    is_negative,
    mul,
    terms_of,
    transform,
)


def without_half_turns(tree: Expr, region: Region) -> Expr:
    """The same value throughout the region. Raises `DomainError` if that shows it to have none."""

    def reduced(node: Expr) -> Expr:
        if type(node) is Mul:
            return _with_signs_in_powers(node, region)
        if type(node) is not Call or not (node.name == "exp" or node.name in TRIGONOMETRIC):
            return node
        half_turn = I * PI if node.name == "exp" else PI
        sign: Expr = ONE
        rest = []
        for term in terms_of(expanded(node.args[0])):
            count = term / half_turn
            if region.is_integer(count):
                sign = sign * _power_of_minus_one(count, region)
            elif term.free and region.is_integer(count - HALF):
                sign = sign * _power_of_minus_one(count - HALF, region)
                rest.append(half_turn / 2)
            else:
                rest.append(term)
        angle = add(*rest)
        if node.name in TRIGONOMETRIC and angle in (PI / 2, -PI / 2):
            sine, cosine = SINE_AND_COSINE[node.name]
            value = (ONE if angle == PI / 2 else MINUS_ONE) ** sine * (ZERO**cosine if cosine else ONE)
        elif rest == list(terms_of(expanded(node.args[0]))):
            return node
        else:
            value = call(node.name, angle)
        return (ONE if node.name in ("tan", "cot") else sign) * value

    return transform(tree, reduced) if region.integers else tree


def _with_signs_in_powers(product: Mul, region: Region) -> Expr:
    """(-1)**n * (-a)**n as a**n."""
    powers = [each for each in product.args if type(each) is Pow and each.exponent.free]
    for sign, power in permutations(powers, 2):
        alike = region.is_integer(power.exponent) and region.is_integer(times(HALF, sign.exponent + power.exponent))
        if sign.base == MINUS_ONE and power.base.free and is_negative(power.base) and alike:
            others = [each for each in product.args if each not in (sign, power)]
            return mul((-power.base) ** power.exponent, *others)
    return product


def _power_of_minus_one(count: Expr, region: Region) -> Expr:
    if region.is_integer(times(HALF, count)):
        return ONE
    if region.is_integer(times(HALF, count + ONE)):
        return MINUS_ONE
    return MINUS_ONE ** (-count if is_negative(count) else count)
