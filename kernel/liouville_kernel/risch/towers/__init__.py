"""Radicals over a monomial, nested or not, reduced to a curve with parameters and to the field below."""
