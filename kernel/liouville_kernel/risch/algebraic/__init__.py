"""Integrands whose tower has a radical on top."""
