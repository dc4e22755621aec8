"""Identities of the circular and the hyperbolic functions."""

from math import comb
from typing import NamedTuple

from gmpy2 import gcd, lcm, mpq

from liouville_kernel.algebra.univariate import coefficients
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent
from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import (
    HALF,
    HYPERBOLIC,
    ONE,
    SINE_AND_COSINE,
    TRIGONOMETRIC,
    ZERO,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    add,
    call,
    coefficient_of,
    factors_of,
    is_negative,
    mul,
    number,
    split_coefficient,
    sqrt,
    terms_of,
    transform,
)
from liouville_kernel.lessons.forms.atoms import Atoms, factored
from liouville_kernel.lessons.forms.products import nodes_with, rewritten
from liouville_protocol.errors import TooLargeError

CIRCULAR_AND_HYPERBOLIC = frozenset(TRIGONOMETRIC + HYPERBOLIC)
_MOST_MULTIPLE = 6
_MOST_WAVES = 40


class Angle(NamedTuple):
    """An argument of one of the two families, in which cos**2 + sign*sin**2 = 1."""

    value: Expr
    sign: int

    def of(self, name: str) -> Expr:
        """`name` is that of the circular function."""
        return call(name if self.sign > 0 else f"{name}h", self.value)

    def times(self, k: Expr) -> "Angle":
        return Angle(times(k, self.value), self.sign)

    def monomial(self, m: int, n: int) -> Expr:
        """sin**m * cos**n, without a fraction."""
        ratio = min(m, -n) if m > 0 > n else -min(-m, n) if m < 0 < n else 0
        m, n = m - ratio, n + ratio
        exponents = {"sin": m, "cos": n, "sec": -n, "csc": -m, "tan": ratio, "cot": -ratio}
        return mul(*[self.of(name) ** k for name, k in exponents.items() if k > 0])


def angle_of(node: Expr) -> Angle | None:
    if type(node) is Call and node.name in CIRCULAR_AND_HYPERBOLIC:
        return Angle(node.args[0], 1 if len(node.name) == 3 else -1)
    return None


def circular_name(node: Expr) -> str:
    assert type(node) is Call
    return node.name[:3]


def as_monomial(tree: Expr) -> tuple[Angle, int, int] | None:
    """The angle, m and n, if the tree is sin**m * cos**n."""
    found, rest = _monomials(tree)
    if rest or len(found) != 1:
        return None
    ((angle, (m, n)),) = found.items()
    return angle, m, n


def _monomials(tree: Expr) -> tuple[dict[Angle, tuple[int, int]], list[Expr]]:
    found: dict[Angle, tuple[int, int]] = {}
    rest = []
    for factor in factors_of(tree):
        base, exponent = base_and_exponent(factor)
        if (angle := angle_of(base)) and (k := as_integer(exponent)):
            (m, n), (sines, cosines) = found.get(angle, (0, 0)), SINE_AND_COSINE[circular_name(base)]
            found[angle] = m + k * sines, n + k * cosines
        else:
            rest.append(factor)
    return found, rest


def with_ratios(tree: Expr) -> Expr:
    """sin/cos**2 as tan*sec, in every product."""

    def rule(node: Expr) -> Expr:
        if type(node) is not Mul and type(node) is not Pow:
            return node
        found, rest = _monomials(node)
        return mul(*rest, *[angle.monomial(m, n) for angle, (m, n) in found.items()]) if found else node

    return transform(tree, rule)


def common_angle(tree: Expr, variable: str) -> Angle | None:
    """The greatest angle of which all those that are linear in the variable are small multiples."""
    angles = [a for node in nodes_with(tree, variable) if (a := angle_of(node)) and as_linear(a.value, variable)]
    if not angles:
        return None
    ratios = [ratio for angle in angles if (ratio := _ratio(angle, angles[0])) is not None]
    if len(ratios) < len(angles):
        return None
    unit = mpq(gcd(*[r.numerator for r in ratios]), lcm(*[r.denominator for r in ratios]))
    return angles[0].times(number(unit)) if max(map(abs, ratios)) <= _MOST_MULTIPLE * unit else None


def _ratio(angle: Angle, unit: Angle) -> mpq | None:
    if angle == unit:
        return mpq(1)
    ratio = coefficient_of(terms_of(angle.value)[0]).value / coefficient_of(terms_of(unit.value)[0]).value
    return ratio if unit.times(number(ratio)) == angle else None


def in_sine_and_cosine(tree: Expr, unit: Angle, sine: Expr, cosine: Expr) -> Expr:
    """With the functions of the multiples of an angle written in these values of its sine and its cosine."""

    def rule(node: Expr) -> Expr | None:
        angle = angle_of(node)
        k = _ratio(angle, unit) if angle else None
        if k is None or k.denominator != 1 or abs(k) > 4 * _MOST_MULTIPLE:
            return None
        n = abs(int(k))
        terms = [comb(n, j) * (-unit.sign) ** (j // 2) * sine**j * cosine ** (n - j) for j in range(n + 1)]
        sines, cosines = SINE_AND_COSINE[circular_name(node)]
        return (add(*terms[1::2]) * (1 if k > 0 else -1)) ** sines * add(*terms[::2]) ** cosines

    return rewritten(tree, rule)


def triangle(inverse: Expr) -> tuple[Expr, Expr] | None:
    """The sine and the cosine of an inverse function, in its own family."""
    if type(inverse) is not Call:
        return None
    u = inverse.args[0]
    match inverse.name:
        case "asin" | "asinh":
            return u, sqrt(1 - u**2 if inverse.name == "asin" else 1 + u**2)
        case "acos" | "acosh":
            return sqrt(1 - u**2 if inverse.name == "acos" else u**2 - 1), u
        case "atan":
            return u / sqrt(1 + u**2), 1 / sqrt(1 + u**2)
        case "asec" | "acsc":
            return triangle(Call("acos" if inverse.name == "asec" else "asin", (1 / u,)))
    return None


def by_identities(tree: Expr, variable: str) -> Expr:
    """The shortest fraction that the Pythagorean and the multiple-angle identities readily give."""
    angle = common_angle(tree, variable)
    if angle is None:
        return factored(tree, variable)
    sine, cosine = angle.of("sin"), angle.of("cos")
    plain = in_sine_and_cosine(tree, angle, sine, cosine)
    squares = {sine: angle.sign * (1 - cosine**2), cosine: 1 - angle.sign * sine**2}
    try:
        atoms = Atoms([plain, *squares.values()], variable)
        whole = atoms.element(plain)
        forms = [whole]
        for function, square in squares.items():
            if (place := atoms.place(function)) is not None:
                root, value = atoms.ring.variable(place), atoms.element(square)
                top, bottom = (
                    atoms.ring.sum([c * value ** (k // 2) * root ** (k % 2) for k, c in coefficients(e, place).items()])
                    for e in (whole.numerator(), whole.denominator())
                )
                forms += [top / bottom, top * atoms.ring.product(whole.den, 1, -1)]
        trees = [atoms.factored(form) for form in {form.key(): form for form in forms}.values()]
    except (TooLargeError, ArithmeticError):
        return tree
    pythagoras = {minus(ONE, cosine**2): angle.sign * sine**2, minus(ONE, angle.sign * sine**2): cosine**2}
    pythagoras |= {minus(ZERO, key): -value for key, value in pythagoras.items()}
    return min([with_ratios(rewritten(each, pythagoras.get)) for each in trees], key=lambda each: each.size)


def is_wave(factor: Expr) -> bool:
    """Whether it is a positive power of a sine or a cosine."""
    base, exponent = base_and_exponent(factor)
    n = as_integer(exponent) or 0
    return angle_of(base) is not None and circular_name(base) in ("sin", "cos") and 0 < n <= _MOST_WAVES


def as_sum_of_waves(product: Expr) -> Expr | None:
    """A product of sines and cosines of one family as a sum of them."""
    total: Expr = ONE
    if len({angle.sign for factor in factors_of(product) if (angle := angle_of(base_and_exponent(factor)[0]))}) != 1:
        return None
    for factor in factors_of(product):
        base, exponent = base_and_exponent(factor)
        for _ in range(as_integer(exponent) or 0):
            total = add(*[_product_to_sum(term, base) for term in terms_of(total)])
            if len(terms_of(total)) > _MOST_WAVES:
                return None
    return total


def _product_to_sum(term: Expr, wave: Expr) -> Expr:
    if type(term) is Num:
        return term * wave
    scale, first = split_coefficient(term)
    if circular_name(first) == "cos":
        first, wave = wave, first
    a, b = angle_of(first), angle_of(wave)
    assert a and b
    name = "cos" if circular_name(first) == circular_name(wave) else "sin"
    whole, gap = (_wave(name, Angle(value, a.sign)) for value in (a.value + b.value, minus(a.value, b.value)))
    total = a.sign * gap - a.sign * whole if circular_name(wave) == "sin" else gap + whole
    return times(number(scale) * HALF, total)


def _wave(name: str, angle: Angle) -> Expr:
    leading = next((term for term in terms_of(angle.value) if term.free), angle.value)
    if not is_negative(leading):
        return angle.of(name)
    return angle.times(-ONE).of(name) * (-1 if name == "sin" else 1)
