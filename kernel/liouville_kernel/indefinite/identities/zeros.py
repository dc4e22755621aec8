"""The real points at which an element can vanish or have a pole. None is missed; a doubtful case is refused."""

from liouville_kernel.algebra.balls import Ball
from liouville_kernel.algebra.dense import to_dense
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import algebraic_closure_of, norm
from liouville_kernel.algebra.univariate import degree, dense_coefficients
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.fields.signs import is_numeric, is_real


class NotIsolatedError(Exception):
    """There may be infinitely many such points, or they may move with a parameter."""


def poles(field: Field, e: Element) -> list[Irreducible]:
    _refuse_ends_of_tangents(field, e, vanishing=False)
    return list(e.den)


def zeros_and_poles(field: Field, e: Element) -> list[Irreducible]:
    _refuse_ends_of_tangents(field, e, vanishing=True)
    ring = field.ring
    radicals = algebraic_closure_of(ring, e.mask) & ring.functions
    top = norm(e, radicals) if radicals else e.numerator()
    if not top:
        raise NotIsolatedError
    return [*top.factor()[1], *e.den]


def _refuse_ends_of_tangents(field: Field, e: Element, vanishing: bool) -> None:
    """A tangent is infinite once in each period, and there e must be finite; with `vanishing`, nonzero too."""
    ring = field.ring
    if e.mask & field.i_mask:
        raise NotIsolatedError
    for t in field.members(field.closure(e.mask)):
        if t.kind is Kind.TANGENT and t.sign > 0:
            growth = degree(e, t.var) - degree(e.denominator(), t.var)
            factors = e.factor()[1] if vanishing else e.den
            mixed = any(p.mask >> t.var & 1 and p.mask != 1 << t.var for p in factors)
            if growth > 0 or (growth and vanishing) or mixed or e.mask & ring.algebraic & ring.functions:
                raise NotIsolatedError


def real_zeros(field: Field, p: Irreducible) -> list[Ball]:
    whole = field.ring.irreducible(p)
    if is_numeric(field, p.mask) or _has_terms_of_one_sign(field, p):
        return []
    t = field.generators[p.top]
    if not (t.derivative and is_real(field, whole) and is_numeric(field, p.mask & ~(1 << t.var))):
        raise NotIsolatedError
    if p.mask == 1 << t.var:
        roots = [root for root, _ in to_dense(p.poly, t.var).complex_roots() if root.imag == 0]
    elif p.degree == 1:
        low, high = dense_coefficients(whole, t.var)
        roots = [field.value(-low / high, field.typical_point())]
    else:
        raise NotIsolatedError
    return [x for root in roots for x in _preimages(field, t, root)]


def _has_terms_of_one_sign(field: Field, p: Irreducible) -> bool:
    """Each term is a square times exponentials and positive constants, and one term has no square."""
    members = field.members(p.mask)
    if not all(t.real for t in members):
        return False
    others = [t.var for t in members if not (t.positive and (t.kind is Kind.EXPONENTIAL or not t.derivative))]
    terms = range(len(p.poly))
    exponents = [[p.poly.exponent(index, var) for var in others] for index in terms]
    if len({p.poly.coefficient(index).p > 0 for index in terms}) > 1:
        return False
    return all(k % 2 == 0 for row in exponents for k in row) and not all(map(any, exponents))


def _preimages(field: Field, t: Generator, value: Ball) -> list[Ball]:
    """The real x at which t has this real value."""
    if t is field.x:
        return [value]
    hyperbolic = t.kind is Kind.TANGENT and t.sign < 0
    if not (hyperbolic or t.kind is Kind.EXPONENTIAL):
        raise NotIsolatedError
    if abs(value.real) >= 1 if hyperbolic else value.real <= 0:
        return []
    (argument,) = t.arguments
    linear = argument.mask & field.ring.functions == 1 << field.x.var and t.rate is not None and t.rate.is_constant
    if not (linear and is_numeric(field, argument.mask & ~field.ring.functions)):
        raise NotIsolatedError
    low, high = (field.value(c, field.typical_point()) for c in dense_coefficients(argument, field.x.var))
    return [((value.atanh() if hyperbolic else value.log()) - low) / high]
