// Picks the session for an operation on a message.

import { call, callInWorker } from "../core/library.mjs";

/**
 * Runs an operation on a message that is on display. The session on the UI thread has just
 * decrypted it, and need not ask for the key again.
 *
 * @param {string} operation - Such as "receipt.make".
 * @param {object} args - Its arguments.
 * @param {Uint8Array} bytes - The message.
 * @returns {Promise<object>} The reply's JSON.
 */
export async function callOnShown(operation, args, bytes) {
  await new Promise(resolve => Services.tm.dispatchToMainThread(resolve));
  return call(operation, args, bytes).json;
}

/**
 * The same for a message that nobody has opened: off the UI thread, and with no prompt.
 *
 * @param {string} operation - One that takes the argument "unattended".
 * @param {object} args - Its other arguments.
 * @param {Uint8Array} bytes - The message.
 * @returns {Promise<object>} The reply's JSON.
 */
export async function callUnattended(operation, args, bytes) {
  return (await callInWorker(operation, { ...args, unattended: true }, bytes)).json;
}
