"""Writing the elements of one field as trees, in the integrand's own functions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Final

from liouville_kernel.algebra.composition import substitute
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import components, degree
from liouville_kernel.expressions.tree import Add, Call, Expr, Num, Pow, Sym, call, fresh_symbol, number, power
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.present.absorption import bulk
from liouville_kernel.present.atoms import Atom, Spelling, Spellings
from liouville_kernel.present.products import multiple, shorter, total
from liouville_kernel.present.shorten import Shortener
from liouville_kernel.present.trigonometric import write_tangent

_FUNCTION: Final = 1_000_000
_SHORT_ARGUMENT: Final = 12
_LONGEST_SPELLING: Final = 24


class Display:
    def __init__(self, field: Field, known: dict[Expr, Element], names: Mapping[int, str] | None = None) -> None:
        """`known` are the user's subexpressions; variables with `names` are written as those symbols."""
        self.field, self.known, self.names = field, known, dict(names or {})
        calls = [node for node in known if type(node) is Call and node.name not in ("exp", "log")]
        reciprocals = any(node.name in ("sec", "csc", "sech", "csch") for node in calls)
        self._sinusoids = [node for node in calls if node.name.removesuffix("h") in ("sin", "cos", "sec", "csc")]
        self.poles: dict[Irreducible, None] = {}  # of all that has been written
        self.writer = Shortener(field.ring, self._atom, self._spellings(), write_tangent, field.variable, reciprocals)
        self.writer.i = field.i if field.i_mask else None

    def _spellings(self) -> Spellings:
        """The user's sums under powers and functions, which an answer should keep whole."""
        found: Spellings = {}
        ring = self.field.ring
        if self.names:
            return found
        for node in self.known:
            inner = node.args[0] if type(node) is Pow or (type(node) is Call and node.name != "exp") else None
            e = self.known.get(inner) if type(inner) is Add and inner.size <= _LONGEST_SPELLING else None
            if inner is None or e is None or e.den or not 1 < len(e.num) <= len(inner.args):
                continue
            if any(g.scale or g.shift for g in self.field.members(e.mask)) or e.mask & ring.algebraic & ring.functions:
                continue
            unit, factors = e.factor()
            if list(factors.values()) == [1]:
                (p,) = factors
                raised = type(node) is Pow and (
                    type(node.exponent) is not Num or abs(node.exponent.top) > node.exponent.bottom
                )
                if raised or p not in found:
                    found[p] = Spelling(1 / unit, inner, raised)
        return found

    def write(self, e: Element, loose: bool = False) -> Expr:
        """With `loose`, up to an added constant."""
        field = self.field
        for p in e.den:
            self.poles[p] = None
        e = self._as_shown(e)
        best = self._by_radicals(e, self.writer.write(e, loose))
        return self._with_algebraic_denominators(e, best) if e.den and e.mask & field.ring.algebraic else best

    def _scaled_by_tangents(self, e: Element) -> list[Generator]:
        radicals = self.field.members(e.mask & e.ring.algebraic & e.ring.functions)
        return [y for y in radicals if y.scale is not None and self.writer.tangents(y.scale.mask)]

    def _by_radicals(self, e: Element, best: Expr) -> Expr:
        """Factors in tan(a/2) cancel against the scale of a radical only within its own summand."""
        radicals = self._scaled_by_tangents(e) if len(e.num) > 1 else []
        parts = components(e, sum([1 << y.var for y in radicals])) if radicals else []
        return shorter(best, total([self.writer.write(m * c) for m, c in parts])) if len(parts) > 1 else best

    def _as_shown(self, e: Element) -> Element:
        """The variable of a branch constant such as atan(tan(x)) - x comes to stand for the function alone."""
        for generator in self.field.members(e.mask & ~self.field.ring.functions):
            if generator.branch and generator.var not in self.names:
                self.writer.varying |= self._is_varying_branch(generator) << generator.var
                if generator.shift is not None:
                    e = substitute(e, generator.var, generator.element + generator.shift)
        return e

    def write_argument(self, e: Element) -> Expr:
        """Also tries constant radicals in the denominator: (a - 2*a**(2/3)*x)/a is (a**(1/3) - 2*x)/a**(1/3)."""
        ring = self.field.ring
        below: list[Expr] = []
        for y in (
            self.field.members(e.mask & ring.algebraic & ~ring.functions & ~ring.reducible) if len(e.num) > 1 else ()
        ):
            if y.degree <= 8:
                root = y.element / y.scale if y.scale else y.element
                options = [e * root**k for k in range(y.degree)]
                k = min(
                    range(y.degree), key=[bulk(option) + 0.25 * bool(k) for k, option in enumerate(options)].__getitem__
                )
                e, below = options[k], [*below, self.writer.atom(y.var).tree ** -k]
        tree = self.write(e)
        plain = not any(g.shift or g.kind is Kind.TANGENT for g in self.field.members(e.mask))
        if type(tree) is Add and plain and any(p.mask & ring.functions for p in e.den):
            tree = self.writer.factored(e, self.writer.main_variable(e))  # a quotient, so that it can be inverted
        return self.writer.times(tree, *below) if below else tree

    def _with_algebraic_denominators(self, e: Element, best: Expr) -> Expr:
        """Undo the multiplication by conjugates: 1/(1 + sqrt(x)) is kept as (1 - sqrt(x))/(1 - x)."""
        ring, factors = self.field.ring, []
        for p, inverse in list(ring.inverted.items()):
            if p.is_variable or p.mask & ring.algebraic & ~e.mask or not any(q in e.den for q in inverse.den):
                continue
            divisor, count = ring.irreducible(p), 0
            while _pole_weight(following := e * divisor) < _pole_weight(e):
                e, count = following, count + 1
            if count:
                factors.append((divisor, count))
        if not factors:
            return best
        below = []
        for divisor, count in factors:
            scaled = self._scaled_by_tangents(divisor)
            scale = ring.one if scaled else self.writer.homogeniser(divisor, -1)
            for y in scaled:
                scale = scale * (y.scale or ring.one) ** degree(divisor, y.var)
            below.append(self._by_radicals(divisor / scale, self.writer.write(divisor / scale)) ** -count)
            e = e / scale**count
        return shorter(best, self.writer.times(self.writer.write(e), *below))

    def _is_varying_branch(self, generator: Generator) -> bool:
        return generator.branch and not (generator.base is not None and generator.base.is_constant)

    def symbol_for(self, var: int, stem: str) -> Sym:
        """A name for a variable that is not the user's."""
        if var not in self.names:
            taken = frozenset(self.names.values()).union(*[node.free for node in self.known], [self.field.variable])
            self.names[var] = fresh_symbol(stem, taken).name
        return Sym(self.names[var])

    def _atom(self, var: int) -> Atom:
        generator = self.field.generators[var]
        varies = bool(generator.derivative) or self._is_varying_branch(generator)
        if var in self.names or (generator.kind is Kind.VARIABLE and generator.expr is None):
            return Atom(self.symbol_for(var, "u"), _FUNCTION + self.field.ring.space.size - var if varies else 0)
        tree = self._shown(generator)
        priority = _FUNCTION * varies + (
            0 if var == self.field.i_mask.bit_length() - 1 else 300 * tree.size - var + 300
        )
        # Its scale is in tan(a/2), so it must be written before that variable comes to stand for sin(a) or the like.
        for other in self.field.members(generator.scale.mask) if generator.scale else ():
            if other.kind is Kind.TANGENT:
                priority = max(priority, self.writer.atom(other.var).priority + 2)
        atom = Atom(tree, priority, generator.scale and self._as_shown(generator.scale))
        if generator.kind is Kind.TANGENT and type(tree) is Call:
            atom.angle, atom.sign = tree.args[0], generator.sign
            doubled = multiple(atom.angle, number(2))
            names = [node.name[:3] for node in self._sinusoids if node.args[0] == doubled]
            atom.written = not names and (tree in self.known or call("cot" + tree.name[3:], atom.angle) in self.known)
            atom.favourite = "sin" if ("sin" in names or "csc" in names) or not names else "cos"
            atom.quotients = any(
                call(name + tree.name[3:], doubled) in self.known for name in ("tan", "cot", "sec", "csc")
            )
            atom.harmonics = len(names) < len(self._sinusoids) or len(self.known) < 7
        elif generator.base is not None and (generator.index or type(tree) is Pow):
            index = generator.index
            atom.base = self._as_shown(generator.base)
            atom.power = lambda k, j: tree ** (k + index * j) if index else tree**k * power(tree.args[0], number(j))
        return atom

    def _shown(self, generator: Generator) -> Expr:
        expr = generator.expr
        if generator.index and expr is None and generator.base is not None:
            base = self.write(generator.base)
            if len(generator.base.num) == 2 and generator.base.den and generator.base.is_constant:
                ring, den = self.field.ring, generator.base.den
                terms = [ring.fraction(ring.space.monomial(m).times(c), den) for m, c in generator.base.num.terms()]
                base = shorter(base, total([self.write(term) for term in reversed(terms)]))
            if type(base) is Pow and type(base.exponent) is Num and abs(base.exponent.value) < 1:
                return power(base.base, base.exponent / generator.index)
            return power(base, number(1, generator.index))
        if generator.meaning is not None:
            return self.write(generator.meaning)
        if expr is None or (type(expr) is Call and generator.arguments and expr.size > _SHORT_ARGUMENT):
            rewritten = call(generator.function, *[self.write(argument) for argument in generator.arguments])
            return rewritten if expr is None or (rewritten.size < expr.size and not generator.scale) else expr
        return expr


def _pole_weight(e: Element) -> float:
    functions = e.ring.functions
    return sum(k * p.poly.total_degree() for p, k in e.den.items() if p.mask & functions) or bulk(e) / 1000
