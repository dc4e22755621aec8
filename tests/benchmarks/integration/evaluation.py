"""The value of a formula in mpmath, at the working precision."""

from fractions import Fraction
from itertools import zip_longest

import mpmath
from mpmath import mp
from tests.benchmarks.integration.formulas import CONSTANTS, Unreadable

_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_ELEMENTARY = {
    **{name: getattr(mp, name) for stem in _CIRCULAR for name in (stem, f"{stem}h", f"a{stem}", f"a{stem}h")},
    **{name: getattr(mp, name) for name in ("exp", "log", "sqrt", "sign", "floor", "re", "im")},
    "Abs": abs,
    "conjugate": mp.conj,
    "atan2": lambda y, x: -1j * mp.log((x + 1j * y) / mp.sqrt(x * x + y * y)),
    "complex": lambda real, imaginary: real + 1j * imaginary,
    "pi": lambda: +mp.pi,
}
_SPECIAL = {
    **{name: getattr(mp, name) for name in ("li", "erf", "erfc", "erfi", "fresnels", "fresnelc", "expint")},
    "hyper": lambda *parts: mp.hyper(*(row if type(row) is list else [row] for row in parts[:2]), parts[2]),
    **{name: getattr(mp, name.lower()) for name in ("Ei", "Si", "Ci", "Shi", "Chi", "LambertW", "polylog")},
    **{name: getattr(mp, name) for name in ("besselj", "bessely", "besseli", "besselk", "airyai", "airybi")},
    "gamma": lambda s, z=None: mp.gamma(s) if z is None else mp.gammainc(s, z),
    "uppergamma": mp.gammainc,
    "lowergamma": lambda s, z: mp.gammainc(s, 0, z),
    "dilog": lambda z: mp.polylog(2, 1 - z),
    "elliptic_f": mp.ellipf,
    "elliptic_e": mp.ellipe,
}
_ARITHMETIC = {
    "+": lambda *terms: mp.fsum(terms),
    "*": lambda *factors: mp.fprod(factors),
    "/": lambda value: 1 / value,
    "^": mp.power,
    "neg": lambda value: -value,
}
_FUNCTIONS = _ELEMENTARY | _SPECIAL | _ARITHMETIC
ELEMENTARY = frozenset({*_ELEMENTARY, "RootSum", "Lambda", "rootOf", "rootof"})
_HUGE = 2000  # bits; the exponential of a larger number could take for ever


class Point:
    """Values for some names. Whatever does not depend on them is left to `outer`, which remembers it."""

    def __init__(self, values, outer=None):
        self._values, self._outer = values, outer
        self._known = {}

    @property
    def met_only_reals(self):
        return all(isinstance(value, mp.mpf) for value in self._known.values())

    def value(self, node):
        if self._outer and node.free.isdisjoint(self._values):
            return self._outer.value(node)
        if node not in self._known:
            self._known[node] = self._compute(node)
        return self._known[node]

    def _named(self, name):
        return self._values.get(name, self._outer and self._outer._named(name))

    def _compute(self, node):
        head, arguments = node.head, node.arguments
        if isinstance(head, Fraction):
            return mp.mpf(head.numerator) / head.denominator
        if arguments is None:
            value = {"E": +mp.e, "I": mp.j, "pi": +mp.pi}[head] if head in CONSTANTS else self._named(head)
            if value is None:
                raise Unreadable(f"no value for {head}")
            return value
        if head == "list":
            return [self.value(item) for item in arguments]
        if head == "RootSum":
            polynomial, (bound, body) = arguments[0], arguments[1].arguments
            unknown = next((name for name in polynomial.free if self._named(name) is None), bound.head)
            roots = self._roots(polynomial, unknown)
            return _cleaned(mp.fsum(Point({bound.head: root}, self).value(body) for root in roots))
        if head == "rootOf":  # FriCAS: any root serves
            return self._roots(arguments[0], arguments[1].head)[0]
        if head == "rootof":  # Giac: a polynomial in the greatest root of another, a real one if there is any
            outer, minimal = self.value(arguments[0])
            return mp.polyval(outer, max(_roots_of(minimal), key=lambda root: (not root.imag, root.real, root.imag)))
        if head not in _FUNCTIONS:
            raise Unreadable(f"no value for {head}")
        values = [self.value(argument) for argument in arguments]
        if head not in ("+", "*", "/", "neg", "log") and values and mp.mag(values[-1]) > _HUGE:
            raise OverflowError
        return _cleaned(_FUNCTIONS[head](*values))

    def _roots(self, polynomial, unknown):
        if self._outer and (polynomial.free - {unknown}).isdisjoint(self._values):
            return self._outer._roots(polynomial, unknown)
        if (polynomial, unknown) not in self._known:
            self._known[polynomial, unknown] = _roots_of(self._coefficients(polynomial, unknown)[::-1])
        return self._known[polynomial, unknown]

    def _coefficients(self, node, unknown):
        """From the constant term upwards."""
        if unknown not in node.free:
            return [self.value(node)]
        if node.arguments is None:
            return [0, 1]
        parts = [self._coefficients(argument, unknown) for argument in node.arguments]
        if node.head == "+":
            return [mp.fsum(column) for column in zip_longest(*parts, fillvalue=0)]
        if node.head == "neg":
            return [-coefficient for coefficient in parts[0]]
        if node.head not in ("*", "^"):
            raise Unreadable(f"not a polynomial in {unknown}")
        product = [1]
        for factor in parts if node.head == "*" else [parts[0]] * int(parts[1][0]):
            earlier, product = product, [0] * (len(product) + len(factor) - 1)
            for i, left in enumerate(earlier):
                for j, right in enumerate(factor):
                    product[i + j] += left * right
        return product


def _roots_of(coefficients):
    try:
        return [_cleaned(root) for root in mp.polyroots(coefficients, maxsteps=400, extraprec=2 * mp.prec)]
    except mpmath.libmp.NoConvergence:
        raise Unreadable("roots not found") from None


def _cleaned(value):
    """Rounding noise must not decide the side of a branch cut."""
    if isinstance(value, mp.mpc):
        noise = mp.ldexp(abs(value), -3 * mp.prec // 4)
        if abs(value.imag) <= noise:
            return value.real
        if abs(value.real) <= noise:
            return mp.mpc(0, value.imag)
    return value
