// Time from left to right: the phases and the active processors under the scrubber, and the cores' timelines.

import { svg, zoom } from "./dom.js";
import { caption, cross, segment } from "./shapes.js";
import { clamp, countOf, prefix, shorten } from "./values.js";

/** @typedef {import("./run.js").Run} Run */
/** @typedef {import("./moment.js").Moment} Moment */

/** Pale, so that a phase's name can be read on it. */
const PHASE_COLOURS = ["#a9d6f3", "#f5cf85", "#9fdcc6", "#e8bdd6", "#f3ec9b", "#c9cdf2", "#d5dae1"];
const [BAND_HEIGHT, MOST_BANDS, ACTIVITY_HEIGHT] = [20, 3, 34];
const [CORE_HEIGHT, CORES_LEFT, CORES_TOP] = [26, 128, 20];

/** @type {(run: Run, phase: number) => string} Phases of one name have one colour. */
function colourOf({ opening: { phases } }, phase) {
  const names = [...new Set(phases.map(({ name }) => name))];
  return PHASE_COLOURS[(names.indexOf(phases[phase].name) + PHASE_COLOURS.length - 1) % PHASE_COLOURS.length];
}

/** @type {(run: Run, left: number, width: number) => (time: number) => number} */
const scaleOf = (run, left, width) => (time) => left + ((time - run.first) / Math.max(1, run.last - run.first)) * width;

/** @type {(stretches: Stretch[], next: Stretch) => void} Adds one, as part of the last if it goes on from it. */
function extend(stretches, next) {
  const open = stretches.at(-1);
  if (open?.phase === next.phase && open.to === next.from) open.to = next.to;
  else stretches.push(next);
}

/** @type {(run: Run, processor: number) => Stretch[][]} The phases at each level of nesting. */
function bandsOf(run, processor) {
  /** @type {Stretch[][]} */
  const bands = [];
  for (const stretch of run.thread(processor).phases) {
    run
      .nesting(stretch.phase)
      .slice(0, MOST_BANDS)
      .forEach((phase, level) => extend((bands[level] ??= []), { ...stretch, phase }));
  }
  return bands;
}

/** @type {(canvas: HTMLCanvasElement, run: Run, processor: number) => void} */
export function drawChart(canvas, run, processor) {
  const bands = bandsOf(run, processor);
  const traced = countOf(run.opening.recorded);
  const [width, height] = [
    canvas.clientWidth / zoom(),
    bands.length * BAND_HEIGHT + (traced > 1 ? ACTIVITY_HEIGHT : 12),
  ];
  const density = zoom() * devicePixelRatio;
  canvas.style.height = `${height * zoom()}px`;
  [canvas.width, canvas.height] = [width * density, height * density];
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(density, density);
  pen.font = "13px system-ui, sans-serif";
  pen.textBaseline = "middle";
  pen.fillStyle = "#f1f3f6";
  pen.fillRect(0, 0, width, height);
  const x = scaleOf(run, 2, width - 4);

  bands.forEach((band, level) => {
    for (const { from, to, phase } of band) {
      const room = x(to) - x(from);
      pen.fillStyle = colourOf(run, phase);
      pen.fillRect(x(from), level * BAND_HEIGHT, room > 4 ? room - 1 : room, BAND_HEIGHT - 1);
      pen.fillStyle = "#1a2230";
      if (room > 30)
        pen.fillText(
          shorten(run.opening.phases[phase].name, Math.floor((room - 6) / 7.5)),
          x(from) + 4,
          (level + 0.5) * BAND_HEIGHT,
        );
    }
  });

  pen.fillStyle = "#b4c2d4";
  // One processor is always active, which tells nothing.
  const columns = traced > 1 ? Math.min(Math.floor(width / 4), run.last - run.first) : 0;
  for (let column = 0; column < columns; column += 1) {
    const [from, to] = [column, column + 1].map(
      (edge) => run.first + Math.round((edge * (run.last - run.first)) / columns),
    );
    const [start, end] = [from, to].map((edge) => prefix(run.steps, ({ time }) => time < edge));
    // At a barrier all cores work throughout. Any other long operation has one at work after its first step.
    const work = run.steps
      .slice(start, end)
      .reduce((sum, { active, cost }) => sum + active + (cost - 1) * (run.onCores ? active : 1), 0);
    const bar = Math.min(1, work / (to - from) / traced) * (ACTIVITY_HEIGHT - 3);
    const [left, right] = [from, to].map((edge) => Math.round(x(edge) * density) / density);
    pen.fillRect(left, height - bar, right - left, bar);
  }
  if (columns > 0) {
    const label = `active ${run.opening.noun}s`;
    pen.fillStyle = "#ffffffd0";
    pen.fillRect(8, height - 20, pen.measureText(label).width + 10, 17);
    pen.fillStyle = "#1a2230";
    pen.fillText(label, 13, height - 11);
  }
  if (run.fault) {
    pen.fillStyle = "#c03d00";
    pen.fillRect(x(run.fault.step) - 7, 0, 9, height);
  }
}

/** Each core's line of the timelines, which changes only with the window's width. */
const coreLines = { width: 0, /** @type {Map<number, SVGElement>} */ drawn: new Map() };

/** @type {(run: Run, core: number, x: (time: number) => number) => SVGElement} */
function drawCoreLine(run, core, x) {
  /** @type {Stretch[]} */
  const busy = [];
  for (const { time, phase } of run.thread(core).steps) {
    const open = busy.at(-1);
    // A stretch too short to see takes in what follows it.
    const unseen = open && x(time) - x(open.from) < 1.5;
    if (unseen) open.to = time + 1;
    else extend(busy, { from: time, to: time + 1, phase: run.outermost[phase] });
  }
  const y = CORE_HEIGHT / 2;
  const bars = busy.flatMap(({ from, to, phase }) => {
    const width = x(to) - x(from);
    const name = phase === 0 ? "" : shorten(run.opening.phases[phase].name, Math.floor(width / 8.5));
    return [
      svg("rect", {
        x: x(from),
        y: 3,
        width,
        height: CORE_HEIGHT - 6,
        fill: colourOf(run, phase),
        stroke: "#566173",
        "stroke-width": 0.6,
      }),
      width > 30 && svg("text", { x: x(from) + width / 2, y, style: "font-size:13px" }, [name]),
    ];
  });
  return svg("g", {}, [segment({ x: x(run.first), y }, { x: x(run.last), y }, "waiting"), ...bars]);
}

/** @param {number} cores */
export const coresHeight = (cores) => CORES_TOP + cores * CORE_HEIGHT + 16;

/** @type {(moment: Moment, cores: number[], width: number, actions: Actions) => SVGElement[]} */
export function drawCores(moment, cores, width, actions) {
  const { run } = moment;
  const top = CORES_TOP;
  const span = width - CORES_LEFT - 20;
  const x = scaleOf(run, CORES_LEFT, span);
  if (coreLines.width !== width) Object.assign(coreLines, { width, drawn: new Map() });
  const lines = cores.map((core, at) => {
    const line = coreLines.drawn.get(core) ?? drawCoreLine(run, core, x);
    coreLines.drawn.set(core, line);
    /** @param {MouseEvent} event */
    const click = (event) => {
      const { left, width: pixels } = /** @type {Element} */ (event.currentTarget).getBoundingClientRect();
      actions.go(run.first + Math.ceil(clamp((event.clientX - left) / pixels, 0, 1) * (run.last - run.first)), core);
    };
    return svg("g", { transform: `translate(0 ${top + at * CORE_HEIGHT})` }, [
      caption({ x: CORES_LEFT - 8, y: CORE_HEIGHT / 2 }, `core ${core}`, core === moment.chosen ? "name end" : "end"),
      line,
      svg("rect", {
        x: CORES_LEFT,
        width: span,
        height: CORE_HEIGHT,
        fill: "transparent",
        class: "link",
        "data-core": core,
        click,
      }),
    ]);
  });
  const bottom = top + cores.length * CORE_HEIGHT;
  /** @type {(at: number, kind: string) => SVGElement} */
  const upright = (at, kind) => segment({ x: at, y: top - 3 }, { x: at, y: bottom + 3 }, kind);
  const barriers = [...new Set(run.barriers.map(({ time }) => Math.round(x(time))))].map((at) =>
    upright(at, "barrier"),
  );
  const now = x(moment.step);
  const pointer = svg("path", { d: `M${now} ${top - 1}l-7-10h14z`, class: "cursor" });
  // Each half of a race is marked when it happened.
  const crosses = cores.map((core, at) => {
    const step = moment.accesses.find(({ faulty, processor }) => faulty && processor === core)?.step ?? moment.step;
    return moment.isFaulty(core) && cross({ x: x(step), y: top + (at + 0.5) * CORE_HEIGHT });
  });
  return [...barriers, ...lines, upright(now, "cursor"), pointer, ...crosses.filter((mark) => mark !== false)];
}
