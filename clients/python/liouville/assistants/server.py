"""The tools. Their docstrings and descriptions are all that an assistant knows of them."""

import asyncio
import contextlib
import inspect
import json
from collections.abc import AsyncIterator, Iterator
from importlib import metadata
from typing import Annotated, Any, Literal

from mcp.server.mcpserver import MCPServer
from mcp.server.mcpserver.exceptions import ToolError
from mcp.types import ToolAnnotations
from pydantic import Field

from liouville.assistants import answers
from liouville.cli.reporting import describe_error
from liouville.client.asynchronous import AsyncKernel, connect_async
from liouville.proofreader import check_text
from liouville_protocol.errors import LiouvilleError, TimeLimitError
from liouville_protocol.limits import DEFAULT_TIMEOUT, MAX_CONDITIONS

_LONGEST_FORMULA = 20_000  # characters
_LONGEST_REPLY = 200_000
_INSTRUCTIONS = """\
Liouville decides integrals and linear differential equations, and checks what it returns. Use it instead of \
integrating by hand, and to check an answer before you state it. A formula holds only under its `assumptions`: always \
pass those on with it, and the `cases` and `warnings` too. `unknown` means not decided; it never means that no answer \
exists."""

_NOTATION = "Plain text such as `x^2 e^(-x)`, or LaTeX, SymPy, Maxima or Mathematica; the syntax is recognised."
Formula = Annotated[str, Field(max_length=_LONGEST_FORMULA)]
Integrand = Annotated[Formula, Field(description=f"The function, or a whole integral. {_NOTATION}")]
Variable = Annotated[str | None, Field(description="The variable. By default the one free name, or x.")]
Limit = Annotated[
    Formula | int | float | None, Field(description="A limit such as 0, `pi/2` or `-oo`. Give both or neither.")
]
Assume = Annotated[
    list[Formula] | None,
    Field(max_length=MAX_CONDITIONS, description="Conditions on parameters, such as `a > 0`, `a < b` or `n integer`."),
]
Output = Annotated[
    Literal["plain", "latex", "sympy", "maxima", "mathematica"] | None,
    Field(description="The syntax of the reply. By default that of the input."),
]
Timeout = Annotated[float | None, Field(gt=0, description=f"In seconds; {DEFAULT_TIMEOUT:g} by default.")]


class Tools:
    def __init__(self, kernel: AsyncKernel, max_timeout: float) -> None:
        self._kernel, self._max_timeout = kernel, max_timeout

    async def integrate(
        self,
        integrand: Integrand,
        variable: Variable = None,
        lower: Limit = None,
        upper: Limit = None,
        assume: Assume = None,
        principal_value: Annotated[bool, Field(description="Give Cauchy's principal value.")] = False,
        output: Output = None,
        timeout: Timeout = None,
    ) -> answers.Integral:
        """Find an antiderivative, or prove that none is elementary. With limits, evaluate a definite integral.

        Every antiderivative is checked by differentiation, and has no constant of integration. Parameters are real.
        """
        given = {"var": variable, "lower": lower, "upper": upper, "assume": assume, "output": output}
        reply = await self._ask("integrate", timeout, expr=integrand, principal_value=principal_value, **given)
        return answers.integral(reply, assume or [], principal_value)

    async def verify(
        self,
        integrand: Integrand,
        antiderivative: Annotated[Formula, Field(description="The claimed answer, with or without `+ C`.")],
        variable: Variable = None,
        assume: Assume = None,
        timeout: Timeout = None,
    ) -> answers.Verification:
        """Check a claimed antiderivative, in whatever form it is written.

        `correct` is a proof that its derivative is the integrand wherever that is real. `incorrect` comes with a point
        at which they differ, and with the intervals on which the claim does hold.
        """
        given = {"expr": integrand, "antiderivative": antiderivative, "var": variable, "assume": assume}
        return answers.verification(await self._ask("verify", timeout, **given), assume or [])

    async def explain(
        self,
        integrand: Integrand,
        variable: Variable = None,
        lower: Limit = None,
        upper: Limit = None,
        assume: Assume = None,
        output: Output = None,
        timeout: Timeout = None,
    ) -> answers.Lesson:
        """Derive an integral step by step for a student: by substitution, by parts, by partial fractions and so on.

        Each step is checked. Where no method of a calculus course gets there, `steps` is null, and the summary has
        the result with the decision algorithm's own steps.
        """
        given = {"expr": integrand, "var": variable, "lower": lower, "upper": upper, "assume": assume, "output": output}
        return answers.lesson(await self._ask("explain", timeout, **given), assume or [])

    async def solve_ode(
        self,
        equation: Annotated[Formula, Field(description="Such as `y'' + 2y' + 5y = sin(x)`, with no initial values.")],
        variable: Variable = None,
        assume: Assume = None,
        output: Output = None,
        timeout: Timeout = None,
    ) -> answers.Solution:
        """Solve a linear differential equation of order one or two, or prove that it has no Liouvillian solution.

        It does not solve algebraic or nonlinear equations.
        """
        given = {"equation": equation, "var": variable, "assume": assume, "output": output}
        return answers.solution(await self._ask("solve_ode", timeout, **given), assume or [])

    async def check_latex(
        self,
        text: Annotated[Formula, Field(description="One formula, or prose with formulas and their macros.")],
        markdown: Annotated[bool, Field(description="The text is Markdown, so `%` begins no comment.")] = False,
        timeout: Timeout = None,
    ) -> answers.Proofreading:
        r"""Check each equality with an integral in a piece of LaTeX, such as `\int_0^1 x\,dx = \frac12`.

        Pass the text itself: no file is read, and `\input` is not followed. Other equalities are not checked.
        """
        seconds, loop = self._seconds(timeout), asyncio.get_running_loop()
        deadline = loop.time() + seconds

        async def request(method: str, params: dict[str, Any]) -> dict[str, Any]:
            """The claims share the time. Those that get none are reported as undecided."""
            if (left := round(deadline - loop.time(), 2)) <= 0:
                raise TimeLimitError(f"the time limit of {seconds:g} s for the whole text was reached")
            return await self._kernel.request(method, {**params, "timeout": min(left, params["timeout"])})

        with _reported():
            return answers.proofreading(await check_text(request, text, markdown))

    def _seconds(self, timeout: float | None) -> float:
        if timeout is not None and timeout > self._max_timeout:
            raise ToolError(f"invalid_params: `timeout` may be at most {self._max_timeout:g} seconds")
        return timeout or min(DEFAULT_TIMEOUT, self._max_timeout)

    async def _ask(self, method: str, timeout: float | None, **params: Any) -> dict[str, Any]:
        """Cancelling the task cancels the request, and the kernel stops its worker."""
        params = {name: _text(value) for name, value in params.items() if value is not None}
        with _reported():
            reply = await self._kernel.request(method, {**params, "timeout": self._seconds(timeout)})
        if len(json.dumps(reply)) > _LONGEST_REPLY:
            raise ToolError(f"too_large: the result has over {_LONGEST_REPLY} characters; use the `liouville` command")
        return reply


@contextlib.contextmanager
def _reported() -> Iterator[None]:
    try:
        yield
    except LiouvilleError as error:
        raise ToolError(f"{error.code}: {describe_error(error)}") from None


def _text(value: Any) -> Any:
    """JSON has integers that are too wide for msgpack."""
    return str(value) if type(value) is int else value


class _Server(MCPServer[None]):
    async def call_tool(self, name: str, arguments: dict[str, Any], *rest: Any, **named: Any) -> Any:
        """The package drops an unknown argument, and a misspelt limit would then get the answer to another question."""
        for tool in await self.list_tools():
            known = tool.input_schema["properties"]
            if tool.name == name and (unknown := sorted(arguments.keys() - known.keys())):
                raise ToolError(f"invalid_params: unknown argument {unknown[0][:40]!r}; use: {', '.join(known)}")
        return await super().call_tool(name, arguments, *rest, **named)


def build(state: str | None, max_timeout: float) -> MCPServer[None]:
    kernel = connect_async(state=state)  # on first use, so that listing the tools starts no kernel

    @contextlib.asynccontextmanager
    async def lifespan(server: MCPServer[None]) -> AsyncIterator[None]:
        try:
            yield
        finally:
            await kernel.close()

    version = metadata.version("liouville")
    server = _Server("liouville", instructions=_INSTRUCTIONS, version=version, lifespan=lifespan, log_level="WARNING")
    tools = Tools(kernel, max_timeout)
    harmless = ToolAnnotations(read_only_hint=True, idempotent_hint=True, open_world_hint=False)
    for tool in (tools.integrate, tools.verify, tools.explain, tools.solve_ode, tools.check_latex):
        server.add_tool(tool, description=inspect.getdoc(tool), annotations=harmless)
    return server
