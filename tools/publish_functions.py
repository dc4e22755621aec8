"""Write the names of the kernel's functions where clients and readers find them: `publish_functions.py`."""

import re
from pathlib import Path

from liouville_kernel.expressions.tree import Expr, Sym, call
from liouville_kernel.functions.table import CONSTANTS, FUNCTIONS
from liouville_kernel.syntax import render
from liouville_kernel.syntax.spellings import Spelling

ROOT = Path(__file__).resolve().parent.parent
_SYNTAXES = ("sympy", "maxima", "mathematica", "latex")
_REWRITTEN = ("ln", "sqrt", "cbrt", "root", "max", "min", "Heaviside")  # on reading, so they have no records
_LISTED = [record for record in FUNCTIONS if record.listed]
_NAMES = [*dict.fromkeys(record.plain for record in _LISTED), *_REWRITTEN]

_MODULE = '''"""The kernel's functions and constants. Written from its records by tools/publish_functions.py."""

from typing import NamedTuple


class Signature(NamedTuple):
    name: str  # in a tree, where the arguments are flat
    arity: int
    sympy: str
    lists: tuple[int, ...]  # the lengths of the lists that SymPy takes its first arguments in
    entire: bool
    reserved: bool  # else a symbol may have the same name


SIGNATURES = (
{signatures})
CONSTANTS = (
{constants})
# As plain text has them.
FUNCTION_NAMES = (
{names})
'''


def _module() -> str:
    signatures = []
    for record in FUNCTIONS:
        sympy = Spelling(record, record.sympy)
        fields = f'"{record.name}", {record.arity}, "{sympy.head}", {tuple(sympy.lists)}'
        signatures.append(f"    Signature({fields}, entire={record.entire}, reserved={record.reserved}),\n")
    constants, names = ("".join(f'    "{name}",\n' for name in each) for each in (CONSTANTS, _NAMES))
    return _MODULE.format(signatures="".join(signatures), constants=constants, names=names)


def _table() -> str:
    trees: list[Expr] = [constant.tree for constant in CONSTANTS.values()]
    for record in _LISTED:
        if not (record.elementary and record.reserved and record.piecewise is None):
            orders = iter("abcdfghklmnpqrsuvw")
            args = [Sym("z" if k == record.argument else next(orders)) for k in range(record.arity)]
            trees.append(call(record.name, *args))
    rows = ["| " + " | ".join(f"`{render(tree, syntax)}`" for syntax in _SYNTAXES) + " |\n" for tree in trees]
    return "".join(rows).replace(r"\left|", r"\lvert ").replace(r"\right|", r" \rvert")


def _between(path: str, before: str, after: str, text: str) -> tuple[Path, str]:
    pattern = f"(?<={re.escape(before)}).*?(?={re.escape(after)})"
    changed, count = re.subn(pattern, lambda _: text, (ROOT / path).read_text("utf-8"), count=1, flags=re.DOTALL)
    if not count:
        raise ValueError(f"{path} has no place for the functions")
    return ROOT / path, changed


def produced() -> dict[Path, str]:
    letters = {record.plain for record in FUNCTIONS if record.letter}
    inverses = ["arc" + record.name[1:] for record in FUNCTIONS if "arc" + record.name[1:] in record.aliases]
    shown = [name for name in (*_NAMES, *inverses) if name not in letters]
    return dict(
        [
            (ROOT / "protocol/liouville_protocol/functions.py", _module()),
            _between("docs/functions.md", "| LaTeX |\n| --- | --- | --- | --- |\n", "| `RootSum", _table()),
            _between(
                "clients/vscode/syntaxes/liouville.tmLanguage.json",
                '"support.function.liouville",\n      "match": "(?<!\\\\p{L})(',
                ")(?!",
                "|".join(shown),
            ),
            _between(
                "clients/neovim/syntax/liouville.vim", r"liouvilleFunction /\a\@<!\(", r"\)\a\@!/", r"\|".join(shown)
            ),
        ]
    )


if __name__ == "__main__":
    for place, content in produced().items():
        place.write_text(content, encoding="utf-8")
