"""Names in place of the transcendental functions that stand under a root, a logarithm or an absolute value.

Then every branch point is algebraic in the names. An identity that holds for all their values holds for those that
the functions take, in every period at once.
"""

from fractions import Fraction
from math import gcd, lcm

from liouville_kernel.calculus.verification.judgement import NotEstablishedError
from liouville_kernel.calculus.verification.reasons import Inapplicable
from liouville_kernel.expressions.tree import (
    HYPERBOLIC,
    ONE,
    TRIGONOMETRIC,
    ZERO,
    Add,
    Call,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    call,
    coefficient_of,
    mul,
    rebuild,
    walk,
    without_coefficient,
)
from liouville_kernel.indefinite.branch_points import argument_of, branch_points, distinct_nodes

_Family = tuple[Expr | str, Expr]  # "angle", "exp" or the base of a power; and what its argument is a multiple of
_MAX_MULTIPLE, _MAX_TERMS = 24, 12


class Coordinates:
    def __init__(self, trees: list[Expr]) -> None:
        nodes = [node for node in distinct_nodes(trees) if node.free]
        arguments = [argument_of(node) for node in nodes if branch_points(node) is not None]
        inner = [node for node in distinct_nodes(arguments) if node.free and _is_transcendental(node)]
        if any(I in walk(node) or (type(node) is Call and node.name in ("floor", "RootSum")) for node in inner):
            raise NotEstablishedError(Inapplicable.JUMP_UNDER_BRANCHES)
        self.named = set(distinct_nodes(inner))  # these must be real for the names to be
        self.names: list[str] = []
        self.signs: dict[str, int] = {}
        self._images: dict[Expr, Expr] = {node: self._name() for node in inner if not _multiples(node)}
        wanted = {family for node in inner for family in _multiples(node) if family[1].free}
        self._units: dict[_Family, tuple[Expr, Fraction]] = {}
        for node in nodes:
            for family, k in _multiples(node).items():
                if family in wanted:
                    name, unit = self._units.get(family) or (self._name(int(family[0] != "angle")), k)
                    common = Fraction(gcd(unit.numerator, k.numerator), lcm(unit.denominator, k.denominator))
                    self._units[family] = name, common

    def _name(self, sign: int = 0) -> Expr:
        self.names.append(name := f"coordinate {len(self.names)}")
        if sign:
            self.signs[name] = sign
        return Sym(name)

    def shape(self, node: Expr) -> Expr:
        """The node itself, over the images of its arguments."""
        return rebuild(node, [self.image(arg) for arg in node.args])

    def image(self, node: Expr) -> Expr:
        if not (node.args and node.free and self.names):
            return node
        if node not in self._images:
            multiples = _multiples(node)
            named = not self._units.keys().isdisjoint(multiples)
            self._images[node] = self._expanded(node, multiples) if named else self.shape(node)
        return self._images[node]

    def _expanded(self, node: Expr, multiples: dict[_Family, Fraction]) -> Expr:
        """By the addition theorems; the name of an angle is the tangent of half its unit."""
        counts = [(self._units[f][0], int(k / self._units[f][1])) for f, k in multiples.items() if f in self._units]
        if sum(abs(n) for _, n in counts) > _MAX_MULTIPLE:
            raise NotEstablishedError(Inapplicable.FREQUENCIES)
        others = [f[1] * k.numerator / k.denominator for f, k in multiples.items() if f not in self._units]
        rest = self.image(add(*others))
        if type(node) is Pow:
            return mul(self.image(node.base) ** rest, *[name**n for name, n in counts])
        assert type(node) is Call
        if node.name in TRIGONOMETRIC:
            cos, sin = call("cos", rest), call("sin", rest)
            for t, n in counts:
                c, s = _multiple_angle(t, n)
                cos, sin = cos * c - sin * s, sin * c + cos * s
        else:
            growth = mul(call("exp", rest), *[name**n for name, n in counts])
            if node.name == "exp":
                return growth
            cos, sin = (growth + 1 / growth) / 2, (growth - 1 / growth) / 2
        quotients = {"sin": (sin, ONE), "cos": (cos, ONE), "tan": (sin, cos)}
        quotients |= {"csc": (ONE, sin), "sec": (ONE, cos), "cot": (cos, sin)}
        top, bottom = quotients[node.name[:3]]
        return top / bottom


def _multiple_angle(t: Expr, n: int) -> tuple[Expr, Expr]:
    """The real and imaginary parts of (1 + I*t)**(2*n) / (1 + t**2)**n."""
    parts: list[Expr] = [ZERO, ZERO]
    binomial = 1
    for k in range(2 * abs(n) + 1):
        parts[k % 2] += t**k * (binomial * (-1) ** (k // 2))
        binomial = binomial * (2 * abs(n) - k) // (k + 1)
    scale = (1 + t**2) ** -abs(n)
    return parts[0] * scale, parts[1] * scale * (1 if n > 0 else -1)


def _is_transcendental(node: Expr) -> bool:
    if type(node) is Pow:
        return type(node.exponent) is not Num
    return type(node) is Call and node.name not in ("Abs", "sign")


def _multiples(node: Expr) -> dict[_Family, Fraction]:
    """The terms of an angle or an exponent."""
    kind: Expr | str
    if type(node) is Pow and type(node.exponent) is not Num:
        kind = node.base
    elif type(node) is Call and (node.name in TRIGONOMETRIC + HYPERBOLIC or node.name == "exp"):
        kind = "angle" if node.name in TRIGONOMETRIC else "exp"
    else:
        return {}
    found: dict[_Family, Fraction] = {}
    for term in multiplied_out(node.args[-1]):
        family, k = (kind, without_coefficient(term)), coefficient_of(term)
        found[family] = found.get(family, Fraction(0)) + Fraction(k.top, k.bottom)
    return {family: k for family, k in found.items() if k}


def multiplied_out(tree: Expr) -> list[Expr]:
    """Terms whose sum is the tree."""
    if type(tree) is Add:
        return [term for arg in tree.args for term in multiplied_out(arg)]
    if type(tree) is not Mul:
        return [tree]
    terms: list[Expr] = [ONE]
    for factor in tree.args:
        terms = [a * b for b in multiplied_out(factor) for a in terms]
        if len(terms) > _MAX_TERMS:
            return [tree]
    return terms
