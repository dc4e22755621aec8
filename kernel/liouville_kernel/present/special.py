"""Special functions as formulas: real forms where conjugates pair up, and factors that hold on every branch."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import reduce

from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients, poles_in
from liouville_kernel.expressions.tree import (
    ONE,
    PI,
    ZERO,
    Call,
    Expr,
    Num,
    call,
    factors_of,
    mul,
    number,
    power,
    split_coefficient,
    sqrt,
)
from liouville_kernel.fields.generators import Generator
from liouville_kernel.fields.radicals import integral_scale
from liouville_kernel.fields.signs import likely_sign
from liouville_kernel.integrals.special import (
    Argument,
    Combination,
    Function,
    Gamma,
    Log,
    Polylog,
    bound_root,
)
from liouville_kernel.present.atoms import as_number
from liouville_kernel.present.display import Display
from liouville_kernel.present.products import negate, total
from liouville_kernel.present.shorten import size

Summand = tuple[Element, Expr]  # their product
Terms = dict[Expr, Element]


def write_special(display: Display, special: Combination) -> Expr:
    return _Writer(display, special).write()


class _Writer:
    def __init__(self, display: Display, special: Combination) -> None:
        self.display, self.field, self.ring, self.special = display, display.field, display.field.ring, special
        self.times = display.writer.times
        self._arguments = [f.shape.v for monomial in special for f in monomial if isinstance(f.shape, Gamma)]
        self._written: dict[object, Expr] = {}
        self._summands: dict[Function, list[Summand]] = {}

    def tree(self, e: Element) -> Expr:
        key = e.key()
        if key not in self._written:
            self._written[key] = self.display.write(e)
        return self._written[key]

    def write(self) -> Expr:
        sums: dict[Expr | None, Terms] = {}  # by the polynomial over whose roots they run
        for monomial, coefficient in self.special.items():
            summands: list[Summand] = [(coefficient, ONE)]
            polynomial = None
            for function in monomial:
                shape = function.shape
                if isinstance(shape, Gamma | Polylog) and shape.roots:
                    self.display.symbol_for(self.field.members(bound_root(self.field).mask)[0].var, "t")
                    polynomial = self.tree(shape.roots.polynomial)
                    summands = [(c * shape.roots.weight, tree) for c, tree in summands]
                summands = [(a * b, mul(left, right)) for a, left in summands for b, right in self._expand(function)]
            terms = sums.setdefault(polynomial, {})
            for c, tree in summands:
                share, tree = split_coefficient(tree)
                terms[tree] = terms.get(tree, self.ring.zero) + c * int(share.numerator) / int(share.denominator)
        parts = []
        for polynomial, terms in sums.items():
            body = self._grouped(terms)
            parts.append(call("RootSum", polynomial, self.tree(bound_root(self.field)), body) if polynomial else body)
        return total(parts)

    def _grouped(self, terms: Terms) -> Expr:
        """Terms whose coefficients differ by a rational factor share them."""
        groups: dict[object, tuple[Element, list[tuple[Rational, Expr]]]] = {}
        for tree, c in terms.items():
            if c:
                lead = c.num.leading_coefficient()
                groups.setdefault((c / lead).key(), (c / lead, []))[1].append((lead, tree))
        parts = []
        for monic, group in groups.values():
            common = reduce(lambda a, b: a.gcd(b), [lead for lead, _ in group])
            options = [
                self._term(monic * scale, _collected([as_number(lead / scale) * tree for lead, tree in group]))
                for scale in dict.fromkeys((common, group[0][0], *([rational(1)] if monic == 1 else [])))
            ]
            parts.append(min(options, key=size))
        return total(parts)

    def _term(self, c: Element, tree: Expr) -> Expr:
        return self.times(self.tree(c), tree)

    def _expand(self, function: Function) -> list[Summand]:
        if function not in self._summands:
            shape, one = function.shape, self.ring.one
            if isinstance(shape, Gamma):
                summands = list(self._gamma(shape))
            elif isinstance(shape, Polylog):
                summands = [(one, self._polylog(shape))]
            elif isinstance(shape, Log):
                summands = [(one, call("log", self._argument(shape.argument)))]
            else:
                summands = [(one, self.tree(shape))]
            self._summands[function] = summands
        return self._summands[function]

    def _argument(self, argument: Argument) -> Expr:
        scale, top, bottom, exponent = argument
        whole, growth = self._exponential(exponent)
        top = top * whole
        options = [self.times(self.tree(scale * top), growth, 1 / self.tree(bottom))]
        if not scale.is_number:
            options.append(self.times(self.tree(top), growth, 1 / self.tree(bottom / scale)))
        if bottom != 1 and not bottom.mask & self.ring.algebraic:
            options.append(self.times(self.tree(scale * top / bottom), growth))
        return min(options, key=size)

    def _polylog(self, shape: Polylog) -> Expr:
        z = self._argument(shape.argument)
        if shape.order > 1:
            return call("polylog", number(shape.order), z)
        scale, top, bottom, exponent = shape.argument
        complement = total([ONE, negate(z)])
        if not exponent:
            unit, factors = (bottom - scale * top).factor()
            varying = self.ring.product({p: k for p, k in factors.items() if p.mask & self.ring.functions})
            rest = self.ring.product({p: k for p, k in factors.items() if not p.mask & self.ring.functions}, unit)
            complement = min(complement, self._argument(Argument(rest, varying, bottom, exponent)), key=size)
        return -call("log", complement)

    def _exponential(self, exponent: Element) -> Summand:
        """exp(c*log(w)) as w**c, and as an element if c is an integer."""
        whole, powers = self.ring.one, []
        members = self.field.members(exponent.mask)
        for g in sorted(members, key=lambda g: g.shift is None):
            if g.function != "log" or poles_in(exponent, g.var):
                continue
            terms = coefficients(exponent, g.var)
            if max(terms, default=0) != 1 or not (terms[1].is_constant or not (g.derivative or g.shift)):
                continue
            c = terms[1]
            exponent = exponent - c * (g.element - (g.shift or 0))
            if g.arguments and (k := c.as_integer()) is not None:
                whole = whole * g.arguments[0] ** k
            else:
                powers.append(power(self._inside(g), self.tree(c)))
        return whole, mul(*powers, call("exp", self.tree(exponent)))

    def _inside(self, logarithm: Generator) -> Expr:
        return logarithm.expr.args[0] if logarithm.expr else self.tree(logarithm.arguments[0])

    def _gamma(self, shape: Gamma) -> Iterator[Summand]:
        order, v, factor, exponent, circular, root, _ = shape
        phase = exponent - v
        if circular and -v in self._arguments and (not order or (root is not None and circular > 0)):
            yield from self._real_form(shape)
            return
        whole, growth = self._exponential(phase)
        if not order:
            argument = self.tree(v)
            is_log = type(argument) is Call and argument.name == "log"
            yield factor * whole, growth * (call("li", argument.args[0]) if is_log else call("Ei", argument))
        elif root is not None:
            k = v / (root * root)
            sign = self._sign(k)
            outside, inside = self._square_root(k * sign)
            function = call("erfi" if sign > 0 else "erf", self._scaled(root, outside, inside))
            yield factor * whole / (root * outside), mul(growth, sqrt(PI), function, 1 / sqrt(self.tree(inside)))
        else:
            z, s = self.tree(-v), self.tree(order)
            if (n := order.as_integer()) is not None:
                yield -factor * whole * (-v) ** -n, growth * call("uppergamma", s, z)
            else:
                function = call("uppergamma", s, z)
                if order.is_number and order.value > 0:  # then the factor's jump at z = 0 meets a zero
                    function, factor = call("gamma", s) - function, -factor
                yield -factor * whole, mul(growth, function, power(z, total([self.tree(-order)])))

    def _real_form(self, shape: Gamma) -> Iterator[Summand]:
        """One of two conjugates, in functions that it shares with the other; the imaginary parts then cancel."""
        _, v, factor, exponent, circular, root, _ = shape
        unit, suffix = (self.field.i, "") if circular > 0 else (self.ring.one, "h")
        if root is None:
            unit = unit * _leading_sign(v / unit)
            even, odd = (call(name + suffix + "i", self.tree(v / unit)) for name in "CS")
        else:
            unit = unit * self._sign(v / (root * root * unit))
            k, turn = v * 2 / (root * root * unit), sqrt(PI)
            if "pi" in self.field.memo and k.mask & self.field.pi.mask:
                k, turn = k / self.field.pi, ONE
            outside, inside = self._square_root(k)
            scaled, common = self._scaled(root, outside, inside) / turn, turn / sqrt(self.tree(inside))
            even, odd = (call("fresnel" + name, scaled) * common for name in "cs")
            factor = factor * 2 / (root * outside)
        way = _leading_sign((exponent - v) / unit)
        angle = self.tree((exponent - v) / unit * way)
        for a, first in ((factor, call("cos" + suffix, angle)), (factor * unit * way, call("sin" + suffix, angle))):
            if first != ZERO:
                yield a, first * even
                yield a * unit, first * odd

    def _sign(self, k: Element) -> int:
        return _leading_sign(k) if k.mask & self.field.i_mask else likely_sign(self.field, k)

    def _square_root(self, k: Element) -> tuple[Element, Element]:
        """k = outside**2 * inside. The functions that take the root are odd, so either root will do."""
        if k.mask & self.field.i_mask:
            return self.ring.one, k
        scale = integral_scale(k, 2)
        return scale.inverse(), k * scale * scale

    def _scaled(self, root: Element, outside: Element, inside: Element) -> Expr:
        """root * outside * sqrt(inside)."""
        radical = sqrt(self.tree(inside))
        options = self._term(root * outside, radical), self._term(root * outside * inside, 1 / radical)
        return min(*options, self.times(self.tree(root), self.tree(outside), radical), key=size)


def _collected(terms: list[Expr]) -> Expr:
    """The sum, with shared factors taken out greedily."""
    parts = []
    while terms:
        counts = Counter(factor for term in terms for factor in factors_of(term) if type(factor) is not Num)
        shared = [factor for factor, count in counts.items() if count > 1]
        if not shared:
            break
        best = max(shared, key=lambda factor: (counts[factor] - 1) * factor.size)
        rests = [mul(*[f for f in factors_of(term) if f != best]) for term in terms if best in factors_of(term)]
        parts.append(best * _collected(rests))
        terms = [term for term in terms if best not in factors_of(term)]
    return total([*parts, *terms])


def _leading_sign(e: Element) -> int:
    return -1 if e and e.num.leading_coefficient() < 0 else 1
