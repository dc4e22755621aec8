"""A checked derivation of an antiderivative, and the conditions that it rests on."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace

from liouville_kernel.conditions.condition import Condition, Relation, with_sign
from liouville_kernel.conditions.region import Region
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.values.trees import base_and_exponent
from liouville_kernel.expressions.tree import ONE, Expr, Pow, factors_of, is_negative, mul, walk
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.check import Outcome
from liouville_kernel.lessons.check import FailedStepError, Values, check, compare, meets
from liouville_kernel.lessons.derivation import Derivation
from liouville_kernel.lessons.forms.atoms import factored
from liouville_kernel.lessons.forms.products import is_root
from liouville_kernel.lessons.forms.signs import Domain
from liouville_kernel.lessons.samples import Samples
from liouville_kernel.lessons.search import Choice, Search, choice_of
from liouville_kernel.syntax.real_functions import is_never_negative

logger = logging.getLogger(__name__)
_ATTEMPTS = 3


def derive(f: Expr, variable: str, assumed: Sequence[Condition], sample: Values | None = None) -> Derivation | None:
    """It holds near the sample. A step that fails its check is refused, and the search starts again without it."""
    samples = Samples(f, variable, assumed)
    sample = sample or samples.first()
    if sample is None:
        return None
    refused: set[Choice] = set()
    for _ in range(_ATTEMPTS):
        domain = Domain(variable, sample, set())
        for each in assumed:
            if each.signs - {0} in ({1}, {-1}):
                domain.learn(each.gap if 1 in each.signs else each.right - each.left)
        domain.learn_from(f)
        found = Search(refused).derive(f, domain)
        if found is None:
            return None
        try:
            check(found, samples.for_check(found, sample))
        except FailedStepError as error:
            logger.debug("the step '%s' failed its check on %r", error.step.rule.value, error.step.integrand)
            refused.add(choice_of(error.step))
        else:
            return replace(found, conditions=(*found.conditions, *_with_real_parts(found, samples)))
    return None


def _with_real_parts(derivation: Derivation, samples: Samples) -> list[Condition]:
    """A product of two imaginary roots is real. If the result fails there, it needs saying that they are real."""
    f, variable = derivation.step.integrand, derivation.step.variable
    inner = dict.fromkeys(node.args[0] for node in walk(f) if node.free and (is_root(node) or is_call(node, "log")))
    doubtful = [with_sign(each, 1) for each in inner if not is_never_negative(each)]
    found: list[Condition] = []
    for values in samples.with_complex_parts() if len(doubtful) > 1 else ():
        point = Point(values, variable)
        is_claimed = all(meets(each, point) for each in (*derivation.conditions, *found))
        if is_claimed and compare(point.slope(derivation.result), point.value(f)) is not Outcome.AGREES:
            found += [each for each in doubtful if not meets(each, point)][:1]
    return found


def conditions_of(derivation: Derivation, assumed: Sequence[Condition]) -> list[Condition]:
    """Those that the steps state, and that no constant by which they divide is zero; less those that follow."""
    f, variable = derivation.step.integrand, derivation.step.variable
    found = list(derivation.conditions)
    if parameters := f.free - {variable}:
        trees = [derivation.result]
        for node in derivation.nodes():
            trees += [node.step.known, *[tree for part in node.step.parts for tree in part]]
        given = _needed_by([f], parameters, variable)
        found += [each for each in _needed_by(trees, parameters, variable) if each not in given]
    return without_implied(found, assumed)


def without_implied(conditions: Iterable[Condition], assumed: Sequence[Condition]) -> list[Condition]:
    kept = list(dict.fromkeys(conditions))
    for each in kept[::-1]:
        others = [other for other in kept if other is not each]
        if Region([*assumed, *others]).implies(each):
            kept = others
    return kept


def _needed_by(trees: list[Expr], parameters: frozenset[str], variable: str) -> list[Condition]:
    """For the constants in these trees to have values."""
    found = []
    for node in dict.fromkeys(node for tree in trees for node in walk(tree) if node.args):
        inner = node.args[0]
        if not inner.free or not inner.free <= parameters:
            continue
        if is_call(node, "log") or (is_root(node) and not is_never_negative(inner)):
            factors = [base_and_exponent(factor) for factor in factors_of(inner)]
            found.append(with_sign(mul(*[base if k == -ONE else base**k for base, k in factors]), 1))
        elif type(node) is Pow and is_negative(node.exponent) and not node.exponent.free:
            for factor in factors_of(factored(inner, variable, fully=True)):
                base = base_and_exponent(factor)[0]
                if base.free and is_call(base, "log"):
                    found.append(Condition(base.args[0], Relation.UNEQUAL, ONE))
                elif base.free and not is_call(base, "exp"):
                    found.append(with_sign(base, -1, 1))
    return found
