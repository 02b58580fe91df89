// The marks that all the machines are drawn with.

import { classes, svg } from "../dom.js";
import { clamp, numberText, shorten } from "../values.js";

/** @typedef {import("../model/moment.js").Moment} Moment */

export const LINE_HEIGHT = 20;
/** A character's width in the drawings' type, as a share of its size. */
const CHARACTER = 0.61;
const [SMALLEST_TYPE, USUAL_TYPE] = [11, 15];

/** @param {number} characters */
export const widthFor = (characters) => characters * CHARACTER * USUAL_TYPE + 14;

/** @type {(sheet: Sheet, scale: number) => Sheet} The same room, for marks that are so many times as large. */
export const scaled = (sheet, scale) => ({ ...sheet, width: sheet.width / scale, height: sheet.height / scale });

/** @type {(at: Point, text: string, kind?: string) => SVGElement} */
export const caption = ({ x, y }, text, kind = "label") => svg("text", { x, y, class: kind }, [text]);

/**
 * Text that shrinks, and then is shortened, to fit a width.
 * @type {(at: Point, width: number, text: string, attributes?: import("../dom.js").Attributes) => SVGElement}
 */
export function fitted({ x, y }, width, text, attributes = {}) {
  const room = width - 5;
  const shown = shorten(text, Math.floor(room / CHARACTER / SMALLEST_TYPE));
  const size = clamp(room / CHARACTER / shown.length, SMALLEST_TYPE, USUAL_TYPE);
  return svg("text", { x, y, style: `font-size:${size}px`, ...attributes }, [
    shown,
    shown !== text && svg("title", {}, [text]),
  ]);
}

/** @type {(end: Point, text: string) => SVGElement} It says that only a part is drawn, left of the columns. */
export const partLabel = (end, text) =>
  fitted(end, Math.min(end.x, text.length * 7.4 + 5), text, { class: "part end" });

/** @type {(width: number, text: string) => SVGElement} */
export const heading = (width, text) => fitted({ x: width / 2, y: 20 }, width - 20, text, { class: "name heading" });

/** @type {(shown: number, total: number) => string} */
export const partText = (shown, total) => (shown < total ? ` (${numberText(shown)} of ${numberText(total)})` : "");

/** @type {(box: Box, act: (share: Point) => void) => SVGElement} It tells how far across and down it was clicked, below 1. */
export function hitArea(box, act) {
  /** @param {MouseEvent} event */
  const click = ({ currentTarget, clientX, clientY }) => {
    const { x, y, width, height } = /** @type {Element} */ (currentTarget).getBoundingClientRect();
    act({ x: clamp((clientX - x) / width, 0, 1 - 1e-9), y: clamp((clientY - y) / height, 0, 1 - 1e-9) });
  };
  return svg("rect", { ...box, class: "hit link", click });
}

/** @param {Box} box */
export const centreOf = ({ x, y, width, height }) => ({ x: x + width / 2, y: y + height / 2 });

/** @type {(from: Point, to: Point, kind?: string) => SVGElement} */
export const segment = (from, to, kind) => svg("line", { x1: from.x, y1: from.y, x2: to.x, y2: to.y, class: kind });

/** @type {(from: Point, to: Point, kind: string, size?: number) => SVGElement} It points the way that the word moves. */
export function arrow(from, to, kind, size = kind.includes("faulty") ? 15 : 11) {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
  const head = Math.min(size, length * 0.7);
  const base = { x: to.x - dx * head, y: to.y - dy * head };
  const [wx, wy] = [-dy * head * 0.5, dx * head * 0.5];
  return svg("g", { class: `arrow ${kind}` }, [
    segment(from, base),
    svg("path", { d: `M${to.x} ${to.y}L${base.x + wx} ${base.y + wy}L${base.x - wx} ${base.y - wy}z` }),
    kind.includes("write") && svg("circle", { cx: from.x, cy: from.y, r: 4 }),
  ]);
}

/** @type {(at: Point) => SVGElement} The mark of a fault. */
export const cross = ({ x, y }) =>
  svg("g", { class: "cross", transform: `translate(${x} ${y})` }, [
    svg("circle", { r: 11 }),
    svg("path", { d: "M-4-4L4 4M-4 4L4-4" }),
  ]);

/** @type {(known: Known, actions: Actions) => ((event: Event) => void) | undefined} */
export function toWriter({ step, processor }, actions) {
  if (step === null) return undefined;
  return (event) => {
    event.stopPropagation();
    actions.go(step, processor);
  };
}

/**
 * A processor with the values of `leaves` in it, below its name if it has one.
 * @type {(moment: Moment, actions: Actions, id: number, box: Box, leaves: Leaf[], name?: string) => SVGElement}
 */
export function processorBox(moment, actions, id, box, leaves, name) {
  const [chosen, faulty] = [id === moment.chosen, moment.isFaulty(id)];
  const { x } = centreOf(box);
  const pitch = Math.min(LINE_HEIGHT, box.height / Math.max(1, leaves.length));
  const top = name ? box.y + LINE_HEIGHT + 2 : box.y + (box.height - leaves.length * pitch) / 2;
  const values = leaves.map((leaf, line) => {
    const reading = moment.variable(leaf, id);
    // The first click chooses the processor; its values are links from then on.
    const click = chosen && reading ? toWriter(reading, actions) : undefined;
    const kind = classes(reading?.step === moment.step && "fresh", click && "link");
    return fitted({ x, y: top + (line + 0.5) * pitch }, box.width, reading?.value ?? "·", { class: kind, click });
  });
  const { state } = moment.status(id);
  const rests = moment.run.onCores && state !== "active" && state !== "idle";
  const kind = classes("unit", state === "active" && "active", faulty && "faulty");
  const ring = { x: box.x - 3.5, y: box.y - 3.5, width: box.width + 7, height: box.height + 7 };
  return svg("g", { class: kind, "data-processor": id, click: () => actions.choose(id) }, [
    svg("title", {}, [`${moment.run.opening.noun} ${id}`]),
    chosen && moment.run.opening.processors > 1 && svg("rect", { ...ring, rx: 10, class: "ring" }),
    svg("rect", { ...box, rx: 7, class: "box" }),
    name &&
      fitted({ x, y: box.y + LINE_HEIGHT / 2 + 2 }, box.width, name.length * 6.8 + 5 > box.width ? String(id) : name, {
        class: "name",
      }),
    ...values,
    rests &&
      fitted({ x, y: box.y + box.height - 13 }, Math.min(box.width, 8 * state.length + 5), state, { class: "part" }),
    faulty && cross({ x: box.x + box.width - 2, y: box.y + 2 }),
  ]);
}
