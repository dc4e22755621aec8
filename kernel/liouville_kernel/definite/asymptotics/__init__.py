"""A function near a point: series, limits and explicit bounds."""
