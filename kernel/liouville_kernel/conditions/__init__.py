"""Conditions on real parameters, what follows from them, and points that meet them."""
