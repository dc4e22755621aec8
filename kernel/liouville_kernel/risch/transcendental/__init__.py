"""Integrands whose tower has a monomial on top."""
