"""Make the fixture of a release: its state folder as `kill -9` leaves it, and what it answered about the contents.

    python tests/release/record.py FOLDER

Run it with that release installed. A fixture is never made again or edited.
"""

import json
import os
import signal
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import liouville

# Ordinary names to the release, which a later one may read as functions or constants.
PLAIN_NAMES = (
    *("cbrt", "Max", "Min", "max", "min", "pow", "EulerGamma", "Catalan", "Degree", "GoldenRatio", "nan", "zoo"),
    *("minf", "inf", "hbar", "delta", "beta", "zeta", "besselj", "airyai", "Heaviside", "sinc", "re", "im", "np"),
    *("N", "S", "Q", "O", "do", "e", "i", "j", "help", "diff", "int_0", "factorial", "binomial", "ceiling"),
)
TEXTS = [
    ("plain", "cbrt(x)"),
    ("plain", "∛x + 2x^2"),
    ("plain", "2j + e^x"),
    ("plain", "EulerGamma*x + Degree"),
    ("plain", "a(x + 1) + 0.25"),
    ("sympy", "cbrt(x) + e*E**x"),
    ("sympy", "EulerGamma*x + Catalan + Max"),
    ("maxima", "%e^(2*x) + %pi*minf"),
    ("maxima", "%i*atan(x)"),
    ("mathematica", "Sin[30 Degree] + EulerGamma Log[x]"),
    ("latex", r"\sqrt[3]{x} + \frac{\delta}{x}"),
    ("latex", r"\alpha e^{x} + \ln x"),
    ("tree", ["mul", ["sym", "Degree"], ["pow", ["sym", "x"], ["rat", 1, 3]]]),
]


def accepted(change, *arguments, **options):
    try:
        return change(*arguments, **options)
    except (
        liouville.ParseError,
        liouville.InvalidParamsError,
        liouville.ConflictError,
        liouville.DomainError,
    ) as error:
        print("refused:", arguments, error, file=sys.stderr)
        return None


def build_first(kernel):
    tower = kernel.context("tower", var="z")
    tower.assume("a", "positive")
    tower.assume("b", "negative")
    tower.adjoin("exp(z)", name="t")
    tower.adjoin("log(z)")
    tower.adjoin("sin(z)", name="s")
    tower.adjoin(derivative="exp(z)/z", name="p")
    tower.adjoin(log_derivative="1/log(z)", name="h")
    tower.define("f", "a*t*t1 + sqrt(b^2)")
    equations = kernel.context("Bessel’s équation")
    equations.adjoin(ode=["x", "1", "x"], name="y")
    equations.adjoin(system=[[0, 1], ["x", 0]], names=["u", "v"])
    equations.adjoin(derivative="1/x", name="l")
    radicals = kernel.context("radicals")
    radicals.adjoin("cbrt(x)", name="r")
    radicals.adjoin("exp(x)", name="t")
    radicals.adjoin("exp(x/2)", name="w")
    texts = kernel.context("texts")
    for number, (syntax, text) in enumerate(TEXTS):
        accepted(texts.define, f"d{number}", text, syntax=syntax)
    defined, parameters = kernel.context("defined names"), kernel.context("parameter names")
    for number, name in enumerate(PLAIN_NAMES):
        if accepted(defined.define, name, f"x + {number}"):
            defined.define(f"d{number}", ["mul", ["int", 2], ["sym", name]])
        accepted(parameters.define, f"d{number}", ["mul", ["sym", name], ["sym", "x"]])
    kernel.context("deleted").define("f", "x")


def build_last(kernel):
    """These changes are in the write-ahead log only."""
    kernel.context("deleted").delete()
    fork = kernel.context("tower").fork("fork")
    fork.undo(2)
    named = kernel.context("generator names", var="Degree")
    named.assume("EulerGamma", "negative")
    named.adjoin("exp(EulerGamma*Degree)", name="Max", syntax="sympy")
    named.adjoin("log(Degree)", name="Catalan", syntax="sympy")
    named.define("f", "Max*Catalan + sqrt(EulerGamma**2)", syntax="sympy")


def questions(kernel):
    yield "context/list", {}
    for summary in kernel.contexts():
        within = {"context": summary.name}
        yield "context/export", within
        yield "context/describe", {**within, "output": "tree"}
        description = kernel.request("context/describe", within)
        for name in [*(each["name"] for each in description["generators"]), *description["definitions"]]:
            yield "differentiate", {**within, "expr": ["sym", name], "output": "tree"}
    for name in PLAIN_NAMES:
        for syntax in ("plain", "sympy"):
            for context in ("defined names", "parameter names"):
                yield "normalize", {"context": context, "expr": f"3*{name}", "syntax": syntax, "output": "tree"}
    yield "is_zero", {"context": "radicals", "expr": "r - x^(1/3)"}
    yield "is_zero", {"context": "radicals", "expr": "w^2 - t"}
    yield "is_zero", {"context": "tower", "expr": "f - a*exp(z)*log(z) + b"}
    yield "is_zero", {"context": "generator names", "expr": "f - Max*log(Degree) + EulerGamma"}
    yield "integrate", {"context": "tower", "expr": "2*p*t/z"}
    yield "integrate", {"context": "generator names", "expr": "Max"}
    yield RETRY


RETRY = "context/define", {"context": "radicals", "name": "g", "expr": "r*t", "version": 3, "change_id": "retried"}


def answers(kernel):
    for method, params in questions(kernel):
        if (result := accepted(kernel.request, method, params)) is not None:
            yield {"method": method, "params": params, "result": result}


def anonymous(member):
    return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


def record(target):
    with tempfile.TemporaryDirectory() as folder:
        state = Path(folder)
        with liouville.connect(state=state) as kernel:
            build_first(kernel)
        subprocess.run([sys.executable, "-m", "liouville", "stop", "--state", state], check=True)
        with liouville.connect(state=state) as kernel:
            build_last(kernel)
            kernel.request(*RETRY)
            lines = [json.dumps(each, ensure_ascii=False) + "\n" for each in answers(kernel)]
            os.kill(kernel.stats()["pid"], signal.SIGKILL)
        target.mkdir(parents=True)
        (target / "answers.jsonl").write_text("".join(lines), encoding="utf-8")
        with tarfile.open(target / "state.tar.xz", "w:xz") as archive:
            for path in sorted([*state.glob("*.sqlite3*"), *state.glob("*.lock")]):  # the rest names the folder
                archive.add(path, path.name, filter=anonymous)


if __name__ == "__main__":
    record(Path(sys.argv[1]))
