"""Derivations by the methods of a calculus course. One tree of steps is both the answer and its explanation."""
