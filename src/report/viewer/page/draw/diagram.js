// A subject against time, as a textbook draws it: a row for each state, and an arrow from each word that was read
// to the word that was written with it.

import { classes, svg } from "../dom.js";
import { PORT_IN, PORT_OUT, targetsOf } from "../model/arrows.js";
import { layersOf } from "../model/layers.js";
import { ArraySubject } from "../model/subjects.js";
import { clamp, entry, shorten, ticksOf, wordText } from "../values.js";
import { Patches, scaleFor } from "./colours.js";
import { DIAGRAM_TOP, Layout } from "./layout.js";
import { arrow, caption, centreOf, fitted, heading, hitArea, partText, segment, toWriter } from "./shapes.js";

/** @typedef {import("../model/moment.js").Moment} Moment */
/** @typedef {import("../model/run.js").Run} Run */
/** @typedef {import("../model/subjects.js").Subject} Subject */
/** @typedef {import("../model/layers.js").Layer} Layer */
/** @typedef {import("../model/arrows.js").Target} Target */

/** @type {Map<Subject, Layer[]>} */
const layerCache = new Map();
/** The rows stay the same from step to step, and only the mark of the present moves. */
const figureCache = { key: "", node: svg("g") };

/** @type {(moment: Moment, subject: Subject, sheet: Sheet) => Drawing} */
export function drawDiagram(moment, subject, sheet) {
  const layers = layerCache.get(subject) ?? entry(layerCache, subject, layersOf(moment.run, subject));
  const layout = new Layout(moment, subject, layers, sheet);
  if (figureCache.key !== layout.key) {
    Object.assign(figureCache, { key: layout.key, node: drawFigure(moment.run, subject, layers, layout, sheet) });
  }
  const { present, rows, columns } = layout;
  const toCome = new Patches();
  for (const row of rows.filter((own) => layers[own].to > moment.step)) {
    if (layers[row].from > moment.step) toCome.add(layout.band(row), "white");
    const begun = layers[row].from > moment.step ? [] : columns;
    const later = begun.filter((column) => (subject.value(column, layers[row].to)?.step ?? 0) > moment.step);
    for (const column of later) toCome.add(layout.box(row, column), "white");
  }
  const mark = rows.includes(present) ? [svg("rect", { ...layout.band(present), rx: 4, class: "present" })] : [];
  return { nodes: [...mark, figureCache.node, toCome.node("to-come")], width: sheet.width, bottom: layout.bottom + 4 };
}

/** @type {(run: Run, subject: Subject, targets: Target[]) => ArraySubject | undefined} The input that fills the first row. */
function feedOf(run, subject, targets) {
  const [, array, , word] = targets[0]?.inputs[0] ?? [];
  const leaf = run.fields[array ?? -1]?.find(({ first, count }) => first === word && count === 1);
  const isBlank = targets.every(({ column }) => !subject.value(column, run.first));
  const feed = leaf && isBlank ? new ArraySubject(run, array ?? 0, leaf) : undefined;
  return feed?.memory.input ? feed : undefined;
}

/** @type {(run: Run, subject: Subject, layers: Layer[], layout: Layout, sheet: Sheet) => SVGElement} */
function drawFigure(run, subject, layers, layout, { width, actions }) {
  const { rows, columns, hasArrows, hasNumbers } = layout;
  const shown = { firstRow: rows[0], has: (/** @type {number} */ column) => layout.has(column) };
  const targets = new Map(rows.map((row) => [row, hasArrows ? targetsOf(run, subject, layers, row, shown) : []]));
  const feed = rows[0] === 0 ? feedOf(run, subject, targets.get(1) ?? []) : undefined;
  const patches = new Patches();
  const labelled = Math.ceil(15 / layout.rowPitch);

  const drawn = rows.map((row) => {
    const own = (row === 0 && feed) || subject;
    const written = new Map(targets.get(row)?.map((target) => [target.column, target]));
    const words = columns.flatMap((column) => {
      const known = column < own.length ? own.value(column, layers[row].to) : undefined;
      if (!known) return [];
      if (hasNumbers) return [drawState(own, column, known, layout.box(row, column), written.has(column), actions)];
      patches.add(layout.box(row, column), scaleFor(subject).colour(known.value));
      return [];
    });
    /** @param {number} column A word may also change in steps that the trace leaves out. */
    const isKept = (column) => {
      const [before, after] = [row - 1, row].map((at) => subject.value(column, layers[at].to)?.value);
      return !written.has(column) && before !== undefined && before === after;
    };
    const kept = hasArrows && row > rows[0] ? columns.filter(isKept) : [];
    return svg("g", { class: classes(!hasNumbers && "dense"), "data-row": row }, [
      ...(row % labelled === 0 ? drawRowLabel(run, layers[row], layout, row, feed) : []),
      ...kept.map((column) => segment(footOf(layout.box(row - 1, column)), headOf(layout.box(row, column)), "kept")),
      ...words,
      ...(layout.hasPort ? drawPort(run, layers[row], layout, row, actions) : []),
      ...[...written.values()].flatMap((target) => drawArrows(target, row, layout, row === 1 ? feed : undefined)),
    ]);
  });

  const numbered = ticksOf(
    columns[0],
    columns[0] + columns.length - 1,
    layout.pitch >= 26 ? columns.length : (columns.length * layout.pitch) / 50,
  );
  /** @type {(column: number, text: string) => SVGElement} */
  const above = (column, text) => caption({ x: centreOf(layout.box(0, column)).x, y: DIAGRAM_TOP - 10 }, text);
  const what = subject.byProcessor ? `${subject.name} in each ${run.opening.noun}` : subject.name;
  const { x } = layout.box(0, columns[0]);
  const area = { x, y: DIAGRAM_TOP, width: layout.right - x, height: layout.bottom - DIAGRAM_TOP };
  return svg("g", {}, [
    heading(width, `${what} against time${partText(columns.length, subject.length)}`),
    ...numbered.map((column) => above(column, String(column))),
    ...(layout.hasPort ? [above(PORT_OUT, "out"), above(PORT_IN, "in")] : []),
    patches.node("values"),
    ...drawn,
    !hasNumbers && hitArea(area, ({ y }) => actions.go(layers[layout.rowAt(area.y + y * area.height)].to)),
  ]);
}

/** @param {Box} box */
const headOf = (box) => ({ x: centreOf(box).x, y: box.y });
/** @param {Box} box */
const footOf = (box) => ({ x: centreOf(box).x, y: box.y + box.height });

/** @type {(subject: Subject, column: number, known: Known, box: Box, isWritten: boolean, actions: Actions) => SVGElement} */
function drawState(subject, column, known, box, isWritten, actions) {
  const [text, click] = [wordText(known.value, subject.boolean), toWriter(known, actions)];
  return svg("g", { class: classes("word", isWritten && "write", click && "link"), "data-column": column, click }, [
    svg("title", {}, [`${subject.label(column)} = ${text}${known.step ? `, written in step ${known.step}` : ""}`]),
    svg("rect", { ...box, rx: 4 }),
    fitted(centreOf(box), box.width + 4, text),
  ]);
}

/** @type {(run: Run, layer: Layer, room: number) => string} Its phase, and the rounds that hold all of it. */
function placeOfRow(run, { from, to, writers }, room) {
  const processor = writers.at(-1)?.by?.[0]?.[0] ?? 0;
  const numbers = run.roundsAt(to, processor).flatMap((round) => (round.from < from ? [round.number] : []));
  const round = numbers.length > 0 ? `round ${numbers.join(".")}` : "";
  const phase = run.nesting(run.phaseAt(to, processor)).at(-1);
  const name = phase === undefined ? "" : run.opening.phases[phase].name;
  const both = [name, round].filter(Boolean).join(", ");
  return both.length <= room ? both : shorten(round || name, room);
}

/** @type {(run: Run, layer: Layer, layout: Layout, row: number, feed: Subject | undefined) => SVGElement[]} */
function drawRowLabel(run, layer, layout, row, feed) {
  const at = { x: layout.labels - 8, y: centreOf(layout.box(row, 0)).y };
  const room = Math.floor((at.x - 6) / 7.3);
  if (row === 0) return [caption(at, shorten(feed?.name ?? "start", room), classes("small end", feed && "name"))];
  const steps = layer.from === layer.to ? `step ${layer.to}` : `steps ${layer.from}–${layer.to}`;
  const when = caption(at, steps.length > room ? steps.replace(/^\w+ /, "") : steps, "small end");
  if (!layout.hasArrows) return [when];
  return [when, caption({ ...at, y: at.y - 15 }, placeOfRow(run, layer, room), "small label end")];
}

/** @type {(run: Run, layer: Layer, layout: Layout, row: number, actions: Actions) => SVGElement[]} */
function drawPort(run, { port }, layout, row, actions) {
  return /** @type {const} */ ([
    [PORT_IN, "read", port.flatMap(({ reads = [], time }) => reads.map((touch) => ({ touch, time })))],
    [PORT_OUT, "write", port.flatMap(({ writes = [], time }) => writes.map((touch) => ({ touch, time })))],
  ]).flatMap(([column, kind, passing]) => {
    if (passing.length === 0) return [];
    const { y } = centreOf(layout.box(row, column));
    const box = { ...layout.box(row, column), y: y - 11, height: 22 };
    if (column === PORT_IN) box.width -= 8;
    const listed = passing.map(
      ({ touch: [, array, index, word, value] }) =>
        `${run.location(array, index, run.opening.arrays[array].words[word].name)} = ${wordText(value)}`,
    );
    return svg("g", { class: `word ${kind} link`, "data-port": kind, click: () => actions.go(passing[0].time + 1) }, [
      svg("title", {}, [listed.join("\n")]),
      svg("rect", { ...box, rx: 11 }),
      fitted(centreOf(box), box.width + 4, wordText(passing[0].touch[4]) + (passing.length > 1 ? "…" : "")),
    ]);
  });
}

/** @type {(target: Target, row: number, layout: Layout, feed: ArraySubject | undefined) => SVGElement[]} */
function drawArrows({ column, sources, inputs }, row, layout, feed) {
  if (!layout.has(column)) return [];
  const box = layout.box(row, column);
  const [end, size] = [headOf(box), clamp(layout.pitch / 5, 3.5, 8)];
  const fed = inputs.filter((read) => feed?.holds(read)).map((read) => ({ row: 0, column: read[2] }));
  /** @type {(side: number, kind: string) => SVGElement} A short arrow, from what is not in the drawing. */
  const stub = (side, kind) =>
    arrow({ x: end.x + side * Math.min(16, layout.pitch / 2), y: end.y - 14 }, end, `thin ${kind}`, size);
  const arrows = [...sources, ...fed].map((source) => {
    if (source.row < 0 || !layout.has(source.column)) return stub(Math.sign(source.column - column), "read");
    const from = layout.box(source.row, source.column);
    const { y } = centreOf(box);
    const node =
      source.column === PORT_IN
        ? arrow({ x: from.x + from.width - 8, y }, { x: box.x, y }, "thin read", size)
        : arrow(footOf(from), end, "thin read", size);
    node.setAttribute("data-arrow", `${source.column} ${column}`);
    return node;
  });
  return fed.length < inputs.length ? [...arrows, stub(-1, "input")] : arrows;
}
