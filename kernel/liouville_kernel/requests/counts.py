"""A worker's part of `stats`."""

from typing import Any

from liouville_kernel.algebra.caches import cache_stats
from liouville_kernel.requests.handler import Stage


def cache_counts(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    return dict(cache_stats())
