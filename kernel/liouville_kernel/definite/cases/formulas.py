"""Other formulas for the value of a case: shorter ones that hold in its region, and ones that may hold beyond it."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import permutations

from liouville_kernel.algebra.balls import precision
from liouville_kernel.conditions.condition import ANY_SIGN, Condition, Relation
from liouville_kernel.conditions.region import Region
from liouville_kernel.definite.values.constants import BITS, Constants
from liouville_kernel.definite.values.trees import base_and_exponent
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer, minus
from liouville_kernel.expressions.tree import (
    ZERO,
    Add,
    Call,
    Expr,
    Num,
    Pow,
    Sym,
    add,
    call,
    factors_of,
    is_negative,
    mul,
    number,
    substitute,
    transform,
    walk,
)
from liouville_protocol.errors import DomainError


def has_parameter_as_exponent(value: Expr) -> bool:
    """A normal form would write (-1)**n as an exponential."""
    return any(type(node) is Pow and node.exponent.free and not node.base.free for node in walk(value))


def divisors(value: Expr) -> set[Expr]:
    """Where one of these vanishes, the formula has no value."""
    nodes = [node for node in walk(value) if node.free]
    bases = {node.base for node in nodes if type(node) is Pow and type(node.exponent) is Num and node.exponent.top < 0}
    return bases | {node.args[0] for node in nodes if type(node) is Call and node.name == "log"}


def shortened(value: Expr, region: Region, constants: Constants) -> Expr:
    """By the signs that follow from the conditions. The samples of the constants lie in the region."""
    if not value.free or has_parameter_as_exponent(value):
        return value
    own = Constants({**region.signs}, constants.samples)
    with suppress(UndecidedError, DomainError), precision(BITS):
        if not region.signs.items() <= constants.signs.items():
            value = own.simplify(value)
        if (absolute := transform(value, partial(_with_absolute_value, region))) != value:
            plain = with_signs_resolved(absolute, region)
            value = min(value, absolute if plain == absolute else own.simplify(plain), key=lambda form: form.size)
        return transform(value, partial(_with_joined_logarithms, region, own))
    return value


def with_signs_resolved(value: Expr, region: Region) -> Expr:
    def resolved(node: Expr) -> Expr:
        if type(node) is Call and node.name in ("Abs", "sign") and region.is_real(u := node.args[0]):
            for sign in ANY_SIGN:
                if region.signs_of(u) == {sign}:
                    return number(sign) * u if node.name == "Abs" else number(sign)
        return node

    return transform(value, resolved)


def _with_absolute_value(region: Region, node: Expr) -> Expr:
    """sqrt(a**2/b**2) is Abs(a)/Abs(b)."""
    if not (type(node) is Pow and node.base.free and type(node.exponent) is Num):
        return node
    powers = [base_and_exponent(factor) for factor in factors_of(node.base)]
    if node.exponent.bottom > 1 and all((as_integer(n) or 1) % 2 == 0 and region.is_real(u) for u, n in powers):
        return mul(*[_without_even_power(call("Abs", u) ** (n * node.exponent)) for u, n in powers])
    return node


def _with_joined_logarithms(region: Region, constants: Constants, node: Expr) -> Expr:
    """log(b) - log(a) is log(b/a) for positive a and b."""
    if type(node) is not Add:
        return node
    logs = [(t, f) for t in node.args for f in factors_of(t) if type(f) is Call and f.name == "log"]
    for (first, above), (second, below) in permutations(logs, 2):
        u, v = above.args[0], below.args[0]
        if not (u.free or v.free) or is_negative(first) or first / above != -second / below:
            continue
        if all(region.is_real(each) and region.signs_of(each) == {1} for each in (u, v)):
            rest = [term for term in node.args if term not in (first, second)]
            joined = add(first / above * call("log", constants.simplify(u / v)), *rest)
            if joined.size <= node.size:
                return _with_joined_logarithms(region, constants, joined)
    return node


def symmetric_forms(value: Expr | None, condition: Condition) -> Iterator[Expr]:
    """The even and the odd function of k that have this value where k is positive, and log(Abs(k)) for log(k)."""
    k = condition.gap
    if value is not None and condition.signs in ({1}, {-1}):
        logarithm = call("log", k if 1 in condition.signs else minus(ZERO, k))
        if logarithm in walk(value) and type(logarithm) is Call:
            size = k if type(k) is Sym else logarithm.args[0]
            yield transform(value, lambda node: call("log", call("Abs", size)) if node == logarithm else node)
    if value is not None and type(k) is Sym and condition.relation in (Relation.GREATER, Relation.AT_LEAST):
        size = call("Abs", k)
        even = transform(substitute(value, {k.name: size}), _without_even_power)
        if even != value:
            yield even
        if condition.relation is Relation.GREATER:
            rest = transform(even / size, _without_even_power)
            yield call("sign", k) * even if size in map(_base, factors_of(rest)) else k * rest


def _base(factor: Expr) -> Expr:
    return base_and_exponent(factor)[0]


def _without_even_power(node: Expr) -> Expr:
    """Abs(k)**2 is k**2, for a parameter k."""
    if type(node) is Pow and type(size := node.base) is Call and size.name == "Abs" and type(size.args[0]) is Sym:
        return size.args[0] ** node.exponent if (as_integer(node.exponent) or 1) % 2 == 0 else node
    return node
