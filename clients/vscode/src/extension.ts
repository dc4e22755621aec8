import { window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(): Promise<void> {
  const command = workspace.getConfiguration("liouville").get("command", "liouville");
  const documentSelector = ["liouville", "latex", "markdown"].map((language) => ({ language }));
  client = new LanguageClient("liouville", "Liouville", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    client = undefined;
    void window.showErrorMessage(`Cannot run "${command} lsp". Install Liouville, or set liouville.command.`);
  }
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
