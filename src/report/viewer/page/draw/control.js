// The control of a machine in lock step, with the values that all processors share.

import { classes, svg } from "../dom.js";
import { shorten } from "../values.js";
import { caption } from "./shapes.js";

export const CONTROL_HEIGHT = 52;

/** @type {(moment: import("../model/moment.js").Moment, width: number) => SVGElement} */
export function drawControl(moment, width) {
  const uniform = moment.visible(true).reverse();
  const values = uniform.map((leaf) => `${leaf.name} = ${moment.variable(leaf, moment.chosen)?.value}`);
  const acts = moment.focus !== undefined && !moment.focus.by;
  return svg("g", { class: classes(acts && "active"), "data-control": "" }, [
    svg("rect", { x: 14, y: 10, width: width - 28, height: 30, rx: 7, class: "box" }),
    caption({ x: 26, y: 25 }, "control", "name start"),
    caption({ x: 106, y: 25 }, shorten(values.join(", "), Math.floor((width - 128) / 9.2)), "start"),
  ]);
}
