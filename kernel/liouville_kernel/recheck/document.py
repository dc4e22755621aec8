"""A certificate as plain data, and as typed values. Reading checks its shape and nothing else."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Final, NamedTuple, TypeVar

from liouville_kernel.expressions.tree import Expr
from liouville_kernel.recheck.refusal import MalformedError
from liouville_kernel.syntax.dialects import read, stored_text
from liouville_protocol.errors import LiouvilleError

FORMAT: Final = "liouville-certificate"
VERSION: Final = 1
MAX_LENGTH: Final = 200_000  # characters of all texts
_MAX_ENTRIES: Final = 64
_DEPTH: Final = 3  # of the lists and objects in a certificate
_FRACTION: Final = re.compile(r"-?[0-9]{1,18}(/[1-9][0-9]{0,17})?")
_TYPES: Final[dict[type, str]] = {str: "text", int: "an integer", list: "a list", dict: "an object"}
_T = TypeVar("_T")


class Substitution(NamedTuple):
    """The integrand's variable is `value`, a function of the new `variable`."""

    variable: str
    value: Expr


@dataclass(frozen=True, slots=True)
class Setting:
    """What fixes the field and the element of it that the criterion is about."""

    integrand: Expr
    variable: str
    substitution: Substitution | None
    elementary_part: Expr | None
    point: dict[str, Fraction]


class StatedGenerator(NamedTuple):
    name: str
    kind: str
    definition: Expr
    derivative: Expr


class Residue(NamedTuple):
    pole: Expr | None  # None for infinity
    ramification: int


class Equation(NamedTuple):
    term: Expr
    denominator_degree: int
    numerator_degree: int
    constants: int


class Cartier(NamedTuple):
    term: Expr
    prime: int
    values: dict[str, int]


class Torsion(NamedTuple):
    term: Expr
    prime: int
    values: dict[str, int]


class Nested(NamedTuple):
    term: Expr
    prime: int
    values: dict[str, int]


class Moved(NamedTuple):
    generator: str
    term: Expr


class Taylor(NamedTuple):
    term: Expr
    numerator_degree: int


class Degree(NamedTuple):
    exponential: str
    power: int
    generator: str


class Puiseux(NamedTuple):
    exponential: str
    direction: int
    term: int


Witness = Residue | Equation | Degree | Puiseux | Taylor | Moved | Cartier | Torsion | Nested
_CRITERIA: Final[dict[str, type[Witness]]] = {
    "residue": Residue,
    "equation": Equation,
    "degree": Degree,
    "puiseux": Puiseux,
    "taylor": Taylor,
    "moved": Moved,
    "cartier": Cartier,
    "torsion": Torsion,
    "nested": Nested,
}


@dataclass(frozen=True, slots=True)
class Certificate:
    setting: Setting
    field: list[StatedGenerator]
    witness: Witness

    def as_data(self) -> dict[str, Any]:
        setting = self.setting
        return {
            "format": FORMAT,
            "version": VERSION,
            "integrand": _plain(setting.integrand),
            "variable": setting.variable,
            "substitution": _plain(setting.substitution),
            "elementary_part": _plain(setting.elementary_part),
            "point": {name: str(value) for name, value in setting.point.items()},
            "field": [_plain(generator) for generator in self.field],
            "criterion": next(name for name, kind in _CRITERIA.items() if kind is type(self.witness)),
            "witness": _plain(self.witness),
        }


def _plain(value: object) -> Any:
    if isinstance(value, Substitution | StatedGenerator | Witness):
        return {key: _plain(entry) for key, entry in value._asdict().items()}
    return stored_text(value) if isinstance(value, Expr) else value


def as_printed(tree: Expr) -> Expr:
    """The tree that a reader of its text gets."""
    return _formula(stored_text(tree), "formula")


def read_certificate(data: object) -> Certificate:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise MalformedError(f'a certificate is an object with "format": "{FORMAT}"')
    if (version := _typed(data.get("version"), int, "version")) != VERSION:
        raise MalformedError(f"the certificate has version {version}, and this checker knows version {VERSION}")
    if _length(data, _DEPTH) > MAX_LENGTH:
        raise MalformedError(f"the certificate has more than {MAX_LENGTH} characters of text")
    keys = "integrand", "variable", "substitution", "elementary_part", "point", "field", "criterion", "witness"
    _, _, integrand, variable, change, part, point, field, criterion, witness = _entries(
        data, ("format", "version", *keys), "the certificate"
    )
    if _typed(criterion, str, "criterion") not in _CRITERIA:
        raise MalformedError(f"`criterion` must be one of {', '.join(_CRITERIA)}")
    setting = Setting(
        _formula(integrand, "integrand"),
        _typed(variable, str, "variable"),
        None if change is None else _record(Substitution, change, "substitution"),
        None if part is None else _formula(part, "elementary_part"),
        {name: _fraction(value) for name, value in _typed(point, dict, "point").items()},
    )
    generators = [_record(StatedGenerator, entry, "field") for entry in _typed(field, list, "field")]
    return Certificate(setting, generators, _record(_CRITERIA[criterion], witness, "witness"))


def _length(value: object, depth: int) -> int:
    if depth and isinstance(value, list | dict):
        return sum(
            _length(item, depth - 1) for item in ([*value, *value.values()] if isinstance(value, dict) else value)
        )
    return len(value) if isinstance(value, str) else 0


def _record(kind: Any, data: object, where: str) -> Any:
    """One of the named tuples above, each of whose annotations says how its entry is read."""
    values: list[object] = []
    for key, value in zip(kind._fields, _entries(data, kind._fields, f"`{where}`"), strict=True):
        wanted, place = kind.__annotations__[key], f"{where}.{key}"
        if wanted in (int, str):
            values.append(_typed(value, wanted, place))
        elif wanted == dict[str, int]:
            values.append({name: _typed(entry, int, place) for name, entry in _typed(value, dict, place).items()})
        else:
            values.append(None if value is None and wanted is not Expr else _formula(value, place))
    return kind(*values)


def _entries(data: object, keys: tuple[str, ...], where: str) -> list[Any]:
    if not isinstance(data, dict):
        raise MalformedError(f"{where} must be an object")
    if missing := [key for key in keys if key not in data]:
        raise MalformedError(f"{where} lacks `{missing[0]}`")
    if unknown := [key for key in data if key not in keys]:
        raise MalformedError(f"{where} has an unknown entry {unknown[0]!a:.40}")
    return [data[key] for key in keys]


def _typed(value: object, kind: type[_T], place: str) -> _T:
    if type(value) is not kind:
        raise MalformedError(f"`{place}` must be {_TYPES[kind]}")
    if isinstance(value, list | dict) and len(value) > _MAX_ENTRIES:
        raise MalformedError(f"`{place}` has more than {_MAX_ENTRIES} entries")
    if isinstance(value, int) and value.bit_length() > 62:
        raise MalformedError(f"`{place}` is too large a number")
    return value


def _fraction(value: object) -> Fraction:
    if not (isinstance(value, str) and _FRACTION.fullmatch(value)):
        raise MalformedError('each value in `point` must be a fraction such as "-3/7", with up to 18 digits a number')
    return Fraction(value)


def _formula(value: object, place: str) -> Expr:
    try:
        reading = read(_typed(value, str, place), "sympy")
    except LiouvilleError as error:
        raise MalformedError(f"`{place}` cannot be read: {error}") from None
    if reading.is_integral:
        raise MalformedError(f"`{place}` must be an expression, not an integral")
    return reading.expr
