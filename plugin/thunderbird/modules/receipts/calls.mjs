// Picks the session and the moment for an operation on a message.

import { setTimeout } from "resource://gre/modules/Timer.sys.mjs";
import { call, callInWorker } from "../core/library.mjs";
import { MESSAGE_PANE, openWindows } from "../core/windows.mjs";

// Longer than Thunderbird waits for an OCSP responder.
const VERIFY_PATIENCE_MS = 15_000;
const POLL_MS = 20;

/**
 * Thunderbird verifies a signature on another thread, and then stores the certificates. NSS frees
 * one twice if it is looked up while it is being stored, so look-ups wait for that to end.
 *
 * @returns {Promise<void>} Resolves once no message on display is being verified.
 */
export async function verificationsDone() {
  await new Promise(resolve => Services.tm.dispatchToMainThread(resolve));
  const deadline = Date.now() + VERIFY_PATIENCE_MS;
  const isBusy = window => window.gReceivedSignatureCount < window.gExpectedSignatureCount;
  while (Date.now() < deadline && openWindows(MESSAGE_PANE).some(isBusy)) {
    await new Promise(resolve => setTimeout(resolve, POLL_MS));
  }
}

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
  await verificationsDone();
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
  await verificationsDone();
  return (await callInWorker(operation, { ...args, unattended: true }, bytes)).json;
}
