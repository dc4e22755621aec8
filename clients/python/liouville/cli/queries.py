"""`liouville integrate` and the other single questions. Answers go to standard output, remarks to stderr."""

import argparse
import io
import sys
from functools import partial
from typing import Any

from liouville.cli import options as shared
from liouville.results import Integral, Solution, Verification
from liouville_protocol.errors import InvalidParamsError

EXIT_UNDECIDED, EXIT_INCORRECT = 3, 4


def integrate(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    _add_common(parser)
    shared.add_integration(parser)
    return _integral(shared.parse_with_formulas(parser, arguments))


def explain(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    from liouville.explanation import Explanation

    _add_common(parser)
    shared.add_ends(parser)
    options = shared.parse_with_formulas(parser, arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the locale may lack the integral sign
    reply = ask("explain", options)
    result = Explanation(reply)
    if not options.json:
        _remark([f"warning: {warning}" for warning in result.warnings])
    print(_as_json(reply) if options.json else result)
    return EXIT_UNDECIDED if result.steps is None else 0


def _transform(name: str, parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    _add_common(parser, what="the function")
    default = "k" if name == "fourier" else "s"
    parser.add_argument("--at", metavar="NAME", help=f"the variable of the transform (default: {default})")
    parser.add_argument("--explain", dest="steps", action="store_true", help="show the steps")
    parser.set_defaults(transform=name)
    return _integral(shared.parse_with_formulas(parser, arguments))


laplace, fourier, mellin = (partial(_transform, name) for name in ("laplace", "fourier", "mellin"))


def _integral(options: argparse.Namespace) -> int:
    reply = ask("integrate", options)
    result = Integral(reply)
    if options.json:
        print(_as_json(reply))
    elif result.certificate:  # alone on standard output, so that it can be kept in a file
        _remark([f"warning: {warning}" for warning in result.warnings])
        _remark([*[f"{number}. {step.text}" for number, step in enumerate(result.steps, 1)], *result._lines])
        print(_as_json(result.certificate, indent=2))
    else:
        _remark([f"warning: {warning}" for warning in result.warnings])
        for number, step in enumerate(result.steps, 1):
            print(f"{number}. {step.text}")
        print(result.verdict if result.answer is None else _text(result.answer), flush=True)
        _remark(result.notes)
    return EXIT_UNDECIDED if result.uncertified or (result.status == "unknown" and result.answer is None) else 0


def differentiate(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    _add_common(parser)
    options = shared.parse_with_formulas(parser, arguments)
    reply = ask("differentiate", options)
    if not options.json:
        _remark([f"warning: {warning}" for warning in reply["warnings"]])
    print(_text(reply if options.json else reply["derivative"]), flush=True)
    if reply.get("decimal") and not options.json:
        _remark([f"in decimals: {reply['decimal']}"])
    return 0


def verify(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    _add_common(parser)
    parser.add_argument("claim", metavar="CLAIM", type=str.strip, help="the antiderivative to check")
    options = shared.parse_with_formulas(parser, arguments)
    reply = ask("verify", options, antiderivative=_expression(options, options.claim))
    result = Verification.from_reply(reply)
    if not options.json:
        _remark([f"warning: {warning}" for warning in result.warnings])
    print(_as_json(reply) if options.json else result.verdict)
    return {"correct": 0, "incorrect": EXIT_INCORRECT, "unknown": EXIT_UNDECIDED}[result]


def solve(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    _add_common(parser, "EQUATION", "the equation")
    options = shared.parse_with_formulas(parser, arguments)
    reply = ask("solve_ode", options, "equation")
    result = Solution(reply)
    if options.json:
        print(_as_json(reply))
    else:
        _remark([f"warning: {warning}" for warning in result.warnings])
        print(result.verdict if result.general is None else f"{result.function} = {_text(result.general)}", flush=True)
        _remark(result.notes)
    return EXIT_UNDECIDED if result.status == "unknown" and result.general is None else 0


def _add_common(parser: argparse.ArgumentParser, name: str = "EXPR", what: str = "the expression") -> None:
    parser.add_argument("expr", metavar=name, type=str.strip, help=f"{what}, or - to read standard input")
    shared.add_reading(parser)
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
    add_asking(parser)


def add_asking(parser: argparse.ArgumentParser) -> None:
    """The options that `ask` needs."""
    shared.add_limits(parser)
    parser.add_argument("--context", metavar="NAME", help="use a context of your kernel, which is started if need be")
    parser.add_argument("--connect", metavar="WHERE", help="ask the kernel of this connection file or ipc:// endpoint")
    shared.add_state(parser)


def ask(method: str, options: argparse.Namespace, key: str = "expr", **more: Any) -> dict[str, Any]:
    params = {**shared.request_params(options), key: _expression(options, options.expr), **more}
    if options.context or options.connect or options.state:
        from liouville.client.channel import ask_once

        return ask_once(method, params, options.connect, None if options.connect else options.state)
    from liouville_kernel.service.workers.local import LocalWorkers

    with LocalWorkers.of_command(options.memory) as workers:
        return workers.call(method, params)


def _expression(options: argparse.Namespace, text: str) -> Any:
    if text == "-":
        from liouville.textfile import UndecodableError, open_lines

        try:
            text = "\n".join(open_lines("-")).strip()
        except UndecodableError as error:
            raise InvalidParamsError(str(error)) from error
    if options.syntax != "tree":
        return text
    import json

    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InvalidParamsError(f"a tree is written as JSON: {error}") from error


def _text(value: Any) -> str:
    return value if isinstance(value, str) else _as_json(value)


def _as_json(value: Any, indent: int | None = None) -> str:
    import json

    return json.dumps(value, indent=indent)


def _remark(lines: list[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)
