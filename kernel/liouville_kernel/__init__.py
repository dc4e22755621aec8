"""The Liouville kernel. Private: programs use the `liouville` package or the wire protocol."""
