"""Finding a closed form in special functions: change the variable until one of the two algorithms applies."""

from collections.abc import Iterator

from liouville_kernel.algebra.ring import Element
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.integrate.outcome import Integral
from liouville_kernel.integrate.special.chart import Chart
from liouville_kernel.integrate.special.exponentials import by_exponential_integrals
from liouville_kernel.integrate.special.forms import NoClosedFormError, SpecialIntegral
from liouville_kernel.integrate.special.moves import by_symmetry, next_chart
from liouville_kernel.integrate.special.polylogarithms import by_polylogarithms, is_polylogarithmic
from liouville_kernel.syntax.tree import Sym

_MOST_CHANGES = 7
_MOST_TERMS = 6000
_MOST_GENERATORS = 8
_MOST_PIECES = 6


def closed_form(f: Element, reduced: Integral) -> SpecialIntegral | None:
    """`reduced` is what the Risch algorithm made of f.

    The whole integrand comes first, since the reduction multiplies out such factors as (a + b*log(x))**3.
    """
    field = reduced.field
    if found := _integrate(field, f):
        return found
    for pieces in _splittings(f, reduced):
        result = SpecialIntegral(field, reduced.in_field)
        result.terms = list(reduced.terms)
        for piece in pieces:
            if not (found := _integrate(field, piece)):
                break
            result.include(found)
        else:
            return result
    return None


def _splittings(f: Element, reduced: Integral) -> Iterator[list[Element]]:
    """The remainder is worth a search of its own only if it has lost a generator or a pole."""
    field, rest = reduced.field, reduced.remainder
    poles = [p for p in f.den if p.mask & field.ring.functions]
    if field.closure(rest.mask) != field.closure(f.mask) or any(p not in rest.den for p in poles):
        yield [rest]
    if 1 < len(reduced.remainders) <= _MOST_PIECES:
        yield reduced.remainders


def _integrate(field: Field, f: Element) -> SpecialIntegral | None:
    """A failed search leaves no note."""
    notes, recorded = field.notes, len(field.notes or ())
    try:
        found = _search(Chart.of(field, f))
    except NoClosedFormError:
        found = None
    if found and found.failure:
        rest, found.remainders, found.failure = found.remainder, [], None
        if other := _integrate(field, rest):
            found.include(other)
        else:
            found = None
    if notes and not found:
        del notes[recorded:]
    return found


def _search(chart: Chart) -> SpecialIntegral | None:
    for _ in range(_MOST_CHANGES):
        if not _is_promising(chart):
            break
        if is_polylogarithmic(chart):
            while simpler := by_symmetry(chart):
                chart = simpler
            return by_polylogarithms(chart)
        if found := by_exponential_integrals(chart):
            return found
        if (following := next_chart(chart)) is None:
            break
        chart = following
    return None


def _is_promising(chart: Chart) -> bool:
    """Algebraic functions of the variable, of its powers, or of exponentials alone lead to other functions."""
    upper, var = chart.upper, chart.variable.var
    if len(chart.f.num) > _MOST_TERMS or len(upper) > _MOST_GENERATORS:
        return False
    if any(g.kind in (Kind.OPAQUE, Kind.ALGEBRAIC) or type(g.expr) is Sym for g in upper):
        return False
    if any(g.kind is Kind.PRIMITIVE for g in upper):
        return True
    growing = [g for g in upper if not g.is_algebraic and not _is_power(chart, g)]
    if not growing:
        return False
    sources = [chart.f, *[g.rate for g in upper if g.rate]]
    return any(e.has(var) for e in sources) or any(g.rate and not g.rate.is_constant for g in growing)


def _is_power(chart: Chart, t: Generator) -> bool:
    """As x**m and sin(x)**m are. Over a logarithm as the variable, x**m is an exponential again."""
    origin = chart.origins.get(t.var)
    if origin is None or origin.base is None or origin.base.is_constant or t.rate is None:
        return False
    exponent = origin.expr.args[1] if origin.expr else None
    return exponent is not None and chart.field.variable not in exponent.free and not t.rate.is_constant
