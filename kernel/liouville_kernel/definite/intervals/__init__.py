"""Real intervals, the zeros of functions on them, and the pieces on which a function is analytic."""
