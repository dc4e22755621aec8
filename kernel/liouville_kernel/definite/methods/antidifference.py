"""Sums in closed form: polynomials times exponentials, rational functions, and logarithms of linear functions."""

from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.methods.mellin.gammas import NoClosedFormError
from liouville_kernel.definite.methods.poles import MAX_DEGREE, Pole, factored, residue
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent, is_rational, multiplied_out
from liouville_kernel.expressions.expanded import as_integer, expanded, minus
from liouville_kernel.expressions.tree import (
    ONE,
    ZERO,
    Call,
    Expr,
    add,
    call,
    factors_of,
    mul,
    number,
    substitute,
    terms_of,
)
from liouville_kernel.functions.derivative import differentiate

_MAX_POWER, _MAX_TERMS, _MAX_SHIFT = 6, 96, 8


def antidifference(term: Expr, axis: Interval) -> Expr:
    """An S with S(k + 1) - S(k) = term, for the variable k of the positive axis. Raises `NoClosedFormError`."""
    summer, k = _Summer(axis), axis.line.variable
    by_ratio: dict[Expr, Expr] = {}
    by_logarithm: dict[Expr, Expr] = {}
    for each in terms_of(multiplied_out(term, _MAX_POWER, _MAX_TERMS)):
        others = [factor for factor in factors_of(each) if not is_rational(factor, k)]
        rational = each / mul(*others)
        if len(others) == 1 and type(others[0]) is Call and others[0].name == "log":
            constant, orders = summer.split_logarithm(others[0].args[0])
            by_ratio[ONE] = by_ratio.get(ONE, ZERO) + rational * constant
            for shift, order in orders:
                by_logarithm[shift] = by_logarithm.get(shift, ZERO) + order * rational
        else:
            first, ratio = summer.geometric(others)
            by_ratio[ratio] = by_ratio.get(ratio, ZERO) + first * rational
    sums = [summer.of_rational(c) if q == ONE else summer.of_geometric(c, q) for q, c in by_ratio.items()]
    return add(*sums, summer.of_logarithms(by_logarithm))


class _Summer:
    def __init__(self, axis: Interval) -> None:
        self.axis, self.line, self.constants, self.k = axis, axis.line, axis.line.constants, axis.line.x

    def shifted(self, tree: Expr, by: int) -> Expr:
        return substitute(tree, {self.k.name: self.k + by})

    def normal(self, tree: Expr) -> Expr:
        return self.axis.normal_form(tree) or tree

    def real_poles(self, rational: Expr) -> tuple[Expr, list[Pole]]:
        numerator, poles = factored(rational, self.axis)
        if any(pole.side for pole in poles):
            raise NoClosedFormError
        return numerator, poles

    def geometric(self, factors: list[Expr]) -> tuple[Expr, Expr]:
        """The value of a product of exponentials at 0, and its ratio."""
        logarithms = []
        for base, exponent in map(base_and_exponent, factors):
            is_exponential = type(base) is Call and base.name == "exp"
            logarithms.append(exponent * (base.args[0] if is_exponential else call("log", base)))
        if not (linear := as_linear(expanded(add(*logarithms)), self.k.name)):
            raise NoClosedFormError
        return call("exp", linear[0]), call("exp", linear[1])

    def split_logarithm(self, u: Expr) -> tuple[Expr, list[tuple[Expr, int]]]:
        """log(u) as a constant and multiples of log(k + shift)."""
        if not is_rational(u, self.k.name):
            raise NoClosedFormError
        orders = [(-pole.real, way * pole.order) for way in (1, -1) for pole in self.real_poles(u**-way)[1]]
        return call("log", self.normal(u / mul(*[(self.k + shift) ** order for shift, order in orders]))), orders

    def of_geometric(self, polynomial: Expr, ratio: Expr) -> Expr:
        """The series of 1/(ratio*(1 + difference) - 1), which ends on a polynomial."""
        terms = []
        for _ in range(MAX_DEGREE):
            terms.append(polynomial / (ratio - 1))
            if self.k.name not in polynomial.free and not self.constants.is_zero(ratio - 1):
                return add(*terms) * ratio**self.k
            polynomial = self.normal((self.shifted(polynomial, 1) - polynomial) * ratio / (1 - ratio))
        raise NoClosedFormError

    def of_polynomial(self, polynomial: Expr) -> Expr:
        """Newton's series."""
        terms = []
        binomial: Expr = ONE
        for j in range(MAX_DEGREE):
            binomial = binomial * (self.k - j) / (j + 1)
            terms.append(substitute(polynomial, {self.k.name: ZERO}) * binomial)
            if self.k.name not in polynomial.free:
                return add(*terms)
            polynomial = self.normal(self.shifted(polynomial, 1) - polynomial)
        raise NoClosedFormError

    def of_rational(self, rational: Expr) -> Expr:
        """The difference of the digamma function is 1/k."""
        numerator, poles = self.real_poles(rational)
        terms = []
        for pole in poles:
            gap, digamma = minus(self.k, pole.real), call("polygamma", ZERO, minus(self.k, pole.real))
            for j in range(pole.order):
                c = residue(numerator * gap**j, pole, poles, self.line)
                rational = rational - c / gap ** (j + 1)
                terms.append(c * digamma)
                digamma = differentiate(digamma, self.k.name) * number(-1, j + 1)
        return add(*terms, self.of_polynomial(self.normal(rational)))

    def of_logarithms(self, coefficients: dict[Expr, Expr]) -> Expr:
        """Those whose shifts differ by integers telescope to the lowest, and the difference of loggamma is log."""
        terms = []
        lowest: dict[Expr, Expr] = {}
        for shift in sorted(coefficients, key=lambda each: self.constants.ball(each).real.mid()):
            base = next((each for each in lowest if as_integer(minus(shift, each)) in range(_MAX_SHIFT)), shift)
            c = coefficients[shift]
            for j in reversed(range(as_integer(minus(shift, base)) or 0)):
                c = self.shifted(c, -1)
                terms.append(c * call("log", self.k + base + j))
            lowest[base] = lowest.get(base, ZERO) + c
        for base, c in lowest.items():
            if self.k.name in (c := self.normal(c)).free:
                raise NoClosedFormError
            terms.append(c * call("loggamma", self.k + base))
        return add(*terms)
