// The machines whose processors stand in a row: inputs above them, and the rest of memory below.

import { classes, svg } from "./dom.js";
import { arrayHeight, drawArray, gapsBetween, lastAccess } from "./memory.js";
import { LINE_HEIGHT, arrow, caption, centreOf, fitted, processorBox, segment, widthFor } from "./shapes.js";
import { atRank, clamp, countOf, numbersFrom, pick, rank } from "./values.js";

/** @typedef {import("./moment.js").Moment} Moment */
/** @typedef {import("./moment.js").Access} Access */
/** @typedef {import("./memory.js").Columns} Columns */

const NAMES_WIDTH = 128;
const ARRAY_GAP = 8;
const MOST_LINES = 4;
/** A port's box, and the room between the cells of a line for the words on their links. */
const [PORT_WIDTH, LINK_WIDTH] = [52, 30];

/** @type {(moment: Moment, most: number) => number[]} Those at fault, the chosen one, and as many more as fit. */
export function shownProcessors(moment, most) {
  const { recorded } = moment.run.opening;
  const wanted = [moment.chosen, ...(moment.fault?.processors ?? [])].map((id) => rank(recorded, id));
  return pick(countOf(recorded), most, wanted.filter((place) => place >= 0)).map((place) => atRank(recorded, place));
}

/** @type {(moment: Moment, width: number) => Columns} */
function columnsFor({ run }, width) {
  const { machine, processors, arrays } = run.opening;
  const room = width - NAMES_WIDTH - 16;
  const least = widthFor(clamp(run.digits, 4, 7)) + (machine === "systolic" ? LINK_WIDTH : 0);
  const wanted = Math.max(processors + Number(machine === "systolic"), ...arrays.map(({ length }) => length));
  const count = clamp(Math.floor(room / least), 2, Math.max(2, wanted));
  return { left: NAMES_WIDTH, pitch: Math.min(room / count, least + 44), count };
}

/** @type {(moment: Moment, top: number, width: number, height: number, actions: Actions) => { nodes: SVGElement[], bottom: number }} */
export function drawRow(moment, top, width, height, actions) {
  const { machine, arrays } = moment.run.opening;
  const columns = columnsFor(moment, width);
  const isLine = machine === "systolic";
  const ids = shownProcessors(moment, columns.count - Number(isLine));
  const own = moment.run.variables.filter((leaf) => !leaf.uniform).length;
  const boxHeight = LINE_HEIGHT * (1 + Math.min(own, MOST_LINES)) + 6;
  /** @param {Access} access */
  const importance = (access) => 2 * Number(access.faulty) + Number(access.processor === moment.chosen);
  const accesses = moment.accesses.filter(({ processor }) => ids.includes(processor)).sort((a, b) => importance(b) - importance(a));

  const all = numbersFrom(0, arrays.length);
  const memoryHeight = all.reduce((sum, array) => sum + arrayHeight(moment, array) + ARRAY_GAP, 0);
  const spare = height - top - memoryHeight - boxHeight - 12;
  const reach = clamp(spare / 2, 44, 96);
  const [inputs, others] = [true, false].map((input) => all.filter((array) => arrays[array].input === input));
  // Where memory does not fit the window, the arrays in use come up to the processors.
  if (spare < 2 * reach) others.sort((a, b) => urgency(moment, accesses, b) - urgency(moment, accesses, a));

  /** @type {SVGElement[]} */
  const nodes = [];
  /** @type {Map<number, Box>[]} */
  const elements = [];
  let y = top;
  /** @param {number} array */
  const addArray = (array) => {
    const touches = accesses.filter((access) => access.array === array);
    const { node, boxes } = drawArray(moment, actions, { array, y, above: arrays[array].input }, columns, touches);
    nodes.push(node);
    elements[array] = boxes;
    y += arrayHeight(moment, array) + ARRAY_GAP;
  };
  inputs.forEach(addArray);
  const rowTop = y + (inputs.length > 0 ? reach - ARRAY_GAP : 8);
  y = rowTop + boxHeight + reach;
  others.forEach(addArray);

  const boxes = placeProcessors(moment, ids, columns, { y: rowTop, height: boxHeight });
  const port = isLine ? { x: columns.left + 8, y: rowTop + boxHeight / 2 - 20, width: PORT_WIDTH, height: 40 } : undefined;
  if (port) nodes.push(...drawLinks(moment, boxes, port, accesses));
  nodes.push(...drawProcessors(moment, actions, boxes, columns));
  for (const access of accesses) {
    const [from, to] = [port ?? boxes.get(access.processor), elements[access.array].get(access.index)];
    if (from && to) nodes.push(drawAccess(access, from, to));
  }
  return { nodes, bottom: y };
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
    fitted({ x, y: first.y + 2 + (line + 1.5) * LINE_HEIGHT }, columns.left - 10, name, { class: "end" }),
  );
  /** @param {number} id */
  const name = (id) => ({ ram: "processor", cores: `core ${id}`, systolic: `cell ${id}` })[machine] ?? `P${id}`;
  const more = boxes.size < processors ? [caption({ x, y: first.y + 13 }, `${boxes.size} of ${processors}`, "label end")] : [];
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
  const ends = (left, right) => [{ x: left.x + left.width, y }, { x: right.x, y }];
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
    svg("rect", { ...port, rx: 20, class: "box" }),
    caption(centreOf(port), "port", "name"),
  ]);
  return [...wires, box, ...words];
}
