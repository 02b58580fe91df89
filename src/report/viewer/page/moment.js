// The machine as it stands at the end of one step, seen from one processor.

import { capitalised, counted, countOf, rank, readLeaf } from "./values.js";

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
    this.focus = this.operations.find(({ by }) => !run.onCores || !by || by[0][0] === chosen);
    this.accesses = this.operations.flatMap((operation) => this.accessesOf(operation));
    this.links = this.operations.flatMap((operation) => operation.links ?? []);
    if (this.fault?.kind === "race") this.addRival(this.fault);
    const alive = run.history.inScope(this.frame(chosen), step);
    this.scope = run.variables.filter((leaf) => alive.has(leaf.first));
  }

  /** @type {(operation: Operation) => Access[]} */
  accessesOf({ time, reads = [], writes = [], lost = [] }) {
    return Object.entries({ read: reads, write: writes, lost }).flatMap(([kind, touches]) =>
      touches.map(([processor, array, index, word, value]) => {
        const path = this.run.opening.arrays[array].words[word].name;
        const faulty = this.fault !== undefined && this.fault.location === this.run.location(array, index, path);
        return {
          kind: faulty && kind === "lost" ? "write" : kind,
          processor,
          array,
          index,
          word,
          value,
          faulty,
          step: time + 1,
        };
      }),
    );
  }

  /** @type {(fault: Fault) => void} The other half of a race may lie many steps back. */
  addRival(fault) {
    for (const core of fault.processors) {
      if (this.accesses.some((access) => access.faulty && access.processor === core)) continue;
      /** @param {Operation} operation */
      const racing = (operation) => this.accessesOf(operation).filter((access) => access.faulty);
      const earlier = this.run.thread(core).steps.filter((operation) => racing(operation).length > 0);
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

  /** @returns {Site | undefined} */
  site() {
    const operation = this.focus ?? this.latest(this.chosen);
    return this.fault?.site ?? (operation && this.run.closing.sites[operation.site]);
  }

  /** @param {number} processor */
  isActive(processor) {
    return this.operations.some(({ by, extent = 0 }) => (by ? rank(by, processor) >= 0 : processor < extent));
  }

  /** @param {number} processor */
  isFaulty(processor) {
    const clashing = this.accesses.some((access) => access.faulty && access.processor === processor);
    return clashing || (this.fault?.processors.includes(processor) ?? false);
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

  /** One sentence on what happens in the step. */
  sentence() {
    const { opening } = this.run;
    const { focus, step } = this;
    if (step === this.run.first)
      return step === 0 ? "The input is in place. Press → to take a step." : "The trace starts here.";
    if (!focus) return this.operations.length > 0 ? `Core ${this.chosen} waits.` : "The trace leaves this step out.";
    if (focus.extent !== undefined) {
      /** @type {Record<string, string>} */
      const deeds = {
        agree: "Learning that all have left the loop",
        barrier: "The barrier",
        enter: "Waking the cells",
      };
      const what = deeds[focus.op] ?? "The broadcast";
      return `${what} takes ${counted(focus.cost, "step")}; this is number ${step - focus.time}.`;
    }
    const deed = this.deed(focus);
    if (!focus.by) return `The control, once for all: ${deed}.`;
    const active = countOf(focus.by);
    if (opening.machine === "ram") return `${capitalised(deed)}.`;
    const noun = countOf(opening.recorded) < opening.processors ? `traced ${opening.noun}` : opening.noun;
    if (active === 0) return `No ${noun} is active, but the step is paid for: ${deed}.`;
    const one = `${capitalised(opening.noun)} ${focus.by[0][0]}`;
    return `${active === 1 ? one : counted(active, noun)}: ${deed}.`;
  }

  transfer() {
    if (this.links.length === 0) return "take the value for the edge, as there is no neighbour";
    const [from, to] = this.links[0];
    const sides = this.run.opening.machine === "mesh" ? ["west", "east", "north", "south"] : ["left", "right"];
    const own = this.links.find((link) => link[1] === this.chosen);
    const example = own ? `; ${this.run.opening.noun} ${this.chosen} gets ${own[2]}` : "";
    return `receive from the ${sides[Number(from > to) + (Math.abs(from - to) > 1 ? 2 : 0)]}${example}`;
  }

  /** @param {Operation} operation */
  deed(operation) {
    const { arrays, variables } = this.run.opening;
    const accesses = this.accessesOf(operation);
    if (accesses.length > 0) {
      const { array, index, word, value } = accesses[0];
      if (accesses.length > 1) return `${operation.op} ${arrays[array].name}`;
      const location = this.run.location(array, index, arrays[array].words[word].name);
      return operation.writes
        ? `${operation.op} ${value} to ${location}`
        : `${operation.op} ${location}, which is ${value}`;
    }
    if (operation.op === "link") return this.transfer();
    const assigned = operation.sets?.[0]?.[0];
    return assigned === undefined ? operation.op : `assign ${variables[assigned].name}`;
  }
}
