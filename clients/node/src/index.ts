/** A client of the Liouville kernel, on a ZeroMQ DEALER socket. */

import { decode, encode } from "@msgpack/msgpack";
import { Dealer } from "zeromq";

import { type Connection, type ConnectOptions, discover } from "./discovery.js";
import type * as m from "./messages.js";

export type * from "./messages.js";
export type { ConnectOptions } from "./discovery.js";

const CONNECT_MILLISECONDS = 10_000;
// The encoder's default of 100 levels is less than a tree may have.
const ENCODING = { ignoreUndefined: true, maxDepth: 500 };

export class LiouvilleError extends Error {
  override name = "LiouvilleError";

  constructor(
    readonly code: m.ErrorCode,
    message: string,
    readonly data: Record<string, unknown> = {},
  ) {
    super(message);
  }
}

export interface Control {
  /** Aborting it cancels the request, which then fails with the code `cancelled`. */
  signal?: AbortSignal;
  onProgress?: (progress: m.Progress) => void;
}

interface Pending extends Control {
  resolve: (result: unknown) => void;
  reject: (error: LiouvilleError) => void;
}

interface Message {
  id?: number | null;
  result?: unknown;
  error?: { code: m.ErrorCode; message: string; data?: Record<string, unknown> | null };
  method?: string;
  params?: m.Progress & { id: number };
}

/** Connect to the user's kernel, starting it if there is none. */
export async function connect(options: ConnectOptions = {}): Promise<Kernel> {
  const connection = await discover(options).catch((error: Error) => {
    throw new LiouvilleError("unavailable", `cannot find or start a kernel: ${error.message}`);
  });
  const kernel = new Kernel(connection);
  const timer = setTimeout(() => kernel.close(`no kernel answers at ${connection.endpoint}`), CONNECT_MILLISECONDS);
  await kernel.request("ping").finally(() => clearTimeout(timer));
  return kernel;
}

/** Any number of calls may be in flight. If the kernel goes away they fail with `unavailable`; connect again. */
export class Kernel {
  readonly #socket: Dealer;
  readonly #pending = new Map<number, Pending>();
  #lastId = 0;
  #sending: Promise<void> = Promise.resolve();
  #closed?: LiouvilleError;

  constructor(connection: Connection) {
    this.#socket = new Dealer({ linger: 0, heartbeatInterval: 2_000, heartbeatTimeout: 10_000 });
    if (connection.server_key) {
      this.#socket.curveServerKey = connection.server_key;
      this.#socket.curvePublicKey = connection.public_key ?? null;
      this.#socket.curveSecretKey = connection.secret_key ?? null;
    }
    this.#socket.events.on("disconnect", () => this.close("the kernel went away"));
    this.#socket.connect(connection.endpoint);
    this.#receive().catch((error: Error) => this.close(error.message));
  }

  integrate(expr: m.Expression, query: m.IntegrateQuery = {}, control?: Control): Promise<m.Integral> {
    return this.request("integrate", { expr, ...query }, control);
  }

  /** A derivation by the methods of a calculus course. */
  explain(expr: m.Expression, query: m.IntegrateQuery = {}, control?: Control): Promise<m.Explanation> {
    return this.request("explain", { expr, ...query }, control);
  }

  differentiate(expr: m.Expression, query: m.Query = {}, control?: Control): Promise<m.Derivative> {
    return this.request("differentiate", { expr, ...query }, control);
  }

  verify(expr: m.Expression, claim: m.Expression, query: m.Query = {}, control?: Control): Promise<m.Verification> {
    return this.request("verify", { expr, antiderivative: claim, ...query }, control);
  }

  /** A linear differential equation as it is typed, or the coefficients of y, y' and y''. */
  solveOde(equation: string | m.Expression[], query: m.SolveQuery = {}, control?: Control): Promise<m.Solution> {
    const given = typeof equation === "string" ? { equation } : { coefficients: equation };
    return this.request("solve_ode", { ...given, ...query }, control);
  }

  /** The context of this name, created if there is none. Pass its name as a query's `context`. */
  context(name: string, variable?: string): Promise<m.Description> {
    return this.request("context/create", { name, var: variable, exist_ok: true });
  }

  adjoin(context: string, extension: m.Extension & { name?: string; version?: number }): Promise<m.Adjoined> {
    return this.request("context/adjoin", { context, ...extension });
  }

  /** Any method of the protocol. */
  request<Result = Record<string, unknown>>(method: string, params: object = {}, control: Control = {}): Promise<Result> {
    const id = ++this.#lastId;
    const cancel = () => this.#send({ method: "$/cancelRequest", params: { id } });
    return new Promise<unknown>((resolve, reject) => {
      if (this.#closed) throw this.#closed;
      if (control.signal?.aborted) throw new LiouvilleError("cancelled", "the request was cancelled");
      this.#send({ id, method, params });
      this.#pending.set(id, { ...control, resolve, reject });
      control.signal?.addEventListener("abort", cancel);
    }).finally(() => control.signal?.removeEventListener("abort", cancel)) as Promise<Result>;
  }

  /** Disconnect, failing what is unanswered. The kernel keeps running. */
  close(reason = "the client is closed"): void {
    if (this.#closed) return;
    this.#closed = new LiouvilleError("unavailable", reason);
    this.#socket.close();
    for (const pending of this.#pending.values()) pending.reject(this.#closed);
    this.#pending.clear();
  }

  #send(message: object): void {
    const frame = encode(message, ENCODING);
    // A socket allows one send at a time.
    this.#sending = this.#sending.then(() => this.#socket.send(frame)).catch((error: Error) => this.close(error.message));
  }

  async #receive(): Promise<void> {
    for await (const frames of this.#socket) {
      const { id, result, error, method, params } = decode(frames[frames.length - 1]) as Message;
      if (method === "$/progress" && params) {
        const onProgress = this.#pending.get(params.id)?.onProgress;
        // Outside this loop, so that a callback that throws does not stop the replies.
        if (onProgress) queueMicrotask(() => onProgress(params));
      } else if (typeof id === "number") {
        const pending = this.#pending.get(id);
        this.#pending.delete(id);
        if (error) pending?.reject(new LiouvilleError(error.code, error.message, error.data ?? {}));
        else pending?.resolve(result);
      } else if (error) {
        // The kernel could not read a request's id, so there is no telling which call to fail.
        this.close(error.message);
      }
    }
  }
}
