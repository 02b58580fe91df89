// The machine as it stands at the end of one step, seen from one processor.

import { includes, prefix, readLeaf } from "../values.js";

/** @typedef {import("./run.js").Run} Run */

export class Moment {
  /** @param {Run} run @param {number} step @param {number} chosen @param {Set<string>} pinned */
  constructor(run, step, chosen, pinned) {
    this.run = run;
    this.step = step;
    this.chosen = chosen;
    this.pinned = pinned;
    this.operations = run.during(step);
    this.fault = run.fault?.step === step ? run.fault : undefined;
    /** What the chosen processor's thread of control is doing. A core that waits does nothing. */
    this.focus = run.thread(chosen).during(step);
    this.accesses = this.operations.flatMap((operation) => this.accessesOf(operation));
    this.links = this.operations.flatMap((operation) => operation.links ?? []);
    if (this.fault?.kind === "race") this.addRival(this.fault);
    this.clashing = this.accesses.filter((access) => access.faulty);
    const alive = run.history.inScope(this.frame(chosen), step);
    this.scope = run.variables.filter((leaf) => alive.has(leaf.first));
  }

  /** @type {(operation: Operation) => Access[]} */
  accessesOf({ time, site, reads = [], writes = [], lost = [] }) {
    return Object.entries({ read: reads, write: writes, lost }).flatMap(([kind, touches]) =>
      touches.map(([processor, array, index, word, value]) => {
        const path = this.run.opening.arrays[array].words[word].name;
        const faulty = this.fault !== undefined && this.fault.location === this.run.location(array, index, path);
        const shown = faulty && kind === "lost" ? "write" : kind;
        return { kind: shown, processor, array, index, word, value, faulty, step: time + 1, site };
      }),
    );
  }

  /** @type {(fault: Fault) => void} The other half of a race may lie many steps back, but not before the last barrier. */
  addRival(fault) {
    const met = this.run.barriers.at(-1)?.order ?? -1;
    /** @param {Operation} operation */
    const racing = (operation) => this.accessesOf(operation).filter((access) => access.faulty);
    for (const core of fault.processors) {
      if (this.accesses.some((access) => access.faulty && access.processor === core)) continue;
      const earlier = this.run.thread(core).steps.filter((own) => own.order > met && racing(own).length > 0);
      const rival = earlier.findLast(({ writes }) => writes) ?? earlier.at(-1);
      if (rival) this.accesses.push(...racing(rival));
    }
  }

  /** @type {(processor: number) => Operation | undefined} Its thread's latest step. */
  latest(processor) {
    const thread = this.run.thread(processor);
    return thread.steps[thread.latest(this.step)];
  }

  /** @param {number} processor */
  frame(processor) {
    return `${this.run.owner(processor)} ${this.latest(processor)?.depth ?? 0}`;
  }

  /** @type {(processor: number) => Status} */
  status(processor) {
    const { run, step } = this;
    const { ending, waits, operations } = run.thread(processor);
    const operation = run.thread(processor).during(step);
    if (operation) {
      const { by, extent = 0 } = operation;
      return { state: (by ? includes(by, processor) : processor < extent) ? "active" : "idle" };
    }
    if (!run.onCores || step === run.first) return { state: "idle" };
    if (ending && ending.time < step) return { state: "finished", ending };
    const last = operations.at(-1);
    if (!last || run.opening.gaps || run.steps.length === 0) return { state: "not traced" };
    const wait = waits[prefix(waits, ({ barrier }) => barrier.time < step)];
    // A fault ends the run within a step, before the cores above the one at fault have had their turn.
    if (!wait && this.fault && last.time + last.cost === step - 1) return { state: "stopped" };
    return { state: "waits", wait };
  }

  /** @type {(processor: number) => Site | undefined} Where it is in the source. */
  siteOf(processor) {
    const { state, wait, ending } = this.status(processor);
    const clash = this.clashing.find((access) => access.processor === processor);
    const latest = state === "waits" || state === "not traced" ? undefined : this.latest(processor);
    // A deadlock is found when the last core arrives, which it does after its step.
    const stuck = this.fault?.kind === "deadlock" && this.run.thread(processor);
    const here = clash ?? (stuck ? (stuck.ending ?? stuck.waits.at(-1)?.barrier) : (wait?.barrier ?? ending ?? latest));
    return here && this.run.closing.sites[here.site];
  }

  /** @returns {Mark[]} What the source shows. A fault of two cores has two places, and the chosen core's is first. */
  marks() {
    const { fault, chosen } = this;
    if (fault && (!this.run.onCores || fault.processors.length < 2)) return [{ site: fault.site, faulty: true }];
    const processors = [...new Set([chosen, ...(fault?.processors ?? [])])];
    return processors.flatMap((processor) => {
      const site = this.siteOf(processor);
      return site ? [{ site, faulty: this.isFaulty(processor), note: fault && `core ${processor}` }] : [];
    });
  }

  /** @param {number} processor */
  isFaulty(processor) {
    const clashes = this.clashing.some((access) => access.processor === processor);
    return clashes || (this.fault?.processors.includes(processor) ?? false);
  }

  /** @type {(leaf: Leaf, processor: number) => Reading | undefined} */
  variable(leaf, processor) {
    const frame = this.frame(processor);
    return readLeaf(leaf, (variable) => this.run.history.variable(frame, variable, processor, this.step));
  }

  /** @type {(array: number, index: number, leaf: Leaf) => Reading} */
  memory(array, index, leaf) {
    const reading = readLeaf(leaf, (word) => this.run.history.word(array, index, word, this.step));
    return reading ?? { value: "0", step: 0 };
  }

  /** @param {boolean} uniform Of variables with one name, the innermost hides the others. */
  visible(uniform) {
    const named = new Map(
      this.scope.filter((leaf) => (leaf.uniform ?? false) === uniform).map((leaf) => [leaf.name, leaf]),
    );
    return [...named.values()].sort((a, b) => a.first - b.first);
  }

  /** @type {(most: number) => Leaf[]} What each processor shows: the pinned, then this phase's busiest. */
  watched(most) {
    const { run } = this;
    const counts = run.assignments.get(run.outermost[run.phaseAt(this.step, this.chosen)]) ?? [];
    /** @param {Leaf} leaf */
    const weight = (leaf) => (this.pinned.has(leaf.name) ? Number.MAX_SAFE_INTEGER : (counts[leaf.first] ?? 0));
    const ranked = this.visible(false).sort((a, b) => weight(b) - weight(a));
    return ranked.slice(0, most).sort((a, b) => a.first - b.first);
  }
}
