// Running Lockstep and other programs in a scratch folder that holds a copy of `traces/`.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

export const HERE = fileURLToPath(new URL(".", import.meta.url));
export const LOCKSTEP = resolve(process.env.LOCKSTEP ?? "target/debug/lockstep");
export const MACHINES = ["ram", "pram", "cores", "mesh", "systolic"];
/** A name with everything that some format gives a meaning to. */
export const ODD_NAME = "=1+1, </script><img src=x> $end &amp; é {a|b}";

const folder = mkdtempSync(join(tmpdir(), "lockstep-outside-"));
cpSync(join(HERE, "../../traces"), folder, { recursive: true });
process.on("exit", () => rmSync(folder, { recursive: true }));

/** @param {string} name */
export const scratch = (name) => join(folder, name);

/** @type {(program: string, args: string[], status?: number) => string} What it prints. */
export function call(program, args, status = 0) {
  const done = spawnSync(program, args, { cwd: folder, encoding: "utf8", maxBuffer: 1 << 28, timeout: 60_000 });
  assert.equal(done.status, status, `${program} ${args.join(" ")}\n${done.error ?? done.stderr}`);
  return done.stdout;
}

/** @type {(line: string, status?: number) => any} The JSON of a command line whose words are separated by spaces. */
export const lockstep = (line, status) => JSON.parse(call(LOCKSTEP, [...line.split(" "), "--json"], status));

// `odd.lks` is `pram.lks` with an odd name for its inner phase, and quotes and a backslash on a line that runs.
const pram = readFileSync(scratch("pram.lks"), "utf8");
writeFileSync(scratch("odd.lks"), pram.replace("double", () => ODD_NAME).replace("a[id];", 'a[id]; // "\\n" <b>'));

/** @type {(variable: string, program: string) => string} */
export const pathOf = (variable, program) =>
  process.env[variable] ?? call("sh", ["-c", `command -v ${program}`]).trim();

export const startChromium = () =>
  chromium.launch({
    executablePath: pathOf("CHROMIUM", "chromium"),
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });

/** Puppeteer drives it, since Playwright needs a build of its own. */
export async function startFirefox(extraPrefsFirefox = {}) {
  const { launch } = await import("puppeteer-core");
  const [executablePath, defaultViewport] = [pathOf("FIREFOX", "firefox-esr"), { width: 1280, height: 800 }];
  return launch({ browser: "firefox", executablePath, defaultViewport, extraPrefsFirefox });
}
