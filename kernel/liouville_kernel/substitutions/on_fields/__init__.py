"""Invertible changes of variable: isomorphisms of differential fields, so verdicts carry over."""
