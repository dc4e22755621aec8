"""The residue theorem: a rational function times sines over the line, or times a power over the positive axis."""

from functools import partial
from math import factorial
from typing import NamedTuple

from liouville_kernel.algebra.ring import Element
from liouville_kernel.definite.asymptotics.limits import MINUS_OO
from liouville_kernel.definite.estimate import estimate_agrees
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.methods.mellin.gammas import NoClosedFormError, require_defined
from liouville_kernel.definite.methods.mellin.powers import expanded, is_plainly_positive, spread
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.forms import shortest
from liouville_kernel.definite.values.special_values import value_at
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent
from liouville_kernel.definite.verdict import NOT_MINE, Outcome, Value
from liouville_kernel.expressions.expanded import as_integer, times
from liouville_kernel.expressions.tree import (
    ONE,
    OO,
    PI,
    ZERO,
    Add,
    Call,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    call,
    factors_of,
    mul,
    number,
    substitute,
    terms_of,
    walk,
)
from liouville_kernel.fields.builder import Builder
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.functions.table import by_definition, record_of
from liouville_kernel.present.display import Display

_MAX_FREQUENCIES, _MAX_DEGREE, _MAX_LOGARITHMS = 128, 12, 3
_EXPONENT = Sym("exponent")

Spectrum = dict[Expr, Expr]  # the rational function that goes with exp(I*frequency*x)


class _Pole(NamedTuple):
    real: Expr
    imaginary: Expr
    side: int  # the sign of the imaginary part
    order: int = 1

    @property
    def point(self) -> Expr:
        return self.real + times(I, self.imaginary)


def by_jordans_lemma(problem: Problem) -> Outcome:
    """Each exponential is closed in the half-plane where it decays.

    Poles on the line cancel in the sum, since the integral converges. So the path may avoid them on either side, and
    each counts half.
    """
    f, interval = problem.f, problem.interval
    line, ends = interval.line, (interval.lower, interval.upper)
    half = ends in ((ZERO, OO), (MINUS_OO, ZERO)) and _parity(f, line.x) > 0
    spectrum = _spectrum(f, line) if half or ends == (MINUS_OO, OO) else None
    if spectrum is None or set(spectrum) <= {ZERO} or not all(map(line.constants.is_real, spectrum)):
        return NOT_MINE
    terms = []
    for frequency, rational in spectrum.items():
        way, factor = line.constants.sign(frequency) or 1, call("exp", I * frequency * line.x)
        numerator, poles = _factored(rational, interval)
        for pole in poles:
            if weight := way + pole.side:
                terms.append(times(weight * PI * I, _residue(numerator * factor, pole, poles, line)))
    return _value(problem, add(*terms) / (2 if half else 1), "Jordan's lemma")


def by_keyhole(problem: Problem) -> Outcome:
    """x**p * R(x) gives -pi/sin(pi*p) times the residues of (-z)**p * R(z). A logarithm is a derivative in p.

    A rational p is left to the antiderivative, and a single binomial to its Mellin transform.
    """
    interval, line = problem.interval, problem.interval.line
    if (interval.lower, interval.upper) != (ZERO, OO) or len(problem.parts) > 1:
        return NOT_MINE
    powers = dict(map(base_and_exponent, factors_of(problem.f)))
    p, count = powers.pop(line.x, ZERO), as_integer(powers.pop(call("log", line.x), ZERO))
    if type(p) is Num or line.variable in p.free or count not in range(_MAX_LOGARITHMS + 1):
        return NOT_MINE
    if [len(terms_of(base)) for base in powers if line.variable in base.free] == [2]:
        return NOT_MINE
    spectrum = _spectrum(mul(*[base**exponent for base, exponent in powers.items()]), line)
    if spectrum is None or set(spectrum) != {ZERO}:
        return NOT_MINE
    numerator, poles = _factored(spectrum[ZERO], interval)
    residues = add(*[_residue(numerator * (-line.x) ** _EXPONENT, pole, poles, line) for pole in poles])
    value = -PI * residues / call("sin", PI * _EXPONENT)
    for _ in range(count or 0):
        value = differentiate(value, _EXPONENT.name)
    return _value(problem, substitute(value, {_EXPONENT.name: p}), "a path around the positive axis")


def _value(problem: Problem, total: Expr, path: str) -> Value:
    constants = problem.interval.line.constants
    value = shortest(constants, total)
    require_defined(constants, value)
    found = Value(value, (partial(estimate_agrees, problem.parts, value),))
    return found.after("residues", f"by {path}, the residues of {{}} give {{}}", problem.f, value)


def _parity(f: Expr, x: Sym) -> int:
    """1 if it is plainly even, -1 if it is plainly odd, and else 0."""
    if x.name not in f.free or f == x:
        return -1 if f == x else 1
    own = [_parity(arg, x) for arg in f.args]
    if not all(own) or (type(f) is Add and len(set(own)) > 1):
        return 0
    if type(f) is Mul:
        return -1 if own.count(-1) % 2 else 1
    if type(f) is Add or -1 not in own:
        return own[0]
    if type(f) is Pow:
        return 0 if (n := as_integer(f.exponent)) is None else -1 if n % 2 else 1
    return record_of(f).parity if type(f) is Call and len(own) == 1 else 0


def _is_rational(f: Expr, variable: str) -> bool:
    return not any(
        variable in node.free and (type(node) is Call or (type(node) is Pow and as_integer(node.exponent) is None))
        for node in walk(f)
    )


def _spectrum(f: Expr, line: Line) -> Spectrum | None:
    if _is_rational(f, line.variable):
        return {ZERO: f}
    if type(f) is Call:
        return _of_function(f, line)
    count = (as_integer(f.exponent) or 0) if type(f) is Pow else 1
    if not 0 < count <= _MAX_DEGREE:
        return None
    total: Spectrum = {} if type(f) is Add else {ZERO: ONE}
    for arg in [f.base] * count if type(f) is Pow else f.args:
        if (own := _spectrum(arg, line)) is None:
            return None
        terms = [*total.items(), *own.items()]
        if type(f) is not Add:
            terms = [(a + b, p * q) for a, p in total.items() for b, q in own.items()]
        total = {}
        for frequency, rational in terms:
            total[frequency] = total.get(frequency, ZERO) + rational
        if len(total) > _MAX_FREQUENCIES:
            return None
    return {frequency: rational for frequency, rational in total.items() if rational != ZERO}


def _of_function(f: Call, line: Line) -> Spectrum | None:
    if f.name == "sinc":
        return _spectrum(by_definition(f) or f, line)
    if f.name not in ("sin", "cos", "exp") or not (linear := as_linear(f.args[0], line.variable)):
        return None
    phase, frequency = linear
    if f.name == "exp":
        return {times(-I, frequency): call("exp", phase)}
    rising, falling = (call("exp", times(unit, phase)) / 2 for unit in (I, -I))
    if f.name == "sin":
        rising, falling = -I * rising, I * falling
    return {frequency: rising, times(-ONE, frequency): falling} if frequency != ZERO else None


def _factored(rational: Expr, interval: Interval) -> tuple[Expr, list[_Pole]]:
    """The numerator over a monic denominator, and the zeros of that."""
    line = interval.line
    bases = [node for node in walk(rational) if type(node) is Pow and line.variable in node.free]
    if any(abs(as_integer(node.exponent) or 0) > _MAX_DEGREE for node in bases):
        raise NoClosedFormError

    def factors(builder: Builder, e: Element) -> list[tuple[Expr, int]]:
        write, ring = Display(builder.field, builder.known).write, builder.field.ring
        below = [(ring.irreducible(p), -n) for p, n in (e.factor()[1].items() if e else ()) if n < 0]
        below = [(p, n) for p, n in below if line.variable in write(p).free]
        for p, n in below:
            e = e * p**n
        return [(write(e), 0), *[(write(p), n) for p, n in below]]

    if not (found := interval.in_field(rational, factors)):
        raise NoClosedFormError
    (numerator, _), *below = found
    poles: list[_Pole] = []
    for polynomial, order in below:
        *others, lead = _coefficients(polynomial, line)
        if line.constants.is_zero(lead):
            raise NoClosedFormError
        numerator = numerator / lead**order
        poles += [root._replace(order=order) for root in _roots(line.constants, [c / lead for c in others])]
    return numerator, poles


def _coefficients(polynomial: Expr, line: Line) -> list[Expr]:
    found = []
    for k in range(_MAX_DEGREE + 1):
        found.append(line.constants.simplify(substitute(polynomial, {line.variable: ZERO}) / factorial(k)))
        if line.variable not in polynomial.free:
            return found
        polynomial = differentiate(polynomial, line.variable)
    raise NoClosedFormError


def _root(constants: Constants, c: Expr, index: int = 2) -> Expr:
    """Of a positive constant."""
    if constants.sign(c) <= 0:
        raise NoClosedFormError
    outside: Expr = ONE
    c = constants.simplify(c)
    for base, exponent in map(base_and_exponent, factors_of(c)):
        if (n := as_integer(exponent / index)) and not is_plainly_positive(constants, base) and constants.is_real(base):
            size = constants.sign(base) * base
            outside, c = outside * size**n, c / size**exponent
    return outside * spread(constants, c ** number(1, index))


def _roots(constants: Constants, c: list[Expr]) -> list[_Pole]:
    """Of a monic polynomial with these other coefficients: linear, quadratic, biquadratic or binomial."""
    if len(c) == 1:
        real, imaginary = constants.parts(-c[0])
        return [_Pole(real, imaginary, constants.sign(imaginary))]
    if not all(map(constants.is_real, c)):
        raise NoClosedFormError
    if len(c) == 2:
        centre = -c[1] / 2
        if constants.sign(gap := c[0] - centre**2) > 0:
            return [_Pole(centre, side * _root(constants, gap), side) for side in (1, -1)]
        return [_Pole(centre + side * _root(constants, -gap), ZERO, 0) for side in (1, -1)]
    if all(each == ZERO for each in c[1:]):
        n, sign = len(c), constants.sign(c[0])
        size, turns = _root(constants, sign * c[0], n), [k for k in range(1 - n, n + 1) if k % 2 == (sign > 0)]
        parts = [[size * value_at(constants, name, PI * number(k, n)) for name in ("cos", "sin")] for k in turns]
        return [_Pole(a, b, 0 if k in (0, n) else k // abs(k)) for k, (a, b) in zip(turns, parts, strict=True)]
    if len(c) != 4 or (c[1], c[3]) != (ZERO, ZERO):
        raise NoClosedFormError
    if constants.sign(gap := c[2] ** 2 / 4 - c[0]) > 0:
        heights = [_root(constants, c[2] / 2 + way * _root(constants, gap)) for way in (1, -1)]
        return [_Pole(ZERO, side * height, side) for height in heights for side in (1, -1)]
    a, b = (_root(constants, _root(constants, c[0]) / 2 + way * c[2] / 4) for way in (-1, 1))
    return [_Pole(way * a, side * b, side) for way in (1, -1) for side in (1, -1)]


def _residue(numerator: Expr, pole: _Pole, poles: list[_Pole], line: Line) -> Expr:
    f = numerator / mul(*[(line.x - other.point) ** other.order for other in poles if other is not pole])
    for k in range(1, pole.order):
        f = expanded(differentiate(f, line.variable) / k)
    return substitute(f, {line.variable: pole.point})
