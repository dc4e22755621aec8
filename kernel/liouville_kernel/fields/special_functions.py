"""Functions that are known only by their derivative, as generators."""

from collections.abc import Callable

from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import ZERO, Call, Expr
from liouville_kernel.fields.doubts import Doubt
from liouville_kernel.fields.field import Field, UnsupportedError
from liouville_kernel.fields.generators import Kind
from liouville_kernel.functions.derivative import NoDerivativeError, differentiate
from liouville_kernel.functions.table import record_of


def adjoin_special(field: Field, node: Call, convert: Callable[[Expr], Element]) -> Element:
    """The doubt `SPECIAL_FUNCTIONS` is for the integrator to lift, since only it can run the test."""
    record = record_of(node)
    varying = [position for position, arg in enumerate(node.args) if field.variable in arg.free]
    if record.in_primitives is not None and varying == [record.argument]:
        simpler = record.in_primitives(*node.args)
        if simpler is not None:
            return convert(simpler)
    if record.piecewise is not None or field.variable not in node.free:
        field.doubt(Doubt.SPECIAL_VALUES, node.name)
        return field.adjoin(Kind.SYMBOL, expr=node, branch=field.variable in node.free).element
    try:
        slope = differentiate(node, field.variable)
    except NoDerivativeError as error:
        raise UnsupportedError(error.message) from None
    if slope != ZERO and (record.primitive is None or varying != [record.argument] or not record.primitive(*node.args)):
        raise UnsupportedError(f"{node.name} is not an integral of simpler functions")
    derivative = convert(slope)
    arguments = tuple(convert(arg) for arg in node.args)
    for generator in field.generators.values():
        if generator.special and generator.function == node.name and generator.arguments == arguments:
            return generator.element
    field.doubt(Doubt.SPECIAL_FUNCTIONS if derivative else Doubt.SPECIAL_VALUES, node.name)
    kind = Kind.PRIMITIVE if derivative else Kind.SYMBOL
    return field.adjoin(kind, derivative, expr=node, function=node.name, arguments=arguments, special=True).element
