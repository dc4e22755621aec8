"""The parametric logarithmic derivative problem, solved by linear algebra over Q (Bronstein, section 7.3).

A nonzero z of a tower is a product of irreducibles and exponentials. A normal irreducible of z is a pole of D(z)/z,
unless a pole of some generator's derivative cancels it. So the factors of z are among finitely many known ones.
"""

from liouville_kernel.algebra.linear import rational_combination
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import split_irreducible
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Kind, Level
from liouville_kernel.integrals.outcome import Undecided
from liouville_kernel.integrals.reasons import Gap


def cancelling_power(field: Field, level: Level, f: Element, rate: Element) -> int | Undecided | None:
    """The integer n, if any, for which f + n*rate is the logarithmic derivative of a radical over `level`.

    `rate` itself is none, being that of a new exponential; so n is unique.
    """
    if not f:
        return 0
    ring = field.ring
    rates = [
        generator.rate * field.i if generator.kind is Kind.TANGENT and generator.sign > 0 else generator.rate
        for generator in level.generators
        if generator.rate and not generator.is_algebraic
    ]
    # 1 + t**2 has no pole in its logarithmic derivative, so it must be offered by name.
    rates += [t.rate * t.element for t in level.generators if t.rate and t.kind is Kind.TANGENT]
    mask = 0
    for e in (f, rate, *rates):
        mask |= e.mask
    members = field.members(field.closure(mask))
    sources = [f, rate, *rates, *(generator.derivative for generator in members)]
    poles: dict[Irreducible, None] = {}
    for e in sources:
        mask |= e.mask
        poles.update((p, None) for p in e.den if p.mask & ring.functions)
    over = mask & ring.algebraic & ~ring.functions
    candidates = [field.log_derivative(q) for p in poles for q in split_irreducible(ring, p, over)]
    shares = rational_combination(-f, [rate, *rates, *candidates])
    if shares is not None:
        n = shares.get(0, 0)
        return int(n) if n == int(n) else None
    if any(generator.is_algebraic or generator.kind is Kind.OPAQUE for generator in members):
        return Undecided(Gap.LOGARITHMIC_DERIVATIVES)
    return None


def possible_logarithms(field: Field, f: Element, level: Level) -> tuple[list[Element], bool]:
    """Elements with elementary integrals, and whether they span every logarithmic part that the integral of f can have.

    An irreducible factor of the argument of a logarithm is special, or a pole of f or of a generator's derivative.
    """
    ring = field.ring
    poles: dict[Irreducible, None] = {}
    for e in (f, *[g.derivative for g in level.generators]):
        poles.update((p, None) for p in e.den if p.mask & ring.functions)
    found = [g.rate * g.element for g in level.generators if g.kind is Kind.TANGENT and g.rate]
    complete = not level.mask & ring.algebraic
    for p in poles:
        t = field.generators[p.top]
        if p.degree > 1 and p.mask & ring.functions == 1 << t.var:
            found += [t.element**k * t.derivative * ring.product({p: -1}) for k in range(p.degree)]
        else:
            found.append(field.log_derivative_of(p))
            complete &= 1 in map(p.poly.degree, range(ring.boundary))  # else it may split over the algebraic numbers
    return found, complete
