"""Expression trees, parsers and printers."""
