"""Clients of the Liouville kernel."""
