// What the diagram and the values can show: a row of words, which is an array's field or a variable of each processor.

import { eachOf, entry, isExtreme } from "../values.js";

/** @typedef {import("./run.js").Run} Run */
/** @typedef {ArraySubject | VariableSubject} Subject */
/** @typedef {{ column: number, processor: number, change?: Change }} Write */

/** @type {(values: Iterable<Word>) => { low: number, high: number }} Without `INT_MIN` and `INT_MAX`. */
function rangeOf(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!isExtreme(value)) [low, high] = [Math.min(low, Number(value)), Math.max(high, Number(value))];
  }
  return low > high ? { low: 0, high: 0 } : { low, high };
}

export class ArraySubject {
  byProcessor = false;

  /** @param {Run} run @param {number} array @param {Leaf} leaf */
  constructor(run, array, leaf) {
    this.run = run;
    this.array = array;
    this.leaf = leaf;
    this.memory = run.opening.arrays[array];
    this.name = this.memory.name + leaf.name;
    this.length = this.memory.length;
    this.boolean = leaf.boolean;
  }

  /** @type {(column: number) => string} */
  label(column) {
    return this.run.location(this.array, column, this.leaf.name);
  }

  /** @type {(column: number, step: number) => Known | undefined} Nothing for a word that is still unwritten. */
  value(column, step) {
    const known = this.run.history.word(this.array, column, this.leaf.first, step);
    return known.step === 0 && !this.memory.input ? undefined : known;
  }

  /** The least and the greatest value of the whole run, so that a value keeps its colour. */
  range() {
    const start = this.memory.start.filter((_, offset) => offset % this.memory.words.length === this.leaf.first);
    const written = this.run.operations.flatMap(({ writes = [] }) => writes.filter((write) => this.holds(write)));
    return rangeOf([...start, ...written.map((write) => write[4])]);
  }

  /** @type {(touch: Touched) => boolean} */
  holds([, array, , word]) {
    return array === this.array && word === this.leaf.first;
  }

  /** @type {(change: Change) => boolean} */
  isSetBy() {
    return false;
  }

  /** @type {(operation: Operation) => Write[]} */
  writes(operation) {
    const writes = operation === this.run.culprit ? [] : (operation.writes ?? []);
    return writes.filter((write) => this.holds(write)).map(([processor, , column]) => ({ column, processor }));
  }

  /** @type {(operation: Operation) => number[]} The columns that it reads. */
  reads({ reads = [] }) {
    return reads.filter((read) => this.holds(read)).map((read) => read[2]);
  }
}

/** A variable of a machine in lock step, through all the expansions of its function. */
export class VariableSubject {
  byProcessor = true;
  /** @type {Set<number>} Its number in each expansion. */
  numbers = new Set();

  /** @param {Run} run @param {Leaf} leaf */
  constructor(run, leaf) {
    this.run = run;
    this.name = leaf.owner === "main" ? leaf.name : `${leaf.name} in ${leaf.owner}`;
    this.length = run.opening.processors;
    this.boolean = leaf.boolean;
  }

  /** @type {(column: number) => string} */
  label(column) {
    return `${this.name} of ${this.run.opening.noun} ${column}`;
  }

  /** @type {(column: number, step: number) => Known | undefined} Nothing where it is unset or out of scope. */
  value(column, step) {
    let found;
    for (const number of this.numbers) found = this.run.history.variable("0 0", number, column, step) ?? found;
    return found;
  }

  range() {
    const changes = this.run.operations.flatMap(({ sets = [] }) => sets.filter((change) => this.isSetBy(change)));
    return rangeOf(changes.flatMap(([, values]) => values));
  }

  /** @type {(touch: Touched) => boolean} */
  holds() {
    return false;
  }

  /** @type {(change: Change) => boolean} */
  isSetBy([, , variable]) {
    return variable !== null && this.numbers.has(variable);
  }

  /** @type {(operation: Operation) => Write[]} */
  writes({ sets = [], by = [] }) {
    const changes = sets.filter((change) => this.isSetBy(change));
    return changes.flatMap((change) =>
      eachOf(change[3] ?? by).map((column) => ({ column, processor: column, change })),
    );
  }

  /** @type {(operation: Operation) => number[]} The processors whose value it uses. */
  reads(user) {
    const { uses = [], by = [], links } = user;
    /** @type {(register: number | null, processor: number | undefined) => boolean} */
    const isOwn = (register, processor) => {
      const made = processor === undefined ? undefined : this.run.flow.definition({ register, processor, user });
      return made !== undefined && this.isSetBy(made.change);
    };
    if (links) return isOwn(uses[0], links[0][0]) ? links.map(([from]) => from) : [];
    return uses.some((register) => isOwn(register, by[0]?.[0])) ? eachOf(by) : [];
  }
}

/** @type {(run: Run) => Subject[]} Those that say most about the algorithm come first. A `wide` is none. */
export function subjectsOf(run) {
  const { hasLinks, processors } = run.opening;
  /** @type {Map<Subject, number>} */
  const weights = new Map();
  run.fields.forEach((leaves, array) => {
    const width = run.opening.arrays[array].words.length;
    const writes = leaves.map(() => 0);
    for (const [offset, changes] of run.history.memory[array]) {
      writes[leaves.findLastIndex(({ first }) => first <= offset % width)] += changes.length;
    }
    leaves.forEach((leaf, at) => leaf.count === 1 && weights.set(new ArraySubject(run, array, leaf), writes[at]));
  });
  /** @type {Map<string, VariableSubject>} */
  const named = new Map();
  const inLockStep = processors > 1 && !run.onCores;
  for (const leaf of run.variables.filter(({ uniform, count }) => inLockStep && !uniform && count === 1)) {
    const { assignments, steps } = run.history.usage("0 0", leaf.first, run.last);
    if (assignments === 0) continue;
    const subject = entry(named, `${leaf.owner} ${leaf.name}`, new VariableSubject(run, leaf));
    subject.numbers.add(leaf.first);
    // The state of an algorithm lives long and changes often, and a helper's variable only does the second.
    weights.set(
      subject,
      (weights.get(subject) ?? 0) + (leaf.boolean ? 0 : steps * Math.log2(1 + assignments / processors)),
    );
  }
  // A network computes in its variables, and the other machines in memory.
  /** @param {Subject} subject */
  const suits = (subject) => Number(subject.byProcessor === hasLinks && subject.length > 1);
  return [...weights].sort(([a, x], [b, y]) => suits(b) - suits(a) || y - x).map(([subject]) => subject);
}
