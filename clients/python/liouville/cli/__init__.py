"""The `liouville` command."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence

from liouville.cli.examples import epilog
from liouville.cli.reporting import describe_error
from liouville_protocol.errors import LiouvilleError

# Each is `module:function`, imported only when chosen. The function is `(parser, arguments) -> exit status`: it adds
# its options to the parser and parses the arguments itself. A `LiouvilleError` or `OSError` is reported for it.
COMMANDS = {
    "integrate": ("liouville.cli.queries:integrate", "Decide one integral."),
    "explain": ("liouville.cli.queries:explain", "Derive an integral step by step, as a calculus course does."),
    "laplace": ("liouville.cli.queries:laplace", "Integrate f(t)*exp(-s*t) from 0 to oo."),
    "fourier": ("liouville.cli.queries:fourier", "Integrate f(x)*exp(-I*k*x) from -oo to oo."),
    "mellin": ("liouville.cli.queries:mellin", "Integrate f(x)*x^(s - 1) from 0 to oo."),
    "differentiate": ("liouville.cli.queries:differentiate", "Differentiate one expression."),
    "verify": ("liouville.cli.queries:verify", "Check a claimed antiderivative."),
    "recheck": ("liouville.cli.recheck:recheck", "Check the certificates of proofs."),
    "solve": ("liouville.cli.queries:solve", "Decide a linear differential equation."),
    "plot": ("liouville.cli.plot:plot", "Draw an integrand and its antiderivative, or its area."),
    "batch": ("liouville.cli.batch:batch", "Integrate each line of a file, on every core or on a Dask cluster."),
    "check": ("liouville.proofreader.command:check", "Proofread the integrals of LaTeX, Markdown and worksheets."),
    "run": ("liouville.worksheet.command:run", "Evaluate a worksheet."),
    "repl": ("liouville.repl:repl", "Type integrals at a prompt."),
    "lsp": ("liouville.lsp.server:lsp", "Run the language server on standard input and output."),
    "mcp": ("liouville.assistants.command:mcp", "Serve tools to an assistant, by the Model Context Protocol."),
    "serve": ("liouville.cli.kernel:serve", "Run the kernel in the foreground."),
    "start": ("liouville.cli.kernel:start", "Start the kernel in the background, unless it is running."),
    "status": ("liouville.cli.kernel:status", "Show the running kernel."),
    "stop": ("liouville.cli.kernel:stop", "Stop the running kernel."),
    "backup": ("liouville.cli.backup:backup", "Copy the contexts to a file, even while the kernel runs."),
    "restore": ("liouville.cli.backup:restore", "Replace the contexts by those of a backup, keeping the old ones."),
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    if not arguments or arguments[0] not in COMMANDS:
        return _no_command(arguments)
    target, summary = COMMANDS[arguments[0]]
    module, function = target.split(":")
    parser = _parser(f"liouville {arguments[0]}", summary, epilog(arguments[0]))
    parser.allow_abbrev = False
    try:
        status: int = getattr(importlib.import_module(module), function)(parser, arguments[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit would fail again
        return 141
    except (LiouvilleError, OSError) as error:
        print(f"liouville: {describe_error(error)}", file=sys.stderr)
        return 1
    return status


def _parser(name: str, summary: str, examples: str) -> argparse.ArgumentParser:
    verbatim = argparse.RawDescriptionHelpFormatter
    return argparse.ArgumentParser(name, description=summary, epilog=examples, formatter_class=verbatim)


def _no_command(arguments: list[str]) -> int:
    examples = epilog("integrate", "verify", "repl") + "\n\n`liouville COMMAND --help` has more."
    parser = _parser("liouville", "A computer algebra kernel that decides integrals.", examples)
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, (_, summary) in COMMANDS.items():
        commands.add_parser(name, help=summary)
    if parser.parse_args(arguments).version:
        from importlib import metadata

        print("liouville", metadata.version("liouville"))
        return 0
    parser.print_help(sys.stderr)
    return 2
