// The js-ctypes form of ui-glue/essmail.h. It runs on the main thread and in the worker.

/**
 * @typedef {object} Reply
 * @property {object} json - The operation's result, or `{error: {code, message}}`.
 * @property {Uint8Array} data - The bytes that came with it; often none.
 */

/** The loaded library, and this thread's sessions with it. */
export class Binding {
  #library;
  #c;
  #options;
  #idle = [];

  /**
   * @param {object} ctypes - This thread's js-ctypes.
   * @param {string} path - The shared object. Throws if it does not load.
   * @param {object} options - For essmail_session_new().
   */
  constructor(ctypes, path, options) {
    this.#library = ctypes.open(path);
    this.#options = JSON.stringify(options);
    const declare = (name, ...types) => this.#library.declare(name, ctypes.default_abi, ...types);
    const [pointer, text, bytes] = [ctypes.voidptr_t, ctypes.char.ptr, ctypes.uint8_t.ptr];
    const size = ctypes.size_t;
    this.#c = {
      size,
      sessionNew: declare("essmail_session_new", pointer, text),
      sessionFree: declare("essmail_session_free", ctypes.void_t, pointer),
      call: declare("essmail_call", pointer, pointer, text, text, bytes, size),
      replyJson: declare("essmail_reply_json", text, pointer),
      replyData: declare("essmail_reply_data", bytes, pointer, size.ptr),
      replyFree: declare("essmail_reply_free", ctypes.void_t, pointer),
      memcpy: declare("memcpy", pointer, bytes, bytes, size),
    };
  }

  /**
   * Runs one operation. C reads `data` in place; the reply's data is copied once.
   *
   * @param {string} operation - Its name.
   * @param {object} args - Its arguments.
   * @param {?Uint8Array} data - Its input.
   * @returns {Reply} The reply.
   */
  call(operation, args, data) {
    const c = this.#c;
    // A password prompt runs the event loop in the middle of a call, so calls can nest. A session
    // serves one at a time.
    const session = this.#idle.pop() ?? c.sessionNew(this.#options);
    let reply;
    try {
      const length = data?.length ?? 0;
      reply = c.call(session, operation, JSON.stringify(args), length ? data : null, length);
      const size = c.size();
      const source = c.replyData(reply, size.address());
      const copy = new Uint8Array(Number(size.value));
      if (copy.length) {
        c.memcpy(copy, source, copy.length);
      }
      return { json: JSON.parse(c.replyJson(reply).readStringReplaceMalformed()), data: copy };
    } finally {
      if (reply) {
        c.replyFree(reply);
      }
      this.#idle.push(session);
    }
  }

  /** Frees the sessions and all that they have cached. The next call makes a new one. */
  endSessions() {
    this.#idle.splice(0).forEach(session => this.#c.sessionFree(session));
  }
}
