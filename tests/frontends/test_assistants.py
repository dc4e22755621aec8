"""`liouville mcp`, through the official client."""

import asyncio
import contextlib

import pytest
from mcp import Client, StdioServerParameters
from tests.frontends.support import ENDLESS
from tests.service.harness import COMMAND, environment, wait_for

from liouville.assistants.server import build


def assistant(max_timeout=60):
    return Client(build(None, max_timeout))


async def answer(client, tool, **arguments):
    """The client checks it against the tool's schema."""
    result = await client.call_tool(tool, arguments)
    assert not result.is_error, result.content
    return result.structured_content


async def refusal(client, tool, **arguments):
    result = await client.call_tool(tool, arguments)
    assert result.is_error
    return result.content[0].text


async def test_the_command_serves_described_tools_and_a_cancelled_call_stops_its_worker(kernel):
    def running():
        return kernel.stats()["queue"]["running"]

    program, *arguments = COMMAND
    async with Client(StdioServerParameters(command=program, args=[*arguments, "mcp"], env=environment())) as client:
        tools = (await client.list_tools()).tools
        assert [tool.name for tool in tools] == ["integrate", "verify", "explain", "solve_ode", "check_latex"]
        for tool in tools:
            assert tool.description and tool.output_schema and tool.annotations.read_only_hint
            assert all("description" in each for each in tool.input_schema["properties"].values())
        call = asyncio.create_task(client.call_tool("integrate", {"integrand": ENDLESS, "timeout": 120}))
        await asyncio.to_thread(wait_for, running)
        call.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await call
        await asyncio.to_thread(wait_for, lambda: not running())
        assert (await answer(client, "integrate", integrand="2x"))["antiderivative"] == "x^2"


async def test_an_answer_carries_its_conditions():
    async with assistant() as client:
        found = await answer(client, "integrate", integrand="exp(-a x)", lower=0, upper="oo")
        assert (found["value"], found["assumptions"]) == ("1/a", ["a > 0"])
        assert [(each["assumptions"], each["diverges_to"]) for each in found["cases"]] == [(["a <= 0"], "oo")]
        assert found["summary"] == "1/a\nassuming a > 0\nif a <= 0: divergent to oo"
        found = await answer(client, "integrate", integrand="exp(-a x)", lower=0, upper="oo", assume=["a > 1"])
        assert "a > 1" in found["assumptions"] and "a > 1" in found["summary"]
        found = await answer(client, "integrate", integrand="1/2x", lower=0, upper=10**30, output="latex")
        assert found["value"] == str(25 * 10**58) and found["warnings"][0] in found["summary"]
        found = await answer(client, "integrate", integrand="1/x", lower=-1, upper=2, principal_value=True)
        assert found["summary"].startswith("principal value: log(2)")
        found = await answer(client, "integrate", integrand="x + exp(exp(x^2))")
        assert (found["status"], found["partial"]["integrated"]) == ("nonelementary", "x^2/2")


async def test_claims_lessons_and_equations():
    async with assistant() as client:
        found = await answer(client, "verify", integrand="abs(x)", antiderivative="x^2/2 + C")
        assert found["status"] == "incorrect" and found["witness"]["point"]["x"].startswith("-")
        assert [(each["lower"], each["upper"]) for each in found["intervals"]] == [("0", "oo")]
        found = await answer(client, "explain", integrand="x e^x")
        assert found["steps"][0]["rule"] == "parts" and found["answer"].endswith("+ C")
        found = await answer(client, "explain", integrand="x^n + exp(x^2)")
        assert found["steps"] is None and "n != -1" in found["assumptions"] and "erfi" in found["summary"]
        found = await answer(client, "solve_ode", equation="y'' + y = x")
        assert (found["general"], found["coefficients"]) == ("C1*cos(x) + C2*sin(x) + x", ["1", "0", "1"])


async def test_latex_is_checked_and_no_file_is_read(tmp_path):
    (tmp_path / "more.tex").write_text(r"$\int x\,dx = x$")
    text = "\n".join([r"$\int 2x\,dx = x^2 + C$", rf"\input{{{tmp_path}/more.tex}}", r"\[\int_0^1 x\,dx = 1\]"])
    async with assistant() as client:
        found = await answer(client, "check_latex", text=text)
        assert [(each["line"], each["verdict"]) for each in found["claims"]] == [(1, "correct"), (3, "incorrect")]
        assert found["claims"][1]["expected"] == r"\frac{1}{2}"
        found = await answer(client, "check_latex", text=r"\int_0^\infty e^{-ax}dx = 1/a")
        assert found["claims"][0]["assumptions"] == ["a > 0"] and "assuming a > 0" in found["summary"]
        found = await answer(client, "verify", integrand=r"\int_0^\infty e^{-ax}dx", antiderivative="1/a")
        assert (found["assumptions"], found["summary"]) == (["a > 0"], "correct: assuming a > 0")
        assert "nothing was checked" in (await answer(client, "check_latex", text="$1 + 1 = 3$"))["summary"]


async def test_the_time_limit_is_for_the_whole_call():
    async with assistant(0.3) as client:
        assert "timeout: the time limit of 0.3 s" in await refusal(client, "integrate", integrand=ENDLESS)
        endless = r"$\int_0^\infty \frac{dx}{(x^2 + a)^{90000} (x^3 + b x + K)^{90000}} = 1$ "
        text = "".join(endless.replace("K", str(k + 1)) for k in range(250))  # distinct, so that no cache helps
        claims = (await answer(client, "check_latex", text=text))["claims"]
        assert len(claims) == 250 and {each["verdict"] for each in claims} == {"undecided"}
        assert "time limit" in claims[-1]["reason"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"integrand": "sinn(x)"}, "parse_error: unknown function 'sinn'; did you mean 'sin'?"),
        ({"integrand": "x", "lower": 0}, "must be given together"),
        ({"integrand": "x", "timeout": 61}, "at most 60 seconds"),
        ({"integrand": "x+" * 10_001}, "at most 20000 characters"),
        ({"integrand": "x", "from": 0, "to": 1}, "from"),
    ],
)
async def test_refusals_name_their_cause(arguments, cause):
    async with assistant() as client:
        assert cause in await refusal(client, "integrate", **arguments)
