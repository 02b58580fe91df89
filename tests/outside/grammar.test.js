// The TextMate grammar, read by the library that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

await oniguruma.loadWASM(readFileSync(fileURLToPath(import.meta.resolve("vscode-oniguruma/release/onig.wasm"))));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(readFileSync(join(ROOT, "editors/vscode/lockstep.tmLanguage.json"), "utf8")),
});
const grammar = await registry.loadGrammar("source.lockstep");

/** @type {(text: string) => { scopes: Map<string, string>, depth: number }} Each token's scope, and what stays open. */
function tokenize(text) {
  const scopes = new Map();
  let stack = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    for (const token of tokens) {
      const words = line.slice(token.startIndex, token.endIndex).match(/\w+/g) ?? [];
      words.forEach((word) => scopes.set(word, token.scopes.at(-1).replace(".lockstep", "")));
    }
    stack = ruleStack;
  }
  return { scopes, depth: stack.depth };
}

test("a word is coloured by its place", () => {
  const cases = [
    ["machine erew(n);", { machine: "keyword.other", erew: "support.type", n: "source" }],
    ["claim work = O(log(n)) on sorted;", { work: "support.variable", on: "keyword.other", log: "support.function" }],
    ["counter swaps;", { counter: "keyword.other" }],
    ["counter = work + mesh + phase;", { counter: "source", work: "source", mesh: "source", phase: "source" }],
    ["for floor in 0..id { left = p.row; }", { floor: "source", id: "variable.language", left: "source" }],
    ["par i in a { west(x, 0xff) }", { par: "keyword.control", west: "support.function", "0xff": "constant.numeric" }],
    ['phase "if" { /* let\nvar */ }', { if: "string.quoted.double", var: "comment.block" }],
    ["claim steps = O(n)\nfn main() {}", { main: "entity.name.function" }],
  ];
  for (const [text, wanted] of cases) {
    const { scopes } = tokenize(text);
    assert.deepEqual(Object.fromEntries(Object.keys(wanted).map((word) => [word, scopes.get(word)])), wanted, text);
  }
});

test("nothing is invalid or stays open in a built-in file", () => {
  const names = readdirSync(join(ROOT, "programs"), { recursive: true }).filter((name) => name.endsWith(".lks"));
  assert.ok(names.length > 100);
  for (const name of names) {
    const { scopes, depth } = tokenize(readFileSync(join(ROOT, "programs", name), "utf8"));
    assert.ok(depth === 1 && ![...scopes.values()].includes("invalid.illegal"), name);
  }
});
