"""Leaving a deep computation that cannot decide."""

from liouville_kernel.integrals.reasons import Gap


class GapError(Exception):
    """A hypothesis of the method could not be established."""

    def __init__(self, missing: Gap) -> None:
        super().__init__(missing.value)
        self.missing = missing
