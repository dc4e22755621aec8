"""Indefinite integrals of trees: the table of strategies, and the two checks."""
