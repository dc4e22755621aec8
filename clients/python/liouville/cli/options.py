"""Options that several commands share."""

import argparse
import re
from typing import Any

from liouville_protocol.fields import SYNTAXES
from liouville_protocol.limits import DEFAULT_MEMORY_MB, DEFAULT_TIMEOUT, MAX_TIMEOUT

_LEAST_MEMORY_MB = 32
_SIGN = re.compile(r"\s*([^\W\d]\w*)\s*(?:([<>])\s*0|=\s*(positive|negative))\s*")
_PARAMS = (
    "var",
    "syntax",
    "output",
    "timeout",
    "real",
    "steps",
    "certificate",
    "lower",
    "upper",
    "digits",
    "context",
    "principal_value",
    "transform",
    "at",
)


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("must be a whole number above 0")
    return int(text)


def megabytes(text: str) -> int:
    if count(text) < _LEAST_MEMORY_MB:
        raise argparse.ArgumentTypeError(f"must be at least {_LEAST_MEMORY_MB}")
    return int(text)


def seconds(text: str) -> float:
    if not 0 < float(text) <= MAX_TIMEOUT:
        raise argparse.ArgumentTypeError(f"must be above 0 and at most {MAX_TIMEOUT:g}")
    return float(text)


def _assumed(texts: list[str]) -> dict[str, str] | list[str]:
    """A map where all are signs that agree; else conditions, which the kernel reads."""
    matches = [_SIGN.fullmatch(text) for text in texts]
    signs = [(m[1], m[3] or ("positive" if m[2] == ">" else "negative")) for m in matches if m]
    if len(signs) == len(texts) and len(dict(signs)) == len(set(signs)):
        return dict(signs)
    return [f"{m[1]} {m[3]}" if m and m[3] else text for m, text in zip(matches, texts, strict=True)]


def add_state(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--state", metavar="DIR", help="state folder (default: $LIOUVILLE_STATE, or your data folder)")


def add_limits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--timeout", type=seconds, metavar="SECONDS", help=f"time limit of a request (default: {DEFAULT_TIMEOUT:g})"
    )
    parser.add_argument(
        "--memory",
        type=megabytes,
        default=DEFAULT_MEMORY_MB,
        metavar="MB",
        help="limit of a worker (default: %(default)s)",
    )


def add_reading(parser: argparse.ArgumentParser, output: bool = True) -> None:
    parser.add_argument("--var", metavar="NAME", help="the variable (default: the one free name, or x)")
    parser.add_argument("--syntax", choices=SYNTAXES, help="syntax of the input (default: recognised)")
    if output:
        parser.add_argument("--output", choices=SYNTAXES, help="syntax of the answer (default: that of the input)")
    parser.add_argument("--assume", action="append", metavar="'a>0'", help="a condition, such as 'a<b' or 'n integer'")


def add_ends(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--lower", type=str.strip, metavar="EXPR", help="lower limit of a definite integral")
    parser.add_argument("--upper", type=str.strip, metavar="EXPR", help="upper limit of a definite integral")


def add_integration(parser: argparse.ArgumentParser) -> None:
    add_ends(parser)
    parser.add_argument("--digits", type=count, metavar="N", help="digits of a definite integral's enclosure")
    parser.add_argument("--principal-value", action="store_true", help="Cauchy's principal value")
    parser.add_argument("--real", action="store_true", help="write log(abs(u)) where u can be negative")
    parser.add_argument("--explain", dest="steps", action="store_true", help="show the steps")
    parser.add_argument("--certificate", action="store_true", help="give a proof as data, for `liouville recheck`")


def parse_with_formulas(parser: argparse.ArgumentParser, arguments: list[str]) -> argparse.Namespace:
    """`-x^2` and `-oo` are formulas, not options: a space in front tells argparse so."""
    formula = re.compile(r"-(?!-|h$|$)")
    return parser.parse_args([f" {each}" if formula.match(each) else each for each in arguments])


def request_params(options: argparse.Namespace) -> dict[str, Any]:
    params = {name: value for name in _PARAMS if (value := getattr(options, name, None)) not in (None, False)}
    if options.assume:
        params["assume"] = _assumed(options.assume)
    return params
