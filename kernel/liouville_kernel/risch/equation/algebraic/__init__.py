"""The Risch equation over a tower of radicals, nested or not, above the variable or a monomial (Bronstein, 1990)."""
