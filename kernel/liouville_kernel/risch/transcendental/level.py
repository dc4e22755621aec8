"""The Risch algorithm at one transcendental level (Bronstein, chapter 5)."""

from collections.abc import Callable

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.sizes import check_series
from liouville_kernel.algebra.univariate import coefficients, from_coefficients, highest
from liouville_kernel.fields.field import Field, Note
from liouville_kernel.fields.generators import Generator, Kind, Level
from liouville_kernel.integrals.outcome import Integral, Obstruction, Undecided
from liouville_kernel.integrals.terms import Logarithm
from liouville_kernel.integrals.theorems import TANGENT_RESIDUE
from liouville_kernel.risch.equation.risch_de import LimitedIntegral, limited_integrate, solve_risch_de
from liouville_kernel.risch.equation.tangents import exponential_twin
from liouville_kernel.risch.reduction.hermite import hermite_reduce
from liouville_kernel.risch.transcendental.residues import logarithmic_part


def integrate_level(field: Field, f: Element, level: Level, below: Callable[[Element], Integral]) -> Integral:
    """Reduce f to an integrand without the top generator, and hand that to `below`."""
    ring, t = field.ring, level.generator
    parts = hermite_reduce(field, f, t)
    result = Integral(field, *parts.integrated)
    if parts.integrated and field.notes is not None:
        field.note("hermite", "Hermite reduction in {} gives the part {}", t.element, result.in_field)
    pieces = [parts.polynomial]
    for p, a in parts.simple.items():
        found = logarithmic_part(field, a, p, t)
        fraction = a * ring.product({p: -1})
        if isinstance(found, Obstruction):
            result.leave(fraction, found)
            continue
        result.terms += found
        if level.below is not None:
            pieces += [fraction, *[-term.derivative(field) for term in found]]
    polynomial = ring.sum(pieces)
    if level.below is None:
        result.parts.append(ring.fraction(polynomial.num.integral(t.var), polynomial.den))
        return result
    if t.kind is Kind.PRIMITIVE:
        return _primitive_polynomial(field, polynomial, t, level.below, result, below)
    if t.kind is Kind.EXPONENTIAL:
        rest = _exponential_polynomial(field, polynomial + parts.special, t, level.below, result)
    else:
        rest = _tangent_polynomial(field, polynomial, t, result)
        rest = rest + _tangent_poles(field, parts.special, t, level.below, result)
    result.include(below(rest))
    return result


def _primitive_polynomial(
    field: Field,
    polynomial: Element,
    t: Generator,
    lower: Level,
    result: Integral,
    below: Callable[[Element], Integral],
) -> Integral:
    """Each coefficient must be D(b) + c*D(t) with c constant (section 5.8)."""
    zero = field.ring.zero
    terms = coefficients(polynomial, t.var)
    for k in range(highest(terms), 0, -1):
        if not (a := terms.get(k)):
            continue
        found = limited_integrate(field, lower, a, [t.derivative])
        if not isinstance(found, LimitedIntegral):
            result.leave(a * t.element**k, result.failure or found)
            continue
        b, (c,) = found
        field.note("limited", "the coefficient {} of {} is ({})' + ({})*({})'", a, t.element**k, b, c, t.element)
        result.parts.append((b + t.element * c / (k + 1)) * t.element**k)
        if not k & 255:
            check_series(len(result.parts), b.num.bytes())
        terms[k - 1] = terms.get(k - 1, zero) - b * t.derivative * k
    rest = below(terms.get(0, zero))
    if rest.failure and isinstance(result.failure, Undecided):
        rest.failure = result.failure  # the undecided coefficient might have changed those below it
    result.include(rest)
    return result


def _exponential_polynomial(field: Field, laurent: Element, t: Generator, lower: Level, result: Integral) -> Element:
    """The integral of a*t**k can only be y*t**k (section 5.9). Returns the coefficient of t**0."""
    assert t.rate is not None
    terms = coefficients(laurent, t.var)
    rest = terms.pop(0, field.ring.zero)
    solved = {}
    for k, a in terms.items():
        found = solve_risch_de(field, lower, t.rate * k, a)
        if isinstance(found, Element):
            solved[k] = found
        else:
            result.leave(a * t.element**k, found)
    result.parts.append(from_coefficients(field.ring, solved, t.var))
    return rest


def _tangent_polynomial(field: Field, polynomial: Element, t: Generator, result: Integral) -> Element:
    """Lower the degree to one; then the coefficient of t must be a constant times the rate (section 5.10)."""
    assert t.rate is not None
    zero, inverse = field.ring.zero, t.rate.inverse() * t.sign
    terms = coefficients(polynomial, t.var)
    for k in range(highest(terms), 1, -1):
        if a := terms.get(k):
            b = a * inverse / (k - 1)
            result.parts.append(b * t.element ** (k - 1))
            terms[k - 1] = terms.get(k - 1, zero) - field.derivative(b)
            terms[k - 2] = terms.get(k - 2, zero) - a * t.sign
    if a := terms.get(1):
        c = a * inverse
        if TANGENT_RESIDUE.applies(not c.is_constant):
            why = Note(
                "residue", "residue criterion: the residue {} at the poles of {} is not constant", (-c, t.element)
            )
            result.leave(a * t.element, Obstruction.of(field, TANGENT_RESIDUE, why))
        else:
            result.terms.append(Logarithm(c / 2, "log", 1 + t.element**2 * t.sign))
    return terms.get(0, zero)


def _tangent_poles(field: Field, special: Element, t: Generator, lower: Level, result: Integral) -> Element:
    """A polynomial in the sine and cosine is a Laurent polynomial in the exponential."""
    if not special:
        return special
    twin = exponential_twin(field, t)
    found = Integral(field)
    rest = _exponential_polynomial(field, twin.forward(special), twin.generator, lower, found)
    result.parts.append(twin.back(found.in_field))
    if found.failure:
        result.leave(twin.back(found.remainder), found.failure)
    return rest
