// The playground's core, under Node, against the native command.

import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { LOCKSTEP, call, lockstep, scratch } from "../tools.js";
import { SITE, ask, builtIn, programs } from "./site.js";

const run = (source, flags) => ask("run", source, flags, { profile: false });
const ram = (body) => `machine ram; output o: int; fn f(x: int) -> int { f(x) + 1 } fn main() { ${body} }`;

test("the site is under 2 MB compressed, and has the licences of what it holds", () => {
  const bytes = readdirSync(SITE).reduce((sum, name) => sum + gzipSync(readFileSync(join(SITE, name))).length, 0);
  assert.ok(bytes < 2_000_000, `${bytes} bytes`);
  const licences = readFileSync(join(SITE, "licences.txt"), "utf8");
  for (const part of ["lockstep-sim", "@codemirror/view", "petgraph", "Marijn Haverbeke", "Apache License"]) {
    assert.ok(licences.includes(part), part);
  }
});

test("every built-in program gives the answer and the counts that it gives natively", () => {
  const names = (list) => list.map(({ name, topic }) => [name, topic]);
  assert.deepEqual(names(programs), names(lockstep("list").programs));
  for (const { name, source } of programs) {
    const { origin, paragraphs, reference } = run(source, { n: "13", seed: "5" });
    const native = call(LOCKSTEP, ["run", name, "--n", "13", "--seed", "5"]);
    assert.equal([origin, ...paragraphs].join("\n\n"), native.trimEnd(), name);
    assert.equal(reference, "agrees", name);
  }
});

test("a count above 2^64 is exact, and so is a machine above 2^32", () => {
  assert.match(ask("count", builtIn("prefix-doubling"), { n: "2^40" }).text, /with 1099511627776 processors/);
  const n = 2n ** 40n;
  const steps = (69n * n ** 3n + 350n * n ** 2n + 739n * n) / 2n + 182n;
  assert.match(ask("count", builtIn("box-systolic"), { n: "2^40" }).text, new RegExp(`whole run +${steps} `));
});

test("mistakes, faults and limits are errors with a message", () => {
  assert.match(run(ram("o = nope;"), { n: "1" }).error, /^there is no variable `nope`/);
  assert.match(run(ram("o = f(1);"), { n: "1" }).errors[0], /stack/);
  assert.match(run(ram(`o = ${"(".repeat(1e5)}1${")".repeat(1e5)};`), { n: "1" }).error, /deep|stack size/);
  assert.match(run(builtIn("sum-pram"), { n: "2^28" }).error, /too large/);
  assert.match(run(builtIn("sum-pram"), { n: "many" }).error, /^n: `many` is not a whole number/);
});

test("an index is not cut to 32 bits", () => {
  for (const machine of ["ram", "erew(n)", "cores(2)"]) {
    const source = `machine ${machine}; output o: [int; n]; fn main() { o[(1 << 32) + id] = 1; }`;
    assert.match(run(source, { n: "4" }).fault.mark.message, /o\[4294967296\]/, machine);
  }
});

test("a mistake's place is counted as JavaScript counts", () => {
  const source = `// 𝒪(n) é\n${ram("o = nope;")}`;
  const { from, to, line } = ask("check", source).marks.find(({ severity }) => severity === "error").place;
  assert.deepEqual([source.slice(from, to), line], ["nope", 2]);
});

test("of a long run, the viewer gets the first steps, or those up to the fault", () => {
  const source = "machine ram; output o: int; fn main() { for i in 0..n { o += 1; } o = o / (o - n); }";
  const { fault } = run(source, { n: "100000" });
  assert.equal(ask("view", source, { n: "100000" }, { fault: fault.step }).steps[1], fault.step);
  assert.equal(ask("view", builtIn("prefix-doubling"), { n: "4096" }, { fault: null }).steps[0], 1);
  assert.equal(ask("view", builtIn("prefix-doubling"), { n: "16" }, { fault: null }).steps, null);
});

/** The verdicts of the playground and of the command line. */
function verdicts(source, status) {
  writeFileSync(scratch("claims.lks"), source);
  const reply = ask("verify", source, {}, { full: false });
  const native = lockstep("verify claims.lks", status).claims.map(({ verdict }) => verdict);
  return { reply, native, own: reply.verdicts.map(({ verdict }) => verdict) };
}

test("in lock step the verdicts are the command line's, and the proofs come before any run", () => {
  const { reply, native, own } = verdicts(builtIn("prefix-doubling"), 0);
  assert.deepEqual([own, reply.is_full], [native, true]);
  assert.equal(reply.news[0].proofs[0].statement, reply.verdicts[0].evidence[0]);
});

test("the small budget gives no verdict that the command line does not", () => {
  // It looks linear at every size that the small budget reaches.
  const source = `
    machine ram;
    input a: [int; n];
    output o: int;
    claim steps = O(n);
    claim steps = Omega(n);
    fn main() {
        for i in 0..n {
            var rounds = 2 + abs(a[i] % n) / 400000;
            while rounds > 0 { rounds -= 1; o += 1; }
        }
    }`;
  const { reply, native, own } = verdicts(source, 1);
  assert.deepEqual([reply.is_full, native, own], [false, ["refuted", "holds"], ["inconclusive", "holds"]]);
});
