"""From a tree in t to its series as t falls to 0."""

from liouville_kernel.definite.asymptotics.expander import Expander, T
from liouville_kernel.definite.asymptotics.root_sums import root_sum
from liouville_kernel.definite.asymptotics.series import REAL, Series
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.special_values import tidy, value_at
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.tree import (
    Add,
    Call,
    Expr,
    Mul,
    Pow,
    call,
)
from liouville_kernel.functions.families.interfaces import Expander as Hooks
from liouville_kernel.functions.record import Function
from liouville_kernel.functions.table import by_definition, record_of


class Expansion(Expander):
    def _expand(self, tree: Expr) -> Series:
        if T.name not in tree.free:
            return self.constant(tidy(self.constants, tree))
        if type(tree) is Add:
            return self.sum(*map(self.of, tree.args))
        if type(tree) is Mul:
            result = self.of(tree.args[0])
            for factor in tree.args[1:]:
                result = self.product(result, self.of(factor))
            return result
        if type(tree) is Pow:
            if T.name in tree.exponent.free:
                return self.of(call("exp", tree.exponent * call("log", tree.base)))
            return self.power(self.of(tree.base), tidy(self.constants, tree.exponent))
        assert type(tree) is Call
        return self._call(tree)

    def _call(self, node: Call) -> Series:
        record, u = record_of(node), node.args[-1]
        if simpler := by_definition(node):
            return self.of(simpler)
        if node.name == "RootSum":
            return root_sum(self, node, T)
        if record.cuts and record.series:
            own: Series | None = record.series(self, *node.args)
            if own is None:
                raise UndecidedError(Obstacle.LIMIT, node.name)
            return own
        if any(T.name in arg.free for arg in node.args[:-1]):
            raise UndecidedError(Obstacle.LIMIT, node.name)
        hooks: Hooks = self
        if record.elementary and record.series:
            found: Series = record.series(hooks, u)
            return found
        return self._special(node, record)

    def _special(self, node: Call, record: Function) -> Series:
        name, u, s = node.name, node.args[-1], self.of(node.args[-1])
        orders = tuple(tidy(self.constants, arg) for arg in node.args[:-1])
        near = self.around(s)
        if near is None and not self.is_unbounded(s):
            raise UndecidedError(Obstacle.FUNCTION_OF_OSCILLATION, name)
        found: Series | None = None
        if near and record.entire:
            found = self.taylor(name, orders, *near)
        elif record.series:
            found = record.series(self, *orders, u)
        if found is not None and record.entire:
            return self.real_if(record.real and s.axis == REAL and all(map(self.constants.is_real, orders)), found)
        if found is not None:
            return found
        if near and not self.constants.has_parameters(node) and self._is_regular(record, orders, near[0]):
            return self.compose(lambda k: value_at(self.constants, name, *orders, near[0]), near[1], 1)
        raise UndecidedError(Obstacle.LIMIT, name)

    def _is_regular(self, record: Function, orders: tuple[Expr, ...], c: Expr) -> bool:
        off_cut = record.off_cut if record.argument == len(orders) else None
        analytic = record.meromorphic or (off_cut is not None and off_cut(self.constants.ball(c)))
        return analytic and bool(self.constants.ball(Call(record.name, (*orders, c))).is_finite())
