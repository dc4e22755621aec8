"""`liouville mcp`."""

import argparse

from liouville.cli import options as shared
from liouville.extras import missing

_DEFAULT_LONGEST = 120.0


def mcp(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument(
        "--max-timeout",
        type=shared.seconds,
        default=_DEFAULT_LONGEST,
        metavar="SECONDS",
        help="the most time that an assistant may ask for (default: %(default)g)",
    )
    shared.add_state(parser)
    options = parser.parse_args(arguments)
    if advice := missing("mcp", "mcp"):
        parser.exit(1, f"liouville: {advice}\n")
    from liouville.assistants.server import build

    build(options.state, options.max_timeout).run()
    return 0
