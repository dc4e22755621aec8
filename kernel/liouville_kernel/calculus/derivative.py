"""Derivatives."""

from liouville_kernel.expressions.tree import Expr
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.functions import derivative
from liouville_kernel.indefinite.check import Outcome, Sampler
from liouville_kernel.present.display import Display
from liouville_protocol.errors import TooLargeError


def differentiate(expr: Expr, variable: str) -> Expr:
    """By the rules of calculus, or in the field's normal form where that is shorter."""
    plain = derivative.differentiate(expr, variable)

    def normalised(builder: Builder) -> Expr:
        slope = builder.field.derivative(builder.element(expr))
        return plain if builder.conditions else Display(builder.field, builder.known).write(slope)

    try:
        short = with_builder(variable, {}, normalised)
    except (UnsupportedError, ArithmeticError, TooLargeError):
        return plain
    if short.size >= plain.size:
        return plain
    return short if Sampler(short, variable, {}, expr).check(expr, None, 2, (), False) is Outcome.AGREES else plain
