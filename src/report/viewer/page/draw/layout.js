// Where each word of the diagram stands, and how much of it can be shown: numbers, arrows, or colours alone.

import { clamp, numbersFrom, prefix } from "../values.js";
import { scaleFor } from "./colours.js";
import { widthFor } from "./shapes.js";

/** @typedef {import("../model/moment.js").Moment} Moment */
/** @typedef {import("../model/subjects.js").Subject} Subject */
/** @typedef {import("../model/layers.js").Layer} Layer */

const MOST_COLUMNS = 1024;
export const DIAGRAM_TOP = 54;
/** The narrowest column that has arrows. Words too narrow for their numbers are coloured. */
const ARROW_PITCH = 7;

export class Layout {
  /** @param {Moment} moment @param {Subject} subject @param {Layer[]} layers @param {Sheet} sheet */
  constructor({ step, chosen }, subject, layers, { width, height, camera }) {
    const most = Math.min(subject.length, MOST_COLUMNS);
    const count = Math.ceil(most / camera.zoomWithin(1, most / 4));
    const first = camera.across.frame(subject.length, count, subject.byProcessor ? chosen : -1);
    this.columns = numbersFrom(first, count);
    this.hasPort = first === 0 && layers.some(({ port }) => port.length > 0);
    this.labels = clamp(width * 0.19, 76, 140);
    const room = width - this.labels - 14;
    const { low, high } = scaleFor(subject);
    const digits = subject.boolean ? 5 : clamp(Math.max(`${low}`.length, `${high}`.length), 2, 7);
    this.portPitch = this.hasPort ? clamp(room / (count + 2), 42, 80) : 0;
    this.pitch = Math.min((room - 2 * this.portPitch) / Math.max(1, count), Math.max(80, widthFor(digits)));
    this.hasNumbers = this.pitch >= digits * 6.8 + 6;
    this.hasArrows = this.pitch >= ARROW_PITCH;
    this.right = this.labels + 2 * this.portPitch + count * this.pitch;
    const [least, greatest] = this.hasNumbers ? [42, 92] : this.hasArrows ? [34, 70] : [5, 26];
    // No arrow comes into the top row from further than a short one does.
    const topRow = this.hasArrows ? least - 4 : greatest;
    const tall = height - DIAGRAM_TOP - 6 - topRow;
    this.rowPitch = clamp(tall / Math.max(1, layers.length - 1), least, greatest);
    this.topRow = this.hasArrows ? topRow : this.rowPitch;
    this.wordHeight = this.hasNumbers ? 22 : this.hasArrows ? 11 : this.rowPitch;
    /** The row that the step works on. */
    this.present = Math.min(
      layers.length - 1,
      prefix(layers, ({ to }) => to < step),
    );
    const firstRow = camera.down.frame(layers.length, 1 + Math.floor(tall / this.rowPitch + 1e-6), this.present, 1);
    this.rows = numbersFrom(firstRow, camera.down.shown);
    this.bottom = DIAGRAM_TOP + this.topRow + (this.rows.length - 1) * this.rowPitch;
    this.key = [subject.name, subject.byProcessor, width, first, count, firstRow, this.bottom].join();
  }

  /** @param {number} column */
  has(column) {
    return column < 0 ? this.hasPort : column >= this.columns[0] && column < this.columns[0] + this.columns.length;
  }

  /** @param {number} row The room of a row, whose arrows come in above its words. */
  band(row) {
    const height = row === this.rows[0] ? this.topRow : this.rowPitch;
    return {
      x: 4,
      y: DIAGRAM_TOP + this.topRow + (row - this.rows[0]) * this.rowPitch - height,
      width: this.right + 2,
      height,
    };
  }

  /** @param {number} y */
  rowAt(y) {
    return this.rows.findLast((row) => this.band(row).y <= y) ?? this.rows[0];
  }

  /** @type {(row: number, column: number) => Box} */
  box(row, column) {
    const pitch = column < 0 ? this.portPitch : this.pitch;
    const x = this.labels + 2 * this.portPitch + (column < 0 ? column : column - this.columns[0]) * pitch;
    const gap = this.hasArrows ? clamp(pitch * 0.14, 1.5, 12) : 0;
    const y = this.band(row).y + this.band(row).height - this.wordHeight - (this.hasArrows ? 4 : 0);
    return { x: x + gap / 2, y, width: pitch - gap, height: this.wordHeight };
  }
}
