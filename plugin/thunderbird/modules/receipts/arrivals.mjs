// Counts receipts as they arrive, unopened and without asking for a password.

import { clearTimeout, setTimeout } from "resource://gre/modules/Timer.sys.mjs";
import { MailServices } from "resource:///modules/MailServices.sys.mjs";
import { messageBytes } from "../core/bytes.mjs";
import { callInWorker } from "../core/library.mjs";
import { Signal } from "../core/signal.mjs";
import { callUnattended } from "./calls.mjs";
import { latestIn, recordCandidates, sentWithId } from "./sent-copy.mjs";

// A receipt is a signature or two with their certificates. Other mail is not even read.
const SMALLEST = 700;
const LARGEST = 128 * 1024;
const CLOCK_SKEW_SECONDS = 24 * 3600;
const CATCH_UP_COUNT = 200;
const GATHER_MS = 200;

/** Emits when what the ledger says of a sent message may have changed. */
export const counted = new Signal();

let arrived = [];
let timer = null;
let running = false;
let batches = Promise.resolve();

/**
 * Validates a receipt against the ledger or the Sent copy, and counts it.
 *
 * @param {Uint8Array} bytes - Any message.
 * @param {Function} run - `callOnShown` or `callUnattended`.
 * @returns {Promise<object>} The reply of `receipt.check`.
 */
export async function checkReceipt(bytes, run) {
  const check = () => run("receipt.check", {}, bytes);
  let result = await check();
  if (result.status == "not-a-receipt") {
    return result;
  }
  const candidates = recordCandidates(result);
  while (running && result.status == "unknown-original" && !(await candidates.next()).done) {
    result = await check();
  }
  counted.emit();
  return result;
}

/** Counts the receipts that were waiting for a password or for their original. */
export async function retryWaiting() {
  if ((await callInWorker("receipt.retry")).json.counted) {
    counted.emit();
  }
}

/** When the oldest message that still lacks a receipt was sent, or Infinity. */
async function openSince() {
  const since = (await callInWorker("receipt.list", { id: 0 })).json.open_since;
  return since ? since - CLOCK_SKEW_SECONDS : Infinity;
}

/** Only the contents can tell. Nothing is downloaded for a user who awaits no receipt. */
function mayBeReceipt(header, since) {
  const references = header.numReferences;
  const isLocal = header.folder instanceof Ci.nsIMsgLocalMailFolder;
  return (
    header.dateInSeconds >= since ||
    (isLocal && header.dateInSeconds > Date.now() / 1000 - CLOCK_SKEW_SECONDS) ||
    (references > 0 && sentWithId(header.getStringReference(references - 1)).length > 0)
  );
}

function warn(error) {
  if (running) {
    console.warn("essmail:", error.message);
  }
}

async function examine(headers) {
  const since = await openSince();
  for (const header of headers) {
    if (running && mayBeReceipt(header, since)) {
      // A filter may have moved it meanwhile. It then arrives again where it went.
      const bytes = await messageBytes(header.folder.getUriForMsg(header)).catch(() => null);
      if (running && bytes) {
        await checkReceipt(bytes, callUnattended).catch(warn);
      }
    }
  }
}

function examineArrived() {
  const headers = arrived;
  [arrived, timer] = [[], null];
  batches = batches
    .then(() => running && examine(headers))
    .catch(warn);
}

function consider(header) {
  const { Drafts, Newsgroup, Queue, SentMail, Templates, Trash } = Ci.nsMsgFolderFlags;
  const { folder, messageSize } = header;
  if (
    messageSize >= SMALLEST &&
    messageSize <= LARGEST &&
    !(folder.flags & (Drafts | Newsgroup | Queue | SentMail | Templates | Trash)) &&
    folder.server.type != "rss"
  ) {
    arrived.push(header);
    timer ??= setTimeout(examineArrived, GATHER_MS);
  }
}

const listener = {
  QueryInterface: ChromeUtils.generateQI(["nsIMsgFolderListener"]),
  msgAdded: consider,
};

/** Looks at the mail that came last, in case Thunderbird was killed before it could. */
export async function catchUp() {
  const since = await openSince();
  if (running && since != Infinity) {
    latestIn(Ci.nsMsgFolderFlags.Inbox, CATCH_UP_COUNT)
      .filter(header => header.dateInSeconds >= since)
      .forEach(consider);
  }
}

/** Begins to look at new mail. */
export function start() {
  running = true;
  MailServices.mfn.addListener(listener, MailServices.mfn.msgAdded);
}

/** Stops looking. */
export function stop() {
  running = false;
  MailServices.mfn.removeListener(listener);
  clearTimeout(timer);
  [arrived, timer] = [[], null];
}
