"""Derivatives, and the verification of antiderivatives that others found."""
