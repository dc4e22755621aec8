"""Finding a closed form in special functions: change the variable until one of the two algorithms applies."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import Sym
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.integrals.special import NoClosedFormError, SpecialIntegral
from liouville_kernel.risch.special.exponentials import by_exponential_integrals
from liouville_kernel.risch.special.fallbacks import by_logarithmic_integrals, by_parts
from liouville_kernel.risch.special.polylogarithms import by_polylogarithms, is_polylogarithmic
from liouville_kernel.substitutions.on_fields.chart import Chart, has_plain_exponent
from liouville_kernel.substitutions.on_fields.next_chart import by_symmetry, next_chart

Method = Callable[[Field, Element], SpecialIntegral | None]
_MOST_CHANGES = 7
_MOST_TERMS = 6000
_MOST_GENERATORS = 8
_MOST_PIECES = 6
_MOST_ROUNDS = 4


def closed_form(f: Element, reduced: Integral) -> SpecialIntegral | None:
    """`reduced` is what the Risch algorithm made of f.

    The whole integrand comes first, since the reduction multiplies out such factors as (a + b*log(x))**3.
    """
    field, rest = reduced.field, reduced.remainder
    if found := _integrate(field, f, (_by_charts,)):
        return found
    attempts = [([rest], _METHODS if _is_simpler(field, rest, f) else _METHODS[1:])]
    if 1 < len(reduced.remainders) <= _MOST_PIECES:
        attempts.append((reduced.remainders, _METHODS))
    for pieces, methods in attempts:
        result, recorded = SpecialIntegral(field, reduced.in_field), len(field.notes or ())
        result.terms = list(reduced.terms)
        for piece in pieces:
            if not (found := _integrate(field, piece, methods)):
                forget_notes(field, recorded)
                break
            result.include(found)
        else:
            return result
    return None


def forget_notes(field: Field, kept: int) -> None:
    """A failed search is no part of the derivation."""
    if field.notes:
        del field.notes[kept:]


def _is_simpler(field: Field, rest: Element, f: Element) -> bool:
    """The remainder is worth a search of its own only if it has lost a generator or a pole."""
    poles = [p for p in f.den if p.mask & field.ring.functions]
    lowered = any(rest.den.get(p, 0) < f.den[p] for p in poles if field.generators[p.top].kind is Kind.PRIMITIVE)
    return lowered or field.closure(rest.mask) != field.closure(f.mask) or any(p not in rest.den for p in poles)


def _integrate(
    field: Field, f: Element, methods: Sequence[Method], rounds: int = _MOST_ROUNDS
) -> SpecialIntegral | None:
    """A method may leave a remainder of another kind, for the next round."""
    recorded = len(field.notes or ())
    for method in methods if rounds and _is_promising(Chart.of(field, f)) else ():
        with suppress(NoClosedFormError):
            found = method(field, f)
            if found and not found.failure:
                return found
            if found and (other := _integrate(field, found.remainder, _METHODS, rounds - 1)):
                found.remainders, found.failure = [], None
                found.include(other)
                return found
        forget_notes(field, recorded)
    return None


def _by_charts(field: Field, f: Element) -> SpecialIntegral | None:
    chart = Chart.of(field, f)
    for _ in range(_MOST_CHANGES):
        if is_polylogarithmic(chart):
            while simpler := by_symmetry(chart):
                chart = simpler
            return by_polylogarithms(chart)
        if found := by_exponential_integrals(chart):
            return found
        if (following := next_chart(chart)) is None or not _is_promising(following):
            break
        chart = following
    return None


_METHODS = (_by_charts, by_logarithmic_integrals, by_parts)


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
    field, origin = chart.field, chart.origins.get(t.var)
    if origin is None or origin.base is None or t.var in chart.phases or not t.rate or t.rate.is_constant:
        return False
    factors = [field.generators[p.top] for p in origin.base.factor()[1] if p.is_variable]
    return not any(has_plain_exponent(field, g) for g in factors)
