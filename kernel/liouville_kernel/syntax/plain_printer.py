"""Printing plain text."""

import re
from typing import ClassVar, Final

from liouville_kernel.expressions.tree import Expr, number
from liouville_kernel.functions.table import CONSTANTS, FUNCTIONS
from liouville_kernel.syntax.decimals import is_numeral
from liouville_kernel.syntax.functions import SPELLINGS, shares_its_name
from liouville_kernel.syntax.printer import Printer
from liouville_kernel.syntax.real_functions import REAL_ROOT, with_real_roots
from liouville_kernel.syntax.words import GREEK, GREEK_NAMES, PLAIN_CONSTANTS, PRIME, SHARED_CONSTANTS, has_primes

_RESPELT: Final = {record.name: record.plain for record in FUNCTIONS if record.plain != record.name}
_UNQUOTED: Final = re.compile(r"[A-Za-df-z][0-9]*|[A-Za-z][A-Za-z0-9]*_[A-Za-z0-9_]+")
_RESERVED_PREFIXES: Final = ("log_", "li_", "elliptic_", "int_", "integral_", "integrate_", "primitive_", "euler_")


class PlainPrinter(Printer):
    constants: ClassVar[dict[str, str]] = {"E": "e", **{name: each.plain for name, each in CONSTANTS.items()}}

    def constant(self, name: str) -> str:
        """What follows the name of a module is never a symbol."""
        spelt = self.constants[name]
        return f"sympy.{spelt}" if spelt in SHARED_CONSTANTS and spelt in self.names else spelt

    def symbol(self, name: str) -> str:
        if is_numeral(name) or (name in self.names and name not in PLAIN_CONSTANTS):
            return name
        if has_primes(name):
            return self.symbol(name.removesuffix(PRIME)) + "'"
        reserved = name in PLAIN_CONSTANTS or name in GREEK or name.lower().startswith(_RESERVED_PREFIXES)
        reserved = reserved or ("_" in name and (name.lower() in SPELLINGS or name in SHARED_CONSTANTS))
        return name if not reserved and (name in GREEK_NAMES or _UNQUOTED.fullmatch(name)) else f'"{name}"'

    def quotient(self, above: list[Expr], below: list[Expr]) -> str:
        return super().quotient(with_real_roots(above), with_real_roots(below))

    def call(self, name: str, args: tuple[Expr, ...]) -> str:
        if name == REAL_ROOT:
            return super().call("cbrt", args[:1]) if args[1] == number(3) else super().call("root", args)
        if len(args) == 1 and name in self.names and shares_its_name(name):
            return super().call(f"sympy.{name}", args)
        return super().call(_RESPELT.get(name, name), args)
