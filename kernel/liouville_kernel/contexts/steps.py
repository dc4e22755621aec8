"""The steps of the Risch algorithm as queries. Each result is multiplied out again before it is given."""

from collections.abc import Callable, Sequence
from math import prod
from typing import TypeVar

from liouville_kernel.algebra import partial_fractions as fractions
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, formal_derivative, gcd, poles_in, without_poles
from liouville_kernel.contexts import results
from liouville_kernel.contexts.integration import decidable_level, independence, premises
from liouville_kernel.contexts.tower import Workspace
from liouville_kernel.contexts.writer import Writer
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.fields.generators import Generator, Kind, Level
from liouville_kernel.integrals.outcome import Failure, Obstruction, Undecided
from liouville_kernel.integrals.verdict import Statement, not_decided
from liouville_kernel.risch.equation import risch_de
from liouville_kernel.risch.reduction import hermite
from liouville_kernel.risch.transcendental.residues import logarithmic_part
from liouville_protocol.errors import DomainError, InternalError, InvalidParamsError

T = TypeVar("T")


def _require(holds: bool) -> None:
    if not holds:
        raise InternalError("a result failed its exact check")


def _top(space: Workspace, f: Element, monomial: bool = False) -> Generator:
    t = space.field.tower(f.mask | 1 << space.field.x.var).generator
    if t.kind is Kind.OPAQUE and not f.has(t.var):
        t = space.field.members(f.mask)[0]
    if t.is_algebraic:
        raise InvalidParamsError("the highest generator of the expression must be transcendental, not a radical")
    if monomial and t.kind is Kind.OPAQUE:
        raise InvalidParamsError("the highest generator of the expression must not solve a higher-order equation")
    return t


def squarefree(space: Workspace, tree: Expr) -> results.Squarefree:
    (f,) = space.elements(tree)
    if not f:
        raise DomainError("zero has no squarefree factorization")
    ring, t, write = space.field.ring, _top(space, f), Writer(space).write
    parts: dict[int, Element] = {}
    if f.mask & ring.algebraic:
        poles = poles_in(f, t.var)
        top, bottom = without_poles(f, poles), ring.product(poles)
        shared = gcd(top, bottom, t.var)  # a denominator is stored with its conjugates
        for sign, whole in ((1, top), (-1, bottom)):
            part = Modulus(shared, t.var).quotient(whole) if shared.has(t.var) else whole
            parts |= {sign * k: factor for k, factor in _musser(part, t.var).items()}
    else:
        for p, k in f.factor()[1].items():
            if p.top == t.var:
                parts[k] = parts.get(k, ring.one) * ring.irreducible(p)
    content = prod((factor**-k for k, factor in parts.items()), start=f)
    _require(not content.has(t.var))
    factors = tuple(results.Factor(write(parts[k]), k) for k in sorted(parts, key=lambda k: (k < 0, abs(k))))
    return results.Squarefree(write(t.element), write(content), factors)


def _musser(polynomial: Element, var: int) -> dict[int, Element]:
    """The squarefree factors by multiplicity, from repeated gcds with the derivative."""
    radicals = []  # the k-th has the factors of multiplicity above k
    while polynomial.has(var):
        repeated = gcd(polynomial, formal_derivative(polynomial, var), var)
        radicals.append(polynomial / repeated)
        polynomial = repeated
    quotients = [a / b for a, b in zip(radicals, [*radicals[1:], polynomial.ring.one], strict=False)]
    return {k + 1: gcd(q, q, var) for k, q in enumerate(quotients) if q.has(var)}


def partial_fractions(space: Workspace, tree: Expr) -> results.PartialFractions:
    (f,) = space.elements(tree)
    ring, t, write = space.field.ring, _top(space, f), Writer(space).write
    found = fractions.partial_fractions(f, t.var)
    parts = [(digits[k], p, k) for p, digits in found.poles.items() for k in sorted(digits)]
    _require(ring.sum([found.polynomial, *[a * ring.product({p: -k}) for a, p, k in parts]]) == f)
    written = tuple(results.Fraction(write(a), write(ring.irreducible(p)), k) for a, p, k in parts)
    return results.PartialFractions(write(t.element), write(found.polynomial), written)


def _reduce(space: Workspace, tree: Expr) -> tuple[Generator, hermite.HermiteParts, list[Element]]:
    (f,) = space.elements(tree)
    field, ring, t = space.field, space.field.ring, _top(space, f, monomial=True)
    parts = hermite.hermite_reduce(field, f, t)
    integrated, reduced = ring.sum(parts.integrated), parts.polynomial + parts.special
    simple = ring.sum([a * ring.product({p: -1}) for p, a in parts.simple.items()])
    _require(field.derivative(integrated) + simple + reduced == f)
    return t, parts, [integrated, simple, reduced]


def hermite_reduce(space: Workspace, tree: Expr) -> results.HermiteReduction:
    t, _, pieces = _reduce(space, tree)
    writer = Writer(space)
    return results.HermiteReduction(writer.write(t.element), *map(writer.write, pieces))


def residues(space: Workspace, tree: Expr) -> results.Residues:
    t, parts, _ = _reduce(space, tree)
    field, write, found = space.field, Writer(space).write, []
    for p, a in parts.simple.items():
        modulus = Modulus.of(field.ring, p)
        slope = field.derivative(modulus.divisor)
        residue = modulus.reduce(a * modulus.invert(slope))
        _require(not modulus.reduce(residue * slope - a))
        constant = not isinstance(logarithmic_part(field, a, p, t), Obstruction)
        found.append(results.Residue(write(modulus.divisor), write(residue), constant))
    return results.Residues(write(t.element), tuple(found))


def solve_risch_de(space: Workspace, f_tree: Expr, g_tree: Expr) -> results.RischSolution:
    field = space.field
    f, g = space.elements(f_tree, g_tree)
    mask = f.mask | g.mask
    y = _in_some_level(space, mask, lambda level: risch_de.solve_risch_de(field, level, f, g))
    if not isinstance(y, Element):
        status, reason, assumptions = _without_solution(space, y, mask)
        return results.RischSolution(status, reason=reason, assumptions=assumptions)
    _require(field.derivative(y) + f * y == g)
    return results.RischSolution("solved", Writer(space, keep_tangents=False).write(y))


def limited_integrate(space: Workspace, f_tree: Expr, w_trees: Sequence[Expr]) -> results.LimitedIntegral:
    field = space.field
    f, *ws = space.elements(f_tree, *w_trees)
    mask = f.mask
    for w in ws:
        mask |= w.mask
    found = _in_some_level(space, mask, lambda level: risch_de.limited_integrate(field, level, f, ws))
    if not isinstance(found, risch_de.LimitedIntegral):
        status, reason, assumptions = _without_solution(space, found, mask)
        return results.LimitedIntegral(status, reason=reason, assumptions=assumptions)
    y, weights = found
    combination = field.ring.sum([c * w for c, w in zip(weights, ws, strict=True)])
    _require(all(c.is_constant for c in weights) and field.derivative(y) + combination == f)
    write = Writer(space, keep_tangents=False).write
    return results.LimitedIntegral("solved", write(y), tuple(map(write, weights)))


def _in_some_level(space: Workspace, mask: int, solve: Callable[[Level], T | Failure]) -> T | Failure:
    """The least tower of the equation is quicker; only the whole field can show that there is no solution."""
    least, whole = space.field.tower(mask | 1 << space.field.x.var), decidable_level(space, mask)
    found = solve(least)
    if isinstance(found, Obstruction | Undecided) and whole.mask != least.mask:
        found = solve(whole)
    return found


def _without_solution(
    space: Workspace, failure: Failure, mask: int
) -> tuple[results.Solvability, Statement, tuple[Statement, ...]]:
    field, writer = space.field, Writer(space)
    if field.doubts:
        return "unknown", not_decided(*next(iter(field.doubts.items()))), independence(space, mask)
    if isinstance(failure, Undecided):
        return "unknown", not_decided(failure.missing), independence(space, mask)
    assumed = premises(space.builder, len(field.generators))
    return "none", writer.statement(failure.why), tuple(map(writer.fold_statement, assumed))
