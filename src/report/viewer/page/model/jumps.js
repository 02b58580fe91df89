// Where each way of stepping leads.

import { prefix } from "../values.js";

/** @typedef {import("./run.js").Run} Run */
/** @typedef {{ run: Run, step: number, chosen: number, loop: number | undefined }} Position */

/** @type {(from: Position, starts: Iterable<number>, by: number) => number} The nearest of some steps, one way. */
function nearest({ run, step }, starts, by) {
  let found = by > 0 ? run.last : run.first;
  for (const start of starts) if ((start - step) * by > 0 && (start - found) * by < 0) found = start;
  return found;
}

/** @type {(from: Position, by: number) => number} Passes over steps that were left out. */
function byStep(from, by) {
  const { run, step } = from;
  if (run.steps.length === 0) return byPhase(from, by);
  if (by > 0) {
    const next = run.steps[prefix(run.steps, ({ time, cost }) => time + cost <= step)];
    return next ? Math.max(step + 1, next.time + 1) : run.last;
  }
  const earlier = run.steps[prefix(run.steps, ({ time }) => time < step - 1) - 1];
  return earlier ? Math.min(step - 1, earlier.time + earlier.cost) : run.first;
}

/** @type {(from: Position, by: number) => number} The first step of another line. */
function byLine({ run, step, chosen }, by) {
  const thread = run.thread(chosen);
  /** @param {number} at */
  const lineOf = (at) => {
    const site = run.closing.sites[thread.steps[at]?.site];
    return site && `${site.file} ${site.line}`;
  };
  /** @type {(start: number) => number} */
  const leave = (start) => {
    let at = start + by;
    while (lineOf(at) && lineOf(at) === lineOf(start)) at += by;
    return at;
  };
  const other = leave(thread.latest(step));
  if (!lineOf(other)) return by > 0 ? run.last : run.first;
  return thread.steps[by > 0 ? other : leave(other) + 1].time + 1;
}

/** @type {(from: Position, by: number) => number} The first step of a round of the chosen loop, or of any. */
function byRound(from, by) {
  const { run, chosen, loop } = from;
  const rounds = run
    .thread(chosen)
    .rounds.filter(({ head }) => (loop === undefined ? run.loops.has(head) : head === loop));
  const starts = rounds.map((round) => round.from + 1);
  return nearest(from, starts, by);
}

/** @type {(from: Position, by: number) => number} The first step of another phase. */
function byPhase(from, by) {
  const starts = from.run.thread(from.chosen).phases.map((stretch) => stretch.from + 1);
  return nearest(from, starts, by);
}

export const JUMPS = { step: byStep, line: byLine, round: byRound, phase: byPhase };

/** @type {(from: Position, phase: number) => number} Its next entry, or else its first. */
export function stepOfPhase({ run, step, chosen }, phase) {
  const { phases } = run.thread(chosen);
  /** @param {Stretch | undefined} stretch */
  const inside = (stretch) =>
    stretch && (phase === 0 ? stretch.phase === 0 : run.nesting(stretch.phase).includes(phase));
  const entries = phases
    .filter((stretch, at) => inside(stretch) && !inside(phases[at - 1]))
    .map(({ from }) => from + 1);
  return entries.find((start) => start > step) ?? entries[0] ?? step;
}

/**
 * A line's next visit, or else its first. On cores it is the chosen core's, if that ever comes there.
 * @type {(from: Position, file: number, line: number) => [step: number, processor: number] | undefined}
 */
export function visitOf({ run, step, chosen }, file, line) {
  const { sites } = run.closing;
  /** @param {Operation | undefined} operation */
  const here = (operation) => operation && sites[operation.site].file === file && sites[operation.site].line === line;
  /** @type {(processor: number) => [number, number][]} */
  const visitsBy = (processor) => {
    const { steps } = run.thread(processor);
    // Each meeting at a barrier is a visit, even if no other line lies between two.
    const starts = steps.filter((own, at) => here(own) && (own.op === "barrier" || !here(steps[at - 1])));
    return starts.map(({ time }) => [time + 1, processor]);
  };
  const own = visitsBy(chosen);
  const visits = own.length > 0 ? own : [...run.threads.keys()].flatMap(visitsBy).sort(([a], [b]) => a - b);
  return visits.find(([start]) => start > step) ?? visits[0];
}
