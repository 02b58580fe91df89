// The licences of all that the site holds: Lockstep, the crates in its core, and the packages in its script.

import { readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";

/** @typedef {{name: string, licence: string, folder: string}} Part */

/** @type {(web: string, bundled: string[]) => Part[]} `bundled` are the paths of the script's files, from `web`. */
export function packages(web, bundled) {
  const folders = new Set(bundled.flatMap((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  return [...folders].sort().map((path) => {
    const { name, version, license } = JSON.parse(readFileSync(join(web, path, "package.json"), "utf8"));
    return { name: `${name} ${version}`, licence: license, folder: join(web, path) };
  });
}

/** @type {(messages: string, target: string) => Part[]} `messages` are those of `cargo build`, a line of JSON each. */
export function crates(messages, target) {
  /** @type {{manifest_path: string, filenames?: string[]}[]} */
  const built = JSON.parse(`[${messages.trim().replaceAll("\n", ",")}]`);
  // Macros and build scripts are built for this computer, and are no part of the site.
  const linked = built.filter(({ filenames }) => filenames?.some((name) => name.includes(target)));
  return [...new Set(linked.map((crate) => crate.manifest_path))].sort().map((path) => {
    const manifest = readFileSync(path, "utf8");
    const value = (/** @type {string} */ key) => manifest.match(new RegExp(`^${key} = "(.*)"`, "m"))?.[1] ?? "";
    return { name: `${value("name")} ${value("version")}`, licence: value("license"), folder: dirname(path) };
  });
}

/** @param {Part[]} parts Many have the same text, which is given once. */
export function licences(parts) {
  /** @type {Map<string, string[]>} */
  const holders = new Map();
  for (const { name, folder } of parts) {
    for (const file of readdirSync(folder, { withFileTypes: true })) {
      if (!file.isFile() || !/^(licen[cs]e|copying|copyright|notice|unlicense)/i.test(file.name)) continue;
      const text = readFileSync(join(folder, file.name), "utf8").trim();
      holders.set(text, [...(holders.get(text) ?? []), name]);
    }
  }
  const list = parts.map(({ name, licence }) => `  ${name}: ${licence}`).join("\n");
  const texts = [...holders].map(([text, names]) => `${"=".repeat(80)}\n${names.join(", ")}\n\n${text}`);
  return `This site holds Rust's standard library (MIT OR Apache-2.0) and these:\n\n${list}\n\n${texts.join("\n\n")}\n`;
}
