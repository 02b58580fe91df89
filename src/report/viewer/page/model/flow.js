// Where a value comes from: back through registers, links and memory, to the words that it was made of.
//
// After `x += sum[id - 1]; sum[id] = x;` the word written comes from a sum, that from a read and from `x`,
// and `x` is what the processor wrote to `sum[id]` a round before. Indices and tests pass no value on.

import { entry, includes, prefix, rank } from "../values.js";

/** @typedef {import("./run.js").Run} Run */
/** @typedef {import("./subjects.js").Subject} Subject */
/** @typedef {{ register: number | null | undefined, processor: number, user: Operation }} Use */

/** A long sum would otherwise be followed through the whole run, for each word that is drawn. */
const MOST_FOLLOWED = 300;

/** @type {(touches: Touched[] | undefined, processor: number) => Touched | undefined} They come in order of processors. */
export function touchBy(touches = [], processor) {
  const touch = touches[prefix(touches, ([own]) => own < processor)];
  return touch?.[0] === processor ? touch : undefined;
}

/** @type {(operation: Operation, change: Change, processor: number) => Word | undefined} */
export function valueSet({ by }, [register, values, , on], processor) {
  const lanes = register < 0 ? undefined : (on ?? by);
  if (lanes && !includes(lanes, processor)) return undefined;
  return values[lanes && values.length > 1 ? rank(lanes, processor) : 0];
}

export class Flow {
  /** @type {Map<string, Operation[]>} By thread and register, the operations that set it. */
  #setters = new Map();
  /** @type {Map<string, Operation[]>} Likewise those that write it to memory. */
  #storers = new Map();
  /** @type {Map<number, Operation[]>} By thread, where the trace goes on after a gap. */
  #resumes = new Map();

  /** @param {Run} run */
  constructor(run) {
    this.run = run;
  }

  /** @type {(operation: Operation, thread: number) => void} */
  add(operation, thread) {
    for (const [register] of operation.sets ?? []) entry(this.#setters, `${thread} ${register}`, []).push(operation);
    if (operation.op === "resume") entry(this.#resumes, thread, []).push(operation);
    else if (operation.writes) entry(this.#storers, `${thread} ${operation.uses?.at(-1)}`, []).push(operation);
  }

  /** @type {(use: Use) => { setter: Operation, change: Change, value: Word } | undefined} What last set a register. */
  definition({ register, processor, user }) {
    const thread = this.run.owner(processor);
    /** @param {Operation[]} operations */
    const lastBefore = (operations) => prefix(operations, ({ order }) => order < user.order) - 1;
    const setters = this.#setters.get(`${thread} ${register}`) ?? [];
    const resumes = this.#resumes.get(thread) ?? [];
    const gap = resumes[lastBefore(resumes)]?.order ?? 0;
    for (let at = lastBefore(setters); at >= 0 && setters[at].order >= gap; at -= 1) {
      const setter = setters[at];
      const change = setter.sets?.find(([own]) => own === register);
      const value = change && valueSet(setter, change, processor);
      if (change && value !== undefined) return { setter, change, value };
    }
    return undefined;
  }

  /** @type {(setter: Operation, change: Change | undefined, processor: number) => Use[]} What a result is made of. */
  inputs(setter, change, processor) {
    const { op, uses = [], links = [], sets = [] } = setter;
    /** @type {(register: number | null | undefined, owner?: number) => Use} */
    const use = (register, owner = processor) => ({ register, processor: owner, user: setter });
    if (op === "write" || op === "emit") return [use(uses.at(-1))];
    if (op === "call" || op === "return") return [use(change && uses[sets.indexOf(change)])];
    if (op === "broadcast") return [use(uses[0], 0)];
    if (op === "link") {
      const link = links[prefix(links, ([, to]) => to < processor)];
      return [link?.[1] === processor ? use(uses[0], link[0]) : use(uses[1])];
    }
    if (op === "select") {
      const test = this.definition(use(uses[0]));
      return test ? [use(uses[test.value === 0 ? 2 : 1])] : [];
    }
    return setter.reads ? [] : uses.map((register) => use(register));
  }

  /**
   * The values of `subject` that go into `uses`, and the words of the input that do.
   * @param {Use[]} uses
   * @param {Subject} subject
   * @param {{ column: number, since: number }} target Where they go, and the order from which values are its own.
   */
  origins(uses, subject, target) {
    /** @type {Origins} */
    const found = { own: [], outside: [] };
    const seen = new Set();
    const queue = [...uses];
    for (let at = 0; at < Math.min(queue.length, MOST_FOLLOWED); at += 1) {
      const { processor } = queue[at];
      const made = this.definition(queue[at]);
      const key = `${made?.setter.order} ${made?.change[0]} ${processor}`;
      if (!made || seen.has(key)) continue;
      seen.add(key);
      const { setter, change } = made;
      const read = touchBy(setter.reads, processor);
      const stored = this.#storer(queue[at], setter, subject, target);
      if (stored) {
        found.own.push({ column: target.column, time: stored.time + 1 });
      } else if (subject.isSetBy(change) && setter.order < target.since) {
        found.own.push({ column: processor, time: setter.time + setter.cost });
      } else if (read && subject.holds(read)) {
        found.own.push({ column: read[2], time: setter.time });
      } else if (read) {
        const { writer, processor: by = 0 } = this.run.history.word(read[1], read[2], read[3], setter.time);
        if (writer) queue.push(...this.inputs(writer, undefined, by));
        else found.outside.push({ read, reader: setter });
      } else {
        queue.push(...this.inputs(setter, change, processor));
      }
    }
    return found;
  }

  /**
   * An earlier write of the same register's value to the target's own word, for which the register stands.
   * @param {Use} use @param {Operation} setter @param {Subject} subject @param {{ column: number, since: number }} target
   */
  #storer({ register, processor, user }, setter, subject, { column, since }) {
    const storers = this.#storers.get(`${this.run.owner(processor)} ${register}`) ?? [];
    const [start, end] = [setter.order, Math.min(user.order, since)].map((limit) =>
      prefix(storers, ({ order }) => order < limit),
    );
    return storers.slice(Math.max(start, end - MOST_FOLLOWED), end).findLast(({ writes }) => {
      const write = touchBy(writes, processor);
      return write && subject.holds(write) && write[2] === column;
    });
  }
}
