"""The parts of `liouville.sympy`."""
