"""All the records. Those of a module in `families`, single or in a list, are found by being written there."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any, Final

from liouville_kernel.algebra.balls import NAN
from liouville_kernel.expressions.tree import (
    DIRAC_DELTA,
    EVALUATIONS,
    INNER_INTEGRAL,
    PRINCIPAL_VALUE,
    Call,
    Expr,
    call,
)
from liouville_kernel.functions.record import Constant, Function
from liouville_kernel.functions.undefined import UNDEFINED

_FAMILIES: Final = "liouville_kernel.functions.families"


def _written() -> list[Any]:
    found: list[Any] = []
    for module in iter_modules(import_module(_FAMILIES).__path__):
        for value in vars(import_module(f"{_FAMILIES}.{module.name}")).values():
            found.extend(value if type(value) is list else [value])
    return found


_WRITTEN: Final = _written()
FUNCTIONS: Final[list[Function]] = list(dict.fromkeys([each for each in _WRITTEN if isinstance(each, Function)]))
CONSTANTS: Final[dict[str, Constant]] = {each.name: each for each in _WRITTEN if isinstance(each, Constant)}
# RootSum(p, t, body) sums body over the roots t of p. It binds t, so it is no function, and nothing is known of it.
ROOT_SUM: Final = Function("RootSum", arity=3, mathematica="RootSum", reserved=True)
# Nor are these functions. Only an integrand holds them, and the first methods for its integral take them out.
_GENERALISED: Final = [
    Function(INNER_INTEGRAL, arity=4, jet=lambda place, *trees: (NAN, NAN)),
    Function(DIRAC_DELTA),
    Function(DIRAC_DELTA, arity=2),
    Function(PRINCIPAL_VALUE, arity=2),
]


def _by_name() -> dict[str, list[Function]]:
    found: dict[str, list[Function]] = {}
    for record in [*FUNCTIONS, ROOT_SUM, UNDEFINED]:
        found.setdefault(record.name, []).append(record)
    return found


BY_NAME: Final = _by_name()
ELEMENTARY: Final = frozenset([record.name for record in FUNCTIONS if record.elementary])
OF_RECIPROCAL: Final = {record.name: record.of_reciprocal for record in FUNCTIONS if record.of_reciprocal}


def function_named(name: str, arity: int = 1) -> Function:
    for record in BY_NAME.get(name, _GENERALISED):
        if record.arity == arity and record.name == name:
            return record
    raise KeyError(f"{name} of {arity} arguments")


def is_generalised(tree: Expr) -> bool:
    """Whether it holds a node that has no values."""
    if type(tree) is Call and tree.name not in BY_NAME:
        return True
    return any(is_generalised(arg) for arg in tree.args)


def record_of(node: Call) -> Function:
    return function_named(node.name, len(node.args))


def by_definition(node: Call) -> Expr | None:
    """In more basic functions: quotients by their sines and cosines, a factorial by the gamma function."""
    definition = record_of(node).definition
    return None if definition is None else definition(*node.args)


def stepped(node: Call, steps: int) -> Expr:
    """So many steps up the recurrence in its orders."""
    count = record_of(node).stepped
    return call(node.name, *[arg + steps for arg in node.args[:count]], *node.args[count:])


def _evaluated(name: str, args: tuple[Expr, ...]) -> Expr | None:
    return function_named(name, len(args)).evaluated(args)


EVALUATIONS.update({each.name: _evaluated for each in FUNCTIONS if each.values or each.undefined_at or each.at_numbers})
EVALUATIONS[UNDEFINED.name] = _evaluated
