"""A call's arguments as the plain data of a request."""

import sys
from collections.abc import Mapping
from typing import Any

from liouville.results import Adjoined


def is_sympy(value: Any) -> bool:
    """Whoever has a SymPy object has imported SymPy, so it is never imported here."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, (sympy.Basic, sympy.MatrixBase))


def _holds_sympy(value: Any) -> bool:
    return any(map(_holds_sympy, value)) if isinstance(value, list | tuple | Mapping) else is_sympy(value)


def _plain(value: Any) -> Any:
    if isinstance(value, Adjoined):
        return str(value)
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if type(value) is int and value.bit_length() > 63:  # too wide for msgpack
        return str(value)
    return dict(value) if isinstance(value, Mapping) else value


def params_of(method: str, arguments: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """The parameters, and the signs that SymPy symbols among them were declared to have."""
    params = {name: _plain(value) for name, value in arguments.items() if value is not None}
    if "sympy" not in sys.modules or not any(map(_holds_sympy, params.values())):
        return params, {}
    from liouville.client.sympy_arguments import translated

    return translated(method, params)
