"""Exact constants: their signs, their real and imaginary parts, their values as balls, and their forms."""
