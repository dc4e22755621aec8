"""A program written against what release 0.1.0 documents. It must run as it is, so never edit it.

python client_program.py STATE
"""

import asyncio
import json
import subprocess
import sys
from pathlib import Path

import msgpack
import zmq

import liouville

STATE = Path(sys.argv[1])


def raises(error, call, *arguments, **options):
    try:
        call(*arguments, **options)
    except error as caught:
        assert isinstance(caught, liouville.LiouvilleError)
        assert caught.message
        return caught
    raise AssertionError(f"no {error.__name__}")


def queries(kernel):
    result = kernel.integrate("x*exp(x^2)")
    assert isinstance(result, liouville.Integral)
    assert isinstance(result.antiderivative, liouville.Formula)
    assert (result.status, str(result), result.assumptions) == ("elementary", "exp(x^2)/2", [])
    assert result.as_dict()["antiderivative"] == "exp(x^2)/2"
    result = kernel.integrate("x + exp(exp(x^2))", on_progress=lambda stage, seconds: None, timeout=60, cache=False)
    assert (result.status, result.partial.integrated.latex) == ("nonelementary", r"\frac{x^{2}}{2}")
    assert result.reason
    assert result.partial.remainder == "exp(exp(x^2))"
    assert kernel.integrate("2*a*t", "t", output="mathematica", latex=False).antiderivative == "a*t^2"
    assert kernel.integrate("1/x", var="x", syntax="sympy", real=True).antiderivative == "log(Abs(x))"
    assert kernel.integrate("x*exp(x)", steps=True).steps
    result = kernel.integrate("exp(-a*x)", lower=0, upper="oo", assume={"a": "positive"})
    assert (result.status, result.value) == ("exact", "1/a")
    assert "3.14159265358979323" in kernel.integrate("4/(1 + x^2)", lower=0, upper=1, digits=25).approx
    assert kernel.integrate("1/x", lower=0, upper=1).status == "divergent"
    first, failed = kernel.integrate_many(["2*x", "x + * 2"], var="x", window=2)
    assert (str(first), type(failed)) == ("x^2", liouville.ParseError)
    assert kernel.differentiate("sin(x)") == "cos(x)"
    assert kernel.normalize("(x^2 - 1)/(x - 1)") == "x + 1"
    assert [kernel.verify("2*x", claim) for claim in ("x^2", "x^3")] == ["correct", "incorrect"]
    assert [kernel.is_zero(each) for each in ("sin(x)^2 + cos(x)^2 - 1", "x")] == [True, False]
    assert [(each.factor, each.multiplicity) for each in kernel.squarefree("(x + 1)^2").factors] == [("x + 1", 2)]
    assert [each.power for each in kernel.partial_fractions("1/(x^2 - 1)").fractions] == [1, 1]
    assert kernel.hermite_reduce("1/x^2").integrated == "-1/x"
    assert [(each.pole, each.residue, each.constant) for each in kernel.residues("2/x").residues] == [("x", "2", True)]
    assert kernel.solve_risch_de("1", "x").solution == "x - 1"
    assert kernel.limited_integrate("2/x + 1", ["1/x"]).constants == ["2"]
    assert raises(liouville.ParseError, kernel.integrate, "x + * 2").data["position"] == 4
    assert raises(liouville.DomainError, kernel.integrate, "1/0").code == "domain_error"
    assert raises(liouville.TooLargeError, kernel.integrate, "x^10000000").code == "too_large"
    raises(liouville.NotFoundError, kernel.integrate, "x", context="missing")
    raises(liouville.UnknownMethodError, kernel.request, "no such method", {})
    raises(liouville.InvalidParamsError, kernel.request, "integrate", {})


def contexts(kernel):
    field = kernel.context("demo", var="x")
    assert isinstance(field, liouville.Context)
    assert field.subscribe() == 0
    t = field.adjoin("exp(x)", name="t")
    assert isinstance(t, liouville.Adjoined)
    assert (t.new, t.name, t.kind, t.version) == (True, "t", "exponential", 1)
    change = kernel.next_change(timeout=60)
    assert (change.context, change.version, change.method) == ("demo", 1, "context/adjoin")
    field.unsubscribe()
    assert field.adjoin("exp(2*x)").value == "t^2"
    p = field.adjoin(derivative="exp(x)/x", name="p")
    assert str(field.integrate(f"2*{p}*{t}/x")) == "p^2"
    field.define("f", "a*t")
    field.assume("a", "positive")
    raises(liouville.ConflictError, field.define, "g", "x", version=0)
    description = field.describe()
    assert isinstance(description, liouville.Description)
    assert [(each.name, each.derivative) for each in description.generators] == [("t", "t"), ("p", "t/x")]
    fork = field.fork("fork")
    fork.undo(steps=2)
    fork.adjoin(log_derivative="1/log(x)", name="h")
    fork.adjoin(ode=["x", 0, 1], name="y")
    fork.adjoin(system=[[0, 1], ["x^2", 0]], names=["u", "v"])
    assert fork.differentiate("u") == "v"
    assert kernel.import_context(field.export(), name="copy").is_zero("f - a*exp(x)")
    fork.delete()
    assert [(each.name, each.var) for each in kernel.contexts()] == [("copy", "x"), ("demo", "x")]


async def asynchronous():
    async with liouville.connect_async(state=STATE, start=False) as kernel:
        assert isinstance(kernel, liouville.AsyncKernel)
        results = await asyncio.gather(kernel.integrate("2*x"), kernel.integrate("cos(x)"))
        assert [result.antiderivative for result in results] == ["x^2", "sin(x)"]
        assert [str(each) async for each in kernel.integrate_many(["1/x"])] == ["log(x)"]
        field = await kernel.context("demo")
        assert isinstance(field, liouville.AsyncContext)
        assert await field.differentiate("p") == "t/x"


def wire(endpoint):
    for kind in (zmq.DEALER, zmq.REQ):
        with zmq.Context.instance().socket(kind) as socket:
            socket.linger, socket.rcvtimeo = 0, 60_000
            socket.connect(endpoint)

            def ask(method, socket=socket, **params):
                socket.send(msgpack.packb({"id": "one", "method": method, "params": params}))
                while "id" not in (reply := msgpack.unpackb(socket.recv_multipart()[-1])):
                    assert reply["params"].keys() >= {"id", "stage", "elapsed"}
                assert reply["id"] == "one"
                return reply.get("result", reply.get("error"))

            assert ask("ping") == {}
            info = ask("initialize", client="a program")
            assert info["protocol"] == 1
            assert info["limits"].keys() >= {"message_bytes", "nesting", "exponent", "default_timeout", "queue"}
            assert ask("stats").keys() >= {"pid", "uptime", "compiled", "workers", "restarts", "queue", "caches"}
            reply = ask("integrate", expr=["cos", ["sym", "x"]], syntax="tree", var=None)
            assert (reply["antiderivative"], reply["var"], reply["syntax"]) == (["sin", ["sym", "x"]], "x", "tree")
            reply = ask("integrate", expr=r"\int_0^2 3x^2\,dx", latex=True)
            assert (reply["status"], reply["value"], reply["upper"], reply["latex"]["value"]) == ("exact", *"828")
            assert ask("integrate", expr="x**n", syntax="sympy")["assumptions"] == ["n != -1"]
            assert ask("verify", expr="1", antiderivative="x")["status"] == "correct"
            assert ask("context/describe", context="demo")["signs"] == {"a": "positive"}
            assert ask("integrate", expr="(")["code"] == "parse_error"
            socket.send(b"\xc1")
            reply = msgpack.unpackb(socket.recv_multipart()[-1])
            assert (reply["id"], reply["error"]["code"]) == (None, "invalid_request")


def run(*arguments, status=0, text=None):
    line = [sys.executable, "-m", "liouville", *map(str, arguments)]
    done = subprocess.run(line, input=text, capture_output=True, text=True, check=False)
    assert done.returncode == status, (arguments, done)
    return done.stdout.strip()


def command_line():
    here = "--state", STATE
    assert run("integrate", "-", "--timeout", 60, "--memory", 500, text="x*exp(x^2)") == "exp(x^2)/2"
    assert run("integrate", "2*a*t", "--var", "t", "--syntax", "plain", "--output", "maxima", *here) == "a*t^2"
    definite = "--lower", "-oo", "--upper", 0, "--digits", 5, "--assume", "a>0", "--real", "--explain", "--json"
    assert json.loads(run("integrate", "exp(a*x)", *definite, *here))["value"] == "1/a"
    assert run("differentiate", "p", "--context", "demo", "--connect", STATE / "connection.json") == "t/x"
    run("integrate", "x + * 2", *here, status=1)
    run("integrate", "x", "--no-such-option", status=2)
    run("serve", *here, "--workers", 1, "--timeout", 5, "--memory", 500, "--queue", 10, status=3)
    results = STATE / "results.jsonl"
    lines = '2*x\n# a comment\n{"id": 7, "expr": "a", "var": "t"}\n(\n'
    run("batch", "-", "--workers", 1, "--results", results, "--resume", "--strict", text=lines, status=1)
    first, second, third = map(json.loads, results.read_text().splitlines())
    assert (first["line"], first["input"], first["antiderivative"]) == (1, "2*x", "x^2")
    assert (second["id"], second["antiderivative"]) == (7, "a*t")
    assert (third["status"], third["error"]["code"]) == ("error", "parse_error")
    assert json.loads(run("status", "--json", *here))["running"] is True


def main():
    endpoint = run("start", "--state", STATE)
    try:
        assert json.loads((STATE / "connection.json").read_text())["endpoint"] == endpoint
        with liouville.connect(state=STATE, start=False, patience=60) as kernel:
            assert isinstance(kernel, liouville.Kernel)
            queries(kernel)
            contexts(kernel)
            assert kernel.stats()["contexts"] == 2
            assert "integrate" in kernel.info()["methods"]
        for where in (endpoint, STATE / "connection.json"):
            kernel = liouville.connect(where)
            kernel.ping()
            kernel.close()
        asyncio.run(asynchronous())
        wire(endpoint)
        command_line()
    finally:
        run("stop", "--state", STATE)
    run("status", "--state", STATE, status=3)
    raises(liouville.KernelUnavailableError, liouville.connect, state=STATE, start=False)
    print("done")


main()
