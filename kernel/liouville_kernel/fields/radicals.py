"""Roots of elements, adjoined only as far as they are new.

What is left of a dependent radical is constant on each interval; unless signs settle it, it is carried as a branch
constant.
"""

from math import lcm, prod
from typing import Final

from liouville_kernel.algebra.absolute import Radical, is_absolutely_irreducible
from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.algebra.dense import cosine_polynomial, small_factors
from liouville_kernel.algebra.polynomials import Powers
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import split
from liouville_kernel.algebra.univariate import coefficients, dense_coefficients, horner
from liouville_kernel.expressions.tree import PI, Expr, call
from liouville_kernel.fields.doubts import Branch, Doubt
from liouville_kernel.fields.field import Field, UnsupportedError
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.fields.kummer import Divisor, class_of, dependence_of, divisor_of
from liouville_kernel.fields.phases import Core, core_of, is_principal, phase_witness
from liouville_kernel.fields.signs import is_numeric, is_real, known_sign, likely_sign

MAX_INDEX: Final = 5040


class Root:
    """The n-th root of u that `shown` stands for; unless it is `principal`, any root would have done."""

    def __init__(self, u: Element, n: int, shown: Expr | None, principal: bool) -> None:
        self.u, self.n, self.shown, self.principal = u, n, shown, principal


def any_root(field: Field, u: Element, n: int) -> Element:
    """Some n-th root of u, for uses that are right on every branch."""
    if n == 1 or not u:
        return u
    unit, powers = u.factor()
    outside = {p: (e + (n - 1) // 2) // n for p, e in powers.items()}
    whole = field.ring.product(outside, _number_outside(unit, n))
    rest = u / whole**n
    if n % 2 and likely_sign(field, rest) < 0:
        whole, rest = -whole, -rest
    exponents = set(rest.factor()[1].values())
    if n > 2 and rest.factor()[0] == 1 and len(exponents) == 1 and (k := exponents.pop()) != 1:
        return whole * any_root(field, field.ring.product(dict.fromkeys(rest.factor()[1], 1)), n) ** k
    denested = _denest(field, rest) if n == 2 else None
    if denested is None and field.exhaustive and rest.mask & field.ring.algebraic:
        denested = _root_by_factoring(field, rest, n)
    return whole * (denested or _root(field, rest, n, None, principal=False))


def principal_root(field: Field, u: Element, n: int, shown: Expr | None = None) -> Element:
    """The n-th root of u that `shown` stands for; the principal one by default."""
    if not u or n == 1:
        return u
    outside = 1 if shown else _number_outside(u.factor()[0], n)
    return _root(field, u / outside**n, n, shown, principal=True) * outside


def real_square_root(field: Field, u: Element) -> tuple[int, Element]:
    """A sign and the root of sign*u, for the sign that more likely makes it real."""
    sign = (0 if u.is_number else _sign_of_known_root(field, u)) or likely_sign(field, u)
    return sign, any_root(field, u * sign, 2)


def _sign_of_known_root(field: Field, u: Element) -> int:
    """The sign for which the root is in the field already, or 0."""
    found = dependence_of(field, divisor_of(field, u, 2), 2)
    if not found.radicals:
        return 0
    known = prod((generator.element**k for generator, k in found.radicals), start=found.whole)
    return known_sign(field, u / known**2)


def _number_outside(unit: Rational, n: int) -> Rational:
    outside = rational(1)
    for base, e in small_factors(unit).items():
        outside = outside * rational(base) ** (e // n)
    return outside


def exact_square_root(u: Element) -> Element | None:
    """A root of a nonzero u that is a square as it stands."""
    if not u:
        return None
    unit, powers = u.factor()
    outside = _number_outside(unit, 2)
    if unit != outside * outside or any(e % 2 for e in powers.values()):
        return None
    return u.ring.product({p: e // 2 for p, e in powers.items()}, outside)


def _denest(field: Field, u: Element) -> Element | None:
    """sqrt(a + b*y) = s + b*y/(2*s), if the norm has a root r and s**2 = (a + r)/2 is simple."""
    members = field.members(u.mask & field.ring.algebraic)
    if len(members) != 1 or members[0].degree != 2 or not u.is_constant:
        return None
    y, parts = members[0].element, coefficients(u, members[0].var)
    if len(parts) < 2:
        return None
    a, b = parts[0], parts[1]
    r = exact_square_root(a * a - b * b * y * y)
    if r is None:
        return None
    halves = [(a + r) / 2, (a - r) / 2]
    s = next(filter(None, (exact_square_root(half) for half in halves)), None)
    if s is None and is_numeric(field, u.mask) and halves[0].is_number and halves[0].value > 0:
        s = any_root(field, halves[0], 2)
    return s and s + b * y / (s * 2)


def _root_by_factoring(field: Field, u: Element, n: int) -> Element | None:
    """A root in the field of the algebraic variables that u holds."""
    var = scratch_variable(field)
    factors = [dense_coefficients(q, var) for q in split(field.ring.variable(var) ** n - u, var, 0)]
    return next((-q[0] for q in factors if len(q) == 2), None)


def _root(field: Field, u: Element, n: int, shown: Expr | None, principal: bool) -> Element:
    if u == 1 and (shown is None or not shown.free):
        return u
    if n > MAX_INDEX:
        raise UnsupportedError(f"roots of index above {MAX_INDEX}")
    if u.is_number and u.value < 0:
        return root_of_unity(field, rational(1, 2 * n)) * _root(field, -u, n, None, principal)
    divisor = divisor_of(field, u, n)
    found = dependence_of(field, divisor, n)
    if found.order == n:
        return _adjoin(field, u, n, Root(u, n, shown, principal), divisor)
    rest = n // found.order
    known = prod((generator.element**k for generator, k in found.radicals), start=found.whole)
    constant = u / known**rest
    if not principal:
        factor = any_root(field, constant, rest)
        if factor.mask & ~u.mask & field.i_mask and not is_numeric(field, u.mask):
            # Beside sqrt(a), a real sqrt(-a) reads better than I*sqrt(a).
            return _adjoin(field, u, n, Root(u, n, None, False), None)
    else:
        witness = phase_witness(field, u, n, found, shown)
        phase = 0 if witness is None else known_sign(field, witness)
        if phase and known_sign(field, constant * phase**rest) > 0:
            factor = principal_root(field, constant * phase**rest, rest) * phase
        else:
            signed = witness if rest == 2 and witness is not None and is_real(field, witness) else None
            core = core_of(field, signed) if signed is not None and known_sign(field, constant) > 0 else None
            factor = _same_sign(field, core, constant) or _branch_factor(
                field, u, n, found.order, known, constant, shown
            )
            if core is not None:
                field.memo.setdefault(("sign of", core[1]), (factor * core[0], constant))
    if found.order == 1:
        return factor * known
    if not principal:
        u, n = factor * known, found.order
    return _adjoin(field, factor * known, found.order, Root(u, n, shown, principal), divisor)


def _same_sign(field: Field, core: Core | None, constant: Element) -> Element | None:
    """The root of a positive constant with the sign of `core`, if an earlier branch constant holds that sign."""
    if core is None or ("sign of", core[1]) not in field.memo:
        return None
    root, square = field.memo["sign of", core[1]]
    return principal_root(field, constant / square, 2) * root * core[0]  # type: ignore[no-any-return]


def _branch_factor(
    field: Field, u: Element, n: int, order: int, known: Element, constant: Element, shown: Expr | None
) -> Element:
    """root**order/known: a root of `constant`, on a branch that may depend on the variable and the parameters."""
    rest = n // order
    numeric = is_numeric(field, u.mask)
    if field.base_point or numeric:
        point = field.typical_point()
        root = point.value(shown) if shown else field.value(u, point) ** (ball(1) / n)
        # Only at a base point is a nested root factored over the others.
        candidate = (
            principal_root(field, constant, rest)
            if field.base_point
            else field.rely_on(any_root(field, constant, rest))
        )
        steps = _steps_round_the_circle(root**order / field.value(known * candidate, point), rest)
        if not numeric:
            field.fixed_branches.append(Branch.RADICAL)
        return candidate * root_of_unity(field, rational(steps, rest))
    field.doubt(Doubt.BRANCH_OF_RADICAL)
    if field.case and field.case_sign is None and rest == 2 and shown:
        candidate = any_root(field, constant, 2)
        field.case_sign = shown**order, known * candidate
        return candidate * field.case
    scale = constant.denominator()
    generator = field.adjoin(
        Kind.RADICAL,
        radicand=constant * scale**rest,
        degree=rest,
        expr=shown and shown**order,
        base=u,
        index=rest,
        scale=scale / known,
        branch=True,
        real=rest == 2 and known_sign(field, constant) > 0,
    )
    return generator.element / scale


def _steps_round_the_circle(unit: Ball, n: int) -> int:
    """k with unit = exp(2*pi*I*k/n), for a ball that is known to hold an n-th root of unity."""
    steps = [k for k in range(n) if unit.overlaps((ball(2 * k) / n).exp_pi_i())]
    if len(steps) != 1:
        raise UnsupportedError("the branch of a radical could not be told")
    return steps[0]


def integral_scale(radicand: Element, order: int) -> Element:
    """s for which radicand * s**order is a polynomial with no factor to the power `order`."""
    unit, powers = radicand.factor()
    outside: Powers = {p: -(e // order) for p, e in powers.items()}
    scale = radicand.ring.product(outside, 1 / _number_outside(unit, order))
    return scale * (radicand * scale**order).denominator()


def _adjoin(field: Field, radicand: Element, order: int, root: Root, divisor: Divisor | None) -> Element:
    """A root with root**order = radicand; the generator is its multiple by the integral scale."""
    u, n, shown, principal = root.u, root.n, root.shown, root.principal
    scale = integral_scale(radicand, order)
    radicand = radicand * scale**order
    suspect = divisor is None or _may_be_dependent(field, radicand)
    if principal and suspect:
        if not field.base_point:
            field.doubt(Doubt.NESTED_RADICALS)
        elif radicand.is_constant or _may_hide_a_constant(field, radicand, order):  # else it is irreducible too
            factor = _factor_at_base_point(field, radicand, order, scale, u, n, shown)
            if len(factor) <= order:
                return _adjoin_algebraic(field, factor, scale, u, n, shown) / scale
            if not radicand.is_constant:
                field.doubt(Doubt.HIDDEN_CONSTANT)
    if divisor and scale != 1:
        own = class_of(field, next(iter(divisor)))
        shares = {p: share for p, share in divisor_of(field, scale, 1).items() if class_of(field, p) == own}
        divisor = {p: divisor.get(p, rational(0)) + shares.get(p, 0) for p in divisor | shares}
    positive = is_principal(shown) and known_sign(field, u) > 0
    generator = field.adjoin(
        Kind.RADICAL,
        rate=field.log_derivative(radicand) / order,
        radicand=radicand,
        degree=order,
        expr=shown,
        base=u,
        index=n,
        scale=None if scale == 1 else scale,
        divisor=divisor,
        real=positive and is_real(field, scale),
        positive=positive and known_sign(field, scale) > 0,
    )
    if suspect and not principal:
        field.untested |= 1 << generator.var
    if generator.derivative and shown:
        field.note("tower", "{} is a new radical of degree {}: no lower power of it lies in the field", shown, order)
    return generator.element / scale


def _may_be_dependent(field: Field, radicand: Element) -> bool:
    """Kummer's test needs primes. Polynomials in algebraic variables are not known to be prime."""
    ring = field.ring
    relevant = ring.functions if radicand.mask & ring.functions else -1
    if any(p.mask & ring.algebraic and p.mask & relevant for p in radicand.factor()[1]):
        return True
    return any(
        generator.kind is Kind.ALGEBRAIC or (generator.radicand and generator.radicand.mask & ring.algebraic)
        for generator in field.members(ring.algebraic & relevant)
    )


def _may_hide_a_constant(field: Field, radicand: Element, order: int) -> bool:
    """Whether an irreducible root may still be a constant times an element, as sqrt(x + sqrt(x**2 - 1)) is over
    sqrt(x - 1) and sqrt(x + 1).
    """
    tower = []
    for y in reversed(_radicals_beside(field, radicand)):
        if y.radicand is None:
            return True
        tower.append(Radical(y.var, y.radicand, y.degree))
    return not is_absolutely_irreducible([*tower, Radical(0, radicand, order)])


def _radicals_beside(field: Field, e: Element) -> list[Generator]:
    """The algebraic functions of the tower that e belongs to."""
    ring = field.ring
    bottom = field.tower(e.mask).generators[0].var
    return [y for y in field.members(ring.algebraic & ring.functions) if y.needs >> bottom & 1]


def scratch_variable(field: Field) -> int:
    """A variable with no meaning that is greater than every generator so far."""
    var = field.memo.get("scratch")
    if var is None or var > min(field.generators):
        var = field.memo["scratch"] = field.adjoin(Kind.VARIABLE, field.ring.one).var
    return var


def _factor_at_base_point(
    field: Field, radicand: Element, order: int, scale: Element, u: Element, n: int, shown: Expr | None
) -> list[Element]:
    """The coefficients of the irreducible factor of z**order - radicand that the root satisfies at the base point."""
    ring, point = field.ring, field.typical_point()
    var = scratch_variable(field)
    over = ring.algebraic & ~ring.functions
    if radicand.mask & ring.functions:
        over |= sum(1 << y.var for y in _radicals_beside(field, radicand))
    factors = [dense_coefficients(q, var) for q in split(ring.variable(var) ** order - radicand, var, over)]
    if len(factors) == 1:
        return factors[0]
    root = (point.value(shown) if shown else field.value(u, point) ** (ball(1) / n)) * field.value(scale, point)
    if not is_numeric(field, u.mask):
        field.fixed_branches.append(Branch.RADICAL)
    return _vanishing_at(field, factors, root)


def _vanishing_at(field: Field, factors: list[list[Element]], root: Ball) -> list[Element]:
    point = field.typical_point()
    values = [sum((field.value(c, point) * root**k for k, c in enumerate(q)), ball(0)) for q in factors]
    vanishing = [q for q, value in zip(factors, values, strict=True) if value.contains(0)]
    if len(vanishing) != 1:
        raise UnsupportedError("the branch of a nested radical could not be told")
    return vanishing[0]


def _adjoin_algebraic(
    field: Field, monic: list[Element], scale: Element, u: Element, n: int, shown: Expr | None
) -> Element:
    if len(monic) == 2:
        return -monic[0]
    if any(c.den or not c.is_constant for c in monic):
        raise UnsupportedError("a nested radical whose minimal polynomial is no binomial")
    generator = field.adjoin(Kind.ALGEBRAIC, expr=shown, base=u, index=n, scale=scale, degree=len(monic) - 1)
    field.ring.relate(generator.var, horner(monic, generator.element).num)
    return generator.element


def root_of_unity(field: Field, turns: Rational) -> Element:
    """exp(2*pi*I*turns)."""
    real, imaginary = cosine(field, turns), cosine(field, rational(1, 4) - turns)
    return real + imaginary * field.i if imaginary else real


def cosine(field: Field, turns: Rational) -> Element:
    """cos(2*pi*turns): by square roots where they are short, else by its minimal polynomial."""
    ring = field.ring
    turns -= turns.floor()
    if turns > rational(1, 2):
        turns = 1 - turns
    if turns > rational(1, 4):
        return -cosine(field, rational(1, 2) - turns)
    order = turns.q
    if order in (1, 4, 6):
        return ring.number(rational({1: 2, 4: 0, 6: 1}[order], 2))
    if order in (5, 10):
        return (principal_root(field, ring.number(5), 2) + (1 if order == 10 else -1)) / 4
    if order == 24:
        eighth = rational(1, 8)
        return (cosine(field, turns + eighth) + cosine(field, turns - eighth)) * cosine(field, eighth)
    if order in (8, 12, 16, 20):
        return principal_root(field, cosine(field, 2 * turns) * 2 + 2, 2) / 2
    order = lcm(order, 4)  # so that the sine comes from the same generator
    return _chebyshev(_double_cosine(field, order), int(turns * order)) / 2


def _double_cosine(field: Field, order: int) -> Element:
    key = "cosine", order
    if key not in field.memo:
        if order > 400:
            raise UnsupportedError("roots of unity of order above 400")
        shown = call("cos", PI * 2 / order)
        polynomial = _minimal_for_cosine(field, order, shown)
        generator = field.adjoin(
            Kind.ALGEBRAIC, expr=shown, scale=field.ring.number(2), degree=len(polynomial) - 1, real=True
        )
        field.ring.relate(generator.var, horner(polynomial, generator.element).num)
        field.memo[key] = generator.element
    return field.memo[key]  # type: ignore[no-any-return]


def _minimal_for_cosine(field: Field, order: int, shown: Expr) -> list[Element]:
    """Of twice the cosine, over the square roots that its cyclotomic field holds, as that of order 28 holds sqrt(7)."""
    ring, over = field.ring, 0
    for y in field.members(ring.algebraic & ~ring.reducible):
        square = y.radicand.as_integer() if y.radicand is not None and y.degree == 2 else None
        if square is not None and square > 1 and order % (square if square % 4 == 1 else 4 * square) == 0:
            over |= 1 << y.var
    if ring.algebraic & ~field.i_mask & ~over:
        field.doubt(Doubt.COSINE)
    polynomial = [ring.number(c) for c in cosine_polynomial(order)]
    if not over:
        return polynomial
    var = scratch_variable(field)
    factors = [dense_coefficients(q, var) for q in split(horner(polynomial, ring.variable(var)), var, over)]
    return _vanishing_at(field, factors, field.typical_point().value(shown) * 2)


def _chebyshev(double: Element, k: int) -> Element:
    """2*cos(k*a) from 2*cos(a)."""
    previous, current = double.ring.number(2), double
    for _ in range(k - 1):
        previous, current = current, current * double - previous
    return current
