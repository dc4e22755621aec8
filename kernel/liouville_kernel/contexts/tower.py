"""The built field of a context. It is never changed: all work is done in a fork of it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

from liouville_kernel.algebra.polynomials import top_variable
from liouville_kernel.algebra.ring import Element, RingFullError
from liouville_kernel.expressions.tree import Call, Expr, Sym, walk
from liouville_kernel.fields.builder import Builder, Plan, with_builder
from liouville_kernel.fields.doubts import Doubt
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.fields.fork import fork
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.fields.structure import RefineError
from liouville_kernel.functions.table import ELEMENTARY

T = TypeVar("T")
MAX_HEIGHT = 64
_SPARE = 8  # variables left free for a query's own functions, and as many for its constants
_FIRST_SIZE = 32


class Abstract(NamedTuple):
    """Generators that are known only by their derivatives, which may hold their names."""

    kind: Kind
    derivatives: Mapping[str, Expr]
    doubt: Doubt | None = None  # why they may depend on the other generators


Storey = Expr | Abstract


class Workspace:
    """One field to work in, with the context's names. Trees here hold no names but those of abstract generators."""

    def __init__(self, builder: Builder, tower: Tower, names: Mapping[int, str]) -> None:
        self.builder, self.field, self.tower, self.names = builder, builder.field, tower, dict(names)

    def elements(self, *trees: Expr) -> list[Element]:
        field, abstract = self.field, self.tower.derivatives
        for node in (node for tree in trees if not tree.free.isdisjoint(abstract) for node in walk(tree)):
            unruled = type(node) is Call and (node.name == "floor" or node.name not in ELEMENTARY)
            if unruled and not node.free.isdisjoint(abstract):
                raise UnsupportedError("a special function of a generator that is given by its derivative")
        self.builder.prepare(trees)
        elements = [self.builder.element(tree) for tree in trees]
        if abstract and any(g.special and type(g.expr) is not Sym for g in field.generators.values()):
            field.doubt(Doubt.SPECIAL_OVER_ABSTRACT)
        return elements

    @property
    def generators(self) -> list[Generator]:
        """The functions above the variable, lowest first."""
        found = self.field.generators.values()
        return [g for g in found if g.derivative and g.kind is not Kind.VARIABLE and g.meaning is None]

    def label(self, name: str, tree: Expr) -> None:
        """Let `name` stand for a generator, if `tree` is one and it has no name yet."""
        e = self.builder.element(tree)
        if not e.is_constant:
            g = self.field.generators[top_variable(e.mask)]
            if g.kind is not Kind.VARIABLE and (e * g.scale if g.scale else e) == g.element:
                self.names.setdefault(g.var, name)

    def build(self, storey: Storey) -> None:
        if isinstance(storey, Expr):
            self.elements(storey)
            return
        field, one = self.field, self.field.ring.one
        # The coefficients must lie below the new generators: they are converted first, with the names as unknowns.
        own = frozenset(storey.derivatives)
        self.elements(*[part for slope in storey.derivatives.values() for part in _parts_without(slope, own)])
        made = [field.adjoin(storey.kind, one, expr=Sym(name)) for name in storey.derivatives]
        for name, generator in zip(storey.derivatives, made, strict=True):
            field.bind(name, generator.element)
        needs = 0
        for generator, slope in zip(made, self.elements(*storey.derivatives.values()), strict=True):
            generator.derivative = slope
            generator.rate = slope / generator.element if storey.kind is Kind.EXPONENTIAL else None
            needs |= generator.needs | field.closure(slope.mask)
        for generator in made:
            generator.needs = needs
        if storey.doubt:
            field.doubt(storey.doubt, ", ".join(storey.derivatives))


def _parts_without(tree: Expr, names: frozenset[str]) -> Iterable[Expr]:
    if tree.free.isdisjoint(names):
        return [tree]
    return [part for arg in tree.args for part in _parts_without(arg, names)]


@dataclass(frozen=True)
class Tower:
    variable: str
    signs: Mapping[str, int]
    storeys: tuple[Storey, ...]
    meanings: Mapping[str, Expr]  # of the names that are, or once were, those of generators
    plan: Plan
    built: Workspace | None = None

    @classmethod
    def ground(cls, variable: str) -> Tower:
        return cls(variable, {}, (), {}, Plan())

    @cached_property
    def derivatives(self) -> dict[str, Expr]:
        """Of the abstract generators."""
        abstract = [storey for storey in self.storeys if isinstance(storey, Abstract)]
        return {name: slope for storey in abstract for name, slope in storey.derivatives.items()}

    def run(self, work: Callable[[Workspace], T]) -> T:
        """In a fork of the built field; in one built afresh if that has no room or a generator is too coarse."""
        return self._run(work, self.plan.copy())

    def under(self, signs: Mapping[str, int]) -> Tower:
        """With these signs too. It is built again only when it is used."""
        merged = {**self.signs, **signs}
        return self if merged == self.signs else replace(self, signs=merged, built=None)

    def extended(self, storeys: Sequence[Storey], name: Callable[[Workspace], Mapping[str, Expr]]) -> Tower:
        """With further storeys. `name` labels the new generators and gives the meanings of the new names."""
        grown = replace(self, storeys=(*self.storeys, *storeys), built=None)

        def work(space: Workspace) -> tuple[Workspace, Mapping[str, Expr]]:
            space.tower = grown
            for storey in storeys:
                space.build(storey)
            meanings = name(space)
            _keep_room(space.builder)
            return space, meanings

        plan = self.plan.copy()
        plan.functions, plan.constants = max(plan.functions, _FIRST_SIZE), max(plan.constants, 2 * _SPARE)
        space, meanings = self._run(work, plan)
        space.tower = replace(grown, meanings={**self.meanings, **meanings}, plan=plan, built=space)
        return space.tower

    def _run(self, work: Callable[[Workspace], T], plan: Plan) -> T:
        if self.built is not None:
            try:
                return work(Workspace(fork(self.built.builder), self, self.built.names))
            except (RefineError, RingFullError):
                pass  # `with_builder` meets the same need, and answers it
        return with_builder(self.variable, self.signs, lambda builder: work(self._rebuilt(builder)), plan=plan)

    def _rebuilt(self, builder: Builder) -> Workspace:
        space = Workspace(builder, self, {})
        for storey in self.storeys:
            space.build(storey)
        for name, tree in self.meanings.items():
            space.label(name, tree)
        return space


def _keep_room(builder: Builder) -> None:
    """Raises `RingFullError` unless a query will find some variables free."""
    trial = builder.ring.fork()
    for _ in range(_SPARE):
        trial.new_variable(constant=False)
        trial.new_variable(constant=True)
