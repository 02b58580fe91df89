// Every value that a variable or a word of memory ever had, so that any step can be shown at once.

import { countOf, entry, prefix, rank } from "../values.js";

/**
 * An assignment, or without `values` the end of a variable's scope.
 * @typedef {{ time: number, step: number | null, lanes?: Lanes, values?: Word[] }} Assignment
 */

export class History {
  /** @param {Opening} opening */
  constructor(opening) {
    this.opening = opening;
    /** @type {Map<string, Map<number, Assignment[]>>} By thread of control and depth of recursion, then by variable. */
    this.frames = new Map();
    /** @type {Map<number, (Known & { time: number })[]>[]} By array, then by word. */
    this.memory = opening.arrays.map(() => new Map());
  }

  /** @type {(operation: Operation, thread: number, faulted: boolean) => void} */
  add(operation, thread, faulted) {
    const time = operation.time + operation.cost;
    const step = operation.op === "resume" ? null : time;
    if (operation.drops || operation.sets) {
      const frame = entry(this.frames, `${thread} ${operation.depth}`, new Map());
      for (const variable of operation.drops ?? []) entry(frame, variable, []).push({ time, step });
      for (const [, values, variable, on] of operation.sets ?? []) {
        if (variable === null) continue;
        const lanes = this.opening.variables[variable].uniform ? undefined : (on ?? operation.by);
        entry(frame, variable, []).push({ time, step, lanes, values });
      }
    }
    for (const [processor, array, index, word, value] of faulted ? [] : (operation.writes ?? [])) {
      this.changesOf(array, index, word).push({
        time,
        step,
        value,
        processor,
        writer: step === null ? undefined : operation,
      });
    }
    // A read shows what a processor outside the trace has written.
    for (const [, array, index, word, value] of this.opening.part ? (operation.reads ?? []) : []) {
      if (this.word(array, index, word, time).value !== value) {
        this.changesOf(array, index, word).push({ time, step: null, value });
      }
    }
  }

  /** @type {(array: number, index: number, word: number) => (Known & { time: number })[]} */
  changesOf(array, index, word) {
    return entry(this.memory[array], index * this.opening.arrays[array].words.length + word, []);
  }

  /** @type {(array: number, index: number, word: number, time: number) => Known} */
  word(array, index, word, time) {
    const { words, start } = this.opening.arrays[array];
    const offset = index * words.length + word;
    const changes = this.memory[array].get(offset) ?? [];
    return changes[prefix(changes, (change) => change.time <= time) - 1] ?? { value: start[offset] ?? 0, step: 0 };
  }

  /** @type {(frame: string, time: number) => Set<number>} */
  inScope(frame, time) {
    const variables = [...(this.frames.get(frame) ?? [])];
    const alive = variables.filter(
      ([, changes]) => changes[prefix(changes, (change) => change.time <= time) - 1]?.values,
    );
    return new Set(alive.map(([variable]) => variable));
  }

  /** @type {(frame: string, variable: number, end: number) => { assignments: number, steps: number }} Its life. */
  usage(frame, variable, end) {
    const changes = this.frames.get(frame)?.get(variable) ?? [];
    const usage = { assignments: 0, steps: 0 };
    changes.forEach(({ time, lanes = [], values }, at) => {
      usage.assignments += countOf(lanes);
      if (values) usage.steps += (changes[at + 1]?.time ?? end) - time;
    });
    return usage;
  }

  /** @type {(frame: string, variable: number, processor: number, time: number) => Known | undefined} */
  variable(frame, variable, processor, time) {
    const changes = this.frames.get(frame)?.get(variable) ?? [];
    for (let at = prefix(changes, (change) => change.time <= time) - 1; at >= 0; at -= 1) {
      const { lanes, values, step } = changes[at];
      // What is assigned in the last step of its scope can still be seen in that step.
      if (!values && changes[at - 1]?.time === time) continue;
      if (!values) return undefined;
      const place = lanes ? rank(lanes, processor) : 0;
      if (place >= 0) return { value: values[values.length === 1 ? 0 : place], step, processor };
    }
    return undefined;
  }
}
