"""One pass over an integrand, for the choices that come before a field is built."""

from typing import Final

from liouville_kernel.expressions.tree import HYPERBOLIC, TRIGONOMETRIC, Add, Call, Const, Expr, Num, Pow, Sym, terms_of
from liouville_kernel.fields.builder import Plan
from liouville_kernel.functions.table import ELEMENTARY

_SUFFIXES: Final = {name: name[3:] for name in TRIGONOMETRIC + HYPERBOLIC}
_SMALL_RING: Final = 8  # variables whose exponents fit one machine word


class Features:
    """A weight is one more than the exponent that something stands under; it is 0 for an angle or an exponent."""

    def __init__(self, integrand: Expr, variable: str) -> None:
        self.variable = variable
        self.sums: dict[Expr, int] = {}  # short sums with the variable in one term, times other leaves
        self.bare = 0  # the greatest weight of the variable outside those
        self.largest_exponent = 0
        self.special: list[Call] = []  # the functions of the variable that are not elementary
        self._roots = 0
        self._functions: dict[Expr, None] = {}
        self._constants: dict[Expr, None] = {}
        self._angles: dict[str, dict[Expr, None]] = {}
        self._met: set[int] = set()
        self._only_exp_log = True
        self._visit(integrand, 1)

    def _visit(self, node: Expr, weight: int) -> None:
        if type(node) is Pow:
            exponent = node.exponent
            if type(exponent) is Num:
                size = abs(exponent.top) // exponent.bottom
                self.largest_exponent = max(size, self.largest_exponent)
                self._only_exp_log &= exponent.bottom == 1
                self._roots += int(exponent.bottom != 1 and self.variable in node.free)
                self._visit(node.base, size + 1)
            else:
                self._only_exp_log = False
                self._visit(node.base, 1)
                self._visit(exponent, 0)
        elif type(node) is Sym and node.name == self.variable:
            self.bare = max(self.bare, weight, 1)
        elif type(node) is Sym or type(node) is Const:
            self._constants[node] = None
        elif type(node) is Call:
            if id(node) in self._met:
                return
            self._met.add(id(node))
            seen = self._functions if self.variable in node.free else self._constants
            if node not in seen:
                seen[node] = None
                self._only_exp_log &= node.name in ("exp", "log")
                if seen is self._functions and node.name not in ELEMENTARY and node.name != "RootSum":
                    self.special.append(node)
                suffix = _SUFFIXES.get(node.name)
                if suffix is not None and seen is self._functions:
                    self._angles.setdefault(suffix, {})[node.args[0]] = None
                for arg in node.args:
                    self._visit(arg, suffix is None and node.name != "exp")
        elif type(node) is Add and len(node.args) < 4 and self._is_linear(node.args):
            self.sums[node] = max(self.sums.get(node, 0), weight)
            self._constants.update((Sym(name), None) for name in node.free if name != self.variable)
        else:
            for arg in node.args:
                if type(arg) is not Num:
                    self._visit(arg, 1)

    def _is_linear(self, terms: tuple[Expr, ...]) -> bool:
        """Also surely real, and with a slope that cannot be secretly zero."""
        count = 0
        for term in terms:
            if type(term) is Add or type(term) is Call or type(term) is Pow:
                return False
            for factor in term.args or (term,):
                if factor.args or (type(factor) is Const and factor.name != "pi"):
                    return False
                count += type(factor) is Sym and factor.name == self.variable
        return count == 1

    def is_linear(self, node: Expr) -> bool:
        """Whether it is k*x + c, with k and c as `sums` has them."""
        return self._is_linear(terms_of(node))

    def angles(self, suffix: str) -> list[Expr]:
        """Of the trigonometric functions of the variable, or with the suffix "h" of the hyperbolic ones."""
        return list(self._angles[suffix]) if suffix in self._angles else []

    @property
    def functions(self) -> list[Expr] | None:
        """All functions of the variable, if they are exponentials and logarithms and no tall tower."""
        return list(self._functions) if self._only_exp_log and len(self._functions) < _SMALL_RING // 2 + 1 else None

    @property
    def function_count(self) -> int:
        """At least the height of the tower that calls and roots make."""
        return len(self._functions) + self._roots

    def plan(self) -> Plan:
        """A ring that will probably do. More variables leave fewer bits for each exponent; too few mean a new start."""
        functions, constants = 3 + len(self._functions), len(self._constants)  # with the spare, x, and one for roots
        if self._only_exp_log and functions + constants < _SMALL_RING:
            return Plan(functions, _SMALL_RING - functions)
        if self._only_exp_log and functions + constants < 2 * _SMALL_RING - 1:
            return Plan(functions, 2 * _SMALL_RING - functions)
        return Plan(11, 7) if constants < 5 else Plan(10, 10) if constants < 8 else Plan(8, 16)
