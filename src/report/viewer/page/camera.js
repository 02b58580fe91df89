// Which part of a drawing is in view. A drawing makes only the columns and rows that show, as a spreadsheet
// does, and an empty element of the whole one's size gives the pane its scroll bars.

import { clamp, pageOf } from "./values.js";

/** Browsers lay out nothing much larger. */
const MOST_PIXELS = 8e6;
/** A press that moves further than this many pixels is no click. */
const LEAST_DRAG = 5;

/** The columns, or the rows. */
class Axis {
  first = 0;
  shown = 0;
  total = 0;
  /** The reader has scrolled since the last step. */
  isPanned = false;
  /** The reader has zoomed since the last drawing. */
  isZoomed = false;
  #focus = -1;

  /**
   * Settles what shows, and gives the first. It goes to `focus` only when that changes, so that a pan lasts.
   * @param {number} total
   * @param {number} most
   * @param {number} focus -1 for none.
   * @param {number} lead How many must show before the focus.
   */
  frame(total, most, focus = -1, lead = 0) {
    const shown = clamp(most, 1, Math.max(1, total));
    const start = Math.max(0, focus - Math.min(lead, shown - 1));
    /** @param {number} count */
    const hasFocus = (count) => start >= this.first && focus >= 0 && focus < this.first + count;
    const follows = focus >= 0 && (focus !== this.#focus || hasFocus(this.shown));
    if (this.isZoomed && shown !== this.shown) {
      this.first = Math.round((follows ? focus + 0.4 : this.first + this.shown / 2) - shown / 2);
    }
    if (follows && !hasFocus(shown)) this.first = pageOf(start, Math.max(1, shown - lead));
    [this.total, this.shown, this.#focus, this.isZoomed] = [total, shown, focus, false];
    this.first = clamp(this.first, 0, this.hidden());
    return this.first;
  }

  hidden() {
    return Math.max(0, this.total - this.shown);
  }

  /** @type {(offset: number, travel: number) => number} The first that a position of the scroll bar stands for. */
  firstAt(offset, travel) {
    return Math.round((offset / Math.max(1, travel)) * this.hidden());
  }
}

export class Camera {
  zoom = 1;
  across = new Axis();
  down = new Axis();

  /** @param {number} factor */
  zoomBy(factor) {
    this.zoom *= factor;
    this.across.isZoomed = this.down.isZoomed = true;
  }

  /** @type {(least: number, most: number) => number} The zoom, once it is brought within a drawing's limits. */
  zoomWithin(least, most) {
    return (this.zoom = clamp(this.zoom, least, Math.max(least, most)));
  }

  /** @param {HTMLElement} pane */
  #axesOf(pane) {
    return /** @type {const} */ ([
      [this.across, "scrollLeft", pane.scrollWidth - pane.clientWidth],
      [this.down, "scrollTop", pane.scrollHeight - pane.clientHeight],
    ]);
  }

  /** @type {(pane: HTMLElement, extent: HTMLElement) => void} Makes the scroll bars say what is in view. */
  placeIn(pane, extent) {
    /** @type {(axis: Axis, pixels: number) => string} */
    const size = (axis, pixels) =>
      axis.hidden() > 0 ? `${Math.min(MOST_PIXELS, (pixels * axis.total) / axis.shown)}px` : "";
    [extent.style.width, extent.style.height] = [
      size(this.across, pane.clientWidth),
      size(this.down, pane.clientHeight),
    ];
    for (const [axis, offset, travel] of this.#axesOf(pane)) {
      if (axis.hidden() > 0 && axis.firstAt(pane[offset], travel) !== axis.first) {
        pane[offset] = (axis.first / axis.hidden()) * travel;
      }
    }
  }

  /** @type {(pane: HTMLElement) => boolean} Takes up the scroll bars' position, and tells whether that shows another part. */
  readFrom(pane) {
    let hasMoved = false;
    for (const [axis, offset, travel] of this.#axesOf(pane)) {
      const first = clamp(axis.firstAt(pane[offset], travel), 0, axis.hidden());
      if (first !== axis.first) [axis.first, axis.isPanned, hasMoved] = [first, true, true];
    }
    return hasMoved;
  }
}

/** @param {HTMLElement} pane Lets the mouse drag what a finger can. */
export function scrollByDragging(pane) {
  /** @type {Point | undefined} */
  let grip;
  let hasDragged = false;
  pane.addEventListener("pointerdown", ({ pointerType, target, clientX, clientY }) => {
    // The pane itself is hit only on its scroll bars.
    const grips = pointerType === "mouse" && target !== pane;
    [grip, hasDragged] = [grips ? { x: clientX, y: clientY } : undefined, false];
  });
  addEventListener("pointermove", ({ buttons, clientX: x, clientY: y }) => {
    if (buttons !== 1) grip = undefined;
    if (!grip || (!hasDragged && Math.hypot(x - grip.x, y - grip.y) < LEAST_DRAG)) return;
    pane.scrollBy(grip.x - x, grip.y - y);
    [grip, hasDragged] = [{ x, y }, true];
  });
  pane.addEventListener("click", (event) => hasDragged && event.stopPropagation(), { capture: true });
}
