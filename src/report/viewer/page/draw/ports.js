// The sides of a systolic grid. Each stream has a lane, in which its elements wait to enter or lie when they have left.

import { classes, svg } from "../dom.js";
import { carried } from "./links.js";
import { drawWord } from "./memory.js";
import { caption, centreOf, segment } from "./shapes.js";
import { clamp, shorten } from "../values.js";

/** @typedef {import("../model/moment.js").Moment} Moment */
/** @typedef {import("../model/streams.js").Streams} Streams */

/** A place in a lane is so high, and its element a little less. */
const PLACE_HEIGHT = 22;
/** From a cell to the first place of a lane, across and down. */
const PORT = { x: 36, y: 28 };
const [NAME_CHARACTER, LONGEST_NAME] = [7.9, 14];

/** The room outside one side, with the lanes of all arrays that pass it. */
export class Margin {
  /** @param {Moment} moment @param {Side} side */
  constructor({ run }, side) {
    this.side = side;
    this.arrays = run.streams.filter((streams) => streams.side === side);
    this.isVertical = side === "North" || side === "South";
    this.sign = side === "North" || side === "West" ? -1 : 1;
    this.word = { width: 8.5 * clamp(run.digits, 2, 6) + 8, height: PLACE_HEIGHT - 3 };
    const longest = Math.max(0, ...this.arrays.map((streams) => streams.nameOf(streams.count - 1).length));
    this.nameWidth = NAME_CHARACTER * Math.min(longest, LONGEST_NAME) + 8;
    /** From one place of a lane to the next. */
    this.pitch = this.isVertical ? PLACE_HEIGHT : this.word.width + 3;
    /** From one lane of a cell to the next. */
    this.lanePitch = this.isVertical ? this.word.width + 3 : PLACE_HEIGHT;
    this.port = this.isVertical ? PORT.y : Math.max(PORT.x, this.word.width);
    this.places = Math.max(0, ...this.arrays.map(({ depth }) => Math.max(1, depth)));
  }

  /** How far it reaches from the grid. */
  depth() {
    if (this.arrays.length === 0) return 0;
    return this.port + this.places * this.pitch + (this.isVertical ? PLACE_HEIGHT : this.nameWidth);
  }

  /** The least length of a cell's side, for all its lanes to meet it. */
  breadth() {
    return this.arrays.length * this.lanePitch - 3;
  }

  /** @param {number} share Gives up places, so as to reach only that share of its depth. */
  shrink(share) {
    const dropped = Math.ceil((this.depth() * (1 - share)) / this.pitch - 0.01);
    this.places = Math.max(Math.min(2, this.places), this.places - Math.max(0, dropped));
  }

  /**
   * The lanes of one row or column, beside its outermost `cell` in view. That has the port only if `id` is given.
   * @type {(moment: Moment, actions: Actions, stream: number, cell: Box, id?: number) => SVGElement[]}
   */
  draw(moment, actions, stream, cell, id) {
    return this.arrays.flatMap((streams, lane) => {
      const [centre, aside] = [centreOf(cell), (lane - (this.arrays.length - 1) / 2) * this.lanePitch];
      /** @type {(distance: number) => Point} */
      const out = (distance) =>
        this.isVertical
          ? { x: centre.x + aside, y: centre.y + this.sign * (cell.height / 2 + distance) }
          : { x: centre.x + this.sign * (cell.width / 2 + distance), y: centre.y + aside };
      return stream < streams.count ? [this.#drawLane(moment, actions, streams, stream, id, out)] : [];
    });
  }

  /**
   * @param {Moment} moment @param {Actions} actions @param {Streams} streams @param {number} stream
   * @param {number | undefined} id @param {(distance: number) => Point} out The point so far out along the lane.
   */
  #drawLane(moment, actions, streams, stream, id, out) {
    const { array, memory } = streams;
    const { elements, hasMore } = streams.at(stream, moment.step, this.places);
    /** @param {number} distance */
    const place = (distance) => out(this.port + (distance + 0.5) * this.pitch);
    const access = moment.accesses.find((own) => own.array === array && own.processor === id);
    const drawn = elements.filter(({ distance }) => !hasMore || distance < this.places - 1);
    const words = drawn.map(({ index, distance }) => {
      const { x, y } = place(distance);
      const box = { x: x - this.word.width / 2, y: y - this.word.height / 2, ...this.word };
      const slot = { array, index, leaf: moment.run.fields[array][0] };
      return drawWord(moment, actions, slot, box, access?.index === index ? [access] : []);
    });
    const [inner, outer, middle] = [out(0), out(this.port), out(this.port / 2)];
    const at = this.isVertical ? { ...middle, x: middle.x + this.word.width / 2 + 2 } : { ...middle, y: middle.y - 11 };
    const dots = this.isVertical ? "⋮" : "⋯";
    const end = out(this.port + this.places * this.pitch);
    // Names stand side by side above a cell, so several have room only for the array's.
    const room = this.isVertical && this.arrays.length > 1 ? Math.floor(this.lanePitch / NAME_CHARACTER) : LONGEST_NAME;
    const name = streams.nameOf(stream).length <= room ? streams.nameOf(stream) : shorten(memory.name, room);
    const beyond = out(
      this.port + this.places * this.pitch + (this.isVertical ? PLACE_HEIGHT / 2 : this.nameWidth / 2),
    );
    return svg("g", { class: classes("lane", memory.input ? "in" : "out"), "data-stream": streams.nameOf(stream) }, [
      id === undefined ? caption(out(this.port * 0.65), dots, "name") : segment(inner, outer, "wire"),
      segment(outer, end, "track"),
      ...words,
      hasMore && caption(place(this.places - 1), dots, "name halo"),
      caption(beyond, name),
      access &&
        carried(memory.input ? [outer, inner] : [inner, outer], access.value, {
          at,
          // An element that has left shows its value itself.
          room: memory.input ? this.word.width : 0,
          kind: access.kind,
        }),
    ]);
  }
}
