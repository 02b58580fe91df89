// The ring: its processors stand clockwise round a circle, which is drawn wider if they need the room.

import { CONTROL_HEIGHT, drawControl } from "./control.js";
import { carried, drawOwnAccesses, isWithin, linesOf, networkTitle, polyline } from "./links.js";
import { shownProcessors } from "./row.js";
import { LINE_HEIGHT, caption, processorBox, scaled, widthFor } from "./shapes.js";
import { clamp, countOf, numbersFrom, numberText, prefix, rank } from "../values.js";

/** @typedef {import("../model/moment.js").Moment} Moment */

/** The points of the whole outline, and the least length of a wire. */
const [OUTLINE_POINTS, RING_GAP] = [720, 34];
const RING_TOP = CONTROL_HEIGHT + 36;

/** An ellipse, measured in processors: two that are 1 apart along it have room for a wire between them. */
class Outline {
  /** @param {Point} centre @param {Point} radius @param {{ width: number, height: number }} size */
  constructor(centre, radius, size) {
    this.centre = centre;
    this.radius = radius;
    this.size = size;
    this.points = numbersFrom(0, OUTLINE_POINTS + 1).map((at) => {
      const angle = (2 * Math.PI * at) / OUTLINE_POINTS;
      return { x: centre.x + radius.x * Math.sin(angle), y: centre.y - radius.y * Math.cos(angle) };
    });
    this.length = 0;
    this.reached = this.points.map(({ x, y }, at) => {
      const before = this.points[Math.max(0, at - 1)];
      const across = Math.abs(x - before.x) / (size.width + RING_GAP);
      return (this.length += Math.max(across, Math.abs(y - before.y) / (size.height + RING_GAP)));
    });
  }

  /** @param {number} share Of the way round, from the top. */
  indexAt(share) {
    return prefix(this.reached, (length) => length < share * this.length - 1e-9);
  }
}

/** @type {(moment: Moment, sheet: Sheet, lines: number, isRound: boolean) => Outline} */
function outlineFor({ run }, { width, height }, lines, isRound) {
  const size = { width: widthFor(clamp(run.digits, 3, 6)), height: LINE_HEIGHT * (1 + lines) + 6 };
  const most = {
    x: Math.max(40, (width - size.width) / 2 - 24),
    y: Math.max(60, (height - RING_TOP - size.height) / 2 - 8),
  };
  const y = Math.min(most.y, (isRound ? 1 : 2) * most.x);
  return new Outline({ x: width / 2, y: RING_TOP + size.height / 2 + y }, { x: isRound ? y : most.x, y }, size);
}

/** @type {(moment: Moment, whole: Sheet) => { sheet: Sheet, outline: Outline }} The roomiest that holds all, or else the fullest. */
function fitRing(moment, whole) {
  const lines = linesOf(moment, 3);
  /** @type {[scale: number, lines: number, isRound: boolean][]} */
  const choices = [
    [1, lines, true],
    [0.85, lines, true],
    [1, lines, false],
    [0.85, lines, false],
    [0.72, lines, false],
    [0.72, 1, false],
  ];
  const fits = choices.map(([scale, shown, isRound]) => {
    const sheet = scaled(whole, scale * whole.camera.zoomWithin(0.3, 3));
    return { sheet, outline: outlineFor(moment, sheet, shown, isRound) };
  });
  return fits.find(({ outline }) => outline.length >= moment.run.opening.processors) ?? fits[3];
}

/** @type {(point: Point, outline: Outline, boxes: Box[]) => Point} A place for a value, inside if no processor is in the way. */
function besideOutline(point, { centre, radius }, boxes) {
  const [dx, dy] = [(point.x - centre.x) / radius.x ** 2, (point.y - centre.y) / radius.y ** 2];
  const length = Math.hypot(dx, dy);
  const sides = [-1, 1].map((way) => ({
    x: point.x + (way * 22 * dx) / length,
    y: point.y + (way * 14 * dy) / length,
  }));
  return sides.find((side) => !boxes.some((box) => isWithin(side, box, 12))) ?? { ...point, y: point.y - 15 };
}

/** @type {(moment: Moment, whole: Sheet) => Drawing} */
export function drawRing(moment, whole) {
  const { processors, recorded } = moment.run.opening;
  const { sheet, outline } = fitRing(moment, whole);
  const { centre, radius, size, points } = outline;
  // Those that are not drawn share one place.
  const most = outline.length >= processors ? processors : Math.max(2, Math.floor(outline.length) - 1);
  const first = sheet.camera.across.frame(countOf(recorded), most, rank(recorded, moment.chosen));
  const ids = shownProcessors(moment, most, first);
  const places = ids.length + Number(ids.length < processors);
  const indices = numbersFrom(0, places + 1).map((place) => outline.indexAt(place / places));
  const all = indices.map((at) => ({ x: points[at].x - size.width / 2, y: points[at].y - size.height / 2, ...size }));
  const boxes = new Map(ids.map((id, place) => [id, all[place]]));
  /** The wire after each place, clockwise. */
  const arcs = numbersFrom(0, places).map((place) =>
    points
      .slice(indices[place], indices[place + 1] + 1)
      .filter((point) => !isWithin(point, all[place]) && !isWithin(point, all[place + 1])),
  );
  const isJoined = arcs.map((_, place) => (ids[place] + 1) % processors === ids[(place + 1) % places]);

  const isClockwise = moment.focus?.side === "West";
  const words = moment.links.flatMap(([from, to, value]) => {
    const [before, after] = isClockwise ? [from, to] : [to, from];
    // A wire that is cut has a half at each end.
    return arcs.flatMap((arc, place) => {
      const [starts, ends] = [ids[place] === before, ids[(place + 1) % places] === after];
      const half = Math.ceil(arc.length / 2);
      const isHalved = !isJoined[place] && place < ids.length - 1;
      const route = !starts && !ends ? [] : !isHalved ? arc : starts ? arc.slice(0, half) : arc.slice(half);
      if (route.length < 2) return [];
      const middle = route[route.length >> 1];
      const at = besideOutline(middle, outline, all);
      return [
        carried(isClockwise ? route : route.toReversed(), value, { at, room: RING_GAP + 4, link: `${from} ${to}` }),
      ];
    });
  });
  const leaves = moment.watched(Math.floor(size.height / LINE_HEIGHT) - 1);
  const [hidden, rest] = [processors - ids.length, points[indices[ids.length]]];
  return {
    nodes: [
      drawControl(moment, sheet.width),
      networkTitle(moment, sheet.width, leaves, hidden > 0 ? `${ids.length} of ${numberText(processors)}` : ""),
      ...arcs.map((arc, place) => polyline(arc, isJoined[place] ? "wire" : "wire cut")),
      ...(hidden > 0 ? [numberText(hidden), "more"] : []).map((text, line) =>
        caption({ ...rest, y: rest.y + 16 * line - 8 }, text),
      ),
      ...[...boxes].map(([id, box]) => processorBox(moment, sheet.actions, id, box, leaves, `P${id}`)),
      ...words,
      ...drawOwnAccesses(moment, boxes, 14),
    ],
    width: sheet.width,
    bottom: centre.y + radius.y + size.height / 2 + 8,
  };
}
