// Colours for phases and for values.

import { svg } from "../dom.js";
import { clamp, entry, isExtreme } from "../values.js";

/** @typedef {import("../model/run.js").Run} Run */
/** @typedef {import("../model/subjects.js").Subject} Subject */

/** Pale, so that a phase's name can be read on it. */
const PHASE_COLOURS = ["#a9d6f3", "#f5cf85", "#9fdcc6", "#e8bdd6", "#f3ec9b", "#c9cdf2", "#d5dae1"];
/** From dark blue to yellow. It grows lighter all the way, so its order shows without colour too. */
const RAMP = [
  [44, 28, 104],
  [44, 96, 160],
  [32, 156, 150],
  [122, 202, 96],
  [248, 222, 64],
];
const SHADES = 48;
export const [BELOW_ALL, ABOVE_ALL] = ["#111111", "#d5dae1"];

/** @type {(run: Run, phase: number) => string} Phases of one name have one colour. */
export function phaseColour({ opening: { phases } }, phase) {
  const names = [...new Set(phases.map(({ name }) => name))];
  return PHASE_COLOURS[(names.indexOf(phases[phase].name) + PHASE_COLOURS.length - 1) % PHASE_COLOURS.length];
}

export const PALETTE = Array.from({ length: SHADES }, (_, shade) => {
  const place = (shade / (SHADES - 1)) * (RAMP.length - 1);
  const stop = Math.min(Math.floor(place), RAMP.length - 2);
  return `rgb(${RAMP[stop].map((part, at) => Math.round(part + (RAMP[stop + 1][at] - part) * (place - stop)))})`;
});

/** The colours of one subject's values, which are the same in every step. */
class Scale {
  /** @param {Subject} subject */
  constructor(subject) {
    const { low, high } = subject.range();
    this.low = low;
    this.high = high;
  }

  /** @type {(value: Word) => number} From 0 for the least value to 1 for the greatest. */
  share(value) {
    return clamp((Number(value) - this.low) / (this.high - this.low || 1), 0, 1);
  }

  /** @type {(value: Word) => string} */
  colour(value) {
    if (isExtreme(value)) return Number(value) < 0 ? BELOW_ALL : ABOVE_ALL;
    return PALETTE[Math.round(this.share(value) * (SHADES - 1))];
  }
}

/** @type {Map<Subject, Scale>} */
const scales = new Map();

/** @param {Subject} subject */
export const scaleFor = (subject) => scales.get(subject) ?? entry(scales, subject, new Scale(subject));

/** Many coloured boxes as one path for each colour, which is far quicker than an element for each. */
export class Patches {
  /** @type {Map<string, string[]>} */
  #outlines = new Map();

  /** @type {(box: Box, colour: string) => void} */
  add({ x, y, width, height }, colour) {
    const [left, top, across, down] = [x, y, width, height].map((length) => Math.round(length * 100) / 100);
    entry(this.#outlines, colour, []).push(`M${left} ${top}h${across}v${down}h${-across}z`);
  }

  /** @param {string} kind */
  node(kind = "") {
    const paths = [...this.#outlines].map(([fill, outlines]) => svg("path", { fill, d: outlines.join("") }));
    return svg("g", { class: `patches ${kind}` }, paths);
  }
}
