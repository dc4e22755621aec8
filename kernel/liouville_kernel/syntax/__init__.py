"""Expression trees, parsers and printers."""

from liouville_kernel.syntax.dialects import SYNTAXES, choose_variable, read, render
from liouville_kernel.syntax.reading import Reading

__all__ = ["SYNTAXES", "Reading", "choose_variable", "read", "render"]
