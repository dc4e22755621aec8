"""Roots and absolute values that switch at a point, as a sign times an analytic function.

That cancels the 0/0 there: Abs(cos(x))*tan(x) is (-1)**floor(x/pi + 1/2)*sin(x).
"""

from itertools import product

from liouville_kernel.continuity.factors import weighted_terms
from liouville_kernel.continuity.repair.gaps import Sides
from liouville_kernel.continuity.repair.normal_form import simplified
from liouville_kernel.continuity.repair.periods import is_periodic
from liouville_kernel.continuity.repair.staircases import Progression, as_progression
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.intervals.line import Line
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.trees import as_linear
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import minus, times
from liouville_kernel.expressions.tree import (
    MINUS_ONE,
    PI,
    ZERO,
    Add,
    Call,
    Expr,
    Mul,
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
    substitute,
    terms_of,
    transform,
)
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.functions.record import ODD
from liouville_kernel.functions.table import record_of
from liouville_kernel.present.display import Display
from liouville_kernel.present.products import shorter

_MAX_SIGNS = 3
_SMALL = 1e-20


class Switches:
    def __init__(self, line: Line, single: list[Expr], recurring: list[Expr], period: Expr) -> None:
        self.line, self.single, self.recurring, self.period = line, single, recurring, period
        self._names: dict[Expr, Sym] = {}  # for the signs

    def resolved(self, answer: Expr) -> Expr:
        named = transform(answer, self._node)
        if not 0 < len(self._names) <= _MAX_SIGNS:
            raise UndecidedError(Obstacle.NOT_WRITABLE)
        terms = [self._linear_in_signs(weight * term) for weight, term in weighted_terms(named, self.line.variable)]
        return substitute(add(*terms), {name.name: sign for sign, name in self._names.items()})

    def _simplified(self, tree: Expr) -> Expr:
        return simplified(tree, self.line.variable, self.line.constants.signs)

    def _named(self, sign: Expr) -> Expr:
        return self._names.setdefault(sign, Sym(f"sign {len(self._names)}"))

    def _node(self, node: Expr) -> Expr:
        u = node.args[0] if node.args else ZERO
        if self.line.variable not in u.free or not u.free <= {self.line.variable, *self.line.constants.samples}:
            return node
        if is_call(node, "Abs", "sign") and (sign := self._sign(u)) is not None:
            return sign * u if is_call(node, "Abs") else sign
        if type(node) is Pow and type(n := node.exponent) is Num and n.bottom == 2:
            g = self._repeated_factor(u)
            if g is not None and (sign := self._sign(g)) is not None:
                return (sign * g) ** n.top * self._simplified(u / g**2) ** n
        return node

    def _sign(self, g: Expr) -> Expr | None:
        """At its steps, a periodic one must take the side that `floor` takes."""
        line = self.line
        if not is_periodic(g, line.variable):
            switches = as_linear(g, line.variable) or any(Sides.of(line, p).turn(g) for p in self.single)
            return self._named(call("sign", _with_same_sign(g))) if switches else None
        turns = {p: turn for p in self.recurring if (turn := Sides.of(line, p).turn(g))}
        if not turns or any(not p.free.isdisjoint(line.constants.roots) for p in turns):
            return None
        first, *later = turns
        if progression := as_progression(list(turns), self.period, line.constants):
            return turns[first] * self._named(MINUS_ONE ** progression.index_at(line.x))
        count = add(*[Progression(p, self.period).index_at(line.x) for p in turns])
        return turns[first] * MINUS_ONE ** len(later) * self._named(MINUS_ONE**count)

    def _repeated_factor(self, radicand: Expr) -> Expr | None:
        """An analytic function with a simple zero at each double zero of the radicand."""
        line = self.line
        if not is_periodic(radicand, line.variable):
            return with_builder(line.variable, line.constants.signs, lambda builder: _square_part(builder, radicand))
        zeros = [p for p in self.recurring if all(0 < v.real < _SMALL for v in Sides.of(line, p).values(radicand))]
        if not zeros or not (progression := as_progression(zeros, self.period, line.constants)):
            return None
        start, spacing = progression
        if line.constants.ball(2 * start - spacing).contains(0):
            return call("cos", PI * line.x / spacing)
        return call("sin", times(minus(line.x, start), PI / spacing))

    def _linear_in_signs(self, term: Expr) -> Expr:
        """A function of signs is a sum of their products, with the coefficients of its Walsh series."""
        names = [name for name in self._names.values() if name.name in term.free]
        if not names:
            return term
        choices = list(product((1, -1), repeat=len(names)))
        values = [self._at(term, dict(zip(names, choice, strict=True))) for choice in choices]
        parts = []
        for powers in product((0, 1), repeat=len(names)):
            weights = [mul(*[number(s**k) for s, k in zip(choice, powers, strict=True)]) for choice in choices]
            coefficient = add(*[times(w / len(choices), value) for w, value in zip(weights, values, strict=True)])
            if coefficient != ZERO:
                parts.append(mul(*[s**k for s, k in zip(names, powers, strict=True)], self._simplified(coefficient)))
        return add(*parts)

    def _at(self, term: Expr, signs: dict[Sym, int]) -> Expr:
        def tidied(node: Expr) -> Expr:
            if type(node) is not Call or len(node.args) > 1 or node.args[0].free.isdisjoint(values):
                return node
            u = self._simplified(substitute(node.args[0], values))
            first = u.args[0] if type(u) is Add else u
            odd = record_of(node).parity == ODD and is_negative(first)
            return -call(node.name, minus(ZERO, u)) if odd else call(node.name, u)

        values = {name.name: number(sign) for name, sign in signs.items()}
        return substitute(transform(term, tidied), values)


def with_signs_collected(tree: Expr) -> Expr:
    """Where that is shorter, with each sign as a factor of one sum, and u*sign(u) as Abs(u)."""
    groups: dict[Expr, list[Expr]] = {}
    for term in terms_of(tree):
        signs = [factor for factor in factors_of(term) if is_call(factor, "sign") or is_alternating(factor)]
        groups.setdefault(mul(*signs), []).append(mul(*[factor for factor in factors_of(term) if factor not in signs]))
    terms = [shorter(add(*[sign * t for t in own]), sign * add(*own)) for sign, own in groups.items()]
    return transform(add(*terms), _with_absolute_values)


def _with_same_sign(g: Expr) -> Expr:
    """The simplest tree that plainly has it."""
    if is_call(g, "sinh", "tanh", "atan", "asinh", "erf"):
        return _with_same_sign(g.args[0])
    scale = coefficient_of(max(terms_of(g), key=lambda term: len(term.free)))
    plain = times(g, 1 / scale)
    return plain if scale.top > 0 and plain.size < g.size else g


def is_alternating(node: Expr) -> bool:
    return type(node) is Pow and node.base == MINUS_ONE


def _with_absolute_values(node: Expr) -> Expr:
    for factor in node.args if type(node) is Mul else ():
        if is_call(factor, "sign") and any(power in node.args for power in (factor.args[0], factor.args[0] ** 2)):
            return node / factor / factor.args[0] * call("Abs", factor.args[0])
    return node


def _square_part(builder: Builder, radicand: Expr) -> Expr | None:
    ring = builder.ring
    halves = {p: k // 2 for p, k in builder.element(radicand).factor()[1].items() if k > 1 and p.mask & ring.functions}
    if not halves:
        return None
    g = Display(builder.field, builder.known).write(ring.product(halves))
    return call("sinh", *g.args) if is_call(g, "tanh") else g
