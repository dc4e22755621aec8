"""Batches: lines in, JSON records out, in order and in constant memory."""
