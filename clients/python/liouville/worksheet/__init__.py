"""Worksheets: the line language of `.liou` files, the REPL and the IPython magic."""
