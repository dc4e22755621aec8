"""Definite integrals in elliptic and hypergeometric functions, against mpmath's quadrature."""
