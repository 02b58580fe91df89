// The mesh: a grid of processors and the links between them.

import { svg } from "./dom.js";
import { LINE_HEIGHT, arrow, caption, centreOf, processorBox, segment, widthFor } from "./shapes.js";
import { clamp, pick, shorten } from "./values.js";

/** @typedef {import("./moment.js").Moment} Moment */

const RULER = 26;
/** The least and the most room for a processor with its links. */
const [SMALLEST, LARGEST] = [
  { x: 46, y: 32 },
  { x: 170, y: 140 },
];

/** @type {(moment: Moment, top: number, width: number, height: number, actions: Actions) => Drawing} */
export function drawMesh(moment, top, width, height, actions) {
  const side = Math.sqrt(moment.run.opening.processors);
  const room = { x: width - 2 * RULER - 8, y: height - top - 2 * RULER };
  const leastWidth = Math.max(SMALLEST.x, widthFor(Math.min(moment.run.digits, 6)));
  const wanted = [moment.chosen, ...(moment.fault?.processors ?? [])];
  const rows = pick(
    side,
    Math.max(2, Math.floor(room.y / SMALLEST.y)),
    wanted.map((id) => Math.floor(id / side)),
  );
  const cols = pick(
    side,
    Math.max(2, Math.floor(room.x / leastWidth)),
    wanted.map((id) => id % side),
  );
  const pitch = { x: Math.min(room.x / cols.length, LARGEST.x), y: clamp(room.y / rows.length, SMALLEST.y, LARGEST.y) };
  const gap = { x: clamp(pitch.x * 0.26, 10, 44), y: clamp(pitch.y * 0.33, 10, 44) };
  const size = { width: pitch.x - gap.x, height: pitch.y - gap.y };
  const corner = { x: (width - cols.length * pitch.x + gap.x + RULER) / 2, y: top + 2 * RULER };
  const leaves = moment.watched(Math.max(1, Math.floor(size.height / LINE_HEIGHT)));

  /** @type {Map<number, Box>} */
  const boxes = new Map();
  rows.forEach((row, down) =>
    cols.forEach((col, across) =>
      boxes.set(row * side + col, { x: corner.x + across * pitch.x, y: corner.y + down * pitch.y, ...size }),
    ),
  );
  /** @type {(from: number, to: number, draw: (from: Point, to: Point) => SVGElement) => SVGElement[]} */
  const between = (from, to, draw) => {
    const [start, end] = [boxes.get(from), boxes.get(to)];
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
    ...cols.map((col, at) => caption({ x: corner.x + at * pitch.x + size.width / 2, y: corner.y - 14 }, String(col))),
    ...rows.map((row, at) =>
      caption({ x: corner.x - 14, y: corner.y + at * pitch.y + size.height / 2 }, String(row), "label end"),
    ),
  ];
  const part = boxes.size < side * side ? `Part of the ${side} × ${side} mesh. ` : "";
  const key = leaves.length > 0 ? `Each processor shows ${leaves.map(({ name }) => name).join(", ")}` : "";
  const heading = svg("text", { x: width / 2, y: top + 10 }, [shorten(part + key, Math.floor(width / 9.5))]);
  const processors = [...boxes].map(([id, box]) => processorBox(moment, actions, id, box, leaves));
  const bottom = corner.y + rows.length * pitch.y - gap.y + 8;
  return { nodes: [heading, ...rulers, ...wires, ...processors, ...words, ...accesses], bottom };
}

/** @type {(box: Box, other: Box) => Point} The middle of the side that faces a neighbour. */
function edgeTowards(box, other) {
  const { x, y } = centreOf(box);
  return { x: x + (Math.sign(other.x - box.x) * box.width) / 2, y: y + (Math.sign(other.y - box.y) * box.height) / 2 };
}
