/** A list of listeners. One that throws does not keep the others from hearing. */
export class Signal {
  #listeners = new Set();

  /**
   * @param {Function} listener - Called with the values given to `emit`.
   * @returns {Function} Disconnects it.
   */
  connect(listener) {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** @param {...*} values - Passed to each listener. */
  emit(...values) {
    for (const listener of [...this.#listeners]) {
      try {
        listener(...values);
      } catch (error) {
        console.error("essmail:", error);
      }
    }
  }
}
