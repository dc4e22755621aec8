"""The intervals on which a claim holds, with exact ends: the line is cut where either side is not analytic."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from math import gcd, lcm

from liouville_kernel.algebra.balls import precision
from liouville_kernel.algebra.cylinders import Decomposition, TooManyCellsError, exact_value, within
from liouville_kernel.calculus.verification.boundaries import Boundaries
from liouville_kernel.calculus.verification.claim import (
    Claim,
    Finding,
    Values,
    has_no_value_near,
    point_at,
    size_in_bits,
    vanishes_near,
)
from liouville_kernel.calculus.verification.judgement import NotEstablishedError, ValidInterval
from liouville_kernel.calculus.verification.reasons import Inapplicable
from liouville_kernel.definite.asymptotics.limits import is_infinite
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.intervals.pieces import critical_nodes, pieces_of
from liouville_kernel.definite.reasons import Inequality, Obstacle
from liouville_kernel.definite.values.constants import FIELD_FAILURES, Constants
from liouville_kernel.definite.values.trees import as_linear
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import minus
from liouville_kernel.expressions.tree import (
    OO,
    PI,
    TRIGONOMETRIC,
    ZERO,
    Add,
    Call,
    Expr,
    Num,
    Sym,
    add,
    call,
    coefficient_of,
    number,
    rebuild,
    terms_of,
    without_coefficient,
)
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.branch_points import argument_of, branch_points, distinct_nodes
from liouville_kernel.integrals.verdict import Statement

_MAX_SIZE, _MAX_PIECES, _MAX_REGIONS = 400, 60, 16
_GRAIN = 10**6
_APART = "the variable outside trigonometric functions"
_WINDOW = 8


class Validity:
    """For parameters near given values. It is `complete` if the claim is proved wherever the integrand is real."""

    def __init__(self, claim: Claim, parameters: Values) -> None:
        self.claim, self._parameters = claim, parameters
        self.holding: list[ValidInterval] = []
        self.samples: list[Values] = []
        self.complete = not parameters
        if claim.is_abstract or claim.difference.size > _MAX_SIZE:
            raise NotEstablishedError(Inapplicable.BRANCH_POINTS)
        samples = {name: number(value.numerator, value.denominator) for name, value in parameters.items()}
        self._constants = Constants(claim.signs, samples)
        self._line = Line(claim.variable, self._constants)
        try:
            self._examine()
        except (UndecidedError, *FIELD_FAILURES):
            raise NotEstablishedError(Inapplicable.BRANCH_POINTS) from None

    def _examine(self) -> None:
        claim, line = self.claim, self._line
        both = Add((claim.integrand, claim.difference))
        periodic = _trigonometric_calls(Add(tuple(critical_nodes(both, claim.variable))), claim.variable)
        sign = claim.signs.get(claim.variable, 0)
        apart = _apart(both, claim.variable)
        if periodic and not any(_APART in node.free for node in critical_nodes(apart, _APART)):
            period = self._period(_trigonometric_calls(both, claim.variable))
            if period is not None and not sign:
                self._on(Interval(line, ZERO, period), both, apart.args[1], period)
                if self.holding or self.complete:
                    return
        end: Expr = OO
        if periodic:  # there may be no end to the pieces, so only those near zero are named
            end = self._period(periodic) or number(_WINDOW)
            self.complete = False
        self._on(Interval(line, ZERO if sign > 0 else -end, ZERO if sign < 0 else end), both, claim.difference, None)

    def _period(self, calls: list[Call]) -> Expr | None:
        slopes = [linear[1] for node in calls if (linear := as_linear(node.args[0], self.claim.variable))]
        if len(slopes) < len(calls) or len(set(map(without_coefficient, slopes))) != 1:
            return None
        doubled = [k * 2 if node.name in ("tan", "cot") else k for node, k in zip(calls, slopes, strict=True)]
        shares, unit = list(map(coefficient_of, doubled)), without_coefficient(slopes[0])
        common = number(gcd(*[k.top for k in shares]), lcm(*[k.bottom for k in shares]))
        return 2 * PI / (common * unit * self._constants.sign(unit))

    def _on(self, whole: Interval, both: Expr, difference: Expr, period: Expr | None) -> None:
        line, pieces = self._line, pieces_of(both, whole)
        if len(pieces) > _MAX_PIECES:
            raise UndecidedError(Obstacle.TOO_MANY_POINTS, str(_MAX_PIECES))
        ends: list[tuple[Expr, Expr]] = []
        for piece in pieces:
            if self._holds(piece, difference):
                joined = ends and ends[-1][1] == piece.lower and self._is_regular(piece.lower)
                ends.append((ends.pop()[0] if joined else piece.lower, piece.upper))
        wraps = len(ends) > 1 and ends[0][0] == whole.lower and ends[-1][1] == whole.upper
        if period is not None and wraps and self._is_regular(ZERO):
            ends[0] = self._constants.simplify(minus(ends.pop()[0], period)), ends[0][1]
        intervals = [ValidInterval(self._inner(lower, 1), self._inner(upper, -1), period) for lower, upper in ends]
        self.holding = [each for each in intervals if line.compare(each.lower, each.upper) < 0]

    def _holds(self, piece: Interval, difference: Expr) -> bool:
        claim = self.claim
        values = {**self._parameters, claim.variable: _inside(piece)}
        self.samples.append(values)
        finding = claim.at(values)
        with precision(256 + size_in_bits(values)):
            base_point = point_at({**values, _APART: Fraction(1531, 4096)})
            if finding is Finding.AGREES and vanishes_near(difference, base_point, [claim.variable], claim.signs):
                return True
            if finding is not Finding.OUTSIDE:
                self.complete &= has_no_value_near(claim.integrand, base_point, claim.variable, claim.signs)
        return False

    def _is_regular(self, x: Expr) -> bool:
        """Whether both sides have a value there, and the claim does not jump."""
        with precision(128):
            point = self._line.point(self._constants.ball(x))
            sides = self.claim.sides(Point(point.values))
            jumps = [node for node in self.claim.nodes if type(node) is Call and node.name in ("sign", "floor", "acot")]
            steady = all(not point.value(call("sin", PI * node.args[0])).contains(0) for node in jumps)
            finite = all(value.is_finite() for value in (*sides, point.value(self.claim.antiderivative)))
            return bool(steady and finite)

    def _inner(self, end: Expr, side: int) -> Expr:
        """An end that has no closed form is rounded inwards."""
        if end.free.isdisjoint(self._constants.roots):
            return end
        return number(round(exact_value(self._constants.ball(end).real) * _GRAIN) + side, _GRAIN)

    def qualified(self) -> list[ValidInterval]:
        """With the conditions under which the line is cut in this way.

        The proof carries over to the connected set of parameters that meet them. Linear conditions leave only one;
        for others it is made again in each.
        """
        if not (self.holding and self._parameters):
            return self.holding
        try:
            with precision(128):
                return self._qualified()
        except (UndecidedError, TooManyCellsError, *FIELD_FAILURES):
            return []

    def _qualified(self) -> list[ValidInterval]:
        claim, constants = self.claim, self._constants
        nodes = distinct_nodes([claim.integrand, claim.difference])
        if not all(_keeps_branch(constants, node) for node in nodes if node.free and claim.variable not in node.free):
            return []
        signs = {tree: 1 if constants.ball(tree).real > 0 else -1 for tree in constants.conditions}
        if not all(constants.ball(tree).imag.is_zero() for tree in signs):
            return []
        if not all(_is_linear(term) for tree in signs for term in terms_of(tree)):
            others = list(islice(self._regions(signs), _MAX_REGIONS + 1))
            if len(others) > _MAX_REGIONS or any(Validity(claim, each).holding != self.holding for each in others):
                return []
        assumptions = tuple(_inequality(tree, sign) for tree, sign in signs.items())
        named = {tree.name: sign for tree, sign in signs.items() if type(tree) is Sym}
        signed = Constants({**claim.signs, **named}, constants.samples)

        def short(end: Expr) -> Expr:
            return end if is_infinite(end) else signed.simplify(end)

        return [ValidInterval(short(each.lower), short(each.upper), each.period, assumptions) for each in self.holding]

    def _regions(self, signs: dict[Expr, int]) -> Iterator[Values]:
        boundaries = Boundaries(self.claim.parameters, list(signs))
        assumed = {var: self.claim.signs[name] for name, var in boundaries.index.items() if name in self.claim.signs}
        cells = Decomposition(boundaries.polynomials, list(boundaries.index.values()), assumed, boundaries.constants)
        for count, point in enumerate(cells.points()):
            if count > _MAX_REGIONS**2:
                raise TooManyCellsError
            values = {name: point[var] for name, var in boundaries.index.items()}
            if not any(point_at(values).value(tree).real * sign < 0 for tree, sign in signs.items()):
                yield values


def _inequality(tree: Expr, sign: int) -> Statement:
    """With the numbers and the negative terms on the right."""
    left = add(*[term for term in terms_of(tree) if term.free and coefficient_of(term).top > 0])
    if left == ZERO:
        return _inequality(minus(ZERO, tree), -sign)
    return Statement.of(Inequality.GREATER if sign > 0 else Inequality.LESS, left, minus(left, tree))


def _keeps_branch(constants: Constants, node: Expr) -> bool:
    """Record the conditions under which a function of the parameters does."""
    levels = branch_points(node)
    if levels is None:
        return not (type(node) is Call and node.name == "floor")
    u = argument_of(node)
    return constants.is_real(u) and all(constants.compare(u, level) for level in levels or (ZERO,))


def _is_linear(term: Expr) -> bool:
    return not term.free or type(without_coefficient(term)) is Sym


def _inside(piece: Interval) -> Fraction:
    """A dyadic number that is provably within the piece."""
    constants = piece.line.constants
    for bits in (256, 4096):
        ends = [None if is_infinite(end) else constants.ball(end, bits).real for end in (piece.lower, piece.upper)]
        if any(end is not None and not end.is_finite() for end in ends):
            continue
        low, high = (
            None if end is None else exact_value(end) + way * exact_value(end.rad())
            for end, way in zip(ends, (1, -1), strict=True)
        )
        if low is None:
            low = Fraction(-1) if high is None else high - 3
        if high is None or low < high:
            return within(low, low + 3 if high is None else high)
    raise UndecidedError(Obstacle.LENGTH)


def _trigonometric_calls(tree: Expr, variable: str) -> list[Call]:
    nodes = distinct_nodes([tree])
    return [node for node in nodes if type(node) is Call and node.name in TRIGONOMETRIC and variable in node.free]


def _apart(tree: Expr, variable: str) -> Expr:
    """Rename the variable outside trigonometric functions. An identity in both names holds in every period."""
    if variable not in tree.free or type(tree) is Num or (type(tree) is Call and tree.name in TRIGONOMETRIC):
        return tree
    if type(tree) is Sym:
        return Sym(_APART)
    args = [_apart(arg, variable) for arg in tree.args]
    return Add(tuple(args)) if type(tree) is Add else rebuild(tree, args)
