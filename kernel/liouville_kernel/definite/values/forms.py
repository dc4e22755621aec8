"""The form in which a value is given: the shortest of a few, and without I where the value is real."""

from contextlib import suppress
from functools import partial

from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.special_values import tidy
from liouville_kernel.definite.values.trees import base_and_exponent, rational_gcd
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer, minus
from liouville_kernel.expressions.tree import (
    ONE,
    ZERO,
    Add,
    Call,
    Expr,
    I,
    Num,
    Pow,
    add,
    call,
    factors_of,
    is_negative,
    mul,
    number,
    split_coefficient,
    sqrt,
    terms_of,
    transform,
    walk,
)
from liouville_kernel.functions.table import record_of

_MAX_POWER = 8  # of an argument, when logarithms are joined
_MAX_HEIGHT = 10**5


def shortest(constants: Constants, c: Expr) -> Expr:
    forms = [constants.simplify(tidy(constants, c))]
    if constants.has_parameters(c) and (rooted := transform(forms[0], partial(_root_of_square, constants))) != forms[0]:
        forms = [constants.simplify(rooted)]
    if I in walk(forms[0]):
        with suppress(UndecidedError):
            real, imaginary = (constants.simplify(tidy(constants, part)) for part in constants.parts(forms[0]))
            forms = [real] if imaginary == ZERO else [real + I * imaginary, *forms]
    tidied = [tidy(constants, form) for form in forms]
    forms = [
        *[_with_joined_logarithms(constants, form) for form in tidied],
        *tidied,
        *map(constants.simplify, tidied),
        *forms,
    ]
    best = min(forms, key=lambda form: form.size)
    if constants.has_parameters(best):
        joined = transform(best, partial(_with_joined_roots, constants))
        best = best if joined == best else min(best, joined, constants.simplify(joined), key=lambda form: form.size)
    other = transform(best, _by_decaying_functions)
    best = best if other == best else min(best, constants.simplify(other), key=lambda form: form.size)
    return _with_positive_denominator(constants, best)


def _with_positive_denominator(constants: Constants, c: Expr) -> Expr:
    """-p/(q - 1) as p/(1 - q), where that is the positive one."""
    for factor in factors_of(c) if is_negative(c) else ():
        base, exponent = base_and_exponent(factor)
        if type(base) is Add and len(base.args) == 2 and exponent == -ONE and constants.ball(base).real < 0:
            return -c / factor / minus(ZERO, base)
    return c


def _root_of_square(constants: Constants, node: Expr) -> Expr:
    """sqrt((a + 1)**2/(a - 1)**2) without its root, on a condition. A normal form knows no sign of a sum."""
    if type(node) is not Pow or type(node.exponent) is not Num or node.exponent.bottom != 2:
        return node
    factors = [f for f in factors_of(node.base) if constants.has_parameters(f)]
    powers = list(map(base_and_exponent, factors))
    if not any(type(base) is Add for base, _ in powers) or not all(as_integer(n / 2) for _, n in powers):
        return node
    if not constants.is_real(root := mul(*[base ** (n / 2) for base, n in powers])):
        return node
    return (constants.sign(root) * root) ** (2 * node.exponent) * (node.base / mul(*factors)) ** node.exponent


def _with_joined_roots(constants: Constants, node: Expr) -> Expr:
    """The square roots of positive sums as one. A normal form knows only the signs of single parameters."""
    factors = factors_of(node)
    roots = [f for f in factors if type(f) is Pow and type(f.exponent) is Num and f.exponent.bottom == 2]
    roots = [f for f in roots if constants.ball(f.base).real > 0 and constants.ball(f.base).imag.is_zero()]
    if len(roots) < 3 or not all(constants.is_real(f.base) and constants.sign(f.base) > 0 for f in roots):
        return node
    return mul(sqrt(constants.simplify(mul(*[f**2 for f in roots]))), *[f for f in factors if f not in roots])


def _by_decaying_functions(node: Expr) -> Expr:
    """In these, 1 - erf(u) and cosh(u) - sinh(u) are single terms."""
    rewriting = record_of(node).in_decaying if type(node) is Call else None
    return rewriting(*node.args) if rewriting else node


def _with_joined_logarithms(constants: Constants, c: Expr) -> Expr:
    """2*log(3) - 4*log(2) as -2*log(4/3), for positive numbers."""
    groups: dict[Expr, dict[Expr, Num]] = {}
    others = []
    for term in terms_of(c):
        share, rest = split_coefficient(term)
        logs = [f for f in factors_of(rest) if type(f) is Call and f.name == "log" and not f.free]
        if len(logs) == 1 and constants.ball(logs[0]).imag.is_zero():
            groups.setdefault(rest / logs[0], {})[logs[0].args[0]] = number(share)
        else:
            others.append(term)
    return add(
        *others,
        *[
            factor * _joined(constants, shares) if len(shares) > 1 else factor * _apart(shares)
            for factor, shares in groups.items()
        ],
    )


def _apart(shares: dict[Expr, Num]) -> Expr:
    return add(*[share * call("log", u) for u, share in shares.items()])


def _joined(constants: Constants, shares: dict[Expr, Num]) -> Expr:
    values = [share.value for share in shares.values()]
    unit = number(rational_gcd(values))
    if any(abs(v / unit.value) > _MAX_POWER for v in values):
        return _apart(shares)
    whole = mul(*[u ** (share / unit) for u, share in shares.items()])
    way = 1 if constants.ball(whole).real > 1 else -1
    whole = constants.simplify(whole**way)
    if any(type(n) is Num and max(abs(n.value.numerator), n.value.denominator) > _MAX_HEIGHT for n in walk(whole)):
        return _apart(shares)
    return unit * way * call("log", whole)
