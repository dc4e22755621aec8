"""Functions that are known only by their derivative, as generators."""

from collections.abc import Callable

from liouville_kernel.algebra.ring import Element
from liouville_kernel.fields.field import Field, UnsupportedError
from liouville_kernel.fields.generators import Kind
from liouville_kernel.syntax.derivative import NoDerivativeError, differentiate
from liouville_kernel.syntax.tree import Call, Expr, Num, walk


def adjoin_special(field: Field, node: Call, convert: Callable[[Expr], Element]) -> Element:
    if node.name == "floor" or field.variable not in node.free:
        field.doubt(f"values of {node.name} are not tested for relations")
        return field.adjoin(Kind.SYMBOL, expr=node, branch=field.variable in node.free).element
    try:
        slope = differentiate(node, field.variable)
    except NoDerivativeError as error:
        raise UnsupportedError(error.message) from None
    if any(type(inner) is Call and _recurs(inner, node) for inner in walk(slope)):
        raise UnsupportedError(f"{node.name} is not an integral of simpler functions")
    derivative = convert(slope)
    arguments = tuple(convert(arg) for arg in node.args)
    field.doubt(f"{node.name} was not tested for independence")
    kind = Kind.PRIMITIVE if derivative else Kind.SYMBOL
    return field.adjoin(kind, derivative, expr=node, function=node.name, arguments=arguments, special=True).element


def _recurs(inner: Call, node: Call) -> bool:
    """Whether differentiating `node` again and again would never leave the function."""
    if inner.name != node.name or inner.args[-1] != node.args[-1]:
        return False
    order = node.args[0]
    descends = type(order) is Num and order.value.denominator == 1 and 0 < order.value < 50
    return not (node.name in ("polylog", "expint") and descends)
