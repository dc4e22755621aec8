"""Results in a notebook, and the tutorial in a real one."""

import base64
import re
from html.parser import HTMLParser

import nbformat
import pytest
from markdown_it import MarkdownIt
from nbclient import NotebookClient
from tests.frontends.support import ROOT
from tests.service.harness import PATIENCE

from liouville.display.markup import Math, Sheet, sentence
from liouville.results import Integral

AWKWARD = r"<b>x</b> &amp; $a$ \(b\) \input{c} **d** _e_ [f](g) `h` ~~i~~ www.example.org 5% #1 x^2 | }"


class Page(HTMLParser):
    def __init__(self, markdown):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(MarkdownIt("commonmark").enable("strikethrough").render(markdown))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


def test_the_tutorial(tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    notebook = nbformat.read(ROOT / "docs/tutorial.ipynb", as_version=4)
    NotebookClient(notebook, timeout=int(3 * PATIENCE), startup_timeout=int(3 * PATIENCE)).execute()
    shown = {}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            (output,) = [each for each in cell.outputs if each.output_type != "stream"]
            shown[cell.id] = output.data
    for name in ("poles", "area", "jumps"):
        assert base64.b64decode(shown.pop(name)["image/png"]).startswith(b"\x89PNG")
    assert shown.pop("number")["text/plain"].startswith("0.78343051071213")
    wanted = {
        "first": [r"\int x e^{x^{2}}\,dx = \frac{e^{x^{2}}}{2}$", "**elementary**"],
        "proof": [r"\operatorname{erf}", "**nonelementary**", "<details><summary>Steps</summary>"],
        "cases": [r"= \frac{1}{a^{2} + 1}$", "- assuming $a > 0$", r"- if $a \le 0$&#58; divergent"],
        "warning": ["- warning&#58; a/b c is read as"],
        "verify": ["**incorrect**", "the derivative is"],
        "equation": ["C_{1}", "**liouvillian**"],
        "magic": [r"\lfloor"],
        "lesson": ["+ C$", "<details>", "parts"],
    }
    assert shown.keys() == wanted.keys()
    for name, parts in wanted.items():
        assert [part for part in parts if part not in shown[name]["text/markdown"]] == [], name


def test_words_stay_words_in_markdown():
    page = Page(Sheet([], notes=[[AWKWARD + "\n\n# title"]]).markdown())
    assert page.tags == {"ul", "li", "span"}
    assert "".join(page.texts).strip() == AWKWARD + "  # title"
    assert {text for text in page.texts if "$" in text or "\\" in text} == {"$", "\\"}  # so MathJax pairs none


def test_words_stay_words_in_latex():
    latex = Sheet([AWKWARD]).latex().removeprefix(r"$\displaystyle ").removesuffix("$")
    assert set(re.findall(r"\\([a-zA-Z]+)", latex)) == {"text", "backslash", "sim", "hat"}
    bare = re.sub(r"\\.", "", latex)
    assert not set(bare) & set("$%&#_^~") and bare.count("{") == bare.count("}")


def test_a_sentence_of_the_kernel_is_split_into_words_and_formulas():
    row = sentence(r"\text{\{50\%\} of \textbackslash{}a is }x_{1}\text{ != }\frac{1}{2}")
    assert row == [r"{50%} of \a is ", "x_{1}", r"\ne", r"\frac{1}{2}"]
    assert [isinstance(part, Math) for part in row] == [False, True, True, True]


@pytest.mark.parametrize("form", ["_repr_latex_", "_repr_markdown_"])
def test_both_forms_say_all(kernel, form):
    def shown(*question, **options):
        return getattr(kernel.integrate(*question, **options), form)()

    assert r"\operatorname{PV}" in shown("1/x", lower=-1, upper=2, principal_value=True)
    assert r"\int \left(x + 1\right)\,dx" in shown("x + 1")
    assert "the strategy was" in shown("exp(x)", steps=True)
    assert r"\mathit{input}" in shown("input*x", syntax="sympy")
    assert r"n \ne -1" in shown("x^n", output="tree")
    assert "0.78343" in shown("x^x", lower=0, upper=1)
    assert "x + 1" in getattr(kernel.partial_fractions("1/(x^2 - 1)"), form)()
    reply = kernel.integrate("x").as_dict()
    assert r"\input" not in getattr(Integral(reply | {"warnings": [AWKWARD]}), form)()


def test_what_the_request_assumed_is_shown(kernel):
    assert "given n integer" in kernel.integrate("sin(n*x)^2", lower=0, upper="pi", assume=["n integer"])._repr_latex_()
    assert "given a negative" in kernel.explain("sqrt(a^2)*x", assume={"a": "negative"})._repr_markdown_()
