import json
import re

from tests.service.harness import ROOT, command

RIGHT, WRONG = r"$\int_0^1 2x\,dx = 1$", r"$\int_0^1 2x\,dx = \two$"


def test_a_folder_with_a_preamble(tmp_path):
    (tmp_path / "macros.sty").write_text(r"\def\two{2}")
    (notes := tmp_path / "notes").mkdir()
    (notes / "a.tex").write_bytes(f"caf\xe9\r\n{RIGHT}\r\n\\input{{b}}".encode("latin-1"))
    (notes / "b.tex").write_text(f"\n\nSo {WRONG}", encoding="utf-16")
    (notes / "c.md").write_text(f"{WRONG} <!-- liouville: ignore -->")
    (notes / "d.txt").write_text(WRONG)
    done = command("check", "notes", "--json", "--preamble", "macros.sty", cwd=tmp_path)
    found = [(each["file"], each["line"], each["verdict"]) for each in map(json.loads, done.stdout.splitlines())]
    assert found == [("notes/a.tex", 2, "correct"), ("notes/b.tex", 3, "incorrect"), ("notes/c.md", 1, "undecided")]
    assert (done.returncode, done.stderr) == (1, "")


def test_a_file_that_cannot_be_opened_does_not_stop_the_others(tmp_path):
    (tmp_path / "a.tex").write_text(RIGHT)
    done = command("check", "none.tex", "a.tex", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "1 correct, 0 incorrect, 0 undecided in 1 file\n")
    assert done.stderr == "liouville: none.tex: No such file or directory\n"
    assert command("check", "a.tex", cwd=tmp_path).returncode == 0


def test_the_hook_takes_the_files_that_the_command_reads():
    hook = dict(re.findall(r"(\w+): (.*)", (ROOT / ".pre-commit-hooks.yaml").read_text()))
    assert hook["entry"] == "liouville check"
    assert [bool(re.search(hook["files"], name)) for name in ("a.tex", "b.Rmd", "c.liou", "d.sty")] == [1, 1, 1, 0]


def test_what_is_not_read_is_mentioned(tmp_path):
    (tmp_path / "a.tex").write_text(r"\input{gone}")
    (tmp_path / "b.liou").write_text("integrate (x = 3\nintegrate x from x=0 to 1\n")
    done = command("check", "a.tex", "b.liou", "--verbose", cwd=tmp_path)
    assert "a.tex:1:1: warning: gone was not found" in done.stderr
    assert done.stdout.startswith("b.liou:1:") and "0 incorrect, 1 undecided" in done.stdout
