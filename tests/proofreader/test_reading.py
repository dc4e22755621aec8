"""From a text to its claims, with no kernel."""

import pytest
from tests.proofreader.support import links

from liouville.proofreader.manuscript import Manuscript
from liouville.proofreader.project import Project

CLAIM = r"\int x dx = x"


def read(text, markdown=False):
    return links(Manuscript(text, markdown))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\[ a = b = \int x dx = x = 2x\,. \]", [r"b = \int x dx", CLAIM, "x = 2x"]),
        (r"\(0 < \int x dx = x, \quad x > 0\)", [CLAIM]),
        ("\\begin{align}\\int x dx &= x \\\\[2pt]\n% no\n &\\quad + 1 \\label{a}\\end{align}", [CLAIM + " + 1"]),
        (r"\[\int x dx &= x + \\ & + 1\]", [CLAIM + " + 1"]),
        (r"\[\int x dx &= x \\ -\int t dt &= t\]", [CLAIM, r"-\int t dt = t"]),
        (r"\[\int x dx &= x & \int t dt &= t \\ &= a & &= b\]", [CLAIM, "x = a", r"\int t dt = t", "t = b"]),
        (r"\begin{eqnarray}\int x dx &=& x \\ &=& y\end{eqnarray}", [CLAIM, "x = y"]),
        (r"\[\int x dx &= x \intertext{so, as $a = 1$,} &= y && \text{by parts}\]", [CLAIM, "x = y"]),
        (r"\[\int x dx = x\] \[ = y\]", [CLAIM, "x = y"]),
        (r"\[\boxed{\int x dx = x} \text{ for $x > 0$}\]", [CLAIM]),
        (r"$\int x dx = \begin{cases} x & a > 0 \\ y & a < 0\end{cases}$", [CLAIM, r"\int x dx = y"]),
        (r"$\int x dx \ne x$ $\int x dx \stackrel{?}{=} x$ $\int x dx = $", []),
        (rf"% ${CLAIM}$" + "\n" + rf"\verb|${CLAIM}$| \iffalse ${CLAIM}$ \fi", []),
        (rf"5\% or \$5, a stray $ sign{chr(10) * 2}and ${CLAIM}$", [CLAIM]),
        (rf"\def\be{{\begin{{equation}}}}\def\ee{{\end{{equation}}}} \be {CLAIM} \ee", [CLAIM]),
        (rf"\def\ba#1\ea{{\[#1\]}} \ba {CLAIM} \ea", [CLAIM]),
        (r"\newcommand{\I}[2][x]{\int #2 d#1} $\I{x} = x$ $\I[t]{t} = t$", [CLAIM, r"\int t dt = t"]),
        (r"\def\v{x} $\int \v dx = x$ \def\v{y} $\int x dx = \v$", [CLAIM, r"\int x dx = y"]),
        (r"\let\old\int \def\int{\old\limits} $\int x dx = x$", [r"\int\limits x dx = x"]),
        (r"\def\t{2\pi}\def\x{x} $\int\pi\x dx = \frac\t3$", [r"\int\pi x dx = \frac{2\pi}3"]),
        (r"\DeclareMathOperator{\sh}{sinh} $\int x dx = \sh x$", [r"\int x dx = \operatorname{sinh} x"]),
    ],
)
def test_latex(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (f"100% of ${CLAIM}$", 1),
        (f"For $5 you get ${CLAIM}$", 1),
        (f"```math\n{CLAIM}\n```", 1),
        (f"$`{CLAIM}`$", 1),
        (f"> $$\n> {CLAIM}\n> $$", 1),
        (f"`${CLAIM}$` <!-- ${CLAIM}$ -->", 0),
        (f"```tex\n${CLAIM}$\n```\n${CLAIM}$", 1),
    ],
)
def test_markdown(text, count):
    assert read(text, markdown=True) == [CLAIM] * count


@pytest.mark.parametrize(
    ("text", "given"),
    [
        (r"For $x > 3$, $@$", ["x > 3"]),
        (r"For odd integers $m$ and $n$, $@$", ["n odd", "n integer", "m odd", "m integer"]),
        (r"\[@ \qquad (m, n \in \mathbb{Z})\]", ["m integer", "n integer"]),
        (r"$@$, where $n = 0, 1, 2, \dots$ and $x \in (0, 1]$", [r"n \ge 0", "n integer", r"0 < x \le 1"]),
        (r"Let $u = x^2$ and $q = 1$. Then $@$", ["u = x^2"]),
        (r"For $x > 3$ all is well. \section{Next} $@$", []),
    ],
)
def test_what_the_text_states(text, given):
    (claim,) = Manuscript(text.replace("@", r"\int x^m dx = n"), False).claims
    assert sorted(claim.question.given) == sorted(given)


def test_a_comment_silences_one_claim():
    lines = [f"${CLAIM}$ % liouville: ignore", f"${CLAIM}$", "% liouville: ignore", f"${CLAIM}$", f"${CLAIM}$"]
    assert [each.silenced for each in Manuscript("\n".join(lines), False).claims] == [True, False, True, False]


def test_a_comment_after_an_opening_silences_the_equation():
    text = f"\\begin{{equation}} % liouville: ignore\n{CLAIM}\n\\end{{equation}} ${CLAIM}$"
    assert [each.silenced for each in Manuscript(text, False).claims] == [True, False]


def test_an_edit_changes_only_the_questions_that_it_touches():
    text = "\n\n".join(rf"Let $a = {k}$. \[\int_0^{k} a\,dx = {k}a\] \section{{}}" for k in range(9))
    before, after = (
        {claim.question for claim in Manuscript(each, False).claims}
        for each in (text, "Hello\n" + text.replace("5a", "a"))
    )
    assert (len(before), len(after - before)) == (9, 1)


@pytest.mark.parametrize(
    "definitions",
    [r"\def\a{\a}", r"\def\a{x\a\a}", r"\def\a{\b{x}}\def\b#1{\b{#1#1}}", r"\def\a{\b}\def\b{\a}"],
)
def test_a_macro_without_end_is_named_once_and_hides_nothing_else(definitions):
    manuscript = Manuscript(definitions + r"$\a$" * 500 + f"${CLAIM}$", False)
    assert links(manuscript) == [CLAIM]
    assert [each.message.split()[0] for each in manuscript.notices] == [r"\a"]


# At this length a quadratic scan would not end.
@pytest.mark.parametrize("opener", [r"\(", r"\[", r"\begin{equation}", r"\begin{comment}", "<!--", "` ``x", r"\def\a{"])
@pytest.mark.parametrize("markdown", [False, True])
def test_unclosed_delimiters_hide_nothing(opener, markdown):
    assert read("x" + opener * 10_000 + f"\n\n${CLAIM}$", markdown) == [CLAIM]


@pytest.mark.parametrize("filler", ["% a comment\n", " ", r"\quad ", "\\\\"])
def test_long_layout_inside_an_equation(filler):
    assert read(rf"\begin{{equation}}{CLAIM}" + filler * 10_000 + r"+ 1\end{equation}") == [CLAIM + " + 1"]


def test_a_link_of_a_long_chain_has_its_first_integral_and_a_few_sides():
    claims = Manuscript(f"${CLAIM}" + " = y" * 500 + "$", False).claims
    assert len(claims) == 501
    assert claims[-1].question.sides == (r"\int x dx", *"y" * 7)


@pytest.fixture
def book(tmp_path):
    files = {
        "private.tex": r"\def\c{secret}",
        "book/main.tex": r"\documentclass{book}\usepackage{amsmath,own}\input{more}\include{parts/one}\def\b{late}",
        "book/own.sty": r"\newcommand{\a}{A}",
        "book/more.tex": r"\def\b{B}",
        "book/parts/one.tex": "",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path / "book"


USE = r"$\int x dx = \a \b \c$"


def test_macros_come_from_the_root_document(book):
    part, expected = book / "parts/one.tex", [r"\int x dx = A B \c"]
    assert links(Manuscript(USE, False, part, Project(folders=[book]))) == expected
    assert links(Manuscript("% !TEX root = ../main.tex\n" + USE, False, part)) == expected
    assert links(Manuscript(USE, False, part)) == [USE.strip("$")]


@pytest.mark.parametrize("name", ["../private", "{outside}/private.tex", "link"])
def test_nothing_outside_the_tree_is_read_unless_it_is_named(book, name):
    (book / "link.tex").symlink_to(book.parent / "private.tex")
    text = rf"\input{{{name.format(outside=book.parent)}}}" + USE
    manuscript = Manuscript(text, False, book / "new.tex")
    assert links(manuscript) == [USE.strip("$")]
    assert "outside the document's folder" in manuscript.notices[0].message
    assert "secret" in links(Manuscript(text, False, book / "new.tex", Project([book.parent / "private.tex"])))[0]


def test_a_text_without_a_path_reads_no_file(book, monkeypatch):
    monkeypatch.chdir(book)
    assert read(rf"\input{{more}}\input{{{book}/more}}" + USE) == [USE.strip("$")]


def test_inputs_in_a_circle(book):
    (book / "more.tex").write_text(r"\def\b{B}\input{new}")
    (book / "new.tex").write_text(text := r"\input{more}" + USE)
    manuscript = Manuscript(text, False, book / "new.tex")
    assert manuscript.notices == [(0, "these files input each other in a circle: new.tex, more.tex, new.tex")]
    assert links(manuscript) == [r"\int x dx = A B \c"]
