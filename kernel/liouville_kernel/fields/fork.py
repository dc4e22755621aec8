"""A copy of a built field that grows on its own. Polynomials and trees are shared, so nothing is computed again."""

from enum import Enum
from functools import cache
from types import BuiltinMethodType, MethodType
from typing import Any

from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import Irreducible, Space
from liouville_kernel.algebra.rationals import Rational
from liouville_kernel.algebra.ring import Element, Ring
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.fields.builder import Builder

_CONTAINERS = (dict, list, set, tuple, BuiltinMethodType, MethodType)


def fork(builder: Builder) -> Builder:
    """Nothing done with the result can change `builder` or its field."""
    copied: Builder = _Copier(builder.ring).carry(builder)
    return copied


@cache
def _is_shared(kind: type) -> bool:
    """Whether values of this type are immutable and hold no element."""
    if issubclass(kind, (Expr, Enum, Irreducible, Space, Poly, Rational)):
        return True
    return not (issubclass(kind, _CONTAINERS) or kind.__module__.startswith("liouville_kernel."))


def _attributes(value: object) -> list[str]:
    """Of a compiled class or an interpreted one. A compiled class must be marked `serializable` to be copied."""
    return [*getattr(value, "__mypyc_attrs__", ()), *getattr(value, "__dict__", ())]


class _Copier:
    """A deep copy that moves every element to a fork of its ring."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring.fork()
        self._copies: dict[int, Any] = {id(ring): self.ring}
        self._alive: list[object] = []  # compiled classes make a new tuple at each reading, whose id could recur

    def carry(self, value: Any) -> Any:
        kind: type = type(value)
        if kind is Element:
            return self.ring.adopt(value)
        if _is_shared(kind):
            return value
        copied = self._copies.get(id(value))
        if copied is None:
            self._alive.append(value)
            copied = self._copies[id(value)] = self._copy(value)
        return copied

    def _copy(self, value: Any) -> Any:
        carry = self.carry
        kind: Any = type(value)
        if kind is dict:
            return {carry(key): carry(item) for key, item in value.items()}
        if kind in (list, set, tuple):
            return kind(map(carry, value))
        if isinstance(value, tuple):
            return kind(*map(carry, value))
        if kind in (MethodType, BuiltinMethodType):
            return getattr(carry(value.__self__), value.__name__)
        # Registered before it is filled, since a builder and its parts refer to each other.
        copied = self._copies[id(value)] = kind.__new__(kind)
        for name in _attributes(value):
            setattr(copied, name, carry(getattr(value, name)))
        return copied
