"""Functions that are known only by their derivative, as generators."""

from collections.abc import Callable

from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import ONE, ZERO, Call, Expr, Num, call, walk
from liouville_kernel.fields.doubts import Doubt
from liouville_kernel.fields.field import Field, UnsupportedError
from liouville_kernel.fields.generators import Kind
from liouville_kernel.functions.derivative import NoDerivativeError, differentiate


def adjoin_special(field: Field, node: Call, convert: Callable[[Expr], Element]) -> Element:
    """The doubt `SPECIAL_FUNCTIONS` is for the integrator to lift, since only it can run the test."""
    if field.variable in node.free - node.args[0].free and (simpler := _simpler(node)):
        return convert(simpler)
    if node.name == "floor" or field.variable not in node.free:
        field.doubt(Doubt.SPECIAL_VALUES, node.name)
        return field.adjoin(Kind.SYMBOL, expr=node, branch=field.variable in node.free).element
    try:
        slope = differentiate(node, field.variable)
    except NoDerivativeError as error:
        raise UnsupportedError(error.message) from None
    if any(type(inner) is Call and _recurs(inner, node) for inner in walk(slope)):
        raise UnsupportedError(f"{node.name} is not an integral of simpler functions")
    derivative = convert(slope)
    arguments = tuple(convert(arg) for arg in node.args)
    for generator in field.generators.values():
        if generator.special and generator.function == node.name and generator.arguments == arguments:
            return generator.element
    field.doubt(Doubt.SPECIAL_FUNCTIONS if derivative else Doubt.SPECIAL_VALUES, node.name)
    kind = Kind.PRIMITIVE if derivative else Kind.SYMBOL
    return field.adjoin(kind, derivative, expr=node, function=node.name, arguments=arguments, special=True).element


def _simpler(node: Call) -> Expr | None:
    """The orders at which a function is elementary, or is no primitive though a multiple of it is."""
    order, z = node.args[0], node.args[-1]
    if node.name == "polylog" and order in (ZERO, ONE):
        return z / (1 - z) if order == ZERO else -call("log", 1 - z)
    if node.name == "expint" and not _descends(node):
        return z ** (order - 1) * call("uppergamma", 1 - order, z)
    if node.name == "uppergamma" and _descends(node):
        lower = ZERO if order == ONE else (order - 1) * call("uppergamma", order - 1, z)
        return lower + z ** (order - 1) * call("exp", -z)
    return None


def _recurs(inner: Call, node: Call) -> bool:
    """Whether differentiating `node` again and again would never leave the function."""
    if inner.name != node.name or inner.args[-1] != node.args[-1]:
        return False
    return not (node.name in ("polylog", "expint") and _descends(node))


def _descends(node: Call) -> bool:
    order = node.args[0]
    return type(order) is Num and order.bottom == 1 and 0 < order.value < 50
