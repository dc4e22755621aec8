"""Signs of elements, for real values of the variable and the parameters."""

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import Sym
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Kind


def is_real(field: Field, e: Element) -> bool:
    """True only if it is certain."""
    return all(generator.real for generator in field.members(e.mask))


def is_numeric(field: Field, mask: int) -> bool:
    """Whether these variables are numbers such as pi and sqrt(2), with no parameter in them."""
    for generator in field.members(mask):
        if generator.derivative or generator.branch or (generator.expr is not None and generator.expr.free):
            return False
        if generator.meaning is not None and not is_numeric(field, generator.meaning.mask):
            return False
        inner = [*generator.arguments, *filter(None, (generator.base, generator.scale))]
        if not all(is_numeric(field, e.mask) for e in inner):
            return False
    return True


def factor_sign(field: Field, p: Irreducible) -> int:
    """+1 or -1 if p never takes the other sign, else 0."""
    key = "sign", p
    if key not in field.memo:
        field.memo[key] = _factor_sign(field, p)
    return field.memo[key]  # type: ignore[no-any-return]


def _factor_sign(field: Field, p: Irreducible) -> int:
    members = field.members(p.mask)
    if not all(generator.real for generator in members):
        return 0
    if is_numeric(field, p.mask):
        value = field.value(field.ring.irreducible(p), field.typical_point()).real
        return 1 if value > 0 else -1 if value < 0 else 0
    if len(members) == 1 and members[0].kind is Kind.TANGENT and members[0].sign < 0 and p.degree == 1:
        low, high = p.poly.coefficient(len(p.poly) - 1), p.poly.coefficient(0)
        if len(p.poly) == 2 and low * low >= high * high:  # a hyperbolic tangent lies between -1 and 1
            return 1 if low > 0 else -1
    if (known := _sign_of_every_term(field, p)) or p.degree != 2:
        return known
    ring = field.ring
    terms = p.poly.coefficients(p.top)
    a, b, c = (ring.polynomial(terms.get(k, ring.space.zero)) for k in (2, 1, 0))
    sign = known_sign(field, a) if b else 0
    return sign if sign and known_sign(field, b * b - a * c * 4) < 0 else 0


def _sign_of_every_term(field: Field, p: Irreducible) -> int:
    found, members = 0, [generator for generator in field.members(p.mask) if not generator.positive]
    for index in range(len(p.poly)):
        sign = 1 if p.poly.coefficient(index).p > 0 else -1
        for generator in members:
            if p.poly.exponent(index, generator.var) % 2:
                if type(generator.expr) is not Sym or field.signs.get(generator.expr.name, 0) >= 0:
                    return 0
                sign = -sign
        if found == -sign:
            return 0
        found = sign
    return found


def known_sign(field: Field, e: Element) -> int:
    """+1 or -1 if e is real and never takes the other sign, else 0."""
    if e.is_number:
        return 1 if e.value > 0 else -1 if e else 0
    if not is_real(field, e):
        return 0
    unit, powers = e.factor()
    sign = 1 if unit > 0 else -1
    for p, exponent in powers.items():
        if exponent % 2:
            sign *= factor_sign(field, p)
    return sign


def likely_sign(field: Field, e: Element) -> int:
    """The sign at a typical point. It chooses between forms that are both right, such as atan and atanh."""
    if e.is_number:
        return -1 if e.value < 0 else 1
    return -1 if field.value(e, field.typical_point()).real < 0 else 1
