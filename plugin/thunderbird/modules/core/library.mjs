// The way into libessmail.so. It is loaded by the first call, to keep it out of start-up.

import { ctypes } from "resource://gre/modules/ctypes.sys.mjs";
import { Binding } from "./binding.mjs";
import { _, translation } from "./i18n.mjs";
import { unpackLibrary } from "./unpack.mjs";

/** A failed operation. `code` is the library's, or "unavailable" if the library did not load. */
export class LibraryError extends Error {
  /** @param {{code: string, message: string}} error - The reply's "error". */
  constructor({ code, message }) {
    super(message);
    this.code = code;
  }
}

let root = null;
let loaded = null;
let failure = null;
let worker = null;
const awaited = [];

/**
 * Says where the library is to be found.
 *
 * @param {nsIURI} addonRoot - The add-on's archive or folder.
 */
export function locateLibrary(addonRoot) {
  root = addonRoot;
  failure = null;
}

function load() {
  if (!loaded && !failure) {
    try {
      // Starts Thunderbird's NSS, which the library shares.
      Cc["@mozilla.org/psm;1"].getService(Ci.nsISupports);
      const path = unpackLibrary(root);
      const options = { profile: PathUtils.profileDir, nss: "host", ...translation() };
      loaded = { binding: new Binding(ctypes, path, options), path, options };
    } catch (error) {
      const message = _("The essmail library could not be loaded: %s", error.message);
      failure = new LibraryError({ code: "unavailable", message });
      console.error("essmail:", message);
    }
  }
  if (failure) {
    throw failure;
  }
  return loaded;
}

function checked(reply) {
  if (reply.json.error) {
    throw new LibraryError(reply.json.error);
  }
  return reply;
}

/**
 * Runs an operation (see docs/host/) on the UI thread.
 *
 * @param {string} operation - Such as "read".
 * @param {object} [args] - Its arguments.
 * @param {?Uint8Array} [data] - Its input, which is not copied.
 * @returns {{json: object, data: Uint8Array}} The reply.
 * @throws {LibraryError} If the operation fails or the library cannot load.
 */
export function call(operation, args = {}, data = null) {
  return checked(load().binding.call(operation, args, data));
}

/**
 * Runs an operation off the UI thread, in another session. Calls run in the order made.
 *
 * @param {string} operation - As for `call`.
 * @param {object} [args] - Its arguments.
 * @param {?Uint8Array} [data] - Its input, which is copied.
 * @returns {Promise<{json: object, data: Uint8Array}>} The reply. Rejects as `call` throws.
 */
export async function callInWorker(operation, args = {}, data = null) {
  const { path, options } = load();
  let open;
  if (!worker) {
    open = { path, options };
    worker = new ChromeWorker("chrome://essmail/content/modules/core/worker.mjs", {
      type: "module",
    });
    worker.onmessage = event => awaited.shift()(event.data);
    worker.onerror = event => closeWorker(event.message);
  }
  worker.postMessage({ open, operation, args, data });
  return checked(await new Promise(resolve => awaited.push(resolve)));
}

function closeWorker(message) {
  worker.onmessage = worker.onerror = null;
  worker.postMessage({ close: true });
  worker = null;
  awaited.splice(0).forEach(resolve => resolve({ json: { error: { code: "failed", message } } }));
}

/** Ends the sessions. The library itself stays loaded, since GLib's types cannot be taken back. */
export function closeLibrary() {
  if (worker) {
    closeWorker(_("The essmail add-on was stopped."));
  }
  loaded?.binding.endSessions();
}
