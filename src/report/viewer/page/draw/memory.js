// Memory: an array is a row of elements, and a record's fields stand one below the other.

import { classes, svg } from "../dom.js";
import { LINE_HEIGHT, caption, centreOf, cross, fitted, partLabel, toWriter } from "./shapes.js";
import { entry, numberText, pageOf, pick, shorten } from "../values.js";

/** @typedef {import("../model/moment.js").Moment} Moment */

const MOST_FIELDS = 5;
const [INDEX_HEIGHT, NOTE_HEIGHT] = [18, 13];
const WORD_HEIGHT = LINE_HEIGHT + 4;

/** @type {(run: Moment["run"], array: number) => number} The lines that would show all of an array's fields. */
const fieldCount = (run, array) => (run.opening.arrays[array].single ? 1 : run.fields[array].length);

/** @type {(run: Moment["run"], array: number) => number} The room for the indices, and for a note on fields left out. */
const marginOf = (run, array) => INDEX_HEIGHT + (fieldCount(run, array) > MOST_FIELDS ? NOTE_HEIGHT : 0);

/** @type {(moment: Moment, array: number) => number} */
export const arrayHeight = ({ run }, array) =>
  marginOf(run, array) + WORD_HEIGHT * Math.min(MOST_FIELDS, fieldCount(run, array));

/** @type {(columns: { left: number, pitch: number }, shown: number[], y: number) => SVGElement[]} Marks where some are left out. */
export const gapsBetween = ({ left, pitch }, shown, y) =>
  shown.flatMap((index, at) =>
    at > 0 && index !== shown[at - 1] + 1 ? [caption({ x: left + at * pitch, y }, "⋯", "name halo")] : [],
  );

/** @type {(moment: Moment, array: number, processor: number) => Access | undefined} Its latest access to an array. */
export function lastAccess(moment, array, processor) {
  const { steps } = moment.run.thread(processor);
  // Looking back further would slow every step down for an array that is seldom used.
  const latest = moment.run.thread(processor).latest(moment.step);
  const recent = steps.slice(Math.max(0, latest - 400), latest + 1);
  const operation = recent.findLast(({ reads, writes }) => (reads ?? writes)?.[0][1] === array);
  const accesses = operation ? moment.accessesOf(operation) : [];
  return accesses.find((access) => access.processor === processor) ?? accesses[0];
}

/**
 * What stands in each column and line of an array's drawing. One record lies on its side, a field to a column.
 * @type {(moment: Moment, array: number, columns: Columns, near: Access[]) => Grid}
 */
function gridOf({ run }, array, { count, first, isPanned }, near) {
  /** @type {(total: number, wanted: number[]) => number[]} In line with the processors, unless all that is wanted lies elsewhere. */
  const choose = (total, wanted) => {
    const inLine = pick(total, count, first, []);
    if (isPanned || wanted.length === 0) return inLine;
    return pick(total, count, wanted.some((own) => inLine.includes(own)) ? first : pageOf(wanted[0], count), wanted);
  };
  const { name, length, single } = run.opening.arrays[array];
  const all = run.fields[array];
  const touched = near.map(({ word }) => all.findLastIndex((leaf) => leaf.first <= word)).filter((at) => at >= 0);
  if (single) {
    const shown = choose(all.length, touched);
    return {
      names: [name],
      total: all.length,
      shown,
      heading: (at) => all[at].name,
      word: (at) => ({ index: 0, leaf: all[at] }),
    };
  }
  const fields = pick(all.length, MOST_FIELDS, pageOf(touched[0] ?? 0, MOST_FIELDS), touched).map((at) => all[at]);
  return {
    names: fields.map((leaf, line) => (line === 0 ? name : "") + leaf.name),
    total: length,
    shown: choose(
      length,
      near.map(({ index }) => index),
    ),
    heading: (index) => run.indicesOf(array, index).join(","),
    word: (index, line) => ({ index, leaf: fields[line] }),
  };
}

/**
 * Draws the elements that `near` names, and as many others as fit. Every word that the step touches is marked.
 * @param {Moment} moment
 * @param {Actions} actions
 * @param {{ array: number, y: number, above: boolean }} place `above` puts the indices on top, away from the arrows.
 * @param {Columns} columns
 * @param {Access[]} near The most important first.
 * @returns {{ node: SVGElement, targets: Map<Access, Box> }} The column that each access points at.
 */
export function drawArray(moment, actions, { array, y, above }, columns, near) {
  const grid = gridOf(moment, array, columns, near);
  /** @type {Map<number, Access[]>} */
  const byElement = new Map();
  for (const access of moment.accesses) if (access.array === array) entry(byElement, access.index, []).push(access);
  const top = above ? y + marginOf(moment.run, array) : y;
  const height = grid.names.length * WORD_HEIGHT;
  const headingY = above ? top - INDEX_HEIGHT / 2 - 1 : top + height + INDEX_HEIGHT / 2 + 1;
  /** @type {Map<Access, Box>} */
  const targets = new Map();

  const words = grid.shown.flatMap((column, at) =>
    grid.names.map((_, line) => {
      const box = { x: columns.left + at * columns.pitch, y: top, width: columns.pitch, height };
      const { index, leaf } = grid.word(column, line);
      const ofElement = byElement.get(index) ?? [];
      const touches = ofElement.filter(({ word }) => word >= leaf.first && word < leaf.first + leaf.count);
      for (const access of moment.run.opening.arrays[array].single ? touches : ofElement) targets.set(access, box);
      return drawWord(
        moment,
        actions,
        { array, index, leaf },
        { ...box, y: top + line * WORD_HEIGHT, height: WORD_HEIGHT },
        touches,
      );
    }),
  );
  // A touched word's border must lie over its neighbours'.
  /** @param {SVGElement} word */
  const layer = (word) => Number(word.matches(".read, .write")) + Number(word.matches(".faulty"));
  words.sort((a, b) => layer(a) - layer(b));
  const x = columns.left - 8;
  const names = grid.names.map((name, line) =>
    fitted({ x, y: top + (line + 0.5) * WORD_HEIGHT }, x - 2, name, { class: "name end" }),
  );
  const headings = grid.shown.map((column, at) =>
    caption(
      { x: columns.left + (at + 0.5) * columns.pitch, y: headingY },
      shorten(grid.heading(column), Math.floor(columns.pitch / 8)),
    ),
  );
  const fields = fieldCount(moment.run, array);
  const parts = [
    grid.shown.length < grid.total && `${grid.shown.length} of ${numberText(grid.total)}`,
    grid.names.length < fields && `${grid.names.length}/${fields} fields`,
  ].filter((part) => part !== false);
  const more = parts.map((part, line) => partLabel({ x, y: headingY + (above ? -line : line) * NOTE_HEIGHT }, part));
  return {
    node: svg("g", {}, [...words, ...names, ...headings, ...more, ...gapsBetween(columns, grid.shown, headingY)]),
    targets,
  };
}

/** @type {(moment: Moment, actions: Actions, word: Slot, box: Box, touches: Access[]) => SVGElement} */
export function drawWord(moment, actions, { array, index, leaf }, box, touches) {
  const { input, emitted } = moment.run.opening.arrays[array];
  const reading = moment.memory(array, index, leaf);
  const location = moment.run.location(array, index, leaf.name);
  const blank = reading.step === 0 && !input;
  const click = blank ? undefined : toWriter(reading, actions);
  const faulty = touches.some((access) => access.faulty);
  const touch = touches.length > 0 && (touches.some(({ kind }) => kind !== "read") ? "write" : "read");
  const origin = reading.step ? `, written in step ${reading.step}` : "";
  return svg(
    "g",
    {
      class: classes("word", touch, faulty && "faulty", blank && "blank", click && "link"),
      "data-word": location,
      click,
    },
    [
      svg("title", {}, [`${location} = ${reading.value}${origin}`]),
      svg("rect", { ...box }),
      !(blank && emitted) && fitted(centreOf(box), box.width, reading.value),
      faulty && cross({ x: box.x + box.width, y: box.y }),
    ],
  );
}
