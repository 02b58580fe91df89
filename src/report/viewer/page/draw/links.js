// What the drawings of all networks share: a word on its way, a processor's own memory, and the line above them.

import { classes, svg } from "../dom.js";
import { CONTROL_HEIGHT } from "./control.js";
import { arrow, fitted } from "./shapes.js";
import { shorten, wordText } from "../values.js";

/** @typedef {import("../model/moment.js").Moment} Moment */

/** The width of a character of a word on a link. */
const WORD_CHARACTER = 7.4;
/** How far such a word moves. */
const GLIDE = 22;

/** @type {(points: Point[], kind?: string) => SVGElement} */
export const polyline = (points, kind) =>
  svg("polyline", { points: points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" "), class: kind });

/** @type {(point: Point, box: Box, margin?: number) => boolean} */
export const isWithin = ({ x, y }, box, margin = 0) =>
  Math.abs(x - box.x - box.width / 2) < box.width / 2 + margin &&
  Math.abs(y - box.y - box.height / 2) < box.height / 2 + margin;

/**
 * A word on a wire: an arrow along it and, if there is room, its value. That glides to its place when the step is drawn.
 * @param {Point[]} route From the sender to the receiver.
 * @param {Word} value
 * @param {{ at: Point, room: number, anchor?: string, kind?: string, link?: string }} label `room` is the width that the value may take.
 */
export function carried(route, value, { at, room, anchor, kind = "read", link }) {
  const end = route[route.length - 1];
  // The head needs a straight piece to stand on.
  const bend = Math.max(
    0,
    route.findLastIndex(({ x, y }) => Math.hypot(x - end.x, y - end.y) >= 15),
  );
  const [base, text] = [route[bend], shorten(wordText(value), Math.floor(room / WORD_CHARACTER))];
  const node = arrow(base, end, kind);
  if (bend > 0) node.prepend(polyline(route.slice(0, bend + 1)));
  const back = Math.min(1, GLIDE / Math.hypot(end.x - base.x, end.y - base.y));
  const style = `--from:${(base.x - end.x) * back}px ${(base.y - end.y) * back}px`;
  const fits = text.length * WORD_CHARACTER <= room;
  return svg("g", { "data-link": link }, [
    node,
    fits && svg("text", { ...at, class: classes("carried halo", anchor), style }, [text]),
  ]);
}

/** @type {(moment: Moment, boxes: Map<number, Box>, reach: number) => SVGElement[]} Its own element lies at a processor's corner. */
export function drawOwnAccesses(moment, boxes, reach) {
  return moment.accesses.flatMap(({ processor, kind }) => {
    const box = boxes.get(processor);
    if (!box) return [];
    const [inside, outside] = [
      { x: box.x + 5, y: box.y + 5 },
      { x: box.x - reach, y: box.y - reach },
    ];
    return [kind === "read" ? arrow(outside, inside, kind) : arrow(inside, outside, kind)];
  });
}

/** @type {(moment: Moment, width: number, leaves: Leaf[], part: string) => SVGElement} `part` says what is drawn, if not all. */
export function networkTitle(moment, width, leaves, part) {
  const shows = `Each ${moment.run.opening.noun} shows ${leaves.map(({ name }) => name).join(", ")}`;
  const text = [part, leaves.length > 0 && shows].filter(Boolean).join(". ");
  return fitted({ x: width / 2, y: CONTROL_HEIGHT + 10 }, width - 10, text, { class: "heading" });
}

/** @type {(moment: Moment, most: number) => number} The lines of values for which a processor needs room in any step. */
export const linesOf = ({ run }, most) =>
  Math.max(1, Math.min(most, run.variables.filter(({ uniform }) => !uniform).length));
