// The page's state in its address, such as `#step=43&processor=3&view=diagram`, so that a reload or a link keeps it.

/** Browsers refuse a page that changes its address much more often than once in this many milliseconds. */
const ADDRESS_PAUSE = 100;

export class Address {
  /** @type {string | undefined} What waits for the end of the pause. */
  #pending;
  #isPausing = false;

  read() {
    return new URLSearchParams(location.hash.slice(1));
  }

  /** @param {Record<string, string | number | undefined>} state */
  write(state) {
    // In the playground's frame the page has no address, and may not take one.
    if (location.protocol === "about:") return;
    const known = Object.entries(state).filter(([, value]) => value !== undefined);
    this.#pending = `#${new URLSearchParams(known.map(([name, value]) => [name, String(value)]))}`;
    if (!this.#isPausing) this.#flush();
  }

  #flush() {
    this.#isPausing = this.#pending !== undefined;
    if (!this.#isPausing) return;
    history.replaceState(null, "", this.#pending);
    this.#pending = undefined;
    setTimeout(() => this.#flush(), ADDRESS_PAUSE);
  }
}
