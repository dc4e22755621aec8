// Runs the extension's own code against stand-ins for VS Code and its language client.
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { buildSync } = require("esbuild");

function load(start) {
  const seen = { errors: [], stopped: false };
  const modules = {
    vscode: {
      window: { showErrorMessage: (message) => seen.errors.push(message) },
      workspace: { getConfiguration: () => ({ get: () => "/opt/liouville" }) },
    },
    "vscode-languageclient/node": {
      LanguageClient: class {
        constructor(id, name, server, options) {
          Object.assign(seen, { server, options });
        }
        start = start;
        stop = async () => (seen.stopped = true);
      },
    },
  };
  const [{ text }] = buildSync({ entryPoints: ["src/extension.ts"], format: "cjs", write: false }).outputFiles;
  const module = {};
  new Function("module", "require", text)(module, (name) => modules[name]);
  return [module.exports, seen];
}

test("starts the configured command for every language that activates it", async () => {
  const [extension, seen] = load(async () => {});
  await extension.activate();
  await extension.deactivate();
  assert.deepEqual(seen.server, { command: "/opt/liouville", args: ["lsp"] });
  assert.deepEqual(
    seen.options.documentSelector.map(({ language }) => `onLanguage:${language}`),
    require("../package.json").activationEvents,
  );
  assert.ok(seen.stopped);
});

test("says what to do when the command is missing", async () => {
  const [extension, seen] = load(() => Promise.reject(new Error("ENOENT")));
  await extension.activate();
  assert.match(seen.errors[0], /set liouville.command/);
});
