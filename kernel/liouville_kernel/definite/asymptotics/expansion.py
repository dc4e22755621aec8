"""From a tree in t to its series as t falls to 0."""

from math import factorial

from liouville_kernel.definite.asymptotics import special_series
from liouville_kernel.definite.asymptotics.expander import Expander, T
from liouville_kernel.definite.asymptotics.root_sums import root_sum
from liouville_kernel.definite.asymptotics.series import REAL, Series
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.special_values import floor_of, tidy, value_at
from liouville_kernel.definite.values.trees import in_basic_functions, in_logarithms, times
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.tree import (
    MINUS_ONE,
    ONE,
    PI,
    Add,
    Call,
    Expr,
    I,
    Mul,
    Pow,
    call,
    number,
    sqrt,
)

_CYCLES = {  # the successive derivatives
    "sin": (("sin", 1), ("cos", 1), ("sin", -1), ("cos", -1)),
    "cos": (("cos", 1), ("sin", -1), ("cos", -1), ("sin", 1)),
    "sinh": (("sinh", 1), ("cosh", 1)),
    "cosh": (("cosh", 1), ("sinh", 1)),
}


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
        name, u = node.name, node.args[-1]
        if simpler := in_basic_functions(node):
            return self.of(simpler)
        if name == "RootSum":
            return root_sum(self, node, T)
        if any(T.name in arg.free for arg in node.args[:-1]):
            raise UndecidedError(Obstacle.LIMIT, name)
        s = self.of(u)
        if name in ("exp", "log"):
            return self.exp(s) if name == "exp" else self.log(s)
        if name in _CYCLES:
            return self._sine(name, u, s)._replace(axis=REAL if s.axis == REAL else None)
        if name in ("Abs", "sign"):
            return self.scaled(s if name == "Abs" else self.one, number(self.sign(s)))
        if name == "floor":
            return self._floor(u, s)
        if name in ("atan", "atanh", "asin", "acos", "asinh", "acosh"):
            found = self._real_inverse(name, u, s) if s.axis == REAL else None
            return self.of(in_logarithms(name, u)) if found is None else found._replace(axis=REAL)
        return special_series.expand(self, node, s)

    def _sine(self, name: str, u: Expr, s: Series) -> Series:
        circular, cycle = not name.endswith("h"), _CYCLES[name]
        try:
            near = self.around(s)
            if near is None:
                unit = I if circular else ONE
                forward, backward = call("exp", unit * u), call("exp", -unit * u)
                return self.of((forward - backward) / (2 * unit) if "sin" in name else (forward + backward) / 2)
        except UndecidedError:
            if circular and s.axis == REAL:
                return Series((), self.scales.one)
            raise
        c, h = near

        def coefficient(k: int) -> Expr:
            function, sign = cycle[k % len(cycle)]
            return times(number(sign, factorial(k)), value_at(self.constants, function, c))

        return self.compose(coefficient, h, self.length + 1)

    def _floor(self, u: Expr, s: Series) -> Series:
        if s.axis != REAL:
            raise UndecidedError(Obstacle.FLOOR_OF_COMPLEX)
        if (near := self.around(s)) is None:
            return self.sum(s, Series((), self.scales.one, REAL))
        whole = floor_of(self.constants, near[0])
        return self.constant(number(whole - (self.sign(self.of(u - whole)) < 0)))

    def _real_inverse(self, name: str, u: Expr, s: Series) -> Series | None:
        """None where the value is not real, or has a logarithmic singularity."""
        compare, near = self.constants.compare, self.around(s)
        if name == "acos":
            inner = self._real_inverse("asin", u, s)
            return inner and self.sum(self.constant(PI / 2), self.scaled(inner, MINUS_ONE))
        if near is None:
            if name not in ("atan", "asinh", "acosh"):
                return None
            sign = self.sign(s)
            if name == "atan":
                return self.of(sign * PI / 2 - call("atan", 1 / u))
            if name == "asinh":
                return self.of(sign * call("log", sign * u + sqrt(u**2 + 1)))
            return self.of(in_logarithms(name, u)) if sign > 0 else None
        c = self.constants.parts(near[0]).real
        if name == "acosh":
            return self.taylor(name, (), *near) if compare(c, ONE) > 0 else None
        if name in ("atan", "asinh") or compare(c, ONE) * compare(c, MINUS_ONE) < 0:
            return self.taylor(name, (), *near)
        if name == "asin" and self.sign(self.of(1 - u**2)) > 0:
            return self.of(self.constants.sign(c) * (PI / 2 - call("asin", sqrt(1 - u**2))))
        return None
