"""A particular solution, by variation of constants."""

from collections.abc import Mapping
from typing import Final

from liouville_kernel.equations.basis import Basis
from liouville_kernel.equations.quadrature import Integrator, holds_integral
from liouville_kernel.expressions.tree import ONE, Add, Call, Expr, Mul, call, terms_of, transform
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.present.display import Display
from liouville_kernel.present.products import product, shorter, total
from liouville_protocol.errors import TooLargeError

_WORTH_EXPANDING: Final = 40


def particular_solution(basis: Basis, forcing: Expr, integrator: Integrator) -> Expr:
    """Of the equation with the leading coefficient 1 and the right side `forcing`."""
    variable, signs, first = integrator.variable, integrator.options.signs, basis.solutions[0]
    if len(basis.solutions) == 1:
        pairs = [(first, forcing / first)]
    else:
        second = basis.solutions[1]
        wronskian = basis.wronskian or simplified(
            first * differentiate(second, variable) - second * differentiate(first, variable), variable, signs
        )
        pairs = [(second, first * forcing / wronskian), (first, -second * forcing / wronskian)]
    parts = [(y, integrator.integral(product([slope], False))) for y, slope in pairs]
    plain = total([product([y, constant], False) for y, constant in parts])
    spread = total([product([y, term], False) for y, constant in parts for term in terms_of(constant)])
    found = simplified(with_short_exponents(shorter(plain, spread), integrator), variable, signs)
    terms = _expanded(found)
    kept = [term for term in terms if all(variable in product([term / y], False).free for y in basis.solutions)]
    return found if len(kept) == len(terms) else shorter(found, simplified(total(kept), variable, signs))


def _expanded(tree: Expr) -> list[Expr]:
    """Its terms, with short products multiplied out."""
    if type(tree) is Add:
        return [term for summand in tree.args for term in _expanded(summand)]
    terms: list[Expr] = [ONE]
    for factor in tree.args if type(tree) is Mul and tree.size <= _WORTH_EXPANDING else ():
        terms = [term * other for term in terms for other in _expanded(factor)]
    return terms if len(terms) > 1 else [tree]


def with_short_exponents(tree: Expr, integrator: Integrator) -> Expr:
    """The exponents of a product of exponentials may cancel."""

    def shortened(node: Expr) -> Expr:
        if type(node) is Call and node.name == "exp" and type(node.args[0]) is Add:
            return call("exp", simplified(node.args[0], integrator.variable, integrator.options.signs))
        return node

    return transform(tree, shortened)


def simplified(tree: Expr, variable: str, signs: Mapping[str, int]) -> Expr:
    """In the normal form of its field, where that is shorter."""

    def normalised(builder: Builder) -> Expr:
        e = builder.element(tree)
        return tree if builder.conditions else Display(builder.field, builder.known).write(e)

    if holds_integral(tree):
        return tree
    try:
        return shorter(tree, with_builder(variable, signs, normalised))
    except (UnsupportedError, ArithmeticError, TooLargeError):
        return tree
