"""Linear differential equations of order one and two: Kovacic's algorithm, and closed forms beyond it."""
