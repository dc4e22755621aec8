"""Trees as a field writes them, with common factors cancelled, and constants in few terms."""

from collections.abc import Mapping
from fractions import Fraction
from math import gcd, lcm, prod

from liouville_kernel.continuity.factors import add_poles, calls
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.expressions.expanded import as_integer
from liouville_kernel.expressions.tree import Expr, Num, Pow, add, call, coefficient_of, number, terms_of, transform
from liouville_kernel.fields.builder import with_builder
from liouville_kernel.present.display import Display

_MAX_BITS = 64  # of the argument of a logarithm


def simplified(tree: Expr, variable: str, signs: Mapping[str, int]) -> Expr:
    """A field keeps a tangent that it is given, even in tan(u)*cos(u)**2, where it makes a pole that is none."""
    found = _in_field(tree, variable, signs)
    if not calls(found, ("tan", "cot")):
        return found
    forms = [_in_field(transform(found, rule), variable, signs) for rule in (_as_quotient, _in_double_angle)]
    return min((form for form in forms if not _has_poles(form, variable)), key=lambda form: form.size, default=found)


def _in_field(tree: Expr, variable: str, signs: Mapping[str, int]) -> Expr:
    return with_builder(variable, signs, lambda b: Display(b.field, b.known).write(b.element(tree)))


def _has_poles(tree: Expr, variable: str) -> bool:
    poles: dict[Expr, None] = {}
    add_poles(tree, variable, poles)
    return bool(poles)


def _as_quotient(node: Expr) -> Expr:
    if not is_call(node, "tan", "cot"):
        return node
    tangent = call("sin", *node.args) / call("cos", *node.args)
    return tangent if is_call(node, "tan") else 1 / tangent


def _in_double_angle(node: Expr) -> Expr:
    if type(node) is Pow and is_call(node.base, "sin", "cos") and (n := as_integer(node.exponent)) and n % 2 == 0:
        cosine = call("cos", 2 * node.base.args[0])
        return ((1 + cosine if is_call(node.base, "cos") else 1 - cosine) / 2) ** (n // 2)
    if not is_call(node, "tan", "cot"):
        return node
    tangent = call("sin", 2 * node.args[0]) / (1 + call("cos", 2 * node.args[0]))
    return tangent if is_call(node, "tan") else 1 / tangent


def with_one_logarithm(c: Expr) -> Expr:
    """100*log(20000) for 500*log(2) + 400*log(5)."""
    weights: dict[int, Fraction] = {}
    rest = []
    for term in terms_of(c):
        k = coefficient_of(term)
        if is_call(node := term / k, "log") and type(n := node.args[0]) is Num and n.bottom == 1 and n.top > 1:
            weights[n.top] = Fraction(k.top, k.bottom)
        else:
            rest.append(term)
    if len(weights) < 2:
        return c
    unit = Fraction(gcd(*[w.numerator for w in weights.values()]), lcm(*[w.denominator for w in weights.values()]))
    unit = -unit if max(weights.values()) < 0 else unit
    if sum(abs(w / unit) * n.bit_length() for n, w in weights.items()) > _MAX_BITS:
        return c
    whole = prod((Fraction(n) ** int(w / unit) for n, w in weights.items()), start=Fraction(1))
    return add(*rest, number(*unit.as_integer_ratio()) * call("log", number(*whole.as_integer_ratio())))
