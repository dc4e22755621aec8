"""The logarithmic part as a formula: logarithms split into factors, merged again, and grouped by coefficient."""

from __future__ import annotations

from math import prod
from typing import Final

from liouville_kernel.algebra.composition import Composition
from liouville_kernel.algebra.linear import rational_combination
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, degree, formal_derivative, from_coefficients
from liouville_kernel.expressions.tree import (
    Add,
    Expr,
    I,
    Num,
    Pow,
    call,
    factors_of,
    is_negative,
    mul,
    number,
    product_of,
    walk,
)
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.fields.radicals import scratch_variable
from liouville_kernel.fields.signs import known_sign
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.integrals.terms import Logarithm, RootSum, Term, pair_logarithms
from liouville_kernel.present.absorption import bulk
from liouville_kernel.present.atoms import as_number
from liouville_kernel.present.continuity import (
    Staircase,
    as_arcsine,
    has_fewer_jumps_inverted,
    remove_periodic_jumps,
)
from liouville_kernel.present.display import Display
from liouville_kernel.present.products import multiple, negate, shorter, total
from liouville_kernel.present.shorten import size

_WORTH_FACTORING: Final = 120  # the degree of a RootSum


class Entry:
    def __init__(self, coefficient: Element, function: str, argument: Expr, positive: bool = False) -> None:
        """The function is empty for an angle that stands by itself."""
        self.coefficient, self.function, self.argument, self.positive = coefficient, function, argument, positive


class LogarithmWriter:
    """`in_field` grows by the terms that turn out to be elements, such as log(exp(x)) and atan(tan(x))."""

    def __init__(self, display: Display, in_field: Element, point: Point | None, absolute: bool) -> None:
        self.display, self.field, self.ring = display, display.field, display.field.ring
        self.point, self.absolute = point, absolute
        self.in_field = in_field
        self._primitives = [
            g
            for g in self.field.members(in_field.mask & self.ring.functions)
            if g.kind is Kind.PRIMITIVE and not g.special
        ]
        self._logarithms: dict[Irreducible, Element] = {}
        self._entries: list[Entry] = []
        self._root_sums: list[Expr] = []

    def write(self, terms: list[Term]) -> Expr:
        for term in terms:
            if isinstance(term, RootSum):
                self._root_sums.append(self._root_sum(term))
            elif term.function == "log":
                self._split(term.coefficient, term.argument)
            elif self._is_of_half_angle(term):
                self._split(term.coefficient / 2, (1 + term.argument) / (1 - term.argument))
            elif not self._joins_generator(term):
                self._inverse_tangent(term)
        for t in self._primitives:
            if t.function == "log":
                self._gather(t)
        contents = {p: self._content(p) for p in self._logarithms}
        for p, common in contents.items():
            self._split(self._logarithms[p], common)
        mask = 0
        for p in self._logarithms:
            mask |= p.mask
        for t in self.field.members(mask & self.ring.functions):
            if t.kind is Kind.TANGENT and t.meaning is None:
                self._trigonometric(t)
        self._plain_logarithms(contents)
        return total([*self._grouped(), *self._root_sums])

    def _gather(self, t: Generator) -> None:
        """Put the user's own logarithm back together, if all its factors are here in the right proportion."""
        factors = {p: k for p, k in t.arguments[0].factor()[1].items() if p.mask & self.ring.functions}
        shares = [self._logarithms.get(p, self.ring.zero) / k for p, k in factors.items()]
        if len(shares) > 1 and shares[0] and all(share == shares[0] for share in shares):
            self.in_field = self.in_field + shares[0] * t.element
            for p in factors:
                del self._logarithms[p]

    def _is_of_half_angle(self, term: Logarithm) -> bool:
        """2*atanh(tan(a/2)) is atanh(sin(a))."""
        w = term.argument
        if term.function != "atanh" or w.mask.bit_count() != 1 or len(w.num) > 1:
            return False
        (t,) = self.field.members(w.mask)
        return t.kind is Kind.TANGENT and t.sign > 0 and (w * w) in (t.element**2, t.element**-2)

    def _joins_generator(self, term: Logarithm) -> bool:
        if self._primitives:
            slope = Logarithm(self.ring.one, term.function, term.argument).derivative(self.field)
            for t in self._primitives:
                if t.derivative.den == slope.den and (share := rational_combination(slope, [t.derivative])):
                    self.in_field = self.in_field + term.coefficient * t.element * share[0]
                    return True
        return False

    def _split(self, coefficient: Element, argument: Element) -> None:
        field, ring = self.field, self.ring
        for p, k in argument.factor()[1].items():
            if not p.mask & ring.functions:
                continue
            t = field.generators[p.top]
            if p.is_variable and t.radicand is not None:
                self._split(coefficient * k / t.degree, t.radicand)
            elif p.is_variable and t.kind is Kind.EXPONENTIAL and t.arguments:
                self.in_field = self.in_field + coefficient * t.arguments[0] * k
            elif t.is_algebraic and (shift := self._hidden_radical(p, t)):
                self._split(coefficient * k, ring.irreducible(p) * shift)
                self._split(coefficient * -k, shift)
            else:
                self._add(p, coefficient * k)

    def _add(self, p: Irreducible, coefficient: Element) -> None:
        self._logarithms[p] = self._logarithms.get(p, self.ring.zero) + coefficient

    def _hidden_radical(self, p: Irreducible, y: Generator) -> Element | None:
        """x**2 + 1 + x*y is y*(y + x) for y**2 = x**2 + 1: the power of y that brings that out."""
        whole = self.ring.irreducible(p)

        def core(e: Element) -> float:
            return sum(
                bulk(self.ring.irreducible(q)) for q in e.factor()[1] if q.mask >> y.var & 1 and not q.is_variable
            )

        best = min(
            (y.element**k for k in range(min(y.degree, 6))), key=lambda shift: core(whole * shift) + 0.9 * (shift != 1)
        )
        return None if best == 1 else best

    def _trigonometric(self, t: Generator) -> None:
        """Logarithms of polynomials in tan(a/2), as those of polynomials in sin(a) and cos(a)."""
        ring, tau, atom = self.ring, t.element, self.display.writer.atom(t.var)
        assert atom.angle is not None
        norm = 1 + tau * tau * t.sign

        def take(e: Element) -> Element:
            return self._logarithms.pop(next(iter(e.factor()[1])), ring.zero)

        if t.sign > 0:
            of_norm = take(norm)
        else:
            plus, minus = take(1 + tau), take(1 - tau)
            of_norm = (plus + minus) / 2
            self.in_field = self.in_field + (plus - minus) * t.arguments[0]
        of_tangent, suffix = take(tau), "" if t.sign > 0 else "h"
        if atom.written:
            self._log(of_tangent, call("sin" + suffix, atom.angle))
            self._log(-of_tangent - of_norm * 2, call("cos" + suffix, atom.angle), t.sign < 0)
            return
        angle = multiple(atom.angle, number(2))
        if t.sign > 0:
            below, above = take(tau - 1) / 2, take(tau + 1) / 2
            self._one_plus_and_minus(below, above, call("sin", angle), call("cos", angle), 1)
            of_norm = of_norm + below + above
        held = [p for p in self._logarithms if p.mask >> t.var & 1 and not p.mask & ring.algebraic & ring.functions]
        for p in held:
            if p not in self._logarithms:
                continue
            coefficient, whole = self._logarithms[p], ring.irreducible(p)
            if degree(whole, t.var) % 2:
                partners = (q for q in held if q is not p and q.degree % 2 and self._logarithms.get(q) == coefficient)
                if (partner := next(partners, None)) is None:
                    continue
                whole = whole * ring.irreducible(partner)
                del self._logarithms[partner]
            del self._logarithms[p]
            half = degree(whole, t.var) // 2
            constants = self.display.writer.homogeniser(whole, whole.mask & ~ring.functions)
            self._log_of(coefficient, whole / norm**half / constants)
            of_norm = of_norm + coefficient * half
        below = of_tangent / 2
        self._one_plus_and_minus(
            below, -of_norm - below, call("cos" + suffix, angle), call("sin" + suffix, angle), t.sign
        )

    def _one_plus_and_minus(self, below: Element, above: Element, u: Expr, companion: Expr, sign: int) -> None:
        """below*log(1 - u) + above*log(1 + u), where 1 - u**2 = sign * companion**2."""
        if below == above:
            self._log(below * 2, companion)
        elif below == -above:
            self._entries.append(Entry(above * 2, "atanh" if sign > 0 else "acoth", u))
        else:
            self._log(below, 1 - u if sign > 0 else u - 1, True)
            self._log(above, 1 + u, True)

    def _log(self, coefficient: Element, argument: Expr, positive: bool = False) -> None:
        if coefficient:
            self._entries.append(Entry(coefficient, "log", argument, positive))

    def _log_of(self, coefficient: Element, argument: Element) -> None:
        if not coefficient or self._joins_generator(Logarithm(coefficient, "log", argument)):
            return
        sign, variable = known_sign(self.field, argument), self.field.variable
        factors = factors_of(self.display.write(argument))
        tree = mul(
            *[factor for factor in factors if variable in factor.free or len(factors) == 1 or self.display.names]
        )
        if type(tree) is Add and self._looks_negative(tree, sign):
            tree = negate(tree)
        self._log(coefficient, tree, sign != 0)

    def _looks_negative(self, tree: Add, sign: int) -> bool:
        if (sign or any(type(node) is Pow and node.exponent.size > 1 for node in walk(tree))) and self.point:
            return bool(self.point.value(tree).real < 0)
        return all(map(is_negative, tree.args))

    def _plain_logarithms(self, contents: dict[Irreducible, Element]) -> None:
        terms: list[Term] = [
            Logarithm(c, "log", self.ring.irreducible(p) / contents.get(p, 1)) for p, c in self._logarithms.items() if c
        ]
        terms = _multiplied_out(terms)
        for var in dict.fromkeys(p.top for p in self._logarithms):
            terms = terms if self.absolute else pair_logarithms(terms, var)
        for term in terms:
            assert isinstance(term, Logarithm)
            if term.function == "log":
                self._log_of(term.coefficient, term.argument)
            elif not self._joins_generator(term):
                self._inverse_tangent(term)

    def _content(self, p: Irreducible) -> Element:
        """The factor that p shows once its radicals are written as the user's, which differ by their scales."""
        ring = self.ring
        scaled = [y for y in self.field.members(p.mask & ring.algebraic & ring.functions) if y.scale is not None]
        if not scaled or any(y.scale and y.scale.mask & ring.algebraic for y in scaled):
            return ring.one
        shown = Composition(ring, {y.var: y.element * (y.scale or 1) for y in scaled})(ring.irreducible(p))
        return ring.product(
            {q: k for q, k in shown.factor()[1].items() if not q.mask & ring.algebraic & ring.functions}
        )

    def _inverse_tangent(self, term: Logarithm) -> None:
        field, write = self.field, self.display.write
        if term.function == "atan" and has_fewer_jumps_inverted(field, term.argument):
            term = Logarithm(-term.coefficient, "atan", term.argument.inverse())
        smooth = remove_periodic_jumps(field, term)
        if smooth is not None:
            if smooth.coefficient.mask & self.ring.reducible:  # a long coefficient, best written once
                k = 2 if smooth.angle.num.leading_coefficient().q % 2 == 0 else 1
                self._entries.append(Entry(smooth.coefficient / k, "", write(smooth.angle * k)))
            else:
                self.in_field = self.in_field + smooth.coefficient * smooth.angle
            if not isinstance(smooth, Staircase):
                if smooth.top:
                    self._odd(
                        smooth.coefficient,
                        "atan",
                        self.display.writer.times(write(smooth.top), write(smooth.bottom) ** -1),
                    )
                return
            self._odd(-smooth.coefficient, "atan", write(smooth.tangent))
        if (sine := as_arcsine(field, term)) is not None:
            self._odd(term.coefficient, "asin" if term.function == "atan" else "asinh", write(sine))
            return
        tree = self.display.write_argument(term.argument)
        if term.function == "atan" and _is_reciprocal_of_root(tree):
            term, tree = term.times(-1), tree**-1
        if term.function == "atanh" and self._is_outside_unit_interval(tree, term.argument):
            tree = self.display.writer.times(tree**-1)
        self._odd(term.coefficient, term.function, tree)

    def _is_outside_unit_interval(self, tree: Expr, w: Element) -> bool:
        """Then atanh(1/w) is the real one. A polynomial is left alone: it is small somewhere."""
        if self.point is None or not tree.free <= self.point.values.keys():
            return False
        if not w.mask & self.ring.algebraic & self.ring.functions:
            sign = known_sign(self.field, 1 - w * w)
            if sign or not any(p.mask & self.ring.functions for p in w.den):
                return sign < 0
        return bool(abs(self.point.value(tree)) > 1)

    def _odd(self, coefficient: Element, function: str, argument: Expr) -> None:
        """The sign goes outside, so that the argument starts with a positive function of the variable."""
        factors, variable = list(factors_of(argument)), self.field.variable
        for index, factor in enumerate(factors):
            varying = [term for term in factor.args if variable in term.free] if type(factor) is Add else []
            if varying and all(map(is_negative, varying)):
                factors[index], coefficient = negate(factor), -coefficient
        argument = product_of(factors)
        if is_negative(argument):
            coefficient, argument = -coefficient, -argument
        self._entries.append(Entry(coefficient, function, argument))

    def _grouped(self) -> list[Expr]:
        groups: list[tuple[Element, list[tuple[Rational, Entry]]]] = []
        for entry in self._entries:
            c = entry.coefficient
            for leader, members in groups:
                share = c.num.leading_coefficient() / leader.num.leading_coefficient()
                if leader.den == c.den and leader.num.times(share) == c.num:
                    members.append((share, entry))
                    break
            else:
                groups.append((c, [(rational(1), entry)]))
        return [self._group(leader, members) for leader, members in groups]

    def _group(self, leader: Element, members: list[tuple[Rational, Entry]]) -> Expr:
        times = self.display.writer.times
        calls: list[tuple[Rational, Expr]] = []
        merged: dict[Rational, list[tuple[int, Entry]]] = {}
        for share, entry in members:
            if entry.function == "log" and I not in walk(entry.argument):
                merged.setdefault(abs(share), []).append((1 if share > 0 else -1, entry))
            else:
                calls.append((share, self._call(entry.function, entry.argument, entry.positive)))
        for share, parts in merged.items():
            calls = self._merged(share, parts, leader) + calls
        apart = total([times(self.display.write(leader * share), tree) for share, tree in calls])
        if len(calls) == 1 or leader.is_number:
            return apart
        unit = calls[0][0]
        for share, _ in calls:
            unit = abs(unit).gcd(abs(share))
        inner = total([as_number(share / unit) * tree for share, tree in calls])
        return shorter(apart, times(self.display.write(leader * unit), inner))

    def _merged(self, share: Rational, parts: list[tuple[int, Entry]], leader: Element) -> list[tuple[Rational, Expr]]:
        """Logarithms with coefficients of one size: as one if they form a quotient, or if that saves much."""
        apart = [(share * sign, self._call("log", entry.argument, entry.positive)) for sign, entry in parts]
        if len(parts) == 1:
            return apart
        quotient = len({sign for sign, _ in parts}) == 2
        way = (1 if leader.num.leading_coefficient() > 0 else -1) if quotient else parts[0][0]
        argument = self.display.writer.times(*[entry.argument ** (sign * way) for sign, entry in parts])
        whole = self._call("log", argument, all(entry.positive for _, entry in parts))
        saving = sum(tree.size + 2 * (share != 1) for _, tree in apart) - whole.size
        return [(share * way, whole)] if saving > 5 or (quotient and len(parts) == 2) else apart

    def _call(self, function: str, argument: Expr, positive: bool) -> Expr:
        if not function:
            return argument
        if not self.absolute or positive or I in walk(argument) or function not in ("log", "atanh", "acoth"):
            return call(function, argument)
        if function == "log":
            return call("log", call("Abs", argument))
        return call("log", call("Abs", (1 + argument) / (1 - argument))) / 2

    def _root_sum(self, term: RootSum) -> Expr:
        z, write = scratch_variable(self.field), self.display.write
        polynomial, weight, argument = (from_coefficients(self.ring, dict(enumerate(row)), z) for row in term.rows)
        bound = self.display.symbol_for(z, "t")
        modulus, slope = Modulus(polynomial, z), formal_derivative(polynomial, z)
        coefficient = self._weight_over_slope(weight, slope, modulus)
        primitive = self.ring.product({p: 1 for p in polynomial.factor()[1] if p.mask >> z & 1})
        tree = write(argument)
        tree = (
            product_of([factor for factor in factors_of(tree) if self.field.variable in factor.free])
            if argument.den
            else tree
        )
        return call("RootSum", self.display.writer.collected(primitive, z), bound, coefficient * call("log", tree))

    def _weight_over_slope(self, weight: Element, slope: Element, modulus: Modulus) -> Expr:
        writer, write = self.display.writer, self.display.write
        if modulus.degree > _WORTH_FACTORING and slope.mask | weight.mask == 1 << modulus.var and len(slope.num) > 1:
            return writer.times(writer.collected(weight, modulus.var), writer.collected(slope, modulus.var) ** -1)
        options = [weight / slope]
        if modulus.degree <= 8:
            options.append(modulus.reduce(weight * modulus.invert(slope)))
        return min([write(option) for option in options], key=size)


def _is_reciprocal_of_root(tree: Expr) -> bool:
    """atan(1/sqrt(u)) may as well be -atan(sqrt(u))."""
    tree = -tree if is_negative(tree) else tree
    exponent = tree.exponent if type(tree) is Pow else None
    return type(exponent) is Num and exponent.top < 0 and exponent.bottom % 2 == 0


def _multiplied_out(terms: list[Term]) -> list[Term]:
    """log(x - 1) + log(x**2 + x + 1) as log(x**3 - 1)."""
    groups: list[list[Logarithm]] = []
    for term in terms:
        assert isinstance(term, Logarithm)
        alike = (g for g in groups if g[0].coefficient == term.coefficient and g[0].argument.mask == term.argument.mask)
        if (group := next(alike, None)) is None:
            groups.append([term])
        else:
            group.append(term)
    merged: list[Term] = []
    for first, *others in groups:
        if not others:
            merged.append(first)
            continue
        whole = prod((term.argument for term in others), start=first.argument)
        short = len(whole.num) <= max(len(term.argument.num) for term in (first, *others))
        merged += [Logarithm(first.coefficient, first.function, whole)] if short else [first, *others]
    return merged
