"""Integrands that are not one analytic formula: steps, deltas, inner integrals and principal values."""
