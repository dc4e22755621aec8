"""Exact places and sizes of jumps, and forms without them. Few requests come here, so it is not compiled."""
