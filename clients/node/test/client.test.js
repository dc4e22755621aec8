// Needs the `liouville` command on the path. The kernels are started here, in temporary state folders.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { connect } from "liouville-client";

const ENDLESS = "1/((x^2 + a)^90000*(x^3 + b*x + 1)^90000)";
const folder = mkdtempSync(join(tmpdir(), "liou"));
const state = join(folder, "ipc");
let kernel;

before(async () => {
  kernel = await connect({ state });
});

after(() => {
  kernel?.close();
  execFileSync("liouville", ["stop", "--state", state]);
  rmSync(folder, { recursive: true });
});

test("many requests in flight each get their own reply", async () => {
  const powers = Array.from({ length: 100 }, (_, n) => n + 2);
  const results = await Promise.all(powers.map((n) => kernel.integrate(`${n}*x^${n - 1}`)));
  assert.deepEqual(results.map((result) => result.antiderivative), powers.map((n) => `x^${n}`));
});

test("a tree keeps big integers exact", async () => {
  const big = ["int", String(10n ** 40n + 1n)];
  const { derivative } = await kernel.differentiate(["mul", big, ["sym", "x"]]);
  assert.deepEqual(derivative, big);
});

test("a value comes with its conditions", async () => {
  const { value, assumptions } = await kernel.integrate("exp(-a*x)", { var: "x", lower: 0, upper: "oo" });
  assert.deepEqual({ value, assumptions }, { value: "1/a", assumptions: ["a > 0"] });
  assert.equal((await kernel.integrate("1/x", { lower: 0, upper: 1 })).diverges_to, "oo");
  assert.equal((await kernel.integrate("0.5*x", { lower: 0, upper: 1 })).decimal, "0.25");
});

test("explain", async () => {
  const { steps, answer } = await kernel.explain("x*sin(x)");
  assert.deepEqual([steps[0].rule, answer], ["parts", "sin(x) - x*cos(x) + C"]);
  assert.equal((await kernel.explain("exp(x^2)")).steps, null);
});

test("solveOde", async () => {
  assert.deepEqual((await kernel.solveOde("y'' + y = 0")).solutions, ["cos(x)", "sin(x)"]);
  assert.equal((await kernel.solveOde([1, 0, 1], { rhs: "x" })).particular, "x");
  assert.equal((await kernel.solveOde(["-x", 0, 1])).status, "nonliouvillian");
});

test("verify", async () => {
  assert.equal((await kernel.verify("2x", "x^2")).status, "correct");
  assert.equal((await kernel.verify("2x", "x^3")).status, "incorrect");
  const partly = await kernel.verify("abs(x-3)", "3x - x^2/2");
  assert.ok(Number(partly.witness.point.x) > 3);
  assert.deepEqual(partly.intervals.map((each) => [each.lower, each.upper]), [["-oo", "3"]]);
});

test("a context", async () => {
  await kernel.context("field");
  assert.equal((await kernel.adjoin("field", { expr: "exp(x)", name: "t" })).new, true);
  assert.equal((await kernel.adjoin("field", { expr: "exp(2x)" })).value, "t^2");
  await assert.rejects(kernel.adjoin("field", { expr: "log(x)", version: 0 }), { code: "conflict" });
});

test("an error has its code and data", async () => {
  await assert.rejects(kernel.integrate("x + )"), (error) => error.code === "parse_error" && error.data.position === 4);
});

test("progress is reported, and a signal cancels", async () => {
  const controller = new AbortController();
  const control = { signal: controller.signal, onProgress: () => controller.abort() };
  await assert.rejects(kernel.integrate(ENDLESS, {}, control), { code: "cancelled" });
});

test("a missing command is reported", async () => {
  await assert.rejects(connect({ state, command: join(folder, "missing") }), { code: "unavailable" });
});

test("over TCP with keys, and a call fails when the kernel dies", async () => {
  const remote = join(folder, "tcp");
  const connectionFile = join(remote, "connection.json");
  const args = ["serve", "--state", remote, "--bind", "tcp://127.0.0.1:*", "--workers", "1"];
  const server = spawn("liouville", args, { stdio: "ignore" });
  const exited = once(server, "exit");
  try {
    while (!existsSync(connectionFile) && server.exitCode === null) await sleep(10);
    const client = await connect({ connectionFile });
    assert.equal((await client.integrate("2x")).antiderivative, "x^2");
    const control = { onProgress: () => server.kill("SIGKILL") };
    await assert.rejects(client.integrate(ENDLESS, {}, control), { code: "unavailable" });
  } finally {
    server.kill("SIGKILL");
    await exited;
  }
});
