import random
from itertools import islice, product

import pytest
from tests.oracle import text_of, tree

from liouville_kernel.conditions.condition import with_sign
from liouville_kernel.conditions.integers import without_half_turns
from liouville_kernel.conditions.points import contains, points_of
from liouville_kernel.conditions.reading import check_consistent, read_conditions
from liouville_kernel.conditions.region import Region
from liouville_kernel.expressions.tree import number
from liouville_protocol.errors import InvalidParamsError, TooLargeError


def region(text):
    return Region(each for part in text.split("; ") for each in read_conditions(part, tree))


@pytest.mark.parametrize(
    ("assumed", "claim", "follows"),
    [
        ("0 < a < b", "b > 0", True),
        ("s > a**2", "s > 0", True),
        ("a > 1", "a**2 > 1", True),
        ("a**2 > 1", "a > 1", False),
        ("a >= 0", "a > 0", False),
        ("a >= 0; a != 0", "a > 0", True),
        ("n integer; n > 0", "n >= 1", True),
        ("n > 0", "n >= 1", False),
        ("n even", "n/2 integer", True),
        ("n integer", "n/2 integer", False),
        ("a < 3", "a < pi", True),
        ("z real", "sin(z) != -2", True),
        ("0 < a < pi", "sin(a) > 0", True),
        ("0 < a < 4", "sin(a) > 0", False),
        ("a real", "sqrt(a) >= 0", False),
        ("a real", "1/a**2 > 0", False),
        ("a < oo; b > -oo", "a**2 + b**2 >= 0", True),
    ],
)
def test_implication(assumed, claim, follows):
    assert region(assumed).implies(*region(claim).conditions) is follows


@pytest.mark.parametrize(
    ("assumed", "named"),
    [
        ("a > 2; c > 0; a < b; b < 1", ["a > 2", "a < b", "b < 1"]),
        ("n integer; 0 < n < 1", ["n integer", "0 < n", "n < 1"]),
        ("n even; n odd", ["n even", "n odd"]),
        ("n odd; n not integer", ["n odd", "n not integer"]),
        ("a > 0; b**2 < 0", ["b**2 < 0"]),
    ],
)
def test_a_contradiction_is_named(assumed, named):
    with pytest.raises(InvalidParamsError) as caught:
        check_consistent(region(assumed).conditions, text_of)
    assert caught.value.data["conditions"] == named


@pytest.mark.parametrize("text", ["a", "a >", "a > I", "a > oo", "n prime", ""])
def test_what_is_no_condition_is_refused(text):
    with pytest.raises(InvalidParamsError, match="no condition"):
        read_conditions(text, tree)


def test_what_is_complex_is_not_zero_where_one_part_is_not():
    gaps = "exp(I*pi*(b + 1))", "a + I*b", "b + I*b**2"
    assert [region("a > 0").implies(with_sign(tree(gap), -1, 1)) for gap in gaps] == [True, True, False]


def test_too_many_conditions_are_refused():
    with pytest.raises(TooLargeError):
        check_consistent(region("; ".join(f"a > {k}" for k in range(65))).conditions, text_of)


@pytest.mark.parametrize("assumed", ["100 < a < b < 101", "s > a**2; a < -1", "n odd; n > 5; a > n"])
def test_points_are_found(assumed):
    assert len(list(islice(points_of(region(assumed), ()), 2))) == 2


def test_a_region_with_a_point_is_never_called_empty():
    rng, empty = random.Random(5), 0
    terms = ["a", "b", "a*b", "a**2", "a/b", "1/a", "sqrt(a)", "sin(a)", "exp(b)", "log(b)", "acos(a)", "1", "pi", "0"]
    grid = [{"a": number(p, 2), "b": number(q)} for p, q in product(range(-4, 5), range(-2, 3))]
    for _ in range(150):
        sides = [(*rng.sample(terms, 2), rng.choice(["<", "<=", ">", ">=", "!="])) for _ in range(4)]
        found = region("; ".join(["b integer", *[f"{left} {sign} {right}" for left, right, sign in sides]]))
        if found.is_empty:
            empty += 1
            assert not any(contains(found, point) for point in grid), found.conditions
    assert empty > 10


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ("sin(n*pi + a)", "(-1)**n*sin(a)"),
        ("exp(2*I*pi*n) + cos(m*pi)", "0"),
        ("tan(n*pi + a)", "tan(a)"),
        ("sin(n*pi/2) + sin(a*pi)", "sin(n*pi/2) + sin(a*pi)"),
    ],
)
def test_half_turns(given, wanted):
    assert without_half_turns(tree(given), region("n integer; m odd")) == tree(wanted)
