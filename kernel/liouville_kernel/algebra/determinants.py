"""Determinants in ball arithmetic."""

from flint import acb_mat

from liouville_kernel.algebra.balls import Ball


def is_regular(rows: list[list[Ball]]) -> bool:
    """Whether every square matrix within these balls is invertible. False may only mean that they are too wide."""
    determinant = acb_mat(rows).det()
    return bool(determinant.is_finite() and not determinant.contains(0))
