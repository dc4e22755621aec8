"""Comparing each case of a reply with the truth, at points of its own region and on or near its boundaries."""

import operator
import re
from collections import Counter
from fractions import Fraction

from mpmath import mp
from tests.benchmarks.definite.formulas import FLOATS, FRACTIONS, NO_VALUE, PRECISE, evaluate, function
from tests.benchmarks.definite.quadrature import Unsettled, integrate

FAULTS = ("wrong value", "value of a divergent integral", "false divergent", "formula without a value")
_RELATIONS = {"<=": operator.le, ">=": operator.ge, "==": operator.eq, "!=": operator.ne}
_RELATIONS |= {"<": operator.lt, ">": operator.gt}
_KINDS = {"not integer": None, "integer": (1, 0), "even": (2, 0), "odd": (2, 1)}
_RANDOM_POINTS, _EACH_KIND = 24, 2
_NEAR = Fraction(1, 16)
_AGREEMENT = 1e-7


def _gap(condition):
    """The formula that it is about, and its relation."""
    if match := re.fullmatch(f"(.+) ({'|'.join(_RELATIONS)}) (.+)", condition):
        return f"{match[1]} - ({match[3]})", match[2]
    return re.fullmatch(f"(.+?) ({'|'.join(_KINDS)}|real)", condition).groups()


def holds(condition, point):
    gap, relation = _gap(condition)
    try:
        value = complex(evaluate(gap, FLOATS, point))
    except NO_VALUE:
        return False
    if abs(value.imag) > 1e-12:
        return relation in ("!=", "not integer")
    if relation in _RELATIONS:
        return _RELATIONS[relation](round(value.real, 12), 0)
    whole = round(value.real)
    if abs(value.real - whole) > 1e-12:
        return relation in ("not integer", "real")
    return relation == "real" or bool(_KINDS[relation] and whole % _KINDS[relation][0] == _KINDS[relation][1])


def _root(gap, point, name):
    """By the secant method, if it is a simple fraction."""
    before, after = point[name] + Fraction(1, 3), point[name]
    try:
        for _ in range(10):
            p, q = (evaluate(gap, FLOATS, point | {name: value}) for value in (before, after))
            if abs(q) < 1e-12:
                break
            before, after = after, Fraction(after - q * (after - before) / (q - p))
    except NO_VALUE:
        return None
    return after.limit_denominator(64) if abs(after) < 20 else None


def _candidates(integral, cases, r):
    """Points by kind: anywhere, at small whole numbers and halves, on a boundary, and to each side of one."""
    names = integral.parameters
    steps = {name: 1 if name in "mn" else _NEAR for name in names}

    def anywhere():
        reach = r.choice((1, 3, 3, 7))
        return {name: Fraction(r.randint(-int(reach / step), int(reach / step))) * step for name, step in steps.items()}

    found = [("any", anywhere()) for _ in range(_RANDOM_POINTS)]
    found.append(("origin", dict.fromkeys(names, Fraction(0))))
    found += [("whole", {name: Fraction(r.randint(-4, 4), r.choice((1, 1, 2))) for name in names}) for _ in range(12)]
    conditions = [each for case in cases for each in case["assumptions"]]
    gaps = list(dict.fromkeys(_gap(each)[0] for each in (*conditions, *integral.assume)))
    for gap in gaps * len(names):
        point = anywhere()
        for other in (r.choice(gaps), gap) if r.random() < 0.3 else (gap,):  # two make a corner
            name = r.choice([name for name in names if re.search(rf"\b{name}\b", other)] or names)
            point[name] = point[name] if (root := _root(other, point, name)) is None else root
        found += [("on", point), *[("near", point | {name: point[name] + way * steps[name]}) for way in (1, -1)]]
    r.shuffle(found)
    return [(kind, point) for kind, point in found if all(holds(each, point) for each in integral.assume)]


def _is_undefined(integral, point):
    """As x/a is at a = 0. No condition excludes such a point."""
    try:
        function(integral.integrand, FLOATS, point)(0.7548776662)
    except ZeroDivisionError:
        return True
    return False


def _judge(integral, case, point):
    converges = evaluate(integral.converges, FRACTIONS, point)
    if case["status"] == "divergent":
        return "false divergent" if converges else "right"
    if not converges and _is_undefined(integral, point):
        return "undefined"
    if not converges:
        return "value of a divergent integral"
    try:
        with mp.workdps(40):
            claimed = +evaluate(case["value"], PRECISE, point)
    except NO_VALUE:
        return "formula without a value"
    except (NameError, mp.NoConvergence):
        return "unjudged"
    if not mp.isfinite(claimed):
        return "formula without a value"
    for precise in (False, True):  # floats may confirm a value, but not refute it
        try:
            value, size = integrate(integral, point, precise)
        except Unsettled:
            continue
        if abs(value - claimed) <= _AGREEMENT * max(size, 1e-20):
            return "right"
        if precise:
            return "wrong value"
    return "unjudged"


def judge(integral, reply, r):
    """Counts of cases and of points by outcome, and a line for each fault."""
    cases = [case for case in (reply, *reply["cases"]) if case["status"] in ("exact", "divergent")]
    candidates, counts, faults, covered = _candidates(integral, cases, r), Counter(), [], set()
    for case in cases:
        taken, outcomes = Counter(), {}
        for index, (kind, point) in enumerate(candidates):
            if all(holds(each, point) for each in case["assumptions"]):
                covered.add(index)
                taken[kind] += 1
                place = ", ".join(f"{name} = {value}" for name, value in point.items())
                if (taken[kind] <= _EACH_KIND or case["status"] == "divergent") and place not in outcomes:
                    outcomes[place] = _judge(integral, case, point)
        counts.update(outcomes.values())
        counts.update(
            {"cases": 1, "cases without a judged point": not set(outcomes.values()) - {"unjudged", "undefined"}}
        )
        claim = f"{case['value'] or case['status']} if {', '.join(case['assumptions'])}"
        faults += [f"{outcome} at {place}: {claim}" for place, outcome in outcomes.items() if outcome in FAULTS][:1]
    counts.update({"drawn": len(candidates), "covered": len(covered)})
    return counts, faults
