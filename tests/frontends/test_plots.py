"""Figures, from results and from the command line."""

import math
import pickle
import sys
from fractions import Fraction

import pytest
from tests.service.harness import command

import liouville
from liouville.cli import main


def test_a_figure_has_a_gap_at_each_pole(kernel):
    above, below = kernel.integrate("1/(x - a)").plot(a=Fraction(1, 2), x=(-1, "pi")).axes
    assert below.get_xlim() == (-1, math.pi) and "a = 1/2" in below.get_xlabel()
    assert above.get_title() == r"$f(x) = \frac{1}{x - \frac{1}{2}}$"
    for axes in (above, below):
        xs = list(axes.lines[0].get_xdata()[:-1])
        (gap,) = [index for index, x in enumerate(xs) if math.isnan(x)]
        assert xs[gap - 1] < 0.5 < xs[gap + 1]


def test_the_shaded_areas_add_up_to_the_integral(kernel):
    (axes,) = kernel.integrate("sin(x)", lower=0, upper="3*pi/2").plot().axes
    areas = []
    for shading in axes.collections:
        (path,) = shading.get_paths()
        xs, ys = path.vertices.T
        areas.append(((xs[1:] - xs[:-1]) * (ys[1:] + ys[:-1])).sum() / 2)
    assert areas == pytest.approx([2, -1], abs=1e-3)


def test_a_result_remembers_its_question(kernel):
    context = kernel.context("plotted")
    context.define("g", "3*x^2")
    assert pickle.loads(pickle.dumps(context.integrate("g"))).plot().axes[1].get_title() == "$F(x) = x^{3}$"
    context.delete()
    (axes,) = kernel.integrate("t", transform="laplace", output="tree").plot(s=2).axes
    assert axes.get_title().endswith(r"= \frac{1}{4}$")
    with pytest.raises(liouville.InvalidParamsError, match=r"value for a, as in plot\(a=1\)"):
        kernel.integrate("a*x").plot()
    with pytest.raises(liouville.InvalidParamsError, match="takes a range"):
        kernel.integrate("x").plot(x=1)


def test_a_long_formula_is_cut_to_text(kernel):
    title = kernel.integrate("(x + 1)^30*x^30 + x^61").plot().axes[1].get_title()
    assert "$" not in title and len(title) <= 80


def test_the_command(tmp_path):
    done = command("plot", "-a/2x", "--set", "a=3", "--range", "-pi", "pi", "-o", tmp_path / "a.SVG")
    assert (done.returncode, done.stdout) == (0, "") and "warning: a/b c is read as" in done.stderr
    assert "a = 3" in (tmp_path / "a.SVG").read_text()


def test_a_refusal_leaves_the_file_alone(running, tmp_path, capsys):
    (file := tmp_path / "a.png").write_text("older")
    assert main(["plot", "a*x", "-o", str(file), "--state", str(running.state)]) == 1
    assert "as in --set a=1" in capsys.readouterr().err and file.read_text() == "older"
    with pytest.raises(SystemExit, match="2"):
        main(["plot", "x", "-o", "notes.txt"])
    assert "must end in .png" in capsys.readouterr().err


@pytest.mark.parametrize(("line", "module"), [("plot x -o a.png", "matplotlib"), ("mcp", "mcp")])
def test_a_missing_extra_is_named(line, module, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(SystemExit, match="1"):
        main(line.split())
    assert f'pip install ".[{line.split()[0]}]"' in capsys.readouterr().err
