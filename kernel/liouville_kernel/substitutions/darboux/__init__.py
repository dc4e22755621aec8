"""Integrands as rational functions times products of powers, in a suitable variable, and the changes of that variable.

The powers stay the user's own trees. Only their logarithmic derivative enters the algebra, and that is the same on
every branch.
"""
