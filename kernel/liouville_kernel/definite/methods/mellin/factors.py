"""An integrand on the positive axis as a sum of products: powers of x and of log(x), and functions of c*x**p."""

from typing import NamedTuple

from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.methods.mellin.gammas import GammaProduct, NoClosedFormError, S
from liouville_kernel.definite.values.trees import base_and_exponent
from liouville_kernel.expressions.expanded import as_integer, expanded, minus, times
from liouville_kernel.expressions.tree import (
    ONE,
    OO,
    ZERO,
    Add,
    Call,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    add,
    call,
    factors_of,
    is_negative,
    mul,
    number,
    terms_of,
    walk,
)
from liouville_kernel.functions.families.mellin_transforms import alternation, gamma, left_pole
from liouville_kernel.functions.table import record_of

_MAX_TERMS, _MAX_POWER = 24, 6


class Kernel(NamedTuple):
    """A function of c*x**p, by its Mellin transform in x."""

    transform: GammaProduct
    degree: Expr  # p
    grows: bool  # exponentially, so that only its power series has a meaning


class Product(NamedTuple):
    """coefficient * x**(exponent - 1) * log(x)**logarithms * the kernels."""

    coefficient: Expr
    exponent: Expr
    logarithms: int
    kernels: list[Kernel]


class Reader:
    """For an interval from 0 or to infinity. Its other end becomes a kernel that vanishes beyond."""

    def __init__(self, interval: Interval) -> None:
        self.interval, self.constants, self.x = interval, interval.line.constants, interval.line.x
        self.edge = interval.upper if interval.lower == ZERO else interval.lower

    def products(self, f: Expr) -> list[Product]:
        return [self._product(term) for term in terms_of(add(*self._terms(f)))]

    def _varies(self, tree: Expr) -> bool:
        return self.x.name in tree.free

    def _terms(self, f: Expr) -> list[Expr]:
        """Multiplied out, with at most one sine or cosine in each."""
        if not self._varies(f):
            return [f]
        if type(f) is Add:
            return [term for arg in f.args for term in self._terms(arg)]
        if type(f) is Pow and 1 < (n := as_integer(f.exponent) or 0) <= _MAX_POWER:
            return self._multiplied([self._terms(f.base)] * n)
        if type(f) is Mul:
            return self._multiplied([self._terms(factor) for factor in f.args])
        if type(f) is Call and (parity := record_of(f).parity) and is_negative(f.args[0]):
            return [parity * term for term in self._terms(call(f.name, -f.args[0]))]
        if type(f) is Call and f.name == "exp" and I in walk(f):
            terms = terms_of(expanded(f.args[0]))
            angle = add(*[term / I for term in terms if I in factors_of(term) and self._varies(term)])
            if angle != ZERO:
                size = call("exp", minus(add(*terms), times(I, angle)))
                return self._multiplied([[size], self._terms(call("cos", angle) + I * call("sin", angle))])
        if type(f) is Call and f.name == "log":
            return self._logarithm(f.args[0])
        if type(f) is Call and f.name in ("sin", "cos"):
            phase, u = self._apart(f.args[0])
            if phase != ZERO:
                first, second = ("sin", "cos") if f.name == "sin" else ("cos", "sin")
                turn = call("sin", phase) * (1 if f.name == "sin" else -1)
                return [call("cos", phase) * call(first, u), turn * call(second, u)]
        return [f]

    def _apart(self, u: Expr) -> tuple[Expr, Expr]:
        terms = terms_of(expanded(u))
        return add(*[t for t in terms if not self._varies(t)]), add(*filter(self._varies, terms))

    def _multiplied(self, sums: list[list[Expr]]) -> list[Expr]:
        terms: list[Expr] = [ONE]
        for others in sums:
            terms = list(terms_of(add(*[t for a in terms for b in others for t in self._times(a, b)])))
            if len(terms) > _MAX_TERMS:
                raise NoClosedFormError
        return terms

    def _times(self, a: Expr, b: Expr) -> list[Expr]:
        p, q = (next((f for f in factors_of(own) if self._is_sinusoid(f)), None) for own in (a, b))
        if type(p) is not Call or type(q) is not Call:
            return [a * b]
        rest = a / p * (b / q) / 2
        if p.name < q.name:
            p, q = q, p
        total, difference = expanded(p.args[0] + q.args[0]), expanded(p.args[0] - q.args[0])
        name = "cos" if p.name == q.name else "sin"
        return [rest * call(name, difference), rest * call(name, total) * (-1 if q.name == "sin" else 1)]

    def _is_sinusoid(self, f: Expr) -> bool:
        return type(f) is Call and f.name in ("sin", "cos") and self._varies(f)

    def _logarithm(self, u: Expr) -> list[Expr]:
        """Those of constants, of x and of 1 + c*x**p."""
        powers = self._powers(u)
        if len(powers) > 2:
            raise NoClosedFormError
        (p, a), *others = sorted(powers.items(), key=lambda item: item[0] != ZERO)
        if self.constants.sign(a) <= 0:
            raise NoClosedFormError
        rest = [call("log", 1 + b / a * self.x ** minus(q, p)) for q, b in others]
        return [term for term in (call("log", a), p * call("log", self.x), *rest) if term != ZERO]

    def _powers(self, u: Expr) -> dict[Expr, Expr]:
        """The coefficient of each power of x."""
        found: dict[Expr, Expr] = {}
        for term in terms_of(expanded(u) if self._varies(u) else u):
            c, p = self._monomial(term)
            found[p] = found.get(p, ZERO) + c
        return found

    def _monomial(self, u: Expr) -> tuple[Expr, Expr]:
        if not self._varies(u) or u == self.x:
            return (ONE, ONE) if u == self.x else (u, ZERO)
        if type(u) is Mul:
            parts = [self._monomial(factor) for factor in u.args]
            return mul(*[c for c, _ in parts]), add(*[p for _, p in parts])
        if type(u) is not Pow or self._varies(u.exponent):
            raise NoClosedFormError
        c, p = self._monomial(u.base)
        if not self.constants.is_real(p):
            raise NoClosedFormError
        return c**u.exponent, times(p, u.exponent)

    def _product(self, term: Expr) -> Product:
        constants, x = self.constants, self.x
        coefficient: Expr
        exponent: Expr
        rate: Expr
        coefficient, exponent, logarithms, rate = ONE, ONE, 0, ZERO
        kernels: list[Kernel] = []
        binomials: dict[tuple[Expr, Expr], Expr] = {}  # the exponent of each 1 + c*x**p
        for factor in factors_of(term):
            base, power = base_and_exponent(factor)
            count = as_integer(power) or 0
            if not self._varies(factor):
                coefficient = coefficient * factor
            elif self._varies(power):
                if self._varies(base) or constants.sign(base) <= 0:
                    raise NoClosedFormError
                rate = rate + power * call("log", base)
            elif type(base) is Call and base.name == "exp" and (count or self.interval.parts(base.args[0]).is_real):
                rate = rate + power * base.args[0]
            elif type(base) is not Call:
                c, p = self._algebraic(base, power, binomials)
                coefficient, exponent = coefficient * c, exponent + p
            elif not 0 < count <= _MAX_POWER:
                raise NoClosedFormError
            elif base == call("log", x):
                logarithms += count
            else:
                sign, kernel = self._function(base)
                coefficient, kernels = coefficient * sign**count, kernels + [kernel] * count
        for p, c in self._powers(rate).items():
            if p == ZERO:
                coefficient = coefficient * call("exp", c)
            elif not constants.enclosure(c).is_zero():
                kernels.append(self._function(Call("exp", (c * x**p,)))[1])
        return Product(coefficient, expanded(exponent), logarithms, self._with_binomials(kernels, binomials))

    def _algebraic(self, base: Expr, power: Expr, binomials: dict[tuple[Expr, Expr], Expr]) -> tuple[Expr, Expr]:
        """Enter the binomials of base**power, and return the c and p of what is left, c*x**p."""
        if type(base) is Mul or type(base) is Pow:
            parts = [base_and_exponent(factor) for factor in factors_of(base)]
            if any(self._varies(own) or self.interval.sign(inner) <= 0 for inner, own in parts):
                raise NoClosedFormError
            found = [self._algebraic(inner, times(own, power), binomials) for inner, own in parts]
            return mul(*[c for c, _ in found]), add(*[p for _, p in found])
        powers = sorted(self._powers(base).items(), key=lambda item: item[0] != ZERO)
        if len(powers) == 1:
            return powers[0][1] ** power, times(powers[0][0], power)
        if len(powers) > 2:
            raise NoClosedFormError
        (p, a), (q, b) = powers
        if self.constants.sign(a * b) < 0:  # the term that is the greater on the interval comes first
            inside = self.constants.sign(minus(q, p)) > 0
            if inside != (self.interval.lower == ZERO):
                (p, a), (q, b) = (q, b), (p, a)
        if as_integer(power) is None and self.constants.sign(a) <= 0:
            raise NoClosedFormError
        key = b / a, minus(q, p)
        binomials[key] = binomials.get(key, ZERO) + power
        return a**power, times(p, power)

    def _with_binomials(self, kernels: list[Kernel], binomials: dict[tuple[Expr, Expr], Expr]) -> list[Kernel]:
        ends = self.edge == OO
        for (c, p), power in binomials.items():
            if power == ZERO:
                continue
            if self.constants.sign(c) > 0:
                if (as_integer(power) or -1) < 0:
                    kernels.append(self._kernel(gamma(S) * gamma(-power - S) / gamma(-power), c, p))
                    continue
            elif not ends and self.constants.enclosure(1 + c * self.edge**p).is_zero():
                kernels.append(self._kernel(gamma(power + 1) * gamma(S) / gamma(S + power + 1), -c, p))
                ends = True
                continue
            elif self.edge != OO and (as_integer(power) or -1) < 0:
                kernels.append(self._inside(gamma(S) * gamma(-power - S) / gamma(-power), -c, p))
                continue
            raise NoClosedFormError
        if not ends:
            sign = 1 if self.interval.lower == ZERO else -1
            size = kernels[0].degree if kernels else ONE
            p = size * (sign * self.constants.sign(size))
            kernels.append(self._kernel(left_pole(S), self.edge**-p, p))
        return kernels

    def _inside(self, transform: Expr, c: Expr, p: Expr) -> Kernel:
        """f(-c*x**p) by its power series, from the transform of f."""
        return self._kernel(transform * alternation(S), c, p)._replace(grows=True)

    def _function(self, node: Call) -> tuple[int, Kernel]:
        record = record_of(node)
        *orders, u = node.args
        if node.name == "log":
            u = u - 1
        powers = self._powers(u)
        if len(powers) != 1 or any(map(self._varies, orders)) or record.argument != len(orders):
            raise NoClosedFormError
        ((p, c),) = powers.items()
        sign = self.constants.sign(c) if self.constants.is_real(c) else 0
        rule, parity = (record.mellin if sign > 0 else record.mellin_reflected), 1
        if node.name == "log" and sign > 0:
            return 1, self._kernel(gamma(1 + S) * gamma(-S) * left_pole(-S), c, p)
        if rule is None and sign < 0 and record.parity:
            rule, parity = record.mellin, record.parity
        if rule is None or not sign or (transform := rule(S, *orders)) is None:
            raise NoClosedFormError
        return parity, self._kernel(transform, times(c, number(sign)), p)

    def _kernel(self, transform: Expr, c: Expr, p: Expr) -> Kernel:
        """f(c*x**p) has the transform c**(-s/p) * F(s/p)/|p|."""
        own = GammaProduct.of(transform)
        if not (sign := self.constants.sign(p)):
            raise NoClosedFormError
        decay = sum(abs(slope.value) * power for _, slope, power in own.gammas if type(slope) is Num)
        scaled = GammaProduct(own.factor * sign / p, own.base / c, own.gammas)
        return Kernel(scaled.at(ZERO, 1 / p), p, decay < 0)
