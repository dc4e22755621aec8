"""Definite integrals over real intervals: exact, divergent, or enclosed in a ball."""

from liouville_kernel.definite.driver import integrate_definite
from liouville_kernel.definite.verdict import DefiniteVerdict

__all__ = ["DefiniteVerdict", "integrate_definite"]
