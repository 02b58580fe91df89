// The one call into WebAssembly. `web/src/lib.rs` is its other side.

/** WebAssembly never gives memory back, so an instance that has taken more bytes than this is not used again. */
const MOST_KEPT = 512 << 20;

/** @type {(error: unknown, panic: string | undefined) => string} */
function explain(error, panic) {
  if (panic) return `Lockstep stopped on a bug of its own, which is worth reporting: ${panic}`;
  // Only a refused allocation ends the core without a panic.
  if (error instanceof WebAssembly.RuntimeError && /unreachable/.test(error.message)) {
    return "this needs more memory than the browser gives; try a smaller input, or the command line";
  }
  return `the browser stopped the simulator (${error}); the command line has more room`;
}

export class Core {
  /** It has crashed, or holds much memory. */
  isSpent = false;
  /** @type {string | undefined} */
  #panic;
  /** @type {{memory: WebAssembly.Memory, buffer(length: number): number, call(): number}} */
  #exports;

  /** @param {WebAssembly.Module} module @param {(news: News) => void} hear */
  constructor(module, hear) {
    const host = {
      milliseconds: () => performance.now(),
      /** @type {(start: number, length: number) => void} */
      hear: (start, length) => {
        const news = this.#read(start, length);
        if (news.panic) this.#panic = news.panic;
        else hear(news);
      },
    };
    this.#exports = /** @type {any} */ (new WebAssembly.Instance(module, { host }).exports);
  }

  /** @param {number} start @param {number} length Addresses from 2^31 on arrive as negative numbers. */
  #bytes(start, length) {
    return new Uint8Array(this.#exports.memory.buffer, start >>> 0, length);
  }

  /** @param {number} start @param {number} length */
  #read(start, length) {
    return JSON.parse(new TextDecoder().decode(this.#bytes(start, length)));
  }

  /** @param {CoreRequest} request @returns {{error?: string}} */
  call({ bytes = new Uint8Array(), ...request }) {
    const { buffer, call, memory } = this.#exports;
    try {
      // JSON in Rust has no room for half of a surrogate pair.
      const json = JSON.stringify(request, (_, value) => (typeof value === "string" ? value.toWellFormed() : value));
      const head = new TextEncoder().encode(`${json}\0`);
      const message = this.#bytes(buffer(head.length + bytes.length), head.length + bytes.length);
      message.set(head);
      message.set(bytes, head.length);
      const length = call();
      this.isSpent = memory.buffer.byteLength > MOST_KEPT;
      return this.#read(buffer(length), length);
    } catch (error) {
      this.isSpent = true;
      return { error: explain(error, this.#panic) };
    }
  }
}
