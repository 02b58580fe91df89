// The traced run, indexed for jumping about in it.

import { eachOf, entry, leavesOf, prefix, wordText } from "../values.js";
import { Flow } from "./flow.js";
import { History } from "./history.js";
import { Streams } from "./streams.js";
import { Thread } from "./thread.js";

export class Run {
  /** @param {Opening} opening @param {Operation[]} operations @param {Closing} closing */
  constructor(opening, operations, closing) {
    this.opening = opening;
    this.operations = operations;
    this.closing = closing;
    this.onCores = opening.machine === "cores";
    /** @type {string[][]} Each file's lines. */
    this.texts = opening.files.map(({ text }) => text.replace(/\n$/, "").split(/\r?\n/));
    this.history = new History(opening);
    this.flow = new Flow(this);
    this.variables = leavesOf(opening.variables);
    this.fields = opening.arrays.map((array) => leavesOf(array.words));
    this.steps = operations.filter((operation) => operation.cost > 0);
    this.barriers = operations.filter((operation) => operation.op === "barrier");
    this.exchanges = this.steps.filter((operation) => operation.links);
    this.prints = operations.filter((operation) => operation.prints);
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

    operations.forEach((operation, order) => this.add(Object.assign(operation, { order })));
    for (const array of opening.arrays) for (const value of array.start) this.measure(value);
    /** @type {Streams[]} Those of each array of a systolic grid. */
    this.streams =
      opening.machine === "systolic_grid" ? opening.arrays.map((_, array) => new Streams(this, array)) : [];
    /** The loops that ever take a second round. A `par` with a processor for each index is none to its reader. */
    this.loops = new Set(
      [...this.threads.values()].flatMap(({ rounds }) =>
        rounds.filter(({ number }) => number > 1).map(({ head }) => head),
      ),
    );
  }

  /** @param {Operation} operation */
  add(operation) {
    /** @param {number} owner */
    const threadOf = (owner) => this.threads.get(owner) ?? entry(this.threads, owner, new Thread());
    for (const write of operation.writes ?? []) this.measure(write[4]);
    if (this.onCores && !operation.by) {
      for (const core of eachOf(this.opening.recorded)) threadOf(core).addBarrier(operation, core);
      return;
    }
    const owner = this.owner(operation.by?.[0]?.[0] ?? 0);
    this.history.add(operation, owner, operation === this.culprit);
    this.flow.add(operation, owner);
    threadOf(owner).add(operation, this.last);
    for (const [, , variable] of operation.sets ?? []) {
      if (variable === null) continue;
      const counts = entry(this.assignments, this.outermost[operation.phase], []);
      counts[variable] = (counts[variable] ?? 0) + 1;
    }
  }

  /** @param {Word} value */
  measure(value) {
    this.digits = Math.max(this.digits, wordText(value).length);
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

  /** @type {(step: number, processor: number) => Round[]} Outermost first. */
  roundsAt(step, processor) {
    return this.thread(processor)
      .roundsAt(step)
      .filter(({ head }) => this.loops.has(head));
  }

  /** @type {(array: number, index: number, path: string) => string} A word as the program names it. */
  location(array, index, path) {
    const { name, single } = this.opening.arrays[array];
    return single ? name + path : `${name}[${this.indicesOf(array, index).join("][")}]${path}`;
  }

  /** @type {(array: number, index: number) => number[]} In a matrix, the row and the column. */
  indicesOf(array, index) {
    const { columns } = this.opening.arrays[array];
    return columns ? [Math.floor(index / columns), index % columns] : [index];
  }

  /** @type {(array: number, processor: number) => number | undefined} The element that a processor of a network holds. */
  ownIndex(array, processor) {
    const { length } = this.opening.arrays[array];
    // Only on a grid does a matrix keep its shape.
    const [side, columns] = [this.opening.columns, this.opening.hasRows ? this.opening.arrays[array].columns : null];
    const index = columns ? Math.floor(processor / side) * columns + (processor % side) : processor;
    return index < length && processor % side < (columns ?? side) ? index : undefined;
  }

  /** @type {(step: number, processor: number) => { step: number, text: string }[]} Its lines so far. */
  printedBy(step, processor) {
    const sofar = this.prints.filter(({ time }) => time <= step);
    return sofar.flatMap(({ time, prints = [] }) =>
      prints.filter(([own]) => own === processor).map(([, text]) => ({ step: time, text })),
    );
  }

  /** @param {Site} site `line 12`, and outside the top file `line 12 of lib/sort.lks`. */
  lineName({ file, line }) {
    return `line ${line}${file > 0 ? ` of ${this.opening.files[file].name}` : ""}`;
  }

  /** @type {(site: Site) => string | undefined} The head of a loop with its keyword, if the site is one. */
  loopAt({ file, line, from, code }) {
    const keyword = this.texts[file][line - 1]?.slice(0, from).match(/\b(for|par|while)[\s(]+$/)?.[1];
    // The place of a range ends inside the brackets of `reverse`.
    return keyword && `${keyword} ${code}${/ in reverse ?\(/.test(code) ? ")" : ""}`;
  }
}
