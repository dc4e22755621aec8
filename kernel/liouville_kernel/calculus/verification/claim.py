"""A claimed antiderivative beside its integrand: their values at a point, and their difference in a field."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from enum import Enum, auto
from fractions import Fraction
from functools import cached_property

from liouville_kernel.algebra.balls import Ball, ball, precision
from liouville_kernel.calculus.verification.judgement import NotEstablishedError
from liouville_kernel.calculus.verification.reasons import Inapplicable
from liouville_kernel.calculus.verification.traces import without_root_sums
from liouville_kernel.definite.values.constants import FIELD_FAILURES
from liouville_kernel.expressions.tree import (
    ONE,
    OO,
    ZERO,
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
    transform,
    walk,
)
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.fields.solutions import Basis, Solutions, special_calls
from liouville_kernel.functions.derivative import NoDerivativeError, by_first_order, differentiate
from liouville_kernel.functions.evaluation import Point, alphabetical
from liouville_kernel.functions.table import record_of
from liouville_kernel.indefinite.branch_points import branch_points, distinct_nodes
from liouville_protocol.errors import DomainError

Values = Mapping[str, Fraction]
_PRECISIONS = (128, 1024)


class Finding(Enum):
    AGREES = auto()
    DIFFERS = auto()
    OUTSIDE = auto()  # of the integrand's real domain
    SINGULAR = auto()  # the claim has no derivative where the integrand has a value
    UNCLEAR = auto()


class Claim:
    """`slopes` are the derivatives of the names that stand for general solutions, which may have any value."""

    def __init__(
        self, integrand: Expr, antiderivative: Expr, variable: str, signs: Mapping[str, int], slopes: Mapping[str, Expr]
    ) -> None:
        self.integrand, self.variable, self.signs = integrand, variable, signs
        if OO in walk(integrand) + walk(antiderivative):
            raise DomainError("infinity is not a value of a function")
        varying = {variable, *slopes}
        self.antiderivative = transform(
            add(*[t for t in terms_of(antiderivative) if t.free & varying]), _modulus_inside
        )
        self.slopes = {name: slope for name, slope in slopes.items() if name in self.antiderivative.free}
        trees = [integrand, self.antiderivative, *self.slopes.values()]
        self.nodes = distinct_nodes(trees)
        self.parameters = alphabetical(list({name for tree in trees for name in tree.free} - {variable}))
        self.is_abstract = not slopes.keys().isdisjoint(self.parameters)
        # The roots and functions that are real throughout the real domain. It is the whole line if there are none.
        self.domain = [node for node in _real_by_nature(integrand) if node.free and branch_points(node) is not None]

    @cached_property
    def difference(self) -> Expr:
        """By the rules of calculus, which take the argument of an absolute value to be real."""
        try:
            chain = [differentiate(self.antiderivative, name) * slope for name, slope in self.slopes.items()]
            if not chain and (found := self._difference_without_values()) is not None:
                return without_root_sums(found)
            slope = differentiate(self.antiderivative, self.variable)
            return without_root_sums(add(slope, *chain, -self.integrand))
        except NoDerivativeError as error:
            raise NotEstablishedError(Inapplicable.NO_DERIVATIVE, error.message) from None

    def _difference_without_values(self) -> Expr | None:
        """By the differential equations of the special functions in the claim, if their values drop out."""
        calls = [node for node in distinct_nodes([self.antiderivative]) if _has_equation(node, self.variable)]
        rules = [by_first_order(node, self.variable) for node in calls if type(node) is Call]
        if any(type(node) is Call and node.name == "RootSum" for node in self.nodes):
            return None
        if not calls or None in rules or any(_has_equation(part, self.variable) for part in _inside(calls)):
            return None
        slopes = list(filter(None, rules))
        unknowns = [
            node for node in distinct_nodes([*calls, *slopes, self.integrand]) if _has_equation(node, self.variable)
        ]
        names = {node: Sym(f"value {k}") for k, node in enumerate(unknowns)}

        def named(tree: Expr) -> Expr:
            return transform(tree, lambda node: names.get(node, node))

        claim = named(self.antiderivative)
        chain = [differentiate(claim, names[node].name) * named(rule) for node, rule in zip(calls, slopes, strict=True)]
        slope = add(differentiate(claim, self.variable), *chain, -named(self.integrand))
        own = [symbol.name for symbol in names.values()]
        for name in own:
            share = differentiate(slope, name)
            if not (share.free.isdisjoint(own) and self._vanishes_on_every_branch(share, set())):
                return None
        return substitute(slope, dict.fromkeys(own, ZERO))

    def sides(self, point: Point) -> tuple[Ball, Ball]:
        """The integrand and the derivative."""
        slope = _slope(self.antiderivative, point, self.variable)
        for name, rate in self.slopes.items():
            slope += _slope(self.antiderivative, point, name) * point.value(rate)
        return point.value(self.integrand), slope

    def at(self, values: Values) -> Finding:
        finding = Finding.UNCLEAR
        for bits in _PRECISIONS:
            with precision(bits + size_in_bits(values)):
                finding = self._at(point_at(values))
            if finding not in (Finding.UNCLEAR, Finding.SINGULAR):
                break
        return finding

    def _at(self, point: Point) -> Finding:
        for node in self.domain:
            value = point.value(node)
            if not (value.is_finite() and value.imag.is_zero()):
                return Finding.OUTSIDE if value.is_finite() and not value.imag.contains(0) else Finding.UNCLEAR
        wanted, slope = self.sides(point)
        error = slope - wanted
        if not error.is_finite():
            sharp = wanted.is_finite() and wanted.rel_accuracy_bits() > 100 and abs(wanted) < 1e30
            return Finding.SINGULAR if sharp else Finding.UNCLEAR
        if not error.contains(0):
            return Finding.DIFFERS
        return Finding.AGREES if error.abs_upper() <= (wanted.abs_lower() + 2.0**-40) * 2.0**-50 else Finding.UNCLEAR

    def holds_on_every_branch(self, has_real_point: bool) -> bool:
        """Whether the difference is zero in the field that carries whatever depends on a branch as a constant."""
        return self._vanishes_on_every_branch(self.difference, set(self.domain) if has_real_point else set())

    def _vanishes_on_every_branch(self, difference: Expr, known: set[Expr]) -> bool:
        """The `known` nodes are real."""

        def is_real(u: Expr) -> bool:
            nodes = distinct_nodes([u])
            return u in _real_by_nature(u) and all(node in known or _keeps_real(node) for node in nodes)

        def work(builder: Builder) -> bool:
            special = any(_has_equation(node, self.variable) for node in distinct_nodes([self.integrand]))
            builder.prepare([difference] if special else [without_root_sums(self.integrand), difference])
            return not builder.element(difference) and all(map(is_real, builder.conditions))

        def by_recurrences(builder: Builder) -> bool:
            Solutions(builder, Basis.suiting(difference, self.variable, True), special_calls(difference, self.variable))
            return not builder.element(difference) and all(map(is_real, builder.conditions))

        for attempt in (work, by_recurrences) if special_calls(difference, self.variable) else (work,):
            with suppress(*FIELD_FAILURES):
                if with_builder(self.variable, self.signs, attempt):
                    return True
        return False


def _has_equation(node: Expr, variable: str) -> bool:
    return type(node) is Call and variable in node.free and record_of(node).first_order is not None


def _inside(calls: list[Expr]) -> list[Expr]:
    return distinct_nodes([arg for node in calls for arg in node.args])


def _modulus_inside(node: Expr) -> Expr:
    """|sqrt(u)| as sqrt(|u|), whose derivative the rules give for negative u too."""
    if not (type(node) is Call and node.name == "Abs"):
        return node
    factors = factors_of(node.args[0])
    roots = [f for f in factors if type(f) is Pow and type(f.exponent) is Num and f.exponent.bottom > 1]
    if not roots:
        return node
    rest = mul(*[factor for factor in factors if factor not in roots])
    moduli = [_modulus_inside(call("Abs", root.base)) ** root.exponent for root in roots]
    return mul(*moduli, rest if rest == ONE else call("Abs", rest))


def _slope(tree: Expr, point: Point, variable: str) -> Ball:
    """The modulus of a complex value is replaced by its tangent line, whose slope is Re(u'/u)*|u|."""
    values = {**point.values, "the place": point.values[variable]}
    at = Point(values, variable)
    slope = at.slope(tree)
    if slope.is_finite() or any(type(node) is Call and node.name == "RootSum" for node in distinct_nodes([tree])):
        return slope

    def tangent(node: Expr) -> Expr:
        if not (type(node) is Call and node.name == "Abs") or at.value(node.args[0]).imag.is_zero():
            return node
        u, du, name = at.value(node.args[0]), at.slope(node.args[0]), f"modulus {len(values)}"
        values[name], values[f"rate of {name}"] = ball(abs(u)), ball((du / u).real * abs(u))
        return Sym(name) + Sym(f"rate of {name}") * (Sym(variable) - Sym("the place"))

    return at.slope(transform(tree, tangent))


def _real_by_nature(tree: Expr) -> list[Expr]:
    """The nodes that hold no constant that is not real."""
    constants = Point({})
    unreal: set[Expr] = {I}
    nodes = distinct_nodes([tree])
    for node in nodes:
        if not unreal.isdisjoint(node.args) or not (node.free or constants.value(node).imag.contains(0)):
            unreal.add(node)
    return [node for node in nodes if node not in unreal]


def _keeps_real(node: Expr) -> bool:
    if type(node) is Call:
        return node.name in ("atan", "acot", "asinh", "Abs", "sign") or is_single_valued(node)
    return not node.free or branch_points(node) is None


def is_single_valued(node: Expr) -> bool:
    """Whether it is meromorphic in its arguments, and real where they are."""
    if type(node) is Call:
        return record_of(node).meromorphic and record_of(node).real
    return type(node) is not Pow or (type(node.exponent) is Num and node.exponent.bottom == 1)


def size_in_bits(values: Values) -> int:
    return 2 * max((max(v.numerator.bit_length(), v.denominator.bit_length()) for v in values.values()), default=0)


def point_at(values: Values) -> Point:
    return Point({name: ball(value.numerator) / value.denominator for name, value in values.items()})


def vanishes_near(tree: Expr, base_point: Point, variables: Iterable[str], signs: Mapping[str, int]) -> bool:
    """True only if it is proved, in a field that is exact near the point. Any name may serve as its variable."""
    if tree == ZERO:
        return True
    for variable in variables:
        try:
            if with_builder(variable, signs, lambda builder: not builder.element(tree), Point(base_point.values)):
                return True
        except FIELD_FAILURES:
            continue
    return False


def has_no_value_near(tree: Expr, base_point: Point, variable: str, signs: Mapping[str, int]) -> bool:
    """As 1/(x + abs(x)) has none for negative x. True only if it is proved."""
    powers = [node for node in distinct_nodes([tree]) if type(node) is Pow and type(node.exponent) is Num]
    below = [node.base for node in powers if type(node.exponent) is Num and node.exponent.top < 0]
    below += [node.args[0] for node in distinct_nodes([tree]) if type(node) is Call and node.name == "log"]
    return any(base_point.value(u).contains(0) and vanishes_near(u, base_point, [variable], signs) for u in below)
