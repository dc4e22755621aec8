"""Importing the machine code that the installation made of the busiest modules, in place of their sources.

It is kept apart from the sources and is used only while they are unchanged, so an edit always takes effect.
"""

import os
import sys
from collections.abc import Iterable, Sequence
from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, ModuleSpec
from importlib.util import source_hash, spec_from_file_location
from types import ModuleType

PACKAGE = os.path.dirname(__file__)
FOLDER = os.path.join(PACKAGE, "_native")
LIBRARY = "liouville_kernel__mypyc"  # holds the code of all the modules
MANIFEST = "manifest.txt"  # the digest of the sources, then the names of the modules


def digest_of(modules: Iterable[str]) -> str:
    """Changes with these sources and with the interpreter."""
    parts = [EXTENSION_SUFFIXES[0].encode()]
    for module in modules:
        with open(os.path.join(PACKAGE, *module.split(".")[1:]) + ".py", "rb", buffering=0) as source:
            parts.append(source.read())
    return source_hash(b"\0".join(parts)).hex()


class _Finder:
    def __init__(self, modules: Iterable[str]) -> None:
        self._modules = frozenset((LIBRARY, *modules))

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in self._modules:
            return None
        location = os.path.join(FOLDER, name + EXTENSION_SUFFIXES[0])
        return spec_from_file_location(name, location, loader=ExtensionFileLoader(name, location))


def load_if_current() -> bool:
    """Whether the compiled modules will be used. They call each other directly, so it is all of them or none."""
    if os.environ.get("LIOUVILLE_COMPILED") == "0":
        return False
    try:
        with open(os.path.join(FOLDER, MANIFEST), encoding="ascii") as manifest:
            digest, *modules = manifest.read().split()
        if digest != digest_of(modules):
            return False
    except (OSError, ValueError):
        return False
    sys.meta_path.insert(0, _Finder(modules))
    return True
