// Memory: an array is a row of elements, and a record's fields stand one below the other.

import { classes, svg } from "./dom.js";
import { LINE_HEIGHT, caption, centreOf, cross, fitted, toWriter } from "./shapes.js";
import { around, pick, shorten } from "./values.js";

/** @typedef {import("./moment.js").Moment} Moment */
/** @typedef {import("./moment.js").Access} Access */
/** @typedef {{ left: number, pitch: number, count: number }} Columns */

const MOST_FIELDS = 5;
const INDEX_HEIGHT = 18;
const WORD_HEIGHT = LINE_HEIGHT + 3;

/** @type {(moment: Moment, array: number) => number} */
export const arrayHeight = (moment, array) =>
  INDEX_HEIGHT + WORD_HEIGHT * Math.min(MOST_FIELDS, moment.run.fields[array].length);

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
 * Draws the elements that `accesses` touch, and as many others as fit.
 * @param {Moment} moment
 * @param {Actions} actions
 * @param {{ array: number, y: number, above: boolean }} place `above` puts the indices on top, away from the arrows.
 * @param {Columns} columns
 * @param {Access[]} accesses The most important first.
 * @returns {{ node: SVGElement, boxes: Map<number, Box> }} Each element's box, by its index.
 */
export function drawArray(moment, actions, { array, y, above }, columns, accesses) {
  const memory = moment.run.opening.arrays[array];
  const near = accesses.length > 0 ? accesses : [lastAccess(moment, array) ?? { index: 0, word: 0 }];
  const all = moment.run.fields[array];
  const touchedField = all.findLastIndex((leaf) => leaf.first <= near[0].word);
  const fields = around(all.length, MOST_FIELDS, touchedField).map((at) => all[at]);
  const shown = pick(memory.length, columns.count, near.map(({ index }) => index));
  const top = above ? y + INDEX_HEIGHT : y;
  const height = fields.length * WORD_HEIGHT;
  const indexY = above ? y + INDEX_HEIGHT / 2 - 1 : top + height + INDEX_HEIGHT / 2 + 1;
  /** @type {Map<number, Box>} */
  const boxes = new Map(shown.map((index, at) => [index, { x: columns.left + at * columns.pitch, y: top, width: columns.pitch, height }]));

  const words = [...boxes].flatMap(([index, box]) =>
    fields.map((leaf, line) => {
      const touches = accesses.filter((access) => access.index === index && access.word >= leaf.first && access.word < leaf.first + leaf.count);
      return drawWord(moment, actions, { array, index, leaf }, { ...box, y: top + line * WORD_HEIGHT, height: WORD_HEIGHT }, touches);
    }),
  );
  // A touched word's border must lie over its neighbours'.
  words.sort((a, b) => Number(a.matches(".read, .write")) - Number(b.matches(".read, .write")));
  const names = fields.map((leaf, line) => {
    const name = line === 0 ? memory.name + leaf.name : leaf.name;
    return fitted({ x: columns.left - 8, y: top + (line + 0.5) * WORD_HEIGHT }, columns.left - 10, name, { class: "name end" });
  });
  const indices = memory.single ? [] : [...boxes].map(([index, box]) => caption({ x: centreOf(box).x, y: indexY }, shorten(String(index), 8)));
  const more = shown.length < memory.length && caption({ x: columns.left - 8, y: indexY }, `of ${memory.length}`, "label end");
  return { node: svg("g", {}, [...words, ...names, ...indices, more, ...gapsBetween(columns, shown, indexY)]), boxes };
}

/** @type {(moment: Moment, actions: Actions, word: { array: number, index: number, leaf: Leaf }, box: Box, touches: Access[]) => SVGElement} */
function drawWord(moment, actions, { array, index, leaf }, box, touches) {
  const { input, emitted } = moment.run.opening.arrays[array];
  const reading = moment.memory(array, index, leaf);
  const location = moment.run.location(array, index, leaf.name);
  const blank = reading.step === 0 && !input;
  const click = blank ? undefined : toWriter(reading, actions);
  const faulty = touches.some((access) => access.faulty);
  const touch = touches.length > 0 && (touches.some(({ kind }) => kind !== "read") ? "write" : "read");
  const origin = reading.step ? `, written in step ${reading.step}` : "";
  return svg("g", { class: classes("word", touch, faulty && "faulty", blank && "blank", click && "link"), "data-word": location, click }, [
    svg("title", {}, [`${location} = ${reading.value}${origin}`]),
    svg("rect", { ...box }),
    !(blank && emitted) && fitted(centreOf(box), box.width, reading.value),
    faulty && cross({ x: box.x - 2, y: box.y + box.height - 2 }),
  ]);
}
