"""The expression tree."""
