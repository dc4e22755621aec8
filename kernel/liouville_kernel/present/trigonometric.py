"""Rational functions of t = tan(a/2), written in sin(a), cos(a) and tan(a); likewise for tanh."""

from __future__ import annotations

from typing import Final

from liouville_kernel.algebra.composition import Composition
from liouville_kernel.algebra.dense import is_hard_to_factor
from liouville_kernel.algebra.partial_fractions import partial_fractions
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.sampling import PRIME, power, quotient, sample
from liouville_kernel.algebra.univariate import degree, poles_in
from liouville_kernel.expressions.tree import Expr, call, number
from liouville_kernel.present.atoms import Atom, Spelling
from liouville_kernel.present.fourier import fourier_terms, write_fourier
from liouville_kernel.present.products import multiple, shorter, total
from liouville_kernel.present.shorten import Shortener

_COMPANION: Final = 0  # the ring's spare variable
_COMPANIONS: Final = {"sin": "cos", "cos": "sin", "tan": "sec"}
_PROBE: Final = 173_590_417
_OTHER_PROBE: Final = 911_382_323


class Form:
    """Functions of one of sin, cos and tan, with its companion as a square root."""

    def __init__(self, convert: Composition, writer: Shortener) -> None:
        self.convert, self.writer = convert, writer


def write_tangent(writer: Shortener, e: Element, var: int, loose: bool) -> Expr:
    if var not in writer.tangent_forms:
        writer.tangent_forms[var] = _Forms(writer, var)
    forms: _Forms = writer.tangent_forms[var]
    return forms.write(e, loose)


class _Forms:
    def __init__(self, writer: Shortener, var: int) -> None:
        self.writer, self.ring, self.var, self.atom = writer, writer.ring, var, writer.atom(var)
        assert self.atom.angle is not None
        self.t, self.sign, self.angle = self.ring.variable(var), self.atom.sign, multiple(self.atom.angle, number(2))
        self.suffix = "" if self.sign > 0 else "h"
        self.norm = 1 + self.t * self.t * self.sign
        self._trivial = self.t.num**5 - self.t.num  # the zeros and poles of sin, cos and tan
        self._forms: dict[str, Form] = {}
        self._direct: Shortener | None = None

    @property
    def direct(self) -> Shortener:
        """Writes in t itself."""
        if self._direct is None:
            self._direct = self._direct_writer()
        return self._direct

    def _direct_writer(self) -> Shortener:
        spellings = {p: spelling for p, spelling in self.writer.spellings.items() if p.mask >> self.var & 1}
        if self.sign > 0 and self.atom.angle is not None:
            (square,) = self.norm.factor()[1]
            spellings.setdefault(square, Spelling(rational(1), call("cos", self.atom.angle) ** -2))
        return self.writer.variant(self.ring, {self.var: self.atom.without_angle()}, spellings)

    def write(self, e: Element, loose: bool) -> Expr:
        sinusoids = fourier_terms(self.writer, e, self.var)
        if sinusoids is not None:
            best = write_fourier(self.writer, sinusoids, loose)
            if len(sinusoids) > 8 and not self._is_product_of_sinusoids(e):
                return best
            return shorter(self._by_symmetry(e, loose), best)
        return self._by_symmetry(e, loose)

    def _is_product_of_sinusoids(self, e: Element) -> bool:
        """Of several angles. As a sum it would double in length with each."""
        tangents = self.writer.tangents(e.mask)
        if tangents.bit_count() < 4 or is_hard_to_factor(e.num):
            return False
        return all((p.mask & tangents).bit_count() < 2 for p in e.factor()[1])

    def _by_symmetry(self, e: Element, loose: bool) -> Expr:
        all_poles = poles_in(e, self.var)
        poles = [p for p in all_poles if p.mask != 1 << self.var or self._trivial % p.poly]
        if self.atom.written:
            best = self.direct.write(e, loose)
            if poles or not all_poles or best.size <= 12 or all(p.is_variable for p in all_poles):
                return best
            return shorter(best, self._in_one_form(e, [], loose) or best)
        best = self._in_one_form(e, poles, loose) or self._by_poles(e, poles, loose)
        if len(e.num) <= 3 and all(p.is_variable for p in all_poles):
            half = self.direct.write(e, loose)
            return half if half.size + 1 < best.size else best
        return best

    def _mirror(self, name: str, at: int) -> int:
        """The other value of t at which the function is the same."""
        return PRIME - at if name == "cos" else quotient(self.sign if name == "sin" else -self.sign, at)

    def _in_one_form(self, e: Element, poles: list[Irreducible], loose: bool) -> Expr | None:
        """None unless the poles come in mirror pairs, so that no conjugate has to be multiplied in."""
        names = list(_COMPANIONS)
        if poles:
            whole = self.ring.product(dict.fromkeys(poles, 1))
            half, odd = divmod(degree(whole, self.var), 2)
            names = [] if odd else [name for name in names if self._has_mirrored_zeros(whole, half, name)]
        if len(names) > 1:
            value = sample(e, self.var, _PROBE)
            pure = [name for name in names if sample(e, self.var, self._mirror(name, _PROBE)) == value]
            if pure == ["tan"] and (self._norm_order(e) or (poles and not self.atom.quotients)):
                pure = []
            names = pure or names
            if len(names) > 1:
                names = [min(names, key=lambda name: self._reluctance(e, name, bool(pure)))]
        if not names:
            return None
        form = self._form(names[0])
        return form.writer.write(form.convert(e), loose)

    def _has_mirrored_zeros(self, polynomial: Element, half: int, name: str) -> bool:
        ratio = self._mirror_ratio(polynomial, half, name, _PROBE)
        return ratio == self._mirror_ratio(polynomial, half, name, _OTHER_PROBE)

    def _mirror_ratio(self, polynomial: Element, half: int, name: str, at: int) -> int:
        mirrored = sample(polynomial, self.var, self._mirror(name, at))
        weight = 1 if name == "cos" else power(at, 2 * half)
        return quotient(mirrored * weight % PRIME, sample(polynomial, self.var, at))

    def _reluctance(self, e: Element, name: str, pure: bool) -> float:
        """Poles of unequal order at mirror points make a form long; next, the user's own function is preferred."""
        orders = {0: 0, 1: 0, -1: 0}
        for p, k in poles_in(e, self.var).items():
            if p.mask == 1 << self.var and p.degree == 1 and len(p.poly) <= 2:
                end = 0 if p.is_variable else p.poly.coefficient(1).p
                orders[end if abs(end) < 2 else 2] = k
        at_infinity = max(0, degree(e, self.var) - sum(k * p.degree for p, k in poles_in(e, self.var).items()))
        swaps_ends = name != "cos"
        swaps_units = name == "cos" or (name == "tan") == (self.sign > 0)
        uneven = swaps_ends * abs(orders[0] - at_infinity) + swaps_units * (self.sign > 0) * abs(orders[1] - orders[-1])
        if name == "tan":
            return uneven + (-1 if pure and self._norm_order(e) == 0 else 0.8 if pure else 9)
        return uneven + 0.5 * (name != self.atom.favourite)

    def _norm_order(self, e: Element) -> int:
        return sum(k for p, k in e.den.items() if p.mask == 1 << self.var and not self.norm.num % p.poly)

    def _form(self, name: str) -> Form:
        if name not in self._forms:
            ring = self.ring.fork(inverses=False)
            ring.relations = [relation for relation in ring.relations if relation.var != _COMPANION]
            u, w, sign = ring.variable(self.var), ring.variable(_COMPANION), self.sign
            square = (1 - u * u) * sign if name == "cos" else 1 + u * u * (sign if name == "tan" else -sign)
            ring.relate(_COMPANION, (w.num * w.num) - square.num)
            image = w / (1 + u) if name == "cos" else (w - 1) / u * (sign if name == "tan" else -sign)
            companion = call(_COMPANIONS[name] + self.suffix, self.angle)
            priority = self.atom.priority
            root = Atom(companion, priority + 1)
            root.base, root.power = square, lambda k, j: companion ** (k + 2 * j)
            atoms = {self.var: Atom(call(name + self.suffix, self.angle), priority), _COMPANION: root}
            unit, factors = square.factor()
            spellings = {p: Spelling(1 / unit, companion**2) for p in factors if len(factors) == 1}
            writer = self.writer.variant(ring, atoms, spellings)
            writer.spelled_product = square / unit, Spelling(1 / unit, companion**2)
            self._forms[name] = Form(Composition(ring, {self.var: image}), writer)
        return self._forms[name]

    def _by_poles(self, e: Element, poles: list[Irreducible], loose: bool) -> Expr:
        ring = self.ring
        if any(p.top != self.var for p in poles):
            return self._quotient(e, poles)
        fractions = partial_fractions(e, self.var)
        plain, terms = [fractions.polynomial], []
        for p, digits in fractions.poles.items():
            parts = [digit * ring.product({p: -order}) for order, digit in digits.items()]
            if p not in poles:
                plain += parts
                continue
            part = ring.sum(parts)
            constant = not part.mask & self.writer.varying & ~(1 << self.var)
            terms.append(self._in_one_form(part, [p], loose and constant) or self._quotient(part, [p]))
        rest = ring.sum(plain)
        apart = total([self.writer.write(rest, loose), *terms])
        if (len(terms) == 1 and not rest.has(self.var)) or len(e.num) > 40:
            return apart
        return shorter(self._quotient(e, poles), apart)

    def _quotient(self, e: Element, poles: list[Irreducible]) -> Expr:
        """Each pole as a polynomial in sin and cos, under a numerator that takes up the rest."""
        factors = []
        for p, order in [(p, e.den[p]) for p in poles]:
            whole = self.ring.irreducible(p)
            polynomial = whole / self.norm ** ((degree(whole, self.var) + 1) // 2)
            factors.append(self.writer.write(polynomial) ** -order)
            e = e * polynomial**order
        return self.writer.times(self.writer.write(e), *factors)
