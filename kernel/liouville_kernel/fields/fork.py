"""A copy of a built field that grows on its own. Polynomials and trees are shared, so nothing is computed again."""

from enum import Enum
from functools import cache
from types import CellType, FunctionType, MethodType
from typing import Any

from liouville_kernel.algebra.polynomials import Irreducible, Space
from liouville_kernel.algebra.ring import Element, Ring
from liouville_kernel.fields.builder import Builder
from liouville_kernel.syntax.tree import Expr

_CONTAINERS = (dict, list, set, tuple, FunctionType, MethodType)


def fork(builder: Builder) -> Builder:
    """Nothing done with the result can change `builder` or its field."""
    copied: Builder = _Copier(builder.ring).carry(builder)
    return copied


@cache
def _is_shared(kind: type) -> bool:
    """Whether values of this type are immutable and hold no element."""
    if issubclass(kind, (Expr, Enum, Irreducible, Space)):
        return True
    return not (issubclass(kind, _CONTAINERS) or kind.__module__.startswith("liouville_kernel."))


@cache
def _slots(kind: type) -> tuple[str, ...]:
    return tuple(name for base in kind.__mro__ for name in vars(base).get("__slots__", ()))


class _Copier:
    """A deep copy that moves every element to a fork of its ring, those in closures too."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring.fork()
        self._copies: dict[int, Any] = {id(ring): self.ring}

    def carry(self, value: Any) -> Any:
        kind: type = type(value)
        if kind is Element:
            return self.ring.adopt(value)
        if _is_shared(kind):
            return value
        copied = self._copies.get(id(value))
        if copied is None:
            copied = self._copies[id(value)] = self._copy(value)
        return copied

    def _copy(self, value: Any) -> Any:
        carry = self.carry
        kind: type = type(value)
        if kind is dict:
            return {carry(key): carry(item) for key, item in value.items()}
        if kind in (list, set, tuple):
            return kind(map(carry, value))
        if isinstance(value, tuple):
            return kind(*map(carry, value))
        if kind is MethodType:
            return MethodType(value.__func__, carry(value.__self__))
        if kind is FunctionType:
            cells = tuple(CellType(carry(cell.cell_contents)) for cell in value.__closure__ or ())
            return FunctionType(value.__code__, value.__globals__, None, carry(value.__defaults__), cells)
        # Registered before it is filled, since a builder and its parts refer to each other.
        copied: object = object.__new__(kind)
        self._copies[id(value)] = copied
        for name in (*_slots(kind), *getattr(value, "__dict__", ())):
            object.__setattr__(copied, name, carry(getattr(value, name)))
        return copied
