"""The signs of formulas where an integrand is real, and the roots that they let one draw."""

from liouville_kernel.algebra.balls import Ball
from liouville_kernel.conditions.condition import Condition, with_sign
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.values.trees import base_and_exponent
from liouville_kernel.expressions.expanded import as_integer, minus
from liouville_kernel.expressions.tree import (
    ZERO,
    Add,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    add,
    call,
    factors_of,
    mul,
    number,
    power,
    split_coefficient,
    transform,
    walk,
)
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.lessons.forms.angles import angle_of, by_identities
from liouville_kernel.lessons.forms.atoms import factored
from liouville_kernel.lessons.forms.products import coefficients_of, is_root, merged, multiplied_out

_NEVER_NEGATIVE = ("exp", "cosh", "sech", "Abs", "acos", "acosh", "asec")
_KEEPING_SIGN = ("sinh", "tanh", "coth", "csch", "atan", "asin", "asinh", "atanh")
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan"}


class NoSignError(ArithmeticError):
    """A formula is zero or not real at the sample."""


class Domain:
    """Where a problem is posed. A sign that does not follow is read off one sample, and becomes a condition."""

    def __init__(self, variable: str, sample: dict[str, Ball], positive: set[Expr]) -> None:
        self.variable, self.sample, self._positive = variable, sample, positive
        self.point = Point(sample)

    def of_new(self, variable: str, value: Expr) -> "Domain":
        """That of a new variable, which has this value in the old one."""
        constants = {each for each in self._positive if self.variable not in each.free}
        return Domain(variable, {**self.sample, variable: self.point.value(value)}, constants)

    def learn(self, positive: Expr) -> None:
        unknown = [factor for factor in factors_of(positive) if not self.known_sign(factor)]
        if len(unknown) == 1 and (sign := self.known_sign(positive / unknown[0])):
            positive = sign * base_and_exponent(unknown[0])[0]
        self._positive.add(positive)

    def learn_from(self, real: Expr) -> None:
        """That its radicands and the arguments of its logarithms are positive."""
        for node in reversed(walk(real)):
            is_power = type(node) is Pow and type(node.exponent) is not Num
            if is_call(node, "log") or is_root(node) or (is_power and self.point.value(node.args[0]).real > 0):
                self.learn(node.args[0])

    def known_sign(self, tree: Expr) -> int:
        """1 if it is never negative, -1 if it is never positive, and 0 if that is not evident."""
        if type(tree) is Num:
            return (tree.top > 0) - (tree.top < 0)
        if not tree.free:
            return self._sampled_sign(tree)
        if tree in self._positive:
            return 1
        if self._positive and minus(ZERO, tree) in self._positive:
            return -1
        if type(tree) is Mul:
            sign = 1
            for factor in tree.args:
                sign = sign and sign * self.known_sign(factor)
            return sign
        if type(tree) is Pow:
            n = as_integer(tree.exponent)
            if n is None:
                return 1 if type(tree.exponent) is Num or self.known_sign(tree.base) > 0 else 0
            return self.known_sign(tree.base) if n % 2 else 1
        if type(tree) is Call:
            if tree.name in _RECIPROCALS:
                return self.known_sign(call(_RECIPROCALS[tree.name], *tree.args))
            return self.known_sign(tree.args[0]) if tree.name in _KEEPING_SIGN else int(tree.name in _NEVER_NEGATIVE)
        return self._sign_of_sum(tree) if type(tree) is Add else 0

    def _sign_of_sum(self, tree: Expr) -> int:
        signs = [self.known_sign(term) for term in tree.args]
        if len(set(signs)) == 1 and signs[0]:
            return signs[0]
        shares = [split_coefficient(term) for term in tree.args if type(term) is not Num]
        if all(_is_at_most_one(rest) for _, rest in shares):
            level = sum(term.value for term in tree.args if type(term) is Num)
            return (1 if level > 0 else -1) if abs(level) >= sum(abs(c) for c, _ in shares) else 0
        if len(tree.free) == 1 and (quadratic := coefficients_of(tree, next(iter(tree.free)), 2)):
            c, b, a = quadratic
            return self.known_sign(a) if self.known_sign(b * b - 4 * a * c) < 0 else 0
        for term, sign in zip(tree.args, signs, strict=True):
            if sign and any(map(is_root, factors_of(term))) and term.free:  # as in x + sqrt(x**2 + 1)
                excess = multiplied_out(term**2 - minus(tree, term) ** 2, self.variable)
                if self.variable not in excess.free and excess.size < tree.size and self.known_sign(excess) > 0:
                    return sign
        return 0

    def _sampled_sign(self, tree: Expr) -> int:
        value = self.point.value(tree)
        return 0 if not value.imag.is_zero() else 1 if value.real > 0 else -1 if value.real < 0 else 0

    def sign(self, tree: Expr, conditions: list[Condition]) -> int:
        """Its sign at the sample. Unless that follows, it is added to the conditions."""
        sign = self._sampled_sign(tree)
        if not sign:
            raise NoSignError
        if not self.known_sign(tree):
            unknown = [base_and_exponent(factor)[0] for factor in factors_of(tree) if not self.known_sign(factor)]
            conditions.append(with_sign(mul(*unknown), self._sampled_sign(mul(*unknown))))
        return sign

    def root(self, radicand: Expr, exponent: Expr, conditions: list[Condition]) -> Expr:
        """A fractional power of something positive, with the factors drawn out whose powers become simpler."""
        assert type(exponent) is Num
        if type(radicand) is Num:
            return factored(power(radicand, exponent), self.variable)
        has_angles = any(map(angle_of, walk(radicand)))
        product = by_identities(radicand, self.variable) if has_angles else factored(radicand, self.variable)
        outside, inside = [], []
        for factor in factors_of(product):
            base, k = base_and_exponent(factor)
            if type(k) is not Num or type(base) is Num or (abs(k.top) == 1 and not is_call(base, "exp")):
                inside.append(factor)
                continue
            own = number(k.value * exponent.value)
            is_even = own.bottom == 1 and own.top % 2 == 0 and k.top % 2 == 0
            sign = 1 if is_even else self.sign(base, conditions)
            outside.append(power(base if sign > 0 else minus(ZERO, base), own))
            inside.append(number(sign ** abs(k.top)))
        if not outside:
            return power(product if product.size < radicand.size else radicand, exponent)
        rest = mul(*inside)
        rest = add(*[rest.args[0] * term for term in rest.args[1].args]) if _is_scaled_sum(rest) else rest
        return merged(mul(*outside, self.root(rest, exponent, []) if type(rest) is Num else power(rest, exponent)))

    def with_roots_drawn(self, tree: Expr, conditions: list[Condition]) -> Expr:
        def rule(node: Expr) -> Expr:
            varies = is_root(node) and self.variable in node.free and node.args[0].args
            return self.root(node.args[0], node.args[1], conditions) if varies else node

        return transform(tree, rule)


def _is_scaled_sum(tree: Expr) -> bool:
    return type(tree) is Mul and len(tree.args) == 2 and type(tree.args[0]) is Num and type(tree.args[1]) is Add


def _is_at_most_one(tree: Expr) -> bool:
    powers = map(base_and_exponent, factors_of(tree))
    return all(is_call(base, "sin", "cos", "tanh") and (as_integer(k) or 0) > 0 for base, k in powers)
