"""F(b) - F(a) against quadrature in mpmath, over a row of short intervals."""

import random
from itertools import pairwise, product

from mpmath import mp
from tests.benchmarks.continuity.families import in_units
from tests.benchmarks.integration.evaluation import Point
from tests.benchmarks.integration.formulas import CONSTANTS, read

from liouville_kernel.requests.calculus import integrate

_ENDS = [-7.013 + 0.6107 * k for k in range(24)]
_DIGITS = 25
_MANY_DIGITS = 70


class NotContinuous(Exception):
    """The integrand has no real value somewhere on the interval."""


def reply_to(integrand, **params):
    return integrate({"expr": integrand, "var": "x", "syntax": "sympy", **params}, lambda stage: None)


def warns(reply):
    """An integrand in SymPy's syntax has one reading, so a warning can only be about the answer."""
    return bool(reply["warnings"])


def first_jump(integrand, antiderivative, seed=0, digits=_DIGITS):
    """(parameters, x) where it jumps though the integrand is real and bounded, or None. All signs are tried."""
    f, big_f, rng = read(integrand).root, read(antiderivative).root, random.Random(seed)
    names = sorted(f.free - {"x", *CONSTANTS})
    with mp.workdps(digits):
        for signs in product((1, -1), repeat=len(names)):
            values = {name: sign * rng.uniform(0.4, 2.6) for name, sign in zip(names, signs, strict=True)}
            pair = _Pair(f, big_f, values)
            for a, b in pairwise(map(mp.mpf, _ENDS)):
                if (x := pair.jump_within(a, b)) is not None:
                    return values, float(x)
    return None


def first_jump_near(integrand, antiderivative, centre, unit):
    """The same, in these units from the centre, and with the digits for narrow peaks."""
    place = f"(({centre}) + ({unit})*x)"
    return first_jump(in_units(integrand, place), f"({in_units(antiderivative, place)})/({unit})", 0, _MANY_DIGITS)


class _Pair:
    def __init__(self, f, big_f, values):
        self._f, self._big_f = f, big_f
        self._constants = Point({name: mp.mpf(value) for name, value in values.items()})
        self._known = {}

    def f(self, x):
        point = Point({"x": x}, self._constants)
        value = point.value(self._f)
        if not (point.met_only_reals and mp.isfinite(value)):
            raise NotContinuous
        return value

    def big_f(self, x):
        if x not in self._known:
            self._known[x] = Point({"x": x}, self._constants).value(self._big_f)
        return self._known[x]

    def _defect(self, a, b):
        self.f(a), self.f(b)
        return abs(self.big_f(b) - self.big_f(a) - mp.quad(self.f, [a, b], method="gauss-legendre", maxdegree=1))

    def jump_within(self, a, b):
        """The error of the quadrature shrinks with the interval, and a jump does not."""
        try:
            defect = self._defect(a, b)
            for _ in range(mp.dps * 6 // 5):
                if defect < 1e-4:
                    return None
                middle = (a + b) / 2
                defect, a, b = max((self._defect(a, middle), a, middle), (self._defect(middle, b), middle, b))
            near, far = (max(abs(self.f(a - way)), abs(self.f(b + way))) for way in (0, mp.mpf(10) ** -(mp.dps // 5)))
        except (NotContinuous, ZeroDivisionError):
            return None
        bounded = 10 ** (mp.dps // 5)  # near a pole, rounding would pass for a jump
        return a if near < min(1.2 * far + 1e-3, bounded) else None
