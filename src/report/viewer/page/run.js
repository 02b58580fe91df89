// The traced run, indexed for jumping about in it.

import { History, entry } from "./history.js";
import { leavesOf, prefix } from "./values.js";

/** One thread of control: the machine's, or a core's. */
class Thread {
  /** @type {Operation[]} Those that take a step. */
  steps = [];
  /** @type {Stretch[]} */
  phases = [];

  /** @param {number} step */
  latest(step) {
    return prefix(this.steps, (operation) => operation.time < step) - 1;
  }

  /** @type {(phase: number, time: number, end: number) => void} */
  enter(phase, time, end) {
    const open = this.phases.at(-1);
    if (open?.phase === phase) return;
    if (open?.from === time) this.phases.pop();
    else if (open) open.to = time;
    this.phases.push({ from: time, to: end, phase });
  }
}

export class Run {
  /** @param {Opening} opening @param {Operation[]} operations @param {Closing} closing */
  constructor(opening, operations, closing) {
    this.opening = opening;
    this.closing = closing;
    this.onCores = opening.machine === "cores";
    this.history = new History(opening);
    this.variables = leavesOf(opening.variables);
    this.fields = opening.arrays.map((array) => leavesOf(array.words));
    this.steps = operations.filter((operation) => operation.cost > 0);
    this.barriers = operations.filter((operation) => operation.op === "barrier");
    /** @type {Map<number, Thread>} */
    this.threads = new Map();
    this.first = closing.from;
    this.last = this.steps.slice(-1).reduce((last, { time, cost }) => Math.max(last, time + cost), closing.to);
    /** The fault, if it lies in the part that was kept. */
    this.fault = closing.fault && closing.fault.step <= this.last ? closing.fault : undefined;
    const final = this.steps.at(-1);
    const onMemory = this.fault?.location && final && final.time + 1 === this.fault.step;
    /** The operation whose access broke the rule. Its writes never happened. */
    this.culprit = onMemory ? final : undefined;
    /** The most characters of a value in memory, which sets the width of the drawings' boxes. */
    this.digits = 1;
    /** @type {Map<number, number[]>} How often each outermost phase assigns each variable. */
    this.assignments = new Map();
    this.outermost = opening.phases.map((_, phase) => this.nesting(phase)[0] ?? 0);

    for (const operation of operations) this.add(operation);
    for (const array of opening.arrays) for (const value of array.start) this.measure(value);
  }

  /** @param {Operation} operation */
  add(operation) {
    for (const write of operation.writes ?? []) this.measure(write[4]);
    if (this.onCores && !operation.by) return;
    const owner = this.owner(operation.by?.[0]?.[0] ?? 0);
    this.history.add(operation, owner, operation === this.culprit);
    const thread = this.threads.get(owner) ?? entry(this.threads, owner, new Thread());
    thread.enter(operation.phase, operation.time, this.last);
    if (operation.cost > 0) thread.steps.push(operation);
    for (const [variable] of operation.sets ?? []) {
      const counts = entry(this.assignments, this.outermost[operation.phase], []);
      counts[variable] = (counts[variable] ?? 0) + 1;
    }
  }

  /** @param {Word} value */
  measure(value) {
    this.digits = Math.max(this.digits, String(value).length);
  }

  /** @param {number} processor */
  owner(processor) {
    return this.onCores ? processor : 0;
  }

  /** @param {number} processor */
  thread(processor) {
    return this.threads.get(this.owner(processor)) ?? new Thread();
  }

  /** @type {(step: number) => Operation[]} All that goes on in a step. */
  during(step) {
    const end = prefix(this.steps, ({ time }) => time < step);
    let start = end;
    while (start > 0 && this.steps[start - 1].time + this.steps[start - 1].cost >= step) start -= 1;
    return this.steps.slice(start, end);
  }

  /** @type {(phase: number) => number[]} The phases around one and itself, without the whole run. */
  nesting(phase) {
    const { parent } = this.opening.phases[phase];
    return parent === null ? [] : [...this.nesting(parent), phase];
  }

  /** @type {(step: number, processor: number) => number} */
  phaseAt(step, processor) {
    const { phases } = this.thread(processor);
    return phases[prefix(phases, ({ from }) => from < step) - 1]?.phase ?? 0;
  }

  /** @type {(array: number, index: number, path: string) => string} A word as the program names it. */
  location(array, index, path) {
    const { name, single } = this.opening.arrays[array];
    return single ? name + path : `${name}[${index}]${path}`;
  }

  /** @type {(step: number, processor: number, by: number) => number} Passes over steps that were left out. */
  nextStep(step, processor, by) {
    if (this.steps.length === 0) return this.nextPhase(step, processor, by);
    if (by > 0) {
      const next = this.steps[prefix(this.steps, ({ time, cost }) => time + cost <= step)];
      return next ? Math.max(step + 1, next.time + 1) : this.last;
    }
    const earlier = this.steps[prefix(this.steps, ({ time }) => time < step - 1) - 1];
    return earlier ? Math.min(step - 1, earlier.time + earlier.cost) : this.first;
  }

  /** @type {(step: number, processor: number, by: number) => number} The first step of another line. */
  nextLine(step, processor, by) {
    const thread = this.thread(processor);
    /** @param {number} at */
    const lineOf = (at) => {
      const site = this.closing.sites[thread.steps[at]?.site];
      return site && `${site.file} ${site.line}`;
    };
    /** @type {(start: number) => number} */
    const leave = (start) => {
      let at = start + by;
      while (lineOf(at) && lineOf(at) === lineOf(start)) at += by;
      return at;
    };
    const other = leave(thread.latest(step));
    if (!lineOf(other)) return by > 0 ? this.last : this.first;
    return thread.steps[by > 0 ? other : leave(other) + 1].time + 1;
  }

  /** @type {(step: number, processor: number, by: number) => number} The next or last step that changes the phase. */
  nextPhase(step, processor, by) {
    const starts = this.thread(processor).phases.map(({ from }) => from + 1);
    if (by > 0) return starts.find((start) => start > step) ?? this.last;
    return starts.findLast((start) => start < step) ?? this.first;
  }

  /** @type {(step: number, processor: number, phase: number) => number} Its next entry, or else its first. */
  stepOfPhase(step, processor, phase) {
    const { phases } = this.thread(processor);
    /** @param {Stretch | undefined} stretch */
    const inside = (stretch) =>
      stretch && (phase === 0 ? stretch.phase === 0 : this.nesting(stretch.phase).includes(phase));
    const entries = phases
      .filter((stretch, at) => inside(stretch) && !inside(phases[at - 1]))
      .map(({ from }) => from + 1);
    return entries.find((start) => start > step) ?? entries[0] ?? step;
  }

  /** @type {(step: number, processor: number, file: number, line: number) => Operation | undefined} Its next visit. */
  visit(step, processor, file, line) {
    const { sites } = this.closing;
    /** @param {Operation | undefined} operation */
    const here = (operation) => operation && sites[operation.site].file === file && sites[operation.site].line === line;
    const { steps } = this.thread(processor);
    const visits = steps.filter((operation, at) => here(operation) && !here(steps[at - 1]));
    return visits.find(({ time }) => time >= step) ?? visits[0] ?? this.steps.find(here);
  }
}
