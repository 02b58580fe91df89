// The chart under the scrubber: the phases, the active processors and an axis of steps.

import { zoom } from "./dom.js";
import { phaseColour } from "./draw/colours.js";
import { countOf, numberText, prefix, shorten, ticksOf } from "./values.js";

/** @typedef {import("./model/run.js").Run} Run */

const [BAND_HEIGHT, MOST_BANDS, ACTIVITY_HEIGHT, TICKS_HEIGHT] = [20, 3, 28, 15];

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
  canvas.style.height = `${(height + TICKS_HEIGHT) * zoom()}px`;
  [canvas.width, canvas.height] = [width * density, (height + TICKS_HEIGHT) * density];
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
      pen.fillStyle = phaseColour(run, phase);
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
  pen.fillStyle = "#566173";
  for (const step of ticksOf(run.first, run.last, Math.floor(width / 110))) {
    const text = step === run.first ? `step ${numberText(step)}` : numberText(step);
    pen.fillRect(x(step) - 0.5, height, 1, 8);
    if (x(step) + 4 + pen.measureText(text).width < width) pen.fillText(text, x(step) + 4, height + 9);
  }
  if (run.fault) {
    pen.fillStyle = "#c03d00";
    pen.fillRect(x(run.fault.step) - 7, 0, 9, height);
  }
}
