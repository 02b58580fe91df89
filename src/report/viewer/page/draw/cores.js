// The cores' timelines: when each works, waits and has finished.

import { svg } from "../dom.js";
import { clamp, counted, numberText, prefix, shorten, ticksOf } from "../values.js";
import { phaseColour } from "./colours.js";
import { caption, cross, hitArea, segment } from "./shapes.js";

/** @typedef {import("../model/moment.js").Moment} Moment */
/** @typedef {import("../model/run.js").Run} Run */
/** @typedef {{ from: number, to: number, x(time: number): number }} Period The times that are drawn, and their places. */

export const MOST_TIMELINES = 16;
const MOST_BARRIERS_ON_TOP = 12;
const [TIME_AXIS_HEIGHT, TIMELINES_LEFT] = [40, 84];

/** @param {number} cores */
const laneHeight = (cores) => clamp(150 / cores, 14, 26);

/** @param {number} cores */
export const coresHeight = (cores) => TIME_AXIS_HEIGHT + cores * laneHeight(cores) + 18;

/** @type {(run: Run, core: number, period: Period) => Stretch[]} When it takes steps, by outermost phase. */
function busyStretches(run, core, { from, to, x }) {
  const { steps } = run.thread(core);
  /** @type {Stretch[]} */
  const busy = [];
  for (let at = prefix(steps, ({ time, cost }) => time + cost <= from); steps[at]?.time < to; at += 1) {
    const [start, end] = [Math.max(from, steps[at].time), Math.min(to, steps[at].time + steps[at].cost)];
    const [open, phase] = [busy.at(-1), run.outermost[steps[at].phase]];
    // A stretch too short to see takes in what follows it.
    if (open && (x(start) - x(open.from) < 1.5 || (open.phase === phase && open.to === start))) open.to = end;
    else busy.push({ from: start, to: end, phase });
  }
  return busy;
}

/** @type {(run: Run, core: number, period: Period, height: number) => SVGElement} */
function drawLane(run, core, period, height) {
  const { x } = period;
  const { waits, ending } = run.thread(core);
  const y = height / 2;
  /** @type {(from: number, to: number, texts: string[]) => SVGElement | undefined} The first text that fits. */
  const label = (from, to, texts) => {
    const [left, right] = [x(Math.max(from, period.from)), x(Math.min(to, period.to))];
    const text = texts.find(({ length }) => length * 7.4 + 6 < right - left);
    return text ? caption({ x: (left + right) / 2, y }, text, "small halo") : undefined;
  };
  const bars = busyStretches(run, core, period).flatMap(({ from, to, phase }) => {
    const box = { x: x(from), y: 2, width: x(to) - x(from), height: height - 4 };
    const name =
      phase > 0 && height >= 18 && box.width > 44 && shorten(run.opening.phases[phase].name, Math.floor(box.width / 8));
    return [
      svg("rect", { ...box, fill: phaseColour(run, phase), class: "busy" }),
      name && caption({ x: box.x + box.width / 2, y }, name, "small"),
    ];
  });
  const lengths = waits.map(({ since, barrier: { time } }) => {
    if (since === undefined || run.opening.gaps) return undefined;
    return label(since, time, [`waits ${numberText(time - since)}`, numberText(time - since)]);
  });
  // The step of a fault may be one that the core would still have taken.
  const end = clamp(
    ending?.time ?? (run.fault && run.fault.kind !== "deadlock" ? run.last - 1 : run.last),
    period.from,
    period.to,
  );
  const waiting = !run.opening.gaps && segment({ x: x(period.from), y }, { x: x(end), y }, "waiting");
  return svg("g", {}, [waiting, ...bars, ...lengths, ending && label(end, period.to, ["finished"])]);
}

/** The lanes that have been drawn. They change only with the period and the width. */
const laneCache = { key: "", /** @type {Map<number, SVGElement>} */ drawn: new Map() };

/** @type {(moment: Moment, span: number, width: number) => Period} It moves on by halves, so the step is near its middle. */
function periodOf({ run, step }, span, width) {
  const length = clamp(span, 1, Math.max(1, run.last - run.first));
  const half = Math.ceil(length / 2);
  const from = clamp((Math.round(step / half) - 1) * half, run.first, Math.max(run.first, run.last - length));
  return {
    from,
    to: from + length,
    x: (time) => TIMELINES_LEFT + ((time - from) / length) * (width - TIMELINES_LEFT - 24),
  };
}

/** @type {(moment: Moment, cores: number[], span: number, sheet: Sheet) => SVGElement} `span` is the most steps to show. */
export function drawCores(moment, cores, span, { width, actions }) {
  const { run } = moment;
  const period = periodOf(moment, span, width);
  const { from, to, x } = period;
  const [top, height] = [TIME_AXIS_HEIGHT, laneHeight(cores.length)];
  const key = `${from} ${to} ${width}`;
  if (laneCache.key !== key) Object.assign(laneCache, { key, drawn: new Map() });
  const lanes = cores.map((core, at) => {
    const lane = laneCache.drawn.get(core) ?? drawLane(run, core, period, height);
    laneCache.drawn.set(core, lane);
    const area = { x: x(from), y: 0, width: x(to) - x(from), height };
    return svg("g", { transform: `translate(0 ${top + at * height})`, "data-core": core }, [
      caption({ x: x(from) - 8, y: height / 2 }, `core ${core}`, `small end ${core === moment.chosen ? "name" : ""}`),
      lane,
      hitArea(area, (share) => actions.go(from + Math.ceil(share.x * (to - from)), core)),
    ]);
  });
  /** @type {(at: number, kind: string) => SVGElement} */
  const upright = (at, kind) => segment({ x: at, y: top - 3 }, { x: at, y: top + cores.length * height + 3 }, kind);
  /** @param {number} time */
  const isShown = (time) => time >= from && time <= to;
  const meetings = run.barriers.map(({ time }) => time).filter(isShown);
  const barriers = [...new Set(meetings.map((time) => Math.round(x(time))))].map((at) => upright(at, "barrier"));
  const axis = ticksOf(from, to, Math.floor(width / 110)).flatMap((time) => [
    caption({ x: x(time), y: top - 22 }, numberText(time), "label tick"),
    segment({ x: x(time), y: top - 13 }, { x: x(time), y: top - 7 }, "rule"),
  ]);
  const part = cores.length < run.opening.processors && `${cores.length} of ${counted(run.opening.processors, "core")}`;
  // Each half of a race is marked when it happened.
  const crosses = cores.map((core, at) => {
    const step = moment.clashing.find(({ processor }) => processor === core)?.step ?? moment.step;
    return moment.isFaulty(core) && isShown(step) && cross({ x: x(step), y: top + (at + 0.5) * height });
  });
  return svg("g", { "data-timelines": "" }, [
    caption({ x: x(from) - 22, y: top - 22 }, "step", "label end"),
    segment({ x: x(from), y: top - 7 }, { x: x(to), y: top - 7 }, "rule"),
    ...axis,
    // Many barriers would hide the lanes.
    ...(barriers.length > MOST_BARRIERS_ON_TOP ? [...barriers, ...lanes] : [...lanes, ...barriers]),
    part && caption({ x: 14, y: top + cores.length * height + 11 }, part, "label start"),
    upright(x(moment.step), "cursor"),
    svg("path", { d: `M${x(moment.step)} ${top - 1}l-6-9h12z`, class: "cursor" }),
    ...crosses,
  ]);
}
