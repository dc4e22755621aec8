"""Sums over the roots of a polynomial, in antiderivatives."""

from liouville_kernel.algebra.univariate import Modulus, coefficients, leading_coefficient
from liouville_kernel.definite.asymptotics.expander import Expander
from liouville_kernel.definite.asymptotics.series import REAL, Series
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.special_values import tidy, tidy_parts
from liouville_kernel.definite.values.trees import base_and_exponent, constant_factor, constant_term
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer
from liouville_kernel.expressions.tree import (
    ONE,
    PI,
    ZERO,
    Call,
    Expr,
    I,
    Sym,
    add,
    call,
    factors_of,
    mul,
    number,
    sqrt,
    substitute,
    terms_of,
)
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.present.display import Display

_MAX_WRITTEN_OUT = 6


def written_out(constants: Constants, node: Expr) -> Expr:
    """A sum over the roots of a*t**(2*n) + b*t**n + c, term by term; any other node as it is."""
    if type(node) is not Call or node.name != "RootSum" or constants.has_parameters(node.args[0]):
        return node
    (name,) = node.args[1].free
    polynomial: dict[int, Expr] = {}
    for c, power in (constant_factor(term, name) for term in terms_of(node.args[0])):
        base, exponent = base_and_exponent(power)
        if (k := 0 if power == ONE else as_integer(exponent) if base == node.args[1] else None) is None:
            return node
        polynomial[k] = polynomial.get(k, ZERO) + c
    top = max(polynomial)
    if top > _MAX_WRITTEN_OUT or any(2 * k not in (0, top, 2 * top) for k in polynomial):
        return node
    a, c = polynomial[top], polynomial.get(0, ZERO)
    powers, n = [-c / a], top
    if len(polynomial) == 3:
        n, b = top // 2, polynomial[top // 2]
        powers = [(way * sqrt(b * b - 4 * a * c) - b) / (2 * a) for way in (1, -1)]
    turns = [call("cos", PI * number(2 * k, n)) + I * call("sin", PI * number(2 * k, n)) for k in range(n)]
    roots = [tidy_parts(constants, tidy(constants, power ** number(1, n) * turn)) for power in powers for turn in turns]
    return add(*[substitute(node.args[2], {name: constants.simplify(root)}) for root in roots])


def separated(node: Call, variable: str) -> tuple[Expr, Expr, Expr]:
    """w, g and z, where the summand of a RootSum is w*log(g + z), g is free of the root, and w and z are constant."""
    (root,) = node.args[1].free
    varying = [factor for factor in factors_of(node.args[2]) if variable in factor.free]
    if len(varying) == 1 and type(varying[0]) is Call and varying[0].name == "log":
        shift, g = constant_term(varying[0].args[0], variable)
        if root not in g.free:
            return mul(*[factor for factor in factors_of(node.args[2]) if factor is not varying[0]]), g, shift
    raise UndecidedError(Obstacle.CUTS_OF_ROOT_SUM)


def root_sum(ex: Expander, node: Call, variable: Sym) -> Series:
    """Only the first term: a real g never crosses the cut of log(g + z)."""
    weight, g, shift = separated(node, variable.name)
    s, constants = ex.of(g), ex.constants

    def total(summand: Expr) -> Expr:
        return call("RootSum", *node.args[:2], weight * summand)

    if s.axis != REAL or constants.has_parameters(node):
        raise UndecidedError(Obstacle.CUTS_OF_ROOT_SUM)
    if near := ex.around(s):
        value = total(call("log", constants.simplify(near[0]) + shift))
        if not constants.ball(value).is_finite():
            raise UndecidedError(Obstacle.LIMIT_AT_ROOT_SUM)
        return ex.compose(lambda k: value, near[1], 1)
    # log(g + z) - log(-g - z) is constant to the left of all the roots.
    sign, value = ex.sign(s), ZERO
    if sign < 0:
        size = constants.ball(call("RootSum", *node.args[:2], call("Abs", shift)))
        far = number(-int(size.abs_upper().ceil().unique_fmpz()) - 1)
        value = total(call("log", far + shift) - call("log", -far - shift))
    growth = ex.scaled(ex.of(call("log", sign * g)), _trace(node.args[0], node.args[1], weight))
    return ex.sum(growth, ex.compose(lambda k: value, ex.of(1 / g), 1))


def _trace(polynomial: Expr, root: Expr, weight: Expr) -> Expr:
    """The sum of a rational function over the roots, by Lagrange's formula."""

    def work(builder: Builder) -> Expr:
        field, p = builder.field, builder.element(polynomial)
        modulus = Modulus(p, field.x.var)
        reduced = coefficients(modulus.image(builder.element(weight) * field.derivative(p)), field.x.var)
        top = reduced.get(modulus.degree - 1, field.ring.zero)
        return Display(field, builder.known).write(top / leading_coefficient(p, field.x.var))

    return with_builder(next(iter(root.free)), {}, work)
