"""A context as a value: each change gives a new one, and no query changes it.

What is adjoined without a name gets the first free one of t1, t2, ...; generators that come along with `name` are
name_1, name_2, ... Their meanings, and the function that solves t' = f, are choices that another release could make
differently. So they are stored, and a replay passes them back as `stored`.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import TypeVar

from liouville_kernel.conditions.condition import Condition, of_signs
from liouville_kernel.conditions.reading import check_consistent
from liouville_kernel.conditions.region import Region
from liouville_kernel.contexts import equations, integration, results, solutions, steps, values
from liouville_kernel.contexts.results import Adjoined, GeneratorInfo
from liouville_kernel.contexts.tower import MAX_HEIGHT, Abstract, Tower, Workspace
from liouville_kernel.contexts.writer import Writer
from liouville_kernel.definite import DefiniteVerdict, integrate_definite
from liouville_kernel.expressions.limits import MAX_LENGTH, MAX_NESTING, exceeded, too_deep
from liouville_kernel.expressions.tree import ZERO, Expr, Sym, add, substitute
from liouville_kernel.fields.doubts import Doubt
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.integrals.reasons import Setback
from liouville_kernel.integrals.verdict import Options, Statement, Verdict
from liouville_kernel.present.display import Display
from liouville_kernel.syntax.dialects import render
from liouville_kernel.syntax.functions import RESERVED
from liouville_protocol.errors import ConflictError, DomainError, InvalidParamsError

T = TypeVar("T")
Stored = Mapping[str, Expr] | None
_UNSTORED = "__"  # in the name of a generator that a replay needs and the first run did not
_RESERVED = frozenset(("pi", "oo", "E", "I", *RESERVED))
_KINDS = {Kind.TANGENT: "tangent", Kind.RADICAL: "radical", Kind.ALGEBRAIC: "radical", Kind.OPAQUE: "ode"}
_FUNCTIONS = {"exp": "exponential", "log": "logarithm", "atan": "arctangent", "acot": "arctangent"}


@dataclass(frozen=True)
class Context:
    tower: Tower
    written: Mapping[str, Expr]  # the definitions as they were given
    meanings: Mapping[str, Expr]  # of every name, in no names but those of abstract generators
    parameters: frozenset[str]
    conditions: tuple[Condition, ...] = ()  # with the signs of the parameters that they name

    @classmethod
    def create(cls, variable: str) -> Context:
        return cls(Tower.ground(variable), {}, {}, frozenset())

    @property
    def variable(self) -> str:
        return self.tower.variable

    @property
    def signs(self) -> Mapping[str, int]:
        return self.tower.signs

    @property
    def names(self) -> tuple[str, ...]:
        """Of the generators and the definitions, oldest first."""
        return tuple(self.meanings)

    @cached_property
    def generators(self) -> tuple[GeneratorInfo, ...]:
        """Lowest first, without the variable."""
        return self.tower.run(lambda space: tuple(_described(Writer(space), ())))

    @cached_property
    def definitions(self) -> Mapping[str, Expr]:
        """Every name that is not that of a generator. What was adjoined is given by its value in the generators."""

        def describe(space: Workspace) -> dict[str, Expr]:
            writer, names = Writer(space), [name for name in self.meanings if name not in space.names.values()]
            return {name: self.written.get(name) or writer.value(self.meanings[name]) for name in names}

        return self.tower.run(describe)

    def expand(self, expr: Expr) -> Expr:
        """In the variable, the parameters and the generators that are given by their derivatives."""
        tree = substitute(expr, self.meanings)
        if tree is not expr:
            if _depth(tree, {}) > MAX_NESTING:
                raise too_deep()
            if tree.size > MAX_LENGTH:
                raise exceeded("the expression is too long once its names are written out", "length", MAX_LENGTH)
        return tree

    def adjoin(self, expr: Expr, name: str | None = None, stored: Stored = None) -> tuple[Context, Adjoined]:
        return self._adjoin_function(expr, self.expand(expr), name, stored)

    def adjoin_primitive(
        self, derivative: Expr, name: str | None = None, stored: Stored = None
    ) -> tuple[Context, Adjoined]:
        """t with t' = derivative."""
        return self._adjoin_solution(Kind.PRIMITIVE, derivative, name, stored)

    def adjoin_hyperexponential(
        self, log_derivative: Expr, name: str | None = None, stored: Stored = None
    ) -> tuple[Context, Adjoined]:
        """A nonzero t with t' = log_derivative * t."""
        return self._adjoin_solution(Kind.EXPONENTIAL, log_derivative, name, stored)

    def adjoin_ode(
        self, coefficients: Sequence[Expr], name: str | None = None, stored: Stored = None
    ) -> tuple[Context, Adjoined]:
        """A solution y of a0*y + a1*y' + ... + an*y^(n) = 0, with its derivatives y_1, y_2, ...

        It is a general one, unless the order is at most two and a solution can be written down.
        """
        if len(coefficients) < 2:
            raise InvalidParamsError("a differential equation needs the coefficients of y and of y' at least")
        *lower, leading = coefficients
        _check_height(len(lower))
        if self.is_zero(leading) is not False:
            raise DomainError("the last coefficient of a differential equation must not be zero")
        if len(lower) == 1:
            return self.adjoin_hyperexponential(-lower[0] / leading, name, stored)
        context = self._using(*coefficients)
        chosen = context._checked(name)
        names = [chosen, *[context._checked(f"{chosen}_{order}") for order in range(1, len(lower))]]
        if stored and chosen in stored:
            return context._adjoin_stored(name, chosen, stored)
        trees = [self.expand(a) for a in coefficients]
        if len(lower) == 2 and stored is None and (y := equations.liouvillian_solution(self.tower, trees)):
            slope = values.differentiate(self.tower, y, False)
            return context._adjoin_function(y, y, name, None, {names[1]: slope})
        proved = len(lower) == 2 and equations.has_independent_solution(self.tower, trees)
        last = add(*[-self.expand(a / leading) * Sym(y) for a, y in zip(lower, names, strict=True)])
        return context._adjoin_system(names, [*map(Sym, names[1:]), last], stored, None if proved else Doubt.SOLUTIONS)

    def adjoin_system(
        self, matrix: Sequence[Sequence[Expr]], names: Sequence[str] | None = None, stored: Stored = None
    ) -> tuple[Context, Adjoined]:
        """The components of a general solution of Y' = matrix * Y."""
        if not matrix or any(len(row) != len(matrix) for row in matrix):
            raise InvalidParamsError("the matrix of a system must be square")
        if names and (len(names) != len(matrix) or len(set(names)) != len(names)):
            raise InvalidParamsError(f"the system needs {len(matrix)} different names")
        _check_height(len(matrix))
        if len(matrix) == 1:
            return self.adjoin_hyperexponential(matrix[0][0], names[0] if names else None, stored)
        context = self._using(*[entry for row in matrix for entry in row])
        chosen: list[str] = []
        for index in range(len(matrix)):
            chosen.append(context._checked(names[index] if names else None, chosen))
        slopes = [add(*[self.expand(a) * Sym(y) for a, y in zip(row, chosen, strict=True)]) for row in matrix]
        for name, row in zip(chosen, matrix, strict=True):
            if all(self.is_zero(entry) for entry in row):
                raise InvalidParamsError(f"{name} would be a constant: make it a parameter")
        return context._adjoin_system(chosen, slopes, stored, Doubt.SOLUTIONS)

    def define(self, name: str, expr: Expr) -> Context:
        context = self._using(expr)
        meanings = {**self.meanings, context._checked(name): self.expand(expr)}
        return replace(context, written={**self.written, name: expr}, meanings=meanings)

    def assume(self, name: str, sign: int) -> Context:
        """That a parameter is positive (+1) or negative (-1)."""
        if sign not in (1, -1):
            raise InvalidParamsError("a sign is +1 or -1")
        if name == self.variable or name in self.meanings or name in ("pi", "oo"):
            raise InvalidParamsError(f"{name} is not a parameter, so it has no sign to assume")
        if any(name in condition.free for condition in self.conditions):
            return self.assume_all(of_signs({name: sign}))
        return self._with_sign(name, sign)

    def assume_all(self, conditions: Sequence[Condition]) -> Context:
        """A sign can be replaced by the other, but not once a condition rests on it."""
        added = [condition.map(self.expand) for condition in conditions]
        names = frozenset[str]().union(*[condition.free for condition in added])
        if others := names.intersection([self.variable, *self.meanings]):
            raise InvalidParamsError(f"{min(others)} is not a parameter, so nothing can be assumed of it")
        unnamed = names.difference(*[condition.free for condition in self.conditions])
        signs = of_signs({name: sign for name, sign in self.signs.items() if name in unnamed})
        region = Region((*self.conditions, *signs, *added))
        check_consistent(region.conditions, lambda side: str(render(side, "plain")))
        context = replace(self, conditions=region.conditions, parameters=self.parameters | names)
        for name, sign in region.signs.items():
            if self.signs.get(name) != sign:
                context = context._with_sign(name, sign)
        return context

    def with_conditions(self, others: Sequence[Condition]) -> list[Condition]:
        """Its own, and those of a request."""
        return [*self.conditions, *[condition.map(self.expand) for condition in others]]

    def _with_sign(self, name: str, sign: int) -> Context:
        tower = self.tower.under({name: sign})
        if tower.storeys and tower.built is None:
            with _refusing():
                tower = tower.extended((), lambda space: {})
        return replace(self, tower=tower, parameters=self.parameters | {name})

    def integrate(self, expr: Expr, options: Options) -> Verdict:
        return integration.integrate(self.tower, self.expand(expr), options, self._names_generator(expr))

    def integrate_definite(
        self, expr: Expr, lower: Expr, upper: Expr, options: Options, digits: int = 15
    ) -> DefiniteVerdict:
        integrand, lower, upper = (self.expand(tree) for tree in (expr, lower, upper))
        if not (integrand.free | lower.free | upper.free).isdisjoint(self.tower.derivatives):
            return DefiniteVerdict("unknown", reason=Statement.of(Setback.NO_VALUES))
        signs = {**self.signs, **options.signs}
        options = replace(options, signs=signs, conditions=self.with_conditions(options.conditions))
        return integrate_definite(integrand, self.variable, lower, upper, options, digits)

    def differentiate(self, expr: Expr) -> Expr:
        return values.differentiate(self.tower, self.expand(expr), self._names_generator(expr))

    def normalize(self, expr: Expr) -> Expr:
        return self._query(values.normalize, expr)

    def is_zero(self, expr: Expr) -> bool | None:
        """None where neither answer could be proved."""
        return values.is_zero(self.tower, self.expand(expr))

    def squarefree(self, expr: Expr) -> results.Squarefree:
        return self._query(steps.squarefree, expr)

    def partial_fractions(self, expr: Expr) -> results.PartialFractions:
        return self._query(steps.partial_fractions, expr)

    def hermite_reduce(self, expr: Expr) -> results.HermiteReduction:
        return self._query(steps.hermite_reduce, expr)

    def residues(self, expr: Expr) -> results.Residues:
        return self._query(steps.residues, expr)

    def solve_risch_de(self, f: Expr, g: Expr) -> results.RischSolution:
        """y in the field with y' + f*y = g."""
        trees = self.expand(f), self.expand(g)
        try:
            return self.tower.run(lambda space: steps.solve_risch_de(space, *trees))
        except (UnsupportedError, ArithmeticError) as error:
            return results.RischSolution("unknown", reason=_unsupported(error))

    def limited_integrate(self, f: Expr, ws: Sequence[Expr]) -> results.LimitedIntegral:
        """y in the field and constants c with f = y' + the sum of c[i]*ws[i]."""
        tree, trees = self.expand(f), [self.expand(w) for w in ws]
        try:
            return self.tower.run(lambda space: steps.limited_integrate(space, tree, trees))
        except (UnsupportedError, ArithmeticError) as error:
            return results.LimitedIntegral("unknown", reason=_unsupported(error))

    def _query(self, step: Callable[[Workspace, Expr], T], expr: Expr) -> T:
        tree = self.expand(expr)
        with _refusing():
            return self.tower.run(lambda space: step(space, tree))

    def _names_generator(self, expr: Expr) -> bool:
        waiting, seen = set(expr.free), set()
        while waiting:
            seen.add(name := waiting.pop())
            waiting |= self.written.get(name, ZERO).free - seen
        return not seen.isdisjoint(self.tower.meanings)

    def _using(self, *exprs: Expr) -> Context:
        symbols = frozenset().union(*[expr.free for expr in exprs])
        return replace(self, parameters=self.parameters | (symbols - self.meanings.keys() - {self.variable}))

    def _is_taken(self, name: str) -> bool:
        return name == self.variable or name in self.meanings or name in self.parameters

    def _checked(self, name: str | None, also_taken: Collection[str] = ()) -> str:
        if name is None:
            return next(n for k in count(1) if not self._is_taken(n := f"t{k}") and n not in also_taken)
        if not name.isidentifier() or name in _RESERVED or _UNSTORED in name:
            raise InvalidParamsError(f"{name!r} cannot be a name in a context")
        if self._is_taken(name):
            role = "the variable" if name == self.variable else "a parameter" if name in self.parameters else "a name"
            raise ConflictError(f"{name} is already {role} of the context")
        return name

    def _adjoin_solution(self, kind: Kind, expr: Expr, name: str | None, stored: Stored) -> tuple[Context, Adjoined]:
        context = self._using(expr)
        chosen = context._checked(name)
        if stored and chosen in stored:
            return context._adjoin_stored(name, chosen, stored)
        solve = solutions.solve if stored is None else solutions.general_solution
        with _refusing():
            found = solve(self.tower, kind, chosen, self.expand(expr))
        if isinstance(found, Expr):
            return self._adjoin_function(expr, found, name, None)
        return context._grow(found, {chosen: Sym(chosen)}, stored)

    def _adjoin_stored(self, name: str | None, chosen: str, stored: Mapping[str, Expr]) -> tuple[Context, Adjoined]:
        """The function that was chosen to solve an equation."""
        others = {other: tree for other, tree in stored.items() if other != chosen}
        return self._adjoin_function(stored[chosen], self.expand(stored[chosen]), name, others)

    def _adjoin_system(
        self, names: Sequence[str], slopes: Sequence[Expr], stored: Stored, doubt: Doubt | None
    ) -> tuple[Context, Adjoined]:
        return self._grow(
            Abstract(Kind.OPAQUE, dict(zip(names, slopes, strict=True)), doubt),
            {y: Sym(y) for y in names},
            stored,
        )

    def _adjoin_function(
        self, given: Expr, tree: Expr, name: str | None, stored: Stored, along: Stored = None
    ) -> tuple[Context, Adjoined]:
        """`tree` is what is adjoined, and the symbols of `given` become parameters. `along` are further names."""

        def known(space: Workspace) -> Adjoined | None:
            (e,) = space.elements(tree)
            members = space.field.members(space.field.closure(e.mask) & ~(1 << space.field.x.var))
            if any(g.var not in space.names and not solutions.is_dependent(space, g) for g in members):
                return None
            kind = _kind(members[0]) if members else "constant" if e.is_constant else "rational"
            return Adjoined(False, name, kind, Writer(space).value(tree))

        context = self._using(given)
        chosen = context._checked(name)
        with _refusing():
            adjoined = self.tower.run(known)
        if adjoined is None:
            return context._grow(tree, {chosen: tree, **(along or {})}, stored)
        if name is None:
            return self, adjoined
        context, given_now = context._with_stored({name: tree, **(along or {})}, stored)
        written, meanings = {**self.written, name: adjoined.value}, {**self.meanings, **given_now}
        return replace(context, written=written, meanings=meanings), adjoined

    def _with_stored(self, given: Mapping[str, Expr], stored: Stored) -> tuple[Context, Mapping[str, Expr]]:
        """`given` and the names that came along with it. They may come from an import, so they are checked."""
        stored = stored or {}
        context = self._using(*stored.values())
        for name in given:
            context._checked(name)
            if name in stored:
                raise ConflictError(f"{name} is given two meanings")
        return context, {**given, **{context._checked(name): self.expand(tree) for name, tree in stored.items()}}

    def _grow(self, storey: Expr | Abstract, own: Mapping[str, Expr], stored: Stored) -> tuple[Context, Adjoined]:
        context, given = self._with_stored(own, stored)
        name = next(iter(given))
        stem = name + ("_" if stored is None else _UNSTORED)

        def label(space: Workspace) -> dict[str, Expr]:
            _check_height(len(space.generators))
            meanings = dict(given)
            for each, tree in given.items():
                space.label(each, tree)
            spare = (n for k in count(1) if not context._is_taken(n := f"{stem}{k}") and n not in given)
            display = Display(space.field, space.builder.known)
            for g in space.generators:
                if g.var not in space.names:
                    space.names[g.var] = next(spare)
                    meanings[space.names[g.var]] = display.writer.atom(g.var).tree
            return meanings

        def describe(space: Workspace) -> Adjoined:
            (e,) = space.elements(given[name])
            writer, kind = Writer(space), _kind(space.field.members(e.mask)[0])
            return Adjoined(True, name, kind, writer.value(given[name]), tuple(_described(writer, self.meanings)))

        with _refusing():
            tower = self.tower.extended([storey], label)
            return replace(context, tower=tower, meanings={**self.meanings, **tower.meanings}), tower.run(describe)


def _described(writer: Writer, omitted: Collection[str]) -> Iterator[GeneratorInfo]:
    space, tower = writer.space, writer.space.tower
    for g in space.generators:
        if (name := space.names.get(g.var)) and name not in omitted:
            slope = space.field.derivative(space.builder.element(tower.meanings[name]))
            expr = None if name in tower.derivatives else writer.fold_within(tower.meanings[name])
            yield GeneratorInfo(name, _kind(g), expr, writer.write(slope))


def _kind(generator: Generator) -> str:
    if type(generator.expr) is Sym and generator.kind is Kind.EXPONENTIAL:
        return "hyperexponential"
    return _KINDS.get(generator.kind) or _FUNCTIONS.get(generator.function, "primitive")


def _check_height(height: int) -> None:
    if height > MAX_HEIGHT:
        raise exceeded("the tower has too many generators", "height", MAX_HEIGHT)


def _depth(tree: Expr, seen: dict[int, int]) -> int:
    if id(tree) not in seen:
        seen[id(tree)] = 1 + max([_depth(arg, seen) for arg in tree.args], default=0)
    return seen[id(tree)]


def _unsupported(error: Exception) -> Statement:
    if isinstance(error, UnsupportedError):
        return Statement.of(Setback.UNSUPPORTED, name=str(error))
    return Statement.of(Setback.LOCAL_RELATION)


@contextmanager
def _refusing() -> Iterator[None]:
    """For requests that have no answer `unknown`."""
    try:
        yield
    except (UnsupportedError, ArithmeticError) as error:
        raise InvalidParamsError(_unsupported(error).template) from None
