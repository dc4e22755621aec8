"""The value that is claimed for one definite integral, for `verify`: proved, refuted at a point, or neither."""

import re
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from liouville_kernel.calculus.verification import Judgement
from liouville_kernel.claims.comparison import Comparison
from liouville_kernel.claims.operators import DEFINITE, binding, letters, rounded, roundings
from liouville_kernel.claims.reasons import Open, Premise, Slip
from liouville_kernel.claims.samples import holds
from liouville_kernel.claims.values import FAILURES, Values
from liouville_kernel.conditions.condition import Condition, Relation
from liouville_kernel.definite import integrate_definite
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.reasons import joined
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.verdict import DefiniteVerdict
from liouville_kernel.expressions.tree import INNER_INTEGRAL, ZERO, Expr, Sym, number, transform
from liouville_kernel.integrals.verdict import Options, Statement

_DECIMAL = re.compile(r"\s*(-?[0-9]{0,50}\.([0-9]{1,50}))(?:\.\.\.|…)?\s*")


def as_rounded(text: object) -> Expr | None:
    """A claim that is one decimal number is meant to its last digit."""
    match = _DECIMAL.fullmatch(text) if isinstance(text, str) else None
    return rounded(Fraction(match[1]), Fraction(1, 10 ** len(match[2]))) if match else None


def unconfirmed(cause: Open, name: str = "") -> Judgement:
    return Judgement("unknown", Statement.of(cause, name=name))


def verify_value(
    integrand: Expr,
    variable: str,
    limits: Sequence[Expr],
    claim: Expr,
    options: Options,
) -> tuple[Judgement, tuple[Statement, ...]]:
    """A claim with parameters is about the first case of the result. A correct one has that case's conditions."""
    integral = binding(DEFINITE, transform(integrand, _bound), variable, *limits)
    if extra := letters(claim) - letters(integral):
        return unconfirmed(Open.ONE_SIDED, min(extra)), ()
    verdict = integrate_definite(integrand, variable, limits[0], limits[1], options, 15)
    judgement = _against(verdict, integral, claim, options)
    if judgement.status != "correct" or not verdict.assumptions:
        return judgement, ()
    listed = joined(" and ", verdict.assumptions)
    return Judgement(
        "correct", Statement.of(Premise.ASSUMED, *listed.formulas, name=listed.template)
    ), verdict.assumptions


def _against(verdict: DefiniteVerdict, integral: Expr, claim: Expr, options: Options) -> Judgement:
    if claim in (verdict.value, verdict.diverges_to):
        return Judgement("correct")
    signs = [Condition(Sym(name) * sign, Relation.GREATER, ZERO) for name, sign in options.signs.items()]
    conditions = [each for each in (*options.conditions, *signs) if each.free & letters(integral)]
    tally = Comparison(integral, claim).tally(conditions)
    if tally.agreeing and verdict.value is not None and _is_zero(verdict.value - claim, tally.agreeing[0], options):
        return Judgement("correct")
    witnesses = [w for w in tally.differing if all(c.free <= w.point.keys() and holds(c, w.point) for c in conditions)]
    if witnesses and not tally.agreeing:
        return Judgement(
            "incorrect", Statement.of(Slip.PLAIN, name=witnesses[0].described("the integral", "the claim"))
        )
    if witnesses:
        return unconfirmed(Open.SOME_VALUES, witnesses[0].place)
    if tally.agreeing and roundings(claim) and not letters(integral):
        return Judgement("correct")
    return unconfirmed(Open.NOT_PROVED if tally.agreeing else Open.NO_VALUE)


def _bound(node: Expr) -> Expr:
    return (
        binding(DEFINITE, node.args[0], min(node.args[1].free), *node.args[2:])
        if is_call(node, INNER_INTEGRAL)
        else node
    )


def _is_zero(difference: Expr, point: Values, options: Options) -> bool:
    """For all values of the parameters. The point only guides the proof."""
    samples = {name: number(value.numerator, value.denominator) for name, value in point.items()}
    with suppress(*FAILURES):
        return not roundings(difference) and Constants(options.signs, samples).is_zero(difference)
    return False
