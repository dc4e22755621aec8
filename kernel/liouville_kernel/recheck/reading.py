"""An expression as an element of a tower, which grows by the functions and constants that it lacks.

Whatever depends on a branch becomes a constant, defined as the difference that it makes up for.
"""

from collections.abc import Callable, Mapping
from math import lcm
from typing import Final, NamedTuple, TypeVar

from liouville_kernel.algebra.balls import ball
from liouville_kernel.algebra.dense import small_factors
from liouville_kernel.algebra.linear import rational_combination
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import (
    HYPERBOLIC,
    PI,
    SINE_AND_COSINE,
    Add,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    number,
    walk,
)
from liouville_kernel.recheck.refusal import RefusedError, require
from liouville_kernel.recheck.tower import Generator, Kind, Tower
from liouville_kernel.recheck.values import OF_RECIPROCAL, is_close

MAX_EXPONENT: Final = 1000
MAX_ROOT: Final = 360
_MAX_PLANS: Final = 12
_Slot = tuple[Kind, bool, int]  # the kind of a generator, whether it is constant, and how many such came before
_T = TypeVar("_T")


class Pair(NamedTuple):
    """exp(exponent) = exponential, exactly. Each exponential, logarithm and inverse function brings one."""

    exponent: Element
    exponential: Element
    slope: Element  # of the exponent


class _TooCoarseError(RefusedError):
    """A root of an exponential or of a radical is needed: start again with that root as the generator."""

    def __init__(self, slot: _Slot, factor: int) -> None:
        super().__init__("a formula needs a root that the field lacks")
        self.slot, self.factor = slot, factor


def with_reader(new_tower: Callable[[], Tower], work: Callable[["Reader"], _T]) -> _T:
    plan: dict[_Slot, int] = {}
    for _ in range(_MAX_PLANS):
        try:
            return work(Reader(new_tower(), plan))
        except _TooCoarseError as error:
            plan[error.slot] = plan.get(error.slot, 1) * error.factor
    raise RefusedError("the roots in the integrand have no common generators")


class Reader:
    def __init__(self, tower: Tower, plan: Mapping[_Slot, int]) -> None:
        self.tower, self.ring, self._plan = tower, tower.ring, plan
        self._known = {generator.symbol: generator.element for generator in tower.generators.values()}
        self._slots: dict[int, _Slot] = {}
        self._roots: dict[object, Generator] = {}
        self.pairs: list[Pair] = []
        self._constant_pairs = [Pair(tower.i * self._known[PI], -self.ring.one, self.ring.zero)]

    def element(self, tree: Expr) -> Element:
        if tree not in self._known:
            self.tower.box.value(tree)  # which shows that it is analytic, and made of known functions
            self._known[tree] = self._read(tree)
        return self._known[tree]

    def stated(self, tree: Expr) -> Element:
        """A rational function of the generators, which go by their names."""
        self._known |= {generator.symbol: generator.element for generator in self.tower.generators.values()}
        for node in walk(tree):
            whole = type(node) is Pow and type(node.exponent) is Num and node.exponent.bottom == 1
            known = node in self._known if type(node) is Sym else type(node) is not Call
            require(whole or (known and type(node) is not Pow), "a formula is no rational function of the generators")
        return self.element(tree)

    def _read(self, tree: Expr) -> Element:
        if type(tree) is Num:
            return self.ring.number(rational(tree.top, tree.bottom))
        if type(tree) is Sym:
            return self.element(self.tower.definitions[tree.name])
        if type(tree) is Add:
            return self.ring.sum([self.element(term) for term in tree.args])
        if type(tree) is Mul:
            product = self.ring.one
            for factor in tree.args:
                product *= self.element(factor)
            return product
        if type(tree) is Pow:
            if type(tree.exponent) is Num:
                return self._power(self.element(tree.base), rational(tree.exponent.top, tree.exponent.bottom), tree)
            return self._exponential(self.element(Call("log", (tree.base,))) * self.element(tree.exponent))
        assert type(tree) is Call
        return self._function(tree, tree.name, self.element(tree.args[0]))

    def _function(self, tree: Call, name: str, w: Element) -> Element:
        tower, one = self.tower, self.ring.one
        if name in ("Abs", "sign"):
            return (w if name == "Abs" else one) * (1 if tower.box.value(tree.args[0]).real > 0 else -1)
        if name in OF_RECIPROCAL:
            name, w = OF_RECIPROCAL[name], tower.power(w, -1)
        unit = one if name.endswith("h") or name in ("exp", "log") else tower.i
        if name == "exp":
            return self._exponential(w)
        if name == "log":
            return self._logarithm(tree, one, w, tower.log_derivative(w))
        if name in SINE_AND_COSINE or name in HYPERBOLIC:
            rising = self._exponential(unit * w)
            falling, (sines, cosines) = tower.power(rising, -1), SINE_AND_COSINE[name[:3]]
            sine, cosine = (rising - falling) * tower.power(unit * 2, -1), (rising + falling) / 2
            return tower.power(sine, sines) * tower.power(cosine, cosines)
        slope, square = tower.derivative(w), (unit * w) ** 2
        if name in ("atan", "atanh"):
            ratio = (1 + unit * w) * tower.power(1 - unit * w, -1)
            return self._logarithm(tree, unit * 2, ratio, slope * tower.power(1 - square, -1))
        # w is the sine or the cosine of `tree`, and `other` is the other of the two.
        is_sine = name.startswith("asin")
        other_tree = Call(("cos" if is_sine else "sin") + name[4:], (tree,))
        other = self._power(1 + square if is_sine else unit**2 * (w**2 - 1), rational(1, 2), other_tree)
        if slope:
            slope *= tower.power(other, -1) * (one if is_sine else unit**2)
        return self._logarithm(tree, unit, other + unit * w if is_sine else w + unit * other, slope)

    def _combination(self, target: Element, pairs: list[Pair], of_slopes: bool) -> list[tuple[Pair, Rational]]:
        weights = rational_combination(target, [pair.slope if of_slopes else pair.exponent for pair in pairs])
        return [(pairs[index], weight) for index, weight in (weights or {}).items()]

    def _exponential(self, w: Element) -> Element:
        tower, found = self.tower, self.ring.one
        slope = tower.derivative(w)
        parts = self._combination(slope, self.pairs, True)
        if slope and not parts:
            slot = self._next_slot(Kind.EXPONENTIAL, False)
            index = self._plan.get(slot, 1)
            generator = tower.adjoin(Kind.EXPONENTIAL, Call("exp", (tower.tree(w / index),)), slope / index)
            self._slots[generator.var], tower.exponents[generator.var] = slot, w / index
            self.pairs.append(Pair(w / index, generator.element, slope / index))
            return self._power(generator.element, rational(index), generator.symbol)
        w -= self.ring.sum([pair.exponent * weight for pair, weight in parts])
        require(w.is_constant, "the generators are dependent")
        constant_parts = self._combination(w, self._constant_pairs, False)
        w -= self.ring.sum([pair.exponent * weight for pair, weight in constant_parts])
        if w:
            found = tower.adjoin(Kind.CONSTANT, Call("exp", (tower.tree(w),)), self.ring.zero).element
            self._constant_pairs.append(Pair(w, found, self.ring.zero))
        for pair, weight in parts + constant_parts:
            found *= self._power(pair.exponential, weight, Call("exp", (tower.tree(pair.exponent * weight),)))
        return found

    def _logarithm(self, tree: Expr, scale: Element, exponential: Element, slope: Element) -> Element:
        """The function `tree`, whose derivative is `slope`, and for which exp(scale*tree) = exponential."""
        tower, ring = self.tower, self.ring
        parts = self._combination(scale * slope, self.pairs, True)
        if slope and not parts:
            found = tower.adjoin(Kind.LOGARITHM, tree, slope).element
            self.pairs.append(Pair(scale * found, exponential, scale * slope))
            return found
        known = ring.sum([pair.exponent * weight for pair, weight in parts]) * tower.power(scale, -1)
        require(tower.derivative(known) == slope, "the generators are dependent")
        gap, is_whole = tree - tower.tree(known), all(weight.q == 1 for _, weight in parts)
        for pair, weight in parts if is_whole else ():
            exponential *= tower.power(pair.exponential, -weight.p)
        if not (is_whole and exponential.is_constant):
            return known + tower.adjoin(Kind.CONSTANT, gap, ring.zero).element
        for pair in (Pair(ring.zero, ring.one, ring.zero), *self._constant_pairs):
            # Two logarithms of one number differ by a multiple of 2*pi*I.
            difference = tower.box.value(gap) * tower.value(scale, tower.box) - tower.value(pair.exponent, tower.box)
            if pair.exponential == exponential and abs(difference) < 1:
                return known + pair.exponent * tower.power(scale, -1)
        constant = tower.adjoin(Kind.CONSTANT, gap, ring.zero).element
        self._constant_pairs.append(Pair(scale * constant, exponential, ring.zero))
        return known + constant

    def _power(self, w: Element, exponent: Rational, tree: Expr) -> Element:
        """The function `tree`, which is some value of w**exponent: a root of each factor, and a root of unity."""
        tower, ring = self.tower, self.ring
        require(abs(exponent.p) <= MAX_EXPONENT * exponent.q, f"an exponent is above {MAX_EXPONENT}")
        require(exponent.q <= MAX_ROOT, f"a root has a degree above {MAX_ROOT}")
        if exponent.q == 1 or not w:
            return tower.power(w, exponent.p)
        unit, powers = w.factor()
        factors = [(ring.irreducible(p), k) for p, k in powers.items()]
        factors += [(ring.number(prime), k) for prime, k in small_factors(abs(unit)).items()]
        found, sign = ring.one, 1 if unit > 0 else -1
        for factor, k in factors:
            if tower.value(factor, tower.box).real < 0:
                factor, sign = -factor, sign * (-1) ** (k % 2)
            found *= self._power_of_factor(factor, exponent * k)
        # Now (tree/found)**q = sign**p.
        ratio = tower.box.value(tree) / tower.value(found, tower.box)
        for k in range(4):
            if is_close(ratio, ball(0, 1) ** k):
                return found * tower.i**k
        root = tower.adjoin_root(tree / tower.tree(found), ring.number(sign ** (exponent.p % 2)), exponent.q)
        return found * root.element

    def _power_of_factor(self, factor: Element, exponent: Rational) -> Element:
        """Some value of factor**exponent."""
        if exponent.q == 1:
            return self.tower.power(factor, exponent.p)
        for generator in self.tower.members(factor.mask):
            if generator.var in self._slots and factor == generator.element:
                raise _TooCoarseError(self._slots[generator.var], exponent.q)
        if factor.key() not in self._roots:
            slot = self._next_slot(Kind.RADICAL, factor.is_constant)
            degree = self._plan.get(slot, 1) * exponent.q
            require(degree <= MAX_ROOT, f"a root has a degree above {MAX_ROOT}")
            root = self.tower.adjoin_root(Pow(self.tower.tree(factor), number(1, degree)), factor, degree)
            self._roots[factor.key()], self._slots[root.var] = root, slot
        root = self._roots[factor.key()]
        if root.degree % exponent.q:
            raise _TooCoarseError(self._slots[root.var], lcm(root.degree, exponent.q) // root.degree)
        whole = exponent.floor()
        return self.tower.power(factor, whole) * root.element ** ((exponent - whole) * root.degree).p

    def _next_slot(self, kind: Kind, is_constant: bool) -> _Slot:
        return kind, is_constant, sum(slot[:2] == (kind, is_constant) for slot in self._slots.values())
