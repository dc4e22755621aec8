"""The inverse Mellin transform of a product of gamma functions, which is Meijer's G function (DLMF 16.17)."""

from itertools import permutations
from math import gcd, lcm
from typing import NamedTuple

from liouville_kernel.definite.methods.mellin.gammas import (
    MAX_SHIFT,
    GammaProduct,
    NoClosedFormError,
    gamma_quotient,
    is_pole,
    offset,
)
from liouville_kernel.definite.methods.mellin.hypergeometric import (
    MAX_STEPS,
    R,
    bessel,
    named,
    theta,
    upper_gamma,
    without,
)
from liouville_kernel.definite.methods.mellin.powers import spread
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.expressions.expanded import as_integer, expanded, times
from liouville_kernel.expressions.tree import HALF, ONE, PI, ZERO, Expr, Num, add, call, number, sqrt, substitute

_MAX_ORDER = 12


class Meijer(NamedTuple):
    """The inverse transform at z of gamma(left + s)*gamma(right - s)/(gamma(under_left + s)*gamma(under_right - s))."""

    left: list[Expr]
    right: list[Expr]
    under_left: list[Expr]
    under_right: list[Expr]
    z: Expr

    @property
    def reflected(self) -> "Meijer":
        return Meijer(self.right, self.left, self.under_right, self.under_left, 1 / self.z)

    @property
    def excess(self) -> int:
        """Where it is positive, the residues on the left make entire series."""
        return len(self.left) + len(self.under_right) - len(self.right) - len(self.under_left)

    @property
    def decay(self) -> int:
        """Along a vertical line. Where it is positive, the function is analytic for all positive z."""
        return len(self.left) + len(self.right) - len(self.under_left) - len(self.under_right)


def inverse_at_one(constants: Constants, product: GammaProduct, loop: bool) -> Expr:
    """Its integral along the path, over 2*pi*I. With `loop`, the path must enclose the poles on the left."""
    factor, g = _with_unit_slopes(product)
    g = g._replace(z=constants.simplify(spread(constants, g.z)))
    side = _side(constants, g, loop)
    if loop and side < 0:
        raise NoClosedFormError
    g = g if side > 0 else g.reflected
    if not g.excess and g.decay <= 0 and not constants.compare(g.z, ONE):
        return factor * add(*[_at_one(constants, *series) for series in _residues(g)])
    return factor * substitute(_named(constants, g), {R.name: spread(constants, sqrt(g.z))})


def _with_unit_slopes(product: GammaProduct) -> tuple[Expr, Meijer]:
    """By a change of scale, and Gauss's multiplication formula."""
    slopes = [slope for _, slope, _ in product.gammas if type(slope) is Num]
    if len(slopes) < len(product.gammas):
        raise NoClosedFormError
    scale = number(lcm(*[slope.bottom for slope in slopes]), gcd(*[slope.top for slope in slopes]))
    factor, base, gammas = product.at(ZERO, scale)
    counts = [as_integer(slope) or 0 for _, slope, _ in gammas]
    if sum(map(abs, counts)) > _MAX_ORDER:
        raise NoClosedFormError
    rows: dict[tuple[bool, int], list[Expr]] = {(rises, power): [] for power in (1, -1) for rises in (True, False)}
    for (start, _, power), count in zip(gammas, counts, strict=True):
        n = abs(count)
        factor = factor * ((2 * PI) ** number(1 - n, 2) * number(n) ** (start - HALF)) ** power
        base = base * number(n) ** (count * power)
        for k in range(n):
            own = times(start + k, number(1, n))
            if own in rows[count > 0, -power]:
                rows[count > 0, -power].remove(own)
            else:
                rows[count > 0, power].append(own)
    left, right, under_left, under_right = rows.values()
    return factor * scale, Meijer(left, right, under_left, under_right, 1 / base)


def _side(constants: Constants, g: Meijer, loop: bool) -> int:
    """1 if the residues on the left are to be summed, and -1 for those on the right."""
    if g.excess:
        return 1 if g.excess > 0 else -1
    if g.decay > 0:
        return 1 if loop or len(g.left) <= len(g.right) else -1
    return -constants.compare(g.z, ONE) or 1


def _named(constants: Constants, g: Meijer) -> Expr:
    """In R, the root of z."""
    for b, c in ((b, c) for b in g.left for c in g.under_left):
        if 0 < (n := offset(b, c) or 0) <= MAX_STEPS:
            rest = g._replace(left=without(g.left, b), under_left=without(g.under_left, c))
            return _raised(_named(constants, rest), c, n, -1)
    for a, d in ((a, d) for a in g.right for d in g.under_right):
        if 0 < (n := offset(a, d) or 0) <= MAX_STEPS:
            rest = g._replace(right=without(g.right, a), under_right=without(g.under_right, d))
            return _raised(_named(constants, rest), d, n, 1)
    match g[:4]:
        case [a, b], [], [], []:
            return 2 * R ** (a + b) * bessel("k", min(a - b, b - a, key=lambda n: _rank(constants, n)), 2 * R)
        case [_, _], [a], [], [] if found := _tricomi(g.left, a):
            return found
        case [_, _], [_, _], [], []:
            return _around_one(constants, g)
    sign = (-1) ** (len(g.left) + len(g.under_left))
    if not g.excess and sign > 0 and g.decay > 0:  # each series is singular at 1, though their sum is not
        raise NoClosedFormError
    return add(*[c * R ** (2 * b) * named(upper, lower, sign) for c, b, upper, lower in _residues(g)])


def _rank(constants: Constants, order: Expr) -> tuple[int, bool]:
    return expanded(order).size, bool(constants.ball(order).real < 0)


def _raised(f: Expr, start: Expr, count: int, way: int) -> Expr:
    """With a factor (start - way*s) and its successors under the integral."""
    for k in range(count):
        f = (start + k) * f + way * theta(f)
    return f


def _tricomi(left: list[Expr], a: Expr) -> Expr | None:
    """Where Tricomi's function is an incomplete gamma function or a Bessel function (DLMF 13.4.17 and 13.6)."""
    for b, c in permutations(left):
        if 0 <= (n := (as_integer(a + b) or 0) - 1) <= MAX_STEPS and not is_pole(order := expanded(a + c)):
            f = call("gamma", order) * R ** (2 * c) * call("exp", R**2) * upper_gamma(1 - order, R)
            return _raised(f, b - n, n, -1)
    for b, c in permutations(left):
        if 0 <= (n := (as_integer(expanded(2 * a + b + c)) or 0) - 1) <= MAX_STEPS and not is_pole(expanded(a + b - n)):
            scale = gamma_quotient([a + b - n, a + c], []) * R ** (1 - 2 * a) * call("exp", R**2 / 2) / sqrt(PI)
            return _raised(scale * bessel("k", a + c - HALF, R**2 / 2), b - n, n, -1)
    return None


def _around_one(constants: Constants, g: Meijer) -> Expr:
    """DLMF 15.6.7."""
    b, total = g.left[0], add(*g.left, *g.right)
    scale = gamma_quotient([p + q for p in g.left for q in g.right], [total]) * R ** (2 * b)
    upper = [a + b for a in g.right]
    if constants.enclosure(g.z - 1).is_zero():
        return scale
    sign = 1 if constants.ball(g.z).real < 1 else -1
    f = named(upper, [total], sign)
    if f != call("hyper", *upper, total, sign * R**2):
        constants.compare(g.z, ONE)
    return scale * substitute(f, {R.name: sqrt(times(number(sign), 1 - R**2))})


class _Series(NamedTuple):
    coefficient: Expr
    exponent: Expr
    upper: list[Expr]
    lower: list[Expr]


def _residues(g: Meijer) -> list[_Series]:
    """Slater's theorem, for simple poles."""
    found = []
    for first in g.left:
        others = without(g.left, first)
        skipped = max([0, *[1 - (as_integer(d + first) or 0) for d in g.under_right if is_pole(d + first)]])
        if skipped > MAX_SHIFT or any(offset(other, first) is not None for other in others):
            raise NoClosedFormError
        b = first + skipped
        above = [*[other - b for other in others], *[a + b for a in g.right]]
        below = [*[c - b for c in g.under_left], *[d + b for d in g.under_right], number(skipped + 1)]
        if any(is_pole(a + first) for a in g.right):
            raise NoClosedFormError
        upper = [*[a + b for a in g.right], *[1 + b - c for c in g.under_left], ONE]
        lower = [*[1 + b - other for other in others], *[d + b for d in g.under_right], number(skipped + 1)]
        upper, lower = [expanded(a) for a in upper], [expanded(c) for c in lower]
        for common in list(upper):
            if common in lower:
                upper, lower = without(upper, common), without(lower, common)
        if (coefficient := gamma_quotient(above, below)) != ZERO:
            found.append(_Series((-1) ** skipped * coefficient, b, upper, lower))
    return found


def _at_one(constants: Constants, coefficient: Expr, exponent: Expr, upper: list[Expr], lower: list[Expr]) -> Expr:
    """Gauss's sum."""
    if len(upper) != 2 or constants.sign(rest := expanded(lower[0] - add(*upper))) <= 0:
        raise NoClosedFormError
    return coefficient * gamma_quotient([lower[0], rest], [lower[0] - a for a in upper])
