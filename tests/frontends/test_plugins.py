"""The clients that are not Python, against a real kernel."""

import json
import shutil
import subprocess
import zipfile
from pathlib import Path

from tests.frontends.support import ROOT, examples, require
from tests.service.harness import PATIENCE


def run(*line, cwd):
    done = subprocess.run(
        line, cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=3 * PATIENCE, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def package(name):
    folder = ROOT / "clients" / name
    require(shutil.which("npm") and (folder / "node_modules").is_dir(), f"`npm ci` in clients/{name}")
    return folder


def test_neovim(kernel, tmp_path, monkeypatch):
    require(shutil.which("nvim"), "Neovim")
    for folder in ("CONFIG", "DATA", "CACHE", "STATE"):
        monkeypatch.setenv(f"XDG_{folder}_HOME", str(tmp_path))
    (configuration,) = examples("neovim.md", "lua")
    (tmp_path / "init.lua").write_text(configuration.replace("~/liouville", str(ROOT)))
    (tmp_path / "a.liou").write_text("f = 2x\nintegrate f\n𝑥 + sinn(x)\n", encoding="utf-8")
    (tmp_path / "notes.md").write_text(r"$\int 2x\,dx = x$")
    script = Path(__file__).with_name("neovim.lua")
    seen = json.loads(run("nvim", "--headless", "-n", "-u", "init.lua", "a.liou", "-S", script, cwd=tmp_path))
    assert "elementary" in seen.pop("hover", ""), seen
    assert seen == {
        "filetype": "liouville",
        "syntax": "liouvilleKeyword",
        "result": "= x^2",
        "error_byte": len("𝑥 + ".encode()),
        "edited": "= x^3",
        "inserted": "integrate f = x^3",
        "markdown": r"$\int 2x\,dx = x^{2}$",
    }


def test_node(kernel):
    folder = package("node")
    run("npm", "test", cwd=folder)
    (example,) = examples("node.md", "js")
    printed = run("node", "--input-type=module", "--eval", example, cwd=folder)
    assert printed.splitlines() == [line.split("// ")[1] for line in example.splitlines() if "; // " in line]


def test_vscode(tmp_path):
    folder = package("vscode")
    run("npm", "test", cwd=folder)
    run("npm", "run", "package", "--", "--out", tmp_path / "liouville.vsix", cwd=folder)
    with zipfile.ZipFile(tmp_path / "liouville.vsix") as archive:
        manifest = json.loads(archive.read("extension/package.json"))
        (language,), (grammar,) = manifest["contributes"]["languages"], manifest["contributes"]["grammars"]
        for path in (manifest["main"], language["configuration"], grammar["path"]):
            assert f"extension/{path.removeprefix('./')}" in archive.namelist()
