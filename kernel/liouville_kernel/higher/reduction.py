"""Hermite reduction of a form to a space of finite dimension (Bostan, Chen, Chyzak, Li and Xin, 2013)."""

from typing import NamedTuple

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import poles_in
from liouville_kernel.risch.reduction.on_curve import reduce_with_rate
from liouville_kernel.substitutions.darboux.chart import Form


class Reduction(NamedTuple):
    """The form is D(integrated * kernel) + rest, where rest is (polynomial + the sum of simple[p]/p) * kernel."""

    integrated: Element
    rest: Form
    polynomial: Element
    simple: dict[Irreducible, Element]


def reduce(form: Form) -> Reduction:
    """If the kernel grows like a whole power of the variable, that must be above minus the number of branch points."""
    chart, field = form.chart, form.chart.field
    branches = chart.ring.product(poles_in(form.rate, chart.var))
    reduced = reduce_with_rate(field, form.rational / branches, form.rate + field.log_derivative(branches), chart.var)
    integrated, rest = reduced.integrated * branches, reduced.remainder() * branches
    if field.derivative(integrated) + form.rate * integrated + rest != form.rational:
        raise ArithmeticError("the reduction failed its exact check")
    return Reduction(integrated, form.with_rational(rest), reduced.polynomial, reduced.simple)
