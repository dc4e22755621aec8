"""Which root of unity a dependent radical differs from the known ones by, where the arguments of radicands tell."""

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import Call, Expr, Pow
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.kummer import Dependence
from liouville_kernel.fields.signs import factor_sign, is_real

Core = tuple[int, frozenset[tuple[Irreducible, int]]]  # a sign, and factors with their exponents


def core_of(field: Field, u: Element) -> Core | None:
    """What decides the argument of u: u without its positive factors. None if u is positive."""
    unit, powers = u.factor()
    sign, core = 1 if unit > 0 else -1, set()
    for p, e in powers.items():
        if known := factor_sign(field, p):
            sign *= known ** (e % 2)
        elif not is_real(field, field.ring.irreducible(p)):
            core.add((p, e))
        elif e % 2:
            core.add((p, 1))
    return (sign, frozenset(core)) if core or sign < 0 else None


def is_principal(shown: Expr | None) -> bool:
    return shown is None or type(shown) is Pow or (type(shown) is Call and shown.name == "Abs")


def phase_witness(field: Field, u: Element, n: int, found: Dependence, shown: Expr | None) -> Element | None:
    """An element with the sign of root**order over its known part, where the arguments of the radicands cancel."""
    angles = {core_of(field, u): rational(found.order, n)}
    ratio = found.whole
    for generator, k in found.radicals:
        if generator.base is None or not is_principal(generator.expr):
            return None
        core = core_of(field, generator.base)
        angles[core] = angles.get(core, 0) - rational(k, generator.index)
        ratio = ratio * (generator.scale or field.ring.one) ** k
    for core in [core for core, share in angles.items() if core is not None and share.q == 1]:
        if share := int(angles.pop(core)):
            bases = [u, *(generator.base for generator, _ in found.radicals if generator.base)]
            ratio = ratio / next(base for base in bases if core_of(field, base) == core) ** share
    if not is_principal(shown) or any(core is not None for core in angles):
        return None
    return ratio
