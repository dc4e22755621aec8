"""Functions at constant arguments, in forms that let equal values meet: real where they can be, and reduced."""

from contextlib import suppress
from enum import Enum
from math import lcm, prod

from liouville_kernel.algebra.balls import Ball
from liouville_kernel.algebra.dense import small_factors
from liouville_kernel.algebra.rationals import rational
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.complex_parts import Parts
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import (
    ONE,
    PI,
    ZERO,
    Call,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    call,
    mul,
    number,
    split_coefficient,
    transform,
)
from liouville_kernel.functions.families.exponential import MAX_FACTORED
from liouville_kernel.functions.table import function_named

_MAX_INDEX = 12


def tidy(constants: Constants, c: Expr) -> Expr:
    """The same constant, with each function and power in it reduced."""

    def reduced(node: Expr) -> Expr:
        if type(node) is Call:
            return value_at(constants, node.name, *node.args)
        if type(node) is Mul:
            product: Expr = ONE
            for factor in node.args:
                product = times(product, factor)
            return product
        return power_of(constants, *node.args) if type(node) is Pow else node

    return c if _has_root_sum(c) else transform(c, reduced)


def _has_root_sum(c: Expr) -> bool:
    return (type(c) is Call and c.name == "RootSum") or any(map(_has_root_sum, c.args))


def _clean(constants: Constants, c: Expr) -> Expr:
    """Balls must not straddle a branch cut, so a real number is written without I."""
    if type(c) is Num:
        return c
    return constants.simplify(tidy_parts(constants, c) if constants.is_real(c) else c)


def tidy_parts(constants: Constants, c: Expr) -> Expr:
    """As a + b*I."""
    whole = constants.parts(c).whole
    return c if whole == c else tidy(constants, whole)


def power_of(constants: Constants, base: Expr, exponent: Expr) -> Expr:
    if as_integer(exponent) is not None:
        return base**exponent
    base = _clean(constants, base)
    if base == ZERO:
        if constants.sign(constants.parts(exponent).real) <= 0:
            raise UndecidedError(Obstacle.POWER_OF_ZERO)
        return ZERO
    if type(base) is Num and type(exponent) is Num and base.value > 0:
        return _rational_root(base, exponent)
    if constants.is_real(base) and constants.sign(base) < 0:
        turn = times(PI, exponent)
        phase = value_at(constants, "cos", turn) + times(I, value_at(constants, "sin", turn))
        return times(phase, power_of(constants, minus(ZERO, base), exponent))
    return base**exponent


def _primes(n: Num) -> dict[int, int]:
    return small_factors(rational(n.top, n.bottom))


def _rational_root(base: Num, exponent: Num) -> Expr:
    """A rational times the root of an integer that has no whole power in it."""
    if max(base.value.numerator, base.value.denominator) > MAX_FACTORED or exponent.value.denominator > _MAX_INDEX:
        return base**exponent
    shares = {p: e * exponent.value for p, e in _primes(base).items()}
    index = lcm(*[int(share.denominator) for share in shares.values()])
    outside = mul(*[number(p) ** int(share // 1) for p, share in shares.items()])
    return outside * number(prod(p ** int(share % 1 * index) for p, share in shares.items())) ** number(1, index)


def value_at(constants: Constants, name: str, *args: Expr) -> Expr:
    record = function_named(name, len(args))
    if record.argument != len(args) - 1:
        found = record.reduced(ConstantValues(constants), *args) if record.reduced else None
        return call(name, *args) if found is None else found
    *orders, u = args
    u = _clean(constants, u)
    if record.parity:
        if u == ZERO and record.parity < 0 and u not in record.undefined_at:
            return ZERO
        if (record.off_cut is None or constants.is_real(u)) and _looks_negative(constants, u):
            return times(number(record.parity), value_at(constants, name, *orders, minus(ZERO, u)))
    if record.reduced and (reduced := record.reduced(ConstantValues(constants), *orders, u)) is not None:
        return reduced
    value = call(name, *orders, u)
    if record.definition is None or type(value) is not Call:
        return value
    if record.meromorphic and record.primitive is None:  # its definition may have poles where it has none
        if constants.has_parameters(value):
            return value
        if constants.is_zero(u):
            return call(name, *orders, ZERO)
    return tidy(constants, record.definition(*orders, u))


def _looks_negative(constants: Constants, u: Expr) -> bool:
    return bool(split_coefficient(u)[0] < 0 if constants.has_parameters(u) else constants.ball(u).real < 0)


def floor_of(constants: Constants, c: Expr) -> int:
    value = constants.ball(c).real
    if constants.has_parameters(c) or not value.rad() < 0.25:
        raise UndecidedError(Obstacle.FLOOR_OF_CONSTANT)
    nearest = int((value.mid() + 0.5).mid().floor().unique_fmpz())
    return nearest - (constants.compare(c, number(nearest)) < 0)


class ConstantValues:
    """The `Values` that the hooks of a record are given."""

    def __init__(self, constants: Constants) -> None:
        self._constants = constants

    def has_parameters(self, c: Expr) -> bool:
        return self._constants.has_parameters(c)

    def ball(self, c: Expr) -> Ball:
        return self._constants.ball(c)

    def is_zero(self, c: Expr) -> bool:
        return self._constants.is_zero(c)

    def vanishes(self, c: Expr) -> bool:
        return bool(self._constants.enclosure(c).is_zero())

    def is_real(self, c: Expr) -> bool:
        return self._constants.is_real(c)

    def sign(self, c: Expr) -> int:
        return self._constants.sign(c)

    def compare(self, a: Expr, b: Expr) -> int:
        return self._constants.compare(a, b)

    def floor(self, c: Expr) -> int:
        return floor_of(self._constants, c)

    def simplify(self, c: Expr) -> Expr:
        return self._constants.simplify(c)

    def parts(self, c: Expr) -> Parts:
        return self._constants.parts(c)

    def at(self, name: str, *args: Expr) -> Expr:
        return value_at(self._constants, name, *args)

    def tidy(self, c: Expr) -> Expr:
        return tidy(self._constants, c)

    def tidy_parts(self, c: Expr) -> Expr:
        return tidy_parts(self._constants, c)

    def tidy_parts_if_known(self, c: Expr) -> Expr:
        with suppress(UndecidedError):
            return self.tidy_parts(c)
        return c

    def undecided(self, cause: Enum) -> Exception:
        return UndecidedError(cause)
