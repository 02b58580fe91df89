// The left half of the page: the machine, with a sentence above it and a key below.

import { byId, classes, html, svg, zoom } from "./dom.js";
import { drawMesh } from "./mesh.js";
import { drawRow, scaleOfRow, shownProcessors } from "./row.js";
import { arrow, caption, cross, segment } from "./shapes.js";
import { coresHeight, drawCores } from "./timeline.js";
import { capitalised, shorten } from "./values.js";

/** @typedef {import("./moment.js").Moment} Moment */

const MOST_TIMELINES = 8;
const CONTROL_HEIGHT = 52;

/** @type {(moment: Moment, width: number) => SVGElement} The control unit, with the values that all share. */
function drawControl(moment, width) {
  const uniform = moment.visible(true).reverse();
  const values = uniform.map((leaf) => `${leaf.name} = ${moment.variable(leaf, moment.chosen)?.value}`);
  const acts = moment.focus !== undefined && !moment.focus.by;
  return svg("g", { class: classes(acts && "active"), "data-control": "" }, [
    svg("rect", { x: 14, y: 10, width: width - 28, height: 30, rx: 7, class: "box" }),
    caption({ x: 26, y: 25 }, "control", "name start"),
    caption({ x: 128, y: 25 }, shorten(values.join(", "), Math.floor((width - 150) / 9.2)), "start"),
  ]);
}

/** @type {(moment: Moment, actions: Actions) => void} */
export function showStage(moment, actions) {
  byId("caption").replaceChildren(html("b", {}, [`Step ${moment.step}`]), moment.sentence());
  // It keeps its room in the other steps, so that the drawing does not move.
  byId("fault").style.visibility = moment.fault ? "" : "hidden";

  const stage = byId("stage");
  const { machine } = moment.run.opening;
  const cores = machine === "cores" ? shownProcessors(moment, MOST_TIMELINES) : [];
  const top = { ram: 16, cores: coresHeight(cores.length) }[machine] ?? CONTROL_HEIGHT;
  const [fullWidth, fullHeight] = [stage.clientWidth / zoom(), stage.clientHeight / zoom()];
  const scale = machine === "mesh" ? 1 : scaleOfRow(moment, top, fullWidth, fullHeight);
  const [width, height] = [fullWidth / scale, fullHeight / scale];
  const upper =
    machine === "cores" ? drawCores(moment, cores, width, actions) : [machine !== "ram" && drawControl(moment, width)];
  const { nodes, bottom } = (machine === "mesh" ? drawMesh : drawRow)(moment, top, width, height, actions);
  stage.replaceChildren(svg("svg", { viewBox: `0 0 ${width} ${bottom}` }, [...upper, ...nodes]));
}

/** @param {Fault} fault */
export function showFault({ message, help }) {
  /** @param {string} text */
  const worded = (text) =>
    capitalised(text)
      .split("`")
      .map((part, at) => (at % 2 ? html("code", {}, [part]) : part));
  byId("fault").append(html("b", {}, ["✖ ", ...worded(message)]), ...worded(help));
  byId("fault").hidden = false;
}

/** @param {import("./run.js").Run} run */
export function showLegend({ opening: { machine }, fault }) {
  const [left, right] = [
    { x: 4, y: 8 },
    { x: 31, y: 8 },
  ];
  /** @param {string} kind */
  const box = (kind) =>
    svg("g", { class: kind }, [svg("rect", { x: 4, y: 1, width: 24, height: 14, rx: 4, class: "box" })]);
  /** @type {[string, SVGElement, boolean][]} */
  const marks = [
    ["active", box("active"), true],
    ["idle", box(""), machine !== "ram"],
    [machine === "mesh" || machine === "systolic" ? "link, read" : "read", arrow(left, right, "read"), true],
    ["write", arrow(left, right, "write"), true],
    ["write that lost", arrow(left, right, "lost"), machine.startsWith("crcw")],
    ["waiting", segment(left, right, "waiting"), machine === "cores"],
    ["barrier", segment({ x: 16, y: 0 }, { x: 16, y: 16 }, "barrier"), machine === "cores"],
    ["fault", svg("g", { transform: "scale(0.72)" }, [cross({ x: 28, y: 11 })]), fault !== undefined],
  ];
  const keys = marks
    .filter(([, , used]) => used)
    .map(([name, mark]) => html("span", {}, [svg("svg", { viewBox: "0 0 32 16" }, [mark]), name]));
  byId("legend").replaceChildren(...keys, html("span", {}, ["Click a value for its origin"]));
}
