"""What a rule for the series of one function may use: the series of other trees, and Taylor's formula."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from liouville_kernel.definite.asymptotics.scales import Scales
from liouville_kernel.definite.asymptotics.series import REAL, Arithmetic, Series, Term, TooShortError
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.special_values import ConstantValues, tidy, value_at
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer, times
from liouville_kernel.expressions.tree import (
    MINUS_ONE,
    ONE,
    Expr,
    Sym,
    call,
    number,
    substitute,
)
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.functions.table import function_named

T = Sym("local variable")


class Expander(Arithmetic, ABC):
    def __init__(self, scales: Scales, length: int) -> None:
        super().__init__(scales, length)
        self.values = ConstantValues(self.constants)
        self._known: dict[Expr, Series] = {T: Series((Term(ONE, scales.t, scales.one),), None, REAL)}

    def of(self, tree: Expr) -> Series:
        if tree not in self._known:
            self._known[tree] = self._expand(tree)
        return self._known[tree]

    @abstractmethod
    def _expand(self, tree: Expr) -> Series:
        """The series of a tree that has not been met before."""

    def varies(self, tree: Expr) -> bool:
        return T.name in tree.free

    def tending_to(self, c: Expr, *small: Series) -> Series:
        """Any positive power of h is below 1/log(h). With that for the error, no exponents need be compared."""
        sizes = filter(None, [h.terms[0].scale if h.terms else h.error for h in small])
        logarithms = [self.log(Series((Term(ONE, size, self.scales.one),), None, REAL)) for size in sizes]
        errors = [self.scales.power(each.terms[0].scale, MINUS_ONE) for each in logarithms]
        return self.sum(self.constant(c), *[Series((), error) for error in errors])

    def is_real(self, s: Series) -> bool:
        return s.axis == REAL

    def real_if(self, real: bool, s: Series) -> Series:
        return s._replace(axis=REAL if real else None)

    def bounded(self) -> Series:
        return Series((), self.scales.one, REAL)

    def or_bounded(self, attempt: Callable[[], Series]) -> Series:
        try:
            return attempt()
        except UndecidedError:
            return self.bounded()

    def direction(self, u: Expr) -> tuple[int, int]:
        """The signs of the real and the imaginary part of the first term of an unbounded u."""
        first = self.factored(self.of(u))[0]
        if first.phase is not self.scales.one:
            raise UndecidedError(Obstacle.LIMIT_ALONG_SPIRAL)
        real, imaginary = self.constants.parts(first.coefficient)
        return self.constants.sign(real), self.constants.sign(imaginary)

    def taylor(self, name: str, orders: tuple[Expr, ...], c: Expr, h: Series) -> Series:
        """A function that is analytic at c, by integrating the series of its derivative."""
        found = {0: value_at(self.constants, name, *orders, c)}
        if self.length == 1:
            return self.compose(found.__getitem__, h, 1)
        if function_named(name, len(orders) + 1).wronskian:  # its derivatives lead back to it
            derivative = call(name, *orders, T)
            for order in range(1, self.length):
                derivative = differentiate(derivative, T.name) / order
                found[order] = tidy(self.constants, substitute(derivative, {T.name: c}))
            return self.compose(found.__getitem__, h, self.length)
        slope = self.of(substitute(differentiate(call(name, *orders, T), T.name), {T.name: c + T}))
        scales = [*[term.scale for term in slope.terms], slope.error or self.scales.power(self.scales.t, number(99))]
        degrees = [as_integer(self.scales.degree(scale) or MINUS_ONE) for scale in scales]
        for term, k in zip(slope.terms, degrees, strict=False):
            if k is not None and k >= 0:
                found[k + 1] = times(term.coefficient, number(1, k + 1))
            elif not self.constants.is_zero(term.coefficient):
                raise UndecidedError(Obstacle.LIMIT_AT_SINGULARITY, name)
        if degrees[-1] is None or degrees[-1] < 0:
            raise TooShortError
        return self.compose(lambda k: found.get(k, number(0)), h, min(degrees[-1], self.length) + 1)
