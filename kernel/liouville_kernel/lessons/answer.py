"""Putting the results of a step's parts together, in the form that a textbook prints."""

from dataclasses import replace

from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.values.trees import base_and_exponent, constant_factor
from liouville_kernel.expressions.expanded import minus
from liouville_kernel.expressions.tree import (
    ONE,
    ZERO,
    Add,
    Call,
    Expr,
    Num,
    add,
    call,
    factors_of,
    is_negative,
    mul,
    terms_of,
    transform,
    walk,
)
from liouville_kernel.lessons.derivation import Derivation, Part, Rule, Step
from liouville_kernel.lessons.forms.angles import CIRCULAR_AND_HYPERBOLIC, with_ratios
from liouville_kernel.lessons.forms.atoms import factored, shorter
from liouville_kernel.lessons.forms.products import distributed, is_root, merged, multiplied_out, partition
from liouville_kernel.lessons.forms.signs import Domain

# What these say of their choice holds for any multiple of the integrand.
_CARRYING_A_FACTOR = (Rule.POWER, Rule.BASIC, Rule.SUBSTITUTION, Rule.SQUARE, Rule.TRIGONOMETRIC, Rule.HALF_ANGLE)


def assembled(step: Step, children: tuple[Derivation, ...], domain: Domain, is_whole: bool) -> Derivation:
    if step.rule is Rule.LINEARITY and len(children) == 1 and children[0].step.rule in _CARRYING_A_FACTOR:
        step, children = _with_factor(children[0].step, step), children[0].children
    change = step.change
    variable = change.variable if change else step.variable
    terms = distributed(step.known, variable)
    for part, child in zip(step.parts, children, strict=True):
        terms += distributed(child.result, variable, part.scale)
    result = total = _collected(terms, variable) if children else step.known
    inner = [each for child in children for each in child.conditions]
    if change:
        result = _tidied(change.back(total), domain)
        inner = [each.map(change.back) for each in inner]
    elif is_whole and children:
        result = _tidied(total, domain)
    conditions = (*step.conditions, *[each for lemma in step.lemmas for each in lemma.conditions], *inner)
    length = 1 + len(step.equations) + bool(change) + sum(each.length for each in (*step.lemmas, *children))
    return Derivation(step, children, total, result, tuple(dict.fromkeys(conditions)), length)


def _with_factor(step: Step, outer: Step) -> Step:
    """The step for a multiple of its integrand, which spares the one that takes the factor out."""
    ((factor, _),) = outer.parts
    known = _collected(distributed(step.known, step.variable, factor), step.variable)
    parts = tuple(Part(factor * scale, f) for scale, f in step.parts)
    return replace(step, integrand=outer.integrand, known=known, parts=parts)


def logarithm(argument: Expr, domain: Domain) -> Expr:
    """ln|argument|, without the bars where it is positive."""
    sign = domain.known_sign(argument)
    if (sign < 0 and type(argument) is Add) or all(map(is_negative, terms_of(argument))):
        argument, sign = minus(ZERO, argument), -sign
    return call("log", argument if sign > 0 else call("Abs", argument))


def _collected(terms: list[Expr], variable: str) -> Expr:
    """Like terms are added, and constant ones go into the constant of integration."""
    scales: dict[Expr, list[Expr]] = {}
    for term in terms:
        if variable in term.free:
            scale, rest = constant_factor(term, variable)
            scales.setdefault(rest, []).append(scale)
    return add(*[_constant(add(*shares), variable) * rest for rest, shares in scales.items()])


def _constant(tree: Expr, variable: str) -> Expr:
    return tree if type(tree) is Num else shorter(tree, variable)


def _tidied(tree: Expr, domain: Domain) -> Expr:
    variable = domain.variable
    tree = merged(transform(tree, lambda node: _tidied_node(node, domain) if variable in node.free else node))
    terms = [each for term in distributed(tree, variable) for each in _up_to_a_constant(term, domain)]
    total = _collected(terms, variable)
    if any(type(node) is Call and node.name in CIRCULAR_AND_HYPERBOLIC for node in walk(total)):
        total = with_ratios(total)
    return _with_fractions_joined(total, variable) if total.size > 12 else total


def _tidied_node(node: Expr, domain: Domain) -> Expr:
    if is_call(node, "Abs"):
        sign = domain.known_sign(node.args[0])
        return node.args[0] if sign > 0 else minus(ZERO, node.args[0]) if sign and node.args[0].args else node
    if type(node) is Add and any(type(base_and_exponent(f)[0]) is Add for t in node.args for f in factors_of(t)):
        other = multiplied_out(node, domain.variable)
        return other if other.size < node.size else node
    if type(node) is Call and len(node.args) == 1:
        inner = node.args[0]
        if type(inner) is Call and inner.name == f"a{node.name}":
            return inner.args[0]
        if node.name in ("atan", "asin") and inner.size > 3:
            scale, rest = constant_factor(inner, domain.variable)
            inner = shorter(min(scale * factored(rest, domain.variable), inner, key=lambda t: t.size), domain.variable)
            return -call(node.name, -inner) if is_negative(inner) else call(node.name, inner)
    return node


def _up_to_a_constant(term: Expr, domain: Domain) -> list[Expr]:
    """Terms whose sum has the same derivative: ln|2*sqrt(u)| is ln(u)/2, and atan(tan(u)) is u."""
    variable = domain.variable
    scale, rest = constant_factor(term, variable)
    if is_call(rest, "atan") and is_call(rest.args[0], "tan"):
        return distributed(rest.args[0].args[0], variable, scale)
    if not is_call(rest, "log"):
        return [term]
    argument = rest.args[0].args[0] if is_call(rest.args[0], "Abs") else rest.args[0]
    if type(argument) is Add and argument.size > 4:
        product = factored(argument, variable)
        if (bare := constant_factor(product, variable)[1]).size < argument.size:
            argument = bare
    argument = constant_factor(argument, variable)[1]
    if is_call(argument, "exp"):
        return distributed(argument.args[0], variable, scale)
    base, exponent = base_and_exponent(argument)
    if type(exponent) is not Num:
        return [term]
    if is_root(argument):
        return [scale * exponent * call("log", base)]
    if base == rest.args[0]:
        return [term]
    return [scale * exponent * logarithm(base, domain)]


def _with_fractions_joined(total: Expr, variable: str) -> Expr:
    """The terms that have the same functions as one fraction, where that is much shorter."""
    groups: dict[Expr, list[Expr]] = {}
    for term in terms_of(total):
        functions, rest = partition(term, lambda factor: _is_transcendental(factor, variable))
        groups.setdefault(functions, []).append(rest)
    terms = []
    for functions, shares in groups.items():
        whole = add(*shares)
        joined = factored(whole, variable) if whole.size > 6 else whole
        if joined.size * 4 <= whole.size * 3:
            terms.append(mul(joined, functions))
        else:
            terms += [(shorter(share, variable) if share.size > 9 else share) * functions for share in shares]
    return add(*[term for term in terms if variable in term.free or term is ONE])


def _is_transcendental(factor: Expr, variable: str) -> bool:
    return variable in factor.free and type(base_and_exponent(factor)[0]) is Call
