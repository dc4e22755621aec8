"""The files that a document takes its macros from. Only those in its own tree are read."""

import contextlib
import os
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from liouville.proofreader.declarations import Declaration, Definition, Inclusion, Macros, declarations
from liouville.proofreader.expansion import Expansion, Notice
from liouville.proofreader.formulas import visible
from liouville.proofreader.packages import STANDARD
from liouville.textfile import UndecodableError, open_lines

_NAMED_ROOT = re.compile(
    r"^\s*%\s*!\s*(?i:tex\s+root)\s*=[ \t]*(\S[^\r\n]*)|\\documentclass\s*\[([^\]\n]+)\]\s*\{subfiles\}", re.MULTILINE
)
_ROOT_NAMED_WITHIN = 2000
_LEVELS_UP, _MAX_CANDIDATES, _MAX_DEPTH, _MAX_BYTES = 2, 200, 40, 20 << 20
_TEX_SUFFIXES = (".tex", ".ltx", ".sty", ".cls", ".def", ".inc", ".tikz", "")


def read_text(path: str | Path) -> str:
    """Older manuscripts are in 8-bit encodings, which all agree on the ASCII of their formulas."""
    try:
        return "\n".join(open_lines(path))
    except UndecodableError:
        data = b"" if path == "-" else Path(path).read_bytes()
        if not data or b"\0" in data:
            raise
        return re.sub(r"\r\n?", "\n", data.decode("latin-1"))


def _declared_in(path: Path) -> Sequence[Declaration]:
    try:
        status = path.stat()
        return _declared(path, status.st_mtime_ns, status.st_size) if status.st_size < _MAX_BYTES else ()
    except (OSError, UndecodableError):
        return ()


@lru_cache(maxsize=4096)
def _declared(path: Path, *stamp: int) -> Sequence[Declaration]:
    return list(declarations(visible(read_text(path), markdown=False)))


def _is_root(declared: Sequence[Declaration]) -> bool:
    return any(isinstance(each, Inclusion) and each.suffix == ".cls" and each.name != "subfiles" for each in declared)


class _Walk:
    """Follows the inputs of a root document, each once, and keeps the macros that are in force."""

    def __init__(self, macros: Macros, tree: Path | None, goal: Path | None = None) -> None:
        self.macros, self.tree, self._goal = dict(macros), tree, goal
        self.reached = False
        self.inputs: dict[Path, None] = {}
        self.notices: list[Notice] = []
        self.open: list[Path] = []
        self._offset = 0

    def declare(self, declaration: Declaration) -> None:
        if len(self.open) <= 1:
            self._offset = declaration.span[0]
        if isinstance(declaration, Definition):
            declaration.enter(self.macros)
        elif (path := self._find(declaration)) is None:
            return
        elif path in self.open:
            if declaration.suffix == ".tex":
                circle = [each.name for each in (*self.open[self.open.index(path) :], path)]
                self._note(f"these files input each other in a circle: {', '.join(circle)}")
        elif len(self.open) > _MAX_DEPTH:
            self._note(f"inputs are nested more than {_MAX_DEPTH} deep")
        elif path not in self.inputs:
            self.read(path)

    def read(self, path: Path) -> None:
        self.inputs[path] = None
        self.reached |= path == self._goal
        self.open.append(path)
        for declaration in _declared_in(path):
            if not self.reached:
                self.declare(declaration)
        self.open.pop()

    def _note(self, message: str) -> None:
        self.notices.append(Notice(self._offset, message))

    def _find(self, inclusion: Inclusion) -> Path | None:
        if self.tree is None or "\0" in inclusion.name:
            return None
        names = [inclusion.name + inclusion.suffix, *[inclusion.name] * (inclusion.suffix == ".tex")]
        paths = [
            Path(os.path.realpath(folder / name)) for folder in (self.tree, self.open[-1].parent) for name in names
        ]
        inside = [path for path in paths if path.is_relative_to(self.tree)]
        found = next((path for path in inside if path.suffix in _TEX_SUFFIXES and os.path.isfile(path)), None)
        if found is None and paths[0] not in inside and paths[len(names)] not in inside:
            self._note(f"{inclusion.name} is outside the document's folder, so it is not read; name it as a preamble")
        elif inclusion.suffix == ".tex" and not any(map(os.path.exists, inside)) and "#" not in inclusion.name:
            self._note(f"{inclusion.name} was not found, so its macros and claims are not read")
        return found


class Expanded(NamedTuple):
    expansion: Expansion
    notices: list[Notice]
    inputs: list[Path]


class Project:
    """`preambles` are read for every document. Its root is looked for in the `folders`, if they hold it."""

    def __init__(self, preambles: Sequence[Path] = (), folders: Sequence[Path] = ()) -> None:
        self._preambles = [path.resolve() for path in preambles]
        self._folders = [path.resolve() for path in folders]

    def expand(self, text: str, markdown: bool, path: Path | None = None) -> Expanded:
        """Without a `path`, the text names no file."""
        shown, macros, tree = visible(text, markdown), STANDARD, None
        declared = list(declarations(shown))
        for preamble in self._preambles:
            (walk := _Walk(macros, preamble.parent)).read(preamble)
            macros = walk.macros
        if path is not None:
            path = path.resolve()
            root = None if markdown or _is_root(declared) else self._from_root(path, text, macros)
            macros, tree = (root.macros, root.tree) if root else (macros, path.parent)
        walk = _Walk(macros, tree)
        walk.open += [path] if path else []
        expansion = Expansion(shown, walk.macros, declared, walk.declare)
        inputs = [each for each in walk.inputs if each.suffix in (".tex", ".ltx")]
        return Expanded(expansion, sorted({*walk.notices, *expansion.notices}), inputs)

    def _from_root(self, path: Path, text: str, macros: Macros) -> _Walk | None:
        """The walk of the root document, up to where it reads this file."""
        for root, is_named in self._possible_roots(path, text):
            if root != path and os.path.isfile(root) and _is_root(_declared_in(root)):
                (walk := _Walk(macros, root.parent, path)).read(root)
                if walk.reached or (is_named and self._may_search(root.parent, path)):
                    return walk
        return None

    def _possible_roots(self, path: Path, text: str) -> Iterator[tuple[Path, bool]]:
        if (named := _NAMED_ROOT.search(text, 0, _ROOT_NAMED_WITHIN)) and "\0" not in named[0]:
            name = (named[1] or named[2]).strip().removesuffix(".tex") + ".tex"
            root = Path(os.path.realpath(path.parent / name))
            if path.is_relative_to(root.parent) and root.suffix == ".tex":
                yield root, True
        for folder in list(path.parents)[: _LEVELS_UP + 1]:
            if self._may_search(folder, path):
                with contextlib.suppress(OSError):
                    found = sorted(folder.glob("*.tex"))[:_MAX_CANDIDATES]
                    yield from ((each, False) for each in found if not each.is_symlink())

    def _may_search(self, folder: Path, path: Path) -> bool:
        in_repository = any(os.path.exists(each / ".git") for each in (folder, *folder.parents))
        return folder == path.parent or in_repository or any(map(folder.is_relative_to, self._folders))
