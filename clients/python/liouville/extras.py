"""Packages that only one frontend needs."""

from importlib.util import find_spec


def missing(module: str, extra: str) -> str | None:
    """What to tell the user, unless the module is there."""
    if find_spec(module) is not None:
        return None
    return f'this needs the package {module}; in your clone of Liouville, run: pip install ".[{extra}]"'
