"""Each criterion certifies what it is for, and no tampered certificate passes."""

import copy
import json
import random
from fractions import Fraction
from functools import cache
from itertools import count, islice

import pytest
from tests.benchmarks.proofs import certificates, search
from tests.benchmarks.proofs.workers import run_family
from tests.oracle import tree

from liouville_kernel.algebra.dense import is_prime
from liouville_kernel.certify.driver import Uncertified, certify
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.recheck.cartier import check_cartier
from liouville_kernel.recheck.checker import check
from liouville_kernel.recheck.document import Setting
from liouville_kernel.recheck.reduction import Form, InconclusiveError
from liouville_kernel.recheck.refusal import MalformedError, RefusedError
from liouville_kernel.recheck.setting import model_of
from liouville_kernel.recheck.summands import summands_of
from liouville_kernel.recheck.torsion import check_torsion

# An integrand, its criterion, and an elementary one with the same field.
CASES = [
    ("exp(x)/x", "residue", "exp(x)/x - exp(x)/x**2"),
    ("1/log(x)", "residue", "1/(x*log(x))"),
    ("x*tan(a*x)", "residue", "a*tan(a*x)"),
    ("log(x)*log(x + 1)", "residue", "log(x)/(x + 1) + log(x + 1)/x"),
    ("(2**x + 3**x)/x", "residue", "(2**x + 3**x)*x"),
    ("exp(a*x**2)", "equation", "x*exp(a*x**2)"),
    ("x**sqrt(2)*exp(x)", "equation", "x**sqrt(2)*exp(x)*(1 + sqrt(2)/x)"),
    ("1/sqrt(x**3 + 1)", "equation", "x**2/sqrt(x**3 + 1)"),
    ("sqrt(sin(x))", "equation", "sqrt(sin(x))*cos(x)"),
    ("(a + b*x**2)**p/x**4", "equation", "(a + b*x**2)**p*x**3"),
    ("x**x", "degree", "x**x*(1 + log(x))"),
    ("exp(x*exp(x))", "degree", "exp(x*exp(x))*exp(x)*(1 + x)"),
    ("sqrt(x + exp(x))", "puiseux", "sqrt(x + exp(x))*(1 + exp(x))"),
    ("sqrt(x + log(x))", "moved", "sqrt(x + log(x))*(1 + 1/x)"),
    ("sqrt(x + sin(x))", "moved", "sqrt(x + sin(x))*(1 + cos(x))"),
    ("exp(sqrt(x**3 + 1))", "taylor", "exp(sqrt(x**3 + 1))*x**2"),
    ("sqrt(x + sqrt(x**3 + 1))", "nested", "sqrt(x + sqrt(x**3 + 1))*(2 + 3*x**2/sqrt(x**3 + 1))"),
    ("1/((x - 2)*sqrt(x**3 + 3))", "cartier", "1/(x*sqrt(x**3 + 3))"),
    ("(x + a)/((x - 2)*sqrt(x**3 + 1))", "cartier", "a*(x + 1)/((x - 2)*sqrt(x**3 + 1))"),
    ("1/((x + exp(1))*sqrt(x**3 + 1))", "cartier", "exp(1)/(x*sqrt(x**3 + 1))"),
    ("x/((x**3 + 7)*sqrt(x**3 - 1))", "torsion", "x/((x**3 + 8)*sqrt(x**3 - 1))"),
]
INTEGRANDS = [integrand for integrand, _, _ in CASES]


@cache
def stored(integrand):
    return json.dumps(certify(tree(integrand), "x", Options(), seconds=60))


def certificate_of(integrand):
    return json.loads(stored(integrand))


@pytest.mark.parametrize(("integrand", "criterion", "_"), CASES)
def test_a_certificate_is_confirmed(integrand, criterion, _):
    certificate = certificate_of(integrand)
    claim = check(certificate)
    assert (certificate["criterion"], claim.integrand, claim.variable) == (criterion, tree(integrand), "x")


@pytest.mark.parametrize(("_", "__", "elementary"), CASES)
def test_no_certificate_serves_an_elementary_integrand(_, __, elementary):
    for integrand in INTEGRANDS:
        with pytest.raises(RefusedError):
            check(certificate_of(integrand) | {"integrand": elementary})


@pytest.mark.parametrize(("_", "__", "elementary"), CASES)
def test_nor_does_the_search_find_one(_, __, elementary):
    assert isinstance(certify(tree(elementary), "x", Options(), seconds=0.2), Uncertified)


@pytest.mark.parametrize("family", [family.__name__.replace("_", " ") for family in certificates.FAMILIES])
def test_nor_in_the_families_that_come_nearest(family):
    statuses = {trial.status for trial in run_family(family, 1, 4, 0.25, search.attempt_certificate)}
    assert statuses <= {"uncertified", "timeout"}


@pytest.mark.parametrize("test", [check_cartier, check_torsion])
@pytest.mark.parametrize("integrand", ["x/((x**3 + 8)*sqrt(x**3 - 1))", "1/((x**2 + 2)*(x**2 + 1)**(1/4))"])
def test_no_prime_tells_against_a_sum_of_logarithms(integrand, test):
    model = model_of(Setting(tree(integrand), "x", None, None, {"x": Fraction(2)}))
    (summand,) = summands_of(model.tower, model.element)
    form = Form(model.tower, summand)
    for prime in islice(filter(is_prime, count(form.least_prime)), 4):
        with pytest.raises(InconclusiveError):
            test(form, prime, {})


def places(value, path=()):
    """The path to every entry, at every depth."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield (*path, key)
        yield from places(value[key], (*path, key))


def changed(certificate, path, change):
    owner = result = copy.deepcopy(certificate)
    for key in path[:-1]:
        owner = owner[key]
    change(owner, path[-1])
    return result


def other_value(value, rng):
    if isinstance(value, str):
        return rng.choice([f"({value}) + {rng.randint(1, 9)}*x", f"({value})*{rng.randint(2, 9)} + 1", "x + 17", ""])
    if isinstance(value, int):
        return rng.choice([-value - 1, value + 10**6, str(value), value + 0.5])
    return rng.choice(["x**3*exp(x**2)/(", [[]], 7, True])


@pytest.mark.parametrize("integrand", INTEGRANDS)
def test_every_entry_counts(integrand):
    """The integrand and its elementary part may change into others that the same witness is right for."""
    certificate, rng = certificate_of(integrand), random.Random(integrand)

    def replace(owner, key):
        owner[key] = other_value(owner[key], rng)

    def add(owner, key):
        owner.append(owner[key]) if isinstance(owner, list) else owner.update(more=owner[key])

    for path in places(certificate):
        is_free = path in (("integrand",), ("elementary_part",))
        for change in (lambda owner, key: owner.pop(key), add, *[replace] * (0 if is_free else 2)):
            with pytest.raises((RefusedError, MalformedError)):
                check(changed(certificate, path, change))


@pytest.mark.parametrize(
    ("integrand", "entries", "cause"),
    [
        ("exp(x)/x", {"point": {"x": "0"}}, "no finite value"),
        ("1/log(x)", {"point": {"x": "-2"}}, "real elsewhere"),
        ("exp(x)/x", {"witness": {"pole": "x - 1", "ramification": 1}}, "no such pole"),
        ("exp(x)/x", {"elementary_part": "Ei(x)"}, "does not know Ei"),
        ("exp(x)/x", {"elementary_part": "RootSum(t**3 - 2, Lambda(t, t*log(x - t)))"}, "does not know RootSum"),
        ("log(x)*log(x + 1)", {"elementary_part": None}, "no such pole"),
        ("sqrt(sin(x))", {"substitution": {"variable": "u", "value": "1"}}, "not invertible"),
        ("sqrt(sin(x))", {"substitution": {"variable": "u", "value": "I*u"}}, "not real"),
        ("x**x", {"witness": {"exponential": "t2", "power": 2, "generator": "t1"}}, "has a solution"),
        ("x**x", {"witness": {"exponential": "t1", "power": 1, "generator": "t2"}}, "no exponential"),
        ("1/((x - 2)*sqrt(x**3 + 3))", {"witness": {"term": "t1", "prime": 11, "values": {}}}, "right size"),
        ("1/((x - 2)*sqrt(x**3 + 3))", {"witness": {"term": "t1", "prime": 33, "values": {}}}, "no prime"),
        ("x/((x**3 + 7)*sqrt(x**3 - 1))", {"criterion": "cartier"}, "fixes the form"),
        ("x/((x**3 + 7)*sqrt(x**3 - 1))", {"integrand": "x**2/((x + 7)*sqrt(x**3 - 1))"}, "multiple pole"),
        ("exp(x)/x", {"integrand": "exp(x)/x*(log(6) - log(2) - log(3))"}, "other generators"),
        ("exp(x)/x", {"integrand": "exp(x)/x*(sin(x)**2 + cos(x)**2 - 1)"}, "the whole integral"),
    ],
)
def test_a_refusal_names_its_cause(integrand, entries, cause):
    with pytest.raises(RefusedError, match=cause):
        check(certificate_of(integrand) | entries)


@pytest.mark.parametrize(
    "integrand",
    [
        "exp(x**2)*(log(6) - log(2) - log(3))",
        "exp(x)/x*(atan(1/2) + atan(1/3) - pi/4)",
        "(sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2))/sqrt(x**3 + 1)",
        "x**(log(8)/log(2))*exp(x)",
        "(6**x - 2**x*3**x)/x",
        "(log(x**2) - 2*log(x))/(x + 1)",
    ],
)
def test_a_hidden_relation_among_constants_gives_no_certificate(integrand):
    assert isinstance(certify(tree(integrand), "x", Options({"x": 1}), seconds=0.2), Uncertified)


def test_the_point_meets_the_assumptions():
    claim = check(certify(tree("(Abs(x)/x - 1)*exp(a*x**2)"), "x", Options({"a": -1})))
    assert claim.near["a"].startswith("-") and claim.near["x"].startswith("-")
