"""Dependent special functions in terms of independent ones, by identities that hold on the cuts too."""

from collections.abc import Callable, Hashable
from functools import partial
from itertools import product

from liouville_kernel.expressions.expanded import as_integer, minus
from liouville_kernel.expressions.tree import (
    HALF,
    MINUS_ONE,
    ONE,
    PI,
    TWO,
    ZERO,
    Call,
    Expr,
    I,
    Num,
    call,
    sqrt,
    transform,
)
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.fields.solutions import special_calls
from liouville_kernel.functions.table import record_of
from liouville_protocol.errors import DomainError

_MAX_SHIFT = 20


def in_independent_functions(integrand: Expr, variable: str) -> Expr | None:
    """None if no relation is known among its special functions. Each rule is kept only where it leaves fewer."""

    def work(builder: Builder) -> Expr | None:
        reduced = integrand
        for rule in (_by_symmetry, _by_recurrence, _in_simpler_functions, _by_dilogarithms, _in_hyperbolic_integrals):
            nodes = special_calls(reduced, variable)
            known = _Known(builder, nodes)
            reduced = _rewritten(reduced, variable, nodes, partial(rule, known))
        return None if reduced is integrand else reduced

    try:
        return with_builder(variable, {}, work)
    except (ArithmeticError, DomainError):  # an argument that is 0 or 1 in disguise
        return None


def _rewritten(expr: Expr, variable: str, nodes: list[Call], rule: Callable[[Call], Expr]) -> Expr:
    groups: list[tuple[dict[Expr, Expr], set[Call]]] = []  # formulas that share functions, and those functions
    for node in nodes:
        formula = rule(node)
        inner = {each for arg in node.args for each in special_calls(arg, variable)}
        formulas: dict[Expr, Expr] = {node: formula}
        functions = set(special_calls(formula, variable)) - inner
        for group in [group for group in groups if group[1] & functions]:
            groups.remove(group)
            formulas, functions = formulas | group[0], functions | group[1]
        groups.append((formulas, functions))
    chosen = {old: new for formulas, left in groups if len(left) < len(formulas) for old, new in formulas.items()}
    return transform(expr, lambda node: chosen.get(node, node)) if chosen else expr


class _Known:
    """The special functions of an integrand."""

    def __init__(self, builder: Builder, nodes: list[Call]) -> None:
        self._builder, self.variable, self.nodes = builder, builder.field.variable, nodes

    def key(self, u: Expr) -> Hashable:
        try:
            return self._builder.element(u).key()
        except UnsupportedError:
            return u

    def gap(self, u: Expr, v: Expr) -> int:
        """u - v if that is a small integer, else 0."""
        gap = as_integer(minus(u, v)) or 0
        return gap if abs(gap) <= _MAX_SHIFT else 0

    def first(self, names: tuple[str, ...], *candidates: Expr) -> tuple[int, Expr]:
        """The first argument of these functions that equals a candidate, with the index of that; else the first one."""
        arguments = [node.args[-1] for node in self.nodes if node.name in names]
        for u, (index, candidate) in product(arguments, enumerate(candidates)):
            if u == candidate or (len(arguments) > 1 and self.key(u) == self.key(candidate)):
                return index, u
        return 0, candidates[0]


def _error_function(known: _Known, u: Expr) -> Expr:
    index, v = known.first(("erf", "erfc"), u, -u)
    return MINUS_ONE**index * call("erf", v)


def _by_symmetry(known: _Known, node: Call) -> Expr:
    name, u = node.name, node.args[-1]
    if name in ("erf", "erfc"):
        return _error_function(known, u) if name == "erf" else 1 - _error_function(known, u)
    if name == "erfi" and any(each.name in ("erf", "erfc") for each in known.nodes):
        return -I * _error_function(known, I * u)
    if name == "li":
        return call("Ei", call("log", u))
    if name not in ("Ci", "Chi") and not record_of(node).parity:
        return node
    index, v = known.first((name,), u, -u)
    if index and name in ("Ci", "Chi"):
        return call(name, v) + call("log", u) - call("log", v)
    return (record_of(node).parity if index else 1) * call(name, v)


def _incomplete_gamma(known: _Known, s: Expr, u: Expr) -> Expr:
    """From the order 0 or 1/2, or else from the lowest one that is there (DLMF 8.8.2)."""
    orders = [1 - each.args[0] if each.name == "expint" else each.args[0] for each in known.nodes if u == each.args[-1]]
    orders.append(s)
    gaps = [known.gap(s, order) for order in ((ZERO, HALF) if type(s) is Num and s.bottom < 3 else orders)]
    gap, decay = max(gaps, key=abs) if type(s) is Num and s.bottom < 3 else max(gaps), call("exp", -u)
    if gap > 0:
        return (s - 1) * _incomplete_gamma(known, s - 1, u) + u ** (s - 1) * decay
    return (_incomplete_gamma(known, s + 1, u) - u**s * decay) / s if gap else call("uppergamma", s, u)


def _by_recurrence(known: _Known, node: Call) -> Expr:
    name, s, u = node.name, node.args[0], node.args[-1]
    if name == "uppergamma" and (as_integer(s) or 0) <= 0:
        return _incomplete_gamma(known, s, u)
    if name == "expint" and as_integer(s) != 0 and (as_integer(s) or 0) >= 0:
        return u ** (s - 1) * _incomplete_gamma(known, minus(ONE, s), u)
    if name not in ("gamma", "loggamma", "polygamma") or (name == "polygamma" and (as_integer(s) or 0) < 0):
        return node
    gap = max(known.gap(u, each.args[-1]) for each in known.nodes if each.name.endswith("gamma"))
    lowest = u - gap
    value = call(name, *node.args[:-1], lowest)
    for k in range(gap):
        if name != "polygamma":
            value = value * (lowest + k) if name == "gamma" else value + call("log", lowest + k)
        elif (n := as_integer(s)) is not None:
            value += (-1) ** n * call("factorial", s) / (lowest + k) ** (n + 1)
        else:
            return node
    return value


def _in_simpler_functions(known: _Known, node: Call) -> Expr:
    name, s, u = node.name, node.args[0], node.args[-1]
    if name in ("uppergamma", "expint") and (lowest := _by_recurrence(known, node)) != node:
        formulas = {each: _in_simpler_functions(known, each) for each in special_calls(lowest, known.variable)}
        return transform(lowest, lambda each: formulas[each] if type(each) is Call and each in formulas else each)
    if name == "uppergamma" and s == HALF:
        return sqrt(PI) * (1 - _error_function(known, sqrt(u)))
    if name == "uppergamma" and s == ZERO:
        return -call("Ei", known.first(("Ei",), -u)[1]) + (call("log", -u) - call("log", -1 / u)) / 2 - call("log", u)
    if name in ("erf", "erfc"):
        return _by_symmetry(known, node)
    if name == "polylog":  # the duplication formula
        others = [each.args[1] for each in known.nodes if each.name == name and each.args[0] == s]
        for v, w in product(others, others):
            if len(others) > 2 and known.key(v) == known.key(-w) and known.key(v**2) == known.key(u):
                return TWO ** (s - 1) * (call(name, s, v) + call(name, s, w))
    return node


def _by_dilogarithms(known: _Known, node: Call) -> Expr:
    """The reflections u -> 1 - u and u -> 1/u, taken in turn, reach the six related arguments (DLMF 25.12.3 to 6)."""
    others = [each for each in known.nodes if each.name == "polylog" and each.args[0] == TWO]
    if node not in others[1:]:
        return node
    for other, first in product(others[: others.index(node)], (0, 1)):
        u, sign = node.args[1], 1
        rest: list[Expr] = []
        for step in range(first, first + 3):
            if step % 2:  # the difference is log(-u) or -log(-1/u), whichever the identity needs on the cut
                rest.append(sign * (-(PI**2) / 6 - (call("log", 1 - u) - call("log", 1 - 1 / u)) ** 2 / 2))
            else:
                rest.append(sign * (PI**2 / 6 - call("log", u) * call("log", 1 - u)))
            u, sign = 1 / u if step % 2 else minus(ONE, u), -sign
            if known.key(u) == known.key(other.args[1]):
                return sum(rest, sign * other)
    return node


def _in_hyperbolic_integrals(known: _Known, node: Call) -> Expr:
    u = node.args[-1]
    if node.name not in ("Ei", "Shi", "Chi") or sum(each.name in ("Ei", "Shi", "Chi") for each in known.nodes) < 3:
        return node
    index, v = known.first(("Ei", "Shi", "Chi"), u, -u)
    odd, even = MINUS_ONE**index * call("Shi", v), call("Chi", v) + call("log", u) - call("log", v)
    if node.name == "Ei":
        return even + odd - (call("log", u) + call("log", 1 / u)) / 2
    return odd if node.name == "Shi" else even
