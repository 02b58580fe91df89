// The program's text, with each line's steps and the current line.

import { byId, classes, field, html, reveal, showValue } from "./dom.js";

/** @typedef {import("./model/run.js").Run} Run */

const KEYWORDS =
  "at_most break claim const continue counter else floor fn for if in inout input let machine needs " +
  "output par param phase record return reverse shared solves use var while within";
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
    const sites = new Set([...run.threads.values()].flatMap(({ steps }) => steps.map(({ site }) => site)));
    /** Where any step is taken. On cores that is more than the lines that have a price. */
    this.visited = [...sites].map((site) => run.closing.sites[site]);
    this.texts = run.texts;
    /** @type {HTMLElement[]} Each file's listing, once it has been shown. */
    this.listings = [];
    /** @type {Map<HTMLElement, string>} The lines that are marked, with their text. */
    this.marked = new Map();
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
    const visited = new Set(this.visited.filter((site) => site.file === file).map(({ line }) => line));
    const rows = this.texts[file].map((text, at) => {
      const [line, steps] = [at + 1, costs.get(at + 1)];
      const click = visited.has(line) ? () => this.visit(file, line) : undefined;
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
    showValue("file", file);
    return listing;
  }

  /** @type {(marks: Mark[]) => void} Opens the file of the first, and marks all that are in it. */
  show(marks) {
    for (const [row, text] of this.marked) {
      row.children[2].replaceChildren(...coloured(text));
      row.classList.remove("current", "faulty");
    }
    this.marked.clear();
    const file = marks[0]?.site.file ?? 0;
    const listing = this.open(file);
    // The first comes last, so that it is in view if not all can be.
    for (const { site, faulty } of marks.filter((mark) => mark.site.file === file).reverse()) {
      const row = /** @type {HTMLElement | undefined} */ (listing.children[site.line - 1]);
      if (!row) continue;
      const text = this.texts[file][site.line - 1];
      const notes = marks.filter((mark) => mark.note && mark.site.file === file && mark.site.line === site.line);
      row.children[2].replaceChildren(
        ...coloured(text.slice(0, site.from)),
        html("mark", {}, coloured(text.slice(site.from, site.to))),
        ...coloured(text.slice(site.to)),
        ...notes.map(({ note }) => html("span", { class: "note" }, [note])),
      );
      row.classList.add("current");
      if (faulty) row.classList.add("faulty");
      this.marked.set(row, text);
      reveal(byId("source"), row);
    }
  }
}
