"""Other integrators, each one long-lived process with its default settings, driven through pipes."""

import contextlib
import os
import re
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from typing import ClassVar

from tests.benchmarks.integration.formulas import CONSTANTS, NAME, NUMBER
from tests.benchmarks.integration.systems import WARM_UP, WARM_UP_SECONDS, Reply
from tests.service.harness import environment

_WORD = re.compile(rf"({NUMBER})|({NAME})(\s*\()?")


class Unavailable(Exception):
    """The peer is not installed, or does not start."""


class Peer:
    """A subclass words a request so that the peer prints `<<answer>>`, and then something that matches `finished`."""

    name: str
    command: tuple
    variables: ClassVar = {}  # of its environment
    other_pids = ()
    setup = ""
    version_request: str
    finished = rb"@done"
    grace = 0  # seconds, for a peer that stops by itself at the limit
    warm_up = WARM_UP
    unsolved = re.compile(r"\b(integral|integrate|int|Integral|NonElementaryIntegral)\(")
    claim = None  # how an answer says that there is no elementary antiderivative
    spelling: ClassVar = {}  # SymPy's name: the peer's

    def __init__(self, timeout):
        if not shutil.which(self.command[0]):
            raise Unavailable(f"{self.command[0]} is not installed")
        self._timeout, self._process = timeout, None
        self._folder = tempfile.TemporaryDirectory(prefix="liou")
        try:
            self._start()
        except BaseException:
            self.close()
            raise

    def request(self, integrand, var, parameters, timeout):
        raise NotImplementedError

    def respond(self, output):
        """What to type if `output` ends in a question."""
        return None

    def respell(self, answer):
        """Rewrite the notation that is more than a different name."""
        return answer

    def integrate(self, problem):
        self.pid()
        return self._ask(problem, self._timeout)

    def pid(self):
        if self._process is None:
            self._start()
        return self._process.pid

    def close(self):
        self._stop()
        self._folder.cleanup()

    def _start(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "bufsize": 0}
        self._process = subprocess.Popen(
            self.command, cwd=self._folder.name, env=environment() | self.variables, start_new_session=True, **pipes
        )
        try:
            output = self._exchange(self.setup + self.version_request, WARM_UP_SECONDS)
        except (TimeoutError, EOFError, BrokenPipeError):
            output = ""
        version = re.search(r"<<\D*(\d+(\.\d+)+)", output)
        if not version or any(
            self._ask(problem, WARM_UP_SECONDS).kind in ("timeout", "error") for problem in self.warm_up
        ):
            raise Unavailable(f"{self.command[0]} does not answer as expected")
        self.version = version[1]

    def _stop(self):
        if self._process:
            with self._process, contextlib.suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process = None

    def _exchange(self, request, timeout):
        deadline, output = time.perf_counter() + timeout, bytearray()
        source, sink = self._process.stdout.fileno(), self._process.stdin.fileno()
        unsent = f"{request}\n".encode()
        while not re.search(self.finished, output[-200:]):
            left = deadline - time.perf_counter()
            if left <= 0:
                raise TimeoutError
            # A peer that echoes a long request would block both sides, were it written in one piece.
            readable, writable, _ = select.select([source], [sink] if unsent else [], [], left)
            if writable:
                unsent = unsent[os.write(sink, unsent[: select.PIPE_BUF]) :]
            if readable:
                if not (chunk := os.read(source, 1 << 16)):
                    raise EOFError
                output += chunk
                if response := self.respond(output):
                    unsent += response
                    output.clear()
        return output.decode(errors="replace")

    def _ask(self, problem, timeout):
        aliases = {problem.var: "x"}
        integrand = _WORD.sub(lambda word: self._translate(word, aliases), problem.integrand).replace("**", "^")
        # Anything else could end the statement and begin a command.
        if not re.fullmatch(r"[\w%+\-*/^(), ]+", integrand):
            return Reply("error", 0, "not a formula")
        request = self.request(integrand, "x", [*aliases.values()][1:], timeout)
        began = time.perf_counter()
        try:
            output = self._exchange(request, timeout + self.grace)
        except (TimeoutError, EOFError, BrokenPipeError) as failure:
            seconds = time.perf_counter() - began
            self._stop()
            return Reply("timeout", seconds) if isinstance(failure, TimeoutError) else Reply("error", seconds, "crash")
        seconds = time.perf_counter() - began
        if seconds > timeout:
            return Reply("timeout", seconds)
        if not (found := re.search(r"<<(.+?)>>", output, re.DOTALL)):
            return Reply("error", seconds, " ".join(output.split())[-200:])
        names = {theirs: ours for table in (self.spelling, aliases) for ours, theirs in table.items()}
        text = re.sub(NAME, lambda name: names.get(name[0], name[0]), self.respell("".join(found[1].split())))
        if self.unsolved.search(text):
            return Reply("unsolved", seconds, text, bool(self.claim and re.search(self.claim, text)))
        return Reply("answer", seconds, text)

    def _translate(self, word, aliases):
        """Parameters get names that mean nothing to any peer, as `e`, `i` and `D` would."""
        number, name, bracket = word.groups()
        if number:
            return number if number.isdigit() else f"({Fraction(number)})"
        if bracket or name in CONSTANTS or name == "oo":
            return self.spelling.get(name, name) + (bracket or "")
        return aliases.setdefault(name, f"par{len(aliases)}")


class FriCAS(Peer):
    name = "FriCAS"
    command = ("fricas", "-nosman")
    setup = ")set message prompt none\n)set message type off\n)set output algebra off\n)set history off\n"
    _END = '\n)lisp (progn (princ "@done") (terpri) (force-output))'
    version_request = ')lisp (progn (princ "<<") (princ |$build_version|))' + _END
    finished = rb"@done\s+Value = NIL"
    claim = r"integral\("  # where its algorithm is incomplete, FriCAS raises an error instead
    spelling: ClassVar = {
        "E": "%e",
        "I": "%i",
        "pi": "%pi",
        "Abs": "abs",
        "gamma": "Gamma",
        "fresnels": "fresnelS",
        "fresnelc": "fresnelC",
        "LambertW": "lambertW",
    }

    @classmethod
    def at(cls, program):
        """Another installation, which may look for its Lisp on the path."""
        program = os.path.abspath(shutil.which(program) or program)
        path = os.pathsep.join([os.path.dirname(program), os.environ["PATH"]])
        return type(cls.__name__, (cls,), {"command": (program, *cls.command[1:]), "variables": {"PATH": path}})

    def request(self, integrand, var, parameters, timeout):
        return f'PRINC(concat(["<<", unparse(integrate({integrand}, {var})::InputForm), ">>"])$String)$Lisp{self._END}'

    def respell(self, answer):
        return re.sub(r"::\w+(\((\w|\(\))*\))?", "", answer)


class Maxima(Peer):
    name = "Maxima"
    command = ("maxima", "--very-quiet")
    setup = "display2d: false$ linel: 100000$ nolabels: true$ "
    _END = '?princ("@done"), ?terpri(), ?force\\-output())$'
    version_request = f'(?princ(sconcat("<<", build_info()@version)), {_END}'
    spelling: ClassVar = {
        "E": "%e",
        "I": "%i",
        "pi": "%pi",
        "Abs": "abs",
        "sign": "signum",
        "uppergamma": "gamma_incomplete",
        "fresnels": "fresnel_s",
        "fresnelc": "fresnel_c",
        "LambertW": "lambert_w",
        "expint": "expintegral_e",
        **{name: f"expintegral_{name.lower()}" for name in ("Ei", "li", "Si", "Ci", "Shi", "Chi")},
    }

    def request(self, integrand, var, parameters, timeout):
        signs = "".join(f"assume({name} > 0), " for name in parameters)
        return f'({signs}errcatch(?princ(sconcat("<<", integrate({integrand}, {var}), ">>"))), {self._END}'

    def respond(self, output):
        """The generic case, and of those the first that is offered."""
        if question := re.search(rb"Is [^?]*\?\s*\Z", output[:100_000]):
            offered = (word for word in (b"positive", b"negative", b"nonzero") if word in question[0])
            return next(offered, b"no") + b";\n"
        return None

    def respell(self, answer):
        return re.sub(r"\bli\[(\d+)\]\(", r"polylog(\1,", answer)


class Giac(Peer):
    name = "Giac"
    command = ("giac",)
    # Giac echoes its input, where the brackets must not appear.
    version_request = 'print("<"+"<"+version()):;'
    finished = rb"// Time [^\n]*\n"
    spelling: ClassVar = {
        "E": "e",
        "I": "i",
        "log": "ln",
        "Abs": "abs",
        "li": "Li",
        "gamma": "Gamma",
        "uppergamma": "ugamma",
        "lowergamma": "igamma",
    }

    def request(self, integrand, var, parameters, timeout):
        return f'print("<"+"<"+string(integrate({integrand}, {var}))+">"+">"):;'

    def respell(self, answer):
        return answer.replace("poly1[", "[")


class SymPy(Peer):
    name = "SymPy"
    command = (sys.executable, "-m", "tests.benchmarks.integration.sympy_process")
    version_request = "version"
    grace = 2
    claim = r"NonElementaryIntegral\("

    def request(self, integrand, var, parameters, timeout):
        return f"{timeout};{integrand};{var}"


PEERS = {peer.name.lower(): peer for peer in (FriCAS, Maxima, Giac, SymPy)}
