"""Options that several commands share."""

import argparse
import re
from typing import Any

from liouville_protocol.fields import SYNTAXES
from liouville_protocol.limits import DEFAULT_MEMORY_MB, DEFAULT_TIMEOUT, MAX_TIMEOUT

_LEAST_MEMORY_MB = 32
_PARAMS = (
    "var",
    "syntax",
    "output",
    "timeout",
    "real",
    "steps",
    "lower",
    "upper",
    "digits",
    "context",
    "principal_value",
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


def assumption(text: str) -> tuple[str, str]:
    match = re.fullmatch(r"\s*(\w+)\s*(?:([<>])\s*0|=\s*(positive|negative))\s*", text)
    if not match:
        raise argparse.ArgumentTypeError("write it as 'a>0', 'a<0', a=positive or a=negative")
    return match[1], match[3] or ("positive" if match[2] == ">" else "negative")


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


def add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--var", metavar="NAME", help="the variable (default: the one free name, or x)")
    parser.add_argument("--syntax", choices=SYNTAXES, help="syntax of the input (default: recognised)")
    parser.add_argument("--output", choices=SYNTAXES, help="syntax of the answer (default: that of the input)")
    parser.add_argument("--assume", type=assumption, action="append", metavar="'a>0'", help="sign of a parameter")


def add_integration(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--lower", type=str.strip, metavar="EXPR", help="lower limit of a definite integral")
    parser.add_argument("--upper", type=str.strip, metavar="EXPR", help="upper limit of a definite integral")
    parser.add_argument("--digits", type=count, metavar="N", help="digits of a definite integral's enclosure")
    parser.add_argument("--principal-value", action="store_true", help="Cauchy's principal value")
    parser.add_argument("--real", action="store_true", help="write log(abs(u)) where u can be negative")
    parser.add_argument("--explain", dest="steps", action="store_true", help="show the steps")


def parse_with_formulas(parser: argparse.ArgumentParser, arguments: list[str]) -> argparse.Namespace:
    """`-x^2` and `-oo` are formulas, not options: a space in front tells argparse so."""
    formula = re.compile(r"-(?!-|h$|$)")
    return parser.parse_args([f" {each}" if formula.match(each) else each for each in arguments])


def request_params(options: argparse.Namespace) -> dict[str, Any]:
    params = {name: value for name in _PARAMS if (value := getattr(options, name, None)) not in (None, False)}
    if options.assume:
        params["assume"] = dict(options.assume)
    return params
