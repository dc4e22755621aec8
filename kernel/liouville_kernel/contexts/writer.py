"""Elements and trees in the names of a context's generators."""

from liouville_kernel.algebra.balls import precision
from liouville_kernel.algebra.ring import Element
from liouville_kernel.contexts.tower import Workspace
from liouville_kernel.expressions.tree import ZERO, Call, Expr, Num, Pow, Sym, fresh_symbol, rebuild, substitute
from liouville_kernel.fields.field import Note
from liouville_kernel.fields.generators import Kind
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.check import Outcome, Sampler
from liouville_kernel.integrals.verdict import Statement
from liouville_kernel.present.atoms import Atom
from liouville_kernel.present.display import Display
from liouville_kernel.present.statements import write_note
from liouville_protocol.errors import InternalError

_CHECK_BITS = 192


class Writer:
    def __init__(self, space: Workspace, keep_tangents: bool = True) -> None:
        """Without `keep_tangents`, a tangent that has no name may be written in sines and cosines."""
        self.space, self.field = space, space.field
        self.display = Display(space.field, space.builder.known, space.names)
        self._names = {space.tower.meanings[name]: Sym(name) for name in space.names.values()}
        if len(space.names) < len(space.generators):  # the query has refined a generator, or brought its own
            self._names = {tree: Sym(name) for name, tree in space.tower.meanings.items()} | self._names
        plain = self.display.writer.atom_of

        def atom(var: int) -> Atom:
            found = plain(var)
            if var in space.names:
                found.scale = space.field.generators[var].scale
            return found.without_angle() if keep_tangents else found

        self.display.writer.atom_of = atom

    def write(self, e: Element) -> Expr:
        return self._checked(self.fold(self.display.write(e)), e)

    def value(self, tree: Expr) -> Expr:
        return self.fraction(self.space.elements(tree)[0])

    def fraction(self, e: Element) -> Expr:
        """One numerator over one denominator."""
        unnamed = [g for g in self.field.members(e.mask) if g.var not in self.space.names]
        if not e.den or any(g.kind is Kind.TANGENT or g.scale or g.shift for g in unnamed):
            return self.write(e)
        ring, write = self.field.ring, self.display.write
        below = [write(ring.irreducible(p)) ** -k for p, k in e.den.items()]
        return self._checked(self.fold(self.display.writer.times(write(e.numerator()), *below)), e)

    def statement(self, note: Note) -> Statement:
        return self.fold_statement(Statement(*write_note(self.display, note, True)))

    def fold_statement(self, statement: Statement) -> Statement:
        return statement.map(self.fold)

    def fold(self, tree: Expr) -> Expr:
        """The same function, with names for the parts that have one."""
        if not tree.args or not self._names:
            return tree
        if tree in self._names:
            return self._names[tree]
        return self._as_power(tree) or self.fold_within(tree)

    def fold_within(self, tree: Expr) -> Expr:
        args, names = list(tree.args), frozenset(self.space.tower.meanings)
        if type(tree) is Call and tree.name == "RootSum" and (bound := args[1].free & names):
            fresh = dict.fromkeys(bound, fresh_symbol("z", names | tree.free))
            args = [substitute(arg, fresh) for arg in args]
        return rebuild(tree, [self.fold(arg) for arg in args])

    def fold_checked(self, tree: Expr) -> Expr:
        tower, folded = self.space.tower, self.fold(tree)
        sampler = Sampler(tree, tower.variable, tower.signs)
        if sampler.check(ZERO, substitute(folded, tower.meanings), 1, (), False) is Outcome.DIFFERS:
            raise InternalError("a result failed its numerical check")
        return folded

    def _as_power(self, tree: Expr) -> Expr | None:
        """exp(2*x) as t**2, and x**(3/2) as t**3."""
        base, exponent = _as_exponential(tree)
        if base is tree or (type(exponent) is Num and exponent.bottom == 1):
            return None
        for meaning, name in self._names.items():
            other, unit = _as_exponential(meaning)
            if other == base and type(count := exponent / unit) is Num and count.bottom == 1:
                return name**count
        return None

    def _checked(self, tree: Expr, e: Element) -> Expr:
        """The printed form against the element, at one point in ball arithmetic."""
        space, field = self.space, self.field
        with precision(_CHECK_BITS):
            point = Point(field.typical_point().values)
            values = {name: point.value(space.tower.meanings[name]) for name in tree.free & space.tower.meanings.keys()}
            error = Point({**point.values, **values}).value(tree) - field.value(e, point)
        if error.is_finite() and not error.contains(0):
            raise InternalError("a result failed its numerical check")
        return tree


def _as_exponential(tree: Expr) -> tuple[Expr | None, Expr]:
    """The base, None for that of exp, and the exponent."""
    if type(tree) is Pow:
        return tree.base, tree.exponent
    return (None, tree.args[0]) if type(tree) is Call and tree.name == "exp" else (tree, tree**0)
