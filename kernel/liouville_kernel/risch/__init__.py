"""The decision procedure, on field elements."""
