// Runs the extension's own code against stand-ins for VS Code and its language client.
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { buildSync } = require("esbuild");

function load(command) {
  const seen = { command, errors: [], running: new Set() };
  const modules = {
    vscode: {
      commands: { registerCommand: () => {} },
      window: { showErrorMessage: async (message) => void seen.errors.push(message) },
      workspace: {
        getConfiguration: () => ({ get: () => seen.command }),
        onDidChangeConfiguration: (listener) => (seen.change = () => listener({ affectsConfiguration: () => true })),
      },
    },
    "vscode-languageclient/node": {
      LanguageClient: class {
        constructor(id, name, server, options) {
          Object.assign(seen, { server, options });
        }
        start = async () => seen.running.add(this);
        dispose = async () => seen.running.delete(this);
      },
    },
  };
  const [{ text }] = buildSync({ entryPoints: ["src/extension.ts"], format: "cjs", write: false }).outputFiles;
  const module = {};
  new Function("module", "require", text)(module, (name) => modules[name] ?? require(name));
  return [module.exports, seen];
}

test("starts the configured command for every language that activates it", async () => {
  const [extension, seen] = load(process.execPath);
  await extension.activate({ subscriptions: [] });
  assert.deepEqual(seen.server, { command: process.execPath, args: ["lsp"] });
  assert.deepEqual(
    [...new Set(seen.options.documentSelector.map(({ language }) => `onLanguage:${language}`))],
    require("../package.json").activationEvents,
  );
  await extension.deactivate();
  assert.equal(seen.running.size, 0);
});

test("says what to do when the command is missing, and starts one server once it is set", async () => {
  const [extension, seen] = load("no-such-command");
  await extension.activate({ subscriptions: [] });
  assert.match(seen.errors[0], /set liouville.command/);
  assert.equal(seen.running.size, 0);
  seen.command = process.execPath;
  await Promise.all([seen.change(), seen.change()]);
  assert.deepEqual([seen.running.size, seen.errors.length], [1, 1]);
});
