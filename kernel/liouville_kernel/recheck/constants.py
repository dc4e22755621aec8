"""The constants of which a theorem tells more than their value."""

from itertools import combinations
from math import gcd

from liouville_kernel.algebra.dense import is_prime
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import components
from liouville_kernel.expressions.tree import PI, Call, Num, Sym
from liouville_kernel.recheck.tower import Generator, Kind, Tower


def is_parameter(t: Generator) -> bool:
    return t.kind is Kind.SYMBOL and type(t.symbol) is Sym and not t.derivative


def is_transcendental(tower: Tower, t: Generator) -> bool:
    """By Lindemann's theorem."""
    return t.symbol == PI or _under(tower, t, "exp") is not None or _under(tower, t, "log") is not None


def _under(tower: Tower, t: Generator, function: str) -> Num | None:
    """The q for which t is exp(q) or log(q), if that is real and neither 0 nor 1."""
    tree = tower.definitions.get(t.symbol.name) if type(t.symbol) is Sym else None
    if type(tree) is Call and tree.name == function and type(q := tree.args[0]) is Num:
        return q if (q.top if function == "exp" else 0 < q.top != q.bottom) else None
    return None


def rational_parts(tower: Tower, elements: list[Element]) -> list[Element] | None:
    """Their coefficients in Q(I, the variable, the parameters), of numbers that are independent over Q.

    Such are the products of real roots of primes (Besicovitch), each times 1, pi or one of the logarithms of some
    coprime fractions (Baker). None if the elements hold anything else.
    """
    mask = 0
    for e in elements:
        mask |= e.mask
    numbers = [t for t in tower.members(mask & ~tower.base.element.mask & ~tower.i.mask) if not is_parameter(t)]
    roots = [t for t in numbers if t.kind is Kind.RADICAL and (k := t.radicand.as_integer() or 0) > 1 and is_prime(k)]
    logarithms = {t.var: q.top * q.bottom for t in numbers if (q := _under(tower, t, "log")) is not None}
    linear = [t.var for t in numbers if t.var in logarithms or t.symbol == PI]
    mask = sum(1 << t.var for t in numbers)
    if len(roots) + len(linear) < len(numbers) or any(p.mask & mask for e in elements for p in e.den):
        return None
    terms = [term for e in elements for term in components(e, mask)]
    coprime = all(gcd(a, b) == 1 for a, b in combinations(logarithms.values(), 2))
    if not coprime or any(sum(m.num.degree(var) for var in linear) > 1 for m, _ in terms):
        return None
    return [c for _, c in terms]
