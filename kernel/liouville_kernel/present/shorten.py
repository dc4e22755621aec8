"""The shortest of the factored, partial-fraction and collected forms of an element, one variable at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from liouville_kernel.algebra.partial_fractions import expand_in, partial_fractions
from liouville_kernel.algebra.polynomials import Irreducible, variables_of
from liouville_kernel.algebra.ring import Element, Powers, Ring
from liouville_kernel.algebra.univariate import Modulus, coefficients, degree, poles_in
from liouville_kernel.present.absorption import absorbed_power
from liouville_kernel.present.atoms import Atom, Spellings, as_number
from liouville_kernel.present.products import product, total
from liouville_kernel.syntax.tree import ZERO, Expr, mul, number, power

Summand = tuple[Element, int, Powers]  # coefficient * variable**k * powers of polynomials in the variable
TangentWriter = Callable[["Shortener", Element, int, bool], Expr]
_FACTORING_LIMIT = 3000  # terms


def size(tree: Expr) -> int:
    return tree.size


class Shortener:
    def __init__(
        self,
        ring: Ring,
        atom_of: Callable[[int], Atom],
        spellings: Spellings,
        write_tangent: TangentWriter,
        varying: int,
        reciprocals: bool,
    ) -> None:
        """`spellings` are the user's own polynomials; `varying` are the variables that are not constants."""
        self.ring, self.atom_of, self.spellings, self.write_tangent = ring, atom_of, spellings, write_tangent
        self.varying, self.reciprocals = varying, reciprocals
        self._atoms: dict[int, Atom] = {}
        self._polynomials: dict[Irreducible, Expr] = {}
        self._main: dict[int, list[int]] = {}

    def atom(self, var: int) -> Atom:
        if var not in self._atoms:
            self._atoms[var] = self.atom_of(var)
        return self._atoms[var]

    def variant(self, ring: Ring, atoms: dict[int, Atom], spellings: Spellings) -> Shortener:
        """The same, but for some variables that now stand for something else."""
        changed = sum(1 << var for var in atoms)
        kept = {p: spelling for p, spelling in self.spellings.items() if not p.mask & changed}
        varying = self.varying | changed if changed & ~1 & self.varying else self.varying & ~1
        return Shortener(
            ring,
            lambda var: atoms.get(var) or self.atom(var),
            kept | spellings,
            self.write_tangent,
            varying,
            self.reciprocals,
        )

    def times(self, *factors: Expr) -> Expr:
        return product(factors, self.reciprocals)

    def tangents(self, mask: int) -> int:
        return sum(1 << var for var in variables_of(mask) if self.atom(var).angle is not None)

    def main_variable(self, e: Element) -> int:
        mask = e.mask
        if mask not in self._main:
            self._main[mask] = sorted(variables_of(mask), key=lambda var: -self.atom(var).priority)
        order = self._main[mask]
        if not e.den:
            return order[0]
        return next((var for var in order if all(p.top == var for p in poles_in(e, var))), order[0])

    def write(self, e: Element, loose: bool = False) -> Expr:
        """With `loose`, the result may differ from e by a constant."""
        if e.is_number or (loose and not e.mask & self.varying):
            return ZERO if loose else as_number(e.value)
        var = self.main_variable(e)
        if self.atom(var).angle is not None:
            return self.write_tangent(self, e, var, loose)
        if len(e.num) == 1:
            return self.factored(e, var)
        return self.in_variable(e, var, loose)

    def in_variable(self, e: Element, var: int, loose: bool) -> Expr:
        if any(p.top != var for p in poles_in(e, var)):
            return self.factored(e, var)
        summands = list(self._summands(e, var))
        if len(summands) == 1 and not (summands[0][2] and summands[0][0].has(var)):
            return self._sum(summands, var, loose)
        best = self._sum(summands, var, loose)
        if best.size <= 4 or len(e.num) > _FACTORING_LIMIT:
            return best
        options = [best, *self._regrouped(e, var, summands, loose)]
        if loose and (constant := self._constant_term(summands)):
            options.append(self.factored(e - constant, var))
        if not loose or len(options) == 1 or e.den:
            options.append(self.factored(e, var, summands))
        return min(options, key=size)

    def _summands(self, e: Element, var: int) -> Iterator[Summand]:
        if all(p.is_variable for p in poles_in(e, var)):
            yield from ((c, k, {}) for k, c in coefficients(e, var).items())
            return
        polynomial, poles = partial_fractions(e, var)
        yield from ((c, k, {}) for k, c in coefficients(polynomial, var).items())
        for p, digits in poles.items():
            for order, digit in reversed(digits.items()):
                yield (digit, -order, {}) if p.is_variable else (digit, 0, {p: -order})

    def _sum(self, summands: list[Summand], var: int, loose: bool) -> Expr:
        terms = []
        for c, k, powers in summands:
            if powers and c.has(var):
                terms.append(self.factored(c * self.ring.product(powers), var))
            elif powers or k:
                terms.append(self._term(c, var, k, powers))
            else:
                terms.append(self.write(c, loose))
        return total(terms)

    def _constant_term(self, summands: list[Summand]) -> Element | None:
        c = next((c for c, k, powers in summands if not (k or powers)), None)
        if c is None or not c.mask & self.varying:
            return c
        var = self.main_variable(c)
        if self.atom(var).angle is not None or any(p.top != var for p in poles_in(c, var)):
            return None
        return self._constant_term(list(self._summands(c, var)))

    def _regrouped(self, e: Element, var: int, summands: list[Summand], loose: bool) -> Iterator[Expr]:
        """Sums in powers of the user's own polynomials, and each pole's fractions put back together."""
        ring = self.ring
        whole = [(c, k) for c, k, powers in summands if not powers and k >= 0]
        fractions = [summand for summand in summands if summand[2] or summand[1] < 0]
        top = max((k for _, k in whole), default=0)
        if not top and len(fractions) < 3:
            return
        polynomial = ring.sum([c * ring.variable(var) ** k for c, k in whole])
        head = [self._sum([(c, k, {}) for c, k in whole], var, loose)]
        if fractions and len(whole) > 1:
            head.append(self.factored(polynomial, var))
        for p in self.spellings if self.atom(var).base is None else ():
            if p.top == var and p.degree <= top and (p.degree == 1 or len(whole) > 2):
                digits = expand_in(polynomial, Modulus.of(ring, p))
                if len(digits) <= len(whole) + (top > 1 or self.atom(var).tree.size > 1):
                    head.append(
                        self._sum([(c, 0, {p: k} if k else {}) for k, c in reversed(digits.items())], var, loose)
                    )
        groups: dict[Irreducible | None, list[Summand]] = {}
        for summand in fractions:
            groups.setdefault(next(iter(summand[2]), None), []).append(summand)
        tail = []
        for group in groups.values():
            options = [self._sum(group, var, False)]
            if len(group) > 1 and len(group) < len(summands):
                parts = [c * ring.variable(var) ** k * ring.product(powers) for c, k, powers in group]
                options.append(self.factored(ring.sum(parts), var))
            tail.append(min(options, key=size))
        yield total([min(head, key=size), *tail])

    def factored(self, e: Element, var: int, summands: list[Summand] | None = None) -> Expr:
        """The part without `var` times powers of polynomials in it; or, given its summands, times their sum."""
        unit, powers = e.factor()
        own = {p: k for p, k in powers.items() if p.mask >> var & 1}
        rest = {p: k for p, k in powers.items() if p not in own}
        content = self.ring.product(rest, unit)
        k = own.pop(self.ring.space.variables[var], 0)
        best = self._term(content, var, k, own)
        if summands and rest and len(summands) > 1 and (k < 0 or min(own.values(), default=0) < 0):
            inverse = self.ring.product({p: -k for p, k in rest.items()})
            inner = self._sum([(c * inverse, k, powers) for c, k, powers in summands], var, False)
            best = min(best, self.times(self.write(self.ring.product(rest)), inner), key=size)
        return best

    def _term(self, c: Element, var: int, k: int, powers: Powers) -> Expr:
        """c * variable**k * powers, where c lacks the variable."""
        atom = self.atom(var)
        factors = []
        for p, exponent in self._merged(powers):
            scale, tree = self._polynomial(p, var) if isinstance(p, Irreducible) else self._expanded(p, var)
            c = c * scale**exponent if scale != 1 else c
            factors.append(power(tree, number(exponent)))
        if k:
            if atom.scale is not None:
                c = c * atom.scale**k
            j = 0 if atom.base is None else absorbed_power(c, atom.base, self.tangents(atom.base.mask))
            if j and atom.base is not None and atom.power is not None:
                c = c / atom.base**j
                factors.insert(0, atom.power(k, j))
            else:
                factors.insert(0, atom.tree if k == 1 else power(atom.tree, number(k)))
        if c.is_number and not powers:
            return (
                mul(as_number(c.value), *factors)
                if k == 1 or not atom.tree.args
                else self.times(as_number(c.value), *factors)
            )
        return self.times(self.write(c), *factors)

    def _merged(self, powers: Powers) -> list[tuple[Irreducible | Element, int]]:
        """(x - 1)*(x + 1) as x**2 - 1."""
        if len(powers) < 2:
            return list(powers.items())
        merged: list[tuple[Irreducible | Element, int]] = []
        groups: dict[tuple[int, int], list[Irreducible]] = {}
        for p, k in powers.items():
            groups.setdefault((k, p.mask), []).append(p)
        for (k, mask), group in groups.items():
            if len(group) > 1 and not mask & self.ring.algebraic:
                whole = self.ring.product(dict.fromkeys(group, 1))
                if len(whole.num) + 1 < sum(len(p.poly) for p in group):
                    merged.append((whole, k))
                    continue
            merged += [(p, k) for p in group]
        return merged

    def _polynomial(self, p: Irreducible, var: int) -> tuple[Element, Expr]:
        """p = scale * tree."""
        if p in self.spellings:
            unit, tree = self.spellings[p]
            return self.ring.number(unit), tree
        scale = self.homogeniser(self.ring.irreducible(p), var)
        if p not in self._polynomials:
            self._polynomials[p] = self.collected(self.ring.irreducible(p) / scale, var)
        return scale, self._polynomials[p]

    def _expanded(self, e: Element, var: int) -> tuple[Element, Expr]:
        scale = self.homogeniser(e, var)
        return scale, self.collected(e / scale, var)

    def homogeniser(self, e: Element, var: int) -> Element:
        """What to take out of a polynomial so that its coefficients are polynomials in sines and cosines."""
        scale = self.ring.one
        for other in variables_of(e.mask & ~(1 << var) if var >= 0 else e.mask):
            atom = self.atom(other)
            if atom.angle is not None and not atom.written:
                scale = scale * (1 + self.ring.variable(other) ** 2 * atom.sign) ** (degree(e, other) // 2)
        return scale

    def collected(self, e: Element, var: int) -> Expr:
        summands = list(self._summands(e, var))
        best = self._sum(summands, var, False)
        if best.size > 8:
            return min(best, *self._regrouped(e, var, summands, False), best, key=size)
        return best
