"""Substituting u = sin(a), cos(a) or tan(a) under a large power, before anything is written in tan(a/2)."""

from typing import Final

from liouville_kernel.expressions.tree import (
    SINE_AND_COSINE,
    Add,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    call,
    product_of,
    rebuild,
    sum_of,
)
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.substitutions.on_trees.features import Features
from liouville_kernel.substitutions.on_trees.power import Substitution

_LARGE_POWER: Final = 40


def find_trigonometric_argument(integrand: Expr, features: Features) -> Substitution | None:
    return None if features.largest_exponent < _LARGE_POWER else any_trigonometric_argument(integrand, features)


def any_trigonometric_argument(integrand: Expr, features: Features) -> Substitution | None:
    """The choice that leaves the least power of 1 - u**2 or its kin to be expanded, for one angle k*x + c."""
    options: list[tuple[int, Substitution]] = []
    for suffix in ("", "h"):
        angles = features.angles(suffix)
        if len(angles) == 1 and features.is_linear(angles[0]):
            for name in ("sin", "cos", "tan"):
                rewriter = _Rewriter(features.variable, angles[0], name, suffix)
                if found := rewriter.substitution(integrand):
                    options.append((rewriter.largest, found))
    return min(options, key=lambda option: option[0])[1] if options else None


class _Rewriter:
    """Every node is w**weight times a function of u, where w is the cosine, the sine or the secant that goes with u."""

    def __init__(self, variable: str, angle: Expr, name: str, suffix: str) -> None:
        self.variable, self.angle, self.name, self.suffix = variable, angle, name, suffix
        self.u, self.largest = Sym(variable), 0
        sign = -1 if suffix else 1
        self._square = (1 - self.u**2) * sign if name == "cos" else 1 + self.u**2 * (sign if name == "tan" else -sign)

    def substitution(self, integrand: Expr) -> Substitution | None:
        found = self._rewrite(integrand)
        if found is None:
            return None
        slope = differentiate(self.angle, self.variable) * (-1 if self.name == "cos" and not self.suffix else 1)
        rest = self._lowered(found[0], found[1] - (2 if self.name == "tan" else 1))
        return None if rest is None else Substitution(rest / slope, call(self.name + self.suffix, self.angle))

    def _lowered(self, tree: Expr, weight: int) -> Expr | None:
        """tree * w**weight, unless that needs w itself."""
        self.largest = max(self.largest, abs(weight))
        return None if weight % 2 else tree * self._square ** (weight // 2)

    def _rewrite(self, node: Expr) -> tuple[Expr, int] | None:
        if self.variable not in node.free:
            return node, 0
        if type(node) is Call and node.name[:3] in SINE_AND_COSINE and node.name[3:] == self.suffix:
            m, n = SINE_AND_COSINE[node.name[:3]]
            return (self.u**n, m) if self.name == "cos" else (self.u**m, n if self.name == "sin" else -m - n)
        if type(node) is Sym or (type(node) is Call and node.name == "RootSum"):
            return None
        parts = [part for arg in node.args if (part := self._rewrite(arg)) is not None]
        if len(parts) < len(node.args):
            return None
        if type(node) is Mul:
            return product_of([tree for tree, _ in parts]), sum([weight for _, weight in parts])
        if type(node) is Pow and type(node.exponent) is Num and node.exponent.bottom == 1:
            return parts[0][0] ** node.exponent, parts[0][1] * node.exponent.top
        least = min([weight for _, weight in parts]) if type(node) is Add else 0
        args = [arg for tree, weight in parts if (arg := self._lowered(tree, weight - least)) is not None]
        if len(args) < len(parts):
            return None
        return sum_of(args) if type(node) is Add else rebuild(node, args), least
