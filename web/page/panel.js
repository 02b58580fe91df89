// A panel of results. Each has a worker of its own, so a run does not end a long search for counterexamples.

import { byId } from "../../src/report/viewer/page/dom.js";
import { numberText } from "../../src/report/viewer/page/values.js";
import { banner, complaint, fill } from "./parts.js";
import { Simulator } from "./simulator.js";

/** Work that ends within this many milliseconds shows no progress. */
export const TICK = 200;

/** @param {News} known */
function stopped({ steps }) {
  return [banner("plain", steps ? `Stopped after about ${numberText(steps)} steps` : "Stopped")];
}

export class Panel {
  /** @type {Job | undefined} What it is about. */
  #job;
  /** @type {{doing: string, start: number, known: News} | undefined} */
  #task;

  /** @param {string} id @param {WebAssembly.Module} module @param {(job: Job) => unknown} essence What of a job matters here. */
  constructor(id, module, essence) {
    this.id = id;
    this.simulator = new Simulator(module);
    this.essence = essence;
  }

  /** @param {Job} job `undefined` if the panel is about none. */
  isAbout(job) {
    return this.#job && JSON.stringify(this.essence(this.#job)) === JSON.stringify(this.essence(job));
  }

  /** Such as `Running: step 1,200, 3 s`, while work goes on that is worth the mention. */
  progress() {
    const passed = performance.now() - (this.#task?.start ?? Infinity);
    if (!this.#task || passed < TICK) return undefined;
    const { steps, n } = this.#task.known;
    const reach = steps ? `step ${numberText(steps)}, ` : n ? `n = ${numberText(n)}, ` : "";
    return `${this.#task.doing}: ${reach}${Math.floor(passed / 1000)} s`;
  }

  /** @param {import("./parts.js").Child[]} content What stands in place of a result. */
  clear(content) {
    this.simulator.stop();
    this.#job = this.#task = undefined;
    byId(this.id).ariaBusy = "false";
    fill(this.id, content);
  }

  /**
   * Gives the reply. If there is none, the panel says why.
   * @template {keyof Commands} C
   * @param {string} doing
   * @param {C} command
   * @param {Commands[C][0] & {job: Job}} details
   * @param {(known: News, isGoingOn: boolean) => boolean} showEarly Fills the panel before the reply, if it can.
   * @returns {Promise<Commands[C][1] | undefined>}
   */
  async ask(doing, command, details, showEarly = () => false) {
    const [element, task] = [byId(this.id), { doing, start: performance.now(), known: {} }];
    [this.#job, this.#task] = [details.job, task];
    element.ariaBusy = "true";
    const outcome = await this.simulator.ask(command, details, (news) => {
      Object.assign(task.known, news);
      if (showEarly(news, true)) element.ariaBusy = "false";
    });
    // A later request, or another program, has the panel now.
    if (this.#task !== task) return undefined;
    this.#task = undefined;
    element.ariaBusy = "false";
    element.scrollTop = 0;
    if ("reply" in outcome) return outcome.reply;
    if ("error" in outcome) fill(this.id, [complaint(outcome.error)]);
    else if (!showEarly(task.known, false)) fill(this.id, stopped(task.known));
    return undefined;
  }
}
