"""Whether t' = f or t' = f*t has a solution that can be written down, and so needs no abstract generator.

If it has none that is elementary over the field, t is transcendental over every elementary extension of it. So the
logarithms and exponentials of later queries cannot depend on t, and the structure theorems need not know of it.
"""

from liouville_kernel.algebra.partial_fractions import partial_fractions
from liouville_kernel.algebra.polynomials import top_variable
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients
from liouville_kernel.contexts.integration import decidable_level, integrate
from liouville_kernel.contexts.tower import Abstract, Tower, Workspace
from liouville_kernel.expressions.tree import (
    INVERSE,
    Add,
    Call,
    Expr,
    Sym,
    add,
    call,
    factors_of,
    mul,
    walk,
)
from liouville_kernel.fields.doubts import Doubt
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.functions.table import ELEMENTARY
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.present.display import Display
from liouville_kernel.risch.equation.parametric import Solver
from liouville_kernel.risch.equation.risch_de import LimitedIntegral, limited_integrate


def solve(tower: Tower, kind: Kind, name: str, f: Expr) -> Expr | Abstract:
    """t' = f for a primitive, and t' = f*t for an exponential."""
    if kind is Kind.EXPONENTIAL:
        return _hyperexponential(tower, name, f)
    integral, doubt = _integral(tower, f)
    return integral or _abstract(kind, name, f, doubt)


def general_solution(tower: Tower, kind: Kind, name: str, f: Expr) -> Abstract:
    """Known only by its derivative, even if a solution can be written down."""
    found = solve(tower, kind, name, f)
    return found if isinstance(found, Abstract) else _abstract(kind, name, f, Doubt.ABSTRACT_GENERATOR)


def _abstract(kind: Kind, name: str, f: Expr, doubt: Doubt | None) -> Abstract:
    return Abstract(kind, {name: f * Sym(name) if kind is Kind.EXPONENTIAL else f}, doubt)


def _hyperexponential(tower: Tower, name: str, rate: Expr) -> Expr | Abstract:
    def in_field(space: Workspace) -> Expr | None:
        (f,) = space.elements(rate)
        for y, _ in Solver(space.field).homogeneous(decidable_level(space, f.mask), -f):
            if y and space.field.derivative(y) == f * y:
                return _write(space, y / y.factor()[0])
        return None

    if known := tower.run(in_field):
        return known
    integral, doubt = _integral(tower, rate)
    return _exponential(tower, integral) if integral else _abstract(Kind.EXPONENTIAL, name, rate, doubt)


def _integral(tower: Tower, f: Expr) -> tuple[Expr | None, Doubt | None]:
    """An integral in the field or elementary over it; else the doubt that is left unless there is proved to be none."""

    def in_field(space: Workspace) -> Expr | None:
        (e,) = space.elements(f)
        found = limited_integrate(space.field, decidable_level(space, e.mask), e, [])
        if isinstance(found, LimitedIntegral) and space.field.derivative(found.integrated) == e:
            return _write(space, _without_constant(found.integrated))
        return None

    if known := tower.run(in_field):
        return known, None
    verdict = integrate(tower, f, Options(), in_names=False, whole_field=True)
    found = verdict.antiderivative if verdict.status == "elementary" else None
    if found and all(node.name in ELEMENTARY and node.name != "floor" for node in walk(found) if type(node) is Call):
        return tower.run(lambda space: _normalised(space, found)), None
    return None, None if verdict.status == "nonelementary" else Doubt.ABSTRACT_GENERATOR


def is_dependent(space: Workspace, t: Generator) -> bool:
    """Whether a special function that is a primitive differs by a constant from an element of the named generators."""
    named = sum(1 << g.var for g in space.generators if g.var in space.names and g.kind is not Kind.OPAQUE)
    if not (t.special and t.kind is Kind.PRIMITIVE) or space.field.closure(t.derivative.mask) & ~named & ~(
        1 << space.field.x.var
    ):
        return False
    level = space.field.tower(named | 1 << space.field.x.var)
    return isinstance(limited_integrate(space.field, level, t.derivative, []), LimitedIntegral)


def _normalised(space: Workspace, integral: Expr) -> Expr:
    """With a plain constant of integration.

    Logarithms are of irreducible polynomials with a positive first term, and the rest has no constant term.
    """
    field, kept, rest = space.field, [], []
    for weight, term in _weighted_terms(space.tower, integral):
        if type(term) is not Call or term.name not in ("log", *INVERSE):
            rest.append(weight * term)
        elif term.name in ("log", "atanh", "acoth"):
            u = term.args[0]
            (e,) = space.elements(u if term.name == "log" else (1 + u) / (1 - u))
            if e.mask & field.ring.algebraic or any(g.sign for g in field.members(e.mask & field.ring.functions)):
                kept.append(weight * term)
                continue
            factors = [
                (field.ring.irreducible(p), k) for p, k in e.factor()[1].items() if p.mask & field.ring.functions
            ]
            kept += [weight * k * call("log", _write(space, p)) / (1 if term.name == "log" else 2) for p, k in factors]
        else:
            kept.append(weight * term)
    (e,) = space.elements(add(*rest))
    return add(_write(space, _without_constant(e)), *kept)


def _without_constant(e: Element) -> Element:
    constant = e
    while not constant.is_constant:
        var = top_variable(constant.mask)
        constant = coefficients(partial_fractions(constant, var).polynomial, var).get(0, e.ring.zero)
    return e - constant


def _write(space: Workspace, e: Element) -> Expr:
    return Display(space.field, space.builder.known).write(e)


def _exponential(tower: Tower, exponent: Expr) -> Expr:
    """A constant multiple of exp(exponent), with its logarithms turned into powers."""
    powers, rest = [], []
    for weight, term in _weighted_terms(tower, exponent):
        if type(term) is Call and term.name == "log":
            powers.append(term.args[0] ** weight)
        else:
            rest.append(weight * term)
    return mul(*powers, call("exp", add(*rest)))


def _weighted_terms(tower: Tower, tree: Expr) -> list[tuple[Expr, Expr]]:
    """Pairs of a constant and a term, whose products add up to the tree."""
    varying = {tower.variable, *tower.derivatives}
    weight = mul(*[factor for factor in factors_of(tree) if factor.free.isdisjoint(varying)])
    rest = mul(*[factor for factor in factors_of(tree) if not factor.free.isdisjoint(varying)])
    if type(rest) is not Add:
        return [(weight, rest)]
    return [(weight * inner, term) for summand in rest.args for inner, term in _weighted_terms(tower, summand)]
