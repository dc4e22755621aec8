// Tokenises with the engine that VS Code itself uses.
const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const { Registry } = require("vscode-textmate");

const onigLib = oniguruma
  .loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")))
  .then(() => oniguruma);
const registry = new Registry({ onigLib, loadGrammar: async () => require("../syntaxes/liouville.tmLanguage.json") });

async function scopes(line) {
  const { tokens } = (await registry.loadGrammar("source.liouville")).tokenizeLine(line, null);
  return Object.fromEntries(
    tokens.map((token) => [line.slice(token.startIndex, token.endIndex).trim(), token.scopes.at(-1).split(".")[0]]),
  );
}

test("an integral", async () => {
  const found = await scopes("integrate 2sin(t1) from 0 to pi  # area");
  assert.deepEqual(
    ["integrate", "2", "sin", "t1", "from", "pi", "# area"].map((text) => found[text]),
    ["keyword", "constant", "support", "variable", "keyword", "constant", "comment"],
  );
});

test("a definition", async () => {
  assert.equal((await scopes("variance = x^2")).variance, "entity");
});
