"""From field elements to short, real, continuous formulas."""
