"""The residue theorem on the unit circle: over a period, the mean of a function of w = exp(I*x) is its constant term.

It takes the integrals that have no antiderivative in closed form: those with cos(n*x) for an integer n beside a
denominator, and those with an exponential of sines and cosines.
"""

from functools import partial
from itertools import product
from math import lcm
from typing import NamedTuple

from liouville_kernel.conditions.integers import without_half_turns
from liouville_kernel.definite.estimate import estimate_agrees
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.methods.mellin.gammas import NoClosedFormError
from liouville_kernel.definite.methods.poles import MAX_DEGREE, Pole, factored, residue
from liouville_kernel.definite.quadrature import Part
from liouville_kernel.definite.search import Problem, Search
from liouville_kernel.definite.values.forms import shortest
from liouville_kernel.definite.values.special_values import tidy
from liouville_kernel.definite.values.trees import (
    as_linear,
    base_and_exponent,
    constant_factor,
    constant_term,
    multiplied_out,
    parity,
    rational_gcd,
)
from liouville_kernel.definite.verdict import NOT_MINE, Outcome, UndecidedError, Value
from liouville_kernel.expressions.expanded import as_integer, expanded, minus, times
from liouville_kernel.expressions.tree import (
    ONE,
    PI,
    TRIGONOMETRIC,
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
    coefficient_of,
    factors_of,
    is_negative,
    mul,
    number,
    sqrt,
    substitute,
    terms_of,
    transform,
    walk,
)
from liouville_kernel.functions.table import by_definition

_W = Sym("exp(I*x)")
_MAX_POWER, _MAX_TERMS = 6, 64
_EXPONENTIALS = ("exp", "sin", "cos", "sinh", "cosh")

Laurent = dict[Expr, Expr]  # the coefficient of each power of w


class _Term(NamedTuple):
    """c * w**k * exp(exponent) over polynomials in w, each with a constant term."""

    c: Expr
    k: Expr
    exponent: Laurent
    below: list[Laurent]


def by_residues_on_circle(problem: Problem) -> Outcome:
    f, interval, search = problem.f, problem.interval, problem.search
    if not (interval.is_finite and _is_promising(f, search)):
        return NOT_MINE
    try:
        terms = _over_the_interval(f, interval, search)
    except UndecidedError:
        return NOT_MINE
    if not any(term.exponent or (term.below and term.k.free) for term in terms):
        return NOT_MINE
    for term in terms:
        search.require_integer_sample(term.k)
    constants = interval.line.constants
    try:
        mean = _Circle(interval, search).mean(terms)
        value = shortest(constants, without_half_turns(tidy(constants, mean), search.assumed))
    except UndecidedError:
        return NOT_MINE
    value = value * minus(interval.upper, interval.lower)
    found = Value(value, (partial(estimate_agrees, [Part(f, interval)], value),))
    return found.after("residues", "on the unit circle, the residues of {} give {}", f, value)


def _is_promising(f: Expr, search: Search) -> bool:
    """A quick test: there is a sine or a cosine, and an integer frequency or one function within another."""
    variable = search.line.variable
    calls = [node for node in walk(f) if type(node) is Call and variable in node.free]
    if not all(node.name in _EXPONENTIALS or node.name in TRIGONOMETRIC for node in calls):
        return False
    if any(type(node) is Pow and variable in node.free and as_integer(node.exponent) is None for node in walk(f)):
        return False  # a branch point
    return any(
        (node.free - {variable} and search.assumed.integers) or not as_linear(node.args[0], variable) for node in calls
    )


def _over_the_interval(f: Expr, interval: Interval, search: Search) -> list[_Term]:
    """In a w that goes round the circle a whole number of times. Half a period of an even function has its mean."""
    x, period = interval.line.x, minus(interval.upper, interval.lower)
    if ZERO in (interval.lower, interval.upper) and parity(f, x) > 0:
        period = 2 * period
    if any(type(node) is Pow and type(node.base) is Add and _has_sine(node.base, x) for node in walk(f)):
        f = _with_cosines_below(f, x)
    terms = [_read(term, x) for term in terms_of(multiplied_out(_in_w(f, x), _MAX_POWER, _MAX_TERMS))]
    inner = [k for term in terms for each in (term.exponent, *term.below) for k in each if k != ZERO]
    shares = [share.value for k in inner if type(share := expanded(k / inner[0])) is Num]
    if not inner or len(shares) < len(inner) or not interval.line.constants.is_real(inner[0]):
        raise NoClosedFormError
    unit = times(inner[0], number(rational_gcd(shares)))
    unit = unit if interval.line.constants.sign(unit) > 0 else times(unit, -ONE)
    outer = [expanded(term.k / unit) for term in terms]
    for parts in (1, lcm(*[coefficient_of(each).bottom for k in outer for each in terms_of(k)])):
        if all(search.assumed.is_integer(times(k, number(parts))) for k in outer):
            if as_integer(expanded(period * unit / (2 * PI * parts))) is None:
                break
            return [_rescaled(term, unit / parts) for term in terms]
    raise NoClosedFormError


def _has_sine(tree: Expr, x: Sym) -> bool:
    return any(factor == call("sin", x) for term in terms_of(tree) for factor in factors_of(term))


def _with_cosines_below(f: Expr, x: Sym) -> Expr:
    """A quarter turn keeps the mean, and gives a + b*sin(x) real coefficients in w."""
    return substitute(f, {x.name: x + PI / 2})


def _in_w(f: Expr, x: Sym) -> Expr:
    def exponential(u: Expr) -> Expr:
        terms = terms_of(multiplied_out(u, _MAX_POWER, _MAX_TERMS))
        slopes = [term / (I * x) for term in terms if x.name in term.free]
        if not add(*slopes).free.isdisjoint((x.name, _W.name)):
            raise NoClosedFormError
        return _W ** add(*slopes) * call("exp", add(*[term for term in terms if x.name not in term.free]))

    def rule(node: Expr) -> Expr:
        if type(node) is not Call or node.free.isdisjoint((x.name, _W.name)):
            return node
        if node.name not in _EXPONENTIALS:
            return transform(by_definition(node) or ZERO, rule)
        if node.name == "exp":
            return exponential(node.args[0])
        unit = I if node.name in TRIGONOMETRIC else ONE
        rising, falling = (exponential(way * node.args[0]) for way in (unit, -unit))
        return (rising + falling) / 2 if "cos" in node.name else (rising - falling) / (2 * unit)

    return transform(f, rule)


def _laurent(tree: Expr) -> Laurent:
    found: Laurent = {}
    for term in terms_of(multiplied_out(tree, _MAX_POWER, _MAX_TERMS)):
        c, rest = constant_factor(term, _W.name)
        base, k = base_and_exponent(rest) if rest != ONE else (_W, ZERO)
        if base != _W or _W.name in k.free:
            raise NoClosedFormError
        found[k] = found.get(k, ZERO) + c
    return {k: c for k, c in found.items() if c != ZERO}


def _read(term: Expr, x: Sym) -> _Term:
    c, rest = constant_factor(term, _W.name)
    if x.name in term.free:
        raise NoClosedFormError
    k: Expr = ZERO
    exponents, below = [], []
    for base, power in map(base_and_exponent, factors_of(rest) if rest != ONE else ()):
        n = as_integer(power) or 0
        if base == _W and _W.name not in power.free:
            k = k + power
        elif type(base) is Call and base.name == "exp" and n:
            exponents.append(power * base.args[0])
        elif type(base) is Add and -MAX_DEGREE <= n < 0 and (own := _laurent(base)):
            lowest = min(own, key=lambda each: coefficient_of(each).value)
            k = k + times(power, lowest)
            below += [{minus(j, lowest): each for j, each in own.items()}] * -n
        else:
            raise NoClosedFormError
    fixed, varying = constant_term(expanded(add(*exponents)), _W.name)
    return _Term(c * call("exp", fixed), expanded(k), _laurent(varying), below)


def _rescaled(term: _Term, unit: Expr) -> _Term:
    def rescaled(each: Laurent) -> Laurent:
        return {expanded(k / unit): c for k, c in each.items()}

    return _Term(term.c, expanded(term.k / unit), rescaled(term.exponent), list(map(rescaled, term.below)))


class _Circle:
    """The variable of the interval stands for w."""

    def __init__(self, interval: Interval, search: Search) -> None:
        self.interval, self.line = interval, interval.line
        self.constants, self.assumed = interval.line.constants, search.assumed

    def mean(self, terms: list[_Term]) -> Expr:
        total = []
        numerators: dict[Expr, Laurent] = {}
        for c, k, exponent, below in terms:
            if exponent and below:
                raise NoClosedFormError
            if below:
                polynomials = [add(*[tidy(self.constants, a) * self.line.x**j for j, a in p.items()]) for p in below]
                own = numerators.setdefault(mul(*polynomials), {})
                own[k] = own.get(k, ZERO) + c
            else:
                total.append(
                    c * (self._of_exponential(k, exponent) if exponent else number(int(self.constants.is_zero(k))))
                )
        return add(*total, *[self._of_quotient(above, below) for below, above in numerators.items()])

    def _of_exponential(self, k: Expr, exponent: Laurent) -> Expr:
        """exp(a*w + b/w) generates the Bessel functions (DLMF 10.12.1 and 10.35.1)."""
        constants, step = self.constants, number(rational_gcd([coefficient_of(j).value for j in exponent]))
        n = expanded(k / step)
        if type(n) is Num and n.bottom > 1:
            return ZERO
        if not self.assumed.is_integer(n) or not set(exponent) <= {step, -step}:
            raise NoClosedFormError
        a, b = (tidy(constants, exponent.get(j, ZERO)) for j in (step, -step))
        if ZERO in (a, b):
            count = n if a == ZERO else times(n, -ONE)
            sign = constants.sign(count if constants.ball(count).real < 0 else count + 1)
            return (a + b) ** count / call("factorial", count) if sign > 0 else ZERO
        if is_negative(n):
            a, b, n = b, a, times(n, -ONE)
        for name, turn in product(("besseli", "besselj"), (ONE, -ONE, I, -I)):
            balanced = expanded(a - turn**2 * b * (1 if name == "besseli" else -1)) == ZERO
            if balanced and constants.is_real(turn * b) and not is_negative(expanded(turn * b)):
                return self._turned(1 / turn, n) * call(name, n, expanded(2 * turn * b))
        square = shortest(constants, a * b)
        if not constants.is_real(square) or as_integer(n) is None:
            raise NoClosedFormError
        sign = constants.sign(square)
        size = shortest(constants, sqrt(expanded(4 * sign * square)))
        return (2 * b / size) ** n * call("besseli" if sign > 0 else "besselj", n, size)

    def _turned(self, unit: Expr, k: Expr) -> Expr:
        """The power of a fourth root of unity."""
        return self._cis(times(k, PI * number((ONE, I, -ONE, -I).index(unit), 2)))

    def _cis(self, angle: Expr) -> Expr:
        return without_half_turns(call("cos", angle) + I * call("sin", angle), self.assumed)

    def _of_quotient(self, above: Laurent, below: Expr) -> Expr:
        """Each power of w is closed on the side where it adds no pole. Poles on the circle cancel, and count half."""
        constants = self.constants
        scale, poles = factored(1 / below, self.interval)
        degree, total = sum(pole.order for pole in poles), []
        places = [constants.sign(constants.simplify(pole.real**2 + pole.imaginary**2 - 1)) for pole in poles]
        for pole, place in zip(poles, places, strict=True):
            if not place:
                self._require_zero(above, pole)
        for k, c in above.items():
            way = -1 if 2 * constants.ball(k).real >= degree else 1
            constants.sign(k if way < 0 else minus(number(degree), k))
            for pole, place in zip(poles, places, strict=True):
                if weight := -(way + place):
                    own = residue((self.line.x / pole.point) ** k * scale / self.line.x, pole, poles, self.line)
                    total.append(number(weight, 2) * c * self._power(pole, k) * own)
        return add(*total)

    def _power(self, pole: Pole, k: Expr) -> Expr:
        constants = self.constants
        if not pole.side:
            factors = map(base_and_exponent, factors_of(constants.simplify(pole.real)))
            return mul(*[base ** times(exponent, k) for base, exponent in factors])  # k is an integer
        size = shortest(constants, sqrt(constants.simplify(pole.real**2 + pole.imaginary**2)))
        return size**k * self._cis(times(k, pole.side * self._arccosine(constants.simplify(pole.real / size))))

    def _arccosine(self, c: Expr) -> Expr:
        constants = self.constants
        if type(c) is Call and c.name == "cos" and 0 < constants.ball((angle := c.args[0]) / PI).real < 1:
            return angle if constants.sign(angle) == constants.sign(PI - angle) else call("acos", c)
        return tidy(constants, call("acos", c))

    def _require_zero(self, above: Laurent, pole: Pole) -> None:
        """Of the numerator, to the order of the pole."""
        for order in range(pole.order):
            value = add(
                *[c * k**order * self._power(pole, k) if order else c * self._power(pole, k) for k, c in above.items()]
            )
            if not self.constants.enclosure(without_half_turns(tidy(self.constants, value), self.assumed)).is_zero():
                raise NoClosedFormError
