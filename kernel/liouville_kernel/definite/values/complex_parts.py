"""Real and imaginary parts of trees whose symbols are real."""

from collections.abc import Callable
from typing import NamedTuple

from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import HALF, ONE, PI, ZERO, Add, Call, Expr, I, Mul, Pow, add, call, sqrt
from liouville_kernel.functions.table import by_definition, record_of

_MAX_POWER = 16


class Parts(NamedTuple):
    real: Expr
    imaginary: Expr = ZERO

    @property
    def is_real(self) -> bool:
        return self.imaginary == ZERO

    @property
    def whole(self) -> Expr:
        return self.real + times(I, self.imaginary)

    @property
    def norm(self) -> Expr:
        return times(self.real, self.real) + times(self.imaginary, self.imaginary)

    def times(self, other: "Parts") -> "Parts":
        (a, b), (c, d) = self, other
        return Parts(minus(times(a, c), times(b, d)), times(a, d) + times(b, c))


class Splitter:
    """`sign` is asked only about what keeps its sign between the branch points of the tree."""

    def __init__(self, sign: Callable[[Expr], int], variable: str | None = None) -> None:
        self.sign, self.variable = sign, variable
        self._known: dict[Expr, Parts] = {}

    def parts(self, tree: Expr) -> Parts:
        if not tree.args:
            return Parts(ZERO, ONE) if tree == I else Parts(tree)
        if tree not in self._known:
            self._known[tree] = self._split(tree)
        return self._known[tree]

    def _split(self, tree: Expr) -> Parts:
        if type(tree) is Call and tree.name == "RootSum":
            raise UndecidedError(Obstacle.REAL_PART_OF_ROOT_SUM)
        args = [self.parts(arg) for arg in tree.args]
        real = all(arg.is_real and arg.real is own for arg, own in zip(args, tree.args, strict=True))
        if real and self._stays_real(tree):
            return Parts(tree)
        if type(tree) is Add:
            return Parts(add(*[arg.real for arg in args]), add(*[arg.imaginary for arg in args]))
        if type(tree) is Mul:
            product = args[0]
            for arg in args[1:]:
                product = product.times(arg)
            return product
        if type(tree) is Pow:
            return self._power(*args)
        assert type(tree) is Call
        if not real and all(arg.is_real for arg in args):
            return self.parts(call(tree.name, *[arg.real for arg in args]))
        return self._call(tree, args[-1])

    def _stays_real(self, tree: Expr) -> bool:
        if type(tree) is Pow:
            return as_integer(tree.exponent) is not None or self.sign(tree.base) >= 0
        if type(tree) is not Call or (record := record_of(tree)).real:
            return True
        return record.real_where is not None and self.sign(record.real_where(tree.args[record.argument])) >= 0

    def _power(self, base: Parts, exponent: Parts) -> Parts:
        n = as_integer(exponent.real) if exponent.is_real else None
        if base.is_real and exponent.is_real and (n is not None or self.sign(base.real) >= 0):
            return Parts(base.real**exponent.real)
        if n is not None and abs(n) <= _MAX_POWER:
            if n < 0:
                base = Parts(times(base.real, 1 / base.norm), times(base.imaginary, -1 / base.norm))
            result = base
            for _ in range(abs(n) - 1):
                result = result.times(base)
            return result
        if n is not None and self.variable in base.whole.free:
            raise UndecidedError(Obstacle.REAL_PART_OF_POWER)
        modulus, angle = self._polar(base)
        if exponent.is_real:
            return _rotated(modulus**exponent.real, times(angle, exponent.real))
        size, turn = exponent.times(Parts(call("log", modulus), angle))
        return _rotated(call("exp", size), turn)

    def _polar(self, z: Parts) -> tuple[Expr, Expr]:
        a, b = z
        varies = self.variable in z.whole.free
        if z.is_real or (not varies and not self.sign(b)):
            return (a, ZERO) if self.sign(a) > 0 else (minus(ZERO, a), PI)
        if a == ZERO or (not varies and not self.sign(a)):
            return b * self.sign(b), PI * self.sign(b) / 2
        modulus = sqrt(z.norm)
        if varies:
            return modulus, 2 * call("atan", b / (modulus + a))
        return modulus, call("atan", b / a) + (ZERO if self.sign(a) > 0 else PI * self.sign(b))

    def _call(self, node: Call, u: Parts) -> Parts:
        name, record, (a, b) = node.name, record_of(node), u
        if name == "exp":
            return _rotated(call("exp", a), b)
        if name == "log":
            modulus, angle = self._polar(u)
            halved = type(modulus) is Pow and modulus.exponent == HALF
            return Parts(call("log", modulus.args[0]) / 2 if halved else call("log", modulus), angle)
        if record.parts:
            return Parts(*record.parts(a, b))
        if name == "Abs":
            return Parts(sqrt(u.norm))
        if record.in_logarithms:
            return self.parts(record.in_logarithms(*node.args))
        if simpler := by_definition(node):
            return self.parts(simpler)
        raise UndecidedError(Obstacle.REAL_PART, name)


def _rotated(modulus: Expr, angle: Expr) -> Parts:
    quarters = as_integer(2 * angle / PI)
    if quarters is not None:
        return Parts(modulus * (1, 0, -1, 0)[quarters % 4], modulus * (0, 1, 0, -1)[quarters % 4])
    return Parts(modulus * call("cos", angle), modulus * call("sin", angle))
