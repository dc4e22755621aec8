"""Every fact of every record, against ball arithmetic. A new record is tested by being written."""

import ast
from contextlib import suppress
from itertools import pairwise, product
from pathlib import Path

import pytest
import sympy
from tests.oracle import tree

import liouville_kernel
from liouville_kernel.algebra.balls import ball, precision, real_ball
from liouville_kernel.definite.asymptotics.expander import T
from liouville_kernel.definite.asymptotics.expansion import Expansion
from liouville_kernel.definite.asymptotics.scales import Scales
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.special_values import ConstantValues, value_at
from liouville_kernel.definite.values.trees import as_linear
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.tree import PI, ZERO, Call, I, Pow, Sym, add, call, factors_of, number, walk
from liouville_kernel.functions.derivative import by_first_order, differentiate
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.functions.families.shared import off_left_cut
from liouville_kernel.functions.table import CONSTANTS, FUNCTIONS, record_of, stepped
from liouville_kernel.indefinite.driver import integrate
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.syntax import SYNTAXES, read, render
from liouville_kernel.syntax.maxima_branches import with_principal_branches
from liouville_protocol.errors import DomainError

REAL = [number(n, 23) for n in (-80, -36, -17, -5, 4, 15, 31, 75)]
COMPLEX = [number(a, 23) + number(b, 19) * I for a in (-41, -9, 7, 50) for b in (-29, 6)]
NOTABLE = [tree(text) for text in "0 1 -1 2 3 -2 1/2 -1/2 5/2 12 pi/3 -3*pi/4 I/2 -2*I 2*I E sqrt(3) 1+I".split()]  # noqa: SIM905
X = Sym("x")
CHECKS = {}


def checks(*fields):
    """A check runs on the records that state one of these fields."""

    def enter(check):
        CHECKS[check] = fields
        return check

    return enter


def orders_of(record):
    """Generic ones first."""
    count = record.arity - 1
    generic = [number(3 + 4 * k, 17) for k in range(count)]
    if is_polynomial(record):
        generic[0] = number(4, 13)
        return [generic, of_natural_degree(record), *[[number(n), *generic[1:]] for n in range(3)]]
    return [generic, *[[first, *generic[1:]] for first in map(tree, ("1/2", "0", "1", "2", "3", "-1")) if count == 1]]


def is_polynomial(record):
    """SymPy knows it for a natural degree only."""
    return bool(record.recurrence and record.at_numbers)


def of_natural_degree(record):
    return [number(5), *[number(2 + 5 * k, 7) for k in range(record.arity - 2)]]


def args_at(record, u, orders=None):
    args = list(orders_of(record)[0] if orders is None else orders)
    args.insert(record.argument, u)
    return args


def at(record, u, orders=None):
    """The call itself, with no value put in for it."""
    return Call(record.name, tuple(args_at(record, u, orders)))


def value(expr):
    return Point({}).value(expr)


def on_ball(record, u):
    return record.ball(*[u if arg is X else value(arg) for arg in args_at(record, X)])


def close(a, b, tolerance=1e-25):
    return a.is_finite() and b.is_finite() and abs(a - b) < tolerance * (1 + abs(b))


def is_real(z):
    return z.is_finite() and abs(z.imag) < 1e-40


def points(record):
    return REAL if record.piecewise else COMPLEX + REAL


def assert_same(record, rewriting, where, all_orders=False):
    compared = 0
    for orders, u in product(orders_of(record)[: None if all_orders else 1], where):
        with suppress(DomainError):
            node = at(record, u, orders)
            if (other := rewriting(*node.args)) is not None and value(node).is_finite():
                assert close(value(other), value(node)), (node, other)
                compared += 1
    assert compared


@checks("name", "arity", "argument", "stepped", "sympy", "ball", "listed")
def its_values_are_those_of_sympy(record):
    for u in points(record)[::3] if record.name != "appellf1" else REAL[3:6]:  # SymPy's is known in a disc only
        node = at(record, u, of_natural_degree(record) if is_polynomial(record) else None)
        assert complex(sympy.sympify(render(node, "sympy")).evalf(20)) == pytest.approx(complex(value(node)), rel=1e-12)


@checks("plain", "maxima", "mathematica", "latex", "aliases")
def its_spellings_read_back(record):
    node = Call(record.name, tuple(Sym(f"a{k}") + k for k in range(record.arity)))
    for syntax in SYNTAXES:
        wanted = with_principal_branches(node) if syntax == "maxima" else node
        assert read(render(node, syntax), syntax).expr == wanted
    for alias in record.aliases:
        assert read(render(node, "plain").replace(record.plain, alias, 1), "plain").expr == node


@checks("name", "reserved", "letter")
def its_name_is_free_unless_reserved(record):
    if not record.reserved:
        assert read(f"2*{record.name}", "sympy").expr.free == {record.name}
        assert read(f"{record.name}(x + 1)", names=[record.name]).expr == Sym(record.name) * (X + 1)
    if record.letter:
        assert read(f"{record.name} x", "plain").expr == Sym(record.name) * X


@checks("ball", "derivative", "slope", "partials")
def its_derivatives_are_difference_quotients(record):
    step = ball(2) ** -60
    for u, position in product(points(record), record.slopes):
        args = args_at(record, u)
        balls = [value(arg) for arg in args]
        above, below = ([b + h * (k == position) for k, b in enumerate(balls)] for h in (step, -step))
        quotient = (record.ball(*above) - record.ball(*below)) / (2 * step)
        assert close(record.slopes[position](record.ball(*balls), *balls), quotient), (u, position)
        if position in record.derivatives:
            assert close(value(record.derivatives[position](*args)), quotient), (u, position)


@checks("first_order")
def it_obeys_its_equation(record):
    orders = orders_of(record)[0]
    if orders:  # the lower parameter follows the first upper one
        orders[3 if record.name == "appellf1" else 2] = orders[0] + 1
    for u in points(record)[1::5]:
        node, point = at(record, X**2, orders), Point({"x": value(u)}, "x")
        balls = [point.value(arg) for arg in node.args]
        assert close(point.value(by_first_order(node, "x")), 2 * value(u) * record.slope(point.value(node), *balls))


@checks("cuts")
def it_jumps_only_across_its_cuts(record):
    cuts = record.cuts(lambda arg: arg == X, lambda arg: False, *args_at(record, X))
    for u, step in product([*COMPLEX[::3], *REAL[::2], PI / 2 + 3 * I], (ball(1), ball(0, 1))):
        if all(off_left_cut(Point({"x": value(u)}).value(each)) for each in cuts):
            assert not jumps_across(record, value(u), step), u


@checks("jet")
def its_jets_agree(record):
    for u in points(record)[1::3]:
        balls = [value(arg) for arg in args_at(record, u)]
        found, slope = Point({"x": value(u)}, "x").jet(at(record, X))
        assert close(found, record.ball(*balls)) and close(slope, record.slope(found, *balls))
        assert Point({"x": value(u)}).differentiating("x").value(at(record, X)).contains(found)


@checks("wide_ball", "piecewise")
def its_other_evaluations_agree(record):
    for u in points(record):
        balls = [value(arg) for arg in args_at(record, u)]
        assert close(record.wide_ball(*balls), record.ball(*balls))
        assert not record.piecewise or close(record.piecewise(*balls, True), record.ball(*balls))


@checks("values", "undefined_at", "at_numbers")
def its_exact_values_hold(record):
    for u in record.undefined_at:
        assert not value(at(record, u)).is_finite()
        with pytest.raises(DomainError):
            call(record.name, u)
    for u, exact in record.values.items():
        assert call(record.name, u) == exact
        assert close(value(exact), value(at(record, u)))
    if record.at_numbers:
        assert_same(record, record.at_numbers, NOTABLE, all_orders=True)


@checks("parity")
def it_has_its_parity(record):
    for u in COMPLEX:
        assert close(value(at(record, -u)), record.parity * value(at(record, u)))


@checks("reduced", "parity", "definition")
def its_reduced_values_hold(record):
    def reduced(*args):
        with suppress(UndecidedError):
            return value_at(Constants({}, {}), record.name, *args)

    assert_same(record, reduced, NOTABLE, all_orders=True)


@checks("definition", "in_logarithms", "in_decaying", "in_primitives", "on_cut", "reciprocal", "of_reciprocal")
def its_other_forms_agree(record):
    for rewriting in filter(None, (record.definition, record.in_logarithms, record.in_decaying, record.in_primitives)):
        assert_same(record, rewriting, points(record), all_orders=True)
    if record.on_cut:
        assert_same(record, record.on_cut, [u for u in REAL if not record.off_cut(value(u))])
    if record.reciprocal:
        assert_same(record, lambda u: 1 / call(record.reciprocal, u), points(record))
    if record.of_reciprocal:
        assert_same(record, lambda u: call(record.of_reciprocal, 1 / u), points(record))


@checks("in_hypergeometric")
def its_series_sum_to_it(record):
    assert_same(record, record.in_hypergeometric, points(record), all_orders=True)


@checks("singular_orders")
def it_has_no_value_at_some_order(record):
    orders = [[*orders_of(record)[0][:-1], number(n)] for n in (-1, 1)]
    assert not all(value(at(record, REAL[4], each)).is_finite() for each in orders)


@checks("recurrence", "wronskian", "integrated")
def its_relations_hold(record):
    for u in points(record)[::2]:
        node = at(record, u)
        if record.recurrence:
            terms = [c * stepped(node, j) for j, c in enumerate(record.recurrence(*node.args))]
            assert close(-value(terms[0]), value(add(*terms[1:])))
        if record.wronskian:
            g, higher, other_higher, wronskian = record.wronskian(*node.args)
            assert close(value(node * other_higher - higher * g), value(wronskian))
    if record.integrated:
        assert at(record, X) in walk(differentiate(record.integrated(*at(record, X).args), "x"))


@checks("elementary")
def it_is_built_from_elementary_functions(record):
    assert integrate(call(record.name, X), "x", Options()).status != "unknown" or record.piecewise


@checks("primitive")
def its_derivatives_leave_it_behind(record):
    nodes = [node for orders in orders_of(record) if record.primitive(*(node := at(record, X, orders)).args)]
    assert nodes
    for _ in range(6):
        slopes = [record_of(node).derivatives[record_of(node).argument](*node.args) for node in nodes]
        nodes = [
            node for slope in slopes for node in walk(slope) if type(node) is Call and not record_of(node).elementary
        ]
    assert not nodes


def jumps_across(record, u, direction):
    step = ball(2) ** -100 * direction
    return not close(on_ball(record, u + step), on_ball(record, u - step), 1e-15)


@checks("entire", "meromorphic", "off_cut")
def it_is_continuous_across_the_axes_off_its_cuts(record):
    for u, axis in product(map(value, REAL), (ball(1), ball(0, 1))):
        if record.meromorphic or record.off_cut(u * axis):
            assert not jumps_across(record, u * axis, axis * ball(0, 1)), u * axis
    if record.entire:
        assert all(value(at(record, u)).is_finite() for u in NOTABLE)


@checks("parts")
def its_parts_make_it_up(record):
    for a, b in pairwise(REAL):
        real, imaginary = record.parts(a, b)
        assert is_real(value(real)) and is_real(value(imaginary))
        assert close(value(real + I * imaginary), value(at(record, a + I * b)))


@checks("real", "real_where", "bound")
def it_is_real_and_bounded_where_it_says(record):
    for u in REAL:
        if record.real or (record.real_where and value(record.real_where(u)).real >= 0):
            assert is_real(value(at(record, u))), u
    assert not record.bound or all(abs(on_ball(record, ball(k) / 7)) < record.bound + 1e-12 for k in range(-70, 70))


@checks("branch_points", "breaks", "entire", "meromorphic")
def it_is_smooth_between_its_special_points(record):
    """On a short interval without one, the trapezoid rule takes the slope to the increment."""
    if record.definition and not record.entire and record.branch_points is None:
        return  # the poles are those of its definition
    special = [value(point).real for point in record.branch_points or ()]
    for left in (ball(k) / 8 - ball(1) / 17 for k in range(-20, 21)):
        span = (left - 0.15).real.union((left + 0.275).real)
        if any(span.overlaps(point) for point in special):
            continue
        if record.breaks and Point({"x": ball(span)}).value(record.breaks(X)).contains(0):
            continue
        (f, df), (g, dg) = (Point({"x": u}, "x").jet(at(record, X)) for u in (left, left + 0.125))
        assert abs(g - f - (df + dg) / 16) < 0.01 * (1 + abs(f) + abs(df) + abs(dg)), left


@checks("branchless_derivative")
def its_derivative_has_no_root(record):
    slope = record.derivatives[record.argument](*args_at(record, X))
    assert "/2)" not in render(slope, "sympy") and "sqrt" not in render(slope, "sympy")


@checks("preimages")
def its_preimages_miss_nothing(record):
    values = ConstantValues(Constants({}, {}))
    for u in REAL:
        if is_real(value(at(record, u))) and (found := record.preimages(values, at(record, u))) is not None:
            assert any(close(value(point), value(u)) for point in found), u
    if (zeros := record.preimages(values, ZERO)) is not None:
        signs = [(k, on_ball(record, ball(k) / 8 + 0.01)) for k in range(-60, 60)]
        for (k, f), (_, g) in pairwise(signs):
            if is_real(f) and is_real(g) and (f * g).real < 0 and not record.piecewise:
                assert any(k / 8 < value(zero).real < (k + 1) / 8 + 0.01 for zero in zeros), k


@checks("series", "entire")
def its_series_approach_it(record):
    compared = 0
    places = [T, -T, 1 - T, 1 + T, T - 1, T + number(1, 3), T - 3, T * I - 3, -T * I - 3, 1 / T, -1 / T, (1 + I) / T]
    for orders, u in product(orders_of(record)[:5], places):
        with suppress(UndecidedError, DomainError):
            scales = Scales(Constants({}, {}))
            series = Expansion(scales, 4).of(at(record, u, orders))
            point = Point({T.name: ball(real_ball(1) / 401)})
            total = sum(
                (
                    point.value(c) * size_of(scales, s, point) * size_of(scales, p, point, 1j)
                    for c, s, p in series.terms
                ),
                ball(0),
            )
            wanted = point.value(at(record, u, orders))
            error = abs(size_of(scales, series.error, point)) if series.error else 0
            if wanted.is_finite():
                assert abs(total - wanted) < 1000 * error + 1e-7 * (1 + abs(wanted)), (orders, u)
                compared += 1
    assert compared > 3


@checks("mellin", "mellin_reflected")
def its_mellin_transforms_invert_to_it(record):
    """The trapezoidal rule, on a small circle around each of the first poles on the left."""
    s, orders, u = Sym("s"), orders_of(record)[0], number(1, 30)
    for rule, side in ((record.mellin, 1), (record.mellin_reflected, -1)):
        if rule is None:
            continue
        orders = orders if rule(s, *orders) else [number(3)]
        transform = rule(s, *orders)
        gammas = [
            f.base if type(f) is Pow and f.exponent.top > 0 else f
            for f in factors_of(transform)
            if "s" not in getattr(f, "exponent", ZERO).free
        ]
        lines = [as_linear(f.args[0], "s") for f in gammas if type(f) is Call and f.free]
        poles = {(-k - a) / b for a, b in lines if b.top > 0 for k in range(9)}
        offsets = [(ball(k) / 3).exp_pi_i() / 10**6 for k in range(6)]
        residues = [
            Point({"s": Point({}).value(pole) + h}).value(transform / u**s) * h / 6 for pole in poles for h in offsets
        ]
        assert abs(sum(residues) - Point({}).value(at(record, side * u, orders))) < 1e-10


def size_of(scales, scale, point, unit=1):
    logarithm = 1 / point.value(T)
    for iterated in scales._tower:
        if scale is iterated:
            return logarithm**unit
        logarithm = logarithm.log()
    return (sum((point.value(c) * size_of(scales, inner, point) for inner, c in scale.exponent), ball(0)) * unit).exp()


def states(record, field):
    if field == "wide_ball":
        return record.wide_ball is not record.ball
    return bool(getattr(record, field, True)) or getattr(record, field) == () == record.branch_points


@pytest.mark.parametrize(
    ("record", "check"),
    [
        pytest.param(record, check, id=f"{record.name}/{record.arity}-{check.__name__}")
        for record in FUNCTIONS
        if record.listed or record.arity < 5
        for check, fields in CHECKS.items()
        if any(states(record, field) for field in fields)
    ],
)
def test_a_record_is_true(record, check):
    with precision(256):
        check(record)


def test_no_field_goes_unchecked():
    """From the source, since compiled code has no signatures."""
    source = (Path(liouville_kernel.__file__).parent / "functions/record.py").read_text(encoding="utf-8")
    arguments = next(
        node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.arguments) and node.kwonlyargs
    )
    assert "series" in (fields := {each.arg for each in arguments.kwonlyargs})
    assert fields <= set().union(*CHECKS.values())


@pytest.mark.parametrize("constant", CONSTANTS.values(), ids=CONSTANTS)
def test_a_constant_is_true(constant):
    theirs = getattr(sympy, constant.name)
    if theirs.is_finite:
        assert complex(constant.ball()) == pytest.approx(complex(theirs))
    assert constant.positive == bool(theirs.is_positive)
    assert constant.transcendental == bool(theirs.is_transcendental)
    for syntax in SYNTAXES:
        assert read(render(constant.tree, syntax), syntax, typed=True).expr == constant.tree
    for alias in constant.aliases:
        assert read(alias, "plain").expr == constant.tree
