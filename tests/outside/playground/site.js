// The built site, and its core under Node. `.ci/playground` builds it first.

import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";

import { Core } from "../../../web/page/core.js";

export const SITE = resolve(process.env.PLAYGROUND ?? "target/playground");

const module = new WebAssembly.Module(readFileSync(join(SITE, "core.wasm")));

/** Asks a fresh core about a program. What it says on the way is in the reply's `news`. */
export function ask(command, source, flags = {}, details = {}) {
  const news = [];
  const job = { name: "program.lks", source, flags, files: null };
  return { ...new Core(module, (own) => news.push(own)).call({ command, job, ...details }), news };
}

export const { programs } = ask("catalog", "");

export const builtIn = (name) => programs.find((program) => program.name === name).source;
