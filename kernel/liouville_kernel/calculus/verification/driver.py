"""A claim is refuted by a point, and confirmed only by a proof that covers the integrand's whole real domain."""

from collections.abc import Mapping
from contextlib import suppress

from liouville_kernel.calculus.verification.cells import Cells
from liouville_kernel.calculus.verification.claim import Claim, Finding, Values
from liouville_kernel.calculus.verification.judgement import (
    Judgement,
    NotEstablishedError,
    ValidInterval,
    refuted,
    undecided,
)
from liouville_kernel.calculus.verification.reasons import Unconfirmed
from liouville_kernel.calculus.verification.search import Search
from liouville_kernel.calculus.verification.validity import Validity
from liouville_kernel.definite.values.trees import as_linear
from liouville_kernel.expressions.expanded import times
from liouville_kernel.expressions.tree import MINUS_ONE, PI, ZERO, Call, Expr, Pow, call, mul, terms_of, transform
from liouville_kernel.integrals.verdict import Statement

_MAX_SETTINGS = 8


def verify(
    integrand: Expr,
    antiderivative: Expr,
    variable: str,
    signs: Mapping[str, int] | None = None,
    slopes: Mapping[str, Expr] | None = None,
) -> Judgement:
    """`slopes` are the derivatives of a context's generators that have no formula."""
    antiderivative = transform(antiderivative, lambda node: _alternation_as_sign(node, variable))
    return _judge(Claim(integrand, antiderivative, variable, signs or {}, slopes or {}))


def _alternation_as_sign(node: Expr, x: str) -> Expr:
    """For a linear u, (-1)**floor(u) is sign(sin(pi*u)) but for isolated points. Those branches can be followed."""
    if type(node) is not Pow or node.base != MINUS_ONE:
        return node
    terms = terms_of(node.exponent)
    for term in terms:
        linear = as_linear(term.args[0], x) if type(term) is Call and term.name == "floor" else None
        if linear is None or linear[1] == ZERO:
            return node
    return mul(*[call("sign", call("sin", times(PI, term.args[0]))) for term in terms])


def _judge(claim: Claim) -> Judgement:
    search, why = Search(claim), Statement.of(Unconfirmed.NOT_PROVED)
    found = search.found
    search.everywhere()
    if not found[Finding.DIFFERS]:
        try:
            if not found[Finding.SINGULAR] and claim.holds_on_every_branch(bool(found[Finding.AGREES])):
                return Judgement("correct")
            if judgement := _by_cells(claim, search):
                return judgement
        except NotEstablishedError as error:
            why = error.reason
    if not (found[Finding.DIFFERS] or claim.parameters):
        with suppress(NotEstablishedError):
            line = Validity(claim, {})
            for values in line.samples:
                search.look(values)
            if line.complete and line.holding and search.confirms:
                return Judgement("correct")
    if not found[Finding.DIFFERS]:
        search.far_and_wide()
    intervals = _intervals(claim, found[Finding.AGREES])
    if witness := search.witness():
        return refuted(witness, intervals, claim.variable)
    if found[Finding.SINGULAR]:
        why = Statement.of(Unconfirmed.NOT_EVALUATED)
    return undecided(why, intervals, claim.variable)


def _by_cells(claim: Claim, search: Search) -> Judgement | None:
    """A cell that is not proved shows where to look for a witness."""
    cells, found = Cells(claim), search.found
    try:
        cells.examine()
    finally:
        for values in cells.doubtful:
            search.look(values)
            if claim.parameters and not found[Finding.DIFFERS]:
                search.along({name: values[name] for name in claim.parameters})
    if cells.doubtful:
        return None
    if cells.proved:
        for values in cells.proved:
            search.look(values)
        return Judgement("correct") if search.confirms else None
    if not claim.domain or found[Finding.AGREES]:
        return None
    claim.domain = []  # an integrand that is nowhere real is compared on the whole line
    return _judge(claim)


def _intervals(claim: Claim, agreements: list[Values]) -> list[ValidInterval]:
    """Only for those values of the parameters at which some point has agreed."""
    settings = {tuple(values[name] for name in claim.parameters): None for values in agreements}
    found: dict[ValidInterval, None] = {}
    for setting in list(settings)[:_MAX_SETTINGS]:
        with suppress(NotEstablishedError):
            found.update(dict.fromkeys(Validity(claim, dict(zip(claim.parameters, setting, strict=True))).qualified()))
    return list(found)
