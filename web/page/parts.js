// What the panels are made of. Text goes in only as text, and the core's pages only into frames that can reach nothing.

import { byId, html, worded } from "../../src/report/viewer/page/dom.js";

/** @typedef {import("../../src/report/viewer/page/dom.js").Child} Child */

/** A program decides what it prints, and laying out megabytes would stall the page. */
const MOST_LETTERS = 100_000;

/** @param {string} text */
const shortened = (text) => (text.length > MOST_LETTERS ? `${text.slice(0, MOST_LETTERS)}…` : text);

/** @param {string} text */
export const hint = (text) => html("p", { class: "hint" }, worded(shortened(text)));

/** @param {string} text Several lines are a table or a listing, and are not wrapped. */
export const listing = (text) => html("pre", { class: text.includes("\n") ? "table" : "" }, [shortened(text)]);

/** @type {(text: string, click: () => void, style?: string) => HTMLElement} */
export const button = (text, click, style) => html("button", { click, class: style }, [text]);

/** @type {(mood: "good" | "bad" | "plain", title: string, more?: Child[]) => HTMLElement} */
export const banner = (mood, title, more = []) =>
  html("div", { class: `banner ${mood}`, role: "status" }, [
    html("b", {}, [{ good: "✔ ", bad: "✖ ", plain: "" }[mood], ...worded(shortened(title))]),
    ...more,
  ]);

/** @param {string} error As the core words it: the cause in a line, and perhaps the source below. */
export function complaint(error) {
  const [cause, ...rest] = error.split("\n");
  return banner("bad", cause, [rest.length > 0 && listing(rest.join("\n"))]);
}

/** @type {(id: string, children: Child[]) => void} */
export const fill = (id, children) => byId(id).replaceChildren(...children.flatMap((child) => child || []));

/** @type {(title: string, page: string) => HTMLElement} The sandbox keeps its script from this page and its storage. */
export const frame = (title, page) => html("iframe", { title, sandbox: "allow-scripts allow-downloads", srcdoc: page });

/** @type {(message: string, more?: Child[]) => void} A line across the page, until it is closed. */
export function notify(message, more = []) {
  const close = html("button", { click: hideNotice, "aria-label": "Close this message" }, ["✕"]);
  fill("notice", [html("span", {}, worded(message)), ...more, close]);
  byId("notice").hidden = false;
}

export function hideNotice() {
  byId("notice").hidden = true;
}
