"""Rational functions of t = tan(a/2), written in sin(a), cos(a) and tan(a); likewise for tanh."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from liouville_kernel.algebra.composition import Composition, substitute
from liouville_kernel.algebra.partial_fractions import partial_fractions
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element, Ring
from liouville_kernel.algebra.univariate import coefficients, degree, poles_in
from liouville_kernel.present.absorption import bulk
from liouville_kernel.present.atoms import Atom, Spelling
from liouville_kernel.present.products import total
from liouville_kernel.present.shorten import Shortener, size
from liouville_kernel.syntax.tree import Add, Expr, add, call, number

_COMPANION = 0  # the ring's spare variable
_NAMES = {"sin": "cos", "cos": "sin", "tan": "sec"}


class Form(NamedTuple):
    """Functions of one of sin, cos and tan, with its companion as a square root."""

    mirror: Element  # the image of t that fixes the function
    convert: Composition
    writer: Shortener


def double(angle: Expr) -> Expr:
    spread = add(*[term * 2 for term in angle.args]) if type(angle) is Add else angle * 2
    return min(spread, angle * 2, key=size)


def write_tangent(writer: Shortener, e: Element, var: int, loose: bool) -> Expr:
    forms = writer.__dict__.setdefault("forms", {})
    if var not in forms:
        forms[var] = _Forms(writer, var)
    return forms[var].write(e, loose)  # type: ignore[no-any-return]


class _Forms:
    def __init__(self, writer: Shortener, var: int) -> None:
        self.writer, self.ring, self.var, self.atom = writer, writer.ring, var, writer.atom(var)
        assert self.atom.angle is not None
        self.t, self.sign, self.angle = self.ring.variable(var), self.atom.sign, double(self.atom.angle)
        self.suffix = "" if self.sign > 0 else "h"
        self.norm = 1 + self.t**2 * self.sign
        self._forms: dict[str, Form] = {}
        spellings = {p: spelling for p, spelling in writer.spellings.items() if p.mask >> var & 1}
        if self.sign > 0:
            (square,) = self.norm.factor()[1]
            spellings.setdefault(square, Spelling(1, call("cos", self.atom.angle) ** -2))
        self.direct = writer.variant(self.ring, {var: replace(self.atom, angle=None)}, spellings)

    def write(self, e: Element, loose: bool) -> Expr:
        if self.atom.written:
            best = self.direct.write(e, loose)
            if all(self._is_trivial(p) for p in poles_in(e, self.var)) and poles_in(e, self.var) and best.size > 12:
                return min(best, *self._whole(e, loose), best, key=size)
            return best
        options = list(self._whole(e, loose)) or list(self._by_poles(e, loose))
        best = min(options, key=size)
        if all(p.is_variable for p in poles_in(e, self.var)) or (len(e.num) <= 2 and len(e.den) < 3):
            half = self.direct.write(e, loose)
            return half if half.size + 1 < best.size else best
        return best

    def _is_trivial(self, p: Irreducible) -> bool:
        """A zero or pole of sin, cos or tan."""
        return p.mask == 1 << self.var and not (self.t**5 - self.t).num % p.poly

    def _form(self, name: str) -> Form:
        if name not in self._forms:
            ring = Ring(self.ring.boundary, self.ring.space.size - self.ring.boundary)
            ring.relations, ring.algebraic = list(self.ring.relations), self.ring.algebraic
            u, w, sign = ring.variable(self.var), ring.variable(_COMPANION), self.sign
            square = {"sin": 1 - u * u * sign, "cos": (1 - u * u) * sign, "tan": 1 + u * u * sign}[name]
            ring.relate(_COMPANION, (w.num * w.num) - square.num)
            image = {"sin": (1 - w) / u * sign, "cos": w / (1 + u), "tan": (w - 1) / u * sign}[name]
            mirror = -self.t if name == "cos" else self.t.inverse() * (sign if name == "sin" else -sign)
            companion = call(_NAMES[name] + self.suffix, self.angle)
            priority = self.atom.priority
            atoms = {
                self.var: Atom(call(name + self.suffix, self.angle), priority),
                _COMPANION: Atom(companion, priority + 1, base=square, power=lambda k, j: companion ** (k + 2 * j)),
            }
            convert = Composition(ring, {self.var: image})
            spellings = {}
            if name == "cos" or (name == "sin") == (sign < 0) or name == "tan":
                unit, factors = square.factor()
                if len(factors) == 1:
                    spellings[next(iter(factors))] = Spelling(1 / unit, companion**2)
            self._forms[name] = Form(mirror, convert, self.writer.variant(ring, atoms, spellings))
        return self._forms[name]

    def _suits(self, form: Form, poles: list[Irreducible]) -> bool:
        """Whether the poles come in mirror pairs, so that no conjugate has to be multiplied in."""
        images = (substitute(self.ring.irreducible(p), self.var, form.mirror).factor()[1] for p in poles)
        return all(any(q in image for q in poles) for image in images)

    def _whole(self, e: Element, loose: bool) -> Iterator[Expr]:
        poles = [p for p in poles_in(e, self.var) if not self._is_trivial(p)]
        converted = []
        for name in _NAMES:
            form = self._form(name)
            if self._suits(form, poles):
                image = form.convert(e)
                if name != "tan" or not image.has(_COMPANION) or poles:
                    converted.append((bulk(image) + 2 * image.has(_COMPANION), name, image))
        converted.sort(key=lambda entry: entry[0])
        for measure, name, image in converted:
            if measure <= 1.5 * converted[0][0] + 1:
                yield self._forms[name].writer.write(image, loose)
        if converted and not poles and e.den and degree(e, self.var) > 3:
            yield from self._multiple_angles(e, loose)

    def _multiple_angles(self, e: Element, loose: bool) -> Iterator[Expr]:
        """A polynomial in sin and cos as a sum of sin(k*a) and cos(k*a), by Chebyshev's polynomials."""
        form = self._form("cos")
        image = form.convert(e)
        if poles_in(image, self.var) or not 1 < degree(image, self.var) + image.has(_COMPANION) < 10:
            return
        u, terms = image.ring.variable(self.var), []
        for odd, part in coefficients(image, _COMPANION).items():
            basis = [image.ring.one, u * (2 if odd else 1)]
            while len(basis) <= degree(part, self.var):
                basis.append(u * basis[-1] * 2 - basis[-2])
            while part:
                k = degree(part, self.var)
                c = coefficients(part, self.var)[k] / basis[k].num.leading_coefficient()
                part = part - c * basis[k]
                wave = call(("sin" if odd else "cos") + self.suffix, self.angle * (k + odd))
                coefficient = self.writer.write(self.ring.adopt(c), loose and not k + odd)
                terms.append(self.writer.times(coefficient, wave))
        yield total(terms)

    def _by_poles(self, e: Element, loose: bool) -> Iterator[Expr]:
        ring = self.ring
        yield self._quotient(e)
        if any(p.top != self.var for p in poles_in(e, self.var)):
            return
        polynomial, poles = partial_fractions(e, self.var)
        plain, terms = [polynomial], []
        for p, digits in poles.items():
            parts = [digit * ring.product({p: -order}) for order, digit in digits.items()]
            if self._is_trivial(p):
                plain += parts
                continue
            part = ring.sum(parts)
            options = [*self._whole(part, loose and not part.mask & self.writer.varying & ~(1 << self.var))]
            options = options or [self._quotient(part), total([self._quotient(piece) for piece in parts])]
            terms.append(min(options, key=size))
        rest = ring.sum(plain)
        yield total([self.writer.write(rest, loose), *terms])

    def _quotient(self, e: Element) -> Expr:
        """Each pole as a polynomial in sin and cos, under a numerator that takes up the rest."""
        factors = []
        for p, order in poles_in(e, self.var).items():
            if not self._is_trivial(p):
                polynomial = self.ring.irreducible(p) / self.norm ** (
                    (degree(self.ring.irreducible(p), self.var) + 1) // 2
                )
                factors.append(self.writer.write(polynomial) ** number(-order))
                e = e * polynomial**order
        return self.writer.times(self.writer.write(e), *factors)
