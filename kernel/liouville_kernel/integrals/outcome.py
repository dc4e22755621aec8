"""The three outcomes of a sub-problem: solved, proved to have no solution, or undecided."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Final

from mypy_extensions import mypyc_attr

from liouville_kernel.algebra.cancellation import cancel_at_each_pole
from liouville_kernel.algebra.polynomials import top_variable
from liouville_kernel.algebra.ring import Element
from liouville_kernel.fields.field import Field, Note
from liouville_kernel.integrals.criteria import Criterion
from liouville_kernel.integrals.reasons import Gap
from liouville_kernel.integrals.terms import Logarithm, Term

_MANY_TERMS: Final = 5


@dataclass(frozen=True, slots=True)
class Obstruction:
    """A proof that there is no elementary integral, given that the generators are independent."""

    criterion: Criterion
    why: Note
    witness: Any = None  # as plain data, where the sentence does not hold all of it

    @classmethod
    def of(cls, field: Field, criterion: Criterion, why: Note, witness: object = None) -> Obstruction:
        for formula in why.formulas:
            if isinstance(formula, Element):
                field.rely_on(formula)
        field.note(why.kind, why.template, *why.formulas)
        return cls(criterion, why, witness)


@dataclass(frozen=True, slots=True)
class Undecided:
    """`missing` names the piece of theory that would decide."""

    missing: Gap


Failure = Obstruction | Undecided


@mypyc_attr(allow_interpreted_subclasses=True)
class Integral:
    """integrand = D(in_field + terms) + remainder. The remainder is zero exactly when there is no failure."""

    __slots__ = ("failure", "field", "parts", "remainders", "terms")

    def __init__(self, field: Field, *parts: Element) -> None:
        self.field = field
        self.parts = list(parts)
        self.terms: list[Term] = []
        self.remainders: list[Element] = []
        self.failure: Failure | None = None

    @classmethod
    def failed(cls, field: Field, remainder: Element, failure: Failure) -> Integral:
        result = cls(field)
        result.leave(remainder, failure)
        return result

    @property
    def in_field(self) -> Element:
        if len(self.parts) != 1:
            self.parts = [self.field.ring.sum(self.parts)]
        return self.parts[0]

    @property
    def remainder(self) -> Element:
        return self.field.ring.sum(self.remainders)

    def leave(self, remainder: Element, failure: Failure) -> None:
        """Give up on a summand that must be elementary by itself if the whole is: one proof then settles all."""
        self.remainders.append(remainder)
        self._record(failure)

    def include(self, other: Integral) -> None:
        """Add the integral of another such summand."""
        self.parts += other.parts
        self.terms += other.terms
        self.remainders += other.remainders
        if other.failure:
            self._record(other.failure)

    def _record(self, failure: Failure) -> None:
        if self.failure is None or (isinstance(self.failure, Undecided) and isinstance(failure, Obstruction)):
            self.failure = failure

    def derivative(self) -> Element:
        """The integrand, worked out afresh from the result."""
        return self._derivative_with(self.terms)

    def _derivative_with(self, terms: list[Term]) -> Element:
        field = self.field
        slopes = [term.derivative(field) for term in terms]
        return field.ring.sum([field.derivative(self.in_field), *slopes, *self.remainders])

    def _has_residues_of(self, f: Element) -> bool:
        """For many logarithms whose coefficients divide by parameters."""
        field = self.field
        if len(self.terms) < _MANY_TERMS or not f.mask & ~field.ring.functions & ~field.ring.algebraic:
            return False
        fractions = [field.derivative(self.in_field), -f, *self.remainders]
        fractions += [term.derivative(field) for term in self.terms]
        mask = 0
        for fraction in fractions:
            mask |= fraction.mask
        return bool(mask & field.ring.functions) and cancel_at_each_pole(fractions, top_variable(mask))

    def has_derivative(self, f: Element) -> bool:
        """Cross-multiplies where an argument holds radicals, since an inverse costs a norm."""
        field, ring = self.field, self.field.ring
        if not (self.terms and ring.algebraic & ring.functions):
            return self._has_residues_of(f) or self.derivative() == f
        others: list[Term] = []
        top, bottom = ring.zero, ring.one
        for term in self.terms:
            if isinstance(term, Logarithm) and term.argument.mask & ring.algebraic & ring.functions:
                above, below = term.derivative_as_fraction(field)
                top, bottom = top * below + above * bottom, bottom * below
            else:
                others.append(term)
        return bool(bottom) and (f - self._derivative_with(others)) * bottom == top
