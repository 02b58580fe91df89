// The program's text, with each line's steps and the current line.

import { byId, classes, field, html, reveal } from "./dom.js";

/** @typedef {import("./run.js").Run} Run */

const KEYWORDS =
  "at_most break claim const continue counter else fn for if in inout input let " +
  "machine output par param phase record return shared solves use var while within";
const TOKENS = new RegExp(
  String.raw`(//.*)|\b(${KEYWORDS.replaceAll(" ", "|")})\b|("[^"]*"|\b\d\w*|\btrue\b|\bfalse\b)`,
  "g",
);

/** @type {(text: string) => (Node | string)[]} */
function coloured(text) {
  const parts = [];
  let done = 0;
  for (const { 0: token, 1: comment, 2: keyword, index } of text.matchAll(TOKENS)) {
    parts.push(
      text.slice(done, index),
      html("span", { class: comment ? "comment" : keyword ? "keyword" : "literal" }, [token]),
    );
    done = index + token.length;
  }
  return [...parts, text.slice(done)];
}

export class SourceView {
  /** @param {Run} run @param {(file: number, line: number) => void} visit */
  constructor(run, visit) {
    this.lines = run.closing.lines;
    this.visit = visit;
    /** @type {string[][]} Each file's lines. */
    this.texts = run.opening.files.map(({ text }) => text.replace(/\n$/, "").split(/\r?\n/));
    /** @type {HTMLElement[]} Each file's listing, once it has been shown. */
    this.listings = [];
    /** Takes the mark off the current line. */
    this.unmark = () => {};
    const menu = field("file");
    menu.append(...run.opening.files.map(({ name }, file) => html("option", { value: file }, [name])));
    menu.disabled = this.texts.length === 1;
    menu.addEventListener("change", () => this.open(Number(menu.value)));
    this.open(0);
  }

  /** @type {(file: number) => HTMLElement} */
  list(file) {
    const { lines } = this;
    const most = lines.reduce((largest, [, , steps]) => Math.max(largest, steps), 1);
    const costs = new Map(lines.filter(([own]) => own === file).map(([, line, steps]) => [line, steps]));
    const rows = this.texts[file].map((text, at) => {
      const [line, steps] = [at + 1, costs.get(at + 1)];
      const click = steps === undefined ? undefined : () => this.visit(file, line);
      return html("div", { class: classes("line", click && "link"), "data-line": line, click }, [
        html("span", { class: "steps", style: `--share:${(100 * (steps ?? 0)) / most}%` }, [steps?.toString()]),
        html("span", { class: "number" }, [String(line)]),
        html("span", { class: "code", style: `--indent:${text.length - text.trimStart().length}ch` }, coloured(text)),
      ]);
    });
    return html("div", {}, rows);
  }

  /** @param {number} file */
  open(file) {
    const listing = (this.listings[file] ??= this.list(file));
    if (!listing.isConnected) byId("source").replaceChildren(listing);
    field("file").value = String(file);
    return listing;
  }

  /** @type {(site: Site | undefined, faulty: boolean) => void} */
  show(site, faulty) {
    this.unmark();
    const row = /** @type {HTMLElement | undefined} */ (this.open(site?.file ?? 0).children[(site?.line ?? 0) - 1]);
    if (!site || !row) return;
    const text = this.texts[site.file][site.line - 1];
    const code = row.children[2];
    const mark = html("mark", {}, coloured(text.slice(site.from, site.to)));
    code.replaceChildren(...coloured(text.slice(0, site.from)), mark, ...coloured(text.slice(site.to)));
    row.classList.add("current");
    row.classList.toggle("faulty", faulty);
    this.unmark = () => {
      code.replaceChildren(...coloured(text));
      row.classList.remove("current", "faulty");
    };
    reveal(byId("source"), row);
  }
}
