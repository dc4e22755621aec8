"""Hypergeometric functions (DLMF, chapters 15 and 16). Each order has a record, with its parameters in one row."""

from math import prod

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.algebra.hypergeometric_equation import continued_series
from liouville_kernel.expressions.tree import ONE, ZERO, Expr, call, mul
from liouville_kernel.functions.families.contiguous import equation_as_recurrence
from liouville_kernel.functions.families.hypergeometric_series import name_of, reduced, series
from liouville_kernel.functions.families.hypergeometric_values import gauss_2f1, gauss_jet, is_successor
from liouville_kernel.functions.families.mellin_transforms import of_gauss
from liouville_kernel.functions.families.shared import off_right_cut
from liouville_kernel.functions.record import Function

_MOST_LOWER = 8
_LISTED = ((1, 1), (3, 2))


def _first_order(rates: list[Expr], a: Expr, b: Expr, c: Expr, z: Expr) -> Expr | None:
    if any(rate != ZERO for rate in rates[:3]):
        return None
    value = call("hyper", a, b, c, z)
    for p, q in ((a, b), (b, a)):
        if is_successor(c, q):
            return q * ((1 - z) ** -p - value) * rates[3] / z
        if p == ONE:
            return (c - 1 + (q * z - c + 1) * value) * rates[3] / (z * (1 - z))
    return None


GAUSS = Function(
    "hyper",
    arity=4,
    reserved=True,
    sympy="hyper((#1, #2), (#3,), #4)",
    maxima="hypergeometric([#1, #2], [#3], #4)",
    mathematica="Hypergeometric2F1",
    latex="{}_2F_1(#1, #2; #3; #4)",
    aliases=("hyp2f1",),
    derivative=lambda a, b, c, u: a * b / c * call("hyper", a + 1, b + 1, c + 1, u),
    first_order=_first_order,
    ball=gauss_2f1,
    slope=lambda v, a, b, c, u: a * b / c * gauss_2f1(a + 1, b + 1, c + 1, u),
    jet=gauss_jet,
    reduced=lambda values, a, b, c, u: reduced(values, (a, b), (c,), u),
    recurrence=lambda a, b, c, u: equation_as_recurrence([a, b], [c], u),
    stepped=3,
    singular_orders=True,
    off_cut=off_right_cut,
    series=lambda ex, a, b, c, u: series(ex, (a, b), (c,), u),
    real_where=lambda u: 1 - u,
    branch_points=(ONE,),
    mellin_reflected=of_gauss,
)


def _value(upper: list[Ball], lower: list[Ball], z: Ball) -> Ball:
    if len(upper) > len(lower) and not abs(z) < 0.9:
        terminates = any(a.is_exact() and a.real <= 0 and a.imag.is_zero() and a.real.is_integer() for a in upper)
        if not terminates:
            return continued_series(upper, lower, z) if lower else (1 - z) ** -upper[0]
    return z.hypgeom(upper, lower)


def _of_order(p: int, q: int) -> Function:
    name, has_cut, z = name_of(p, q), p > q, f"#{p + q + 1}"
    upper, lower = (", ".join(f"#{k + 1}" for k in places) for places in (range(p), range(p, p + q)))

    def derivative(*args: Expr) -> Expr:
        return mul(*args[:p]) / mul(*args[p:-1]) * call(name, *[each + 1 for each in args[:-1]], args[-1])

    def slope(value: Ball, *args: Ball) -> Ball:
        raised = [each + 1 for each in args[:-1]]
        return prod(args[:p], start=ball(1)) / prod(args[p:-1]) * _value(raised[:p], raised[p:], args[-1])

    return Function(
        name,
        arity=p + q + 1,
        listed=(p, q) in _LISTED,
        sympy=f"hyper(({upper}{',' * (p == 1)}), ({lower}{',' * (q == 1)}), {z})",
        maxima=f"hypergeometric([{upper}], [{lower}], {z})",
        mathematica=f"HypergeometricPFQ[{{{upper}}}, {{{lower}}}, {z}]",
        latex=f"{{}}_{p}F_{q}({upper}; {lower}; {z})",
        derivative=derivative,
        ball=lambda *args: _value([*args[:p]], [*args[p:-1]], args[-1]),
        slope=slope,
        reduced=lambda values, *args: reduced(values, args[:p], args[p:-1], args[-1]),
        definition=None if q else (lambda a, u: (1 - u) ** -a) if p else (lambda u: call("exp", u)),
        recurrence=(lambda *args: equation_as_recurrence([*args[:p]], [*args[p:-1]], args[-1])) if q else None,
        stepped=p + q,
        singular_orders=q > 0,
        meromorphic=not has_cut,
        off_cut=off_right_cut if has_cut else lambda u: True,
        series=lambda ex, *args: series(ex, args[:p], args[p:-1], args[-1]),
        real=not has_cut,
        real_where=(lambda u: 1 - u) if has_cut else None,
        branch_points=(ONE,) if has_cut else (),
    )


# With more upper parameters than these, the series diverges.
OTHER_ORDERS = [_of_order(p, q) for q in range(_MOST_LOWER + 1) for p in range(q + 2) if (p, q) != (2, 1)]
