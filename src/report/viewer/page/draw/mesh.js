// The mesh: a grid of processors and the links between them.

import { CONTROL_HEIGHT, drawControl } from "./control.js";
import { LINE_HEIGHT, arrow, caption, centreOf, fitted, processorBox, scaled, segment, widthFor } from "./shapes.js";
import { clamp, pick } from "../values.js";

/** @typedef {import("../model/moment.js").Moment} Moment */

const RULER = 26;
/** The least and the most room for a processor with its links. */
const [SMALLEST, LARGEST] = [
  { x: 46, y: 32 },
  { x: 170, y: 140 },
];

/** @type {(moment: Moment, whole: Sheet) => Drawing} */
export function drawMesh(moment, whole) {
  const side = Math.sqrt(moment.run.opening.processors);
  const leastWidth = Math.max(SMALLEST.x, widthFor(Math.min(moment.run.digits, 6)));
  const top = CONTROL_HEIGHT;
  // A mesh that nearly fits is made smaller, so that it does.
  const toFit = Math.min(
    whole.width / (side * leastWidth + 2 * RULER + 8),
    whole.height / (side * SMALLEST.y + top + 2 * RULER),
  );
  const scale = toFit >= 0.7 ? Math.min(1, toFit) : clamp(whole.width / 600, 0.8, 1);
  const { width, height, camera, actions } = scaled(whole, scale * whole.camera.zoomWithin(0.3, 3));
  const room = { x: width - 2 * RULER - 8, y: height - top - 2 * RULER };
  /** @type {(axis: typeof camera.across, most: number, lineOf: (id: number) => number) => number[]} */
  const shown = (axis, most, lineOf) => {
    const count = Math.max(2, Math.floor(most + 0.01));
    return pick(
      side,
      count,
      axis.frame(side, count, lineOf(moment.chosen)),
      moment.fault?.processors.map(lineOf) ?? [],
    );
  };
  const rows = shown(camera.down, room.y / SMALLEST.y, (id) => Math.floor(id / side));
  const cols = shown(camera.across, room.x / leastWidth, (id) => id % side);
  const pitch = { x: Math.min(room.x / cols.length, LARGEST.x), y: clamp(room.y / rows.length, SMALLEST.y, LARGEST.y) };
  const gap = { x: clamp(pitch.x * 0.26, 10, 44), y: clamp(pitch.y * 0.33, 10, 44) };
  const size = { width: pitch.x - gap.x, height: pitch.y - gap.y };
  const corner = { x: (width - cols.length * pitch.x + gap.x + RULER) / 2, y: top + 2 * RULER };
  const leaves = moment.watched(Math.max(1, Math.floor(size.height / (LINE_HEIGHT - 3))));

  /** @type {Map<number, Box>} */
  const boxes = new Map();
  rows.forEach((row, down) =>
    cols.forEach((col, across) =>
      boxes.set(row * side + col, { x: corner.x + across * pitch.x, y: corner.y + down * pitch.y, ...size }),
    ),
  );
  /** @type {(id: number, hidden: number) => Box | undefined} Where the link to a neighbour that is not drawn ends. */
  const beyond = (id, hidden) => {
    const box = boxes.get(id);
    if (!box || hidden >= side * side) return undefined;
    const [across, down] = [(hidden % side) - (id % side), Math.floor(hidden / side) - Math.floor(id / side)];
    return { ...box, x: box.x + across * (size.width + 10), y: box.y + down * (size.height + 10) };
  };
  /** @type {(from: number, to: number, draw: (from: Point, to: Point) => SVGElement) => SVGElement[]} */
  const between = (from, to, draw) => {
    const [start, end] = [boxes.get(from) ?? beyond(to, from), boxes.get(to) ?? beyond(from, to)];
    return start && end ? [draw(edgeTowards(start, end), edgeTowards(end, start))] : [];
  };
  const wires = [...boxes.keys()].flatMap((id) =>
    [...((id + 1) % side ? [id + 1] : []), id + side].flatMap((next) =>
      between(id, next, (a, b) => segment(a, b, "wire")),
    ),
  );
  const words = moment.links.flatMap(([from, to]) => between(from, to, (a, b) => arrow(a, b, "read")));
  // A processor's own element of an input or an output lies at its corner.
  const accesses = moment.accesses.flatMap(({ processor, kind }) => {
    const box = boxes.get(processor);
    if (!box) return [];
    const [inside, outside] = [
      { x: box.x + 5, y: box.y + 5 },
      { x: box.x - gap.y * 0.6, y: box.y - gap.y * 0.6 },
    ];
    return [kind === "read" ? arrow(outside, inside, kind) : arrow(inside, outside, kind)];
  });

  const rulers = [
    ...cols.map((col, at) => caption({ x: corner.x + at * pitch.x + size.width / 2, y: corner.y - 17 }, String(col))),
    ...rows.map((row, at) =>
      caption({ x: corner.x - 14, y: corner.y + at * pitch.y + size.height / 2 }, String(row), "label end"),
    ),
  ];
  const part = boxes.size < side * side ? `${rows.length} × ${cols.length} of ${side} × ${side}. ` : "";
  const key = leaves.length > 0 ? `Each processor shows ${leaves.map(({ name }) => name).join(", ")}` : "";
  const title = fitted({ x: width / 2, y: top + 10 }, width - 10, part + key, { class: "heading" });
  const processors = [...boxes].map(([id, box]) => processorBox(moment, actions, id, box, leaves));
  const bottom = corner.y + rows.length * pitch.y - gap.y + 8;
  return {
    nodes: [drawControl(moment, width), title, ...rulers, ...wires, ...processors, ...words, ...accesses],
    width,
    bottom,
  };
}

/** @type {(box: Box, other: Box) => Point} The middle of the side that faces a neighbour. */
function edgeTowards(box, other) {
  const { x, y } = centreOf(box);
  return { x: x + (Math.sign(other.x - box.x) * box.width) / 2, y: y + (Math.sign(other.y - box.y) * box.height) / 2 };
}
