// Asks the library what Thunderbird may see of a message.

import { messageBytes } from "../core/bytes.mjs";
import { call } from "../core/library.mjs";
import { settingsStamp } from "../core/settings-signal.mjs";
import { withoutVerdict } from "./no-verdict.mjs";

/**
 * @typedef {object} Verdict
 * @property {Uint8Array} bytes - The message as stored.
 * @property {Uint8Array} feed - What Thunderbird gets: `bytes` itself, or something in its place.
 * @property {?object} report - As the `read` operation gives it. Null if this is not S/MIME.
 * @property {boolean} [layered] - `feed` has S/MIME layers for Thunderbird to open.
 * @property {boolean} [decrypted] - `feed` is plaintext that the library took out of an envelope.
 */

/**
 * Never throws: S/MIME mail on which there is no verdict is withheld.
 *
 * @param {Uint8Array} bytes - A whole message.
 * @param {"display"|"editor"|"index"} purpose - "index" never decrypts or prompts.
 * @returns {Verdict} The verdict.
 */
export function judge(bytes, purpose) {
  try {
    settingsStamp();
    const { json, data } = call("gate", { purpose }, bytes);
    if (!json.smime) {
      return { bytes, feed: bytes, report: null };
    }
    const feed = json.feed == "original" ? bytes : data;
    const { report, layered, unwrapped, encrypted } = json;
    return { bytes, feed, report, layered, decrypted: unwrapped && encrypted };
  } catch (error) {
    return withoutVerdict(bytes, error);
  }
}

/**
 * @param {Verdict} verdict - From `judge`.
 * @returns {boolean} Whether any of the message is withheld.
 */
export function isRefused({ report }) {
  return report?.access == "deny";
}

/**
 * @param {Verdict} verdict - From `judge`.
 * @returns {boolean} Whether the stored bytes hold refused text that needs no key to read.
 */
export function isStoredTextWithheld(verdict) {
  return isRefused(verdict) && !verdict.report.encrypted;
}

/**
 * Judges a message in a folder, for a route that reads its stored bytes. It never prompts.
 *
 * @param {nsIMsgDBHdr} header - The message.
 * @returns {Promise<Verdict>} The verdict, with envelopes left shut.
 */
export async function judgeStored(header) {
  return judge(await messageBytes(header.folder.getUriForMsg(header)), "index");
}
