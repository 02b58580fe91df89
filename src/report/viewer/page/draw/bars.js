// A subject's values in one step, all at once: as bars, or on a mesh as coloured tiles.

import { svg } from "../dom.js";
import { clamp, isExtreme, numbersFrom, shorten, ticksOf, wordText } from "../values.js";
import { Patches, scaleFor } from "./colours.js";
import { caption, centreOf, fitted, heading, hitArea, partText, segment } from "./shapes.js";

/** @typedef {import("../model/moment.js").Moment} Moment */
/** @typedef {import("../model/subjects.js").Subject} Subject */

const [MOST_BARS, MOST_TILES] = [4096, 64];
/** The room beyond the axis's ends, into which `INT_MIN` and `INT_MAX` reach. */
const OVERSHOOT = 18;
const [BARS_LEFT, BARS_TOP, STRIP_HEIGHT] = [70, 44 + OVERSHOOT, 15];

/** @type {(moment: Moment, subject: Subject) => Record<"read" | "write", Set<number>>} What the step touches. */
const touchedColumns = ({ operations }, subject) => ({
  read: new Set(operations.flatMap((operation) => subject.reads(operation))),
  write: new Set(operations.flatMap((operation) => subject.writes(operation).map(({ column }) => column))),
});

/** @type {(moment: Moment, subject: Subject, column: number, actions: Actions) => void} */
function followColumn(moment, subject, column, actions) {
  const known = subject.value(column, moment.step);
  // As in the machine, the first click chooses the processor.
  if (subject.byProcessor && column !== moment.chosen) actions.choose(column);
  else if (known && known.step !== null) actions.go(known.step, known.processor);
}

/** @type {(subject: Subject, values: (Known | undefined)[], part: string) => string} */
const titleOf = (subject, values, part) =>
  `${subject.name}${part}${values.some(Boolean) ? "" : ": no value in this step"}`;

/** @type {(moment: Moment, subject: Subject, sheet: Sheet) => Drawing} */
export function drawValues(moment, subject, sheet) {
  const { rows, ownsElements } = moment.run.opening;
  return (rows > 1 && (subject.byProcessor || ownsElements) ? drawTiles : drawBars)(moment, subject, sheet);
}

/** @type {(moment: Moment, subject: Subject, sheet: Sheet) => Drawing} */
function drawBars(moment, subject, { width, height, camera, actions }) {
  const most = Math.min(subject.length, MOST_BARS);
  const count = Math.ceil(most / camera.zoomWithin(1, most / 4));
  const first = camera.across.frame(subject.length, count, subject.byProcessor ? moment.chosen : -1);
  const columns = numbersFrom(first, count);
  const values = columns.map((column) => subject.value(column, moment.step));
  const pitch = Math.min((width - BARS_LEFT - 20) / Math.max(1, count), 110);
  const [left, right] = [BARS_LEFT, BARS_LEFT + count * pitch];
  const floor = Math.max(BARS_TOP + 40, height - OVERSHOOT - 2 * STRIP_HEIGHT - 30);
  const scale = scaleFor(subject);
  const [low, high] = [Math.min(0, scale.low), Math.max(0, scale.high, Number(scale.low >= 0))];
  /** @param {Word} value */
  const y = (value) => {
    if (isExtreme(value)) return Number(value) < 0 ? floor + OVERSHOOT : BARS_TOP - OVERSHOOT;
    return floor - ((Number(value) - low) / (high - low)) * (floor - BARS_TOP);
  };
  /** @param {number} column */
  const x = (column) => left + (column - first) * pitch;
  const gap = pitch > 4 ? pitch * 0.14 : 0;

  const bars = new Patches();
  const numbers = columns.map((column, at) => {
    const value = values[at]?.value;
    if (value === undefined) return undefined;
    const [top, size] = [Math.min(y(value), y(0) - 1), Math.max(2, Math.abs(y(value) - y(0)))];
    bars.add({ x: x(column) + gap / 2, y: top, width: pitch - gap, height: size }, scale.colour(value));
    const above = { x: x(column + 0.5), y: top - 9 };
    return pitch >= 30 && fitted(above, pitch + 4, wordText(value, subject.boolean), { class: "value" });
  });
  const levels = ticksOf(low, high, Math.floor((floor - BARS_TOP) / 50)).flatMap((level) => [
    segment({ x: left, y: y(level) }, { x: right, y: y(level) }, level === 0 ? "rule" : "grid"),
    caption({ x: left - 8, y: y(level) }, shorten(String(level), 7), "label end"),
  ]);
  const indices = ticksOf(first, first + count - 1, pitch >= 30 ? count : (right - left) / 60).map((column) =>
    caption({ x: x(column + 0.5), y: floor + OVERSHOOT + 2 * STRIP_HEIGHT + 16 }, String(column)),
  );
  const strips = Object.entries(touchedColumns(moment, subject)).flatMap(([kind, touched], line) => {
    const [marks, top] = [new Patches(), floor + OVERSHOOT + 3 + line * STRIP_HEIGHT];
    for (const column of columns.filter((own) => touched.has(own))) {
      marks.add(
        { x: x(column) + gap / 2, y: top, width: Math.max(1.5, pitch - gap), height: STRIP_HEIGHT - 5 },
        "currentColor",
      );
    }
    return [marks.node(kind), caption({ x: left - 8, y: top + 5 }, kind, "label end")];
  });
  const area = { x: left, y: BARS_TOP - OVERSHOOT, width: right - left, height: floor - BARS_TOP + 2 * OVERSHOOT };
  const title = titleOf(subject, values, partText(count, subject.length));
  const all = svg("g", {}, [heading(width, title), ...levels, bars.node("values"), ...numbers, ...indices, ...strips]);
  const follow = hitArea(area, (share) => followColumn(moment, subject, first + Math.floor(share.x * count), actions));
  return { nodes: [all, follow], width, bottom: floor + OVERSHOOT + 2 * STRIP_HEIGHT + 28 };
}

/** @type {(moment: Moment, subject: Subject, sheet: Sheet) => Drawing} */
function drawTiles(moment, subject, { width, height, camera, actions }) {
  const { rows, columns: side, processors } = moment.run.opening;
  const most = Math.min(Math.max(rows, side), MOST_TILES);
  const zoomed = Math.ceil(most / camera.zoomWithin(1, most / 2));
  const [count, lines] = [Math.min(zoomed, side), Math.min(zoomed, rows)];
  const firstColumn = camera.across.frame(side, count, moment.chosen % side);
  const firstRow = camera.down.frame(rows, lines, Math.floor(moment.chosen / side));
  const down = clamp((height - 66) / lines, 1, 110);
  const across = Math.min((width - 56) / count, Math.max(down, count > 16 ? 0 : 56));
  const area = {
    x: (width - count * across + 24) / 2,
    y: 56,
    width: count * across,
    height: lines * Math.min(down, across),
  };
  const size = { width: across, height: area.height / lines };
  const ids = numbersFrom(0, lines * count).map(
    (at) => (firstRow + Math.floor(at / count)) * side + firstColumn + (at % count),
  );
  const columns = ids.map((id) => ("array" in subject ? moment.run.ownIndex(subject.array, id) : id));
  const values = columns.map((column) => (column === undefined ? undefined : subject.value(column, moment.step)));
  const scale = scaleFor(subject);
  const tiles = new Patches();
  const gap = size.height >= 20 ? 2 : 0;
  const marks = ids.flatMap((id, at) => {
    const corner = { x: area.x + (at % count) * size.width, y: area.y + Math.floor(at / count) * size.height };
    const box = { ...corner, width: size.width - gap, height: size.height - gap };
    const value = values[at]?.value;
    tiles.add(box, value === undefined ? "#f6f7f9" : scale.colour(value));
    const isLegible = value !== undefined && box.width >= 30 && box.height >= 14;
    return [
      isLegible &&
        fitted(centreOf(box), box.width, wordText(value, subject.boolean), {
          class: scale.share(value) < 0.55 ? "value light" : "value",
        }),
      id === moment.chosen && svg("rect", { ...box, class: "ring" }),
    ];
  });
  /** @type {(first: number, shown: number, pitch: number) => number[]} */
  const numbered = (first, shown, pitch) =>
    ticksOf(first, first + shown - 1, pitch >= 24 ? shown : (shown * pitch) / 36);
  const rulers = [
    ...numbered(firstColumn, count, size.width).map((column) =>
      caption({ x: area.x + (column - firstColumn + 0.5) * size.width, y: area.y - 11 }, String(column)),
    ),
    ...numbered(firstRow, lines, size.height).map((row) =>
      caption({ x: area.x - 7, y: area.y + (row - firstRow + 0.5) * size.height }, String(row), "label end"),
    ),
  ];
  const title = titleOf(subject, values, partText(lines * count, processors));
  const follow = hitArea(area, ({ x, y }) => {
    const column = columns[Math.floor(y * lines) * count + Math.floor(x * count)];
    if (column !== undefined) followColumn(moment, subject, column, actions);
  });
  const all = svg("g", {}, [heading(width, title), ...rulers, tiles.node("values"), ...marks]);
  return { nodes: [all, follow], width, bottom: area.y + area.height + 8 };
}
