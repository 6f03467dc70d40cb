// Finds the Sent copy that a receipt answers, for mail that was sent from another computer.

import { MailServices } from "resource:///modules/MailServices.sys.mjs";
import { messageBytes } from "../core/bytes.mjs";
import { callInWorker } from "../core/library.mjs";
import { callUnattended } from "./calls.mjs";

// For a receipt that names no message: how far back to look in each folder, and how many to read.
const MOST_HEADERS = 1000;
const MOST_COPIES = 25;

/** Copies that ask for no receipt or are recorded, so that a flood of receipts costs little. */
const examined = new Set();

function foldersWith(flag) {
  return MailServices.accounts.allServers.flatMap(server =>
    server.rootFolder.getFoldersWithFlags(flag)
  );
}

/**
 * @param {number} flag - One of nsMsgFolderFlags.
 * @param {number} count - How many to take from each such folder.
 * @returns {nsIMsgDBHdr[]} The messages that were filed there last.
 */
export function latestIn(flag, count) {
  return foldersWith(flag).flatMap(folder => {
    const all = databaseOf(folder)?.reverseEnumerateMessages();
    const latest = [];
    while (latest.length < count && all?.hasMoreElements()) {
      latest.push(all.getNext());
    }
    return latest;
  });
}

function databaseOf(folder) {
  try {
    return folder.msgDatabase;
  } catch {
    return null; // Its summary has yet to be built.
  }
}

/**
 * @param {string} messageId - With or without its angle brackets.
 * @returns {nsIMsgDBHdr[]} The sent messages that have it.
 */
export function sentWithId(messageId) {
  const bare = messageId.trim().replace(/^<|>.*$/g, "");
  return foldersWith(Ci.nsMsgFolderFlags.SentMail)
    .map(folder => databaseOf(folder)?.getMsgHdrForMessageID(bare))
    .filter(Boolean);
}

function sentTo(address) {
  return latestIn(Ci.nsMsgFolderFlags.SentMail, MOST_HEADERS)
    .filter(({ recipients, ccList, bccList }) =>
      `${recipients},${ccList},${bccList}`.toLowerCase().includes(address)
    )
    .slice(0, MOST_COPIES);
}

/**
 * Notes a message of the user's own in the ledger.
 *
 * @param {Uint8Array} bytes - The message.
 * @param {Function} [run] - `callOnShown` or `callUnattended`.
 * @returns {Promise<?number>} Its id there, or null if it is someone else's. Rejects if it cannot
 *   be read or asks for no receipt.
 */
export async function recordCopy(bytes, run = callUnattended) {
  const { record } = await run("receipt.describe", {}, bytes);
  return record.own ? (await callInWorker("receipt.record", { record })).json.id : null;
}

/**
 * Records, one by one, the Sent copies that a receipt may answer.
 *
 * @param {{in_reply_to: ?string, signer: string}} check - The outcome of checking it.
 * @yields {number} The id of each.
 */
export async function* recordCandidates({ in_reply_to: named, signer }) {
  const exact = named ? sentWithId(named) : [];
  for (const header of exact.length ? exact : sentTo(signer)) {
    const uri = header.folder.getUriForMsg(header);
    const key = `${uri} ${header.messageId}`;
    if (!exact.length && examined.has(key)) {
      continue;
    }
    // One that is locked or offline now is recorded when the user opens it.
    const id = await messageBytes(uri).then(recordCopy).catch(() => null);
    examined.add(key);
    if (id) {
      yield id;
    }
  }
}
