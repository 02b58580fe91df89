// The streams of a systolic grid: which elements wait before each port, or have left by it, and how far from it they are.
//
// An array's beats are the steps in which any cell takes or emits one of its elements. An element stands as many places
// from its port as beats lie between the present and its own. So the skew is the program's, and is not assumed:
//
//             a[0][1]  a[0][0]  →  row 0 takes in beats 0 and 1,
//    a[1][1]  a[1][0]           →  and row 1 in beats 1 and 2

import { entry, prefix } from "../values.js";

/** @typedef {import("./run.js").Run} Run */

/** The streams of one input or output. They are numbered along their side. */
export class Streams {
  /** @type {number[]} The step of each beat. */
  #beats = [];
  /** @type {Map<number, { index: number, beat: number }[]>} By stream, what the trace sees pass. */
  #passed = new Map();

  /** @param {Run} run @param {number} array */
  constructor(run, array) {
    const { rows, columns, arrays, part } = run.opening;
    const memory = arrays[array];
    this.array = array;
    this.memory = memory;
    /** An array that names no side passes cell 0, as on a line. */
    this.side = memory.side ?? "West";
    this.isVertical = this.side === "North" || this.side === "South";
    /** The elements in a row, if it has a stream for each row or each column. */
    this.width = memory.side ? memory.columns : null;
    const streams = this.width ? (this.isVertical ? this.width : memory.length / this.width) : 1;
    this.count = Math.min(streams, this.isVertical ? columns : rows);
    this.length = memory.length / streams;
    /** Of a part of a run, a stream that is never seen to move may have passed already. */
    this.isWhole = !part;
    for (const operation of run.steps) this.#add(operation);
    /** The most places that are ever in use. */
    this.depth = this.#beats.length;
    for (let stream = 0; stream < this.count && memory.input; stream += 1) {
      const { place, beat } = this.#unseen(stream);
      if (place < this.length) this.depth = Math.max(this.depth, beat + this.length - place);
    }
  }

  /** @param {Operation} operation */
  #add({ time, reads = [], writes = [] }) {
    const touches = (this.memory.input ? reads : writes).filter(([, array, , word]) => array === this.array && !word);
    if (touches.length === 0) return;
    for (const [, , index] of touches) {
      entry(this.#passed, this.#find(index).stream, []).push({ index, beat: this.#beats.length });
    }
    this.#beats.push(time + 1);
  }

  /** @type {(index: number) => { stream: number, place: number }} */
  #find(index) {
    if (!this.width) return { stream: 0, place: index };
    const [row, column] = [Math.floor(index / this.width), index % this.width];
    return this.isVertical ? { stream: column, place: row } : { stream: row, place: column };
  }

  /** @type {(stream: number) => { place: number, beat: number }} The first element that the trace does not see pass. */
  #unseen(stream) {
    const last = this.#passed.get(stream)?.at(-1);
    const place = last ? this.#find(last.index).place + 1 : this.isWhole ? 0 : this.length;
    return { place, beat: this.#beats.length };
  }

  /**
   * The elements of one stream in the first `places` before its port at the end of a step, and whether there are more.
   * @type {(stream: number, step: number, places: number) => { elements: Waiting[], hasMore: boolean }}
   */
  at(stream, step, places) {
    const done = prefix(this.#beats, (beat) => beat <= step);
    const passed = this.#passed.get(stream) ?? [];
    const present = prefix(passed, ({ beat }) => beat < done);
    /** @type {Waiting[]} */
    const near = this.memory.input
      ? passed.slice(present, present + places + 1).map(({ index, beat }) => ({ index, distance: beat - done }))
      : passed
          .slice(Math.max(0, present - places - 1), present)
          .map(({ index, beat }) => ({ index, distance: done - 1 - beat }));
    const unseen = this.#unseen(stream);
    for (let place = unseen.place; this.memory.input && place < this.length && near.length <= places; place += 1) {
      const index = !this.width ? place : this.isVertical ? place * this.width + stream : stream * this.width + place;
      near.push({ index, distance: unseen.beat - done + place - unseen.place });
    }
    const elements = near.filter(({ distance }) => distance < places);
    return { elements, hasMore: elements.length < near.length };
  }

  /** @param {number} stream `a[2]` for a row, `b[·][2]` for a column, and `x` for the only stream. */
  nameOf(stream) {
    return this.memory.name + (!this.width ? "" : this.isVertical ? `[·][${stream}]` : `[${stream}]`);
  }
}
