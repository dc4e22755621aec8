"""The vocabulary of message definitions. A shape checks a value, and describes itself in words and as a schema."""

from collections.abc import Callable
from typing import Any, NamedTuple

from liouville_protocol.errors import InvalidParamsError


class Shape(NamedTuple):
    label: str
    schema: dict[str, Any]
    accepts: Callable[[Any], bool]


class Field(NamedTuple):
    name: str
    shape: Shape
    doc: str
    required: bool = True


def optional(name: str, shape: Shape, doc: str) -> Field:
    """A field that may be absent or nil."""
    return Field(name, shape, doc, required=False)


class Record:
    """A map with named fields."""

    def __init__(self, *fields: Field) -> None:
        self.fields = {field.name: field for field in fields}
        self._required = [field.name for field in fields if field.required]

    def check(self, params: object) -> dict[str, Any]:
        """The parameters without their nil values, or `InvalidParamsError`."""
        if type(params) is not dict:
            raise InvalidParamsError("`params` must be a map")
        checked = {}
        for name, value in params.items():
            field = self.fields.get(name)
            if field is None:
                known = ", ".join(self.fields) or "none"
                raise InvalidParamsError(f"unknown parameter {name[:40]!r}; the parameters are: {known}")
            if value is not None:
                if not field.shape.accepts(value):
                    raise InvalidParamsError(f"`{name}` must be: {field.shape.label}", {"param": name})
                checked[name] = value
        for name in self._required:
            if name not in checked:
                raise InvalidParamsError(f"`{name}` is required", {"param": name})
        return checked

    def accepts(self, value: object) -> bool:
        try:
            self.check(value)
        except InvalidParamsError:
            return False
        return True

    @property
    def schema(self) -> dict[str, Any]:
        properties = {
            name: {**(field.shape if field.required else either(field.shape, NIL)).schema, "description": field.doc}
            for name, field in self.fields.items()
        }
        return {"type": "object", "properties": properties, "required": self._required, "additionalProperties": False}


class Method(NamedTuple):
    name: str
    doc: str
    params: Record
    result: Record | None  # None for a notification


RECORDS: dict[str, Record] = {}


def named(name: str, *fields: Field) -> Shape:
    """A record that other messages refer to by name."""
    record = RECORDS[name] = Record(*fields)
    return Shape(name, {"$ref": f"#/$defs/{name}"}, record.accepts)


def either(*shapes: Shape) -> Shape:
    label, schema = " or ".join(shape.label for shape in shapes), {"anyOf": [shape.schema for shape in shapes]}
    return Shape(label, schema, lambda value: any(shape.accepts(value) for shape in shapes))


def choice(*words: str) -> Shape:
    return Shape(" or ".join(f'"{word}"' for word in words), {"enum": list(words)}, lambda value: value in words)


def list_of(item: Shape) -> Shape:
    schema = {"type": "array", "items": item.schema}
    return Shape(f"list of {item.label}", schema, lambda value: type(value) is list and all(map(item.accepts, value)))


def map_of(item: Shape) -> Shape:
    def accepts(value: object) -> bool:
        return type(value) is dict and all(type(key) is str and item.accepts(each) for key, each in value.items())

    return Shape(f"map of {item.label}", {"type": "object", "additionalProperties": item.schema}, accepts)


def integer(low: int, high: int) -> Shape:
    schema = {"type": "integer", "minimum": low, "maximum": high}
    return Shape(f"integer from {low} to {high}", schema, lambda value: type(value) is int and low <= value <= high)


def positive_number(high: float) -> Shape:
    schema = {"type": "number", "exclusiveMinimum": 0, "maximum": high}
    label = f"number above 0, at most {high:g}"
    return Shape(label, schema, lambda value: type(value) in (int, float) and 0 < value <= high)


def short_text(length: int) -> Shape:
    def accepts(value: object) -> bool:
        return type(value) is str and 0 < len(value) <= length and value.isprintable()

    return Shape(
        f"1 to {length} printable characters", {"type": "string", "minLength": 1, "maxLength": length}, accepts
    )


NIL = Shape("nil", {"type": "null"}, lambda value: value is None)
TEXT = Shape("string", {"type": "string"}, lambda value: type(value) is str)
FLAG = Shape("boolean", {"type": "boolean"}, lambda value: type(value) is bool)
INTEGER = Shape("integer", {"type": "integer"}, lambda value: type(value) is int)
NUMBER = Shape("number", {"type": "number"}, lambda value: type(value) in (int, float))
MAP = Shape("map", {"type": "object"}, lambda value: type(value) is dict)
EXPRESSION = Shape(
    "expression", {"type": ["string", "array", "number"]}, lambda value: type(value) in (str, list, int, float)
)
