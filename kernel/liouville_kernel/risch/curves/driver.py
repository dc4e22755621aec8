"""The decision on a curve: Hermite reduction, the quick proofs, and then the logarithms."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Final

from liouville_kernel.algebra.ring import Element, ZeroDivisorError
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator
from liouville_kernel.integrals.outcome import Failure, Integral, Obstruction, Undecided
from liouville_kernel.integrals.reasons import Gap
from liouville_kernel.integrals.terms import Term
from liouville_kernel.integrals.theorems import CURVE_CARTIER, CURVE_POLES, CURVE_TORSION, CURVE_UNITS
from liouville_kernel.risch.curves.cartier import cartier_tests
from liouville_kernel.risch.curves.constants import Conjugates, Extension
from liouville_kernel.risch.curves.divisors import Chart
from liouville_kernel.risch.curves.fibres import Finite
from liouville_kernel.risch.curves.function_field import FunctionField, Root
from liouville_kernel.risch.curves.hermite import pole_polynomials, reduce_in_basis, residue_function
from liouville_kernel.risch.curves.integral_basis import IntegralBasis
from liouville_kernel.risch.curves.logarithms import Logarithms
from liouville_kernel.risch.curves.primes import Model
from liouville_kernel.risch.curves.proofs import Proofs
from liouville_kernel.risch.curves.units import InfiniteOrder, Units

_FIRST_PRIMES: Final = 2  # for the Cartier test; each lets a form through with a chance of a few in a hundred
_MORE_PRIMES: Final = 8  # before the splitting field of the residues is built
_NO_FIELD: Final = Undecided(Gap.REDUCIBLE_CURVE)


def integrate_on_any_curve(
    field: Field, f: Element, x: Generator, roots: list[tuple[Element, int, Element]]
) -> Integral:
    """Each root is (element, degree, radicand), lowest first; f is a rational function of them and of x."""
    try:
        basis = IntegralBasis(FunctionField(field, x, [Root(*root) for root in roots], f))
        integrated, rest, excess = reduce_in_basis(basis, f)
        result = Integral(field, integrated)
        if integrated:
            field.note("hermite", "Hermite reduction in an integral basis gives the part {}", integrated)
        found = _logarithmic_part(basis, rest, excess) if rest else []
    except ZeroDivisorError:
        return Integral.failed(field, f, _NO_FIELD)
    if isinstance(found, list):
        result.terms += found
    else:
        result.leave(rest, found)
    return result


def _logarithmic_part(basis: IntegralBasis, f: Element, excess: int) -> list[Term] | Failure:
    curve, field = basis.curve, basis.curve.field
    if not basis.is_connected:
        return _NO_FIELD
    field.note("curve", "the curve has degree {} and genus {}", curve.degree, basis.genus)
    fibres = [] if excess else basis.fibres(pole_polynomials(basis, f))
    residues = {fibre: residue_function(basis, fibre, f) for fibre in fibres}
    proofs = Proofs(basis, f)
    if CURVE_POLES.applies(not any(map(any, residues.values()))):
        return proofs.by_poles(excess)
    model = Model(basis, f)
    tests = cartier_tests(model, f) if basis.genus else iter(())
    if prime := _moving_prime(tests, _FIRST_PRIMES):
        return proofs.by_cartier(prime)
    chart = Chart(basis, residues)
    polynomials = [fibre.parameter for fibre in fibres if isinstance(fibre, Finite)]
    logarithms = Logarithms(field, polynomials, curve.degree == 2 and not curve.coordinates(f)[0])
    units = Units(model, chart, Extension(curve.ring, curve.var), chart.pieces)
    if (terms := _enough(logarithms, _short_functions(units), f)) is not None:
        return terms
    if prime := _moving_prime(tests, _MORE_PRIMES):
        return proofs.by_cartier(prime)
    return _by_divisors(units.with_all_residues(), logarithms, f, proofs)


def _moving_prime(tests: Iterator[tuple[int, bool]], most: int) -> int | None:
    prime = next((prime for prime, fixed in islice(tests, most) if not fixed), None)
    return prime if CURVE_CARTIER.applies(prime is not None) else None


def _short_functions(units: Units) -> Iterator[Conjugates]:
    """Over the constants of the integrand, and then over each residue alone."""
    yield from units.short()
    for q in units.curved():
        larger, linear = units.with_residue(q)
        yield from larger.short(linear)


def _enough(logarithms: Logarithms, functions: Iterator[Conjugates], f: Element) -> list[Term] | None:
    """Takes functions until f is a combination of their logarithms."""
    while (terms := logarithms.integral(f)) is None and (v := next(functions, None)):
        logarithms.add(v)
    return terms


def _by_divisors(units: Units, logarithms: Logarithms, f: Element, proofs: Proofs) -> list[Term] | Obstruction:
    terms = None
    for found in units.decisive():
        CURVE_TORSION.applies(isinstance(found, InfiniteOrder))
        if isinstance(found, InfiniteOrder):
            return proofs.by_order(found)
        logarithms.add(found)
        if (terms := logarithms.integral(f)) is not None:
            break
    CURVE_UNITS.applies(terms is None)
    return proofs.by_units() if terms is None else terms
