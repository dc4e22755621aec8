"""The simplest class of functions that integrates a form, judged by its branch points."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Final

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import dense_coefficients, poles_in
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.higher.elliptic import as_square_root, on_square_root
from liouville_kernel.higher.hypergeometric import as_one_product, by_contiguity, with_smallest_remainder
from liouville_kernel.higher.points import Point
from liouville_kernel.higher.reduction import reduce
from liouville_kernel.integrals.special import NoClosedFormError
from liouville_kernel.substitutions.darboux.changes import (
    by_moebius,
    centred,
    deflated,
    is_one_character,
    symmetry,
)
from liouville_kernel.substitutions.darboux.chart import Form
from liouville_kernel.substitutions.darboux.writing import write_product

_MOST_TERMS: Final = 10  # of a cubic or higher factor under a part of genus 0
_MOST_FORMS: Final = 40
_MOST_BRANCH_POINTS: Final = 48


class Branching:
    """The branch points of a normalised form. An index is the order of a root, and 0 for any other exponent."""

    def __init__(self, form: Form) -> None:
        chart, exponents = form.chart, form.exponents()
        self.polynomials = list(exponents)
        self.indices = [_index(exponent) for p, exponent in exponents.items() for _ in range(p.degree)]
        self.is_linear = all(p.degree == 1 for p in exponents)
        self.points = [Point.of(chart.ring.irreducible(p), chart.var) for p in exponents] if self.is_linear else []
        if (at_infinity := _index(form.growth())) != 1:
            self.indices.append(at_infinity)
            self.points.append(Point.infinity(chart))

    def has(self, *indices: int) -> bool:
        return sorted(self.indices) == list(indices)


def _index(exponent: Element) -> int:
    return exponent.value.q if exponent.is_number else 0


def square_roots_first(readings: Iterator[list[Form]]) -> Iterator[list[Form]]:
    """A variable in which an elliptic integrand has only square roots goes before one in which it has fourth roots."""
    postponed = []
    for forms in readings:
        if any(4 in (indices := Branching(form.normalised()).indices) and 0 not in indices for form in forms):
            postponed.append(forms)
        else:
            yield forms
    yield from postponed


class Integrator:
    def __init__(self, elementary: Callable[[Expr], Expr], only_binomials: bool = False) -> None:
        """`elementary` integrates a tree of genus 0. With `only_binomials`, nothing but a single 2F1 is sought."""
        self._elementary, self._only_binomials, self._count = elementary, only_binomials, 0

    def integrate(self, form: Form) -> list[Expr]:
        """The summands of an antiderivative."""
        chart, form = form.chart, form.normalised()
        branching, self._count = Branching(form), self._count + 1
        count = len(branching.indices)
        if self._count > _MOST_FORMS or count > _MOST_BRANCH_POINTS:
            raise NoClosedFormError("too many forms")
        if count <= 2 and all(branching.indices):
            if self._only_binomials:
                raise NoClosedFormError("no binomial")
            if any(p.degree > 2 and len(p.poly) > _MOST_TERMS for p in poles_in(form.rational, chart.var)):
                raise NoClosedFormError("the logarithms over these poles would take too long")
            return [self._elementary(write_product(chart, form.kernel.times(chart.jacobian).scaled(form.rational)))]
        if not self._only_binomials and branching.has(2, 2, 2, 2):
            return on_square_root(form, self.integrate)
        is_small = branching.is_linear and count <= 3
        k = symmetry(form, is_small)
        if k > 1 and is_one_character(form, k):
            return self._in_quotient(form, k)
        if self._only_binomials:
            if is_small and (single := as_one_product(form, 3)) is not None:
                return [single]
            if len(branching.polynomials) == 1 and count > 3 and (moved := _with_symmetry(form)) is not None:
                return self.integrate(moved)
            raise NoClosedFormError("no binomial")
        if (found := self._by_higher_root(form, branching)) is not None:
            return found
        if count <= 4 and (k < 2 or is_small) and (single := self._one_product(form, branching)) is not None:
            return [single]
        if k > 1 and (not is_small or self._has_conjugate_poles(form)):
            return self._reduced(form, lambda rest: self._in_quotient(rest, k))
        if not is_small and (moved := _with_symmetry(form)) is not None:
            return self.integrate(moved)
        return by_contiguity(form) if count <= 4 else self._reduced(form, _give_up)

    def _one_product(self, form: Form, branching: Branching) -> Expr | None:
        """Conjugate branch points are better left together, if nothing else breaks their symmetry."""
        return (
            None
            if len(branching.polynomials) == 1 and not branching.is_linear and _with_symmetry(form)
            else as_one_product(form)
        )

    def _has_conjugate_poles(self, form: Form) -> bool:
        return any(p.degree > 1 for p in poles_in(form.rational, form.chart.var)) or len(form.rate.den) < 2

    def _in_quotient(self, form: Form, k: int) -> list[Expr]:
        return [term for part in deflated(form, k) for term in self.integrate(part)]

    def _reduced(self, form: Form, then: Callable[[Form], list[Expr]]) -> list[Expr]:
        """Reducing first keeps the algebraic part in one piece, and the poles that get conjugates simple."""
        reduction = reduce(with_smallest_remainder(form))
        rest = reduction.rest
        terms = [write_product(form.chart, rest.kernel.scaled(reduction.integrated))] if reduction.integrated else []
        return terms + then(rest.normalised()) if rest.rational else terms

    def _by_higher_root(self, form: Form, branching: Branching) -> list[Expr] | None:
        """Fourth and cube roots on curves of genus 1.

        Over a cube root each pole would become three. Either root of a trigonometric function is shorter as a 2F1, and
        continuous.
        """
        chart = form.chart
        cubic = not chart.is_trigonometric and (branching.has(2, 3, 6) or branching.has(3, 3, 3))
        periodic = chart.is_trigonometric and any(_index(exponent) == 4 for exponent in form.kernel.powers.values())
        if not (cubic or (branching.has(2, 4, 4) and branching.is_linear and not periodic)):
            return None
        if cubic and (reduce(with_smallest_remainder(form)).simple or not self._has_square_root(branching)):
            return None

        def then(rest: Form) -> list[Expr]:
            if branching.has(3, 3, 3):
                return self._in_quotient(centred(rest) or rest, 2)
            order = sorted(range(3), key=branching.indices.__getitem__)
            points, indices = [branching.points[k] for k in order], sorted(branching.indices)
            return self.integrate(as_square_root(rest, points, indices))

        return self._reduced(form, then)

    def _has_square_root(self, branching: Branching) -> bool:
        if branching.has(2, 3, 6):
            return branching.is_linear
        return sum(p.degree for p in branching.polynomials) == 2


def _give_up(form: Form) -> list[Expr]:
    raise NoClosedFormError("too many branch points")


def _with_symmetry(form: Form) -> Form | None:
    """In a variable where the branch points have a rotation: about their mean, or as u -> c/u is one."""
    chart = form.chart
    if symmetry(form, False) > 1:
        return None
    moved = centred(form)
    if moved and symmetry(moved, False) > 1:
        return moved
    branches = {p: 1 for p in poles_in(form.rate, chart.var) if not p.is_variable}
    terms = dense_coefficients(chart.ring.product(branches), chart.var)
    if len(terms) < 5 or (terms[0] / terms[-1] != 1 and terms[0] != -terms[-1]):
        return None
    moved = by_moebius(form, (chart.u - 1) / (chart.u + 1))
    return moved if symmetry(moved, False) > 1 else None
