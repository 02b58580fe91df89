// Builds the playground into target/playground. With `--serve [PORT]` it then serves that folder on this computer.

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

import { crates, licences, packages } from "./licences.js";
import { serve } from "./serve.js";

const WEB = fileURLToPath(new URL(".", import.meta.url));
const TARGET = "wasm32-unknown-unknown";
const BUILT = resolve(process.env.CARGO_TARGET_DIR ?? join(WEB, "../target"));
const SITE = join(BUILT, "playground");
const USUAL_PORT = "8000";

/** @type {(message: string) => never} */
function fail(message) {
  console.error(`error: ${message}`);
  process.exit(2);
}

/** @type {(program: string, args: string[], output?: "pipe" | "inherit") => string} */
function call(program, args, output = "inherit") {
  // On Windows, npm is a script for the shell.
  const shell = program === "npm" && process.platform === "win32";
  const done = spawnSync(program, args, {
    cwd: WEB,
    encoding: "utf8",
    maxBuffer: 1 << 26,
    shell,
    stdio: ["ignore", output, "inherit"],
  });
  if (done.error) fail(`cannot start \`${program}\`; the playground needs Rust, and Node 20 or later with npm`);
  if (done.status !== 0) fail(`\`${program} ${args.join(" ")}\` failed`);
  return done.stdout;
}

function buildCore() {
  if (!existsSync(call("rustc", ["--print", "target-libdir", "--target", TARGET], "pipe").trim())) {
    fail(`this Rust cannot compile to WebAssembly; add that with \`rustup target add ${TARGET}\``);
  }
  // A folder of its own, since the toolchain that has the target need not be the usual one.
  const folder = join(BUILT, "wasm");
  const flags = ["--locked", "--profile=web", `--target=${TARGET}`, "--message-format=json-render-diagnostics"];
  const messages = call("cargo", ["build", ...flags, "--target-dir", folder], "pipe");
  return { path: join(folder, TARGET, "web", "lockstep_web.wasm"), crates: crates(messages, TARGET) };
}

/** The lock file is kept beside what was installed from it, so that a change installs again. */
function installPackages() {
  const [wanted, installed] = [join(WEB, "package-lock.json"), join(WEB, "node_modules/installed")];
  if (existsSync(installed) && readFileSync(installed).equals(readFileSync(wanted))) return;
  call("npm", ["ci", "--no-audit", "--no-fund", "--ignore-scripts"]);
  copyFileSync(wanted, installed);
}

/** @param {ReturnType<typeof buildCore>} core */
async function assemble(core) {
  const { build } = await import("esbuild");
  rmSync(SITE, { recursive: true, force: true });
  mkdirSync(SITE, { recursive: true });
  // Plain scripts, since a browser takes a module only from a server that names its type.
  const entryPoints = ["page/main.js", "page/worker.js", "page/style.css"];
  const { metafile } = await build({
    absWorkingDir: WEB,
    entryPoints,
    outdir: SITE,
    bundle: true,
    minify: true,
    metafile: true,
  });
  copyFileSync(core.path, join(SITE, "core.wasm"));
  const parts = [...core.crates, ...packages(WEB, Object.keys(metafile.inputs))];
  writeFileSync(join(SITE, "licences.txt"), licences(parts));

  const files = readdirSync(SITE).map((name) => readFileSync(join(SITE, name)));
  const version = createHash("sha256").update(Buffer.concat(files)).digest("hex").slice(0, 12);
  writeFileSync(
    join(SITE, "index.html"),
    readFileSync(join(WEB, "page/index.html"), "utf8").replaceAll("VERSION", version),
  );
  const megabytes = files.reduce((sum, file) => sum + gzipSync(file).length, 0) / 1e6;
  console.log(`Built ${SITE}: ${megabytes.toFixed(2)} MB compressed.`);
}

const [flag, port = USUAL_PORT, ...others] = process.argv.slice(2);
if ((flag ?? "--serve") !== "--serve" || !(Number(port) < 1 << 16 && /^\d+$/.test(port)) || others.length > 0) {
  fail("usage: web/build [--serve [PORT]]");
}
if (parseInt(process.versions.node) < 20) fail(`the playground needs Node 20 or later, and this is ${process.version}`);
const core = buildCore();
installPackages();
await assemble(core);
if (flag) {
  const { address } = await serve(SITE, Number(port)).catch((error) =>
    fail(`cannot serve on port ${port} (${error.code}); name another, as in \`web/build --serve 8080\``),
  );
  console.log(`Open ${address} in a browser. Ctrl C ends the server.`);
}
