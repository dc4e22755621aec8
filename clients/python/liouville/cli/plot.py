"""`liouville plot`."""

import argparse
import io
import sys
from pathlib import Path

from liouville.cli import options as shared
from liouville.cli.queries import add_asking, ask
from liouville.extras import missing
from liouville_protocol.errors import InvalidParamsError

_FORMATS = ("png", "svg", "pdf")


def plot(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument("expr", metavar="EXPR", type=str.strip, help="the integrand, or - to read standard input")
    parser.add_argument("-o", "--file", required=True, type=_picture_file, help="where to write: .png, .svg or .pdf")
    parser.add_argument("--set", action="append", default=[], type=_setting, metavar="a=2", help="a parameter's value")
    parser.add_argument(
        "--range", nargs=2, type=str.strip, metavar=("A", "B"), help="of the variable (default: chosen)"
    )
    shared.add_ends(parser)
    parser.add_argument("--principal-value", action="store_true", help="Cauchy's principal value")
    parser.add_argument("--real", action="store_true", help="write log(abs(u)) where u can be negative")
    shared.add_reading(parser, output=False)
    add_asking(parser)
    options = shared.parse_with_formulas(parser, ["--file" if each == "-o" else each for each in arguments])
    if len(dict(options.set)) < len(options.set):
        parser.error("--set gives one name two values")
    if advice := missing("matplotlib", "plot"):
        parser.exit(1, f"liouville: {advice}\n")
    try:
        reply = ask("plot", options, values=dict(options.set), range=options.range, output="plain", latex=True)
    except InvalidParamsError as error:
        if "missing" not in error.data:
            raise
        example = " ".join(f"--set {name}=1" for name in error.data["missing"])
        raise InvalidParamsError(f"{error.message}, as in {example}") from None
    from liouville.plots.figure import draw

    for warning in reply["warnings"]:
        print(f"warning: {warning}", file=sys.stderr)
    picture = io.BytesIO()  # so that a failure leaves an older file whole
    draw(reply, options.principal_value).savefig(picture, format=options.file.suffix[1:].lower(), dpi=130)
    options.file.write_bytes(picture.getvalue())
    return 0


def _picture_file(text: str) -> Path:
    if Path(text).suffix[1:].lower() not in _FORMATS:
        raise argparse.ArgumentTypeError("must end in .png, .svg or .pdf")
    return Path(text)


def _setting(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not (name.strip() and value.strip()):
        raise argparse.ArgumentTypeError("must be NAME=VALUE")
    return name.strip(), value.strip()
