// Making elements. Text always goes in as a text node, so no name can become markup.

import { capitalised } from "./values.js";

/** @typedef {Record<string, string | number | boolean | undefined | ((event: MouseEvent) => void)>} Attributes */
/** @typedef {Node | string | false | undefined} Child */

/**
 * @template {Element} E
 * @param {E} node
 * @param {Attributes} attributes A function listens to the event of that name.
 * @param {Child[]} children
 */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, /** @type {EventListener} */ (value));
    else if (value !== undefined && value !== false) node.setAttribute(name, String(value));
  }
  for (const child of children) if (child) node.append(child);
  return node;
}

/** @type {(tag: string, attributes?: Attributes, children?: Child[]) => HTMLElement} */
export const html = (tag, attributes = {}, children = []) => fill(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, children?: Child[]) => SVGElement} */
export const svg = (tag, attributes = {}, children = []) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {string} text What stands between backticks is set as code. A file's name at the start keeps its case. */
export const worded = (text) =>
  (/^\S+\.\w/.test(text) ? text : capitalised(text))
    .split("`")
    .map((part, at) => (at % 2 ? html("code", {}, [part]) : part));

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id An `<input>` or a `<select>`. */
export const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @type {(id: string, value: string | number) => void} A field that the reader is editing keeps what is in it. */
export function showValue(id, value) {
  if (!field(id).hasAttribute("data-editing")) field(id).value = String(value);
}

/** @param {...(string | false | undefined)} names */
export const classes = (...names) => names.filter(Boolean).join(" ");

/** How many screen pixels one unit of a drawing takes. Drawings grow with the page's text. */
export const zoom = () => parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;

/** @type {(pane: HTMLElement, row: HTMLElement) => void} Scrolls a row to the middle, unless it is well in view. */
export function reveal(pane, row) {
  const [outer, inner] = [pane, row].map((element) => element.getBoundingClientRect());
  const margin = Math.min(inner.height, outer.height / 8);
  if (inner.top < outer.top + margin || inner.bottom > outer.bottom - margin) {
    pane.scrollTop += inner.top - outer.top - outer.height / 2;
  }
}
