// The key to the marks of each view.

import { byId, html, svg } from "./dom.js";
import { ABOVE_ALL, BELOW_ALL, PALETTE, scaleFor } from "./draw/colours.js";
import { arrow, cross, segment } from "./draw/shapes.js";
import { shorten, wordText } from "./values.js";

/** @typedef {import("./model/run.js").Run} Run */
/** @typedef {import("./model/subjects.js").Subject} Subject */
/** @typedef {[name: string, mark: SVGElement, isUsed?: boolean]} Key */

const [KEY_LEFT, KEY_RIGHT] = [
  { x: 4, y: 8 },
  { x: 31, y: 8 },
];
const KEY_BOX = { x: 4, y: 1, width: 24, height: 14, rx: 4 };

/** @type {(run: Run) => Key[]} */
function machineKeys({ opening: { machine, hasLinks }, fault }) {
  /** @param {string} kind */
  const box = (kind) => svg("g", { class: kind }, [svg("rect", { ...KEY_BOX, class: "box" })]);
  return [
    ["active", box("active")],
    ["idle", box(""), machine !== "ram"],
    [hasLinks ? "link, read" : "read", arrow(KEY_LEFT, KEY_RIGHT, "read")],
    ["write", arrow(KEY_LEFT, KEY_RIGHT, "write")],
    ["write that lost", arrow(KEY_LEFT, KEY_RIGHT, "lost"), machine.startsWith("crcw")],
    ["waiting", segment(KEY_LEFT, KEY_RIGHT, "waiting"), machine === "cores"],
    ["barrier", segment({ x: 16, y: 0 }, { x: 16, y: 16 }, "barrier"), machine === "cores"],
    ["fault", svg("g", { transform: "scale(0.72)" }, [cross({ x: 28, y: 11 })]), fault !== undefined],
  ];
}

/** @type {(has: (selector: string) => boolean) => Key[]} */
const diagramKeys = (has) => [
  ["written", svg("g", { class: "word write" }, [svg("rect", KEY_BOX)]), has(".word")],
  ["read for it", arrow(KEY_LEFT, KEY_RIGHT, "thin read", 8), has(".arrow")],
  ["from an input", arrow(KEY_LEFT, KEY_RIGHT, "thin input", 8), has(".arrow.input")],
  ["unchanged", segment(KEY_LEFT, KEY_RIGHT, "kept"), has(".kept")],
];

/** @type {(subject: Subject, has: (selector: string) => boolean) => Key[]} */
function colourKeys(subject, has) {
  const { low, high } = scaleFor(subject);
  const width = 28 / PALETTE.length;
  const ramp = PALETTE.map((fill, at) => svg("rect", { x: 2 + at * width, y: 1, width: 2 * width, height: 14, fill }));
  const ends = [low, high].map((end) => shorten(wordText(end, subject.boolean), 9));
  return [
    [ends.join(" to "), svg("g", {}, ramp), has(".values path")],
    ["INT_MIN", svg("rect", { ...KEY_BOX, fill: BELOW_ALL }), has(`[fill="${BELOW_ALL}"]`)],
    ["INT_MAX", svg("rect", { ...KEY_BOX, fill: ABOVE_ALL }), has(`[fill="${ABOVE_ALL}"]`)],
  ];
}

/** @type {(run: Run, view: string, subject: Subject | undefined) => void} It names only marks that the view uses. */
export function showLegend(run, view, subject) {
  /** @param {string} selector */
  const has = (selector) => byId("stage").querySelector(selector) !== null;
  const keys =
    view === "machine" ? machineKeys(run) : [...diagramKeys(has), ...(subject ? colourKeys(subject, has) : [])];
  const used = keys.filter(([, , isUsed = true]) => isUsed);
  const hint = view === "diagram" && !has(".word") ? "Zoom in for more" : "Click a value for its origin";
  byId("legend").replaceChildren(
    ...used.map(([name, mark]) => html("span", {}, [svg("svg", { viewBox: "0 0 32 16" }, [mark]), name])),
    html("span", { class: "hint" }, [hint]),
  );
}
