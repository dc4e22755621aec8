// A real VS Code with the packaged extension: code-server on loopback, in a headless Chromium that reaches nothing else.
const { execFileSync, spawn, spawnSync } = require("node:child_process");
const { randomUUID } = require("node:crypto");
const { once } = require("node:events");
const fs = require("node:fs");
const { tmpdir } = require("node:os");
const path = require("node:path");
const { createInterface } = require("node:readline");
const { chromium } = require("playwright-core");

const PATIENCE = 120_000;
const SETTINGS = {
  "breadcrumbs.enabled": false,
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "extensions.ignoreRecommendations": true,
  "git.enabled": false,
  "telemetry.telemetryLevel": "off",
  "workbench.enableExperiments": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

function program(name, variable) {
  const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, name));
  const found = process.env[variable] ?? onPath.find((file) => fs.existsSync(file));
  if (!found) throw new Error(`put ${name} on the path, or name it in ${variable}`);
  return found;
}

function write(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}

async function address(server) {
  for await (const line of createInterface({ input: server.stdout })) {
    const listening = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(line);
    if (listening) return listening[1];
  }
  throw new Error("code-server ended before it listened");
}

class Editor {
  #endings = [];

  /** Everything that it and its kernel store is in one temporary folder, which `close` removes. */
  async start(files) {
    const [codeServer, liouville] = [program("code-server", "CODE_SERVER"), program("liouville", "LIOUVILLE")];
    const executablePath = program("chromium", "CHROMIUM");
    const home = (this.home = fs.mkdtempSync(path.join(tmpdir(), "liou")));
    this.#endings.push(() => fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
    const within = (name) => path.join(home, name);
    const env = {
      ...process.env,
      EXTENSIONS_GALLERY: "{}",
      LIOUVILLE_STATE: within("state"),
      PASSWORD: randomUUID(),
      // Under another Node than the one installed beside it, code-server opens files but runs no extension.
      PATH: path.dirname(codeServer) + path.delimiter + process.env.PATH,
      XDG_CONFIG_HOME: within("config"),
      XDG_DATA_HOME: within("share"),
    };
    for (const [name, text] of Object.entries(files)) write(within(`notes/${name}`), text);
    write(within("data/User/settings.json"), JSON.stringify(SETTINGS));
    this.setCommand((this.liouville = liouville));

    const common = ["--user-data-dir", within("data"), "--extensions-dir", within("extensions")];
    common.push("--disable-telemetry", "--disable-update-check");
    execFileSync("npm", ["run", "package", "--", "--out", within("liouville.vsix")], { stdio: "pipe" });
    execFileSync(codeServer, [...common, "--install-extension", within("liouville.vsix")], { env, stdio: "pipe" });
    const serving = ["--bind-addr", "127.0.0.1:0", "--disable-proxy", "--disable-workspace-trust", within("notes")];
    const server = spawn(codeServer, [...common, ...serving], { env, detached: true, stdio: ["ignore", "pipe", "inherit"] });
    const ended = once(server, "exit");
    this.#endings.push(() => spawnSync(liouville, ["stop"], { env }));
    this.#endings.push(() => server.exitCode === null && process.kill(-server.pid, "SIGKILL") && ended);
    const url = await address(server);
    server.stdout.resume();

    const args = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
    const browser = await chromium.launch({ executablePath, args });
    this.#endings.push(() => browser.close());
    this.page = await browser.newPage({ viewport: { width: 820, height: 500 } });
    this.page.setDefaultTimeout(PATIENCE);
    await this.page.goto(url);
    await this.page.fill("input[type=password]", env.PASSWORD);
    await this.page.keyboard.press("Enter");
    await this.page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
  }

  async close() {
    for (const end of this.#endings.reverse()) await end();
  }

  /** As a user would, in the settings of the machine that the extension runs on. */
  setCommand(command) {
    write(path.join(this.home, "data/Machine/settings.json"), JSON.stringify({ "liouville.command": command }));
  }

  async open(name) {
    await this.page.locator(".explorer-folders-view").getByText(name, { exact: true }).dblclick();
    await this.page.locator(`.editor-group-container.active .monaco-editor[data-uri$="/${name}"]`).waitFor();
  }

  /** Waits for a line of the active editor that shows this text, hints included. */
  async line(text) {
    const line = this.page.locator(".editor-group-container.active .view-line").filter({ hasText: text });
    await line.first().waitFor();
    return line.first();
  }

  /** The middle of these characters on the screen. */
  async place(text) {
    return (await this.line(text)).evaluate((line, text) => {
      const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
      let offset = line.textContent.replaceAll("\u00a0", " ").indexOf(text) + Math.floor(text.length / 2);
      while (offset >= walker.nextNode().length) offset -= walker.currentNode.length;
      const range = new Range();
      range.setStart(walker.currentNode, offset);
      range.setEnd(walker.currentNode, offset + 1);
      const { x, y, width, height } = range.getBoundingClientRect();
      return [x + width / 2, y + height / 2];
    }, text);
  }

  /** The text of the hover over `text`, once it holds `expected`. */
  async hover(text, expected) {
    await this.page.keyboard.press("Escape");
    await this.page.mouse.move(0, 0);
    await this.page.mouse.move(...(await this.place(text)), { steps: 3 });
    const hover = this.page.locator(".monaco-hover:visible").filter({ hasText: expected });
    await hover.waitFor();
    return (await hover.innerText()).replaceAll("\u00a0", " ");
  }

  /** Opens the quick fixes at `text`, with the first one chosen. */
  async menu(text) {
    await this.page.keyboard.press("Escape");
    await this.page.mouse.click(...(await this.place(text)));
    // The search that a click begins would cancel an earlier one of ours.
    await this.page.locator(".editor-group-container.active .codicon[class*=bulb]:visible").first().waitFor();
    await this.page.keyboard.press("Control+.");
    await this.page.locator(".action-widget .monaco-list-row.focused").waitFor();
  }

  async command(title) {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${title}`);
    await this.page.locator(".quick-input-list .monaco-list-row.focused").filter({ hasText: title }).waitFor();
    await this.page.keyboard.press("Enter");
  }
}

module.exports = { Editor };
