// The page's handle on a worker with the core in it. It does one thing at a time, and can be stopped in the middle.

/** The address of this script. Its query names the build, so that no cache can mix two builds. */
const SCRIPT = new URL(/** @type {HTMLScriptElement} */ (document.currentScript).src);

/** @param {string} name */
const beside = (name) => new URL(name + SCRIPT.search, SCRIPT);

/** Compiles from bytes, since streaming would need the server to know the type of `.wasm`. */
export async function loadCore() {
  const response = await fetch(beside("core.wasm"));
  if (!response.ok) throw new Error(`the server answers ${response.status} for core.wasm`);
  return WebAssembly.compile(await response.arrayBuffer());
}

/** @template T @typedef {{reply: T} | {error: string} | {stopped: true}} Outcome */

export class Simulator {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {{finish: (outcome: Outcome<any>) => void, hear: (news: News) => void} | undefined} */
  #pending;

  /** @param {WebAssembly.Module} module */
  constructor(module) {
    this.module = module;
  }

  /**
   * Stops whatever was asked before.
   * @template {keyof Commands} C
   * @param {C} command
   * @param {Commands[C][0]} details
   * @param {(news: News) => void} hear
   * @returns {Promise<Outcome<Commands[C][1]>>}
   */
  ask(command, details, hear = () => {}) {
    this.stop();
    this.#worker ??= this.#start();
    this.#worker.postMessage({ command, ...details });
    return new Promise((finish) => (this.#pending = { finish, hear }));
  }

  stop() {
    if (this.#pending) this.#finish({ stopped: true }, true);
  }

  #start() {
    const worker = new Worker(beside("worker.js"));
    worker.postMessage(this.module);
    /** @param {MessageEvent<WorkerMessage>} event */
    worker.onmessage = ({ data }) => {
      if (worker !== this.#worker) return;
      if ("news" in data) return this.#pending?.hear(data.news);
      this.#finish(data.reply.error === undefined ? { reply: data.reply } : { error: data.reply.error }, data.isSpent);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      const error = `the simulator could not be started: ${event.message ?? "worker.js did not load"}`;
      if (worker === this.#worker) this.#finish({ error }, true);
    };
    return worker;
  }

  /** @param {Outcome<any>} outcome @param {boolean} isSpent */
  #finish(outcome, isSpent) {
    if (isSpent) {
      this.#worker?.terminate();
      this.#worker = undefined;
    }
    this.#pending?.finish(outcome);
    this.#pending = undefined;
  }
}
