"""One judgement for every system: a central difference of the answer against the integrand.

Parameters are positive, and the points are those where every part of the integrand is real. That is less than
the kernel promises, and what the peers can be held to.
"""

import mpmath
from mpmath import mp
from tests.benchmarks.integration.evaluation import ELEMENTARY, Point
from tests.benchmarks.integration.formulas import Unreadable, read

ABSCISSAE = (0.37, -0.61, 1.27, -1.83, 2.71, -3.19, 0.83, -0.13, 5.41, -7.57, 0.071, 13.7)
POINTS = 6
DIGITS = (60, 240)  # a mismatch may be cancellation, so it is tried again with more
_NO_VALUE = (ArithmeticError, ValueError, mpmath.libmp.NoConvergence)


def judge(problem, replies):
    """The outcome for each system. A claim of no elementary antiderivative is `claimed` where the truth is unknown."""
    outcomes = {name: check(problem, reply.text) if reply.kind == "answer" else None for name, reply in replies.items()}
    refuted = problem.elementary or any(
        outcome == "solved" and read(replies[name].text).functions <= ELEMENTARY for name, outcome in outcomes.items()
    )
    claim = "wrong" if refuted else "claimed" if problem.elementary is None else "solved"
    for name, reply in replies.items():
        if reply.nonelementary and (refuted or outcomes[name] in (None, "unchecked")):
            outcomes[name] = claim
    return {name: outcome or replies[name].kind for name, outcome in outcomes.items()}


def check(problem, answer):
    """`solved`, `partly` (right at some points only), `wrong` or `unchecked`."""
    try:
        integrand, root = read(problem.integrand).root, read(answer).root
        # FriCAS gives a list where the form depends on the sign of a parameter.
        found = {_check(integrand, form, problem.var) for form in (root.arguments if root.head == "list" else [root])}
    except (Unreadable, RecursionError, TypeError):
        return "unchecked"
    return min(found, key=("solved", "partly", "unchecked", "wrong").index)


def _check(integrand, answer, var):
    names = sorted(integrand.free - {var})
    agreed, doubtful = 0, None
    for digits in DIGITS:
        with mp.workdps(digits):
            constants = Point({name: mp.mpf(0.43 + (index + 1) ** 2 * 0.7548 % 2) for index, name in enumerate(names)})
            points = doubtful or _abscissae(integrand, var, constants)
            results = {x: _agrees(integrand, answer, var, mp.mpf(x), constants) for x in points}
        agreed += sum(result is True for result in results.values())
        doubtful = [x for x, result in results.items() if result is False]
        if not doubtful:
            return "solved" if agreed else "unchecked"
    return "partly" if agreed else "wrong"


def _abscissae(integrand, var, constants):
    real, others = [], []
    for x in ABSCISSAE:
        point = Point({var: mp.mpf(x)}, constants)
        try:
            size = abs(point.value(integrand))
        except _NO_VALUE:
            continue
        if size == 0 or 1e-40 < size < 1e40:
            (real if point.met_only_reals else others).append(x)
    return (real or others)[:POINTS]


def _agrees(integrand, answer, var, x, constants):
    """None where mpmath cannot tell."""
    step = mp.ldexp(1, -mp.prec // 3)
    try:
        wanted = Point({var: x}, constants).value(integrand)
        before, after = (Point({var: at}, constants).value(answer) for at in (x - step, x + step))
    except ZeroDivisionError:
        return False
    except _NO_VALUE:
        return None
    return bool(abs((after - before) / (2 * step) - wanted) <= 1e-15 * abs(wanted) + mp.ldexp(1, -mp.prec // 2))
