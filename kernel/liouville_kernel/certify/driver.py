"""A certificate for an integrand that the kernel has proved nonelementary.

It is a second proof, in the checker's terms, so the decision procedure records nothing for it. What it borrows from
that procedure is an elementary part of the integral, where no criterion applies to the integrand as it stands.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from enum import Enum
from itertools import islice
from time import process_time
from typing import Any, Final

from liouville_kernel.algebra.balls import precision
from liouville_kernel.certify.elementary_parts import by_parts, by_risch
from liouville_kernel.certify.points import points
from liouville_kernel.certify.substitutions import substitutions
from liouville_kernel.certify.witnesses import witnesses
from liouville_kernel.expressions.tree import Expr, fresh_symbol
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.recheck.checker import check
from liouville_kernel.recheck.document import Certificate, Setting, Substitution, as_printed
from liouville_kernel.recheck.refusal import MalformedError, RefusedError
from liouville_kernel.recheck.setting import BITS, Model, model_of
from liouville_kernel.recheck.values import unknown_names
from liouville_protocol.errors import LiouvilleError

SECONDS: Final = 3.0  # of processor time
_POINTS: Final = 3
_DEAD_ENDS: Final = (RefusedError, MalformedError, LiouvilleError, ArithmeticError)


class Uncertified(Enum):
    """Why a proof has no certificate. Each value is the sentence that is printed for it."""

    FUNCTION = "the checker knows only elementary functions, and the integrand has another"
    CONTEXT = "the checker does not know generators that are given by their derivatives"
    NO_FIELD = "no point was found at which the checker can build a field and show its generators independent"
    NO_WITNESS = "none of the checker's criteria was found to apply"
    OUT_OF_TIME = "the search for a witness ran out of time"
    FAULT = "the search for a witness failed with an internal error"


def certify(integrand: Expr, variable: str, options: Options, seconds: float = SECONDS) -> dict[str, Any] | Uncertified:
    if unknown_names(integrand):
        return Uncertified.FUNCTION
    deadline, outcome = process_time() + seconds, Uncertified.NO_FIELD
    with precision(BITS), suppress(*_DEAD_ENDS):
        for model in _models(as_printed(integrand), variable, options):
            if process_time() > deadline:
                return Uncertified.OUT_OF_TIME
            if model is not None:
                outcome = Uncertified.NO_WITNESS
                if certificate := _certificate_in(model, deadline):
                    return certificate
    return Uncertified.OUT_OF_TIME if process_time() > deadline else outcome


def _certificate_in(model: Model, deadline: float) -> dict[str, Any] | None:
    with suppress(*_DEAD_ENDS):
        for witness in witnesses(model):
            if witness is not None:
                data = Certificate(model.setting, model.field(), witness).as_data()
                check(data)
                return data
            if process_time() > deadline:
                break
    return None


def _models(integrand: Expr, x: str, options: Options) -> Iterator[Model | None]:
    """The ways to write the integrand, the cheapest first. None stands for one that failed."""
    models: list[Model] = []
    for change in _changes(integrand, x):
        settings = (Setting(integrand, x, change, None, point) for point in points(integrand, x, change, options))
        model = next(filter(None, map(_model, islice(settings, _POINTS))), None)
        models += [model] if model else []
        yield model
    for model in models:
        with suppress(*_DEAD_ENDS):
            yield from by_parts(model)
    if models and (part := by_risch(integrand, x, options)):
        yield from (_model(replace(model.setting, elementary_part=part)) for model in models)


def _changes(integrand: Expr, x: str) -> Iterator[Substitution | None]:
    yield None
    u = fresh_symbol("u", integrand.free)
    with suppress(*_DEAD_ENDS):
        yield from (Substitution(u.name, as_printed(value)) for value in substitutions(integrand, x, u))


def _model(setting: Setting) -> Model | None:
    with suppress(*_DEAD_ENDS):
        return model_of(setting)
    return None
