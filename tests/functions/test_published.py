"""What clients, editors and the manual say of the functions is what the records say."""

import runpy
from pathlib import Path

from liouville_kernel.syntax import read

ROOT = Path(__file__).parents[2]


def test_the_published_names_are_current():
    for path, text in runpy.run_path(str(ROOT / "tools/publish_functions.py"))["produced"]().items():
        assert path.read_text(encoding="utf-8") == text, "run: python tools/publish_functions.py"


def test_each_row_of_the_manual_is_one_expression():
    table = (ROOT / "docs/functions.md").read_text(encoding="utf-8").split("| LaTeX |\n")[1].split("\n\n")[0]
    for line in table.splitlines()[1:]:
        cells = dict(zip(("sympy", "maxima", "mathematica", "latex"), line.strip("| `").split("` | `"), strict=True))
        if "sinc" in line:
            assert cells.pop("maxima") == "sin(z)/z"
        assert len({read(text, syntax, typed=True).expr for syntax, text in cells.items()}) == 1, line
