"""An integral over the positive axis is a Mellin transform, and that of a product is a convolution.

Each term's transform is continued analytically beyond its own strip, where a power of x has the transform 0. That is
linear, and gives the integral wherever the whole converges (Marichev 1983; Adamchik and Marichev 1990).
"""

from contextlib import suppress
from functools import partial, reduce
from math import factorial

from liouville_kernel.definite.estimate import estimate_agrees
from liouville_kernel.definite.methods.mellin.factors import Product, Reader
from liouville_kernel.definite.methods.mellin.gammas import NoClosedFormError, regrouped, require_defined
from liouville_kernel.definite.methods.mellin.meijer import inverse_at_one
from liouville_kernel.definite.methods.mellin.powers import spread
from liouville_kernel.definite.methods.mellin.variables import forms_on_positive_axis
from liouville_kernel.definite.quadrature import Part
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.forms import shortest
from liouville_kernel.definite.verdict import NOT_MINE, Outcome, UndecidedError, Value
from liouville_kernel.expressions.tree import ONE, OO, ZERO, Expr, Pow, add, walk
from liouville_kernel.functions.derivative import NoDerivativeError
from liouville_protocol.errors import DomainError


def by_mellin_transforms(problem: Problem) -> Outcome:
    values, parts = zip(*map(_on_piece, problem.parts), strict=True)
    constants, found = problem.interval.line.constants, reduce(Value.plus, values)
    value = shortest(constants, found.expr)
    require_defined(constants, value)
    return Value(value, (partial(estimate_agrees, parts, value),), found.steps)


def by_symbolic_powers(problem: Problem) -> Outcome:
    """On the positive axis. Their antiderivatives are hypergeometric, or complex."""
    interval, variable = problem.interval, problem.interval.line.variable
    powers = [node for node in walk(problem.f) if type(node) is Pow and variable in node.base.free]
    symbolic = any(node.exponent.free and variable not in node.exponent.free for node in powers)
    return by_mellin_transforms(problem) if symbolic and (interval.lower, interval.upper) == (ZERO, OO) else NOT_MINE


def _on_piece(part: Part) -> tuple[Value, Part]:
    """The value, and the integral that is to confirm it."""
    constants = part.interval.line.constants
    for g, interval, tamer in forms_on_positive_axis(part.integrand, part.interval):
        with suppress(UndecidedError, DomainError, NoDerivativeError):
            value = regrouped(spread(constants, _integral(constants, Reader(interval).products(g))))
            template = "Mellin transforms give the integral of {} from {} to {}, which is {}"
            found = Value(value).after("mellin", template, g, interval.lower, interval.upper, value)
            return found, Part(g, interval) if tamer else part
    raise NoClosedFormError


def _integral(constants: Constants, products: list[Product]) -> Expr:
    """The poles of single terms cancel in the sum, so the constant terms of their Laurent series add up to it."""
    if any(len(product.kernels) > 2 for product in products):
        raise NoClosedFormError
    return add(*[product.coefficient * _finite_part(constants, product) for product in products])


def _finite_part(constants: Constants, product: Product) -> Expr:
    _, exponent, logarithms, kernels = product
    if not kernels:
        return ZERO
    if all(kernel.grows for kernel in kernels):
        raise NoClosedFormError
    if len(kernels) == 1:  # a logarithm is a derivative in the exponent
        series = kernels[0].transform.at(exponent, ONE).laurent(constants, logarithms)
        return factorial(logarithms) * series.get(logarithms, ZERO)
    if logarithms:
        raise NoClosedFormError
    first, second = sorted(kernels, key=lambda kernel: not kernel.grows)
    both = first.transform.at(ZERO, first.degree).times(second.transform.at(exponent, -first.degree))
    return first.degree * constants.sign(first.degree) * inverse_at_one(constants, both, first.grows)
