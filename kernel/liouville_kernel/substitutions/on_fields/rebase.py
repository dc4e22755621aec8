"""Taking a generator as the variable, such as u = tan(x/2), exp(x) or log(x), and reordering the tower over it."""

from liouville_kernel.algebra.polynomials import variables_of
from liouville_kernel.algebra.ring import Element
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.substitutions.on_fields.change import Change, Integrator, as_exponential


class Rebasing:
    def __init__(self, variable: Generator, integrand: Element, order: list[Generator]) -> None:
        self.variable = variable
        self.integrand = integrand  # f/D(variable), in the old generators
        self.order = order  # the rest of the new tower, lowest first

    def integrate(self, field: Field, integrator: Integrator) -> Integral:
        change = Change(field, self.variable.element, self.variable.sign)
        change.forward.extend(self.variable.var, change.u)
        for generator in self.order:
            change.carry(generator)
        return change.integrate(change.forward(self.integrand), integrator)


def plan_rebasing(field: Field, f: Element, variable: Generator) -> Rebasing | None:
    """None unless the generators that f needs can be stacked over `variable`. Radicals go as low as they can."""
    functions, inverse = field.ring.functions, variable.derivative.inverse()
    integrand = f * inverse
    needs: dict[int, int] = {}
    placed = 1 << variable.var
    waiting, unplaced = integrand.mask & functions & ~placed, 0
    while waiting:
        generator = field.members(waiting)[0]
        if generator.kind in (Kind.ALGEBRAIC, Kind.OPAQUE):
            return None
        source = generator.radicand or (generator.rate or generator.derivative) * inverse
        if not generator.rate and (growth := as_exponential(generator, source)):
            source = growth.rate
        needs[generator.var] = source.mask & functions
        unplaced |= 1 << generator.var
        waiting = (waiting | source.mask) & functions & ~placed & ~unplaced
    order: list[Generator] = []
    while unplaced:
        ready = [field.generators[var] for var in reversed(variables_of(unplaced)) if not needs[var] & ~placed]
        if not ready:
            return None
        order.append(next((generator for generator in ready if generator.is_algebraic), ready[0]))
        placed |= 1 << order[-1].var
        unplaced &= ~placed
    return Rebasing(variable, integrand, order)


def under_radicals(field: Field, tower_mask: int) -> list[Generator]:
    """The transcendental generators that occur in radicands."""
    ring, mask = field.ring, 0
    for var in variables_of(tower_mask & ring.algebraic):
        mask |= ring.relation(var).mask
    return field.members(mask & ring.functions & ~ring.algebraic)
