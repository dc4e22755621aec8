"""Hermite reduction, which leaves only simple poles."""
