// Memory: an array is a row of elements, and a record's fields stand one below the other.

import { classes, svg } from "./dom.js";
import { LINE_HEIGHT, caption, centreOf, cross, fitted, toWriter } from "./shapes.js";
import { pick, shorten } from "./values.js";

/** @typedef {import("./moment.js").Moment} Moment */

const MOST_FIELDS = 5;
const INDEX_HEIGHT = 18;
const WORD_HEIGHT = LINE_HEIGHT + 4;

/** @type {(moment: Moment, array: number) => number} */
export const arrayHeight = ({ run }, array) =>
  INDEX_HEIGHT + WORD_HEIGHT * (run.opening.arrays[array].single ? 1 : Math.min(MOST_FIELDS, run.fields[array].length));

/** @type {(columns: Columns, shown: number[], y: number) => SVGElement[]} Marks where some are left out. */
export const gapsBetween = ({ left, pitch }, shown, y) =>
  shown.flatMap((index, at) =>
    at > 0 && index !== shown[at - 1] + 1 ? [caption({ x: left + at * pitch, y }, "⋯", "name halo")] : [],
  );

/** @type {(moment: Moment, array: number) => Access | undefined} The chosen processor's latest access to an array. */
export function lastAccess(moment, array) {
  const { steps } = moment.run.thread(moment.chosen);
  // Looking back further would slow every step down for an array that is seldom used.
  const latest = moment.run.thread(moment.chosen).latest(moment.step);
  const recent = steps.slice(Math.max(0, latest - 400), latest + 1);
  const operation = recent.findLast(({ reads, writes }) => (reads ?? writes)?.[0][1] === array);
  const accesses = operation ? moment.accessesOf(operation) : [];
  return accesses.find(({ processor }) => processor === moment.chosen) ?? accesses[0];
}

/**
 * What stands in each column and line of an array's drawing. One record lies on its side, a field to a column.
 * @type {(moment: Moment, array: number, most: number, near: { index: number, word: number }[]) => Grid}
 */
function gridOf({ run }, array, most, near) {
  const { name, length, single } = run.opening.arrays[array];
  const all = run.fields[array];
  const touched = near.map(({ word }) => all.findLastIndex((leaf) => leaf.first <= word)).filter((at) => at >= 0);
  if (single) {
    const shown = pick(all.length, most, touched);
    return {
      names: [name],
      total: all.length,
      shown,
      heading: (at) => all[at].name,
      word: (at) => ({ index: 0, leaf: all[at] }),
    };
  }
  const fields = pick(all.length, MOST_FIELDS, touched).map((at) => all[at]);
  return {
    names: fields.map((leaf, line) => (line === 0 ? name : "") + leaf.name),
    total: length,
    shown: pick(
      length,
      most,
      near.map(({ index }) => index),
    ),
    heading: String,
    word: (index, line) => ({ index, leaf: fields[line] }),
  };
}

/**
 * Draws the elements that `accesses` touch, and as many others as fit.
 * @param {Moment} moment
 * @param {Actions} actions
 * @param {{ array: number, y: number, above: boolean }} place `above` puts the indices on top, away from the arrows.
 * @param {Columns} columns
 * @param {Access[]} accesses The most important first.
 * @returns {{ node: SVGElement, targets: Map<Access, Box> }} The column that each access points at.
 */
export function drawArray(moment, actions, { array, y, above }, columns, accesses) {
  const near = accesses.length > 0 ? accesses : [lastAccess(moment, array) ?? { index: 0, word: 0 }];
  const grid = gridOf(moment, array, columns.count, near);
  const top = above ? y + INDEX_HEIGHT : y;
  const height = grid.names.length * WORD_HEIGHT;
  const headingY = above ? y + INDEX_HEIGHT / 2 - 1 : top + height + INDEX_HEIGHT / 2 + 1;
  /** @type {Map<Access, Box>} */
  const targets = new Map();

  const words = grid.shown.flatMap((column, at) =>
    grid.names.map((_, line) => {
      const box = { x: columns.left + at * columns.pitch, y: top, width: columns.pitch, height };
      const { index, leaf } = grid.word(column, line);
      const ofElement = accesses.filter((access) => access.index === index);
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
  const more =
    grid.shown.length < grid.total && caption({ x, y: headingY }, `${grid.shown.length} of ${grid.total}`, "label end");
  return {
    node: svg("g", {}, [...words, ...names, ...headings, more, ...gapsBetween(columns, grid.shown, headingY)]),
    targets,
  };
}

/** @type {(moment: Moment, actions: Actions, word: Slot, box: Box, touches: Access[]) => SVGElement} */
function drawWord(moment, actions, { array, index, leaf }, box, touches) {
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
