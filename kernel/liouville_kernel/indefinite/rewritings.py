"""Rewriting a tree whose field would be far larger than its answer. Only answers carry over, and are checked again.

A proof might rest on values that the new variable never takes, or on summands that are elementary only together.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Final

from liouville_kernel.expressions.tree import ZERO, Call, Expr, Num, Pow, factors_of, substitute, sum_of, walk
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.indefinite.check import Outcome, Sampler
from liouville_kernel.indefinite.product_to_sum import as_sum_of_sinusoids
from liouville_kernel.indefinite.summands import add_verdicts
from liouville_kernel.integrals.verdict import Options, Statement, Verdict
from liouville_kernel.substitutions.on_trees.chain import Chain, find_chain
from liouville_kernel.substitutions.on_trees.features import Features
from liouville_kernel.substitutions.on_trees.power import Substitution, find_power_argument
from liouville_kernel.substitutions.on_trees.trigonometric import find_trigonometric_argument

_ONLY_REAL: Final = ("Abs", "sign", "floor")

Solve = Callable[[Expr, str, Options], Verdict]


def by_substitution(integrand: Expr, features: Features, options: Options, solve: Solve) -> Verdict | None:
    """u = x**k for a large k, the top of a tall chain of functions, or a sinusoid under a large power."""
    if options.steps:
        return None
    variable = features.variable
    if (power := find_power_argument(integrand, features)) and (
        found := _in(power, integrand, variable, options, solve)
    ):
        return found
    if (chain := find_chain(integrand, features)) and (found := _by_chain(chain, integrand, variable, options, solve)):
        return found
    sinusoid = find_trigonometric_argument(integrand, features)
    verdict = None if sinusoid is None else _in(sinusoid, integrand, variable, options, solve)
    if (
        sinusoid is None
        or verdict is None
        or not _reads_well(verdict.antiderivative or ZERO, sinusoid, variable, options)
    ):
        return None
    slope = differentiate(sinusoid.argument.args[0], variable)
    return replace(verdict, assumptions=tuple(dict.fromkeys([*nonzero(slope), *verdict.assumptions])))


def by_product_to_sum(integrand: Expr, features: Features, options: Options, solve: Solve) -> Verdict | None:
    summands = as_sum_of_sinusoids(integrand, features)
    if summands is None:
        return None
    verdicts: list[Verdict] = []
    for summand in summands:
        verdicts.append(solve(summand, features.variable, options))
        if verdicts[-1].status != "elementary":
            return None
    whole = add_verdicts(verdicts, Statement("write {} as {}, term by term", (integrand, sum_of(summands))))
    return whole if _agrees(whole.antiderivative or ZERO, integrand, features.variable, options) else None


def for_new_variable(options: Options, variable: str) -> Options:
    """A substituted variable keeps the name but not the assumed sign."""
    if variable not in options.signs:
        return options
    return replace(options, signs={name: sign for name, sign in options.signs.items() if name != variable})


def nonzero(slope: Expr) -> list[Statement]:
    return [Statement("{} != {}", (factor, ZERO)) for factor in factors_of(slope) if factor.free]


def _by_chain(chain: Chain, integrand: Expr, variable: str, options: Options, solve: Solve) -> Verdict | None:
    def for_complex_values(inner: Expr, variable: str, options: Options) -> Verdict:
        verdict = solve(inner, variable, options)
        only_real = any(type(node) is Call and node.name in _ONLY_REAL for node in walk(verdict.antiderivative or ZERO))
        return Verdict("unknown") if only_real else verdict

    verdict = _in(chain.substitution, integrand, variable, options, solve if chain.real else for_complex_values)
    if verdict is None:
        return None
    stated = [statement for divisor in chain.divisors for statement in nonzero(divisor)]
    return replace(verdict, assumptions=tuple(dict.fromkeys([*stated, *verdict.assumptions])))


def _in(new: Substitution, integrand: Expr, variable: str, options: Options, solve: Solve) -> Verdict | None:
    verdict = solve(new.integrand, variable, for_new_variable(options, variable))
    if verdict.status != "elementary" or verdict.antiderivative is None:
        return None
    if any(variable in formula.free for statement in verdict.assumptions for formula in statement.formulas):
        return None
    answer = substitute(verdict.antiderivative, {variable: new.argument})
    return replace(verdict, antiderivative=answer) if _agrees(answer, integrand, variable, options) else None


def _agrees(answer: Expr, integrand: Expr, variable: str, options: Options) -> bool:
    return Sampler(integrand, variable, options.signs).check(answer, None, 2, (), options.real) is Outcome.AGREES


def _reads_well(answer: Expr, sinusoid: Substitution, variable: str, options: Options) -> bool:
    """Whether it is real, and has no arctangent or root to jump at the poles of a tangent."""
    if type(sinusoid.argument) is Call and sinusoid.argument.name == "tan":
        for node in walk(answer):
            whole = type(node) is not Pow or (type(node.exponent) is Num and node.exponent.bottom == 1)
            if variable in node.free and (not whole or (type(node) is Call and node.name not in ("tan", "log"))):
                return False
    return Sampler(answer, variable, options.signs).first_point().real
