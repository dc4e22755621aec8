"""Whole requests on expression trees: build the tower, decide, check, present."""
