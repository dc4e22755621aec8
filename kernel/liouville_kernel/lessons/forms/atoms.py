"""Trees as rational functions of their atoms: the symbols, functions and roots in them.

Unlike a differential field, this knows nothing but the laws of powers, so it answers in the student's own terms.
"""

from collections.abc import Iterable
from math import comb, lcm, prod

from gmpy2 import remove

from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import Irreducible, variables_of
from liouville_kernel.algebra.ring import Element, Ring
from liouville_kernel.algebra.univariate import coefficients
from liouville_kernel.expressions.tree import (
    ONE,
    ZERO,
    Add,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    coefficient_of,
    is_negative,
    mul,
    number,
    power,
    terms_of,
    without_coefficient,
)
from liouville_kernel.lessons.forms.products import as_power, merged
from liouville_protocol.errors import TooLargeError

_MOST_DEGREE = 72
_MOST_TERMS = 4000
_MOST_ATOMS = 15
_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47)

Atom = tuple[Expr, Expr]  # a base, and an exponent without a coefficient


class Atoms:
    """The variable is the greatest. With `exact`, roots of constants never stay in a denominator."""

    def __init__(self, trees: Iterable[Expr], variable: str, exact: bool = False) -> None:
        self.variable = variable
        self._orders: dict[Atom, int] = {}  # the generator of an atom is its root of this order
        sizes = [self._collect(tree) for tree in trees]
        count = len(self._orders)
        if count > _MOST_ATOMS or any(
            degree > _MOST_DEGREE or min(terms, comb(degree + count, count)) > _MOST_TERMS for degree, terms in sizes
        ):
            raise TooLargeError("too large to work by hand")
        own = Sym(variable), ONE
        self._orders.setdefault(own, 1)
        self.ring = Ring(4 if count < 3 else 8 if count < 7 else _MOST_ATOMS + 2, 0)
        self._places: dict[Atom, int] = {}
        self._trees: dict[int, Expr] = {}
        self._radicands: dict[int, tuple[Expr, int, Element]] = {}
        self._is_plain = all(order == 1 and share is ONE for (_, share), order in self._orders.items())
        for atom in sorted(self._orders, key=lambda atom: (atom == own, variable in atom[0].free | atom[1].free)):
            self._places[atom] = place = self.ring.new_variable(False)
            self._trees[place] = power(atom[0], atom[1] / self._orders[atom])
        self.x = self._places[own]
        for (base, share), order in self._orders.items():
            if share is ONE and _is_compound(base):
                self._relate(self._places[base, share], base, order, exact)

    def _relate(self, place: int, base: Expr, order: int, exact: bool) -> None:
        radicand = self.element(base)
        if exact and self.variable not in base.free and not radicand.den:
            self.ring.relate(place, self.ring.space.gens[place] ** order - radicand.num)
        else:
            self._radicands[place] = base, order, radicand

    def _collect(self, tree: Expr) -> tuple[int, int]:
        """Bounds on the degree and on the number of terms."""
        if type(tree) is Num:
            return 0, 1
        if type(tree) is Add or type(tree) is Mul:
            degrees, terms = zip(*[self._collect(arg) for arg in tree.args], strict=True)
            return (max(degrees), sum(terms)) if type(tree) is Add else (sum(degrees), prod(terms))
        degree, count = 0, 1
        for base, share, k in _powers(tree):
            own, width = 1, 1
            if share is ONE and _is_compound(base):
                own, width = self._collect(base)
            if share is not ONE or k.bottom > 1 or not _is_compound(base):
                self._orders[base, share] = lcm(self._orders.get((base, share), 1), k.bottom)
            n = min(abs(k.top), _MOST_DEGREE + 1)
            degree, count = degree + own * n, count * min(comb(width + n - 1, n), _MOST_TERMS + 1)
        return degree, count

    def element(self, tree: Expr) -> Element:
        ring = self.ring
        if type(tree) is Num:
            return ring.number(tree.top) if tree.bottom == 1 else ring.number(tree.top) / tree.bottom
        if type(tree) is Add:
            return self.reduced(ring.sum([self.element(arg) for arg in tree.args]))
        if type(tree) is Mul:
            factors = [self.element(arg) for arg in tree.args]
        else:
            factors = [self._power(*each) for each in _powers(tree)]
        return prod(factors[1:], start=factors[0])

    def _power(self, base: Expr, share: Expr, k: Num) -> Element:
        compound = share is ONE and _is_compound(base)
        if compound and k.bottom == 1:
            return self.element(base) ** k.top
        order, generator = self._orders[base, share], self.ring.variable(self._places[base, share])
        n = k.top * order // k.bottom
        return self.element(base) ** (n // order) * generator ** (n % order) if compound else generator**n

    def reduced(self, e: Element) -> Element:
        """With no whole power of a radicand left as a power of its root, in the numerator."""
        for place, (_, order, radicand) in reversed(self._radicands.items()):
            if e.num.degree(place) >= order:
                root, shares = self.ring.variable(place), coefficients(e.numerator(), place)
                top = self.ring.sum([c * radicand ** (k // order) * root ** (k % order) for k, c in shares.items()])
                e = top * self.ring.product(e.den, 1, -1)
        return e

    def place(self, tree: Expr) -> int | None:
        """The variable that stands for a symbol or a function."""
        return self._places.get((tree, ONE)) if self._orders.get((tree, ONE)) == 1 else None

    def expanded(self, poly: Poly) -> Expr:
        places, terms = variables_of(poly.mask)[::-1], []
        for index in range(len(poly)):
            c = poly.coefficient(index)
            factors = [self._trees[p] ** k for p, k in zip(places, poly.exponents(index, places), strict=True) if k]
            terms.append(mul(number(c.p, c.q), *factors))
        return add(*terms) if self._is_plain else merged(add(*terms))

    def in_powers(self, e: Element) -> Expr:
        """A polynomial in the variable, highest power first."""
        x = self._trees[self.x]
        return add(*[self.factored(c) * x**k for k, c in coefficients(e, self.x).items()])

    def factored(self, e: Element, fully: bool = False) -> Expr:
        """Unless `fully`, factors of one multiplicity are multiplied together where that is shorter."""
        e = self.reduced(e) if self._radicands else e
        if not e or e.is_number:
            return number(e.value.p, e.value.q) if e else ZERO
        unit, powers = e.factor()
        scale: Expr = number(unit.p, unit.q)
        powers, factors = dict(powers), []
        for place, (base, _, radicand) in self._radicands.items():
            if self.ring.space.variables[place] in powers and not radicand.is_number:
                own, inner = radicand.factor()
                if n := _times_within(inner, powers):
                    powers.update({p: powers[p] - n * k for p, k in inner.items()})
                    scale *= number(own.p, own.q) ** -n
                    factors.append(base**n)
        groups: dict[tuple[int, bool], list[Poly]] = {}
        for p, k in sorted(powers.items(), key=lambda item: -item[0].top):
            if p.is_variable:
                factors.append(self._trees[p.top] ** k)
            elif k:
                groups.setdefault((k, self.variable in self._trees[p.top].free), []).append(p.poly)
        for (k, _), polys in groups.items():
            sums = [self.expanded(poly) for poly in polys]
            if len(polys) > 1 and not fully:
                whole = self.expanded(prod(polys[1:], start=polys[0]))
                sums = [whole] if whole.size < sum(each.size for each in sums) else sums
            for each in sums:
                if k % 2 and is_negative(scale) and any(map(is_negative, terms_of(each))):
                    scale, each = -scale, add(*[-term for term in terms_of(each)])
                factors.append(each**k)
        whole = mul(scale, *factors)
        return whole if self._is_plain else merged(whole)


def _times_within(inner: dict[Irreducible, int], powers: dict[Irreducible, int]) -> int:
    """The power of one product that another holds, of either sign."""
    shares = [int(powers.get(p, 0) / k) for p, k in inner.items()]
    return max(min(shares), 0) + min(max(shares), 0)


def _is_compound(base: Expr) -> bool:
    return type(base) in (Add, Mul, Num, Pow)


def _powers(tree: Expr) -> list[tuple[Expr, Expr, Num]]:
    """The tree as a product of base**(share*k). A root of a number is split by its small primes."""
    base, exponent = as_power(tree)
    if type(exponent) is not Num:
        return [(base, without_coefficient(term), coefficient_of(term)) for term in terms_of(exponent)]
    if type(base) is not Num or base.top < 0:
        return [(base, ONE, exponent)]
    found: list[tuple[Expr, Expr, Num]] = []
    for rest, sign in ((base.top, 1), (base.bottom, -1)):
        for prime in _SMALL_PRIMES:
            if rest % prime == 0:
                rest, k = map(int, remove(rest, prime))
                found.append((number(prime), ONE, number(exponent.value * k * sign)))
        if rest > 1:
            found.append((number(rest), ONE, number(exponent.value * sign)))
    return found


def factored(tree: Expr, variable: str, fully: bool = False) -> Expr:
    """As one fraction in lowest terms; the tree itself if that is too much work."""
    if not tree.args:
        return tree
    try:
        atoms = Atoms([tree], variable, exact=variable not in tree.free)
        return atoms.factored(atoms.element(tree), fully)
    except (TooLargeError, ArithmeticError):
        return tree


def shorter(tree: Expr, variable: str) -> Expr:
    """The tree, unless it is longer than its factored form."""
    if tree.size < 3:
        return tree
    other = factored(tree, variable)
    return other if other.size < tree.size else tree
