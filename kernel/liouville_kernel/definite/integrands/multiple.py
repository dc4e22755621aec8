"""Multiple integrals: from the inside out, or else in the other order."""

from liouville_kernel.definite.asymptotics.limits import MINUS_OO, is_infinite
from liouville_kernel.definite.integrands.deltas import split_off_deltas
from liouville_kernel.definite.integrands.inner import Inner, forms_of
from liouville_kernel.definite.integrands.nodes import Piece, is_call, outermost, over_pieces, replaced
from liouville_kernel.definite.integrands.reasons import Diverges, Unresolved
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.methods.convergence import by_comparison
from liouville_kernel.definite.search import Problem, Search
from liouville_kernel.definite.values.trees import as_linear, constant_factor
from liouville_kernel.definite.verdict import NOT_MINE, Divergence, Outcome, UndecidedError, Value, total
from liouville_kernel.expressions.expanded import minus
from liouville_kernel.expressions.tree import (
    DIRAC_DELTA,
    INNER_INTEGRAL,
    ONE,
    OO,
    ZERO,
    Call,
    Expr,
    I,
    Num,
    Pow,
    call,
    factors_of,
    mul,
    transform,
    walk,
)
from liouville_kernel.functions.table import record_of
from liouville_kernel.integrals.verdict import Statement


def by_inner_integrals(problem: Problem) -> Outcome:
    if not outermost(problem.f, [INNER_INTEGRAL]):
        return NOT_MINE
    f = transform(problem.f, _with_deltas_outside)
    try:
        pieces = _evaluated(f, problem.interval, problem.search)
        if isinstance(pieces, Divergence):
            return pieces
        outcome = over_pieces(problem, pieces)
    except UndecidedError:
        if swapped := _in_the_other_order(f, problem):
            return swapped
        raise
    for g, piece in reversed(pieces):
        template = "from {} to {}, with its inner integrals done, the integrand is {}"
        outcome = outcome.after("limits", template, piece.lower, piece.upper, g)
    return outcome


def _with_deltas_outside(node: Expr) -> Expr:
    """The forms of an inner integral leave out single points, so no delta may be concentrated at one of those."""
    if not is_call(node, INNER_INTEGRAL):
        return node
    (variable,) = node.args[1].free
    factor, rest = constant_factor(node.args[0], variable)
    fixed = mul(*[each for each in factors_of(factor) if outermost(each, [DIRAC_DELTA])])
    f = node.args[0] if fixed == ONE else factor / fixed * rest
    for delta in split_off_deltas(f)[1]:
        line = as_linear(delta.args[0], variable)
        if len(delta.args) > 1 or line is None or line[1] == ZERO or line[1].free:
            raise UndecidedError(Unresolved.INNER_DELTA)
    return fixed * Call(INNER_INTEGRAL, (f, *node.args[1:]))


def _evaluated(f: Expr, interval: Interval, search: Search) -> list[Piece] | Divergence:
    line, pieces = interval.line, [(f, interval)]
    for node in outermost(f, [INNER_INTEGRAL]):
        earlier, pieces = pieces, []
        for g, piece in earlier:
            for value, part in forms_of(Inner.of(node, line), piece, search):
                if value is None and f != node:
                    raise UndecidedError(Unresolved.INNER_DIVERGENCE)
                if value is None:
                    return Divergence(Statement.of(Diverges.INNER, line.x, part.lower, part.upper))
                pieces.append((replaced(g, {node: value}), part))
    return pieces


def _in_the_other_order(f: Expr, problem: Problem) -> Value | None:
    """Fubini's theorem. The new inner integral is over the outer interval, of a function that is 0 off the region."""
    interval, outer = problem.interval, problem.interval.line
    node, *others = outermost(f, [INNER_INTEGRAL])
    if others or node not in factors_of(f) or any(is_call(each, DIRAC_DELTA) for each in walk(f)):
        return None
    inner = Inner.of(node, outer)
    g = replaced(f, {node: inner.integrand})
    line = Line(inner.variable, outer.constants)
    search = Search(problem.search.methods, line, problem.search.options)
    inside = minus(_side(line, inner.lower), _side(line, inner.upper)) / 2
    fixed = outer.variable not in inner.lower.free | inner.upper.free

    def pieces_for(h: Expr) -> list[Piece]:
        ends = (inner.lower, inner.upper) if fixed else (MINUS_OO, OO)
        whole = Interval(line, *(ends if line.compare(*ends) < 0 else ends[::-1]))
        forms = forms_of(Inner(h, outer.variable, interval.lower, interval.upper), whole, search)
        if any(value is None for value, _ in forms):
            raise UndecidedError(Unresolved.NOT_ABSOLUTE)
        return [(value, piece) for value, piece in forms if value is not None]

    weight = ONE * line.compare(inner.upper, inner.lower) if fixed else inside
    if weight == ZERO or not all(_converges(search, *piece) for piece in pieces_for(_majorant(g) * weight**2)):
        return None
    found = total(search.reduce_to(*piece, problem.depth) for piece in pieces_for(g * weight))
    template = "the integral converges absolutely, so {} is integrated before {}"
    return found.after("limits", template, outer.x, line.x) if isinstance(found, Value) else None


def _side(line: Line, limit: Expr) -> Expr:
    return ONE * line.compare(ZERO, limit) if is_infinite(limit) else call("sign", minus(line.x, limit))


def _majorant(g: Expr) -> Expr:
    """At least the absolute value, up to a constant factor."""
    return mul(*[_bound(factor) for factor in factors_of(g)])


def _bound(factor: Expr) -> Expr:
    if type(factor) is Pow and type(factor.exponent) is Num and factor.exponent.top > 0:
        return _bound(factor.base) ** factor.exponent
    if type(factor) is Call and _is_plainly_real(factor):
        return ONE if record_of(factor).bound else factor if factor.name == "exp" else call("Abs", factor)
    return ONE if type(factor) is Num else call("Abs", factor)


def _is_plainly_real(tree: Expr) -> bool:
    if type(tree) is Pow and not (type(tree.exponent) is Num and tree.exponent.bottom == 1):
        return False
    return tree != I and (type(tree) is not Call or record_of(tree).real) and all(map(_is_plainly_real, tree.args))


def _converges(search: Search, f: Expr, interval: Interval) -> bool:
    problem = Problem(search, f, interval, 0)
    by_comparison(problem)
    return f == ZERO or problem.convergent
