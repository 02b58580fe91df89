// The machines with rows and columns: the mesh, the torus, whose links wrap round, and the systolic grid with its streams.

import { CONTROL_HEIGHT, drawControl } from "./control.js";
import { carried, drawOwnAccesses, linesOf, networkTitle, polyline } from "./links.js";
import { Margin } from "./ports.js";
import { LINE_HEIGHT, caption, centreOf, processorBox, scaled, widthFor } from "./shapes.js";
import { clamp, pick, shorten } from "../values.js";

/** @typedef {import("../model/moment.js").Moment} Moment */

const RULER = 26;
/** The least and the most room for a processor with its links. */
const [SMALLEST, LARGEST] = [
  { x: 46, y: 32 },
  { x: 170, y: 140 },
];
/** How far a link that wraps round swings out, and one to a neighbour that is not drawn reaches. */
const [SWING, LOOSE_END] = [22, 10];
/** The least gaps in which a word's value fits beside its arrow. A systolic grid always has them. */
const ROOMY_GAP = { x: 28, y: 22 };
/** The width of a letter of a variable's name in a processor. */
const NAME_LETTER = 6.1;
/** The share of the window that streams may take from cells which do not all fit. */
const FOR_STREAMS = 0.42;
/** @type {Record<Side, { across: number, down: number }>} */
const WAYS = {
  North: { across: 0, down: -1 },
  South: { across: 0, down: 1 },
  West: { across: -1, down: 0 },
  East: { across: 1, down: 0 },
};

/** Which rows and columns are drawn, and where. */
class MeshLayout {
  /** @param {Moment} moment @param {Sheet} whole */
  constructor(moment, whole) {
    const { rows, columns, machine } = moment.run.opening;
    this.all = { rows, columns };
    this.wraps = machine === "torus";
    const [north, south, west, east] = /** @type {Side[]} */ (Object.keys(WAYS)).map(
      (side) => new Margin(moment, side),
    );
    this.margins = { north, south, west, east };
    const hasPorts = moment.run.streams.length > 0;
    const value = widthFor(Math.min(moment.run.digits, 6));
    const leastGap = hasPorts ? ROOMY_GAP : { x: 10, y: 10 };
    const least = hasPorts
      ? {
          x: Math.max(value, SMALLEST.x, north.breadth(), south.breadth()) + ROOMY_GAP.x,
          y: Math.max(linesOf(moment, 3) * (LINE_HEIGHT - 3), west.breadth(), east.breadth()) + ROOMY_GAP.y,
        }
      : { x: Math.max(SMALLEST.x, value), y: SMALLEST.y };
    this.swing = this.wraps ? SWING : 0;
    // The last row and the last column need no gap after them.
    const spare = hasPorts ? ROOMY_GAP : { x: 0, y: 0 };
    /** The room above and below, without the streams. The numbers of the columns stand where there are none. */
    const above = CONTROL_HEIGHT + RULER + (north.depth() ? 0 : RULER) + this.swing / 2;
    const below = north.depth() && !south.depth() ? RULER : this.swing;
    const fixed = {
      x: 2 * RULER + 8 + this.swing - (hasPorts ? RULER + spare.x : 0),
      y: above + below + (hasPorts ? 8 - spare.y : 0),
    };
    const around = () => ({ x: west.depth() + east.depth(), y: north.depth() + south.depth() });
    // A machine that nearly fits is made smaller, so that it does.
    const toFit = Math.min(
      whole.width / (columns * least.x + fixed.x + around().x),
      whole.height / (rows * least.y + fixed.y + around().y),
    );
    const scale = toFit >= 0.7 ? Math.min(1, toFit) : hasPorts ? 0.75 : clamp(whole.width / 600, 0.8, 1);
    const { width, height, camera } = scaled(whole, scale * whole.camera.zoomWithin(0.3, 3));
    this.width = width;
    /** @type {(extent: number, cells: number, wanted: number) => number} */
    const share = (extent, cells, wanted) => Math.max(extent - cells, FOR_STREAMS * extent) / Math.max(1, wanted);
    const shares = {
      x: share(width - fixed.x, columns * least.x, around().x),
      y: share(height - fixed.y, rows * least.y, around().y),
    };
    for (const margin of [north, south, west, east]) margin.shrink(margin.isVertical ? shares.y : shares.x);

    const room = { x: width - fixed.x - around().x, y: height - fixed.y - around().y };
    /** @type {(axis: typeof camera.across, total: number, most: number, lineOf: (id: number) => number) => number[]} */
    const shown = (axis, total, most, lineOf) => {
      const count = Math.max(hasPorts ? 1 : 2, Math.floor(most + 0.01));
      const first = axis.frame(total, count, lineOf(moment.chosen));
      return pick(total, count, first, moment.fault?.processors.map(lineOf) ?? []);
    };
    this.rows = shown(camera.down, rows, room.y / least.y, (id) => Math.floor(id / columns));
    this.columns = shown(camera.across, columns, room.x / least.x, (id) => id % columns);
    const pitch = {
      x: Math.max(hasPorts ? least.x : 0, Math.min(room.x / this.columns.length, LARGEST.x)),
      y: Math.max(least.y, Math.min(room.y / this.rows.length, LARGEST.y)),
    };
    /** @param {"x" | "y"} axis @param {number} part */
    const gapAlong = (axis, part) =>
      clamp(pitch[axis] * part, leastGap[axis], Math.min(44, hasPorts ? pitch[axis] - least[axis] + spare[axis] : 44));
    this.gap = { x: gapAlong("x", 0.26), y: gapAlong("y", 0.33) };
    this.size = { width: pitch.x - this.gap.x, height: pitch.y - this.gap.y };
    const extent = {
      width: this.columns.length * pitch.x - this.gap.x,
      height: this.rows.length * pitch.y - this.gap.y,
    };
    const x = (width - extent.width + (west.depth() || RULER) - (east.depth() || (west.depth() ? RULER : 0))) / 2;
    const y = above + north.depth();
    /** The box round all cells. */
    this.frame = { x, y, ...extent };
    this.bottom = y + extent.height + south.depth() + below + 8;

    /** @type {Map<number, Box>} */
    this.boxes = new Map();
    this.rows.forEach((row, down) =>
      this.columns.forEach((column, across) =>
        this.boxes.set(row * columns + column, { x: x + across * pitch.x, y: y + down * pitch.y, ...this.size }),
      ),
    );
  }

  /** @type {(id: number, side: Side) => { id: number, wraps: boolean } | undefined} */
  neighbour(id, side) {
    const { rows, columns } = this.all;
    const [row, column] = [Math.floor(id / columns) + WAYS[side].down, (id % columns) + WAYS[side].across];
    const wraps = row < 0 || row >= rows || column < 0 || column >= columns;
    if (wraps && !this.wraps) return undefined;
    return { id: ((row + rows) % rows) * columns + ((column + columns) % columns), wraps };
  }

  /** @type {(id: number, side: Side) => Point[]} The wire into `id` from that side. Where one end is not drawn, it is cut short. */
  route(id, side) {
    const neighbour = this.neighbour(id, side);
    if (!neighbour) return [];
    const { across, down } = WAYS[side];
    /** @type {(box: Box, way: number, distance?: number) => Point} Out from the side that faces `way`. */
    const from = (box, way, distance = 0) => ({
      x: centreOf(box).x + way * across * (box.width / 2 + distance),
      y: centreOf(box).y + way * down * (box.height / 2 + distance),
    });
    const [sender, receiver] = [this.boxes.get(neighbour.id), this.boxes.get(id)];
    if (!sender) return receiver ? [from(receiver, 1, LOOSE_END), from(receiver, 1)] : [];
    if (!receiver) return [from(sender, -1), from(sender, -1, LOOSE_END)];
    if (!neighbour.wraps) return [from(sender, -1), from(receiver, 1)];
    // It runs back below its row, or to the right of its column, close to the cells.
    const aside = down ? this.size.width / 2 + this.gap.x * 0.2 : this.size.height / 2 + this.gap.y * 0.2;
    /** @type {(point: Point) => Point} */
    const beside = ({ x, y }) => (down ? { x: x + aside, y } : { x, y: y + aside });
    const [leaves, enters] = [from(sender, -1, SWING - 3), from(receiver, 1, SWING - 3)];
    return [from(sender, -1), leaves, beside(leaves), beside(enters), enters, from(receiver, 1)];
  }
}

/** @type {(moment: Moment, whole: Sheet) => Drawing} */
export function drawMesh(moment, whole) {
  const layout = new MeshLayout(moment, whole);
  const { all, rows, columns, boxes, width, gap, size } = layout;
  const leaves = moment.watched(Math.max(1, Math.floor(size.height / (LINE_HEIGHT - 3) + 0.01)));
  const wires = [...boxes.keys()].flatMap((id) =>
    /** @type {Side[]} */ (Object.keys(WAYS)).flatMap((side) => {
      const neighbour = layout.neighbour(id, side);
      // A wire between two that are drawn belongs to one of them.
      const isOwn = neighbour && (side === "South" || side === "East" || !boxes.has(neighbour.id));
      return isOwn ? [polyline(layout.route(id, side), neighbour.wraps ? "wire wrap" : "wire")] : [];
    }),
  );
  const part = boxes.size < all.rows * all.columns;
  const title = part ? `${rows.length} × ${columns.length} of ${all.rows} × ${all.columns}` : "";
  return {
    nodes: [
      drawControl(moment, width),
      networkTitle(moment, width, leaves, title),
      ...drawRulers(layout),
      ...wires,
      ...[...boxes].map(([id, box]) => processorBox(moment, whole.actions, id, box, leaves)),
      ...nameValues(moment, layout, leaves),
      ...drawShift(moment, layout),
      ...drawMargins(moment, whole.actions, layout),
      ...(moment.run.opening.ownsElements ? drawOwnAccesses(moment, boxes, gap.y * 0.6) : []),
    ],
    width,
    bottom: layout.bottom,
  };
}

/** @type {(moment: Moment, layout: MeshLayout, leaves: Leaf[]) => SVGElement[]} Names before the values, if all fit. */
function nameValues(moment, { boxes, size }, leaves) {
  if (leaves.length < 2) return [];
  const values = [...boxes.keys()].flatMap((id) => leaves.map((leaf) => moment.variable(leaf, id)?.value ?? ""));
  const digits = Math.max(moment.run.digits, ...values.map(({ length }) => length));
  const room = Math.floor((size.width - widthFor(digits)) / 2 / NAME_LETTER);
  if (leaves.some(({ name }) => room < Math.min(name.length, 4))) return [];
  const pitch = Math.min(LINE_HEIGHT, size.height / leaves.length);
  return [...boxes.values()].flatMap((box) =>
    leaves.map(({ name }, line) => {
      const y = centreOf(box).y + (line - (leaves.length - 1) / 2) * pitch;
      return caption({ x: box.x + 5, y }, shorten(name, room), "label variable start");
    }),
  );
}

/** @type {(moment: Moment, layout: MeshLayout) => SVGElement[]} The words that the step moves over links. */
function drawShift({ links, focus }, layout) {
  const side = focus?.side;
  if (!side) return [];
  const { across, down } = WAYS[side];
  const { gap, size, boxes } = layout;
  return links.flatMap(([from, to, value]) => {
    const route = boxes.has(from) || boxes.has(to) ? layout.route(to, side) : [];
    const end = route.at(-1);
    if (!end) return [];
    const length = route.length > 2 ? SWING : down ? gap.y : gap.x;
    const middle = { x: end.x + (across * length) / 2, y: end.y + (down * length) / 2 };
    const fits = boxes.has(from) && boxes.has(to) && (down ? gap.y >= 14 : gap.x >= 18);
    const room = !fits ? 0 : down ? size.width / 2 + 6 : route.length > 2 ? gap.x : gap.x + 2;
    const at = down ? { ...middle, x: middle.x - 9 } : { ...middle, y: middle.y - 13 };
    return [carried(route, value, { at, room, anchor: down ? "end" : undefined, link: `${from} ${to}` })];
  });
}

/** @type {(moment: Moment, actions: Actions, layout: MeshLayout) => SVGElement[]} The streams of the rows and columns in view. */
function drawMargins(moment, actions, { margins, boxes, rows, columns, all, frame }) {
  return Object.values(margins).flatMap((margin) => {
    const [streams, crossing] = margin.isVertical ? [columns, rows] : [rows, columns];
    const outermost = crossing[margin.sign < 0 ? 0 : crossing.length - 1];
    return streams.flatMap((stream) => {
      const id = margin.isVertical ? outermost * all.columns + stream : stream * all.columns + outermost;
      const hasPort = outermost === (margin.sign < 0 ? 0 : (margin.isVertical ? all.rows : all.columns) - 1);
      return margin.draw(moment, actions, stream, boxes.get(id) ?? frame, hasPort ? id : undefined);
    });
  });
}

/** @type {(layout: MeshLayout) => SVGElement[]} The numbers of the rows and columns, on a side that has no streams. */
function drawRulers({ rows, columns, boxes, all, frame, swing, margins: { north, south, west, east } }) {
  /** @type {(row: number, column: number) => Point} */
  const centre = (row, column) => centreOf(boxes.get(row * all.columns + column) ?? frame);
  const y = north.depth() ? frame.y + frame.height + 14 : frame.y - 17 - swing / 2;
  const x = west.depth() ? frame.x + frame.width + 14 : frame.x - 14 - swing / 2;
  return [
    ...(north.depth() && south.depth() ? [] : columns).map((column) =>
      caption({ x: centre(rows[0], column).x, y }, String(column)),
    ),
    ...(west.depth() && east.depth() ? [] : rows).map((row) =>
      caption({ x, y: centre(row, columns[0]).y }, String(row), west.depth() ? "label start" : "label end"),
    ),
  ];
}
