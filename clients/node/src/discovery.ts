/** Finding the user's kernel, and starting it if there is none. */

import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

export interface Connection {
  endpoint: string;
  server_key?: string | null;
  public_key?: string | null;
  secret_key?: string | null;
}

export interface ConnectOptions {
  /** The kernel's state folder; by default the user's own. */
  state?: string;
  /** A connection file. That kernel is never started. */
  connectionFile?: string;
  /** The `liouville` command, if it is not on the path. */
  command?: string;
}

function defaultState(): string {
  const { LIOUVILLE_STATE, XDG_DATA_HOME } = process.env;
  if (LIOUVILLE_STATE) return LIOUVILLE_STATE;
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support", "liouville");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "liouville");
}

export async function discover(options: ConnectOptions): Promise<Connection> {
  let file = options.connectionFile;
  if (!file) {
    const state = options.state ?? defaultState();
    // A killed kernel leaves its connection file behind, so only the command can tell whether one is running.
    await promisify(execFile)(options.command ?? "liouville", ["start"], {
      env: { ...process.env, LIOUVILLE_STATE: state },
    });
    file = join(state, "connection.json");
  }
  return JSON.parse(await readFile(file, "utf8")) as Connection;
}
