import subprocess
import sys

import pytest
from tests.frontends.support import examples, scratch_contexts
from tests.service.harness import PATIENCE


@pytest.fixture
def ipython(kernel, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))

    def run(*cells):
        script = f"for cell in {cells!r}: get_ipython().run_cell(cell, store_history=False)"
        line = [sys.executable, "-m", "IPython", "--colors=nocolor", "--no-banner", "-c", script]
        done = subprocess.run(line, capture_output=True, text=True, timeout=PATIENCE, check=False)
        assert not scratch_contexts(kernel)
        return done.stdout + done.stderr

    return run


def test_the_manual(ipython):
    printed = ipython(*examples("ipython.md", "ipython"))
    assert "Error" not in printed and "By parts, with u = x" in printed
    assert ["exp(x^2)/2" in printed, "elementary" in printed, "x^3" in printed] == [True] * 3


def test_latex_is_left_alone_and_given_back(ipython):
    printed = ipython("%load_ext liouville", r"r = %liouville \int x^{10}\,dx", "print(r._repr_latex_())")
    assert r"= \frac{x^{11}}{11}" in printed


def test_an_error_has_no_traceback(ipython):
    printed = ipython("%load_ext liouville", "%liouville sinn(x)")
    assert "did you mean 'sin'" in printed and "Traceback" not in printed
