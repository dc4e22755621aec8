"""Expression trees, parsers and printers."""

from .dialects import SYNTAXES, choose_variable, read, render
from .reading import Reading

__all__ = ["SYNTAXES", "Reading", "choose_variable", "read", "render"]
