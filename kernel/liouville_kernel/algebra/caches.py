"""Bounded, counted memo tables. What they hold depends on the key alone, so they never change an answer."""

from collections.abc import Hashable
from typing import Any, Final, Generic, TypeVar

V = TypeVar("V")
_ALL: Final[list["Cache[Any]"]] = []
_ENTRY_OVERHEAD: Final = 400


class Cache(Generic[V]):
    """Holds about `capacity` bytes in two generations: what goes unused for a whole generation is dropped."""

    def __init__(self, name: str, capacity: int) -> None:
        self.name, self.capacity = name, capacity
        self.hits = self.misses = self._young_bytes = 0
        self._young: dict[Hashable, tuple[V, int]] = {}
        self._old: dict[Hashable, tuple[V, int]] = {}
        _ALL.append(self)

    def get(self, key: Hashable) -> V | None:
        entry = self._young.get(key)
        if entry is None:
            entry = self._old.pop(key, None)
            if entry is None:
                self.misses += 1
                return None
            self.put(key, *entry)
        self.hits += 1
        return entry[0]

    def put(self, key: Hashable, value: V, size: int) -> None:
        if 4 * size > self.capacity:
            return
        if 2 * self._young_bytes > self.capacity:
            self._old, self._young, self._young_bytes = self._young, {}, 0
        self._young[key] = value, size
        self._young_bytes += size + _ENTRY_OVERHEAD

    def clear(self) -> None:
        self._old, self._young, self._young_bytes = {}, {}, 0

    def __len__(self) -> int:
        return len(self._young) + len(self._old)


def cache_stats() -> dict[str, dict[str, int]]:
    return {cache.name: {"hits": cache.hits, "misses": cache.misses, "size": len(cache)} for cache in _ALL}


def clear_caches() -> None:
    for cache in _ALL:
        cache.clear()
