"""`liouville repl`: worksheet lines at a prompt."""

import argparse
import contextlib
import io
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory
from rich.console import Console

from liouville.cli import options as shared
from liouville.cli.reporting import describe_error
from liouville.client.blocking import connect
from liouville.explanation import Explanation
from liouville.textfile import UndecodableError, open_lines
from liouville.worksheet.grammar import FUNCTIONS, KEYWORDS, Statement, parse_line
from liouville.worksheet.outcome import Outcome
from liouville.worksheet.scratch import is_scratch
from liouville.worksheet.session import Session
from liouville_protocol.connection import state_folder
from liouville_protocol.errors import InvalidParamsError, LiouvilleError
from liouville_protocol.fields import SYNTAXES

_OUTPUTS = [syntax for syntax in SYNTAXES if syntax != "tree"]
_COMMANDS = {
    ":context NAME": "work in a stored context, made if there is none",
    ":contexts": "list the stored contexts",
    ":save NAME": "store a copy of this context, and work in it",
    ":tower": "show the generators, definitions and assumptions",
    ":undo": "take back the last change",
    ":explain LINE": "derive an integral as a calculus course does",
    ":steps LINE": "integrate, and show the algorithm's own steps",
    ":output SYNTAX": "print in " + ", ".join(_OUTPUTS),
    ":help": "show this",
    ":quit": "leave, as Ctrl-D does",
}
_USAGE = {usage.split()[0]: usage for usage in _COMMANDS}
_HELP = re.compile(r"(?i)\?|help(?:\(\)|\s+\w+)?")
_WITHOUT_COLON = re.compile(rf"({'|'.join(command[1:] for command in _USAGE)})(?:\s+\w[^=]*)?")


def repl(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument("--context", metavar="NAME", help="start in this stored context")
    parser.add_argument("--timeout", type=shared.seconds, metavar="SECONDS", help="time limit of each query")
    shared.add_state(parser)
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the locale may lack a character of the input
    with connect(state=options.state) as kernel:
        shell = _Shell(Session(kernel), options.timeout)
        try:
            if options.context:
                shell.session.enter(options.context)
            interactive = sys.stdin.isatty()
            for line in shell.prompts(state_folder(options.state) / "history") if interactive else open_lines("-"):
                if line.strip().lower() in (":quit", ":q", "quit", "exit", "quit()", "exit()"):
                    break
                shell.handle(line, interactive)
        except UndecodableError as error:
            raise InvalidParamsError(str(error)) from error
        finally:
            shell.session.leave()
    return 0


class _Shell(Completer):
    def __init__(self, session: Session, timeout: float | None) -> None:
        self.session, self._timeout = session, timeout
        self._console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
        self._output: str | None = None

    def prompts(self, history: Path) -> Iterator[str]:
        self._say("Type an integrand, or help. Ctrl-C cancels a query and Ctrl-D leaves.", "dim")
        history.touch(mode=0o600)
        prompt = PromptSession[str](history=FileHistory(history), completer=self, complete_while_typing=False)
        while True:
            name = self.session.context
            try:
                yield from prompt.prompt(f"{name if name and not is_scratch(name) else 'liouville'}> ").splitlines()
            except KeyboardInterrupt:
                continue
            except EOFError:
                return

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterable[Completion]:
        before = document.text_before_cursor
        typed = re.split(r"[^\w:]", before)[-1].lstrip("0123456789")
        words: list[str] = [*_USAGE, *KEYWORDS, *FUNCTIONS] if before.strip() == typed else list(FUNCTIONS)
        with contextlib.suppress(LiouvilleError):
            if before.startswith(":context "):
                typed, words = before.removeprefix(":context "), self._stored()
            elif before.startswith(":output "):
                words = list(_OUTPUTS)
            elif self.session.context:
                description = self.session.describe()
                words += [*(generator.name for generator in description.generators), *description.definitions]
        return [Completion(word, -len(typed)) for word in words if word.startswith(typed)]

    def handle(self, line: str, interactive: bool) -> None:
        try:
            if _HELP.fullmatch(line.strip()):
                self._command(":help", "")
            elif line.lstrip().startswith(":"):
                command, _, rest = line.strip().partition(" ")
                self._command(command, rest.strip())
            elif (bare := _WITHOUT_COLON.fullmatch(line.strip())) and not self._is_defined(bare[1]):
                raise InvalidParamsError(f"a command starts with a colon: write :{line.strip()}")
            else:
                self._evaluate(line)
        except LiouvilleError as error:
            self._say(f"error: {describe_error(error)}", "red")
        except KeyboardInterrupt:
            if not interactive:
                raise
            self._say("cancelled", "yellow")

    def _evaluate(self, line: str, steps: bool = False) -> None:
        for statement in parse_line(line):
            self._run(statement, steps)

    def _run(self, statement: Statement, steps: bool = False) -> Outcome:
        outcome = self.session.execute(statement, output=self._output, timeout=self._timeout, steps=steps)
        for warning in outcome.warnings:
            self._say(f"warning: {warning}", "yellow")
        for number, step in enumerate(outcome.reply.get("steps") or () if steps else (), 1):
            self._say(f"{number}. {step['text']}")
        for index, text in enumerate(outcome.lines):
            self._say(text, "dim" if index else "bold")
        return outcome

    def _explain(self, line: str) -> None:
        for statement in parse_line(line):
            if statement.method != "integrate":
                self._run(statement)
                continue
            outcome = self._run(replace(statement, method="explain"))
            self._say(str(Explanation(outcome.reply)))

    def _command(self, command: str, rest: str) -> None:
        if command not in _USAGE:
            raise InvalidParamsError(f"there is no command {command}; :help lists them")
        if bool(rest) != (" " in _USAGE[command]) or (command == ":output" and rest not in _OUTPUTS):
            raise InvalidParamsError(f"write {_USAGE[command]} to {_COMMANDS[_USAGE[command]]}")
        match command:
            case ":context":
                self.session.enter(rest)
                self._say(str(self.session.describe()))
            case ":contexts":
                self._say("\n".join(self._stored()) or "there are none")
            case ":save":
                self.session.save(rest)
            case ":tower":
                self._say(str(self.session.describe()))
            case ":undo":
                self._say(str(self.session.undo()))
            case ":explain":
                self._explain(rest)
            case ":steps":
                self._evaluate(rest, steps=True)
            case ":output":
                self._output = rest
            case _:
                examples = ["x e^(x^2)", "f = x/(1 + x)", *KEYWORDS.values(), "integrate sin x from 0 to pi"]
                self._say("Lines such as:\n  " + "\n  ".join(examples) + "\nCommands:")
                self._say("\n".join(f"  {usage:16}{meaning}" for usage, meaning in _COMMANDS.items()))

    def _is_defined(self, name: str) -> bool:
        if not self.session.context:
            return False
        description = self.session.describe()
        return name in (description.var, *description.definitions, *(each.name for each in description.generators))

    def _stored(self) -> list[str]:
        return [each.name for each in self.session.kernel.contexts() if not is_scratch(each.name)]

    def _say(self, text: str, style: str | None = None) -> None:
        self._console.print(text, style=style)
