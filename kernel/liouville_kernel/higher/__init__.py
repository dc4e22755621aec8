"""Antiderivatives in elliptic integrals and in hypergeometric functions of one and two variables."""
