"""The examples of the README and of every page of the manual, run as they are written."""

import doctest
import re
import shlex
import subprocess
import sys

import pytest
from tests.service.harness import PATIENCE, ROOT, command, environment

PAGES = {
    str(path.relative_to(ROOT)): path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
PROMPT = re.compile(r"^\w+> (.*\n)", re.MULTILINE)
# Each of these needs its own frontend, and is run in tests/frontends.
ELSEWHERE = {"ipython": "ipython.md", "latex": "language-server.md", "lua": "neovim.md", "js": "node.md"}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page], re.DOTALL | re.MULTILINE)


def pages_with(language):
    return [page for page in PAGES if blocks(page, language)]


def test_every_kind_of_example_is_run():
    """But for `sh`: the commands that install, serve and measure."""
    for page, text in PAGES.items():
        for language in set(re.findall(r"^```(\w+)", text, re.MULTILINE)):
            if language not in ("pycon", "console", "python", "liouville", "sh"):
                assert page == f"docs/{ELSEWHERE[language]}"


@pytest.mark.parametrize("page", pages_with("pycon"))
def test_the_python_sessions(state, page):
    examples = doctest.DocTestParser().get_examples(PAGES[page])
    assert len(examples) == sum(block.count(">>> ") for block in blocks(page, "pycon"))
    program = [sys.executable, "-X", "utf8", "-m", "doctest", ROOT / page]
    done = subprocess.run(program, capture_output=True, text=True, env=environment(), timeout=4 * PATIENCE)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("page", pages_with("console"))
def test_the_terminal_sessions(state, page, tmp_path):
    """With standard error among the output, as a terminal shows it. A worksheet's first line names its file."""
    for worksheet in blocks(page, "liouville"):
        (tmp_path / worksheet.split()[1]).write_text(worksheet, encoding="utf-8")
    sessions = re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)
    assert sessions[0] == "" and sessions[1:]
    for session in sessions[1:]:
        line, _, shown = session.partition("\n")
        program, *arguments = shlex.split(line)
        assert program == "liouville"
        streams = {"capture_output": False, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        done = command(*arguments, input="".join(PROMPT.findall(shown)), cwd=tmp_path, **streams)
        assert done.stdout == PROMPT.sub("", shown), line


@pytest.mark.parametrize("page", pages_with("python"))
def test_the_python_programs(state, page, tmp_path):
    command("start")
    (tmp_path / ".local/share").mkdir(parents=True)
    (tmp_path / ".local/share/liouville").symlink_to(state)
    for program in blocks(page, "python"):
        settings = {**environment(), "HOME": str(tmp_path)}
        done = subprocess.run([sys.executable, "-c", program], capture_output=True, env=settings, timeout=PATIENCE)
        assert done.returncode == 0, done.stderr


def test_the_first_command():
    line, _, answer = blocks("README.md", "sh")[0].splitlines()[0].partition("# ")
    assert command(*shlex.split(line.removeprefix("./run liouville"))).stdout == f"{answer}\n"


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]+`", "", PAGES[page])
    for target, anchor in re.findall(r"\]\((?!http)([\w./-]*)(?:#([\w-]+))?\)", prose):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", title.lower().replace(" ", "-")) for title in titles]
