"""The integration algorithms, on field elements."""
