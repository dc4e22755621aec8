"""The value of a convergent integral at given parameters, by mpmath's Gauss rule in floats or at high precision.

Each end of each piece is approached as exp(-u), which makes a power there a decaying exponential. An oscillating tail
is faded out by erfc, so slowly that what is lost is exponentially small.
"""

import itertools
import math
from functools import cache

from mpmath import mp
from mpmath.calculus.quadrature import GaussLegendre
from tests.benchmarks.definite.formulas import FLOATS, NO_VALUE, PRECISE, evaluate, function

_TOLERANCE = 1e-10
_EVALUATIONS = {False: 60_000, True: 6_000}
_DEEPEST = 1500  # the largest u
_FADING = 11  # radians of the slowest oscillation in one width of the erfc, which loses exp(-11**2/4)


class Unsettled(Exception):
    """The quadrature did not reach its tolerance."""


@cache
def _rule():
    with mp.workprec(80):
        return [(float(node), float(weight)) for node, weight in GaussLegendre(mp).calc_nodes(3, 80)]


class _Quadrature:
    def __init__(self, precise):
        self.precise, self.numbers, self.left = precise, PRECISE if precise else FLOATS, _EVALUATIONS[precise]
        self.size = 0  # the largest integral of |f| over a panel

    def gauss(self, f, low, high):
        self.left -= len(_rule())
        if self.left < 0:
            raise Unsettled
        middle, half = (low + high) / 2, (high - low) / 2
        terms = [weight * half * f(middle + half * node) for node, weight in _rule()]
        self.size = max(self.size, sum(map(abs, terms)))
        return sum(terms)

    def adaptive(self, f, low, high, whole=None):
        middle = (low + high) / 2
        whole = self.gauss(f, low, high) if whole is None else whole
        first, second = self.gauss(f, low, middle), self.gauss(f, middle, high)
        if abs(first + second - whole) <= _TOLERANCE * self.size:
            return first + second
        if high - low < 1e-6:
            raise Unsettled
        return self.adaptive(f, low, middle, first) + self.adaptive(f, middle, high, second)

    def towards(self, f, origin, step, way):
        """Over origin + step*exp(way*u), for u from 0."""
        exp = self.numbers["exp"]

        def g(u):
            distance = step * exp(way * u)
            return f(origin + distance) * abs(distance)

        total, low, last = 0, 0, 0
        while low < _DEEPEST:
            high = low + (max(2, low // 2) if self.precise else min(max(2, low), 8))
            with mp.workprec(70 + 2 * high * (way < 0)):  # so that the distance is not lost beside the end
                total += (part := self.adaptive(g, low, high))
            if low > 8 and abs(part) + abs(last) <= 10 * _TOLERANCE * self.size:
                return total
            low, last = high, part / 100
        raise Unsettled


def integrate(integral, point, precise):
    """The value, and the size of what may cancel in it."""
    try:
        with mp.workprec(3 * _DEEPEST + 100 if precise else 53):
            return _integrate(integral, point, _Quadrature(precise))
    except NO_VALUE:
        raise Unsettled from None


def _integrate(integral, point, rule):
    numbers = rule.numbers
    lower, upper = (+evaluate(end, numbers, point) for end in (integral.lower, integral.upper))
    if lower == upper:
        return 0, 1
    cuts = {cut.real for cut in evaluate(f"[{integral.cuts}]", numbers, point) if not cut.imag}
    low, high = sorted((lower, upper))
    ends = [low, *sorted(cut for cut in cuts if low + 1e-9 < cut < high - 1e-9), high]
    if low == -math.inf and high == math.inf and len(ends) == 2:
        ends.insert(1, 0)
    f, mean = (function(text, numbers, point) for text in (integral.integrand, integral.mean))
    frequencies = [abs(w) for w in evaluate(f"[{integral.frequencies}]", FLOATS, point) if abs(w) > 1e-9]
    total = 0
    for left, right in itertools.pairwise(ends):
        for end, other, side in ((left, right, 1), (right, left, -1)):
            if abs(end) < math.inf:
                step = side * ((right - left) / 2 if abs(other) < math.inf else 1)
                total += rule.towards(f, end, step, -1)
            elif frequencies:
                total += _oscillating_tail(rule, f, mean, other, -side, frequencies)
            else:
                total += rule.towards(f, other, -side, 1)
    return total * (1 if lower < upper else -1), rule.size


def _oscillating_tail(rule, f, mean, origin, side, frequencies):
    """From a distance of 1 from the origin."""
    width = _FADING / min(frequencies)
    centre, stop, panel = 6 * width + 1, 12 * width + 1, 6 / max(frequencies)

    def faded(t):
        share, x = math.erfc((t - centre) / width) / 2, origin + side * t
        return f(x) * share + mean(x) * (1 - share)

    total, low = 0, 1
    with mp.workprec(70):
        while low < stop:
            high = min(low + panel, 1.5 * low, stop)
            total, low = total + rule.gauss(faded, low, high), high
    return total + rule.towards(mean, origin, side * stop, 1)
