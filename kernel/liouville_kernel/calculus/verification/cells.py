"""The proof for all values of the variable and the parameters: cell by cell.

On a cell no argument meets a branch point, so the difference is analytic there. By the identity theorem it is zero
on the cell if it is zero near one point, and that is proved in a field that is exact near the point.
"""

from fractions import Fraction

from liouville_kernel.algebra.balls import ball, precision, real_ball
from liouville_kernel.algebra.cylinders import Decomposition, TooManyCellsError, signs_at
from liouville_kernel.calculus.verification.boundaries import Boundaries
from liouville_kernel.calculus.verification.claim import (
    Claim,
    Finding,
    Values,
    has_no_value_near,
    is_single_valued,
    point_at,
    size_in_bits,
    vanishes_near,
)
from liouville_kernel.calculus.verification.coordinates import Coordinates
from liouville_kernel.calculus.verification.judgement import NotEstablishedError
from liouville_kernel.calculus.verification.reasons import Inapplicable
from liouville_kernel.expressions.tree import ZERO, Call, Expr, Pow
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.branch_points import argument_of, branch_points, distinct_nodes
from liouville_protocol.errors import DomainError

_MAX_CELLS, _MAX_PROOFS, _MAX_DOUBTFUL = 4000, 200, 12
_BITS = 256


class Cells:
    """After `examine`, `proved` and `doubtful` have a point of each cell. It stops after a few doubtful ones."""

    def __init__(self, claim: Claim) -> None:
        self.claim = claim
        self.doubtful: list[Values] = []
        self.proved: list[Values] = []

    def examine(self) -> None:
        try:
            with precision(_BITS):
                self._examine()
        except TooManyCellsError:
            raise NotEstablishedError(Inapplicable.TOO_MANY_CELLS) from None
        except DomainError:
            raise NotEstablishedError(Inapplicable.ZERO_DENOMINATOR) from None

    def _examine(self) -> None:
        claim = self.claim
        trees = [claim.integrand, claim.difference]
        nodes = [node for node in distinct_nodes(trees) if node.free and not is_single_valued(node)]
        for node in nodes:
            if type(node) is Call and branch_points(node) is None:
                raise NotEstablishedError(Inapplicable.BRANCHES_OF, node.name)
        coordinates = Coordinates(trees)
        self._shapes = {node: coordinates.shape(node) for node in nodes}
        self._arguments = {node: coordinates.image(argument_of(node)) for node in nodes}
        self._named = coordinates.named
        self._integrand, self._difference = map(coordinates.image, trees)
        self._signs = {**claim.signs, **coordinates.signs}
        self._variables = [*coordinates.names[-2:], claim.variable]
        names = [claim.variable, *claim.parameters, *coordinates.names]
        boundaries = Boundaries(
            names, [u - c for node, u in self._arguments.items() for c in branch_points(node) or (ZERO,)]
        )
        signs = {var: self._signs[name] for name, var in boundaries.index.items() if name in self._signs}
        # Roots and logarithms of rational functions take their branches from the signs of the factors alone.
        by_signs = boundaries.is_rational and all(
            type(n) is not Call or n.name in ("Abs", "sign", "log") for n in nodes
        )
        seen: set[tuple[bool, ...]] = set()
        decomposition = Decomposition(
            boundaries.polynomials, list(boundaries.index.values()), signs, boundaries.constants
        )
        for count, point in enumerate(decomposition.points()):
            if count > _MAX_CELLS or len(self.proved) > _MAX_PROOFS:
                raise TooManyCellsError
            if by_signs:
                if (key := signs_at(boundaries.polynomials, point)) in seen:
                    continue
                seen.add(key)
            values = {name: point[var] for name, var in boundaries.index.items()}
            with precision(_BITS + size_in_bits(values)):
                finding = self._on_cell(values)
            if finding is not Finding.OUTSIDE:
                kept = self.proved if finding is Finding.AGREES else self.doubtful
                kept.append({name: values[name] for name in (claim.variable, *claim.parameters)})
            if len(self.doubtful) >= _MAX_DOUBTFUL:
                return

    def _on_cell(self, values: dict[str, Fraction]) -> Finding:
        base_point = point_at(values)
        # What is real on a box is real on the whole cell; at one point it might be so by chance.
        blur = ball(real_ball(0, real_ball(2) ** -(_BITS // 2 + size_in_bits(values))))
        box = Point({name: value + blur for name, value in base_point.values.items()})

        def is_real(tree: Expr) -> bool:
            return bool(box.value(tree).imag.is_zero() or (not box.value(tree).is_finite() and is_exactly_zero(tree)))

        def is_exactly_zero(tree: Expr) -> bool:
            return bool(base_point.value(tree).contains(0)) and vanishes_near(
                tree, base_point, self._variables, self._signs
            )

        for node in self.claim.domain:
            value = box.value(self._shapes[node])
            if value.is_finite() and not value.imag.contains(0):
                return Finding.OUTSIDE
            if not is_real(self._shapes[node]):
                break
        if not base_point.value(self._integrand).is_finite():
            missing = has_no_value_near(self._integrand, base_point, self._variables[0], self._signs)
            return Finding.OUTSIDE if missing else Finding.UNCLEAR
        for node, shape in self._shapes.items():
            if not is_real(self._arguments[node]) or (node in self._named and not is_real(shape)):
                return Finding.UNCLEAR
            if type(node) is not Pow and any(arg.free for arg in node.args[:-1]):
                return Finding.UNCLEAR  # it may have branch points in its other arguments
        return Finding.AGREES if is_exactly_zero(self._difference) else Finding.UNCLEAR
