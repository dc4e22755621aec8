"""`liouville backup` and `restore`."""

import argparse
import sys
from pathlib import Path

from liouville.cli import options as shared
from liouville_kernel.service import backup as copies
from liouville_kernel.service.settings import StateInUseError
from liouville_protocol.connection import EXIT_STATE_IN_USE, state_folder


def backup(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument("file", type=_file, metavar="FILE", help="the backup to write")
    parser.add_argument("--force", action="store_true", help="replace FILE if it exists")
    shared.add_state(parser)
    options = parser.parse_args(arguments)
    count = copies.back_up(state_folder(options.state), options.file, options.force)
    print(f"saved {_contexts(count)} to {options.file}")
    return 0


def restore(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument("file", type=_file, metavar="FILE", help="a backup, or a copy of contexts.sqlite3")
    shared.add_state(parser)
    options = parser.parse_args(arguments)
    state = state_folder(options.state)
    try:
        restored = copies.restore(state, options.file)
    except StateInUseError:
        print(f"liouville: a kernel is running on {state}; stop it first with `liouville stop`", file=sys.stderr)
        return EXIT_STATE_IN_USE
    print(f"restored {_contexts(restored.contexts)} from {options.file}")
    if restored.kept:
        print(f"what was there before is kept as {restored.kept}")
    return 0


def _file(text: str) -> Path:
    """`Path` would drop the ending that makes a name a folder's."""
    if text == "-":
        raise argparse.ArgumentTypeError("a backup is a file, not standard input or output; write ./- for that name")
    if text.rpartition("/")[2] in ("", ".", ".."):
        raise argparse.ArgumentTypeError(f"{text!r} names a folder; give the name of a file")
    return Path(text)


def _contexts(count: int) -> str:
    return f"{count} context{'' if count == 1 else 's'}"
