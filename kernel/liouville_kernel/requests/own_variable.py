"""`choose_var`: a query in a context that holds a sheet's definitions, whose variable nobody chose."""

from dataclasses import replace

from liouville_kernel.contexts import Context
from liouville_kernel.contexts.tower import Tower
from liouville_kernel.requests.exchange import Exchange


def with_own_variable(context: Context, exchange: Exchange) -> Context:
    """The context in the variable that the query would have outside it, if its names mean the same there."""
    reading = exchange.reading("expr")
    free = context.expand(reading.expr).free
    if not free and "antiderivative" in exchange.params:
        free = context.expand(exchange.expression("antiderivative")).free
    abstract = context.tower.derivatives  # these are functions of the context's variable alone
    variable = exchange.stated_variable or reading.variable
    if variable is None and free and context.variable not in free and free.isdisjoint(abstract):
        if len(free) == 1 and not abstract:
            (variable,) = free
        else:
            exchange.warn_of_absent(context.variable)
    if variable is None or variable == context.variable or variable in context.names or abstract:
        return context
    return replace(context, tower=Tower.ground(variable).under(context.signs))
