"""Printing and then reading gives the same expression, in every syntax."""

import msgpack
import pytest
from hypothesis import HealthCheck, given, reject, settings
from hypothesis import strategies as st

from liouville_kernel.expressions.tree import E, Sym, add, call, mul, number, power
from liouville_kernel.functions.table import CONSTANTS, FUNCTIONS, ROOT_SUM
from liouville_kernel.syntax import SYNTAXES, read, render
from liouville_kernel.syntax.maxima_branches import with_principal_branches
from liouville_protocol.errors import DomainError, LiouvilleError, TooLargeError

SEEDED = settings(derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
AWKWARD = (
    "e i E I d pi Pi oo inf sin Sin li S t1 x2 e1 a_1 k_B _C0 log_a mass alpha alpha1 Gamma gamma chi lambda α int"
    " beta Beta sinc binomial EulerGamma euler_gamma catalan B G"
)


def build(function, *args):
    try:
        return function(*args)
    except (DomainError, TooLargeError):
        reject()


def applications(parts):
    def of(record):
        name = record.name
        if record is ROOT_SUM:
            return st.builds(build, st.just(call), st.just(name), parts, st.just(Sym("t")), parts)
        return st.builds(build, st.just(call), st.just(name), *[parts] * record.arity)

    return st.sampled_from([*FUNCTIONS, ROOT_SUM]).flatmap(of)


NUMBERS = st.builds(number, st.integers(-12, 12), st.sampled_from([1, 1, 2, 3]))
LEAVES = st.one_of(
    NUMBERS,
    st.sampled_from("xxyabdt").map(Sym),
    st.sampled_from(AWKWARD.split()).map(Sym),
    st.sampled_from([E, *[constant.tree for constant in CONSTANTS.values()]]),
)
EXPRESSIONS = st.recursive(
    LEAVES,
    lambda parts: st.one_of(
        st.lists(parts, min_size=2, max_size=4).map(lambda terms: build(add, *terms)),
        st.lists(parts, min_size=2, max_size=4).map(lambda factors: build(mul, *factors)),
        st.builds(build, st.just(power), parts, NUMBERS | parts),
        applications(parts),
    ),
    max_leaves=12,
)


@settings(SEEDED, max_examples=400)
@given(EXPRESSIONS)
def test_printing_then_reading_is_the_identity(expr):
    for syntax in SYNTAXES:
        sent = msgpack.unpackb(msgpack.packb(render(expr, syntax)))
        wanted = with_principal_branches(expr) if syntax == "maxima" else expr
        try:
            found = read(sent, syntax, typed=True)
        except TooLargeError:  # nested powers may multiply past the limit on exponents
            reject()
        assert found.expr == wanted, (syntax, sent)


@pytest.mark.parametrize("syntax", SYNTAXES)
@pytest.mark.parametrize("name", AWKWARD.split())
def test_a_name_that_spells_something_else_survives(syntax, name):
    expr = Sym(name) * (Sym("x") + 1) + Sym("d") * Sym(name)
    assert read(render(expr, syntax), syntax).expr == expr


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_long_numbers_stay_exact(syntax):
    expr = number(-(7**20_000), 3**9_000) * Sym("x")
    assert read(msgpack.unpackb(msgpack.packb(render(expr, syntax))), syntax).expr == expr


PIECES = r"""x y 2 10 0.5 e d dx ( ) [ ] { } + - * / ^ ** _ , | ∫ √ ² ₁ ½ sin log Sin Log RootSum hyper Symbol integrate
\int \frac \sqrt \sin \sum \left( \right) \left| \mathrm{d} %e li lsum # & " ' = : . $ @ % \ é ٣"""


@settings(SEEDED, max_examples=600)
@given(st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=9).map("".join) | st.text(max_size=12))
def test_any_text_is_read_or_refused_with_a_position(text):
    for syntax in (None, *SYNTAXES[:-1]):
        try:
            reading = read(text, syntax)
        except LiouvilleError as error:
            assert error.code == "too_large" or (error.data["text"] == text and error.data["position"] <= len(text))
        else:
            assert all(name.isidentifier() for name in reading.expr.free)


HEADS = st.sampled_from(["int", "rat", "sym", "const", "add", "mul", "pow", "sin", "RootSum", "x", "pi", "12"])


VALUES = HEADS | st.integers(-3, 3) | st.none() | st.floats() | st.binary(max_size=2)


@settings(SEEDED, max_examples=200)
@given(
    st.recursive(
        VALUES, lambda parts: st.builds(lambda h, r: [h, *r], HEADS, st.lists(parts, max_size=3)), max_leaves=6
    )
)
def test_any_value_is_read_as_a_tree_or_refused(value):
    try:
        reading = read(value, "tree")
    except LiouvilleError as error:
        assert error.code in ("parse_error", "domain_error")
    else:
        assert read(render(reading.expr, "tree")).expr == reading.expr
