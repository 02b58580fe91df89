// The hypercube, by dimensions: a line, a square, a cube, and two cubes side by side.
//
//       4 ───── 5       Bit 0 leads to the right, bit 1 down, and bit 2 to the back.
//     0 ┼──── 1 │       Bit 3 leads to the same corner of the second cube.
//     │ 6 ────┼ 7
//     2 ───── 3
//
// Of a larger one it draws a subcube round the chosen processor, whose last dimension is the one in use.

import { classes } from "../dom.js";
import { CONTROL_HEIGHT, drawControl } from "./control.js";
import { carried, drawOwnAccesses, isWithin, linesOf, networkTitle, polyline } from "./links.js";
import { LINE_HEIGHT, caption, centreOf, processorBox, scaled, widthFor } from "./shapes.js";
import { clamp, numbersFrom, numberText, prefix } from "../values.js";

/** @typedef {import("../model/moment.js").Moment} Moment */

/** The way along each dimension, in places. */
const DIMENSIONS = [
  { x: 2, y: 0 },
  { x: 0, y: 2 },
  { x: 1, y: -1 },
  { x: 4.2, y: 0 },
];
/** A link between the two cubes rises by so many places, to pass the processor that stands in its way. */
const ARCH = 0.55;
const [CUBE_TOP, CUBE_GAP, WIRE_POINTS] = [CONTROL_HEIGHT + 58, 24, 120];
/** The two words of an exchange pass each other this far from the wire. */
const PASSING = 3.5;

/** @type {(moment: Moment) => number | undefined} The bit of the latest exchange. */
function bitInUse({ run, step }) {
  const link = run.exchanges[prefix(run.exchanges, ({ time }) => time < step) - 1]?.links?.[0];
  return link && Math.log2(link[0] ^ link[1]);
}

/** @param {number} dimensions How many places wide and high they are. */
const spanOf = (dimensions) => ({
  x: DIMENSIONS.slice(0, dimensions).reduce((sum, { x }) => sum + x, 0),
  y: DIMENSIONS.slice(0, dimensions).reduce((sum, { y }) => sum + Math.abs(y), 0),
});

/** @param {Moment} moment @param {Sheet} whole As many dimensions as can be read, and then as many values. */
function fitCube(moment, whole) {
  const all = Math.log2(moment.run.opening.processors);
  const width = widthFor(clamp(Math.max(moment.run.digits, Math.min(all, 6)), 3, 6));
  const zoom = whole.camera.zoomWithin(0.3, 3);
  /** @param {number} count */
  const across = (count) => whole.width / zoom / (spanOf(count).x * (width + CUBE_GAP) + width + 40);
  const dimensions = Math.min(all, across(4) >= 0.7 ? 4 : 3);
  const span = spanOf(dimensions);
  const arch = dimensions === 4 ? 0.45 : 0;
  /** @param {number} lines */
  const heightOf = (lines) => LINE_HEIGHT * (1 + lines) + 6;
  /** @param {number} lines */
  const down = (lines) =>
    whole.height / zoom / (CUBE_TOP + (span.y + arch) * (heightOf(lines) + CUBE_GAP) + heightOf(lines) + 8);
  const lines = numbersFrom(1, linesOf(moment, 3)).findLast((count) => down(count) >= 0.75) ?? 1;
  const sheet = scaled(whole, zoom * clamp(Math.min(across(dimensions), down(lines)), 0.6, 1));
  const size = { width, height: heightOf(lines) };
  const place = {
    x: Math.min((sheet.width - width - 40) / Math.max(1, span.x), 130),
    y: clamp((sheet.height - CUBE_TOP - size.height - 8) / Math.max(1, span.y + arch), size.height + 8, 120),
  };
  const origin = {
    x: (sheet.width - span.x * place.x - width) / 2,
    y: CUBE_TOP + (arch + Number(dimensions > 2)) * place.y,
  };
  return { all, dimensions, lines, sheet, size, place, origin };
}

/** @type {(from: Box, to: Box, rise: number, aside?: number) => Point[]} What shows of the wire, `aside` to its right. */
function wireBetween(from, to, rise, aside = 0) {
  const [start, end] = [centreOf(from), centreOf(to)];
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  const shift = aside / Math.hypot(dx, dy);
  const points = numbersFrom(0, WIRE_POINTS + 1).map((at) => {
    const share = at / WIRE_POINTS;
    const lift = rise * Math.sin(Math.PI * share) ** 0.6;
    return { x: start.x + share * dx - shift * dy, y: start.y + share * dy + shift * dx - lift };
  });
  return points.filter((point) => !isWithin(point, from) && !isWithin(point, to));
}

/** @type {(moment: Moment, whole: Sheet) => Drawing} */
export function drawCube(moment, whole) {
  const { all, dimensions, lines, sheet, size, place, origin } = fitCube(moment, whole);
  const inUse = bitInUse(moment);
  const bits = numbersFrom(0, dimensions);
  if (inUse !== undefined && inUse >= dimensions) bits[dimensions - 1] = inUse;
  const base = bits.reduce((id, bit) => id & ~(1 << bit), moment.chosen);
  /** @type {Map<number, Box>} */
  const boxes = new Map([[base, { ...origin, ...size }]]);
  bits.forEach((bit, dimension) => {
    const { x, y } = DIMENSIONS[dimension];
    for (const [id, box] of [...boxes]) {
      boxes.set(id | (1 << bit), { ...box, x: box.x + x * place.x, y: box.y + y * place.y });
    }
  });
  /** @type {(from: number, to: number, aside?: number) => Point[]} */
  const route = (from, to, aside) => {
    const [start, end] = [boxes.get(from), boxes.get(to)];
    const isArch = bits.indexOf(Math.log2(from ^ to)) === 3;
    return start && end ? wireBetween(start, end, isArch ? ARCH * place.y : 0, aside) : [];
  };
  // Under the two arrows of an exchange, a heavy wire would only blur them.
  const isExchanging = moment.links.length > 0;
  const wires = [...bits.filter((bit) => bit !== inUse), ...bits.filter((bit) => bit === inUse)].flatMap((bit) =>
    [...boxes.keys()]
      .filter((id) => !(id & (1 << bit)))
      .map((id) => {
        const wire = polyline(
          route(id, id | (1 << bit)),
          classes("wire", bit === inUse && (isExchanging ? "between" : "used")),
        );
        wire.dataset.bit = String(bit);
        return wire;
      }),
  );
  const words = moment.links.flatMap(([from, to, value]) => {
    const [own, beside] = [route(from, to, PASSING), route(from, to, 5 * PASSING)];
    const end = own.at(-1);
    const receiver = boxes.get(to);
    if (!end || !receiver) return [];
    // Near the receiver, since wires cross in their middles.
    const at =
      beside.findLast((point) => !isWithin(point, receiver, 12 + 3.7 * Math.min(5, String(value).length))) ?? end;
    return [carried(own, value, { at, room: 40, link: `${from} ${to}` })];
  });
  // One wire of each dimension is named, unless words need the room.
  const names = (isExchanging ? [] : bits).flatMap((bit, dimension) => {
    const corner =
      dimension === 3 ? base | (1 << bits[2]) : dimension === 0 && dimensions > 1 ? base | (1 << bits[1]) : base;
    const wire = route(corner, corner | (1 << bit));
    const { x, y } = wire[wire.length >> 1] ?? origin;
    const way = DIMENSIONS[dimension];
    const [dx, dy, anchor] = way.y === 0 ? [0, -10, ""] : way.x === 0 ? [7, 0, "start"] : [-6, -7, "end"];
    return [caption({ x: x + dx, y: y + dy }, `bit ${bit}`, `label halo ${anchor}`)];
  });
  const leaves = moment.watched(lines);
  const part = dimensions < all ? `${boxes.size} of ${numberText(2 ** all)}` : "";
  const exchange = `${isExchanging ? "Exchanging" : "The last exchange was"} across bit ${inUse}`;
  return {
    nodes: [
      drawControl(moment, sheet.width),
      networkTitle(moment, sheet.width, leaves, part),
      ...(inUse === undefined
        ? []
        : [caption({ x: sheet.width / 2, y: CONTROL_HEIGHT + 31 }, exchange, "label exchange")]),
      ...wires,
      ...names,
      ...[...boxes].map(([id, box]) =>
        processorBox(moment, sheet.actions, id, box, leaves, all > 6 ? `P${id}` : id.toString(2).padStart(all, "0")),
      ),
      ...words,
      ...drawOwnAccesses(moment, boxes, 14),
    ],
    width: sheet.width,
    bottom: Math.max(...[...boxes.values()].map(({ y }) => y)) + size.height + 8,
  };
}
