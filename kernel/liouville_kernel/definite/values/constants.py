"""Exact constants. Ball arithmetic proves that one is not zero, and the normal form of a field proves that it is.

Parameters take sample values. Each sign that is read off those values is recorded as a condition, so whatever is
computed holds for all real parameters that meet the conditions.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TypeVar

from liouville_kernel.algebra.balls import Ball, ball, precision
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.complex_parts import Parts, Splitter
from liouville_kernel.definite.values.costs import Effort, is_cheap_at_a_point, masked
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer, minus
from liouville_kernel.expressions.tree import (
    HALF,
    TRIGONOMETRIC,
    ZERO,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    factors_of,
    substitute,
    terms_of,
    walk,
)
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.fields.field import Field, UnsupportedError
from liouville_kernel.fields.signs import factor_sign, is_numeric
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.functions.table import by_definition
from liouville_kernel.present.display import Display
from liouville_protocol.errors import DomainError, TooLargeError

T = TypeVar("T")
FIELD_FAILURES = (UnsupportedError, ArithmeticError, DomainError, TooLargeError)
BITS = 128
_MAX_SIZE = 1500


def _has_terms_of_one_sign(field: Field, p: Irreducible) -> bool:
    """A sum of squares that has been multiplied out has not, and may vanish in spite of its constant term."""
    signs = set()
    for exponents, coefficient in p.poly.terms():
        odd = [g.expr for g in field.members(p.mask) if exponents[g.var] % 2 and not g.positive]
        if not all(type(each) is Sym and field.signs.get(each.name, 0) < 0 for each in odd):
            return False
        signs.add((coefficient.p > 0) == (len(odd) % 2 == 0))
    return len(signs) == 1


class Constants:
    def __init__(self, signs: Mapping[str, int], samples: Mapping[str, Expr]) -> None:
        self.signs, self.samples = dict(signs), samples
        self.conditions: dict[Expr, int] = {}  # the sign that each must have; 0 if it need only be nonzero
        self.roots: dict[str, tuple[Ball, Expr]] = {}  # zeros with no closed form, and what vanishes there
        self._splitter = Splitter(self.sign)
        self._points: dict[int, Point] = {}
        self._enclosures: dict[Expr, Ball] = {}
        self._simplified: dict[Expr, Expr] = {}
        self._required: set[tuple[Expr, bool]] = set()
        self._pending: list[Expr] = []

    def has_parameters(self, tree: Expr) -> bool:
        return not tree.free.isdisjoint(self.samples)

    def values(self, bits: int) -> Mapping[str, Ball]:
        return self._point(bits).values

    def _point(self, bits: int) -> Point:
        if bits not in self._points:
            with precision(bits):
                values = {name: Point({}).value(sample) for name, sample in self.samples.items()}
            self._points[bits] = Point(values | {name: root for name, (root, _) in self.roots.items()})
        return self._points[bits]

    def ball(self, c: Expr, bits: int = BITS) -> Ball:
        with precision(bits):
            return self._point(bits).value(c)

    def new_root(self, enclosure: Ball, function: Expr, variable: str) -> Sym:
        root = Sym(f"root {len(self.roots) + 1}")  # no identifier, so no name of the user's
        self.roots[root.name] = enclosure, substitute(function, {variable: root})
        self._points.clear()
        return root

    def enclosure(self, c: Expr) -> Ball:
        """Exactly zero, or a ball without zero."""
        if c not in self._enclosures:
            self._enclosures[c] = self._enclose(c)
        return self._enclosures[c]

    def _enclose(self, c: Expr) -> Ball:
        for bits in (BITS, 4 * BITS, 64 * BITS):
            value = self.ball(c, bits)
            if value.is_finite() and (not value.contains(0) or (value.is_zero() and not self.has_parameters(c))):
                return value
            if bits == 4 * BITS and value.is_finite() and self._vanishes(c):
                return ball(0)
        raise UndecidedError(Obstacle.ZERO_CONSTANT)

    def is_zero(self, c: Expr) -> bool:
        if type(c) is Num:
            return not c.value
        zero = bool(self.enclosure(c).is_zero())
        if not zero:
            self._require(c, signed=False)
        return zero

    def sign(self, c: Expr) -> int:
        """Of a real constant."""
        if type(c) is Num:
            return (c.value > 0) - (c.value < 0)  # type: ignore[no-any-return]
        value = self.enclosure(c)
        if value.is_zero():
            return 0
        if value.real.contains(0) or not value.imag.contains(0):
            raise UndecidedError(Obstacle.SIGN_OF_COMPLEX_CONSTANT)
        self._require(c, signed=True)
        return 1 if value.real > 0 else -1

    def compare(self, a: Expr, b: Expr) -> int:
        return 0 if a == b else self.sign(minus(a, b))

    def parts(self, c: Expr) -> Parts:
        """Each part is ZERO if it is proved to vanish. The imaginary part is otherwise proved not to."""
        if type(c) is Num or (not self.has_parameters(c) and self.ball(c).imag.is_zero()):
            return Parts(c)
        real, imaginary = self._splitter.parts(c)
        with suppress(UndecidedError):  # it vanishes at the samples alone, and may stay as it is
            real = ZERO if self.enclosure(real).is_zero() else real
        return Parts(real, ZERO if self.enclosure(imaginary).is_zero() else imaginary)

    def is_real(self, c: Expr) -> bool:
        """True only if it is proved."""
        try:
            return bool(self.ball(c).imag.contains(0)) and self.parts(c).is_real
        except UndecidedError:
            return False

    def simplify(self, c: Expr) -> Expr:
        """The normal form, where it is no longer."""
        if not c.args:
            return c
        if c not in self._simplified:
            forms = (self._normal_form(c, effort) for effort in (Effort.LOW, Effort.MEDIUM))
            self._simplified[c] = min([*filter(None, forms), c], key=lambda form: form.size)
        return self._simplified[c]

    def _normal_form(self, c: Expr, effort: Effort) -> Expr | None:
        if effort is Effort.MEDIUM and masked([c], effort) == masked([c], Effort.LOW):
            return None
        found = self._in_field([c], effort, lambda builder, e, write: write(e[0]))
        if not (found and self.ball(found).is_finite() and self.ball(found).overlaps(self.ball(c))):
            return None
        return found if not self.has_parameters(c) or self.poles(found) <= self.poles(c) else None

    def poles(self, c: Expr) -> set[Expr]:
        """Where these vanish, c has no value. A normal form may add some, by a conjugate or a tangent."""
        quotients = [by_definition(node) for node in walk(c) if type(node) is Call and node.name in TRIGONOMETRIC]
        powers = [node for tree in (c, *filter(None, quotients)) for node in walk(tree) if type(node) is Pow]
        bases = {p.base for p in powers if type(p.exponent) is Num and p.exponent.value < 0 and self.has_parameters(p)}
        factors = {factor for base in bases for factor, _ in self.open_factors(base)}
        return factors | {minus(ZERO, factor) for factor in factors}

    def _vanishes(self, c: Expr) -> bool:
        relations = [relation for name, (_, relation) in self.roots.items() if name in c.free]

        def work(builder: Builder, elements: list[Element], write: Callable[[Element], Expr]) -> bool:
            e, *zeros = elements
            return not e or any(self.ball(write(e / zero)).is_finite() for zero in zeros)

        return any(self._in_field([c, *relations], effort, work) for effort in (Effort.LOW, Effort.HIGH))

    def _in_field(
        self, trees: list[Expr], effort: Effort, work: Callable[[Builder, list[Element], Callable[[Element], Expr]], T]
    ) -> T | None:
        """None if the field cannot be built. Values that would make it large are given names instead."""
        if trees[0].size > _MAX_SIZE:
            return None
        shown, meanings = masked(trees, effort)
        values = {name: self.ball(tree, 4 * BITS) for name, tree in meanings.items()}
        numeric = not self.has_parameters(trees[0])
        near_a_point = numeric and is_cheap_at_a_point(shown[0])
        base_point = Point({**self.values(4 * BITS), **values}) if near_a_point else None
        signs = self.signs | {
            name: 1 for name, value in values.items() if numeric and value.imag == 0 and value.real > 0
        }

        def run(builder: Builder) -> T:
            elements = [builder.element(tree) for tree in shown]
            display = Display(builder.field, builder.known)
            return work(builder, elements, lambda e: substitute(display.write(e), meanings))

        try:
            with precision(BITS):
                return with_builder("no variable", signs, run, base_point)
        except FIELD_FAILURES:
            return None

    def recorded(self) -> tuple[dict[str, int], dict[Expr, int]]:
        return dict(self.signs), dict(self.conditions)

    def return_to(self, recorded: tuple[dict[str, int], dict[Expr, int]]) -> None:
        """Forget the conditions since then."""
        (self.signs, self.conditions), self._required = recorded, set()

    def _require(self, c: Expr, signed: bool) -> None:
        """Record that c keeps the sign that it has at the samples, or only that it is not zero."""
        if not self.has_parameters(c) or (c, signed) in self._required:
            return
        # A factor of c may be written as a multiple of c itself, and must not be taken to follow from that.
        visits = self._pending.count(c)
        self._pending.append(c)
        try:
            self._require_factors([(c, True)] if visits else self.open_factors(c), signed, simplify=visits < 2)
        finally:
            self._pending.pop()
        self._required.add((c, signed))

    def _require_factors(self, factors: list[tuple[Expr, bool]], signed: bool, simplify: bool) -> None:
        for factor, odd in factors:
            if not (signed and odd) and self._has_no_zero(factor):
                continue
            value = self.enclosure(factor)
            if simplify and value.imag.is_zero() and self._require_without_roots(factor):
                continue
            if not value.imag.contains(0) and not (signed and odd) and self._stays_off_zero(factor, simplify):
                continue
            sign = 0 if not (signed and odd) else 1 if value.real > 0 else -1
            if sign and not value.imag.contains(0):
                raise UndecidedError(Obstacle.SIGN_IN_PARAMETERS)
            self.conditions[factor] = self.conditions.get(factor) or sign
            if sign and type(factor) is Sym:
                self.signs[factor.name] = sign

    def _has_no_zero(self, c: Expr) -> bool:
        """An exponential, or a gamma function on the condition that its argument is positive."""
        if type(c) is not Call or c.name != "gamma":
            return type(c) is Call and c.name == "exp"
        return bool(self.ball(c.args[0]).real > 0) and self.is_real(c.args[0]) and self.sign(c.args[0]) > 0

    def _stays_off_zero(self, c: Expr, may_split: bool) -> bool:
        """For a complex c: a polynomial like 1 + I*b does, and one with roots does while its imaginary part does."""
        if any(type(node) is Call or (type(node) is Pow and type(node.exponent) is not Num) for node in walk(c)):
            return False
        if any(type(node) is Pow and as_integer(node.exponent) is None for node in walk(c)):
            return may_split and not self.is_zero(self.parts(c).imaginary)
        return any(part != ZERO and not self.has_parameters(part) for part in self.parts(c))

    def _require_without_roots(self, c: Expr) -> bool:
        """Conditions that fix the sign of a power, or of a + b*sqrt(r), and are easier to read than c itself."""
        if type(c) is Mul:
            return all(self.is_real(factor) for factor in c.args) and all(map(self.sign, c.args))
        if type(c) is Pow and type(c.exponent) is Num and self.ball(c.base).real > 0 and self.is_real(c.base):
            return self.sign(c.base) > 0
        roots = {node for node in walk(c) if type(node) is Pow and node.exponent == HALF and self.has_parameters(node)}
        rooted = add(*[term for term in terms_of(c) if not roots.isdisjoint(factors_of(term))])
        plain = minus(c, rooted)
        if len(roots) != 1 or ZERO in (plain, rooted) or not roots.isdisjoint(walk(plain)):
            return False
        if not (self.is_real(plain) and self.is_real(rooted)):
            return False
        if self.ball(plain * rooted).real > 0:
            return self.sign(plain) == self.sign(rooted)
        return bool(self.sign(plain if self.sign(plain**2 - rooted**2) > 0 else rooted))

    def open_factors(self, c: Expr) -> list[tuple[Expr, bool]]:
        """The factors of c that may vanish under the known signs, and whether each can change the sign of c."""

        def work(builder: Builder, e: list[Element], write: Callable[[Element], Expr]) -> list[tuple[Expr, bool]]:
            field, found = builder.field, []
            for p, exponent in e[0].factor()[1].items():
                members, definite, factor = (
                    field.members(p.mask),
                    factor_sign(field, p),
                    write(field.ring.irreducible(p)),
                )
                signed = {g.var for g in members if g.positive or (g.sign and not g.function)}
                strict = any(signed.issuperset(g.var for g in members if term[g.var]) for term, _ in p.poly.terms())
                if is_numeric(field, p.mask) or not self.has_parameters(factor):
                    continue
                if not (definite and strict and _has_terms_of_one_sign(field, p)):
                    found.append((factor, bool(exponent % 2) and not definite))
            return found

        found = self._in_field([c], Effort.SIGNS, work)
        return [(c, True)] if found is None else found
