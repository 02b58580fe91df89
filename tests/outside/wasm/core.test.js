// The library without its default features, in WebAssembly, against the native command. `.ci/wasm` runs this.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";

const module = new WebAssembly.Module(readFileSync(process.env.LOCKSTEP_WASM));
// With no imports it can reach no file, clock or thread.
const { exports } = new WebAssembly.Instance(module, {});

function call(name, source, ...args) {
  const text = new TextEncoder().encode(source);
  const start = exports.buffer(text.length);
  new Uint8Array(exports.memory.buffer).set(text, start);
  const length = exports[name](...args);
  const answer = exports.buffer(length);
  return new TextDecoder().decode(new Uint8Array(exports.memory.buffer, answer, length));
}

const native = (...args) => execFileSync(process.env.LOCKSTEP, args, { encoding: "utf8" });

test("every built-in program takes the steps and the work that it takes natively", () => {
  const { programs } = JSON.parse(native("list", "--json"));
  assert.ok(programs.length >= 42);
  for (const { name } of programs) {
    const { steps, work } = JSON.parse(native("run", name, "--n", "13", "--json"));
    assert.equal(call("run", native("show", name), 13n), `${steps} steps, ${work} work, Agrees`, name);
  }
});

test("a count above 2^64 is exact", () => {
  const n = 2n ** 40n;
  const steps = (69n * n ** 3n + 350n * n ** 2n + 739n * n) / 2n + 182n;
  assert.equal(call("count", native("show", "box-systolic"), n), `${steps} steps`);
});

test("a claim is judged", () => {
  const source = "machine erew(n); output o: [int; n]; claim steps = O(1); fn main() { for i in 0..log2(n) { o[id] = i; } }";
  assert.equal(call("verify", source), "steps = O(1): Refuted\n");
});

test("mistakes, faults and limits are errors, and no traps", () => {
  const ram = (body) => `machine ram; output o: int; fn f(x: int) -> int { f(x) + 1 } fn main() { ${body} }`;
  assert.match(call("run", ram("o = nope;"), 1n), /^error: there is no variable `nope`/);
  assert.match(call("run", ram("o = f(1);"), 1n), /^error: .*stack/);
  assert.match(call("count", ram("o = f(1);"), 1n), /^error: /);
  assert.match(call("run", ram(`o = ${"(".repeat(1e5)}1${")".repeat(1e5)};`), 1n), /^error: .*deep/);
  assert.match(call("run", native("show", "sum-pram"), 2n ** 28n), /^error: .*too large/);
});
