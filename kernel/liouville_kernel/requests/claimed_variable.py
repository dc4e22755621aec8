"""The variable of `verify`, where the request names none."""

import re
from typing import Final

from liouville_kernel.expressions.tree import Expr, Sym, add, terms_of

_USUAL: Final = ("x", "t", "u", "y", "z", "s", "r", "v", "w", "theta", "phi", "tau")
_CONSTANT_OF_INTEGRATION: Final = re.compile(r"[CcK]_?[0-9]*")


def claimed_variable(integrand: Expr, claim: Expr) -> tuple[str, bool]:
    """The variable, and whether it is a guess among several names."""
    own = integrand.free
    if "x" in own:
        return "x", False
    terms = [term for term in terms_of(claim) if not _is_constant_of_integration(term, own)]
    names = own.union(*[term.free for term in terms if not own or not own.isdisjoint(term.free)])
    if len(names) < 2:
        return next(iter(names), "x"), False
    usual = [name for name in _USUAL if name in names]
    # The integrand is constant if the claim is its product with a new name.
    for name in [*usual, *sorted(names - own)[:8]]:
        if name not in own and add(*[term / Sym(name) for term in terms if name in term.free]) == integrand:
            return name, True
    if usual:
        return usual[0], True
    return (next(iter(own)) if len(own) == 1 else "x"), True


def _is_constant_of_integration(term: Expr, own: frozenset[str]) -> bool:
    return type(term) is Sym and term.name not in own and _CONSTANT_OF_INTEGRATION.fullmatch(term.name) is not None
