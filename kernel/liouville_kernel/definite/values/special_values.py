"""Functions at constant arguments, in forms that let equal values meet: real where they can be, and reduced."""

from contextlib import suppress
from math import comb, factorial, floor, lcm, prod

from liouville_kernel.algebra.dense import small_factors
from liouville_kernel.algebra.numerics import bernoulli
from liouville_kernel.algebra.rationals import rational
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.trees import (
    as_integer,
    base_and_exponent,
    in_basic_functions,
    in_logarithms,
    minus,
    times,
)
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.tree import (
    HALF,
    HYPERBOLIC,
    MINUS_ONE,
    ONE,
    PI,
    TRIGONOMETRIC,
    ZERO,
    Call,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    add,
    call,
    factors_of,
    mul,
    number,
    split_coefficient,
    sqrt,
    transform,
)
from liouville_kernel.functions.derivative import OF_RECIPROCAL
from liouville_kernel.present.atoms import as_number

_ODD = (
    *("sin", "tan", "cot", "csc", "sinh", "tanh", "coth", "csch", "asin", "atan", "asinh", "atanh"),
    *("erf", "erfi", "Si", "Shi", "fresnels", "fresnelc"),
)
_ON_IMAGINARY_AXIS = {"erf": "erfi", "erfi": "erf", "Si": "Shi", "Shi": "Si"}
_EVEN = ("cos", "sec", "cosh", "sech")
_INVERSE = ("atan", "atanh", "asin", "acos", "asinh", "acosh")
_SINES = {
    ZERO: ZERO,
    number(1, 6): HALF,
    number(1, 4): sqrt(number(2)) / 2,
    number(1, 3): sqrt(number(3)) / 2,
    HALF: ONE,
}
_MAX_FACTORIAL, _MAX_FACTORED, _MAX_INDEX = 10_000, 10**12, 12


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
    if max(base.value.numerator, base.value.denominator) > _MAX_FACTORED or exponent.value.denominator > _MAX_INDEX:
        return base**exponent
    shares = {p: e * exponent.value for p, e in _primes(base).items()}
    index = lcm(*[int(share.denominator) for share in shares.values()])
    outside = mul(*[number(p) ** int(share // 1) for p, share in shares.items()])
    return outside * number(prod(p ** int(share % 1 * index) for p, share in shares.items())) ** number(1, index)


def _positive_logarithm(constants: Constants, u: Expr) -> Expr:
    """Spread over the positive factors and the primes of u, so that related logarithms meet."""
    if type(u) is Num and max(u.value.numerator, u.value.denominator) <= _MAX_FACTORED:
        return add(*[e * call("log", number(p)) for p, e in _primes(u).items()])
    if not constants.has_parameters(u):
        powers = [base_and_exponent(factor) for factor in factors_of(u)]
        balls = [(constants.ball(base), constants.ball(exponent)) for base, exponent in powers]
        if powers != [(u, ONE)] and all(b.imag == 0 and e.imag == 0 and b.real > 0 for b, e in balls):
            return add(*[times(exponent, _positive_logarithm(constants, base)) for base, exponent in powers])
    elif type(u) is Pow and u.exponent == MINUS_ONE:
        return times(MINUS_ONE, _positive_logarithm(constants, u.base))
    if type(u) is Call and u.name == "exp" and constants.is_real(u.args[0]):
        return u.args[0]
    return call("log", u)


def value_at(constants: Constants, name: str, *args: Expr) -> Expr:
    *fixed, u = args
    if name.startswith("elliptic"):
        return call(name, *args)
    u = _clean(constants, u)
    real = constants.is_real(u)
    if name in OF_RECIPROCAL or name in ("li", "erfc"):
        if name == "acot" and u == ZERO:
            return PI / 2
        return tidy(constants, in_basic_functions(Call(name, (u,))) or u)
    if name in _ODD and u == ZERO and not name.startswith("c"):
        return ZERO
    if name in _ODD + _EVEN and (real or name not in _INVERSE) and _looks_negative(constants, u):
        return times(MINUS_ONE if name in _ODD else ONE, value_at(constants, name, minus(ZERO, u)))
    if name in TRIGONOMETRIC and type(turns := u / PI) is Num:
        return _at_multiple_of_pi(name, turns)
    if name in TRIGONOMETRIC + HYPERBOLIC and not real:
        with suppress(UndecidedError):
            return tidy_parts(constants, call(name, u))
    if name in _ON_IMAGINARY_AXIS and not real and constants.is_real(times(I, u)):
        return times(I, value_at(constants, _ON_IMAGINARY_AXIS[name], times(-I, u)))
    if name in ("Abs", "sign") and real:
        return times(number(constants.sign(u)), u if name == "Abs" else ONE)
    if name == "floor" and real:
        return number(floor_of(constants, u))
    if name == "gamma" and type(u) is Num and abs(u.value) < _MAX_FACTORIAL:
        return _gamma(u)
    if name == "polylog" and (n := as_integer(fixed[0])) is not None and n > 0:
        return _polylogarithm(constants, n, u)
    if name == "uppergamma" and fixed[0] == HALF and real and constants.sign(u) > 0:
        return times(sqrt(PI), 1 - call("erf", constants.simplify(sqrt(u))))
    if name in ("Ci", "Chi") and constants.sign((parts := constants.parts(u)).real) < 0:
        return value_at(constants, name, minus(ZERO, u)) + I * PI * (constants.sign(parts.imaginary) or 1)
    if name == "log" and real and constants.sign(u) > 0:
        return _positive_logarithm(constants, u)
    if name == "atanh" and type(u) is Num:
        return tidy(constants, in_logarithms(name, u))
    value = call(name, *fixed, u)
    if (name == "log" or name in _INVERSE) and type(value) is Call:
        if name != "log" and not (real and constants.is_real(value)):
            return tidy(constants, in_logarithms(name, u))
        return constants.simplify(value) if constants.is_real(value) else tidy_parts(constants, value)
    return value


def _looks_negative(constants: Constants, u: Expr) -> bool:
    return bool(split_coefficient(u)[0] < 0 if constants.has_parameters(u) else constants.ball(u).real < 0)


def floor_of(constants: Constants, c: Expr) -> int:
    value = constants.ball(c).real
    if constants.has_parameters(c) or not value.rad() < 0.25:
        raise UndecidedError(Obstacle.FLOOR_OF_CONSTANT)
    nearest = int((value.mid() + 0.5).mid().floor().unique_fmpz())
    return nearest - (constants.compare(c, number(nearest)) < 0)


def _at_multiple_of_pi(name: str, turns: Num) -> Expr:
    if name not in ("sin", "cos"):
        top = {"tan": "sin", "cot": "cos"}.get(name)
        bottom = "cos" if name in ("tan", "sec") else "sin"
        return (_at_multiple_of_pi(top, turns) if top else ONE) / _at_multiple_of_pi(bottom, turns)
    angle = (turns.value + (HALF.value if name == "cos" else 0)) % 2
    sign, angle = -1 if angle >= 1 else 1, min(angle % 1, 1 - angle % 1)
    if (known := _SINES.get(number(angle))) is not None:
        return sign * known
    return sign * (call("sin", number(angle) * PI) if 4 * angle < 1 else call("cos", (HALF - number(angle)) * PI))


def _gamma(z: Num) -> Expr:
    """By the recurrence and the reflection formula, from an argument up to 1/2."""
    whole = floor(z.value)
    part = z.value - whole
    if not part:
        if whole <= 0:
            raise UndecidedError(Obstacle.POLE_OF_GAMMA)
        return number(factorial(int(whole) - 1))
    scale = number(prod(part + k for k in range(whole)), prod(part + k for k in range(whole, 0)))
    if 2 * part > 1:
        return scale * PI / (_at_multiple_of_pi("sin", number(part)) * call("gamma", number(1 - part)))
    return scale * (sqrt(PI) if 2 * part == 1 else call("gamma", number(part)))


def zeta(n: int) -> Expr:
    """At an integer other than 1."""
    if n <= 0:
        return as_number(bernoulli(1 - n) / (1 - n) * (-1) ** -n)
    if n % 2:
        return call("polylog", number(n), ONE)
    return as_number(abs(bernoulli(n)) * 2 ** (n - 1) / factorial(n)) * PI**n


def inversion_polynomial(n: int, logarithm: Expr) -> Expr:
    """polylog(n, z) + (-1)**n * polylog(n, 1/z), in `logarithm` = log(-z), for z outside [0, 1] (Jonquière)."""
    terms = []
    for k in range(0, n + 1, 2):
        at_half = bernoulli(k) * (2 - 2**k) * (-1) ** (k // 2)  # the Bernoulli polynomial at 1/2, times (2*I)**k
        terms.append(as_number(-at_half * comb(n, k) / factorial(n)) * PI**k * logarithm ** (n - k))
    return add(*terms)


def _polylogarithm(constants: Constants, n: int, z: Expr) -> Expr:
    if z == ZERO:
        return ZERO
    if n == 1:
        return tidy(constants, -call("log", minus(ONE, z)))
    if z in (ONE, MINUS_ONE):
        return zeta(n) if z == ONE else (number(2) ** (1 - n) - 1) * zeta(n)
    order = number(n)
    if constants.has_parameters(z):
        return call("polylog", order, z)
    parts = constants.parts(z)
    z, size = constants.simplify(tidy(constants, parts.whole)), constants.compare(parts.norm, ONE)
    if size > 0 or (not size and constants.sign(parts.imaginary) < 0):
        return tidy(constants, inversion_polynomial(n, call("log", -z)) - (-1) ** n * call("polylog", order, 1 / z))
    if z == HALF and n <= 3:
        log2 = call("log", number(2))
        return PI**2 / 12 - log2**2 / 2 if n == 2 else 7 * zeta(3) / 8 - PI**2 * log2 / 12 + log2**3 / 6
    if n == 2 and (moved := _dilogarithm_nearer_zero(constants, z, parts.real, parts.norm)):
        return tidy(constants, moved)
    return call("polylog", order, z)


def _dilogarithm_nearer_zero(constants: Constants, z: Expr, real: Expr, norm: Expr) -> Expr | None:
    """Euler's reflection and Landen's identity lead into |z| <= 1, |1 - z| <= 1, Re(z) <= 1/2."""
    two, rest = number(2), minus(ONE, z)
    side = constants.compare(real, HALF)
    if side > 0 or (not side and constants.sign(constants.parts(z).imaginary) < 0):
        return PI**2 / 6 - call("log", z) * call("log", rest) - call("polylog", two, rest)
    if constants.compare(norm, 2 * real) > 0 and constants.compare(norm, ONE) < 0 and not constants.is_real(z):
        return -call("polylog", two, -z / rest) - call("log", rest) ** 2 / 2
    return None
