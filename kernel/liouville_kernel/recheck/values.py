"""What an expression means: its value on the principal branches, in ball arithmetic."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Final

from liouville_kernel.algebra.balls import Ball, ball, ball_polynomial, polynomial_roots
from liouville_kernel.expressions.tree import (
    HYPERBOLIC,
    PI,
    TRIGONOMETRIC,
    Add,
    Call,
    Const,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    Sym,
    walk,
)
from liouville_kernel.recheck.refusal import RefusedError, require

INVERSES: Final = ("asin", "acos", "atan", "asinh", "acosh", "atanh")
OF_RECIPROCAL: Final = dict(zip(("acsc", "asec", "acot", "acsch", "asech", "acoth"), INVERSES, strict=True))
_SINGLE_VALUED: Final = ("exp", *TRIGONOMETRIC, *HYPERBOLIC)
_KNOWN: Final = frozenset((*_SINGLE_VALUED, *INVERSES, *OF_RECIPROCAL, "log", "Abs", "sign"))
_MAX_ROOTS: Final = 200


def unknown_names(tree: Expr) -> list[str]:
    """Of the functions and the named numbers that have no value here."""
    calls = [node for node in walk(tree) if isinstance(node, Call | Const) and node not in (I, PI)]
    return [node.name for node in calls if not _is_known(node)]


def _is_known(call: Call | Const) -> bool:
    return call.name in _KNOWN and len(call.args) == 1


def is_nonzero(value: Ball) -> bool:
    return bool(value.is_finite() and not value.contains(0))


def is_close(value: Ball, other: Ball) -> bool:
    """Tells apart numbers that can only differ by a root of unity of a low order."""
    return bool(abs(value - other) * 2**16 < abs(other))


def simple_roots(coefficients: list[Ball]) -> list[Ball]:
    """All the roots of a polynomial, lowest coefficient first, that is shown to keep its degree."""
    require(is_nonzero(coefficients[-1]), "a leading coefficient is not shown to be nonzero")
    require(len(coefficients) <= _MAX_ROOTS + 1, f"a denominator has a factor of degree above {_MAX_ROOTS}")
    if len(coefficients) == 2:
        return [-coefficients[0] / coefficients[1]]
    try:
        roots = polynomial_roots(ball_polynomial(coefficients))
    except ValueError:
        raise RefusedError("the roots of a denominator are not shown to be distinct") from None
    require_distinct(roots)
    return roots


def require_distinct(roots: list[Ball]) -> None:
    apart = all(is_nonzero(root - other) for k, root in enumerate(roots) for other in roots[:k])
    require(apart, "the roots of a denominator are not shown to be distinct")


class Point:
    """Real balls for the variable and the parameters. Other names are abbreviations, which `definitions` explains.

    An expression that has a value here is analytic along the balls: it crosses no cut and meets no branch point.
    """

    def __init__(self, values: Mapping[str, Ball], definitions: Mapping[str, Expr]) -> None:
        self._known: dict[Expr, Ball] = {Sym(name): value for name, value in values.items()}
        self._definitions = definitions

    @classmethod
    def at(cls, values: Mapping[str, Fraction], definitions: Mapping[str, Expr]) -> "Point":
        return cls({name: ball(c.numerator) / c.denominator for name, c in values.items()}, definitions)

    def value(self, tree: Expr) -> Ball:
        found = self._known.get(tree)
        if found is None:
            found = self._known[tree] = self._evaluate(tree)
        require(found.is_finite(), "an expression has no finite value at the point")
        return found

    def _evaluate(self, tree: Expr) -> Ball:
        if type(tree) is Num:
            return ball(tree.top) / tree.bottom
        if type(tree) is Sym:
            return self.value(self._definitions[tree.name])
        if tree in (I, PI):
            return ball(0, 1) if tree == I else ball.pi()
        if isinstance(tree, Call | Const):
            require(_is_known(tree), f"the checker does not know {tree.name}")
            return _function(tree.name, self.value(tree.args[0]), bool(tree.free))
        first, *others = [self.value(arg) for arg in tree.args]
        if type(tree) in (Add, Mul):
            for other in others:
                first = first + other if type(tree) is Add else first * other
            return first
        assert type(tree) is Pow
        exponent = tree.exponent
        if type(exponent) is not Num:
            return (_off_the_cut(first).log() * others[0]).exp()
        return (first if exponent.bottom == 1 else _off_the_cut(first).root(exponent.bottom)) ** exponent.top


def _function(name: str, w: Ball, varies: bool) -> Ball:
    if name in _SINGLE_VALUED:
        return getattr(w, name)()
    if name == "log":
        return _off_the_cut(w).log()
    if name in ("Abs", "sign"):
        require(w.imag.is_zero() and is_nonzero(w), f"the argument of {name} is not real and nonzero at the point")
        return (w if name == "Abs" else ball(1)) * (1 if w.real > 0 else -1)
    if name in OF_RECIPROCAL:
        name, w = OF_RECIPROCAL[name], 1 / w
    beside_axes = all(part.is_zero() or not part.contains(0) for part in (w.real, w.imag))
    require(not varies or (beside_axes and is_nonzero(w**4 - 1)), f"the point lies on a cut of {name}")
    return getattr(w, name)()


def _off_the_cut(w: Ball) -> Ball:
    """To move along the cut is not to cross it."""
    clear = w.real > 0 or w.imag.is_zero() or not w.imag.contains(0)
    require(clear and is_nonzero(w), "the point lies on the cut of a logarithm or a power")
    return w
