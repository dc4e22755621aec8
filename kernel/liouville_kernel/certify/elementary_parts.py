"""Elementary functions whose derivatives, once subtracted, may lay an obstruction bare."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Final

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import components
from liouville_kernel.expressions.tree import ZERO, Expr, substitute
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.indefinite.problem import Problem
from liouville_kernel.indefinite.task import Task
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.recheck.document import as_printed
from liouville_kernel.recheck.refusal import MalformedError, RefusedError
from liouville_kernel.recheck.setting import Model, model_of
from liouville_kernel.recheck.tower import Kind, Tower
from liouville_kernel.recheck.values import unknown_names
from liouville_kernel.risch.driver import integrate_element

_MAX_STEPS: Final = 6


def by_risch(integrand: Expr, variable: str, options: Options) -> Expr | None:
    """What the Risch algorithm integrates before it meets its obstruction."""
    task = Task(integrand, variable, Options(options.signs))

    def work(builder: Builder) -> Expr:
        f = builder.element(integrand, task.features.functions)
        integral = integrate_element(builder.field, f, builder.field.x)
        return Problem(builder, f, task.sampler, task.options).write(integral)

    with suppress(UnsupportedError, MalformedError, ArithmeticError):
        part = as_printed(with_builder(variable, options.signs, work, None, task.features.plan()))
        return None if part == ZERO or unknown_names(part) else part
    return None


def by_parts(model: Model) -> Iterator[Model]:
    """For each logarithm, the remainders as its degree is lowered step by step."""
    for t in reversed(model.tower.closure(model.element)):
        if t.kind is Kind.LOGARITHM:
            logarithm, current = _written_out(model.tower, t.element), model
            with suppress(RefusedError):
                for _ in range(_MAX_STEPS):
                    if (step := _leading_part(current, logarithm)) is None:
                        break
                    part = as_printed((current.setting.elementary_part or ZERO) + step)
                    current = model_of(replace(current.setting, elementary_part=part))
                    yield current


def _leading_part(model: Model, logarithm: Expr) -> Expr | None:
    """For a*t**k plus lower powers, where a has the integral b + c*t: that is b*t**k + c*t**(k + 1)/(k + 1)."""
    tower, t = model.tower, model.reader.element(logarithm)
    if any(p.mask & t.mask for p in model.element.den) or not t.mask & model.element.mask or len(t.num) > 1:
        return None
    var = tower.members(t.mask)[-1].var
    power, a = max(components(model.element, 1 << var), key=lambda term: term[0].num.degree(var))
    if (found := by_risch(_written_out(tower, a), tower.variable, Options())) is None:
        return None
    integral, k = model.reader.element(found), power.num.degree(var)
    if any(p.mask >> var & 1 for p in integral.den):
        return None
    terms = [(m.num.degree(var), m * c * power) for m, c in components(integral, 1 << var)]
    return _written_out(tower, tower.ring.sum([term * j / (j + k) if j else term for j, term in terms]))


def _written_out(tower: Tower, e: Element) -> Expr:
    tree = tower.tree(e)
    while not tree.free.isdisjoint(tower.definitions):
        tree = substitute(tree, tower.definitions)
    return tree
