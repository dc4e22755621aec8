"""Which change of variable brings an integrand nearer to a class that has closed forms.

Polylogarithms need a tower of logarithms over the variable; Ei and its kin need exponentials over it.
"""

from dataclasses import replace
from functools import reduce
from math import gcd

from liouville_kernel.algebra.composition import substitute
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import components
from liouville_kernel.expressions.tree import INVERSE, Call, call
from liouville_kernel.fields.curve import curve_of
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.fields.radicals import principal_root
from liouville_kernel.functions.table import OF_RECIPROCAL
from liouville_kernel.integrals.simple_poles import exponential_of
from liouville_kernel.substitutions.on_fields.change import Change
from liouville_kernel.substitutions.on_fields.chart import Chart, Phase, is_moebius, solve_moebius, unit_of
from liouville_kernel.substitutions.on_fields.rationalise import parametrise


def next_chart(chart: Chart) -> Chart | None:
    """None where no change is known to help."""
    tangled = entangled(chart)
    primitives = [g for g in chart.upper if g.kind is Kind.PRIMITIVE and tangled >> g.var & 1]
    if primitives and (found := _over_primitive(chart, primitives[0])):
        return found
    if found := _by_angle(chart) or by_symmetry(chart) or _rationalised(chart):
        return found
    growing = [g for g in chart.upper if g.kind in (Kind.EXPONENTIAL, Kind.TANGENT)]
    growing.sort(key=lambda g: not tangled >> g.var & 1)
    if primitives or not growing or (chart.changes and _undoes(chart, growing[0])):
        return None
    return chart.rebased(growing[0]) or _by_exponent(chart, growing[0])


def entangled(chart: Chart) -> int:
    """The variables in which the integrand is no polynomial."""
    mask = 0
    for p in chart.f.den:
        mask |= p.mask
    for g in chart.upper:
        mask |= g.rate.mask if g.rate else sum(1 << var for var in {p.top for p in g.derivative.den})
    return mask


def _undoes(chart: Chart, t: Generator) -> bool:
    """Whether t was the variable a moment ago."""
    return len(chart.changes) > 1 and t.meaning is not None and t.meaning.has(chart.changes[-2].base.var)


def _over_primitive(chart: Chart, t: Generator) -> Chart | None:
    """A step towards t as the variable, as for 1/log(x) and sqrt(asin(x))."""
    field, var = chart.field, chart.variable.var
    if t.derivative.mask & field.ring.functions & ~(1 << var):
        return None
    if found := chart.rebased(t) or _by_angle(chart):
        return found
    if chart.rotation is not None:
        return chart.unwound() if (field.log_derivative(chart.twin) / t.derivative).is_constant else None
    inner = exponential_of(field, t.derivative, var)
    return chart.through(inner) if inner is not None and inner != chart.variable.element else None


def _by_exponent(chart: Chart, t: Generator) -> Chart | None:
    """exp(1/(1 + x)) as exp(u)."""
    phase = chart.phase_of(t)
    inner = phase and chart.forward(phase.exponent / unit_of(chart.field, phase.sign))
    return chart.through(inner) if inner and not chart.field.derivative(inner).is_constant else None


def by_symmetry(chart: Chart) -> Chart | None:
    """The tangent of the double angle, or a power of the variable, if the integrand allows."""
    field, var, u = chart.field, chart.variable.var, chart.variable.element
    if chart.rotation is not None:
        exponent, sign = chart.rotation
        mirror = u.inverse() * -sign
        forms, slope = [*[g.rate or g.derivative for g in chart.upper], chart.f], field.derivative(mirror)
        if any(g.is_algebraic for g in chart.upper) or not any((e * (1 + u * u * sign)).has(var) for e in forms):
            return None
        if any(substitute(form, var, mirror) * slope != form for form in forms):
            return None
        found = chart.through(u * 2 / (1 - u * u * sign))
        return found and replace(found, rotation=Phase(exponent * 2, sign))
    k = 0
    for e in (*[g.radicand or (g.rate or g.derivative) * u for g in chart.upper], chart.f * u):
        for poly in (e.num, e.denominator().num) if k != 1 else ():
            k = reduce(gcd, poly.coefficients(var), k)
    return chart.through(u**k) if k > 1 else None


def _only_radical(chart: Chart) -> tuple[Element, list[Generator]] | None:
    """A radical, or a product of square roots, that generates all radicals over the variable that occur."""
    ring = chart.field.ring
    own = ring.algebraic | 1 << chart.variable.var
    radicals = [g for g in chart.upper if g.is_algebraic and not g.needs & ~own]
    if len(radicals) < 2:
        return (radicals[0].element, radicals) if radicals else None
    mask = sum(1 << g.var for g in radicals)
    sources = [chart.f, *[g.radicand or g.rate or g.derivative for g in chart.upper if g not in radicals]]
    whole = reduce(lambda a, b: a * b, [g.element for g in radicals])
    if all(g.degree == 2 for g in radicals) and all(z in (1, whole) for e in sources for z, _ in components(e, mask)):
        return whole, radicals
    return None


def _without_radicals(chart: Chart, change: Change, radicals: list[Generator], image: Element) -> Chart:
    """`image` is that of the product of the radicals, the only way in which they occur."""
    for g in radicals:
        change.forward.extend(g.var, image if g is radicals[0] else chart.field.ring.one)
    return chart.after(change, [g for g in chart.upper if g not in radicals])


def _rationalised(chart: Chart) -> Chart | None:
    field, var = chart.field, chart.variable.var
    simple = [g for g in chart.upper if g.is_algebraic and g.needs == 1 << g.var | 1 << var]
    only = _only_radical(chart)
    for z, radicals in [*([only] if only else []), *[(g.element, [g]) for g in simple[:1] if len(simple) <= 2]]:
        curve = curve_of(field, z, chart.variable)
        if curve and curve.is_rational:
            change, _, image = parametrise(field, curve)
            return _without_radicals(chart, change, radicals, image * change.forward(z / curve.z))
    return None


def _by_angle(chart: Chart) -> Chart | None:
    """The tangent of an inverse function, or of its half where a radical is that angle's sine or cosine."""
    field, var = chart.field, chart.variable.var
    if chart.rotation is not None:
        return _halved(chart)
    for t in chart.upper:
        origin = chart.origins.get(t.var)
        if origin is None or origin.function not in INVERSE:
            continue
        name, argument = origin.function, origin.arguments[0]
        if name in OF_RECIPROCAL:
            name, argument = OF_RECIPROCAL[name], argument.inverse()
        w = chart.forward(argument)
        if w is None:
            continue
        if not is_moebius(w, var):
            if found := None if name.startswith("atan") else chart.through(w):
                return found
            continue
        sign = -1 if name.endswith("h") else 1
        if name.startswith("atan"):
            if not (entangled(chart) >> t.var & 1 or _only_radical(chart)):
                continue
            found = chart.through(w)
            return found and replace(found, rotation=Phase(origin.element * unit_of(field, sign) * 2, sign))
        companion = field.derivative(w) / t.derivative * (-1 if name == "acos" else 1)
        sine, cosine = (w, companion) if name.startswith("asin") else (companion, w)
        found = _by_half_angle(chart, sine, cosine, w, Phase(origin.element * unit_of(field, sign), sign))
        if found:
            return found
    return None


def _halved(chart: Chart) -> Chart | None:
    """For a radical that is the secant of the angle whose tangent is the variable, up to a branch constant."""
    field, u, only = chart.field, chart.variable.element, _only_radical(chart)
    assert chart.rotation is not None
    exponent, sign = chart.rotation
    square = 1 + u * u * sign
    curve = only and curve_of(field, only[0], chart.variable)
    if not curve or curve.n != 2 or not (curve.radicand / square).is_constant:
        return None
    old = chart.back(u)
    shown = next((g.expr for g in field.members(old.mask) if g.kind is Kind.TANGENT and g.element == old), None)
    shown = call(shown.name.replace("tan", "sec"), *shown.args) if type(shown) is Call else None
    scale = principal_root(field, chart.back(square), 2, shown) / chart.back(curve.z)
    if not scale.is_constant:
        return None
    cosine = (curve.z * scale).inverse()
    return _by_half_angle(chart, u * cosine, cosine, u, Phase(exponent / 2, sign))


def _by_half_angle(chart: Chart, sine: Element, cosine: Element, w: Element, rotation: Phase) -> Chart | None:
    """w, the sine, the cosine or their quotient, is a Möbius function of the variable."""
    field, var, only = chart.field, chart.variable.var, _only_radical(chart)
    share = only and (sine if w == cosine else cosine) / only[0]
    if not (only and share) or share.mask & field.ring.functions & ~(1 << var):
        return None
    change = Change(field, (1 - cosine) / sine * rotation.sign)
    square = change.u * change.u * rotation.sign
    new_sine, new_cosine = change.u * 2 / (1 + square), (1 - square) / (1 + square)
    value = new_sine if w == sine else new_cosine if w == cosine else new_sine / new_cosine
    change.forward.extend(var, solve_moebius(w, var, value))
    image = (new_sine if w == cosine else new_cosine) / change.forward(share)
    return replace(_without_radicals(chart, change, only[1], image), rotation=rotation)
