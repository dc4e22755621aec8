"""Where a real function vanishes in an interval: by factoring and inverting where that works, else by isolation."""

from functools import cmp_to_key
from itertools import pairwise

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.algebra.numerics import has_real_root
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients, dense_coefficients
from liouville_kernel.definite.intervals.isolation import excludes_zero, is_plainly_nonzero, isolate, range_of
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.special_values import ConstantValues, tidy
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent, constant_factor, constant_term
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import (
    MINUS_ONE,
    ONE,
    PI,
    TRIGONOMETRIC,
    TWO,
    ZERO,
    Add,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    add,
    call,
    mul,
    number,
    sqrt,
    terms_of,
    walk,
)
from liouville_kernel.fields.builder import Builder
from liouville_kernel.fields.generators import Kind
from liouville_kernel.functions.table import record_of
from liouville_kernel.present.display import Display

MAX_POINTS = 400
_MAX_DENSE = 200
_MAX_FREQUENCY = 100

Polynomial = dict[int, Expr]  # the nonzero coefficients


class _NoClosedFormError(UndecidedError):
    def __init__(self) -> None:
        super().__init__(Obstacle.ZEROS)


def zeros(g: Expr, interval: Interval) -> list[Expr]:
    """Inner points, in rising order, among which are all the zeros of g."""
    if interval.line.variable not in g.free:
        if interval.line.constants.has_parameters(g):
            interval.line.constants.is_zero(g)  # records that it is not
        return []
    if is_plainly_nonzero(g, interval):
        return []
    return in_order(interval, _Solver(interval).zeros(g))


def in_order(interval: Interval, points: list[Expr]) -> list[Expr]:
    constants = interval.line.constants
    inside = [constants.simplify(point) for point in dict.fromkeys(points) if interval.contains(point)]
    inside.sort(key=cmp_to_key(constants.compare))
    return [point for k, point in enumerate(inside) if not k or constants.compare(point, inside[k - 1])]


class _Solver:
    """Each method may give points that are no solutions, but it misses none."""

    def __init__(self, interval: Interval) -> None:
        self.interval, self.line, self.constants = interval, interval.line, interval.line.constants
        self.variable = interval.line.variable

    def zeros(self, g: Expr) -> list[Expr]:
        if self.variable not in g.free:
            if self.constants.is_zero(g):
                raise UndecidedError(Obstacle.IDENTICALLY_ZERO)
            return []
        if type(g) is Mul:
            return [point for factor in g.args for point in self.zeros(factor)]
        if type(g) is Pow:  # the base of any other power has no zero here
            return self.zeros(g.base) if (as_integer(g.exponent) or 0) > 0 else []
        if type(g) is Add and not as_linear(g, self.variable) and self._has_terms_of_one_sign(g):
            return []
        if self.interval.has_parameters and self._stays_between_extremes(g):
            return []
        try:
            return [point for point in self._solve(g, ZERO, 2) if self._may_vanish(g, point)]
        except UndecidedError:
            return isolate(g, self.interval)

    def _has_terms_of_one_sign(self, g: Add) -> bool:
        values = [self.interval.value(term) for term in g.args]
        if not all(value.imag.is_zero() and (value * values[0]).real > 0 for value in values):
            return False
        orders = [self._vanishing(term) for term in g.args]
        if None in orders or all(orders):
            return False
        return all(self.interval.sign(constant_factor(term, self.variable)[0]) for term in g.args)

    def _stays_between_extremes(self, g: Expr) -> bool:
        """Whether g is linear in the squared sine and cosine of one real angle, with extremes of one sign."""
        shares: dict[str, list[Expr]] = {"sin": [], "cos": []}
        fixed, rest = constant_term(g, self.variable)
        angles = set()
        for term in terms_of(rest):
            factor, square = constant_factor(term, self.variable)
            wave, exponent = base_and_exponent(square)
            if type(wave) is not Call or wave.name not in shares or exponent != TWO:
                return False
            shares[wave.name].append(factor)
            angles.add(wave.args[0])
        extremes = [add(fixed, *own) for own in shares.values()]
        if len(angles) > 1 or not self.constants.ball(mul(*extremes)).real > 0:
            return False
        real = all(map(self.constants.is_real, extremes)) and self.interval.parts(angles.pop()).is_real
        return real and self.constants.sign(extremes[0]) == self.constants.sign(extremes[1])

    def _vanishing(self, tree: Expr) -> bool | None:
        """For a real tree that plainly keeps its sign, whether it may touch zero; else None."""
        interval = self.interval
        if self.variable not in tree.free or (type(tree) is Call and tree.name in ("exp", "cosh", "sech")):
            return False if interval.parts(tree).is_real and all(interval.parts(u).is_real for u in tree.args) else None
        if tree == self.line.x:
            fixed = not any(map(self.constants.has_parameters, (interval.lower, interval.upper)))
            return False if (fixed or interval.lower == ZERO) and not interval.contains(ZERO) else None
        if as_linear(tree.args[0] if type(tree) is Call and tree.name in TRIGONOMETRIC else tree, self.variable):
            real = interval.is_finite and not interval.has_parameters and interval.parts(tree).is_real
            return False if real and not zeros(tree, interval) else None
        if type(tree) is Mul:
            orders = [self._vanishing(factor) for factor in tree.args]
            return None if None in orders else any(orders)
        if type(tree) is not Pow or not (interval.parts(tree.base).is_real and interval.parts(tree).is_real):
            return None
        n = as_integer(tree.exponent)
        if n is not None and n < 0 and n % 2 and interval.has_parameters:
            interval.sign(tree.base)  # records it: 1/(a*x + b) may have either sign
        if n is None or n < 0:
            return False if interval.parts(tree.exponent).is_real else None
        inner = self._vanishing(tree.base)
        return True if inner is None and n % 2 == 0 else inner

    def _may_vanish(self, g: Expr, point: Expr) -> bool:
        return self.interval.has_parameters or not excludes_zero(self.line.near(g, point))

    def _solve(self, h: Expr, c: Expr, factorings: int) -> list[Expr]:
        """h = c, for a real c."""
        if h == self.line.x:
            return [c]
        if type(h) is Add or type(h) is Mul:
            fixed, rest = (constant_term if type(h) is Add else constant_factor)(h, self.variable)
            if type(rest) is not type(h) and self.constants.is_real(fixed):
                if type(h) is Mul and self.constants.is_zero(fixed):
                    raise _NoClosedFormError
                return self._solve(rest, minus(c, fixed) if type(h) is Add else times(c, 1 / fixed), factorings)
            return self._by_factoring(h - c, factorings)
        inner, values = self._inverted(h, c)
        return [point for value in values for point in self._solve(inner, tidy(self.constants, value), factorings)]

    def _inverted(self, h: Expr, c: Expr) -> tuple[Expr, list[Expr]]:
        """The argument of a power or a function, and the values that it can have where h = c."""
        constants, u = self.constants, h.args[0]
        if type(h) is Pow:
            if self.variable not in h.exponent.free:
                return u, self._roots(c, h.exponent)
            return h.exponent * call("log", u), [call("log", c)] if constants.sign(c) > 0 else []
        assert type(h) is Call
        record = record_of(h)
        if h.name in ("sin", "cos", "tan", "cot"):
            return u, self._angles(h.name, u, c)
        if record.reciprocal:
            return call(record.reciprocal, u), [] if constants.is_zero(c) else [1 / c]
        if record.of_reciprocal:
            return call(record.of_reciprocal, 1 / u), [c]
        if record.preimages and (found := record.preimages(ConstantValues(constants), c)) is not None:
            return u, found
        raise _NoClosedFormError

    def _roots(self, c: Expr, exponent: Expr) -> list[Expr]:
        """The real u with u**exponent = c."""
        n, (base, power) = as_integer(exponent), base_and_exponent(c)
        if n is not None and n > 0 and power == exponent and self.constants.is_real(base):
            return [base] if n % 2 else [base, -base]
        sign = self.constants.sign(c)
        if not sign:
            return [ZERO]
        root = times(c, number(sign)) ** (1 / exponent)
        if n is not None and n % 2:
            return [root * sign]
        return [] if sign < 0 else [root] if n is None else [root, -root]

    def _angles(self, name: str, u: Expr, c: Expr) -> list[Expr]:
        constants = self.constants
        period: Expr
        if name in ("sin", "cos") and (found := self._angles_from_an_end(name, u, c)) is not None:
            return found
        if name in ("tan", "cot"):
            principal, period = [call("atan", c) if name == "tan" else PI / 2 - call("atan", c)], PI
        elif constants.compare(c, ONE) > 0 or constants.compare(c, MINUS_ONE) < 0:
            return []
        else:
            angle = call("asin", c) if name == "sin" else call("acos", c)
            principal, period = [angle, PI - angle if name == "sin" else -angle], 2 * PI
        turns = self._range(u) / constants.ball(period)
        if not turns.is_finite() or not turns.real.rad() < MAX_POINTS / 2:
            raise _NoClosedFormError
        first, last = (int(edge.floor().unique_fmpz()) for edge in (turns.real.lower(), turns.real.upper()))
        angles = dict.fromkeys(constants.simplify(tidy(constants, angle)) for angle in principal)
        return [angle + k * period for k in range(first - 1, last + 3) for angle in angles]

    def _angles_from_an_end(self, name: str, u: Expr, c: Expr) -> list[Expr] | None:
        """Where c is the value at an end with parameters, as at the turning point of a pendulum.

        The first and the last of them lie outside. That they stay so becomes a condition, so none is missed.
        """
        constants, interval = self.constants, self.interval
        if not (interval.is_finite and constants.has_parameters(c) and as_linear(u, self.variable)):
            return None
        ends = [self.line.at(u, end.point) for end in interval.ends]
        for end in filter(constants.has_parameters, ends):
            value = call(name, end)
            if not (constants.ball(value**2 - c**2).contains(0) and constants.is_zero(value**2 - c**2)):
                continue
            if value == c:
                principal, period = [end, PI - end if name == "sin" else -end], 2 * PI
            else:
                principal, period = [end, -end], PI
            angles = [angle + k * period for k in range(-3, 4) for angle in principal]
            places = sorted((float(constants.ball(angle).real), k) for k, angle in enumerate(angles))
            low, high = sorted(float(constants.ball(each).real) for each in ends)
            inner = [rank for rank, (place, _) in enumerate(places) if low - 1e-9 < place < high + 1e-9]
            if inner and abs(constants.ball(end)) < constants.ball(period).real and 1 < inner[0] <= inner[-1] < 12:
                return self._as_neighbours([angles[k] for _, k in places[inner[0] - 1 : inner[-1] + 2]])
        return None

    def _as_neighbours(self, angles: list[Expr]) -> list[Expr]:
        """Record their order. Two progressions that alternate there do so throughout."""
        for left, right in pairwise(angles):
            self.constants.compare(left, right)
        return angles

    def _range(self, u: Expr) -> Ball:
        """A ball that holds u on the whole interval, whatever the parameters."""
        interval, constants = self.interval, self.constants
        if interval.is_finite and as_linear(u, self.variable):
            ends = [constants.simplify(self.line.at(u, end.point)) for end in interval.ends]
            if not any(map(constants.has_parameters, ends)):
                return ball(constants.ball(ends[0]).real.union(constants.ball(ends[1]).real))
        if any(map(constants.has_parameters, (u, interval.lower, interval.upper))):
            raise _NoClosedFormError
        return range_of(u, interval)

    def _by_factoring(self, g: Expr, factorings: int) -> list[Expr]:
        equations = self.interval.in_field(g, self._equations) if factorings and not _has_high_frequency(g) else None
        if equations is None:
            raise _NoClosedFormError
        points: list[Expr] = []
        for generator, polynomial in equations:
            if polynomial is None:
                points += isolate(generator, self.interval)
            else:
                points += [
                    p for root in self._real_roots(polynomial) for p in self._solve(generator, root, factorings - 1)
                ]
        return points

    def _equations(self, builder: Builder, e: Element) -> list[tuple[Expr, Polynomial | None]] | None:
        """Polynomials in one generator each, and other factors as they are, of the norm of e."""
        field, ring = builder.field, builder.ring
        members = field.members(field.closure(e.mask) | e.mask)
        if not e or any(g.branch for g in members):
            return None
        display = Display(field, builder.known)
        tangents = [g for g in members if g.kind is Kind.TANGENT and g.sign > 0 and g.derivative]
        poles = [call("cos", display.writer.atom(g.var).tree.args[0]) for g in tangents]
        equations: list[tuple[Expr, Polynomial | None]] = [(pole, {1: ONE}) for pole in poles]
        whole = e.inverse().denominator() if e.mask & ring.algebraic & ring.functions else e.numerator()
        for p in whole.factor()[1]:
            factor, functions = ring.irreducible(p), p.mask & ring.functions
            if not functions:
                self.constants.is_zero(self._constant(display.write(factor)))
            elif functions == 1 << p.top and _is_solvable(found := coefficients(factor, p.top)):
                written = {k: self._constant(display.write(c)) for k, c in found.items()}
                equations.append((display.writer.atom(p.top).tree, written))
            elif p.mask != 1 << p.top or p.degree > _MAX_DENSE or _has_real_root(factor, p.top):
                if tangents:
                    return None
                equations.append((display.write(factor), None))
        trees = [tree for tree, _ in equations]
        return equations if all(self.interval.value(tree).imag.is_zero() for tree in trees) else None

    def _constant(self, written: Expr) -> Expr:
        """A constant of the field, such as log(x**n) - n*log(x), may be written with the variable, and may jump."""
        if self.variable in written.free:
            raise _NoClosedFormError
        return written

    def _real_roots(self, polynomial: Polynomial) -> list[Expr]:
        """Of a*u**(2*n) + b*u**n + c, or of a binomial."""
        constants, top = self.constants, max(polynomial)
        if not all(constants.is_real(c) for c in polynomial.values()) or constants.is_zero(polynomial[top]):
            raise _NoClosedFormError
        a, c = polynomial[top], polynomial.get(0, ZERO)
        if len(polynomial) < 3:
            return [tidy(constants, root) for root in self._roots(-c / a, number(top))]
        b = polynomial[top // 2]
        discriminant = constants.simplify(b * b - 4 * a * c)
        if constants.sign(discriminant) < 0:
            return []
        powers = [constants.simplify(tidy(constants, (way * sqrt(discriminant) - b) / (2 * a))) for way in (1, -1)]
        if top == 2:
            return powers
        return [tidy(constants, root) for power in powers for root in self._roots(power, number(top // 2))]


def _is_solvable(polynomial: dict[int, Element]) -> bool:
    return all(2 * k in (0, max(polynomial), 2 * max(polynomial)) for k in polynomial)


def _has_real_root(factor: Element, var: int) -> bool:
    return has_real_root([c.value for c in dense_coefficients(factor, var)])


def _has_high_frequency(g: Expr) -> bool:
    """Then its polynomial in the tangent of a half angle would be too large."""
    angles = [node.args[0] for node in walk(g) if type(node) is Call and node.name[:3] in TRIGONOMETRIC]
    numbers = [node.value for angle in set(angles) for node in walk(angle) if type(node) is Num]
    return len(set(angles)) > 1 and any(max(abs(n.numerator), n.denominator) > _MAX_FREQUENCY for n in numbers)
