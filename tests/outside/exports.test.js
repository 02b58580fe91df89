// VCD, DOT and CSV, read back by GTKWave, pyvcd, vcdvcd, Graphviz and Python.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { HERE, MACHINES, ODD_NAME, call, lockstep, scratch } from "./tools.js";

const python = (file) => JSON.parse(call("python3", [join(HERE, "readers.py"), file]));

function dump(line) {
  const run = lockstep(`run ${line} --trace t.vcd`);
  return { run, ...python("t.vcd") };
}

for (const name of [...MACHINES, "odd"]) {
  test(`the dump of ${name} runs one tick past the last step, and GTKWave reads the same values`, () => {
    const { run, times, signals } = dump(`${name}.lks numbers.txt`);
    assert.ok(times.every((time, at) => at === 0 || times[at - 1] < time));
    assert.equal(times.at(-1), run.steps + 1);
    // vcd2fst accepts anything, so only the way back shows what it understood.
    call("vcd2fst", ["t.vcd", "t.fst"]);
    writeFileSync(scratch("back.vcd"), call("fst2vcd", ["t.fst"]));
    assert.deepEqual(python("back.vcd").signals, signals);
  });

  test(`the graph of ${name} has no cycle, and its marked path is the longest`, () => {
    const reported = lockstep(`run ${name}.lks numbers.txt --trace t.dot`).critical_path;
    call("acyclic", ["-n", "t.dot"]);
    const { objects, edges } = JSON.parse(call("dot", ["-Tjson0", "t.dot"]));
    const longest = (usable) => {
      const known = new Map();
      const depth = (node) => {
        const before = () => edges.filter((edge) => edge.head === node && usable(edge)).map((edge) => depth(edge.tail));
        if (!known.has(node)) known.set(node, Number(objects[node].shape !== "point") + Math.max(0, ...before()));
        return known.get(node);
      };
      return Math.max(...objects.map((_, node) => depth(node)));
    };
    assert.deepEqual([longest(() => true), longest((edge) => edge.penwidth)], [reported, reported]);
  });

  test(`the table of ${name} has all the steps and the work`, () => {
    const run = lockstep(`run ${name}.lks numbers.txt --trace t.csv`);
    const steps = python("t.csv").filter(({ event }) => event === "step");
    assert.equal(new Set(steps.map(({ step }) => step)).size, run.steps);
    assert.equal(
      steps.reduce((work, { value }) => work + Number(value), 0),
      run.work,
    );
  });
}

test("a dump has registers, links and the port", () => {
  const pram = dump("pram.lks numbers.txt").signals;
  assert.deepEqual(pram["pe1.x"], ["0:x", "2:-2", "14:5"]);
  assert.deepEqual(pram["pe3.x"], ["0:x", "2:3", "14:8", "25:13"]);
  assert.deepEqual(pram["pe0.busy"].slice(0, 2), ["0:1", "3:0"]);
  const levels = (changes) => changes.map((change) => change.split(":")[1]).join(" ");
  const mesh = dump("mesh.lks numbers.txt").signals;
  assert.deepEqual(
    ["pe1.from_west", "pe3.from_north", "pe0.from_west"].map((name) => levels(mesh[name])),
    ["z 7 z", "z 5 z", "z"],
  );
  const line = dump("systolic.lks numbers.txt").signals;
  assert.equal(levels(line["control.port_in"]), "z 7 z -2 z 5 z 3 z");
  assert.equal(levels(line["control.port_out"]), "z 3 z 5 z -2 z 7 z");
});

test("names stay text in a graph and in a table", () => {
  writeFileSync(scratch('a"\\N&lt;.lks'), call("cat", ["odd.lks"]));
  lockstep('run a"\\N&lt;.lks numbers.txt --trace t.dot');
  const drawn = JSON.parse(call("dot", ["-Tjson", "t.dot"]))._ldraw_.find(({ text }) => text).text;
  assert.ok(drawn.startsWith('a"\\N&lt;.lks: '), drawn);

  writeFileSync(scratch("first.lks"), `machine ram; output b: int; fn main() { phase "${ODD_NAME}" { b = 1; } }`);
  lockstep("run first.lks --n 1 --trace t.csv");
  assert.equal(python("t.csv").find(({ event }) => event === "write").phase, `'${ODD_NAME}`);
});
