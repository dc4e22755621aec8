"""Definite integrals over real intervals: exact, divergent, or enclosed in a ball."""

from liouville_kernel.engine.definite.driver import integrate_definite
from liouville_kernel.engine.definite.verdict import DefiniteVerdict

__all__ = ["DefiniteVerdict", "integrate_definite"]
