"""The language server as a process, driven by a real client."""

import asyncio
import json
import subprocess

import pytest
import pytest_lsp
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidRequest
from pytest_lsp import ClientServerConfig, LanguageClient
from tests.frontends.support import examples, scratch_contexts
from tests.service.harness import COMMAND, PATIENCE, wait_for


@pytest_lsp.fixture(config=ClientServerConfig(server_command=[*COMMAND, "lsp"]))
async def client(kernel, lsp_client: LanguageClient):
    await lsp_client.initialize_session(types.InitializeParams(types.ClientCapabilities()))
    yield
    await lsp_client.shutdown_session()
    assert not scratch_contexts(kernel)


class Editor:
    def __init__(self, client, name, text):
        self.client, self.text, self.version = client, text, 1
        self.id = types.TextDocumentIdentifier(f"file:///{name}")
        client.text_document_did_open(types.DidOpenTextDocumentParams(types.TextDocumentItem(self.id.uri, "", 1, text)))

    def type(self, text):
        self.text, self.version = text, self.version + 1
        document = types.VersionedTextDocumentIdentifier(self.version, self.id.uri)
        changes = [types.TextDocumentContentChangeWholeDocument(text)]
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, changes))

    async def diagnostics(self, count):
        """Each as its line, its columns and its message, once there are this many."""
        async with asyncio.timeout(PATIENCE):
            while len(found := self.client.diagnostics.get(self.id.uri, ())) != count:
                await asyncio.sleep(0.01)
        return [(d.range.start.line, d.range.start.character, d.range.end.character, d.message) for d in found]

    async def hints(self):
        everything = types.Range(types.Position(0, 0), types.Position(999, 0))
        hints = await self.client.text_document_inlay_hint_async(types.InlayHintParams(self.id, everything))
        return {hint.position.line: hint.label for hint in hints}

    async def hover(self, *place):
        hover = await self.client.text_document_hover_async(types.HoverParams(self.id, types.Position(*place)))
        return hover and hover.contents.value

    async def act(self, *place):
        """Apply the one action on offer."""
        where = types.Range(types.Position(*place), types.Position(*place))
        params = types.CodeActionParams(self.id, where, types.CodeActionContext([]))
        (action,) = await self.client.text_document_code_action_async(params)
        (edit,) = action.edit.changes[self.id.uri]
        lines, start, end = self.text.split("\n"), edit.range.start, edit.range.end
        lines[start.line] = lines[start.line][: start.character] + edit.new_text + lines[start.line][end.character :]
        self.type("\n".join(lines))
        return lines[start.line]


async def test_hints_follow_edits(client):
    editor = Editor(client, "a.liou", "f = 2x\nintegrate f\nintegrate exp(x)/x\n∫_0^1 f dx\n")
    hints = await editor.hints()
    assert (hints[1], hints[3]) == ("= x^2", "= 1")
    assert "nonelementary" in hints[2]
    editor.type("\nf = 3x^2\nintegrate f\n")
    assert await editor.hints() == {2: "= x^3"}


async def test_diagnostics_count_in_utf16(client):
    editor = Editor(client, "a.liou", "# \u2028\r\nintegrate 𝑥 + sinn(x)\r\nintegrate 1/2x\r\nintegrate x = x^2")
    misspelt, ambiguous, wrong = await editor.diagnostics(3)
    assert misspelt == (1, 15, 19, "unknown function 'sinn'; did you mean 'sin'?")
    assert ambiguous[0] == 2 and "(a/b)*c" in ambiguous[3]
    assert wrong == (3, 14, 17, "incorrect: at x = 1/2 the derivative is 1 and the integrand is 0.5")
    editor.type("integrate x")
    assert await editor.diagnostics(0) == []


async def test_hover_shows_the_verdict_the_derivation_and_the_tower(client):
    editor = Editor(client, "a.liou", "adjoin t_a = exp(x^2)\nintegrate t_a\n")
    hover = await editor.hover(1, 3)
    assert hover.startswith("**nonelementary**")
    assert "**Derivation**\n```text\nno derivation" in hover and "own steps are:\n1. " in hover
    assert "**Tower**\n```text\nx' = 1\nt_a = exp(x^2)" in hover
    assert await editor.hover(2, 0) is None


@pytest.mark.parametrize(("name", "text"), [("a.liou", "integrate x sin x"), ("a.tex", r"$\int x \sin x \, dx$")])
async def test_hover_shows_the_steps_for_students(client, name, text):
    assert "**Derivation**\n```text\n1. By parts, with u = x" in await Editor(client, name, text).hover(0, 3)


async def test_completion_and_definition(client):
    editor = Editor(client, "a.liou", "mass = 2\nadjoin  t = exp(x)\nintegrate mass*t\nlater = 1")
    items = await client.text_document_completion_async(types.CompletionParams(editor.id, types.Position(2, 12)))
    labels = {item.label for item in items}
    assert {"mass", "t", "sqrt"} <= labels and not {"later", "adjoin"} & labels
    place = await client.text_document_definition_async(types.DefinitionParams(editor.id, types.Position(2, 15)))
    assert place.range == types.Range(types.Position(1, 8), types.Position(1, 9))


async def test_an_inserted_answer_is_then_checked(client):
    editor = Editor(client, "a.liou", "integrate 2x  # easy\nintegrate 2x = x")
    assert await editor.act(0, 0) == "integrate 2x = x^2  # easy"
    assert await editor.act(1, 0) == "integrate 2x = x^2"
    assert await editor.hints() == {0: "correct", 1: "correct"}


async def test_closing_a_worksheet_deletes_its_contexts(client, kernel):
    editor = Editor(client, "a.liou", "f = x\nintegrate f")
    await editor.hints()
    assert scratch_contexts(kernel)
    client.text_document_did_close(types.DidCloseTextDocumentParams(editor.id))
    async with asyncio.timeout(PATIENCE):
        while scratch_contexts(kernel):
            await asyncio.sleep(0.01)


@pytest.mark.parametrize("name", ["a.tex", "a.md"])
async def test_the_manual(client, name):
    before, after = examples("language-server.md", "latex")
    editor = Editor(client, name, before)
    ((line, start, end, message),) = await editor.diagnostics(1)
    assert (before.split("\n")[line][start:end], message) == (
        "e^{x^2} + C",
        "the derivative of this is not the integrand: "
        r"at x = 4/9 the derivative is 1.08301 and the integrand is 0.541507; expected \frac{e^{x^{2}}}{2} + C",
    )
    assert "atan(x)" in await editor.hover(1, 8)
    for line in range(3):
        await editor.act(line, 8)
    assert editor.text == after
    assert await editor.diagnostics(0) == []


async def test_unreadable_mathematics_is_passed_over(client):
    lines = [
        r"$\int \vec{x}\,dx = x$",
        r"$\int_\Omega x\,d\mu$",
        r"$\int \frac{dx}{x} = \ln|x| + C$",
        r"$\int x\,dx = x$",
    ]
    editor = Editor(client, "a.tex", "\n".join(lines))
    assert await editor.hover(0, 3) is None
    assert await editor.hover(1, 3) is None
    assert [line for line, *_ in await editor.diagnostics(1)] == [3]


async def test_hover_says_what_a_correct_claim_rests_on(client):
    editor = Editor(client, "a.tex", r"$\int\frac{dx}{\sqrt{a^2-x^2}} = \arcsin\frac xa$")
    for column in (3, 40):
        assert (await editor.hover(0, column)).startswith("**The claim is correct**\n```text\nassuming a > 0")


async def test_a_claim_for_some_values_gets_a_note(client):
    lines = [
        r"$\int |x-3|\,dx = 3x - \frac{x^2}{2} + C$",
        r"$\int |x-3|\,dx = 3x - \frac{x^2}{2} + C, \quad x < 3$",
        r"$\int \frac{dx}{\sqrt{a^2 - x^2}} = \arcsin\frac{x}{a} + C$",
        r"$\int \frac{dt}{t\sqrt{t^2-1}} = \operatorname{arcsec} t$",
    ]
    editor = Editor(client, "a.tex", "\n\\section{}".join(lines))
    await editor.diagnostics(2)
    found = [(each.range.start.line, each.severity.name) for each in client.diagnostics[editor.id.uri]]
    assert found == [(0, "Warning"), (3, "Information")]


async def test_a_fix_with_the_macros_of_the_root_document(client, tmp_path):
    (tmp_path / "book.tex").write_text(r"\documentclass{book}\newcommand{\dt}{\,dt}\input{part}")
    (tmp_path / "part.tex").touch()
    text = r"\[ \int 4t^3\dt &= \text{erf}(3t) & \int 6t^5\dt &= t^6 \]"
    editor = Editor(client, f"{tmp_path.relative_to('/')}/part.tex", text)
    await editor.diagnostics(1)
    assert await editor.act(0, 5) == text.replace(r"\text{erf}(3t)", "t^{4}")


async def test_conditions_go_with_an_answer_in_a_worksheet(client):
    long_one = "integrate x^n + " + " + ".join(f"sin({k}x)" for k in range(2, 20))
    lines = ["∫_0^oo exp(-a*x) dx  # mine", "∫_0^oo exp(-a*x) dx = 1/a", long_one, "∫ x dx = x  # assuming b > 0"]
    editor = Editor(client, "a.liou", "\n".join(lines))
    hints = await editor.hints()
    assert (hints[0], hints[1]) == ("= 1/a  (a > 0; if a <= 0: divergent to oo)", "correct  (a > 0)")
    assert hints[2].endswith("…  (n != -1)")
    assert "assuming a > 0" in await editor.hover(0, 3)
    assert await editor.act(0, 0) == "∫_0^oo exp(-a*x) dx = 1/a  # assuming a > 0; if a <= 0: divergent to oo  # mine"
    assert await editor.act(3, 0) == "∫ x dx = x^2/2"
    assert (await editor.hints())[0] == "correct"


async def test_conditions_go_with_an_answer_in_latex(client):
    editor = Editor(client, "a.tex", "$\\int x^n\\,dx$\n$2\\int_0^\\infty e^{-ax}\\,dx + 1$")
    assert "assuming n != -1" in await editor.hover(0, 3)
    assert (await editor.act(0, 3)).endswith(r" + C \quad \text{if } n \ne -1$")
    cases = r"\begin{cases} \frac{1}{a} & \text{if } a > 0 \\ \infty & \text{if } a \le 0 \end{cases}"
    assert await editor.act(1, 4) == rf"$2\left({cases}\right) + 1$"
    assert (
        await Editor(client, "b.tex", r"$\int_0^\infty e^{-ax}\,dx$").act(0, 3)
        == rf"$\int_0^\infty e^{{-ax}}\,dx = {cases}$"
    )
    labelled = await Editor(client, "c.tex", r"$2\int x^n\,dx + 1$").act(0, 3)
    assert labelled.startswith(r"$2\underbrace{\left(") and labelled.endswith(r"}_{\text{if } n \ne -1} + 1$")


@pytest.mark.parametrize("name", ["a.liou", "a.tex"])
async def test_requests_past_the_last_line(client, name):
    editor, beyond = Editor(client, name, "f = x"), types.Position(7, 3)
    assert await editor.hover(7, 3) is None
    assert await client.text_document_definition_async(types.DefinitionParams(editor.id, beyond)) is None
    items = await client.text_document_completion_async(types.CompletionParams(editor.id, beyond))
    assert ("f" in {item.label for item in items}) == (name == "a.liou")


@pytest_lsp.fixture(config=ClientServerConfig(server_command=[*COMMAND, "lsp"]))
async def plain_client(kernel, lsp_client: LanguageClient):
    hover = types.HoverClientCapabilities(content_format=[types.MarkupKind.PlainText])
    capabilities = types.ClientCapabilities(text_document=types.TextDocumentClientCapabilities(hover=hover))
    await lsp_client.initialize_session(types.InitializeParams(capabilities))
    yield
    await lsp_client.shutdown_session()


async def test_hover_has_the_format_that_the_editor_asks_for(plain_client):
    editor = Editor(plain_client, "a.liou", "integrate 2x")
    hover = await plain_client.text_document_hover_async(types.HoverParams(editor.id, types.Position(0, 3)))
    assert hover.contents.kind == types.MarkupKind.PlainText
    assert hover.contents.value.startswith("elementary:\n  x^2\n\nRead as:")


def framed(messages):
    bodies = [json.dumps({"jsonrpc": "2.0", **message}) for message in messages]
    return "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies).encode()


ENDINGS = pytest.mark.parametrize("last", [[{"method": "exit"}], []], ids=["exit", "end of input"])


@ENDINGS
def test_the_exit_status_is_one_without_a_shutdown(last):
    messages = [{"id": 1, "method": "initialize", "params": {"capabilities": {}}}, *last]
    done = subprocess.run([*COMMAND, "lsp"], input=framed(messages), capture_output=True, timeout=PATIENCE, check=False)
    assert (done.returncode, b"Traceback" in done.stderr) == (1, False)


@ENDINGS
def test_no_context_is_left_without_a_shutdown(kernel, last):
    item = {"uri": "file:///a.liou", "languageId": "liouville", "version": 1, "text": "f = x"}
    opening = [
        {"id": 1, "method": "initialize", "params": {"capabilities": {}}},
        {"method": "textDocument/didOpen", "params": {"textDocument": item}},
    ]
    with subprocess.Popen([*COMMAND, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as server:
        server.stdin.write(framed(opening))
        server.stdin.flush()
        wait_for(lambda: scratch_contexts(kernel))
        server.communicate(framed(last), PATIENCE)
    assert not scratch_contexts(kernel)


@pytest_lsp.fixture(config=ClientServerConfig(server_command=[*COMMAND, "lsp"]))
async def closed_client(kernel, lsp_client: LanguageClient):
    await lsp_client.initialize_session(types.InitializeParams(types.ClientCapabilities()))
    await lsp_client.shutdown_async(None)
    yield
    lsp_client.exit(None)


async def test_a_request_after_shutdown_is_invalid(closed_client):
    async with asyncio.timeout(PATIENCE):
        with pytest.raises(JsonRpcInvalidRequest):
            await Editor(closed_client, "a.liou", "integrate x").hover(0, 3)
        with pytest.raises(JsonRpcInvalidRequest):
            await closed_client.shutdown_async(None)


async def test_the_range_of_a_change_is_clamped(client):
    cases = [
        ("integrate x", (0, 11), (0, 11), {0: "= x^3/3"}),
        ("integrate x\r\nintegrate 2x", (0, 99), (0, 99), {0: "= x^3/3", 1: "= x^2"}),
        ("integrate x\nintegrate 2x", (0, 99), (9, 0), {0: "= x^3/3"}),
        ("integrate x", (5, 0), (9, 9), {0: "= x^3/3"}),
        ("integrate 𝑥+1", (0, 12), (0, 99), {0: "= x^3/3"}),
    ]
    for number, (text, start, end, hints) in enumerate(cases):
        editor = Editor(client, f"{number}.liou", text)
        change = types.TextDocumentContentChangePartial(types.Range(types.Position(*start), types.Position(*end)), "^2")
        document = types.VersionedTextDocumentIdentifier(2, editor.id.uri)
        client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
        assert await editor.hints() == hints


async def test_a_condition_that_the_formula_states_is_not_repeated(client):
    condition = r" \quad \text{if } n \ne -1"
    stating = [condition, r", \qquad (n\neq-1).", r" \text{ for } x > 0,\ n \ne -1"]
    others = [r" \quad n \ne -10", r" \quad 2n \ne -1", r" \quad n \ne -1, \text{ or } x = 1", r" \\ y = z" + condition]
    for number, rest in enumerate(stating + others):
        editor = Editor(client, f"{number}.tex", rf"$\int x^n dx = x^n + C{rest}$")
        await editor.diagnostics(1)
        assert (await editor.act(0, 3)).endswith(f"}} + C{condition * (rest in others)}{rest}$")
    assert (await Editor(client, "a.tex", rf"$\int x^n dx{condition}$").act(0, 3)).endswith(f"}} + C{condition}$")


async def test_a_name_in_a_hover_reads_back_as_itself(client, kernel):
    hover = await Editor(client, "a.tex", r"$\int_0^1 \alpha_1 dx$").hover(0, 3)
    assert kernel.integrate(hover.split("\n")[2], "x", output="latex").antiderivative.startswith(r"\alpha_{1}")
