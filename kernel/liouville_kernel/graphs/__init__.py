"""Points on the graph of a function, for drawing it. They are floats, and prove nothing."""
