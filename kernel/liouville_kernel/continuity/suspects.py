"""The cheap test: from its form alone, where an antiderivative could jump while the integrand is real and bounded.

Its derivative is bounded there, so it jumps only if a function with branches does, or if a root vanishes together with
a denominator. A pole of the integrand, or an end of the interval where it is real, is no such place.
"""

from collections.abc import Mapping
from typing import Final

from liouville_kernel.continuity.bounds import bounds
from liouville_kernel.continuity.factors import (
    add_poles,
    add_zeros,
    calls,
    changes_sign,
    has_steps,
    order,
    split_off_constant,
)
from liouville_kernel.expressions.tree import (
    HALF,
    PI,
    Add,
    Call,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    factors_of,
    product_of,
    terms_of,
)
from liouville_kernel.functions.table import record_of

# The values of a tree are real, or on lines through 0, or neither. Every cut lies on such a line.
_REAL: Final = 0
_RADIAL: Final = 1
_COMPLEX: Final = 2

_MAX_PARAMETERS: Final = 2
_SHORT: Final = 10

_LOGARITHMIC: Final = frozenset(("log", "atanh", "acoth", "asinh", "acosh", "Ci", "Chi", "Ei"))
IMAGINARY_CUTS: Final = frozenset(("atan", "asinh", "acot", "acsch"))
_COSTLY: Final = ("elliptic_pi", "appellf1")  # a value takes as long as a whole integration
_AMPLITUDES: Final = frozenset(("elliptic_f", "elliptic_e", "elliptic_pi"))


class Suspects:
    def __init__(self, integrand: Expr, answer: Expr, variable: str, signs: Mapping[str, int]) -> None:
        self.integrand, self.answer, self.variable, self.signs = integrand, answer, variable, signs
        self.factors: list[Expr] = []  # it may jump at their zeros,
        self.crossings: list[tuple[Expr, Expr]] = []  # or where such a node has this complex argument on its cut
        self.unbounded: list[Expr] = []  # or anywhere, for all that is known of these nodes
        self.constants: list[Expr] = []  # those in the crossings that may not be real
        self.leaves_real_line = False  # whether a crossing is complex even where they are real
        self._own: dict[Expr, None] = {}
        self._radicands: list[Expr] = []
        self._poles_may_cancel = False
        self.is_complex = False
        self.exponents: set[str] = set()  # for the other sign of these, a pole of the integrand may be a zero
        nodes: dict[Expr, None] = {}
        _collect_branching(answer, variable, nodes)
        if nodes:
            self._read_integrand(integrand)
            self._examine(answer, list(nodes))

    def are_none(self) -> bool:
        return not (self.factors or self.crossings or self.unbounded)

    def are_worth_steps(self) -> bool:
        """In a long integrand with many parameters, steps would double the answer and take far longer to find."""
        f = self.integrand
        return not self.are_costly() and (len(f.free) <= _MAX_PARAMETERS + 1 or f.size <= _SHORT or has_steps(f))

    def are_costly(self) -> bool:
        return calls(self.answer, _COSTLY)

    def are_beyond_reach(self) -> bool:
        """A search of the whole line would need too many values of special functions."""
        return any(
            calls(node, _COSTLY) or calls(node, ("hyper", "elliptic_f", "elliptic_e")) for node in self.unbounded
        )

    def is_real(self, u: Expr) -> bool:
        """Wherever the integrand and its parts are."""
        return self._values(u) == _REAL

    def _read_integrand(self, node: Expr) -> None:
        if node.args:
            if type(node) is Call:
                self._own[node] = None
                if node.name == "log":
                    self._radicands.append(node.args[0])
            elif type(node) is Pow and not _is_integer(node.exponent):
                self._radicands.append(node.base)
                self.exponents.update(node.exponent.free)
            for arg in node.args:
                self._read_integrand(arg)
        elif node == I:
            self.is_complex = True

    def _examine(self, answer: Expr, nodes: list[Expr]) -> None:
        x = self.variable
        places: dict[Expr, None] = {}
        roots: dict[Expr, None] = {}
        logarithms: list[Call] = []
        for node in nodes:
            if type(node) is Pow or (type(node) is Call and node.name == "Abs"):
                add_zeros(node.args[0], x, roots)
                self._of_argument(node, node.args[0], places)
            elif type(node) is Call:
                self._of_call(node, places)
                if node.name in _LOGARITHMIC or (node.name == "atan" and not self.is_real(node.args[0])):
                    logarithms.append(node)
        # In (exp(x) - 1)/x, the pole that the form shows is none.
        self._poles_may_cancel = len(logarithms) > 1 and any(node.name in ("Ei", "Ci", "Chi") for node in logarithms)
        if self._poles_may_cancel or (len(logarithms) > 1 and _has_root_in_denominator(self.integrand, x, False)):
            for logarithm in logarithms:  # those of conjugates cancel where the integrand has no pole
                u = logarithm.args[0]
                at_units = [u**2 + 1] if logarithm.name == "atan" else [u - 1, u + 1]
                for g in at_units if logarithm.name in ("atan", "atanh", "acoth") else [u]:
                    add_zeros(g, x, places)
        self.factors = [g for g in places if not self._is_harmless(g)]
        touching = [g for g in roots if g not in places and not self._is_harmless(g)]
        if touching:
            poles: dict[Expr, None] = {}
            add_poles(answer, x, poles)
            if any(g in touching or not self._is_harmless(g) for g in poles):
                self.factors += touching

    def _of_call(self, node: Call, places: dict[Expr, None]) -> None:
        x = self.variable
        if node.name == "RootSum":
            self._of_root_sum(node, places)
        elif node.name == "log" and not (self._own or self._radicands) and self.is_real(node.args[0]):
            return  # the logarithms of a rational function are singular only where it is
        elif node.name == "floor":
            places[Call("sin", (PI * node.args[0],))] = None
            add_poles(node.args[0], x, places)
        else:
            record = record_of(node)
            for u in node.args:
                if node.name == "sign" or record.of_reciprocal:
                    add_zeros(u, x, places)
                if node.name in _AMPLITUDES and type(u) is Call and u.name in ("asin", "acos"):
                    continue  # the inverse function is a node of its own
                if x in u.free:
                    self._of_argument(node, u, places)

    def _of_argument(self, node: Expr, u: Expr, places: dict[Expr, None]) -> None:
        x = self.variable
        add_poles(u, x, places)
        if self._values(u) != _COMPLEX:
            return
        on_real_axis = type(node) is not Call or not (node.name in IMAGINARY_CUTS or node.name in _AMPLITUDES)
        parts = [split_off_constant(term, x)[1] for term in terms_of(u) if not self.is_real(term)]
        if on_real_axis and len(parts) == 1 and self._values(parts[0]) != _COMPLEX:
            add_zeros(parts[0], x, places)  # the imaginary part is a multiple of it
        else:
            self.crossings.append((node, u))
            self._note_sources(u)

    def _note_sources(self, u: Expr) -> None:
        """The innermost parts that may not be real."""
        if self.variable not in u.free:
            if u not in self.constants:
                self.constants.append(u)
            return
        unreal = [arg for arg in u.args if not self.is_real(arg)]
        self.leaves_real_line = self.leaves_real_line or not unreal
        for arg in unreal:
            self._note_sources(arg)

    def _of_root_sum(self, node: Call, places: dict[Expr, None]) -> None:
        x, root = self.variable, min(node.args[1].free)
        inner: dict[Expr, None] = {}
        _collect_branching(node.args[2], x, inner)
        for each in inner:
            if root not in each.free:
                continue
            whole = each.args[-1]
            u = product_of([factor for factor in factors_of(whole) if root in factor.free])
            parts = {split_off_constant(term, x)[1] for term in terms_of(u) if root in term.free}
            if type(each) is Call and each.name == "log" and len(parts) == 1 and root not in next(iter(parts)).free:
                add_poles(whole, x, places)
                add_zeros(parts.pop() * (whole / u), x, places)  # the imaginary part is a multiple of it
            elif node not in self.unbounded:
                self.unbounded.append(node)

    def _is_harmless(self, g: Expr) -> bool:
        x = self.variable
        if not self.is_complex:
            for radicand in self._radicands:
                if order(radicand, g, x, True) % 2 == 1 and changes_sign(g, x):
                    return True
        if not self._poles_may_cancel and order(self.integrand, g, x) < 0:
            return True
        low, high = bounds(g, x, self.signs)
        return (low > 0 or high < 0) and self.is_real(g)

    def _values(self, u: Expr) -> int:
        """Where the integrand and its parts are real."""
        if not u.args:
            return _RADIAL if u == I else _REAL
        if type(u) is Call and u in self._own and not self.is_complex:
            return _REAL
        worst = _REAL
        for arg in u.args:
            worst = max(worst, self._values(arg))
        if type(u) is Mul:
            return worst
        if type(u) is Pow and self.is_real(u.exponent):
            if worst != _REAL or _is_integer(u.exponent):
                return worst
            if u.base in self._radicands and not self.is_complex:
                return _REAL
            if bounds(u.base, self.variable, self.signs)[0] >= 0:
                return _REAL
            return _RADIAL if self.variable not in u.exponent.free else _COMPLEX
        if worst == _REAL and (type(u) is Add or (type(u) is Call and self._stays_real(u))):
            return _REAL
        return _COMPLEX if self.variable in u.free else _RADIAL

    def _stays_real(self, u: Call) -> bool:
        if u.name == "RootSum":
            return False
        return record_of(u).real or (u.name == "log" and bounds(u.args[0], self.variable, self.signs)[0] >= 0)


def _is_integer(exponent: Expr) -> bool:
    return type(exponent) is Num and exponent.bottom == 1


def _collect_branching(node: Expr, x: str, found: dict[Expr, None]) -> None:
    """Every root of a radicand is entered as its square root. A sum over roots stands for the nodes that hold one."""
    if not node.args or x not in node.free:
        return
    if type(node) is Pow:
        if not _is_integer(node.exponent) and x in node.base.free:
            found[node if node.exponent is HALF else Pow(node.base, HALF)] = None
    elif type(node) is Call:
        if node.name == "RootSum":
            inner: dict[Expr, None] = {}
            _collect_branching(node.args[2], x, inner)
            found.update({each: None for each in inner if each.free.isdisjoint(node.args[1].free)})
            found[node] = None
            return
        record = record_of(node)
        if record.branch_points is not None or record.cuts is not None or record.piecewise is not None:
            found[node] = None
    for arg in node.args:
        _collect_branching(arg, x, found)


def _has_root_in_denominator(node: Expr, x: str, below: bool) -> bool:
    """In a sum that is a denominator, or the argument of a function."""
    if not node.args or x not in node.free:
        return False
    if type(node) is Pow:
        if not _is_integer(node.exponent) and below:
            return True
        below = below or (type(node.base) is Add and type(node.exponent) is Num and node.exponent.top < 0)
    elif type(node) is Call:
        if below and node.name == "Abs":
            return True
        below = below or type(node.args[0]) is Add
    return any(_has_root_in_denominator(arg, x, below) for arg in node.args)
