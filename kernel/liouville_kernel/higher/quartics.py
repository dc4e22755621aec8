"""Real factors of degree one and two for any cubic or quartic.

Where radicals would swell in the field, a root is a new constant that is written by Cardano's formula. What follows
holds for every value of that constant, and so for the root.
"""

from liouville_kernel.algebra.composition import substitute
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, dense_coefficients, horner, monic
from liouville_kernel.expressions.tree import Expr, call, number, sqrt
from liouville_kernel.fields.radicals import any_root
from liouville_kernel.integrals.real_factors import real_factors
from liouville_kernel.substitutions.darboux.chart import Chart


def small_factors(chart: Chart, polynomial: Element) -> list[Element]:
    var, u = chart.var, chart.u
    terms = dense_coefficients(polynomial, var)
    if len(terms) <= 3:
        return [polynomial]
    if len(terms) == 4 and (by_radicals := real_factors(chart.field, terms)):
        return [horner(factor, u) for factor in by_radicals]
    centre = terms[-2] / (terms[-1] * (len(terms) - 1))
    depressed = dense_coefficients(substitute(monic(polynomial, var), var, u - centre), var)
    if len(terms) == 4:
        linear = u - chart.setting.named(_largest_real_root(chart, depressed[1], depressed[0]) - chart.write(centre))
        return [linear, Modulus(linear, var).quotient(monic(polynomial, var))]
    return [substitute(factor, var, u + centre) for factor in _by_descartes(chart, *depressed[:3])]


def _largest_real_root(chart: Chart, p: Element, q: Element) -> Expr:
    """Of z**3 + p*z + q. Each formula is a root for all values; the one is chosen that is real at the sample."""
    value, write = chart.setting.value, chart.write
    third, square = number(1, 3), q * q / 4 + p**3 / 27
    if value(square).real < 0:
        radius = sqrt(write(-p / 3))
        return 2 * radius * call("cos", call("acos", write(q * 3 / (p * 2)) / radius) / 3)
    way = 1 if value(q).real < 0 else -1
    cube_root = (write(-q * way / 2) + sqrt(write(square))) ** third
    return way * (cube_root - write(p / 3) / cube_root)


def _by_descartes(chart: Chart, r: Element, q: Element, p: Element) -> list[Element]:
    """z**4 + p*z**2 + q*z + r, for q other than 0. The resolvent cubic in s**2 has a positive root."""
    setting, u = chart.setting, chart.u
    resolvent = horner([-(q * q), p * p - r * 4, p * 2, chart.ring.one], u)
    linear = [chart.ring.irreducible(f) for f in resolvent.factor()[1] if f.top == chart.var and f.degree == 1]
    roots = [-low / high for low, high in (dense_coefficients(f, chart.var) for f in linear)]
    positive = [root for root in roots if setting.value(root).real > 0]
    if positive:
        s = any_root(chart.field, positive[0], 2)
    else:
        low, middle, *_ = dense_coefficients(substitute(resolvent, chart.var, u - p * 2 / 3), chart.var)
        s = setting.named(sqrt(_largest_real_root(chart, middle, low) - chart.write(p * 2 / 3)))
    return [u * u + s * way * u + (p + s * s - q * way / s) / 2 for way in (1, -1)]
