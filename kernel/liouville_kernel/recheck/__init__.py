"""The checker of certificates. It shares arithmetic and the reading of text with the search, and nothing else.

One rule makes it sound: every equation that it uses is an identity of polynomials, and every inequation is a ball
that excludes zero. So constants need not be independent. docs/certificates.md gives the format and the theorems.
"""
