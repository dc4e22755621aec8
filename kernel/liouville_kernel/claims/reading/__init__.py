"""A side of an equation as a tree, once for each way of reading it.

The readers of `syntax` take one integral and settle each ambiguity by a rule. A proofreader needs integrals, limits and
evaluation bars anywhere in a formula, and all the readings. The names of functions are shared.
"""
