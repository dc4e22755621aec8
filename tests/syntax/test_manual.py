"""The tables of docs/syntax.md are true."""

import re
from pathlib import Path

import pytest

from liouville_kernel.expressions import limits, tree
from liouville_kernel.indefinite.tall_towers import MAX_DOUBLINGS
from liouville_kernel.syntax import read, render
from liouville_protocol.errors import ParseError

PAGE = (Path(__file__).parents[2] / "docs" / "syntax.md").read_text(encoding="utf-8")


def rows(header):
    table = PAGE.split(f"\n{header}\n")[1].split("\n\n")[0]
    return [[cell.strip().strip("`") for cell in line.split("|")[1:-1]] for line in table.splitlines()[1:]]


def test_each_syntax_is_recognised():
    for syntax, example, _ in rows("| `syntax` | example | recognised by |")[:-1]:
        reading = read(example)
        assert (reading.syntax, render(reading.expr, "plain")) == (syntax, "exp(x)/sqrt(x)")


@pytest.mark.parametrize(
    "row", rows("| written | read as |") + rows("| written | read as | rule |"), ids=lambda row: row[0]
)
def test_readings(row):
    written, meant, *rule = row
    reading = read(written)
    assert (render(reading.expr, "plain"), bool(reading.warnings)) == (meant, bool(rule))


@pytest.mark.parametrize("row", rows("| written | integrand | variable | from | to |"), ids=lambda row: row[0])
def test_whole_integrals(row):
    reading = read(row[0])
    integrand, lower, upper = (render(expr, "plain") for expr in (reading.expr, reading.lower, reading.upper))
    assert [integrand, reading.variable, lower, upper] == row[1:]


@pytest.mark.parametrize(("written", "message"), rows("| written | the message says |"))
def test_refusals(written, message):
    with pytest.raises(ParseError, match=re.escape(message)):
        read(written)


@pytest.mark.parametrize(("value", "printed"), rows("| value | in Maxima's syntax |"))
def test_principal_values_for_maxima(value, printed):
    assert render(read(value, "sympy").expr, "maxima") == printed


def test_limits():
    assert [int(limit.replace(",", "")) for _, limit in rows("| what | limit |")] == [
        limits.MAX_LENGTH,
        limits.MAX_NESTING,
        limits.MAX_DIGITS,
        limits.MAX_EXPONENT,
        tree.MAX_NUMBER_BITS,
        limits.MAX_TOTAL_BITS,
        limits.MAX_COPIED,
        MAX_DOUBLINGS,
    ]
