"""The Liouville kernel. Private: programs use the `liouville` package or the wire protocol."""

from liouville_kernel.native import load_if_current

COMPILED = load_if_current()
