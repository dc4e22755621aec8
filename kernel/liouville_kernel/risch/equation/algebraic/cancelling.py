"""The parametric logarithmic derivative problem in a field with radicals.

There the factors of a function cannot be listed. But if f, the rate and the generators are all integrated by an element
of the field and some known logarithms, then by the structure theorem so is any logarithmic derivative that they
combine to, with rational weights. That leaves linear algebra over Q, and no question of torsion.
"""

from collections.abc import Sequence

from liouville_kernel.algebra.linear import rational_combination
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import split_irreducible
from liouville_kernel.algebra.univariate import coefficients
from liouville_kernel.expressions.tree import INVERSE
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind, Level
from liouville_kernel.integrals.outcome import Undecided
from liouville_kernel.integrals.reasons import Gap
from liouville_kernel.risch.equation.algebraic.extension import Solve
from liouville_kernel.risch.equation.gaps import GapError
from liouville_kernel.risch.equation.log_derivatives import cancelling_power


def cancelling_power_over_radicals(
    field: Field, level: Level, f: Element, rate: Element, solve: Solve, hints: Sequence[Element] = ()
) -> int | None:
    """As `cancelling_power`. The logarithms of the `hints` may be among those that f needs."""
    found = cancelling_power(field, level, f, rate)
    if not isinstance(found, Undecided):
        return found
    level = field.tower(f.mask | rate.mask | 1 << level.generators[0].var)
    logarithms = _known_logarithms(field, level, [f, rate], hints)
    shares = rational_combination(-f, [rate, *logarithms])
    if shares is not None:
        n = shares.get(0, 0)
        return int(n) if n == int(n) else None
    if not all(_is_integrated_by(level, e, logarithms, solve) for e in (f, rate)):
        raise GapError(Gap.LOGARITHMIC_DERIVATIVES)
    while level.below is not None:
        t, level = level.generator, level.below
        lower = [e for e in logarithms if _lies_in(field, e, level) and not _is_own(field, t, e)]
        if not t.is_algebraic and (
            t.kind is Kind.OPAQUE or not _is_integrated_by(level, t.rate or t.derivative, lower, solve)
        ):
            raise GapError(Gap.LOGARITHMIC_DERIVATIVES)
    return None


def _lies_in(field: Field, e: Element, level: Level) -> bool:
    return not field.closure(e.mask) & ~level.mask


def _is_own(field: Field, t: Generator, e: Element) -> bool:
    """Whether e is the logarithmic derivative that t itself brings."""
    return t.rate is not None and e == t.rate * (field.i if t.sign > 0 else 1)


def _is_integrated_by(level: Level, e: Element, logarithms: list[Element], solve: Solve) -> bool:
    return not e or any(len(logarithms) in weights for _, weights in solve(level, e.ring.zero, [*logarithms, e]))


def _known_logarithms(field: Field, level: Level, elements: list[Element], hints: Sequence[Element]) -> list[Element]:
    """Logarithmic derivatives of radicals over the level: of its generators, and of the factors in sight."""
    ring, found = field.ring, []
    for t in level.generators:
        if t.rate is not None:
            found.append(t.rate * (field.i if t.sign > 0 else 1))
            found += [t.rate * t.element] * abs(t.sign)
    for t in list(field.generators.values()):
        within = level.mask >> t.var & 1 or (
            t.arguments and all(_lies_in(field, e, level) for e in (*t.arguments, t.derivative))
        )
        if t.kind is Kind.PRIMITIVE and within and (function := _function_of(field, t)):
            found.append(t.derivative * (1 if function == "log" or function.endswith("h") else field.i))
    sources = [*elements, *(t.derivative for t in level.generators)]
    constants = ring.algebraic & ~ring.functions
    for p in dict.fromkeys(p for e in sources for p in e.den if p.mask & ring.functions):
        found += [field.log_derivative(q) for q in split_irreducible(ring, p, constants)]
    for e in [*map(ring.irreducible, ring.inverted), *hints]:
        found += [field.log_derivative_of(p) for end in _ends(field, e, level) for p in end.factor()[1]]
    return list({e.key(): e for e in found if e}.values())


def _ends(field: Field, e: Element, level: Level) -> list[Element]:
    """The first and last coefficients of e in the monomials above the level, as far as they lie in it."""
    if _lies_in(field, e, level):
        return [e]
    above = field.members(e.mask & field.ring.functions & ~field.ring.algebraic & ~level.mask)
    if not above:
        return []
    terms = coefficients(e.numerator(), above[0].var)
    return [end for k in {min(terms), max(terms)} for end in _ends(field, terms[k], level)]


def _function_of(field: Field, t: Generator) -> str:
    """The name of a logarithm or inverse function, also after changes of variable; else empty."""
    while t.meaning is not None and t.meaning == (old := field.members(t.meaning.mask)[0]).element:
        t = old
    return t.function if t.function == "log" or t.function in INVERSE else ""
