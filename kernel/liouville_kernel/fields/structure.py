"""The Risch structure theorems: when an exponential or a logarithm is new (Bronstein, section 9.3).

Every exponential, tangent, logarithm and inverse function of a field gives a pair with exp(exponent) = exponential.
Another pair depends on these exactly when the derivative of its exponent is a rational combination of theirs. Among
constants the same holds for the exponents themselves, by Schanuel's conjecture; answers list that assumption.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from math import lcm
from typing import Final

from mypy_extensions import mypyc_attr

from liouville_kernel.algebra.balls import ball, integer_relation, precision
from liouville_kernel.algebra.linear import rational_combination
from liouville_kernel.algebra.multiplicative import is_multiplicatively_new
from liouville_kernel.algebra.rationals import Rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import Call, Expr, I, Pow, call, number, sqrt
from liouville_kernel.fields.doubts import Branch, Doubt
from liouville_kernel.fields.field import Field, UnsupportedError
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.fields.radicals import principal_root, root_of_unity
from liouville_kernel.fields.signs import is_numeric, is_real, known_sign
from liouville_kernel.functions.evaluation import Point

_MAX_RELATION: Final = 100_000
_COMPLEMENTS: Final = [{"asin", "acos"}, {"asec", "acsc"}]  # each pair adds up to pi/2 in the whole plane


class RefineError(Exception):
    """A root of an exponential generator is needed: start again with that root as the generator."""

    def __init__(self, factors: dict[Hashable, int]) -> None:
        super().__init__("a generator is too coarse")
        self.factors = factors


Quotient = tuple[Element, Element]  # not divided yet, since that costs a factorisation and is seldom needed


@mypyc_attr(serializable=True)
class Pair:
    def __init__(
        self, generator: Generator, exponent: Element, slope: Element, exponential: Quotient, origin: Hashable = None
    ) -> None:
        """`slope` is D(exponent); `origin` is what an exponential generator was made for."""
        self.generator, self.exponent, self.slope, self.origin = generator, exponent, slope, origin
        self._quotient = exponential

    @property
    def exponential(self) -> Element:
        top, bottom = self._quotient
        if bottom != 1:
            self._quotient = top / bottom, top.ring.one
        return self._quotient[0]


class Exponential:
    """exp(unit * angle) is wanted; `sign` is 0 for exp itself, +1 for sin and cos, and -1 for sinh and cosh."""

    def __init__(
        self, angle: Element, sign: int, origin: Expr, angle_expr: Expr | None = None, base: Element | None = None
    ) -> None:
        """`base` is that of a power a**b."""
        self.angle, self.sign, self.origin, self.angle_expr, self.base = angle, sign, origin, angle_expr, base


class Logarithm:
    """t = `shown`, with exp(unit * t) = `quotient`."""

    def __init__(
        self,
        shown: Expr | None,
        function: str,
        argument: Element,
        unit: Element,
        derivative: Element,
        quotient: Quotient,
        within: tuple[Expr, Element] | None = None,
    ) -> None:
        """`within` is a sum t + offset that is to be the generator, and that offset."""
        self.shown, self.function, self.argument, self.unit = shown, function, argument, unit
        self.derivative, self.quotient, self.within = derivative, quotient, within

    def exponential(self) -> Element:
        top, bottom = self.quotient
        return top if bottom == 1 else top / bottom


@mypyc_attr(serializable=True)
class Structure:
    def __init__(self, field: Field, refinements: dict[Hashable, int], convert: Callable[[Expr], Element]) -> None:
        self.field, self.refinements, self.convert = field, refinements, convert
        self.functions: list[Pair] = []
        self.constants: list[Pair] = []

    def exponential(self, wanted: Exponential) -> list[tuple[Pair | Element, int]]:
        """Factors and their integer exponents."""
        field = self.field
        exponent = wanted.angle * field.i if wanted.sign > 0 else wanted.angle
        factors: list[tuple[Pair | Element, int]] = []
        if slope := field.derivative(exponent):
            shares = rational_combination(slope, [pair.slope for pair in self.functions])
            if shares is None:
                return [self._new_exponential(wanted, exponent, slope)]
            used = [(self.functions[index], share) for index, share in shares.items()]
            exponent = exponent - field.ring.sum([pair.exponent * share for pair, share in used])
            if not exponent.is_constant:
                raise UnsupportedError("a generator has a hidden constant")
            factors = self._powers(used)
            if field.notes is not None and any(pair.origin != (wanted.origin, True) for pair, _ in used):
                sources = [pair.generator.element for pair, _ in used]
                why = "{} is not new: by the structure theorem it is algebraic in " + ", ".join(["{}"] * len(used))
                field.note("tower", why, wanted.origin, *sources)
            wanted = Exponential(-exponent * field.i if wanted.sign > 0 else exponent, wanted.sign, wanted.origin)
        return factors + self._constant_exponential(wanted, exponent, factors) if exponent else factors

    def _constant_exponential(
        self, wanted: Exponential, exponent: Element, others: list[tuple[Pair | Element, int]]
    ) -> list[tuple[Pair | Element, int]]:
        field = self.field
        known = [pair.exponent for pair in self.constants]
        if exponent.mask & field.i_mask and "pi" in field.memo:
            known.append(field.i * field.pi * 2)
        shares = rational_combination(exponent, known)
        if shares is None or any(self._needs_root_of_branch(index, share) for index, share in shares.items()):
            way = (
                -1
                if wanted.angle.num.leading_coefficient() < 0 and wanted.angle_expr is None and not wanted.base
                else 1
            )
            pair, count = self._new_exponential(
                Exponential(wanted.angle * way, wanted.sign, wanted.origin, wanted.angle_expr, wanted.base),
                exponent * way,
                field.ring.zero,
            )
            count *= way
            generator = pair.generator
            if any(g.branch for g in field.members(exponent.mask)):
                field.doubt(Doubt.BRANCH_OF_LOGARITHM)
                generator.branch = True
                if abs(count) == 1 and not wanted.sign and others:
                    generator.expr, generator.scale = wanted.origin**count, value_of(others, -count, field.ring.one)
            return [(pair, count)]
        turns = shares.pop(len(self.constants), None)
        factors = self._powers([(self.constants[index], share) for index, share in shares.items()])
        return factors if turns is None else [*factors, (root_of_unity(field, turns), 1)]

    def _needs_root_of_branch(self, index: int, share: Rational) -> bool:
        """Which root of unity that is depends on the interval, so it is carried as one more constant."""
        return share.q != 1 and index < len(self.constants) and self.constants[index].generator.shift is not None

    def _powers(self, used: list[tuple[Pair, Rational]]) -> list[tuple[Pair | Element, int]]:
        if coarse := {pair.origin: share.q for pair, share in used if share.q != 1 and pair.origin}:
            raise RefineError(coarse)
        return [(pair if share.q == 1 else self._root(pair, share.q), share.p) for pair, share in used]

    def _root(self, pair: Pair, n: int) -> Element:
        """exp(exponent/n) for a logarithm or an inverse function: a radical."""
        field, generator = self.field, pair.generator
        shown = generator.expr
        if generator.function == "log":
            if type(shown) is Call:
                return self.convert(shown.args[0] ** number(1, n))
            return principal_root(field, pair.exponential, n)
        if type(shown) is not Call:
            return principal_root(field, pair.exponential, n)
        u = shown.args[0] if shown.name in ("atan", "atanh") else 1 / shown.args[0]
        if n == 2 and shown.name in ("atanh", "acoth"):
            return self.convert((1 + u) / sqrt(1 - u**2))
        if n == 2 and shown.name in ("atan", "acot"):
            return self.convert((1 + I * u) / sqrt(1 + u**2))
        unit = pair.exponent / generator.element
        imaginary = bool(unit.mask)
        size = number(int((unit * -field.i if imaginary else unit).value), n)
        return principal_root(field, pair.exponential, n, call("exp", size * (I if imaginary else 1) * shown))

    def _new_exponential(self, wanted: Exponential, exponent: Element, slope: Element) -> tuple[Pair, int]:
        field, sign = self.field, wanted.sign
        origin = wanted.origin, bool(slope)
        count = self.refinements.get(origin, 1)
        share = 2 * count if sign else count
        argument = wanted.angle / share
        function = ("exp", "tan", "tanh")[sign]
        shown = None if wanted.angle_expr is None else call(function, wanted.angle_expr / share)
        if wanted.base is not None and type(wanted.origin) is Pow:
            shown = wanted.origin.base ** (wanted.origin.exponent / count)
        real = is_real(field, argument)
        generator = field.adjoin(
            Kind.TANGENT if sign else Kind.EXPONENTIAL,
            rate=field.derivative(argument),
            sign=sign,
            expr=shown,
            function=function,
            arguments=(argument,),
            base=wanted.base,
            real=real,
            positive=real and not sign,
        )
        t = generator.element * field.i if sign > 0 else generator.element
        pair = Pair(generator, exponent / count, slope / count, (1 + t, 1 - t) if sign else (t, field.ring.one), origin)
        if slope:
            self._note_new(generator, "its argument's derivative")
        (self.functions if slope else self.constants).append(pair)
        return pair, count

    def _note_new(self, generator: Generator, what: str) -> None:
        if self.field.notes is None:
            return
        earlier = [pair.generator.element for pair in self.functions]
        why = f"{what} is not zero"
        if earlier:
            why = f"{what} is no rational combination of the logarithmic derivatives behind " + ", ".join(
                ["{}"] * len(earlier)
            )
        self.field.note(
            "tower", f"{{}} is a new transcendental by the structure theorem: {why}", generator.element, *earlier
        )

    def logarithm(self, wanted: Logarithm) -> Element:
        if not wanted.derivative:
            return self._constant_logarithm(wanted)
        slope = wanted.derivative * wanted.unit
        shares = rational_combination(slope, [pair.slope for pair in self.functions])
        if shares is None:
            return self._new_logarithm(wanted)
        used = [(self.functions[index], share) for index, share in shares.items()]
        known = self.field.ring.sum([pair.exponent * share for pair, share in used]) / wanted.unit
        n = lcm(*[share.q for _, share in used])
        ratio = wanted.exponential() ** n * value_of([(pair, int(share * n)) for pair, share in used], -1, None)
        if not ratio.is_constant:
            raise UnsupportedError("a generator has a hidden constant")
        self.field.note("tower", "{} is not new: on each interval it is {} plus a constant", wanted.shown, known)
        first = used[0][0].generator
        if {wanted.function, first.function} in _COMPLEMENTS and first.arguments == (wanted.argument,):
            return known + self.field.pi / 2
        if n == 1 and self._splits_exactly(wanted, used, ratio):
            return known + self.log_of_constant(ratio)
        return known + self._branch_constant(wanted, known, ratio, n)

    def _splits_exactly(self, wanted: Logarithm, used: list[tuple[Pair, Rational]], ratio: Element) -> bool:
        """log(c*w) = log(c) + log(w) when c or w is positive."""
        if wanted.function != "log" and not (wanted.function in ("atanh", "acoth") and ratio == 1):
            first = used[0][0].generator
            return first.function == wanted.function and first.arguments == (wanted.argument,)
        others = [(pair, share) for pair, share in used if not self._has_real_exponent(pair)]
        if len(others) != 1:
            return not others
        pair, share = others[0]
        return share == 1 and pair.generator.function == wanted.function and known_sign(self.field, ratio) > 0

    def _has_real_exponent(self, pair: Pair) -> bool:
        return is_real(self.field, pair.exponent)

    def log_of_constant(self, c: Element) -> Element:
        ring = self.field.ring
        return self._constant_logarithm(Logarithm(None, "log", c, ring.one, ring.zero, (c, ring.one)))

    def _branch_constant(self, wanted: Logarithm, known: Element, ratio: Element, n: int) -> Element:
        """t - known, which is log(ratio)/(n*unit) plus a multiple of 2*pi*I/(n*unit)."""
        field = self.field
        if field.base_point and wanted.shown:
            principal = self.log_of_constant(ratio)
            point = field.base_point
            gap = (point.value(wanted.shown) - field.value(known, point)) * field.value(wanted.unit, point) * n
            turns = ((gap - field.value(principal, point)) / (2 * ball.pi() * ball(0, 1))).real.unique_fmpz()
            if turns is None:
                raise UnsupportedError("the branch of a logarithm could not be told")
            field.fixed_branches.append(
                Branch.LOGARITHM if wanted.function in ("log", "atanh", "acoth") and not turns else Branch.ANGLE
            )
            return (principal + field.i * field.pi * (2 * int(turns)) if turns else principal) / (wanted.unit * n)
        field.doubt(Doubt.BRANCH_OF_LOGARITHM)
        generator = field.adjoin(Kind.SYMBOL, expr=wanted.shown, function=wanted.function, shift=-known, branch=True)
        self.constants.append(
            Pair(generator, generator.element * wanted.unit * n, field.ring.zero, (ratio, field.ring.one))
        )
        return generator.element

    def _new_logarithm(self, wanted: Logarithm) -> Element:
        field, u = self.field, wanted.argument
        if wanted.within:
            shown, offset = wanted.within
            generator = field.adjoin(Kind.PRIMITIVE, wanted.derivative + field.derivative(offset), expr=shown)
            self._note_new(generator, "its logarithm's derivative")
            self.functions.append(Pair(generator, generator.element - offset, wanted.derivative, wanted.quotient))
            return generator.element - offset
        real = known_sign(field, u) > 0 if wanted.function == "log" else False
        generator = field.adjoin(
            Kind.PRIMITIVE if wanted.derivative else Kind.SYMBOL,
            wanted.derivative,
            expr=wanted.shown,
            function=wanted.function,
            arguments=(u,),
            real=real or (wanted.function in ("atan", "acot", "asinh", "acsch") and is_real(field, u)),
        )
        pair = Pair(generator, generator.element * wanted.unit, wanted.derivative * wanted.unit, wanted.quotient)
        if wanted.derivative:
            self._note_new(generator, "its derivative")
        (self.functions if wanted.derivative else self.constants).append(pair)
        if generator.real and not wanted.derivative and u.is_number:
            generator.positive = u.value > (wanted.function == "log")
        return generator.element

    def _constant_logarithm(self, wanted: Logarithm) -> Element:
        field = self.field
        w = wanted.exponential()
        if wanted.function == "log":
            if w == 1:
                return field.ring.zero
            for pair in self.constants:
                generator = pair.generator
                if generator.function == "log" and generator.arguments == (w,):
                    return generator.element
                if generator.function == "exp" and generator.real and w.has(generator.var):
                    k = w.factor()[1].get(field.ring.space.variables[generator.var], 0)
                    if k:
                        return pair.exponent * k + self.log_of_constant(w / generator.element**k)
        if not is_multiplicatively_new(w, [pair.exponential for pair in self.constants]):
            numeric = is_numeric(field, w.mask)
            if (numeric or field.base_point) and (value := self._by_relation(wanted, w)) is not None:
                if not numeric:
                    is_angle = (value.mask | wanted.unit.mask) & field.i_mask
                    field.fixed_branches.append(Branch.ANGLE if is_angle else Branch.LOGARITHM)
                return value
            field.doubt(Doubt.CONSTANT_LOGARITHMS)  # a search that fails proves nothing
        return self._new_logarithm(wanted)

    def _by_relation(self, wanted: Logarithm, w: Element) -> Element | None:
        """Guess an integer relation among the exponents in ball arithmetic, and prove it on the exponentials."""
        field = self.field
        pairs = [
            pair
            for pair in self.constants
            if not pair.generator.branch and (field.base_point or is_numeric(field, pair.exponent.mask))
        ]
        bits = 60 + 30 * len(pairs)
        with precision(2 * bits + 64):
            point = Point(field.typical_point().values)
            shown = point.value(wanted.shown) if wanted.shown else field.value(w, point).log()
            values = [field.value(pair.exponent, point) for pair in pairs]
            weights = integer_relation([*values, ball.pi() * ball(0, 2), shown * field.value(wanted.unit, point)], bits)
        if weights is None:
            return None
        *shares, turns, own = weights
        if max(map(abs, weights)) > _MAX_RELATION or w**own != value_of(
            list(zip(pairs, shares, strict=True)), -1, field.ring.one
        ):
            return None
        total = field.ring.sum([pair.exponent * share for pair, share in zip(pairs, shares, strict=True)])
        return (total + field.i * field.pi * (2 * turns) if turns else total) / (wanted.unit * -own)


def value_of(
    factors: list[tuple[Pair | Element, int]] | list[tuple[Pair, int]], sign: int, one: Element | None
) -> Element:
    """The product of the factors to their exponents times `sign`."""
    total = one
    for f, k in factors:
        power = (f.exponential if isinstance(f, Pair) else f) ** (sign * k)
        total = power if total is None else total * power
    assert total is not None
    return total
