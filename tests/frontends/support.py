import os
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# Its partial fractions have a hundred thousand terms: it runs until it is stopped.
ENDLESS = "1/((x^2 + a)^90000*(x^3 + b*x + 1)^90000)"


def examples(page, language):
    """The code blocks of a page of the manual."""
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def require(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"needs {what}")


def scratch_contexts(kernel):
    return [each.name for each in kernel.contexts() if each.name.startswith("scratch/")]
