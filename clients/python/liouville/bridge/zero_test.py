"""A sufficient test for zero that is valid for complex values of the symbols, and quicker than `simplify`."""

from collections import defaultdict
from collections.abc import Iterator
from math import lcm
from typing import Any

import sympy


def is_zero(expr: Any) -> bool:
    """As a quotient of polynomials in its functions and roots, where r**n is the radicand of a root r of degree n."""
    names = _Names(expr)
    quotient = names.rational(expr)
    symbols = sympy.Tuple(quotient, *[part for relation in names.relations for part in relation]).free_symbols
    field = sympy.QQ.frac_field(sympy.Dummy(), *sympy.ordered(symbols)).field
    top = field.from_expr(quotient).numer
    for root, degree, radicand in reversed(names.relations):
        index, power = field.symbols.index(root), field.from_expr(radicand)
        by_power: dict[int, Any] = defaultdict(dict)
        for monomial, coefficient in top.terms():
            whole, rest = divmod(monomial[index], degree)
            by_power[whole][(*monomial[:index], rest, *monomial[index + 1 :])] = coefficient
        most = max(by_power, default=0)
        parts = [field.ring(terms) * power.numer**k * power.denom ** (most - k) for k, terms in by_power.items()]
        top = sum(parts, field.ring.zero)
    return not top


def _powers(part: Any) -> Iterator[tuple[Any, Any, Any]]:
    """`part` is the product of base**(unit*times), with `times` rational. Only positive factors leave a base."""
    base, exponent = part.as_base_exp()
    if exponent.is_Integer:
        yield base, sympy.S.One, exponent
        return
    content, rest = sympy.expand(base).as_content_primitive(clear=True)
    factors = sympy.factorrat(content, limit=1000) | ({} if rest == 1 else {rest: 1})
    for term in sympy.Add.make_args(sympy.expand(exponent)):
        times, unit = term.as_coeff_Mul(rational=True)
        for factor, count in factors.items():
            yield sympy.sympify(factor), unit, times * count


class _Names:
    """A symbol for each function and root. Each relation is a root, its degree and its radicand, innermost first."""

    def __init__(self, expr: Any) -> None:
        self.relations: list[tuple[Any, int, Any]] = []
        self._symbols: dict[Any, Any] = defaultdict(sympy.Dummy)
        self._degrees: dict[Any, int] = defaultdict(lambda: 1)
        for part in expr.atoms(sympy.Pow, sympy.exp):
            for base, unit, times in _powers(part):
                self._degrees[base, unit] = lcm(self._degrees[base, unit], times.q)

    def rational(self, part: Any) -> Any:
        if part.is_Rational or part.is_Symbol:
            return part
        if part.is_Add or part.is_Mul:
            return part.func(*map(self.rational, part.args))
        if part is sympy.I:
            return self._root(part, 2, sympy.S.NegativeOne)
        if isinstance(part, sympy.sign) and part.args[0].is_real:
            return self._root(part, 2, sympy.S.One)
        if part.is_Pow or isinstance(part, sympy.exp):
            return sympy.Mul(*[self._power(*each) for each in _powers(part)])
        return self._symbols[sympy.expand_mul(part)]

    def _power(self, base: Any, unit: Any, times: Any) -> Any:
        if unit == 1 and times.is_Integer:
            return self.rational(base) ** times
        degree = lcm(self._degrees[base, unit], times.q)
        key = base, unit, degree
        return (self._root(key, degree, base) if unit == 1 else self._symbols[key]) ** (times * degree)

    def _root(self, key: Any, degree: int, radicand: Any) -> Any:
        if key not in self._symbols:
            inner = self.rational(radicand)
            self.relations.append((self._symbols[key], degree, inner))
        return self._symbols[key]
