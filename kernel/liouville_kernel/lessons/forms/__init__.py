"""The algebra of a calculus course, on trees: cancelling, multiplying out, identities and signs."""
