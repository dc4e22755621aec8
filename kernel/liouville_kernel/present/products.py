"""Assembling products: signs, and the merging of exponentials and of trigonometric powers."""

from math import gcd

from liouville_kernel.expressions.tree import (
    HALF,
    MINUS_ONE,
    ONE,
    SINE_AND_COSINE,
    Add,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    call,
    coefficient_of,
    is_negative,
    mul,
    number,
    product_of,
    sum_of,
)


def shorter(first: Expr, second: Expr) -> Expr:
    """The first, if they are of one size."""
    return second if second.size < first.size else first


def negate(tree: Expr) -> Expr:
    return sum_of([-term for term in tree.args]) if type(tree) is Add else -tree


def total(terms: list[Expr]) -> Expr:
    """The sum, with a lone minus sign taken into its bracket."""
    flat = [
        negate(term.args[1]) if type(term) is Mul and len(term.args) == 2 and term.args[0] == MINUS_ONE else term
        for term in terms
    ]
    return sum_of(flat)


def product(factors: list[Expr], reciprocals: bool) -> Expr:
    """With `reciprocals`, sec and csc may be used."""
    whole = product_of(factors)
    if type(whole) is Mul:
        whole = _take_sign(whole)
    parts = whole.args if type(whole) is Mul else (whole,)
    calls = [part for part in parts if type(part) is Call or (type(part) is Pow and type(part.base) is Call)]
    if len(calls) > 1 or (calls and type(calls[0]) is Pow):
        whole = _merge_calls(whole, parts, reciprocals)
    return _merge_numeric_roots(whole) if type(whole) is Mul else whole


def _take_sign(whole: Mul) -> Expr:
    """-(a - b)*c as (b - a)*c."""
    if not is_negative(whole):
        return whole
    for index, factor in enumerate(whole.args):
        base, exponent = factor.args if type(factor) is Pow else (factor, MINUS_ONE)
        if type(base) is Add and type(exponent) is Num and exponent.bottom == 1 and exponent.top % 2 == 1:
            negatives = sum(map(is_negative, base.args))
            if 2 * negatives >= len(base.args) + (type(factor) is Pow):
                flipped = negate(base) ** exponent if type(factor) is Pow else negate(base)
                return mul(MINUS_ONE, *whole.args[:index], flipped, *whole.args[index + 1 :])
    return whole


def _merge_calls(whole: Expr, parts: tuple[Expr, ...], reciprocals: bool) -> Expr:
    kept: list[Expr] = []
    exponents: list[Expr] = []
    angles: dict[tuple[Expr, str], tuple[int, int]] = {}
    for part in parts:
        base, exponent = part.args if type(part) is Pow else (part, number(1))
        if type(base) is not Call or type(exponent) is not Num or exponent.bottom != 1:
            kept.append(part)
        elif base.name == "exp":
            exponents.append(multiple(base.args[0], exponent))
        elif base.name[:3] in SINE_AND_COSINE and base.name[3:] in ("", "h"):
            key, (m, n), k = (base.args[0], base.name[3:]), SINE_AND_COSINE[base.name[:3]], exponent.top
            earlier = angles.get(key, (0, 0))
            angles[key] = earlier[0] + m * k, earlier[1] + n * k
        else:
            kept.append(part)
    if not (exponents or angles):
        return whole
    if exponents:
        kept.append(call("exp", total(exponents)))
    for (angle, suffix), (m, n) in angles.items():
        kept += [call(name + suffix, angle) ** k for name, k in _trigonometric_powers(m, n, reciprocals) if k]
    merged = product_of(kept)
    return merged if merged.size <= whole.size else whole


def multiple(argument: Expr, k: Expr) -> Expr:
    """k*argument, multiplied out if that is no longer."""
    if type(argument) is not Add:
        return argument * k
    return shorter(sum_of([term * k for term in argument.args]), argument * k)


def _trigonometric_powers(m: int, n: int, reciprocals: bool) -> list[tuple[str, int]]:
    """sin**m * cos**n."""
    if m == -n:
        return [("tan", m)] if m > 0 else [("cot", n)]
    if not reciprocals:
        return [("sin", m), ("cos", n)]
    if n < 0 < m:
        return [("tan", m), ("sec", -n - m)] if m < -n else [("sin", m + n), ("tan", -n)]
    if m < 0 < n:
        return [("cot", n), ("csc", -m - n)] if n < -m else [("cos", m + n), ("cot", -m)]
    return [("sin", m) if m > 0 else ("csc", -m), ("cos", n) if n > 0 else ("sec", -n)]


def _merge_numeric_roots(whole: Mul) -> Expr:
    """sqrt(2)*sqrt(3) as sqrt(6), and sqrt(3)/3 as 1/sqrt(3)."""
    roots = [
        factor
        for factor in whole.args
        if type(factor) is Pow and type(factor.base) is Num and factor.base.top > 0
        if type(factor.exponent) is Num and factor.exponent.bottom == 2 and abs(factor.exponent.top) == 1
    ]
    if not roots:
        return whole
    coefficient = coefficient_of(whole)
    square, radicand = coefficient * coefficient, ONE
    for root in roots:
        base = coefficient_of(root.base)
        square = square * base if coefficient_of(root.exponent).top > 0 else square / base
        radicand = number(radicand.top * base.top, radicand.bottom * base.bottom * gcd(radicand.top, base.top) ** 2)
    others = [factor for factor in whole.args if type(factor) is not Num and factor not in roots]
    sign = number(1 if coefficient.top > 0 else -1)
    options = [mul(sign, (square / radicand**way) ** HALF, radicand ** number(way, 2), *others) for way in (1, -1)]
    return shorter(shorter(options[0], options[1]), whole)
