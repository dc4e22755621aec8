"""Forms of an antiderivative are tried in turn, until the jumps of one can be found and closed."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import reduce
from itertools import product

from liouville_kernel.algebra.balls import precision
from liouville_kernel.continuity.factors import calls, has_steps
from liouville_kernel.continuity.probe import Finding, Probe
from liouville_kernel.continuity.repair.arctangents import single_arctangents
from liouville_kernel.continuity.repair.closing import Closing
from liouville_kernel.continuity.repair.gaps import has_derivative, new_line
from liouville_kernel.continuity.repair.kinks import closed_at_linear_zeros
from liouville_kernel.continuity.repair.logarithms import Logarithms
from liouville_kernel.continuity.repair.periods import angle_of
from liouville_kernel.continuity.suspects import Suspects
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.constants import BITS, FIELD_FAILURES
from liouville_kernel.definite.values.trees import as_linear
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import (
    HALF,
    Expr,
    Pow,
    Sym,
    add,
    call,
    factors_of,
    is_negative,
    mul,
    number,
    rebuild,
    substitute,
    transform,
    walk,
)
from liouville_kernel.functions.derivative import NoDerivativeError
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.present.products import shorter

_SIZE_OF_A_STEP = 10
_MAX_REWRITINGS = 4
_MAX_CASES = 2  # parameters whose signs choose the correction
FAILURES = (UndecidedError, NoDerivativeError, *FIELD_FAILURES)


def repaired(suspects: Suspects, probe: Probe, options: Options) -> Expr | None:
    """The answer itself if it proves continuous, and None if no continuous form is found."""
    f, x, signs = suspects.integrand, suspects.variable, options.signs
    original = suspects.answer
    with precision(BITS):
        suspects, probe = _with_real_logarithms(suspects, probe)
        if probe.is_clear and suspects.answer != original and not calls(f, ("Abs",)):
            return suspects.answer if has_derivative(suspects.answer, f, x, signs) else None
        for form in _forms(suspects, probe) if suspects.are_worth_steps() else ():
            with suppress(*FAILURES):
                found = _closed(f, form, x, signs, probe.samples)
                if found is not None and holds(f, found, x, signs, found != original):
                    return found
    return None


def _with_real_logarithms(suspects: Suspects, probe: Probe) -> tuple[Suspects, Probe]:
    for _ in range(_MAX_REWRITINGS):
        if not probe.has_imaginary_jump or (other := Logarithms(suspects, probe).rewritten()) is None:
            break
        suspects = Suspects(suspects.integrand, other, suspects.variable, suspects.signs)
        probe = Probe(suspects)
    return suspects, probe


def _forms(suspects: Suspects, probe: Probe) -> Iterator[Expr]:
    answer, others = suspects.answer, []
    if probe.finding is Finding.JUMPS:
        with suppress(*FAILURES):
            others = single_arctangents(answer, new_line(suspects.variable, suspects.signs, probe.samples))
    others = [form for form in others if form.size < 2 * answer.size]
    first = [form for form in others if form.size < 0.8 * answer.size or _needs_no_step(suspects, form)]
    yield from dict.fromkeys([*first, answer, *others])


def _needs_no_step(suspects: Suspects, form: Expr) -> bool:
    if form.size > suspects.answer.size + _SIZE_OF_A_STEP:
        return False
    return Probe(Suspects(suspects.integrand, form, suspects.variable, suspects.signs)).finding is Finding.CONTINUOUS


def _closed(f: Expr, answer: Expr, x: str, signs: Mapping[str, int], samples: Mapping[str, Expr]) -> Expr | None:
    """An angle with parameters is taken as the variable."""
    angles = [angle for node in walk(answer) if (angle := angle_of(node, x)) and (angle[0].free or angle[1].free)]
    answer = transform(answer, lambda node: _with_constants_outside(node, x))
    if not angles:
        return _closed_in_variable(f, answer, x, signs, samples)
    offset, slope = angles[0]
    f, answer = (_with_linear_angles(tree, x, (Sym(x) - offset) / slope) for tree in (f / slope, answer))
    found = _closed_in_variable(f, answer, x, {name: sign for name, sign in signs.items() if name != x}, samples)
    return found and _with_linear_angles(found, x, offset + slope * Sym(x))


def _with_constants_outside(node: Expr, x: str) -> Expr:
    """The limits of a sum over roots are known only if it has no parameter."""
    if not is_call(node, "RootSum"):
        return node
    polynomial, root, body = node.args
    outside = mul(*[factor for factor in factors_of(body) if factor.free and factor.free.isdisjoint({x, *root.free})])
    return outside * rebuild(node, [polynomial, root, body / outside])


def _with_linear_angles(tree: Expr, x: str, value: Expr) -> Expr:
    """The tree at a linear value of x, with its angles multiplied out."""
    if not tree.args or x not in tree.free or is_call(tree, "RootSum"):
        return substitute(tree, {x: value})
    found = rebuild(tree, [_with_linear_angles(arg, x, value) for arg in tree.args])
    if angle_of(found, x) and (linear := as_linear(found.args[0], x)):
        plain = linear[0] + linear[1] * Sym(x)
        return rebuild(found, [plain]) if plain.size < found.args[0].size else found
    return found


def _closed_in_variable(
    f: Expr, answer: Expr, x: str, signs: Mapping[str, int], samples: Mapping[str, Expr]
) -> Expr | None:
    """It may rest on the signs of the parameters, all of which the probe tries, but on no other inequality."""
    suspects = Suspects(f, answer, x, signs)
    if suspects.are_none():
        return answer
    if any(g.free != {x} for g in suspects.factors) or len(samples) > _MAX_CASES:
        with suppress(*FAILURES):
            if holds(f, found := closed_at_linear_zeros(f, answer, new_line(x, signs, samples)), x, signs, False):
                return found
    closing = _closing(suspects, samples)
    with suppress(*FAILURES):
        if holds(f, found := closing.continuous_form(), x, signs, bool(samples)):
            return found
    deciding = [c.name for c, sign in closing.line.constants.conditions.items() if sign and type(c) is Sym]
    return _for_all_signs(suspects, samples, deciding) if 0 < len(deciding) <= _MAX_CASES else None


def _closing(suspects: Suspects, samples: Mapping[str, Expr]) -> Closing:
    line = new_line(suspects.variable, suspects.signs, samples)
    closing = Closing(suspects, line)
    if any(sign and type(c) is not Sym for c, sign in line.constants.conditions.items()):
        raise UndecidedError(Obstacle.ZEROS_WITH_PARAMETERS)
    return closing


def _for_all_signs(suspects: Suspects, samples: Mapping[str, Expr], names: list[str]) -> Expr:
    """The corrections for each choice of the signs of these parameters, in one formula."""
    cases = []
    for choice in product((1, -1), repeat=len(names)):
        signs = dict(zip(names, choice, strict=True))
        own = {name: samples[name] * sign * (-1 if is_negative(samples[name]) else 1) for name, sign in signs.items()}
        correction = _closing(suspects, {**samples, **own}).correction(suspects.answer)
        if any(type(node) is Pow and as_integer(node.exponent) is None for node in walk(correction)):  # roots stay real
            correction = substitute(correction, {name: sign * call("Abs", Sym(name)) for name, sign in signs.items()})
        cases.append(([HALF + number(sign, 2) * call("sign", Sym(name)) for name, sign in signs.items()], correction))
    apart = add(*[mul(*switches, correction) for switches, correction in cases])
    merged = add(*[reduce(times, switches, correction) for switches, correction in cases])
    whole, f = shorter(apart, merged), suspects.integrand
    # Who writes no step expects none, and is better served by a warning than by an answer twice as long.
    if whole.size > suspects.answer.size + _SIZE_OF_A_STEP and not (has_steps(f) or calls(f, ("Abs",))):
        raise UndecidedError(Obstacle.ZEROS_WITH_PARAMETERS)
    return minus(suspects.answer, whole)


def holds(f: Expr, answer: Expr, x: str, signs: Mapping[str, int], is_new: bool) -> bool:
    suspects, own = Suspects(f, answer, x, signs), set(walk(f))
    steps = [node.args[0] for node in walk(answer) if is_call(node, "sign", "floor") and node not in own]
    if not all(suspects.is_real(u) for u in steps if u.free - {x}):  # a place such as sqrt(a) may leave the real line
        return False
    return (not is_new or has_derivative(answer, f, x, signs)) and Probe(suspects).finding is not Finding.JUMPS
