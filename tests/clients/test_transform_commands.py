import pytest

from liouville.cli import main


@pytest.mark.parametrize(
    ("line", "value", "remark"),
    [
        ("laplace t*sin(t)", "2*s/(s^2 + 1)^2", "s > 0"),
        ("laplace exp(a*t) --at p", "1/(p - a)", "divergent"),
        ("fourier 1/(1+x^2)", "pi*exp(-abs(k))", ""),
        ("mellin 1/(1+x)", "pi/sin(s*pi)", "s < 1"),
    ],
)
def test_a_transform_comes_with_its_region(line, value, remark, capsys):
    assert main(line.split()) == 0
    out, err = capsys.readouterr()
    assert out == value + "\n"
    assert remark in err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("laplace s*t", "s is in use"),
        ("fourier x --at x", "x is in use"),
        ("mellin x --at pi", "cannot be the name"),
        ("laplace DiracDelta(t)", "delta at 0"),
        ("laplace integrate(t,(t,0,1))", "own limits"),
    ],
)
def test_an_ambiguous_transform_is_refused(line, cause, capsys):
    assert main(line.split()) == 1
    assert cause in capsys.readouterr().err
