"""Kovacic's algorithm for z'' = r*z, in a form that never extends the constants K.

Conjugation over K permutes the solutions of the Riccati equation, and fixes what is unique (Ulmer and Weil, 1996):

- One rational solution, or one of infinitely many, lies in K(x). Two conjugate ones give a product z1*z2 in K(x).
- An imprimitive group gives a product z1*z2 whose square lies in K(x), unless it is the quaternion group.
- The quaternion and tetrahedral groups have one invariant of degree 6, the octahedral group has one of degree 6 up to
  sign, and the icosahedral group one of degree 12.

So conjugate poles always have conjugate exponents, and a square root that K lacks ends a search and needs no test.
"""

from __future__ import annotations

from itertools import product
from math import lcm, prod
from typing import Final

from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.equations.normal_form import Equation, Singularity
from liouville_kernel.equations.places import Place
from liouville_kernel.equations.reasons import INFINITE, IRREDUCIBLE, PRIMITIVE, Group, Obstacle, Proof
from liouville_kernel.equations.riccati import PolarPart, polar_parts
from liouville_kernel.equations.symmetric_powers import MAX_DEGREE, polynomial_solutions
from liouville_kernel.integrals.verdict import Statement

MAX_CHOICES: Final = 1 << 16
_FEW_CHOICES: Final = 64


class Exponential:
    """z = polynomial * exp(integral of rate)."""

    def __init__(self, polynomial: Element, rate: Element) -> None:
        self.polynomial, self.rate = polynomial, rate


class Invariant:
    """A form of degree n in two solutions, whose value is `polynomial` times these powers of places."""

    def __init__(self, n: int, polynomial: Element, powers: list[tuple[Place, Rational]]) -> None:
        self.n, self.polynomial, self.powers = n, polynomial, powers
        self.is_rational = all(exponent.q == 1 for _, exponent in powers)

    def rate(self, equation: Equation) -> Element:
        return _rate(equation, self.powers) + equation.field.log_derivative(self.polynomial)


class Decision:
    """The solutions found; or else a `proof`; or else the `obstacle`, a limit that cut a search short."""

    def __init__(self, equation: Equation) -> None:
        self.equation = equation
        self.exponentials: list[Exponential] = []
        self.invariant: Invariant | None = None
        self.proof: Proof | None = None
        self.obstacle: Statement | None = None

    def allows_degree(self, degree: int) -> bool:
        if degree > MAX_DEGREE:
            self.obstacle = Statement.of(Obstacle.HIGH_DEGREE, name=str(MAX_DEGREE))
        return degree <= MAX_DEGREE

    def allows_choices(self, counts: list[int]) -> bool:
        if prod(counts) > MAX_CHOICES:
            self.obstacle = Statement.of(Obstacle.MANY_CHOICES, name=str(MAX_CHOICES))
            return False
        return True


def decide(equation: Equation) -> Decision:
    decision = Decision(equation)
    decision.exponentials = exponential_solutions(decision)
    if not IRREDUCIBLE.applies(not decision.exponentials):
        return decision
    decision.invariant = _invariant(decision, 2, True)
    if not PRIMITIVE.applies(decision.invariant is None):
        return decision
    proof = _local_obstruction(equation)
    if proof is None:
        orders = _orders(equation)
        if 5 not in orders:
            decision.invariant = _invariant(decision, 6, True)
        if decision.invariant is None and 4 not in orders:
            decision.invariant = _invariant(decision, 12, False)
    if INFINITE.applies(decision.invariant is None) and decision.obstacle is None:
        decision.proof = proof or Proof.NO_INVARIANT
    return decision


def exponential_solutions(decision: Decision) -> list[Exponential]:
    """Up to two independent solutions with z'/z in K(x), of the least degrees."""
    equation = decision.equation
    options: list[list[PolarPart]] = []
    for point in equation.points:
        options.append(polar_parts(equation, point))
        if not options[-1]:
            return []
    if prod([len(parts) for parts in options]) > _FEW_CHOICES:
        # Where the exponents differ by an integer, the polynomial can make up for the difference.
        options = [
            parts if point.whole_difference is None else parts[:1]
            for point, parts in zip(equation.points, options, strict=True)
        ]
    if not decision.allows_choices([len(parts) for parts in options]):
        return []
    found: list[Exponential] = []
    for degree, chosen in _with_natural_degree(options):
        if not decision.allows_degree(degree):
            break
        rate = equation.ring.sum([part.rate for part in chosen])
        for polynomial in polynomial_solutions(equation, 1, rate, degree):
            solution = Exponential(polynomial, rate)
            if not found or _are_independent(equation, found[0], solution):
                found.append(solution)
            if len(found) == 2:
                return found
    return found


def _with_natural_degree(options: list[list[PolarPart]]) -> list[tuple[int, list[PolarPart]]]:
    sums: list[tuple[Element, list[PolarPart]]] = [(part.degree, [part]) for part in options[0]]
    for parts in options[1:]:
        sums = [(total + part.degree, [*chosen, part]) for total, chosen in sums for part in parts]
    found = []
    for total, chosen in sums:
        degree = total.as_integer()
        if degree is not None and degree >= 0:
            found.append((degree, chosen))
    return sorted(found, key=lambda pair: pair[0])


def _are_independent(equation: Equation, first: Exponential, second: Exponential) -> bool:
    a, b, derivative = first.polynomial, second.polynomial, equation.field.derivative
    return bool(a * derivative(b) - b * derivative(a) + a * b * (second.rate - first.rate))


def _invariant(decision: Decision, n: int, with_roots: bool) -> Invariant | None:
    """A form of even degree n with a value in K(x), or else, `with_roots`, in the square roots of K(x)."""
    equation = decision.equation
    options = [_least_exponents(point, n, with_roots) for point in equation.finite]
    highest = _least_exponents(equation.points[0], n, with_roots)
    if not decision.allows_choices([len(exponents) for exponents in options]):
        return None
    candidates: list[tuple[bool, int, list[tuple[Place, Rational]]]] = []
    for chosen in product(*options):
        powers = [(point.place, e) for point, e in zip(equation.finite, chosen, strict=True) if point.place is not None]
        used = sum([e * place.degree for place, e in powers], rational(0))
        for exponent in highest:
            degree = n - exponent - used  # z is x times a solution of the normal form in 1/x
            if degree.q == 1 and degree >= 0:
                candidates.append((any(e.q > 1 for _, e in powers), degree.p, powers))
    for _, most, powers in sorted(candidates, key=lambda candidate: (candidate[0], candidate[1])):
        if decision.allows_degree(most):
            for polynomial in polynomial_solutions(equation, n, _rate(equation, powers), most):
                return Invariant(n, polynomial, powers)
    return None


def _least_exponents(point: Singularity, n: int, with_roots: bool) -> list[Rational]:
    """The least integer exponent that a form of degree n can have there, and the least half of an odd integer."""
    if not point.is_regular:  # the exponential factors must cancel, which leaves r**(-n/4)
        exponents = [rational(n * point.order, 4)]
    elif point.order == 1:  # only a power of the solution of exponent 1 has no logarithm
        exponents = [rational(n)]
    elif point.difference is None:
        exponents = [rational(n, 2)]
    else:
        exponents = [point.difference * k + n // 2 for k in range(-n // 2, n // 2 + 1)]
    found = []
    for bottom in (1, 2) if with_roots else (1,):
        found += [e for e in exponents if e.q == bottom][:1]
    return found


def _rate(equation: Equation, powers: list[tuple[Place, Rational]]) -> Element:
    return equation.ring.sum([place.slope / place.poly * exponent for place, exponent in powers])


def _orders(equation: Equation) -> list[int]:
    """Of the local monodromies in PSL(2), unless they have logarithms."""
    return [point.difference.q for point in equation.points if point.difference is not None]


def _local_obstruction(equation: Equation) -> Proof | None:
    """The rotations of the regular solids have orders up to 5, and none has a logarithm."""
    points = equation.points
    if not all(point.is_regular for point in points):
        return Proof.IRREGULAR
    if not equation.has_rational_exponents or max(_orders(equation)) > 5:
        return Proof.EXPONENTS
    return Proof.EXPONENTS if any(point.order == 1 or not point.square for point in points) else None


def group_of(decision: Decision) -> Statement | None:
    """The differential Galois group of the normal form, as far as the decision shows it."""
    equation, invariant = decision.equation, decision.invariant
    if decision.proof is not None:
        return Statement.of(Group.FULL)
    if len(decision.exponentials) == 2 or (invariant is not None and invariant.n == 2 and invariant.is_rational):
        return None if invariant is not None and decision.obstacle else _reducible_group(equation, True)
    if decision.exponentials:
        return Statement.of(Group.REDUCIBLE) if decision.obstacle else _reducible_group(equation, False)
    if invariant is None or decision.obstacle:
        return None
    if invariant.n == 2:
        return Statement.of(Group.DIHEDRAL if equation.has_rational_exponents else Group.INFINITE_DIHEDRAL)
    if invariant.n == 12:
        return Statement.of(Group.ICOSAHEDRAL)
    if not invariant.is_rational:
        return Statement.of(Group.OCTAHEDRAL)
    # The tetrahedral group has a quotient of order 3, and every cover of the line is branched somewhere.
    return Statement.of(Group.TETRAHEDRAL if 3 in _orders(equation) else Group.QUATERNION)


def _reducible_group(equation: Equation, diagonal: bool) -> Statement:
    if not equation.has_rational_exponents:
        return Statement.of(Group.DIAGONAL if diagonal else Group.TRIANGULAR)
    order = lcm(*[((point.difference + 1) / 2).q for point in equation.points if point.difference is not None])
    if order == 1:
        return Statement.of(Group.TRIVIAL if diagonal else Group.UNIPOTENT)
    return Statement.of(Group.CYCLIC if diagonal else Group.UNIPOTENT_BY_CYCLIC, name=str(order))
