// One thread of control, the machine's or a core's: its steps, phases, rounds and barriers.

import { prefix } from "../values.js";

export class Thread {
  /** @type {Operation[]} */
  operations = [];
  /** @type {Operation[]} Those that take a step. */
  steps = [];
  /** @type {Stretch[]} */
  phases = [];
  /** @type {Round[]} In the order of their starts. */
  rounds = [];
  /** @type {Wait[]} */
  waits = [];
  /** @type {Operation | undefined} The return from `main`. */
  ending;
  /** The depth of recursion of its latest operation. */
  #depth = 0;
  /** @type {{ time: number, round: Round | undefined }[]} Each change of the innermost round. */
  #changes = [];
  /** @type {{ own: Round[], innermost: Round | undefined }[]} The open rounds, by depth of recursion. */
  #frames = [];
  /** @type {Map<string, Round["loop"]>} The latest run of each loop. */
  #loops = new Map();

  /** @type {(operation: Operation, end: number) => void} `end` is the time at which the trace ends. */
  add(operation, end) {
    const before = this.operations.at(-1);
    // A return is reported at the caller's depth, and so is a change of phase that comes with it.
    this.ending = operation.op === "return" && this.#depth === 0 ? operation : undefined;
    if (operation.op !== "phase") this.#depth = operation.depth;
    this.operations.push(operation);
    if (operation.cost > 0) this.steps.push(operation);
    this.#enterPhase(operation.phase, operation.time, end);
    if (operation.rounds || operation.depth !== before?.depth) {
      this.#enterRounds(operation.rounds, operation.depth, operation.time);
    }
  }

  /** @param {Operation} barrier A core takes it as a step of its own, at its own place. @param {number} core */
  addBarrier(barrier, core) {
    if (this.ending) return;
    const before = this.operations.at(-1);
    const since = before && before.time + before.cost;
    const [, site = barrier.site, rounds] = barrier.waits?.find(([own]) => own === core) ?? [];
    const own = { ...barrier, site, depth: this.#depth };
    if (rounds) this.#enterRounds(rounds, own.depth, since ?? own.time);
    this.operations.push(own);
    if (own.cost > 0) this.steps.push(own);
    this.waits.push({ since, barrier: own });
  }

  /** @type {(step: number) => number} The index of its last step that has begun, or -1. */
  latest(step) {
    return prefix(this.steps, (operation) => operation.time < step) - 1;
  }

  /** @type {(step: number) => Operation | undefined} */
  during(step) {
    const operation = this.steps[this.latest(step)];
    return operation && operation.time + operation.cost >= step ? operation : undefined;
  }

  /** @type {(operation: Operation) => number} Its index among the thread's operations. */
  placeOf(operation) {
    return prefix(this.operations, ({ order }) => order < operation.order);
  }

  /** @type {(step: number) => Round[]} Outermost first. */
  roundsAt(step) {
    const rounds = [];
    let round = this.#changes[prefix(this.#changes, ({ time }) => time < step) - 1]?.round;
    for (; round; round = round.around) rounds.push(round);
    return rounds.reverse();
  }

  /** @param {number} phase @param {number} time @param {number} end */
  #enterPhase(phase, time, end) {
    const open = this.phases.at(-1);
    if (open?.phase === phase) return;
    if (open?.from === time) this.phases.pop();
    else if (open) open.to = time;
    this.phases.push({ from: time, to: end, phase });
  }

  /** @param {Rounds | undefined} listed Nothing if only the depth changes. @param {number} depth @param {number} time */
  #enterRounds(listed, depth, time) {
    const open = this.#frames[depth]?.own ?? [];
    const callers = this.#frames[depth - 1]?.innermost;
    let around = callers;
    const own =
      listed?.map(([head, number], level) => {
        const kept = open[level];
        if (kept?.head === head && kept.number === number && kept.around === around) return (around = kept);
        const key = `${depth} ${level} ${head}`;
        const loop = (number > 1 && this.#loops.get(key)) || { rounds: 0 };
        loop.rounds = number;
        this.#loops.set(key, loop);
        around = { head, number, from: time, around, loop };
        this.rounds.push(around);
        return around;
      }) ?? open;
    const innermost = own.at(-1) ?? callers;
    this.#frames[depth] = { own, innermost };
    if (this.#changes.at(-1)?.round !== innermost) this.#changes.push({ time, round: innermost });
  }
}
