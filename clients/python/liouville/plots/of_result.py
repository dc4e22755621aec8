"""`Integral.plot`: the question that gave a result is put to its kernel again, for the points."""

from collections.abc import Mapping
from typing import Any

import liouville
from liouville.extras import missing
from liouville_protocol.errors import InvalidParamsError
from liouville_protocol.messages import METHODS


def plot(location: Mapping[str, Any], asked: Mapping[str, Any], variable: str, given: Mapping[str, Any]) -> Any:
    if advice := missing("matplotlib", "plot"):
        raise ModuleNotFoundError(advice, name="matplotlib")
    from liouville.plots.figure import draw

    params = {name: value for name, value in asked.items() if name in METHODS["plot"].params.fields}
    params |= {"output": "plain", "latex": True}
    params["values"] = {name: _number(value) for name, value in given.items() if name != variable}
    if variable in given:
        if not isinstance(given[variable], tuple | list):
            raise InvalidParamsError(f"{variable} is the variable, so it takes a range, as in plot({variable}=(0, 5))")
        params["range"] = [_number(end) for end in given[variable]]
    with liouville.connect(**location) as kernel:
        try:
            return draw(kernel.request("plot", params), params.get("principal_value", False))
        except InvalidParamsError as error:
            if "missing" not in error.data:
                raise
            example = ", ".join(f"{name}=1" for name in error.data["missing"])
            raise InvalidParamsError(f"{error.message}, as in plot({example})", error.data) from None


def _number(value: Any) -> Any:
    """Integers, fractions and SymPy's numbers print as text that the kernel reads."""
    return float(value) if isinstance(value, float) else str(value)
