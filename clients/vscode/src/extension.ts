import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { commands, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const SETTING = "liouville.command";
// Not `git` and its kin, or the old side of every diff would be computed and reported too.
const SCHEMES = ["file", "untitled", "vscode-notebook-cell"];
const LANGUAGES = ["liouville", "latex", "markdown"];

let client: LanguageClient | undefined;
let queue = Promise.resolve();

export function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(
    commands.registerCommand("liouville.restart", () => inTurn(restart)),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SETTING) && inTurn(restart)),
  );
  return inTurn(restart);
}

export function deactivate(): Promise<void> {
  return inTurn(stop);
}

/** The settings editor saves while the user types, so one restart may come during another. */
function inTurn(work: () => Promise<void>): Promise<void> {
  return (queue = queue.then(work, work));
}

async function stop(): Promise<void> {
  const old = client;
  client = undefined;
  // It fails if the server has died or is slow to answer; the client ends the process all the same.
  await old?.dispose().catch(() => undefined);
}

async function restart(): Promise<void> {
  await stop();
  const command = workspace.getConfiguration().get(SETTING, "liouville");
  try {
    // Tried first, since the client's own message about a missing command names no remedy.
    await promisify(execFile)(command, ["--version"]);
  } catch {
    const message = `Cannot run "${command}". Install Liouville, or set ${SETTING}.`;
    void window
      .showErrorMessage(message, "Open Settings")
      .then((chosen) => chosen && commands.executeCommand("workbench.action.openSettings", SETTING));
    return;
  }
  const documentSelector = LANGUAGES.flatMap((language) => SCHEMES.map((scheme) => ({ language, scheme })));
  client = new LanguageClient("liouville", "Liouville", { command, args: ["lsp"] }, { documentSelector });
  await client.start();
}
