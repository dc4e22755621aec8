"""Writing f(x) dx as g(w) dw, for an inner function w of the integrand."""

from collections.abc import Iterator, Mapping
from math import gcd
from typing import NamedTuple

from gmpy2 import lcm, mpq

from liouville_kernel.conditions.condition import Condition, Relation
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent, constant_factor, constant_term
from liouville_kernel.expressions.expanded import as_integer, times
from liouville_kernel.expressions.tree import (
    HALF,
    ONE,
    PI,
    ZERO,
    Add,
    Call,
    E,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    call,
    coefficient_of,
    factors_of,
    mul,
    number,
    rebuild,
    terms_of,
)
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.lessons.forms.angles import Angle, angle_of, by_identities, in_sine_and_cosine
from liouville_kernel.lessons.forms.atoms import shorter
from liouville_kernel.lessons.forms.products import as_power, merged, replaced, rewritten
from liouville_kernel.lessons.problem import Problem

W = Sym("w of the substitution")  # no identifier, so no name of the user's
_SINE, _COSINE = Sym("sine of the angle"), Sym("cosine of the angle")
_NEAR_POLE = 2.0**-40


class Inner(NamedTuple):
    value: Expr  # w, in the old variable
    integrand: Expr  # in W
    conditions: tuple[Condition, ...] = ()
    identity: tuple[Expr, ...] = ()  # the two sides of one that was used


class _MixedError(Exception):
    """The terms of a sum differ by a power that is no function of w."""


class Grading:
    """Writes trees as carrier**r * g(w), for a carrier whose `period`-th power is the function `whole` of w."""

    def __init__(self, problem: Problem, carrier: Expr, period: int, whole: Expr) -> None:
        self.problem, self.carrier, self.period, self.whole = problem, carrier, period, whole
        self.conditions: list[Condition] = []
        self.uses_whole = False

    def in_w(self, tree: Expr, leaves: Mapping[Expr, tuple[int, Expr]]) -> Expr | None:
        """`leaves` gives r and g for the symbols that vary."""
        self._leaves, self._names = leaves, frozenset({self.problem.variable, _SINE.name, _COSINE.name})
        try:
            return self._closed(*self._graded(tree))
        except _MixedError:
            return None

    def _closed(self, r: mpq, g: Expr) -> Expr:
        if r % self.period:
            raise _MixedError
        self.uses_whole |= bool(r)
        return g * self.whole ** int(r // self.period) if r else g

    def _graded(self, tree: Expr) -> tuple[mpq, Expr]:
        if tree.free.isdisjoint(self._names):
            return 0, tree
        if not tree.args:
            if tree not in self._leaves:
                raise _MixedError
            return self._leaves[tree]
        parts = [self._graded(arg) for arg in tree.args]
        if type(tree) is Mul:
            return sum(r for r, _ in parts), mul(*[g for _, g in parts])
        if type(tree) is Add:
            least = min(r for r, _ in parts)
            least = least if least % self.period else 0
            return least, add(*[self._closed(r - least, g) for r, g in parts])
        if type(tree) is Pow and type(n := tree.exponent) is Num:
            r, g = parts[0]
            if n.bottom == 1:
                return r * n.top, g**n
            if r % self.period:
                if self.problem.domain.sign(self.carrier, self.conditions) < 0:
                    raise _MixedError
                return r * n.value, g**n
        return 0, rebuild(tree, [self._closed(*part) for part in parts])


def inner_functions(problem: Problem) -> list[Inner]:
    return [*_power(problem), *_exponential(problem), *_trigonometric(problem), *_evident(problem)]


def _power(problem: Problem) -> Iterator[Inner]:
    """w = x**n, for the greatest n that will do."""
    x = problem.x
    exponents = {abs(as_integer(node.args[1]) or 0) for node in problem.nodes if type(node) is Pow and node.base == x}
    outer = next((as_integer(k) or 0 for base, k in map(base_and_exponent, factors_of(problem.f)) if base == x), 0)
    exponents |= {k - 1 for k in exponents if k > 1} if outer == 0 else set()
    for n in sorted({gcd(k, outer + 1) for k in exponents if k} | ({2} & {k - 1 for k in exponents}), reverse=True):
        if n > 1 and (found := in_power(problem, problem.f * x ** (1 - n) / n, n)):
            yield found
            return


def in_power(problem: Problem, tree: Expr, n: int) -> Inner | None:
    grading = Grading(problem, problem.x, n, W)
    found = grading.in_w(tree, {problem.x: (1, ONE)})
    return None if found is None else Inner(problem.x**n, found, tuple(grading.conditions))


def _exponential(problem: Problem) -> Iterator[Inner]:
    """w = b**(k*x), where the variable stands only in such powers."""
    variable, rates, bases = problem.variable, {}, set()
    for node in problem.nodes:
        angle = angle_of(node)
        base, exponent = (E, angle.value) if angle and angle.sign < 0 else as_power(node)
        if variable not in base.free and (line := as_linear(exponent, variable)):
            rates[node] = line
            bases.add(base)
    if len(bases) != 1:
        return
    (base,), first = bases, next(iter(rates.values()))[1]
    ratios = {node: slope / first for node, (_, slope) in rates.items()}
    shares = [ratio for ratio in ratios.values() if type(ratio) is Num]
    if len(shares) < len(ratios):
        return
    unit = number(gcd(*[r.top for r in shares]), int(lcm(*[r.bottom for r in shares])))
    if coefficient_of(first).top < 0 and any(r.top < 0 for r in shares):
        unit = number(-unit.value)

    def rule(node: Expr) -> Expr | None:
        if node not in rates:
            return None
        power = base ** rates[node][0] * W ** (ratios[node] / unit)
        if angle := angle_of(node):
            return in_sine_and_cosine(node, angle, (power - 1 / power) / 2, (power + 1 / power) / 2)
        return power

    found = rewritten(problem.f, rule)
    if variable not in found.free:
        yield Inner(base ** (unit * first * problem.x), found / (unit * first * call("log", base) * W))


def _trigonometric(problem: Problem) -> Iterator[Inner]:
    """w is one of the six functions, and the Pythagorean identity removes the others."""
    angle = problem.angle
    if angle is None:
        return
    f = in_sine_and_cosine(problem.f, angle, _SINE, _COSINE)
    if problem.variable in f.free:
        return
    f, sign, square = f / differentiate(angle.value, problem.variable), angle.sign, W * W
    # w, its derivative, the carrier, the carrier's square, and the sine and the cosine as the grading has them
    for name, slope, carrier, whole, sine, cosine in (
        ("sin", _COSINE, "cos", 1 - sign * square, (0, W), (1, ONE)),
        ("cos", -sign * _SINE, "sin", sign - sign * square, (1, ONE), (0, W)),
        ("tan", _COSINE**-2, "sec", 1 + sign * square, (-1, W), (-1, ONE)),
        ("sec", sign * _SINE / _COSINE**2, "tan", sign * square - sign, (1, 1 / W), (0, 1 / W)),
        ("cot", -(_SINE**-2), "csc", square + sign, (-1, ONE), (-1, W)),
        ("csc", -_COSINE / _SINE**2, "cot", square - sign, (0, 1 / W), (1, 1 / W)),
    ):
        value = angle.of(name)
        is_seen = value in problem.nodes or angle.of(carrier) in problem.nodes
        if not is_seen and (name in ("sec", "csc") or (name == "cot" and _SINE in factors_of(f))):
            continue
        grading = Grading(problem, angle.of(carrier), 2, whole)
        found = grading.in_w(f / slope, {_SINE: sine, _COSINE: cosine})
        if found is not None:
            identity = (angle.of(carrier) ** 2, replaced(whole, {W: value})) if grading.uses_whole else ()
            poles = off_poles(problem, angle, name) if name in ("tan", "cot") else ()
            yield Inner(value, found, (*grading.conditions, *poles), identity)


def off_poles(problem: Problem, angle: Angle, name: str) -> tuple[Condition, ...]:
    """A result in the tangent or cotangent may jump at its poles. That needs saying where the integrand has none."""
    line = as_linear(angle.value, problem.variable)
    if angle.sign < 0 or line is None:
        return ()
    pole = problem.domain.point.value(((HALF * PI if name == "tan" else ZERO) - line[0]) / line[1])
    near, nearer = (
        abs(Point({**problem.domain.sample, problem.variable: pole - gap}).value(problem.f))
        for gap in (_NEAR_POLE**0.5, _NEAR_POLE)
    )
    return () if nearer > 2 * near else (Condition(angle.of("cos" if name == "tan" else "sin"), Relation.UNEQUAL),)


def _evident(problem: Problem) -> Iterator[Inner]:
    """w stands in the integrand, and so does its derivative."""
    variable, seen = problem.variable, set()
    for node in problem.nodes[1:]:
        inner = constant_factor(constant_term(node, variable)[1], variable)[1]
        base, exponent = base_and_exponent(inner)
        if inner in seen or as_linear(inner, variable) or (as_integer(exponent) or 1) not in (1, -1):
            continue
        seen.add(inner)
        if exponent == -ONE and base != problem.x and inner in factors_of(problem.f):
            continue
        slope = differentiate(inner, variable)
        if slope == ZERO:
            continue
        found = merged(_with_w(problem.f, inner, variable) / slope)
        if variable in found.free:
            point = Point({**problem.domain.sample, W.name: problem.domain.point.value(inner)}, variable)
            if not point.slope(found).contains(0):
                continue
            found = by_identities(found, variable)
        if variable not in found.free:
            yield Inner(inner, shorter(found, W.name) if type(inner) is Add else found)


def _with_w(f: Expr, inner: Expr, variable: str) -> Expr:
    """A sum may hold a multiple of the inner function, and a constant."""

    def rule(node: Expr) -> Expr | None:
        if node == inner:
            return W
        if type(node) is Add and type(inner) is Add:
            level, rest = constant_term(node, variable)
            for term in terms_of(rest):
                scale = term / inner.args[0]
                if variable not in scale.free and times(scale, inner) == rest:
                    return level + scale * W
        if type(node) is Mul and type(inner) is Mul and set(inner.args) <= set(node.args):
            return W * rewritten(node / inner, rule)
        return node if variable not in node.free or type(node) not in (Add, Mul, Pow, Call) else None

    return rewritten(f, rule)
