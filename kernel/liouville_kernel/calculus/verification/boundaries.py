"""Polynomials among whose zeros are all the zeros and poles of an algebraic tree."""

from liouville_kernel.algebra.balls import Ball
from liouville_kernel.algebra.cylinders import (
    Polynomial,
    TooManyCellsError,
    bounded,
    coefficients,
    irreducibles,
    resultant,
    variables,
)
from liouville_kernel.calculus.verification.judgement import NotEstablishedError
from liouville_kernel.calculus.verification.reasons import Inapplicable
from liouville_kernel.expressions.tree import Add, Call, Expr, Mul, Num, Pow, Sym, factors_of
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.branch_points import distinct_nodes

_MAX_EXPONENT = 100
_VALUE = 0  # the variable that stands for the value of the tree


class Boundaries:
    """The names have the variables from 1 on. Radicals and transcendental numbers get those that follow."""

    def __init__(self, names: list[str], trees: list[Expr]) -> None:
        spare = sum(type(node) not in (Add, Mul) for node in distinct_nodes(trees)) + 1
        self._variables = variables(1 + len(names) + spare)
        self._one = self._variables[0] ** 0
        self.index = {name: k + 1 for k, name in enumerate(names)}
        self.constants: dict[int, Ball] = {}
        self._atoms: dict[object, int] = {}
        self._relations: dict[int, Polynomial] = {}
        self._quotients: dict[Expr, tuple[Polynomial, Polynomial]] = {}
        self.is_rational = True  # whether no radical was met
        self.polynomials = irreducibles([p for tree in trees for p in self._of(tree)])

    def _of(self, tree: Expr) -> list[Polynomial]:
        """The value is a root of its norm. Where the outer coefficients of that are not zero, no root passes through
        zero or infinity.
        """
        if not tree.free:
            return []
        if type(tree) is Mul:
            return [p for factor in factors_of(tree) for p in self._of(factor)]
        if type(tree) is Pow and type(tree.exponent) is Num:
            self.is_rational &= tree.exponent.bottom == 1
            return self._of(tree.base)
        top, bottom = self._quotient(tree)
        norm = bottom * self._variables[_VALUE] - top
        for var, relation in reversed(self._relations.items()):
            if norm.degrees()[var] > 0:
                norm, self.is_rational = resultant(norm, relation, var), False
        if not norm:
            raise NotEstablishedError(Inapplicable.ZEROS_IN_RADICALS)
        found = coefficients(norm, _VALUE)
        return [found[0], found[-1]]

    def _quotient(self, tree: Expr) -> tuple[Polynomial, Polynomial]:
        if tree not in self._quotients:
            top, bottom = self._translate(tree)
            common = bounded(top).gcd(bounded(bottom))
            if not bottom:
                raise NotEstablishedError(Inapplicable.ZERO_DENOMINATOR)
            self._quotients[tree] = top / common, bottom / common
        return self._quotients[tree]

    def _translate(self, tree: Expr) -> tuple[Polynomial, Polynomial]:
        one = self._one
        if type(tree) is Num:
            return one * tree.top, one * tree.bottom
        if type(tree) is Sym:
            return self._variables[self.index[tree.name]], one
        if type(tree) is Add or type(tree) is Mul:
            top, bottom = self._quotient(tree.args[0])
            for arg in tree.args[1:]:
                p, q = self._quotient(arg)
                common = bottom.gcd(q) if type(tree) is Add else one
                top = top * (q / common) + p * (bottom / common) if type(tree) is Add else top * p
                top, bottom = bounded(top), bounded(bottom * (q / common))
            return top, bottom
        if type(tree) is Pow and type(tree.exponent) is Num:
            n, index = tree.exponent.top, tree.exponent.bottom
            if max(abs(n), index) > _MAX_EXPONENT:
                raise TooManyCellsError
            p, q = self._quotient(tree.base) if index == 1 else (self._root(tree.base, index), one)
            top = bottom = one
            for _ in range(abs(n)):
                top, bottom = bounded(top * p), bounded(bottom * q)
            return (top, bottom) if n > 0 else (bottom, top)
        if type(tree) is Call and tree.name in ("Abs", "sign") and tree.free:
            p, q = self._quotient(tree.args[0]) if tree.name == "Abs" else (one, one)
            var = self._atom(("sign", tree.args[0]))
            self._relations[var] = self._variables[var] ** 2 - 1
            return self._variables[var] * p, q
        value = None if tree.free else Point({}).value(tree)
        if value is None or not (value.is_finite() and value.imag.is_zero()):
            raise NotEstablishedError(Inapplicable.COMPLEX_ARGUMENT)
        self.constants[self._atom(tree)] = value
        return self._variables[self._atom(tree)], one

    def _root(self, radicand: Expr, index: int) -> Polynomial:
        p, q = self._quotient(radicand)
        var = self._atom((radicand, index))
        self._relations[var] = q * self._variables[var] ** index - p
        return self._variables[var]

    def _atom(self, key: object) -> int:
        return self._atoms.setdefault(key, 1 + len(self.index) + len(self._atoms))
