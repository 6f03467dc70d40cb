// Asks the library what Thunderbird may see of a message.

import { messageBytes } from "../core/bytes.mjs";
import { _ } from "../core/i18n.mjs";
import { call } from "../core/library.mjs";
import { settingsStamp } from "../core/settings-signal.mjs";
import { withoutVerdict } from "./no-verdict.mjs";
import { notice } from "./notice.mjs";

/**
 * @typedef {object} Verdict
 * @property {Uint8Array} bytes - The message as stored.
 * @property {Uint8Array} feed - What Thunderbird gets: `bytes` itself, or something in its place.
 * @property {?object} report - As the `read` operation gives it. Null if this is not S/MIME.
 * @property {boolean} decrypted - `feed` is plaintext that the library took out of an envelope.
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
      return { bytes, feed: bytes, report: null, decrypted: false };
    }
    const feed = json.feed == "original" ? bytes : data;
    return { bytes, feed, report: json.report, decrypted: json.unwrapped && json.encrypted };
  } catch (error) {
    return withoutVerdict(bytes, error);
  }
}

/**
 * Judges a message that a filter is about to forward inline. Thunderbird would send its text in
 * clear, with nobody there to see it, so encrypted mail gives only a notice.
 *
 * @param {Uint8Array} bytes - A whole message.
 * @returns {Verdict} The verdict.
 */
export function judgeForFilter(bytes) {
  const verdict = judge(bytes, "index");
  if (!verdict.report?.encrypted) {
    return judge(bytes, "editor");
  }
  const feed = notice(bytes, [
    _("This message is encrypted, so essmail did not let a filter forward its text."),
    _("A filter can forward it as an attachment, still encrypted."),
  ]);
  return { ...verdict, feed };
}

/**
 * @param {Verdict} verdict - From `judge`.
 * @returns {boolean} Whether any of the message is withheld.
 */
export function isRefused({ report }) {
  return report?.access == "deny";
}

/**
 * Judges a message in a folder, for a route that reads its stored bytes. It never prompts.
 *
 * @param {nsIMsgDBHdr} header - The message.
 * @returns {Promise<boolean>} Whether text that is readable without decrypting is withheld.
 */
export async function isStoredTextRefused(header) {
  const verdict = judge(await messageBytes(header.folder.getUriForMsg(header)), "index");
  return isRefused(verdict) && !verdict.report.encrypted;
}
