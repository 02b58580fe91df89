// The machines whose processors stand in a row: inputs above them, and the rest of memory below.

import { classes, svg } from "../dom.js";
import { CONTROL_HEIGHT, drawControl } from "./control.js";
import { MOST_TIMELINES, coresHeight, drawCores } from "./cores.js";
import { arrayHeight, drawArray, gapsBetween, lastAccess } from "./memory.js";
import {
  LINE_HEIGHT,
  arrow,
  caption,
  centreOf,
  fitted,
  partLabel,
  processorBox,
  scaled,
  segment,
  widthFor,
} from "./shapes.js";
import { atRank, clamp, countOf, numbersFrom, numberText, pick, rank } from "../values.js";

/** @typedef {import("../model/moment.js").Moment} Moment */

const [ARRAY_GAP, MARGIN] = [8, 16];
/** The length of an arrow between a processor and memory, and of one whose other end is not drawn. */
const [LEAST_REACH, MOST_REACH, STUB] = [44, 110, 20];
const MOST_LINES = 4;
/** A port's box, and the room between the cells of a line for the words on their links. */
const [PORT_WIDTH, LINK_WIDTH] = [50, 26];
/** The text of a drawing that is made smaller than this, so as to fit, could not be read. */
const LEAST_SCALE = 0.72;

/** @param {number} width The room for the names at the left of a drawing. */
const namesWidth = (width) => clamp(width * 0.16, 84, 136);

/** @type {(moment: Moment, most: number, first: number) => number[]} Those at fault, and as many from `first` on as fit. */
export function shownProcessors(moment, most, first) {
  const { recorded } = moment.run.opening;
  const wanted = (moment.fault?.processors ?? []).map((id) => rank(recorded, id)).filter((place) => place >= 0);
  return pick(countOf(recorded), most, first, wanted).map((place) => atRank(recorded, place));
}

/** @param {Moment} moment The sizes of the drawing's parts, which are the same in every step. */
function measure(moment) {
  const { opening, fields, variables, digits } = moment.run;
  const link = opening.machine === "systolic" ? LINK_WIDTH : 0;
  const lengths = opening.arrays.map(({ length, single }, array) => (single ? fields[array].length : length));
  // A core's box also says whether it waits or has finished.
  const heads = moment.run.onCores ? 2 : 1;
  return {
    /** The columns that would show everything. */
    columns: Math.max(2, countOf(opening.recorded), ...lengths) + Number(link > 0),
    tightPitch: widthFor(link > 0 ? 3.5 : clamp(digits, 3, 5)) + link,
    roomyPitch: widthFor(clamp(digits, 4, 7)) + link,
    boxHeight: LINE_HEIGHT * (heads + Math.min(variables.filter((leaf) => !leaf.uniform).length, MOST_LINES)) + 8,
    heights: opening.arrays.map((_, array) => arrayHeight(moment, array) + ARRAY_GAP),
  };
}

/** @param {number[]} numbers */
const sumOf = (numbers) => numbers.reduce((sum, number) => sum + number, 0);

/**
 * A small machine is enlarged. A tall or a wide one shrinks a little, if that brings what is in use into the window.
 * @type {(moment: Moment, top: number, sheet: Sheet) => number}
 */
function scaleOfRow(moment, top, { width, height }) {
  const { columns, tightPitch, roomyPitch, boxHeight, heights } = measure(moment);
  const { arrays } = moment.run.opening;
  const [inputs, others] = [true, false].map((input) => heights.filter((_, array) => arrays[array].input === input));
  const fixed = top + sumOf(inputs) + boxHeight + 2 * LEAST_REACH + MARGIN;
  /** @param {number} pitch */
  const toFit = (pitch) => width / (namesWidth(columns * pitch * 1.25) + columns * pitch + MARGIN);
  const grown = Math.min(toFit(roomyPitch), height / (fixed + sumOf(others) + LEAST_REACH));
  if (grown > 1) return Math.min(grown, 1.4);
  const tall = clamp(height / (fixed + Math.max(0, ...others)), 0.8, 1);
  return toFit(tightPitch) >= LEAST_SCALE
    ? Math.min(tall, toFit(tightPitch))
    : Math.min(tall, Math.max(0.8, width / 600));
}

/** @type {(moment: Moment, sheet: Sheet) => Columns} */
function columnsFor(moment, { width, camera }) {
  const { columns, tightPitch, roomyPitch } = measure(moment);
  const room = width - namesWidth(width) - MARGIN;
  const count = columns * tightPitch <= room + 0.01 ? columns : clamp(Math.floor(room / roomyPitch), 2, columns);
  const pitch = Math.min(room / count, 2 * roomyPitch);
  // The port of a line takes a column, and scrolling passes it over.
  const port = Number(moment.run.opening.machine === "systolic");
  const first = camera.across.frame(columns - port, count - port, rank(moment.run.opening.recorded, moment.chosen));
  return {
    left: namesWidth(width) + (room - count * pitch) / 2,
    pitch,
    count,
    first,
    isPanned: camera.across.isPanned,
  };
}

/** @type {(moment: Moment, span: number, whole: Sheet) => Drawing} `span` is the most steps in the cores' timelines. */
export function drawRow(moment, span, whole) {
  const { machine, arrays, recorded } = moment.run.opening;
  const timelines = Math.min(MOST_TIMELINES, countOf(recorded));
  const top = { ram: 16, cores: coresHeight(timelines) }[machine] ?? CONTROL_HEIGHT;
  const sheet = scaled(whole, scaleOfRow(moment, top, whole) * whole.camera.zoomWithin(0.3, 3));
  const { width, height, actions } = sheet;
  const { boxHeight, heights } = measure(moment);
  const columns = columnsFor(moment, sheet);
  const isLine = machine === "systolic";
  const ids = shownProcessors(moment, columns.count - Number(isLine), columns.first);
  const upper = moment.run.onCores
    ? [drawCores(moment, shownProcessors(moment, timelines, columns.first), span, sheet)]
    : machine === "ram"
      ? []
      : [drawControl(moment, width)];
  /** @param {Access} access */
  const importance = (access) => 2 * Number(access.faulty) + Number(access.processor === moment.chosen);
  const accesses = moment.accesses
    .filter(({ processor }) => isLine || ids.includes(processor))
    .sort((a, b) => importance(b) - importance(a));
  const followed = ids.includes(moment.chosen) ? moment.chosen : (ids[0] ?? 0);
  /** @param {number} array */
  const inUse = (array) => accesses.filter((access) => access.array === array);
  const latest = arrays.map((_, array) => lastAccess(moment, array, followed));

  const spare = height - top - sumOf(heights) - boxHeight - MARGIN;
  const reach = clamp(spare / 2, LEAST_REACH, MOST_REACH);
  const [inputs, others] = [true, false].map((input) =>
    numbersFrom(0, arrays.length).filter((array) => arrays[array].input === input),
  );
  // Single values go last, where fewer arrows pass over them.
  others.sort((a, b) => Number(arrays[a].single) - Number(arrays[b].single));
  // Where memory does not fit the window, the arrays in use come up to the processors.
  /** @param {number} array */
  const urgency = (array) => 2 * Number(inUse(array).length > 0) + Number(latest[array] !== undefined);
  if (spare < 2 * reach) others.sort((a, b) => urgency(b) - urgency(a));

  let y = top;
  /** @param {number} array */
  const drawNext = (array) => {
    const near = inUse(array).length > 0 || !latest[array] ? inUse(array) : [latest[array]];
    const drawn = drawArray(moment, actions, { array, y, above: arrays[array].input }, columns, near);
    y += heights[array];
    return drawn;
  };
  const memory = inputs.map(drawNext);
  const row = { y: y + (inputs.length > 0 ? reach - ARRAY_GAP : 8), height: boxHeight };
  y = row.y + boxHeight + reach;
  memory.push(...others.map(drawNext));

  const boxes = placeProcessors(moment, ids, columns, row);
  const portLeft = columns.left + Math.max(0, (columns.pitch - PORT_WIDTH - LINK_WIDTH / 2) / 2);
  const port = isLine ? { x: portLeft, y: row.y + boxHeight / 2 - 18, width: PORT_WIDTH, height: 36 } : undefined;
  const elements = new Map(memory.flatMap(({ targets }) => [...targets]));
  const arrows = moment.accesses.flatMap((access) =>
    drawAccess(access, arrays[access.array].input, port ?? boxes.get(access.processor), elements.get(access), {
      processor: Math.sign(access.processor - (ids[0] ?? 0)),
      element: Math.sign(access.index - columns.first) || 1,
    }),
  );
  const links = port ? drawLinks(moment, boxes, port, accesses) : [];
  const processors = drawProcessors(moment, actions, boxes, columns);
  return { nodes: [...upper, ...memory.map(({ node }) => node), ...processors, ...links, ...arrows], width, bottom: y };
}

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
    fitted({ x, y: first.y + 2 + (line + 1.5) * LINE_HEIGHT }, Math.min(x, 136), name, { class: "end" }),
  );
  /** @param {number} id */
  const name = (id) => ({ ram: "processor", cores: `core ${id}`, systolic: `cell ${id}` })[machine] ?? `P${id}`;
  const more =
    boxes.size < processors ? [partLabel({ x, y: first.y + 13 }, `${boxes.size} of ${numberText(processors)}`)] : [];
  const pitch = second ? second.x - first.x : 0;
  const slots = { left: first.x - (pitch - first.width) / 2, pitch };
  return [
    ...names,
    ...more,
    ...[...boxes].map(([id, box]) => processorBox(moment, actions, id, box, leaves, name(id))),
    ...gapsBetween(slots, [...boxes.keys()], first.y - 10),
  ];
}

/**
 * If one end is not in the drawing, the other gets a short arrow that points its way.
 * @param {Access} access
 * @param {boolean} isAbove The array lies above the processors.
 * @param {Box | undefined} processor
 * @param {Box | undefined} element
 * @param {{ processor: number, element: number }} sides Where each lies if it is not drawn: -1 is to the left.
 */
function drawAccess({ kind, faulty }, isAbove, processor, element, sides) {
  const up = isAbove ? -1 : 1;
  /** @type {(box: Box, way: number) => Point} */
  const edge = (box, way) => ({ x: centreOf(box).x, y: centreOf(box).y + (way * box.height) / 2 });
  /** @type {(from: Point | undefined, side: number, way: number) => Point | undefined} */
  const beside = (from, side, way) => from && { x: from.x + side * STUB, y: from.y + way * STUB * 0.7 };
  const [own, other] = [processor && edge(processor, up), element && edge(element, -up)];
  const [near, far] = [own ?? beside(other, sides.processor, -up), other ?? beside(own, sides.element, up)];
  if (!near || !far) return [];
  const style = classes(kind, faulty && "faulty", !(own && other) && "stub");
  return [kind === "read" ? arrow(far, near, style) : arrow(near, far, style)];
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
  // A neighbour that is not drawn still has its end of the link.
  for (const [id, box] of boxes) {
    if (!neighbours.has(id - 1)) neighbours.set(id - 1, { ...box, x: box.x - LINK_WIDTH * 0.7, width: 0 });
    if (!boxes.has(id + 1)) neighbours.set(id + 1, { ...box, x: box.x + box.width + LINK_WIDTH * 0.7, width: 0 });
  }
  const wires = [...boxes].flatMap(([id, box]) => {
    const left = neighbours.get(id - 1);
    return left ? [segment(...ends(left, box), "wire")] : [];
  });
  const atPort = accesses.map(({ kind }) => (kind === "read" ? [-1, 0] : [0, -1]));
  const words = [...moment.links, ...atPort].flatMap(([from, to]) => {
    const [sender, receiver] = [from, to].map((id) => neighbours.get(id));
    if (!sender || !receiver || !(boxes.has(from) || boxes.has(to))) return [];
    const [start, end] = from < to ? ends(sender, receiver) : ends(receiver, sender).reverse();
    return [arrow(start, end, to < 0 ? "write" : "read")];
  });
  const box = svg("g", { class: classes("port", atPort.length > 0 && "active") }, [
    svg("rect", { ...port, rx: 18, class: "box" }),
    caption(centreOf(port), "port", "name"),
  ]);
  return [...wires, box, ...words];
}
