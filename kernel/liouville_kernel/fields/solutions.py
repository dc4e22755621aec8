"""Special functions that are no primitives, as generators that satisfy their differential equations.

Recurrences in the order are relations of the field. Other relations may remain, so nothing is proved in it.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import Call, Expr, Num, Pow, terms_of, walk
from liouville_kernel.fields.builder import Builder
from liouville_kernel.fields.doubts import Doubt
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.fields.special_functions import adjoin_special
from liouville_kernel.functions.derivative import NoDerivativeError, differentiate
from liouville_kernel.functions.table import ELEMENTARY, record_of, stepped

_MAX_DEPTH = 5  # of derivatives that each bring a new function
MAX_STEPS = 200  # of a recurrence
Family = tuple[str, tuple[Expr, ...]]  # a function, and its arguments at the step 0 of its recurrence


def special_calls(expr: Expr, variable: str) -> list[Call]:
    calls = [node for node in walk(expr) if type(node) is Call and variable in node.free]
    return [node for node in dict.fromkeys(calls) if node.name not in ELEMENTARY and node.name != "RootSum"]


def family_of(node: Call) -> tuple[Family, int]:
    """With the step at which the node stands."""
    step = sum(term.top // term.bottom for term in terms_of(node.args[0]) if type(term) is Num)
    count = record_of(node).stepped
    return (node.name, (*[arg - step for arg in node.args[:count]], *node.args[count:])), step


class Basis:
    """Which functions are generators: those from one step of each recurrence, but for what Wronskians give."""

    def __init__(self, starts: dict[Family, int], eliminated: dict[Expr, Expr]) -> None:
        self.starts, self.eliminated = starts, eliminated

    @staticmethod
    def suiting(expr: Expr, variable: str, wronskians: bool = False) -> Basis:
        """The functions of denominators are generators if they can be, which keeps the denominators short."""
        powers = [node for node in walk(expr) if type(node) is Pow and type(node.exponent) is Num]
        bases = [node.base for node in powers if type(node.exponent) is Num and node.exponent.top < 0]
        below = [node for base in bases for node in special_calls(base, variable)]
        nodes, basis = special_calls(expr, variable), Basis({}, {})
        if wronskians:
            basis._use_wronskians([*below, *nodes])
        steps: dict[Family, list[int]] = {}
        for node in nodes:
            if record_of(node).recurrence:
                family, step = family_of(node)
                steps.setdefault(family, []).extend([step] * (100 if node in below else 1))
        for family, own in steps.items():
            distances = {s: sum(max(s - step, step - s - 1) for step in own) for s in set(own)}
            basis.starts.setdefault(family, min(sorted(distances), key=distances.__getitem__))
        return basis

    def _use_wronskians(self, nodes: list[Call]) -> None:
        related: set[Expr] = set()
        for f in nodes:
            record = record_of(f)
            if record.wronskian is None or f in related or (record.recurrence and family_of(f)[0] in self.starts):
                continue
            g, next_f, next_g, wronskian = record.wronskian(*f.args)
            self.eliminated[next_g] = (wronskian + next_f * g) / f
            related |= {f, g, next_f, next_g}
            if record.recurrence:
                self.starts.update(family_of(node) for node in (f, g) if type(node) is Call)


class Solutions:
    """Takes the special functions of a builder over.

    An endless chain of derivatives, such as that of polygamma, ends after the functions that are `wanted`. The next one
    is in the mask `unknown`: it may stand in a derivative, but must not be differentiated.
    """

    def __init__(self, builder: Builder, basis: Basis, wanted: Iterable[Call]) -> None:
        self.builder, self.field, self.basis = builder, builder.field, basis
        self.wanted = {_simpler(node) for node in wanted}
        self.unknown = self._depth = 0
        self._generators: dict[Hashable, Generator] = {}
        builder.adjoin_special = self._element

    def extend_chains(self) -> bool:
        """Adjoin the function before each one in its chain; False if there is no chain."""
        found = False
        for node in [node for node in self.builder.known if type(node) is Call and self._varies(node)]:
            integrated = record_of(node).integrated if node.name != "RootSum" else None
            before = integrated(*node.args) if integrated else None
            if before is not None and before not in self.wanted:
                found = True
                self.wanted.add(before)
                for generator in self.field.members(self.builder.element(before).mask & self.unknown):
                    self._differentiate(generator)
        return found

    def _varies(self, node: Expr) -> bool:
        return self.field.variable in node.free

    def _element(self, node: Call) -> Element:
        record, convert = record_of(node), self.builder.element
        if not self._varies(node) or record.piecewise:
            return adjoin_special(self.field, node, convert)
        if (simpler := self.basis.eliminated.get(node) or _simpler(node)) is not node:
            return convert(simpler)
        if record.primitive and record.primitive(*node.args):
            return adjoin_special(self.field, node, convert)
        if record.recurrence and (related := self._by_recurrence(node)) is not None:
            return related
        key = node.name, *[convert(arg).key() for arg in node.args]
        if key not in self._generators:
            self.field.doubt(Doubt.SOLUTIONS)
            generator = self.field.adjoin(Kind.OPAQUE, self.field.ring.one, expr=node, special=True)
            self._generators[key] = generator
            self.unknown |= 1 << generator.var
            if node in self.wanted or not (record.integrated or self._depth >= _MAX_DEPTH):
                self._differentiate(generator)
        return self._generators[key].element

    def _differentiate(self, generator: Generator) -> None:
        assert generator.expr is not None
        try:
            slope = differentiate(generator.expr, self.field.variable)
        except NoDerivativeError as error:
            raise UnsupportedError(error.message) from None
        self.unknown &= ~(1 << generator.var)
        self._depth += 1
        generator.derivative = self._of_removable_poles(slope)
        self._depth -= 1
        generator.needs |= self.field.closure(generator.derivative.mask)

    def _by_recurrence(self, node: Call) -> Element | None:
        """None for a generator."""
        family, step = family_of(node)
        start, recurrence = self.basis.starts.setdefault(family, step), record_of(node).recurrence
        assert recurrence is not None
        order = len(recurrence(*node.args)) - 1
        if start <= step < start + order:
            return None
        if abs(step - start) > MAX_STEPS:
            raise UnsupportedError(f"orders of {node.name} that are more than {MAX_STEPS} apart")
        for between in range(start, step, 1 if step > start else -1):  # in this order, the recursion stays shallow
            self.builder.element(stepped(node, between - step))
        own = 0 if step < start else order
        weights = recurrence(*stepped(node, -own).args)
        others = [c * stepped(node, j - own) / -weights[own] for j, c in enumerate(weights) if j != own]
        return self.field.ring.sum([self._of_removable_poles(term) for term in others])

    def _of_removable_poles(self, expr: Expr) -> Element:
        """A parameter that a relation divides by may vanish in the integrand, so an answer must exclude that."""
        e = self.builder.element(expr)
        self.builder.removable.update({p: None for p in e.den if not p.mask & e.ring.functions})
        return e


def _simpler(node: Call) -> Expr:
    rewriting = record_of(node).in_primitives
    return (rewriting and rewriting(*node.args)) or node
