"""The residue theorem: a rational function times sines over the line, or times a power over the positive axis."""

from functools import partial

from liouville_kernel.definite.asymptotics.limits import MINUS_OO
from liouville_kernel.definite.estimate import estimate_agrees
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.methods.mellin.gammas import require_defined
from liouville_kernel.definite.methods.poles import MAX_DEGREE, factored, residue
from liouville_kernel.definite.quadrature import Part
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.values.forms import shortest
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent, is_rational, parity
from liouville_kernel.definite.verdict import NOT_MINE, Outcome, Value
from liouville_kernel.expressions.expanded import as_integer, times
from liouville_kernel.expressions.tree import (
    HALF,
    ONE,
    OO,
    PI,
    ZERO,
    Add,
    Call,
    Expr,
    I,
    Num,
    Pow,
    Sym,
    add,
    call,
    factors_of,
    mul,
    substitute,
    terms_of,
)
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.functions.table import by_definition

_MAX_FREQUENCIES, _MAX_LOGARITHMS = 128, 3
_MAX_DECAY = 8
_EXPONENT = Sym("exponent")

Spectrum = dict[Expr, Expr]  # the rational function that goes with exp(I*frequency*x)


def by_jordans_lemma(problem: Problem) -> Outcome:
    """Each exponential is closed in the half-plane where it decays.

    Poles on the line cancel in the sum, since the integral converges. So the path may avoid them on either side, and
    each counts half.
    """
    f, interval = problem.f, problem.interval
    line, ends = interval.line, (interval.lower, interval.upper)
    half = ends in ((ZERO, OO), (MINUS_OO, ZERO)) and parity(f, line.x) > 0
    spectrum = _spectrum(f, line) if half or ends == (MINUS_OO, OO) else None
    if spectrum is None or set(spectrum) <= {ZERO} or not all(map(line.constants.is_real, spectrum)):
        return NOT_MINE
    share = HALF if half else ONE
    total, decay = _over_the_line(spectrum, interval)
    found = _value(f, problem.parts, share * total, "Jordan's lemma")
    if decay <= _MAX_DECAY or not line.constants.ball(found.expr).overlaps(line.constants.ball(share * total)):
        return found
    return found._replace(checks=(partial(_confirm_slower, spectrum, interval, share, decay),))


def _over_the_line(spectrum: Spectrum, interval: Interval) -> tuple[Expr, int]:
    """The integral, and an n such that each residue has a factor below exp(-n)."""
    line, terms, decays = interval.line, [], []
    for frequency, rational in spectrum.items():
        way, factor = line.constants.sign(frequency) or 1, call("exp", I * frequency * line.x)
        numerator, poles = factored(rational, interval)
        for pole in poles:
            if weight := way + pole.side:
                terms.append(times(weight * PI * I, residue(numerator * factor, pole, poles, line)))
                decays.append(int(line.constants.ball(frequency * pole.imaginary).real.mid().floor().unique_fmpz()))
    return add(*terms), min(decays, default=0)


def _confirm_slower(spectrum: Spectrum, interval: Interval, share: Expr, decay: int) -> bool:
    """An exponentially small value is lost in quadrature. So the same residues are taken at lower frequencies."""
    slower = {frequency / decay: rational for frequency, rational in spectrum.items()}
    f = add(*[rational * call("exp", I * frequency * interval.line.x) for frequency, rational in slower.items()])
    return estimate_agrees([Part(f, interval)], share * _over_the_line(slower, interval)[0])


def by_keyhole(problem: Problem) -> Outcome:
    """A rational exponent is left to the antiderivative, and a single binomial to its Mellin transform."""
    variable = problem.interval.line.variable
    sums = [len(terms_of(base)) for base, _ in map(base_and_exponent, factors_of(problem.f)) if variable in base.free]
    exponent = dict(map(base_and_exponent, factors_of(problem.f))).get(problem.interval.line.x, ZERO)
    if len(problem.parts) > 1 or type(exponent) is Num or [count for count in sums if count > 1] == [2]:
        return NOT_MINE
    return around_positive_axis(problem.f, problem.interval, problem.parts)


def around_positive_axis(f: Expr, interval: Interval, parts: list[Part]) -> Outcome:
    """x**p * R(x) gives -pi/sin(pi*p) times the residues of (-z)**p * R(z). A logarithm is a derivative in p.

    At a simple pole on the axis, the mean of the two sides gives the principal value.
    """
    line = interval.line
    if (interval.lower, interval.upper) != (ZERO, OO):
        return NOT_MINE
    powers = dict(map(base_and_exponent, factors_of(f)))
    p, count = powers.pop(line.x, ZERO), as_integer(powers.pop(call("log", line.x), ZERO))
    if as_integer(p) is not None or line.variable in p.free or count not in range(_MAX_LOGARITHMS + 1):
        return NOT_MINE
    spectrum = _spectrum(mul(*[base**exponent for base, exponent in powers.items()]), line)
    if spectrum is None or set(spectrum) != {ZERO}:
        return NOT_MINE
    numerator, poles = factored(spectrum[ZERO], interval)
    residues = []
    for pole in poles:
        on_axis = not pole.side and line.constants.ball(pole.real).real > 0
        if on_axis and pole.order > 1:
            return NOT_MINE
        power = line.x**_EXPONENT * call("cos", PI * _EXPONENT) if on_axis else (-line.x) ** _EXPONENT
        residues.append(residue(numerator * power, pole, poles, line))
    value = -PI * add(*residues) / call("sin", PI * _EXPONENT)
    for _ in range(count or 0):
        value = differentiate(value, _EXPONENT.name)
    return _value(f, parts, substitute(value, {_EXPONENT.name: p}), "a path around the positive axis")


def _value(f: Expr, parts: list[Part], total: Expr, path: str) -> Value:
    constants = parts[0].interval.line.constants
    value = shortest(constants, total)
    require_defined(constants, value)
    found = Value(value, (partial(estimate_agrees, parts, value),))
    return found.after("residues", f"by {path}, the residues of {{}} give {{}}", f, value)


def _spectrum(f: Expr, line: Line) -> Spectrum | None:
    if is_rational(f, line.variable):
        return {ZERO: f}
    if type(f) is Call:
        return _of_function(f, line)
    count = (as_integer(f.exponent) or 0) if type(f) is Pow else 1
    if not 0 < count <= MAX_DEGREE:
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
