"""Identities that a field fixed near one point, as atan(x) = asin(x/sqrt(1 + x**2)), carried to other intervals."""
