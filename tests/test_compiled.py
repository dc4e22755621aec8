"""The compiled kernel stands in for its sources only while they are unchanged, and then does just what they do."""

import ast
import dataclasses
import importlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from tests.benchmarks.integration.problems import FAMILIES, generate
from tools.compile_kernel import _sources

import liouville_kernel
from liouville_kernel import native
from liouville_kernel.integrals.verdict import Verdict
from liouville_kernel.requests.exchange import fields_of

ROOT = Path(__file__).parent.parent
ANSWER_ALL = """
import dataclasses
import json, sys
from liouville_kernel import COMPILED
from liouville_kernel.requests.table import HANDLERS
requests = json.load(sys.stdin)
print(json.dumps([COMPILED, [HANDLERS["integrate"](request, lambda stage: None) for request in requests]]))
"""

compiled = pytest.mark.skipif(
    not liouville_kernel.COMPILED and os.environ.get("CI") != "true", reason="the kernel is not compiled"
)


def answer_all(requests, **environment):
    command = [sys.executable, "-c", ANSWER_ALL]
    environment = {**os.environ, "PYTHONHASHSEED": "0", **environment}
    done = subprocess.run(command, input=json.dumps(requests), env=environment, stdout=subprocess.PIPE, text=True)
    return json.loads(done.stdout)


def compile_kernel(*arguments, **environment):
    command = [sys.executable, ROOT / "tools" / "compile_kernel.py", *arguments]
    environment = {**os.environ, "LIOUVILLE_COMPILED": "", **environment}
    return subprocess.run(command, env=environment, capture_output=True, text=True)


@compiled
def test_both_give_the_same_replies():
    problems = [problem for family in FAMILIES for problem in generate(family, 40, seed=7)]
    requests = [
        {"expr": problem.integrand, "var": "x", "steps": k % 4 == 0, "latex": k % 5 == 0, "real": k % 7 == 0}
        for k, problem in enumerate(problems)
    ]
    (first, fast), (second, slow) = answer_all(requests), answer_all(requests, LIOUVILLE_COMPILED="0")
    assert (first, second) == (True, False)
    assert fast == slow


@compiled
def test_an_edit_takes_effect(tmp_path):
    copy = shutil.copytree(native.PACKAGE, tmp_path / "liouville_kernel", ignore=shutil.ignore_patterns("__pycache__"))
    requests = [{"expr": "floor(x)*gamma(x)"}]
    assert answer_all(requests, PYTHONPATH=str(tmp_path))[0]
    for source in copy.rglob("*.py"):
        source.write_text(source.read_text().replace("not decided: ", "edited: "))
    is_compiled, (reply,) = answer_all(requests, PYTHONPATH=str(tmp_path))
    assert not is_compiled
    assert reply["reason"].startswith("edited: ")


@compiled
def test_no_compiled_module_has_a_cached_property():
    """mypyc would compute it afresh at each use, without a word."""
    for module in Path(native.FOLDER, native.MANIFEST).read_text().split()[1:]:
        source = ast.parse(Path(native.PACKAGE, *module.split(".")[1:]).with_suffix(".py").read_text())
        assert "cached_property" not in {node.name for node in ast.walk(source) if isinstance(node, ast.alias)}, module


def nodes(kind):
    """Those of the kernel's sources, each with the name of its module."""
    for path in sorted(Path(native.PACKAGE).rglob("*.py")):
        if "mypy_extensions" in (text := path.read_text()):
            module = ".".join(path.relative_to(Path(native.PACKAGE).parent).with_suffix("").parts)
            yield from ((module, node) for node in ast.walk(ast.parse(text)) if isinstance(node, kind))


def compiled_statements(kind):
    """Those at the top of the modules that get compiled, each with its path."""
    for path in _sources():
        statements = ast.parse(Path(native.PACKAGE).parent.joinpath(path).read_text()).body
        yield from ((path, node) for node in statements if isinstance(node, kind))


def test_no_word_constant_is_large():
    """mypyc turns one into an `int` by a shift in 32 bits, which spoils it from 2**30 on. A plain `Final` is safe."""
    constants = {
        (module, node.target.id): getattr(importlib.import_module(module), node.target.id)
        for module, node in nodes(ast.AnnAssign)
        if ast.unparse(node.annotation) == "Final[i64]"
    }
    assert constants
    assert [name for name, value in constants.items() if abs(value) >= 2**30] == []


def test_no_compiled_constant_is_a_tuple_of_floats():
    """mypyc takes such a `Final` for one that was never set, and raises `NameError` where it is read."""
    constants = {
        (path, node.target.id): getattr(importlib.import_module(".".join(path.with_suffix("").parts)), node.target.id)
        for path, node in compiled_statements(ast.AnnAssign)
        if ast.unparse(node.annotation).startswith("Final") and "..." not in ast.unparse(node.annotation)
    }
    tuples = {name: value for name, value in constants.items() if type(value) is tuple}
    assert tuples
    assert [name for name, value in tuples.items() if set(map(type, value)) == {float}] == []


def test_no_compiled_dataclass_has_a_field_of_type_object():
    """mypyc looks for that name among the module's own, and the import fails."""
    fields = {
        (path, node.name, field.target.id): ast.unparse(field.annotation)
        for path, node in compiled_statements(ast.ClassDef)
        if any("dataclass" in ast.unparse(decorator) for decorator in node.decorator_list)
        for field in node.body
        if isinstance(field, ast.AnnAssign)
    }
    assert fields
    assert [name for name, annotation in fields.items() if annotation == "object"] == []


def test_no_class_is_declared_acyclic():
    """mypyc frees it through CPython's trashcan, which in a deep chain writes to a header that such a class lacks."""
    options = [(module, node.arg) for module, node in nodes(ast.keyword)]
    assert options
    assert [module for module, option in options if option == "acyclic"] == []


@pytest.mark.parametrize("link", ["call('exp', t + 1)**3", "call('sin', t/3)", "(t, t0 + 1, t0/7)"])
def test_a_deep_tree_is_freed_without_harm(link):
    program = "from liouville_kernel.expressions.tree import *\nt = t0 = Sym('x')\n"
    program += f"for _ in range(50_000): t = {link}\ndel t"
    assert subprocess.run([sys.executable, "-c", program], env={**os.environ, "PYTHONMALLOC": "debug"}).returncode == 0


def test_without_a_compiler_the_cause_is_named(tmp_path):
    done = compile_kernel(tmp_path / "native", CC="no-such-compiler")
    assert done.returncode == 1
    assert "without the C compiler no-such-compiler" in done.stderr


def test_a_folder_of_other_files_is_not_replaced(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert "holds no compiled kernel" in compile_kernel(tmp_path).stderr
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_the_quick_reading_of_a_verdict_misses_no_field():
    verdict = Verdict("unknown")
    assert fields_of(verdict) | {"local": False} == dataclasses.asdict(verdict)  # that one stays in the kernel
