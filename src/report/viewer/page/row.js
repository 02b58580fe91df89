// The machines whose processors stand in a row: inputs above them, and the rest of memory below.

import { classes, svg } from "./dom.js";
import { arrayHeight, drawArray, gapsBetween, lastAccess } from "./memory.js";
import { LINE_HEIGHT, arrow, caption, centreOf, fitted, processorBox, segment, widthFor } from "./shapes.js";
import { atRank, clamp, countOf, numbersFrom, pick, rank } from "./values.js";

/** @typedef {import("./moment.js").Moment} Moment */

const NAMES_WIDTH = 128;
const [ARRAY_GAP, MARGIN] = [8, 16];
/** The length of an arrow between a processor and memory. */
const [LEAST_REACH, MOST_REACH] = [44, 110];
const MOST_LINES = 4;
/** A port's box, and the room between the cells of a line for the words on their links. */
const [PORT_WIDTH, LINK_WIDTH] = [50, 26];

/** @type {(moment: Moment, most: number) => number[]} Those at fault, the chosen one, and as many more as fit. */
export function shownProcessors(moment, most) {
  const { recorded } = moment.run.opening;
  const wanted = [moment.chosen, ...(moment.fault?.processors ?? [])].map((id) => rank(recorded, id));
  return pick(
    countOf(recorded),
    most,
    wanted.filter((place) => place >= 0),
  ).map((place) => atRank(recorded, place));
}

/** @param {Moment} moment The sizes of the drawing's parts, which are the same in every step. */
function measure(moment) {
  const { opening, fields, variables, digits } = moment.run;
  const link = opening.machine === "systolic" ? LINK_WIDTH : 0;
  const lengths = opening.arrays.map(({ length, single }, array) => (single ? fields[array].length : length));
  return {
    /** The columns that would show everything. */
    columns: Math.max(2, opening.processors + Number(link > 0), ...lengths),
    tightPitch: widthFor(link > 0 ? 3.5 : clamp(digits, 3, 5)) + link,
    roomyPitch: widthFor(clamp(digits, 4, 7)) + link,
    boxHeight: LINE_HEIGHT * (1 + Math.min(variables.filter((leaf) => !leaf.uniform).length, MOST_LINES)) + 8,
    heights: opening.arrays.map((_, array) => arrayHeight(moment, array) + ARRAY_GAP),
  };
}

/** @param {number[]} numbers */
const sumOf = (numbers) => numbers.reduce((sum, number) => sum + number, 0);

/**
 * A small machine is enlarged. A tall one shrinks a little, so that the array in use stays in the window.
 * @type {(moment: Moment, top: number, width: number, height: number) => number}
 */
export function scaleOfRow(moment, top, width, height) {
  const { columns, roomyPitch, boxHeight, heights } = measure(moment);
  const { arrays } = moment.run.opening;
  const [inputs, others] = [true, false].map((input) => heights.filter((_, array) => arrays[array].input === input));
  const fixed = top + sumOf(inputs) + boxHeight + 2 * LEAST_REACH + MARGIN;
  const grown = Math.min(
    width / (NAMES_WIDTH + columns * roomyPitch + MARGIN),
    height / (fixed + sumOf(others) + LEAST_REACH),
  );
  return grown > 1 ? Math.min(grown, 1.4) : clamp(height / (fixed + Math.max(0, ...others)), 0.8, 1);
}

/** @type {(moment: Moment, width: number) => Columns} */
function columnsFor(moment, width) {
  const { columns, tightPitch, roomyPitch } = measure(moment);
  const room = width - NAMES_WIDTH - MARGIN;
  const count = columns * tightPitch <= room ? columns : clamp(Math.floor(room / roomyPitch), 2, columns);
  const pitch = Math.min(room / count, 2 * roomyPitch);
  return { left: NAMES_WIDTH + (room - count * pitch) / 2, pitch, count };
}

/** @type {(moment: Moment, top: number, width: number, height: number, actions: Actions) => Drawing} */
export function drawRow(moment, top, width, height, actions) {
  const { machine, arrays } = moment.run.opening;
  const { boxHeight, heights } = measure(moment);
  const columns = columnsFor(moment, width);
  const isLine = machine === "systolic";
  const ids = shownProcessors(moment, columns.count - Number(isLine));
  /** @param {Access} access */
  const importance = (access) => 2 * Number(access.faulty) + Number(access.processor === moment.chosen);
  const accesses = moment.accesses
    .filter(({ processor }) => ids.includes(processor))
    .sort((a, b) => importance(b) - importance(a));

  const spare = height - top - sumOf(heights) - boxHeight - MARGIN;
  const reach = clamp(spare / 2, LEAST_REACH, MOST_REACH);
  const [inputs, others] = [true, false].map((input) =>
    numbersFrom(0, arrays.length).filter((array) => arrays[array].input === input),
  );
  // Where memory does not fit the window, the arrays in use come up to the processors.
  if (spare < 2 * reach) others.sort((a, b) => urgency(moment, accesses, b) - urgency(moment, accesses, a));

  let y = top;
  /** @param {number} array */
  const drawNext = (array) => {
    const touches = accesses.filter((access) => access.array === array);
    const drawn = drawArray(moment, actions, { array, y, above: arrays[array].input }, columns, touches);
    y += heights[array];
    return drawn;
  };
  const memory = inputs.map(drawNext);
  const rowTop = y + (inputs.length > 0 ? reach - ARRAY_GAP : 8);
  y = rowTop + boxHeight + reach;
  memory.push(...others.map(drawNext));

  const boxes = placeProcessors(moment, ids, columns, { y: rowTop, height: boxHeight });
  const portLeft = columns.left + Math.max(0, (columns.pitch - PORT_WIDTH - LINK_WIDTH / 2) / 2);
  const port = isLine ? { x: portLeft, y: rowTop + boxHeight / 2 - 18, width: PORT_WIDTH, height: 36 } : undefined;
  const arrows = memory
    .flatMap(({ targets }) => [...targets])
    .flatMap(([access, element]) => {
      const processor = port ?? boxes.get(access.processor);
      return processor ? [drawAccess(access, processor, element)] : [];
    });
  const links = port ? drawLinks(moment, boxes, port, accesses) : [];
  return {
    nodes: [...memory.map(({ node }) => node), ...drawProcessors(moment, actions, boxes, columns), ...links, ...arrows],
    bottom: y,
  };
}

/** @type {(moment: Moment, accesses: Access[], array: number) => number} */
const urgency = (moment, accesses, array) =>
  2 * Number(accesses.some((access) => access.array === array)) + Number(lastAccess(moment, array) !== undefined);

/** @type {(moment: Moment, ids: number[], columns: Columns, row: { y: number, height: number }) => Map<number, Box>} */
function placeProcessors(moment, ids, { left, pitch, count }, row) {
  const isLine = moment.run.opening.machine === "systolic";
  // A few processors spread out over a long memory.
  const slot = isLine ? pitch : (pitch * count) / Math.max(1, ids.length);
  const width = Math.min(slot - (isLine ? LINK_WIDTH : 12), 170);
  const start = left + (isLine ? pitch + LINK_WIDTH / 2 : 0) + (slot - width) / 2;
  return new Map(ids.map((id, at) => [id, { x: start + at * slot, width, ...row }]));
}

/** @type {(moment: Moment, actions: Actions, boxes: Map<number, Box>, columns: Columns) => SVGElement[]} */
function drawProcessors(moment, actions, boxes, columns) {
  const { machine, processors } = moment.run.opening;
  const [first, second] = boxes.values();
  if (!first) return [];
  const leaves = moment.watched(MOST_LINES);
  const x = machine === "ram" ? first.x - 10 : columns.left - 8;
  const names = leaves.map(({ name }, line) =>
    fitted({ x, y: first.y + 2 + (line + 1.5) * LINE_HEIGHT }, NAMES_WIDTH - 10, name, { class: "end" }),
  );
  /** @param {number} id */
  const name = (id) => ({ ram: "processor", cores: `core ${id}`, systolic: `cell ${id}` })[machine] ?? `P${id}`;
  const more =
    boxes.size < processors ? [caption({ x, y: first.y + 13 }, `${boxes.size} of ${processors}`, "label end")] : [];
  const pitch = second ? second.x - first.x : 0;
  const slots = { left: first.x - (pitch - first.width) / 2, pitch, count: boxes.size };
  return [
    ...names,
    ...more,
    ...[...boxes].map(([id, box]) => processorBox(moment, actions, id, box, leaves, name(id))),
    ...gapsBetween(slots, [...boxes.keys()], first.y - 10),
  ];
}

/** @type {(access: Access, processor: Box, element: Box) => SVGElement} */
function drawAccess({ kind, faulty }, processor, element) {
  const isAbove = element.y < processor.y;
  const near = { x: centreOf(processor).x, y: isAbove ? processor.y : processor.y + processor.height };
  const far = { x: centreOf(element).x, y: isAbove ? element.y + element.height : element.y };
  const style = classes(kind, faulty && "faulty");
  return kind === "read" ? arrow(far, near, style) : arrow(near, far, style);
}

/** @type {(moment: Moment, boxes: Map<number, Box>, port: Box, accesses: Access[]) => SVGElement[]} */
function drawLinks(moment, boxes, port, accesses) {
  const { y } = centreOf(port);
  /** @type {(left: Box, right: Box) => [Point, Point]} */
  const ends = (left, right) => [
    { x: left.x + left.width, y },
    { x: right.x, y },
  ];
  const neighbours = new Map([[-1, port], ...boxes]);
  const wires = [...boxes].flatMap(([id, box]) => {
    const left = neighbours.get(id - 1);
    return left ? [segment(...ends(left, box), "wire")] : [];
  });
  const atPort = accesses.map(({ kind }) => (kind === "read" ? [-1, 0] : [0, -1]));
  const words = [...moment.links, ...atPort].flatMap(([from, to]) => {
    const [sender, receiver] = [from, to].map((id) => neighbours.get(id));
    if (!sender || !receiver) return [];
    const [start, end] = from < to ? ends(sender, receiver) : ends(receiver, sender).reverse();
    return [arrow(start, end, to < 0 ? "write" : "read")];
  });
  const box = svg("g", { class: classes("port", atPort.length > 0 && "active") }, [
    svg("rect", { ...port, rx: 18, class: "box" }),
    caption(centreOf(port), "port", "name"),
  ]);
  return [...wires, box, ...words];
}
