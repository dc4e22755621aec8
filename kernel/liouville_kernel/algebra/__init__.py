"""Polynomials, fractions, linear algebra and ball arithmetic: the only importer of FLINT."""
