"""Judging the equalities that a document states, under every reading that an author could mean."""
