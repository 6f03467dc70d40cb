/** What a feature has done to Thunderbird, kept as the functions that undo it. */
export class Hooks {
  #undo = [];

  /** @param {Function} undo - Removes a hook that is now in place. */
  add(undo) {
    this.#undo.unshift(undo);
  }

  /**
   * Removes them all, last first. Serves as a feature's `stop`.
   *
   * @param {boolean} [quitting] - Leave them: mail is still handled while Thunderbird exits.
   */
  remove = quitting => {
    if (!quitting) {
      this.#undo.splice(0).forEach(undo => undo());
    }
  };
}
