"""The shortest of the factored, partial-fraction and collected forms of an element, one variable at a time.

Building a tree costs far more than counting its parts, so the forms are compared by estimate and one is built.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, Final

from liouville_kernel.algebra.dense import is_hard_to_factor
from liouville_kernel.algebra.partial_fractions import expand_in, partial_fractions
from liouville_kernel.algebra.polynomials import Irreducible, Powers, variables_of
from liouville_kernel.algebra.rationals import Rational
from liouville_kernel.algebra.ring import Element, Ring
from liouville_kernel.algebra.univariate import Modulus, coefficients, degree, poles_in
from liouville_kernel.expressions.tree import ZERO, Expr, Pow, Sym, number, power, product_of
from liouville_kernel.present.absorption import absorbed_power
from liouville_kernel.present.atoms import Atom, Spelling, Spellings, as_number
from liouville_kernel.present.products import product, total

TangentWriter = Callable[["Shortener", Element, int, bool], Expr]
_SHORT_ENOUGH: Final = 8
_COLLECTING_GAIN: Final = 0.8
_TOO_LONG_TO_MATTER: Final = 20_000


Summand = tuple[Element, int, Powers]  # coefficient * variable**k * powers of polynomials in the variable


def size(tree: Expr) -> int:
    return tree.size


class Shortener:
    def __init__(
        self,
        ring: Ring,
        atom_of: Callable[[int], Atom],
        spellings: Spellings,
        write_tangent: TangentWriter,
        variable: str,
        reciprocals: bool,
    ) -> None:
        """`spellings` are the user's own polynomials; with `reciprocals`, sec and csc may be written."""
        self.ring, self.atom_of, self.spellings, self.write_tangent = ring, atom_of, spellings, write_tangent
        self.variable, self.reciprocals = variable, reciprocals
        self.varying = ring.functions  # the variables that are not constants
        self.i: Element | None = None  # the imaginary unit, if the field has it
        self.spelled_product: tuple[Element, Spelling] | None = None  # as 1 - sin**2 is cos**2
        self.tangent_forms: dict[int, Any] = {}
        self._atoms: dict[int, Atom] = {}
        self._polynomials: dict[Irreducible, tuple[Element, Expr]] = {}
        self._weights: dict[Irreducible, float] = {}
        self._orders: dict[int, tuple[list[int], int]] = {}

    def atom(self, var: int) -> Atom:
        atom = self._atoms.get(var)
        if atom is None:
            atom = self._atoms[var] = self.atom_of(var)
        return atom

    def variant(self, ring: Ring, atoms: dict[int, Atom], spellings: Spellings) -> Shortener:
        """The same, but for some variables that now stand for something else."""
        changed = sum(1 << var for var in atoms)
        kept = {p: spelling for p, spelling in self.spellings.items() if not p.mask & changed}
        varying = self.varying | changed if changed & ~1 & self.varying else self.varying & ~1
        other = Shortener(ring, self.atom, kept | spellings, self.write_tangent, self.variable, self.reciprocals)
        other.varying = varying
        other._atoms.update(atoms)
        other.i = self.i and ring.adopt(self.i)
        return other

    def times(self, *factors: Expr) -> Expr:
        return product(list(factors), self.reciprocals)

    def tangents(self, mask: int) -> int:
        return sum(1 << var for var in variables_of(mask) if self.atom(var).angle is not None)

    def _order(self, mask: int) -> tuple[list[int], int]:
        """The variables by priority, and those among them that are more than a tree to raise to a power."""
        known = self._orders.get(mask)
        if known is None:
            order = list(variables_of(mask))
            if len(order) > 1:
                order = [var for _, var in sorted([(-self.atom(var).priority, var) for var in order])]
            known = self._orders[mask] = order, sum(1 << var for var in order if not self.atom(var).is_plain)
        return known

    def main_variable(self, e: Element) -> int:
        order = self._order(e.mask)[0]
        for var in order:
            for p in e.den:
                if p.top != var and p.mask >> var & 1:
                    break
            else:
                return var
        return order[0]

    def write(self, e: Element, loose: bool = False) -> Expr:
        """With `loose`, the result may differ from e by a constant."""
        if e.is_number or (loose and not e.mask & self.varying):
            return ZERO if loose else as_number(e.value)
        if len(e.num) == 1 and not self._order(e.mask)[1]:
            unit, powers = e.factor()
            return self._plain_product(unit, powers)
        var = self.main_variable(e)
        if self.atom(var).angle is not None:
            return self.write_tangent(self, e, var, loose)
        if len(e.num) == 1 or not self.varying >> var & 1 or any(p.top != var for p in poles_in(e, var)):
            return self.factored(e, var)
        return self._best_form(e, var, loose)

    def _best_form(self, e: Element, var: int, loose: bool) -> Expr:
        if self.atom(var).base is not None and not poles_in(e, var):
            powers = coefficients(e, var)
            if len(powers) == 1:
                ((k, c),) = powers.items()
                return self._term(c, var, k, {})
        if not loose and self.estimate(e) <= 3 + 2 * self.atom(var).tree.size:
            return self.factored(e, var)
        summands = self._summands(e, var)
        if len(summands) == 1 and not summands[0][0].has(var):
            return self._sum(summands, var, loose)
        constant = self._constant_term(summands) if loose else None
        cost, summands = self._cheapest_sum(summands, var, loose)
        if loose and cost <= _SHORT_ENOUGH:
            return self._sum(summands, var, loose)
        shifted = e - constant if constant else e
        whole = self.estimate(shifted)
        if constant and e.den and (unshifted := self.estimate(e)) < whole:
            whole = unshifted
        else:
            e = shifted
        # Of two forms of one size, a whole answer reads better as a sum and a coefficient as a product.
        if cost < whole or (loose and cost == whole):
            return self._sum(summands, var, loose, share=e)
        return self.factored(e, var)

    def estimate(self, e: Element) -> float:
        """About the size of the factored form."""
        if e.is_number:
            return 1 if e.value.q == 1 else 2
        if is_hard_to_factor(e.num):
            return 3 * len(e.num)
        unit, powers = e.factor()
        return int(abs(unit.p) != 1) + int(unit.q != 1) + self._weight_of(powers)

    def _weight_of(self, powers: Powers) -> float:
        weight = 0.0
        for p, k in powers.items():
            weight += self._weight(p) + int(abs(k) != 1)
        return weight

    def _weight(self, p: Irreducible) -> float:
        weight = self._weights.get(p)
        if weight is None:
            if p in self.spellings:
                weight = self.spellings[p].tree.size
            elif p.is_variable:
                weight = self.atom(p.top).tree.size
            else:
                weight = p.leaves * (1 if len(p.poly) < 4 else _COLLECTING_GAIN)
                for rank, var in enumerate(self._order(p.mask)[0]):
                    if (extra := self.atom(var).tree.size - 1) > 0:
                        count = p.occurrences(var)
                        weight += extra * (count if rank else min(count, p.poly.degree(var)))
            self._weights[p] = weight
        return weight

    def _cost(self, summands: list[Summand], var: int, loose: bool) -> float:
        cost, own = 0.0, self.atom(var).tree.size
        for c, k, powers in summands:
            if k or powers:
                if not c.is_number or abs(c.value) != 1:
                    cost += self.estimate(c) - int(c.is_number and abs(c.value.p) == 1)
                cost += self._weight_of(powers) + (own + (k != 1) if k else 0)
            elif not loose or c.mask & self.varying:
                cost += self.estimate(c)
        return cost

    def _summands(self, e: Element, var: int) -> list[Summand]:
        if all(p.is_variable for p in poles_in(e, var)):
            return [(c, k, {}) for k, c in coefficients(e, var).items()]
        fractions = partial_fractions(e, var)
        summands: list[Summand] = [(c, k, {}) for k, c in coefficients(fractions.polynomial, var).items()]
        for p, digits in fractions.poles.items():
            for order, digit in reversed(digits.items()):
                summands.append((digit, -order, {}) if p.is_variable else (digit, 0, {p: -order}))
        return summands

    def _cheapest_sum(self, summands: list[Summand], var: int, loose: bool) -> tuple[float, list[Summand]]:
        """The polynomial part may go in powers of a user's polynomial, and each part may be put together again."""
        groups: dict[object, list[Summand]] = {}
        for c, k, powers in summands:
            groups.setdefault(next(iter(powers)) if powers else k < 0, []).append((c, k, powers))
        cost = 0.0
        chosen: list[Summand] = []
        for key, group in groups.items():
            best = self._cost(group, var, loose), group
            if len(group) > 1 and 12 < best[0] < _TOO_LONG_TO_MATTER:
                for option in self._regrouped(group, var, key is False, len(groups) > 1):
                    if (price := self._cost(option, var, loose)) < best[0]:
                        best = price, option
            cost, chosen = cost + best[0], chosen + best[1]
        return cost, chosen

    def _regrouped(self, group: list[Summand], var: int, polynomial: bool, join: bool) -> Iterator[list[Summand]]:
        ring, top = self.ring, group[0][1]
        bases = []
        if polynomial and top > 1 and self.atom(var).base is None:
            raised = [p for p, spelling in self.spellings.items() if spelling.raised and not p.mask & ring.algebraic]
            bases = [p for p in raised if p.top == var and p.degree < top]
        if not (join or bases):
            return
        whole = ring.sum([c * ring.product(powers | {ring.space.variables[var]: k}) for c, k, powers in group])
        if join:
            yield [(whole, 0, {})]
        for p in bases:
            digits = expand_in(whole, Modulus.of(ring, p))
            if len(digits) <= len(group) + 1:
                yield [(c, 0, {p: k} if k else {}) for k, c in reversed(digits.items())]

    def _sum(self, summands: list[Summand], var: int, loose: bool, share: Element | None = None) -> Expr:
        """With `share`, the element itself, a large factor that all summands have is written once."""
        if share is not None and len(summands) > 1 and not is_hard_to_factor(share.num):
            common = {p: k for p, k in share.factor()[1].items() if not p.mask >> var & 1}
            for c, _, _ in summands if common else ():
                own = c.factor()[1]
                common = {p: k for p, k in common.items() if own.get(p) == k}
            if self._weight_of(common) * (len(summands) - 1) > 3 and not (loose and self._constant_term(summands)):
                inverse = self.ring.product({p: -k for p, k in common.items()})
                inner = self._sum([(c * inverse, k, powers) for c, k, powers in summands], var, False)
                return self.times(self.write(self.ring.product(common)), inner)
        terms = []
        for c, k, powers in summands:
            if c.has(var):
                terms.append(self.factored(c * self.ring.product(powers), var))
            else:
                terms.append(self._term(c, var, k, powers) if k or powers else self.write(c, loose))
        return total(terms)

    def _constant_term(self, summands: list[Summand]) -> Element | None:
        c = next((c for c, k, powers in summands if not (k or powers)), None)
        if c is None or not c.mask & self.varying:
            return c
        var = self.main_variable(c)
        if self.atom(var).angle is not None or any(not p.is_variable for p in poles_in(c, var)):
            return None
        return self._constant_term(self._summands(c, var))

    def factored(self, e: Element, var: int) -> Expr:
        """The part without `var`, in its own best form, times powers of polynomials in `var`."""
        if is_hard_to_factor(e.num):
            below = self.write(self.ring.product({p: -k for p, k in e.den.items()}))
            return self.times(self.collected(e.numerator(), var), below)
        unit, powers = e.factor()
        others = self.varying & ~(1 << var)
        if not self._order(e.mask)[1] and not any(p.mask & others and len(p.poly) > 2 for p in powers):
            return self._plain_product(unit, powers)
        own = {p: k for p, k in powers.items() if p.mask >> var & 1}
        content = self.ring.product({p: k for p, k in powers.items() if p not in own}, unit)
        return self._term(content, var, own.pop(self.ring.space.variables[var], 0), own)

    def _plain_product(self, unit: Rational, powers: Powers) -> Expr:
        """For variables that are plain trees. Constants come first."""
        constants: list[Expr] = []
        functions: list[Expr] = []
        simple = True
        for p, k in reversed(self._merged(powers)):
            if type(p) is Irreducible and p.is_variable:
                tree = self.atom(p.top).tree
            else:
                scale, tree = self._polynomial(p, None)
                unit = unit * scale.value**k
            simple = simple and not tree.args
            (functions if p.mask & self.varying else constants).append(tree if k == 1 else power(tree, number(k)))
        factors = [as_number(unit), *_symbols_first(constants), *_symbols_first(functions)]
        return product_of(factors) if simple else product(factors, self.reciprocals)

    def _term(self, c: Element, var: int, k: int, powers: Powers) -> Expr:
        """c * variable**k * powers, where c lacks the variable."""
        atom = self.atom(var)
        factors = []
        for p, exponent in self._merged(powers):
            scale, tree = self._polynomial(p, var)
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
        if c.is_number and not (atom.tree.args or powers):
            return product_of([as_number(c.value), *factors])
        return product([self.write(c), *factors], self.reciprocals)

    def _merged(self, powers: Powers) -> list[tuple[Irreducible | Element, int]]:
        """(x - 1)*(x + 1) as x**2 - 1."""
        merged: list[tuple[Irreducible | Element, int]] = []
        groups: dict[tuple[int, int], list[Irreducible]] = {}
        for p, k in powers.items():
            if p.is_variable:
                merged.append((p, k))
            else:
                groups.setdefault((k, p.mask), []).append(p)
        for (k, mask), group in groups.items():
            if len(group) > 1 and not mask & self.ring.algebraic:
                whole = self.ring.product(dict.fromkeys(group, 1))
                if len(whole.num) + 1 < sum(len(p.poly) for p in group):
                    merged.append((whole, k))
                    continue
            merged += [(p, k) for p in group]
        return merged

    def _polynomial(self, p: Irreducible | Element, var: int | None) -> tuple[Element, Expr]:
        """p = scale * tree, collected in `var` or else in its own main variable."""
        if isinstance(p, Element):
            if self.spelled_product and p == self.spelled_product[0]:
                return self.ring.number(self.spelled_product[1].unit), self.spelled_product[1].tree
            return self._expanded(p, var)
        known = self._polynomials.get(p)
        if known is None:
            if p in self.spellings:
                known = self.ring.number(self.spellings[p].unit), self.spellings[p].tree
            else:
                known = self._expanded(self.ring.irreducible(p), var)
            self._polynomials[p] = known
        return known

    def _expanded(self, e: Element, var: int | None) -> tuple[Element, Expr]:
        order, special = self._order(e.mask)
        if not special and (len(e.num) == 2 or len(order) == 1 or (len(e.num) == 3 and not e.mask & self.varying)):
            return self.ring.one, self._term_by_term(e, order)
        var = order[0] if var is None else var
        scale = self.homogeniser(e, special & ~(1 << var))
        if scaled := [other for other in variables_of(special) if self.atom(other).scale is not None]:
            scale = scale * self._hidden_content(e / scale, scaled, var)
        return scale, self.collected(e if scale == 1 else e / scale, var)

    def _hidden_content(self, e: Element, scaled: list[int], var: int) -> Element:
        """The factor that all terms of a polynomial share once its radicals are written as the trees they stand for."""
        ring = self.ring
        parts = [e]
        for other in scaled:
            stretch = self.atom(other).scale or ring.one
            parts = [c * stretch**k for part in parts for k, c in coefficients(part, other).items()]
        factored = [part.factor()[1] for part in parts]
        barred = ring.algebraic | self.tangents(e.mask) | 1 << var
        primes = {p: None for powers in factored for p in powers if not p.mask & barred}
        return ring.product({p: min(powers.get(p, 0) for powers in factored) for p in primes})

    def _term_by_term(self, e: Element, order: list[int]) -> Expr:
        simple = not any(self.atom(var).tree.args for var in order)
        if len(order) > 1:
            ranks = sorted([(self.varying >> var & 1, _alphabetical(self.atom(var).tree), -var) for var in order])
            order = [-var for _, _, var in ranks]
        variables = tuple(order)
        terms = []
        for index in range(len(e.num)):
            factors: list[Expr] = [as_number(e.num.coefficient(index))]
            for place, k in enumerate(e.num.exponents(index, variables)):
                if k:
                    factors.append(self.atom(variables[place]).tree ** k)
            terms.append(product_of(factors) if simple else product(factors, self.reciprocals))
        return total(terms if e.mask & self.varying or len(order) == 1 else terms[::-1])

    def homogeniser(self, e: Element, mask: int) -> Element:
        """What to take out of a polynomial so that its coefficients are polynomials in sines and cosines."""
        scale = self.ring.one
        for other in variables_of(e.mask & mask):
            atom = self.atom(other)
            if atom.angle is not None and not atom.written:
                scale = scale * (1 + self.ring.variable(other) ** 2 * atom.sign) ** (degree(e, other) // 2)
        return scale

    def collected(self, e: Element, var: int) -> Expr:
        """A polynomial in `var`, as a sum."""
        summands = self._summands(e, var)
        if summands[0][1] > 1 and any(spelling.raised and p.top == var for p, spelling in self.spellings.items()):
            summands = self._cheapest_sum(summands, var, False)[1]
        return self._sum(summands, var, False)


def _alphabetical(tree: Expr) -> tuple[int, str]:
    base = tree.base if type(tree) is Pow else tree
    return (0, base.name) if type(base) is Sym else (1, "")


def _symbols_first(trees: list[Expr]) -> list[Expr]:
    """Powers of symbols in the order of the alphabet, then all else as it comes."""
    for index in range(1, len(trees)):
        if _alphabetical(trees[index]) < _alphabetical(trees[index - 1]):
            return sorted(trees, key=_alphabetical)
    return trees
