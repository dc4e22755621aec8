"""Differential fields: towers, structure theorems, and the way from trees to field elements."""
