// The markings of messages in folders. Each comes from a verdict on that message's own bytes, and
// is kept only in memory: a label may have been encrypted, and no header can then plant one.

import { MailServices } from "resource:///modules/MailServices.sys.mjs";
import { messageBytes, toBinaryString } from "../core/bytes.mjs";
import { Hooks } from "../core/hooks.mjs";
import { callInWorker } from "../core/library.mjs";
import { onSettingsChanged, settingsStamp } from "../core/settings-signal.mjs";
import { Signal } from "../core/signal.mjs";
import { watchDisplay } from "./current.mjs";

const MOST_KEPT = 20000;
const GLANCE_SIZE = 64 << 10;
const LARGEST_READ = 32 << 20;

/**
 * @typedef {object} Marking
 * @property {string} text - The marking.
 * @property {string} color - Its background.
 * @property {string} textColor - Its foreground.
 * @property {boolean} outer - It lies outside an envelope that was not opened.
 */

/** Emits when a marking that may be on screen has changed. */
export const markingsChanged = new Signal();

const hooks = new Hooks();

/** A Marking, or null for a message that has none. */
const known = new Map();

/** Counts the times that something was forgotten, so that an answer from before is dropped. */
let era = 0;

function keyOf(header) {
  return `${header.folder.URI} ${header.messageKey} ${header.messageId}`;
}

function remember(key, report) {
  // The label of a part says nothing about what a sender has put round it.
  const label = report?.label?.scope == "message" ? report.label : null;
  known.delete(key);
  known.set(
    key,
    label && {
      text: label.marking,
      color: label.color,
      textColor: label.text_color,
      outer: !report.complete,
    }
  );
  if (known.size > MOST_KEPT) {
    known.delete(known.keys().next().value);
  }
}

function forgetAll() {
  era++;
  known.clear();
  markingsChanged.emit();
}

function forget(headers) {
  era++;
  if (known.size) {
    headers.forEach(header => header && known.delete(keyOf(header)));
  }
}

/** Spares ordinary mail a full reading. A miss costs a marking in the list, never a verdict. */
function mentionsSmime(header) {
  const input = Cc["@mozilla.org/binaryinputstream;1"].createInstance(Ci.nsIBinaryInputStream);
  const start = new Uint8Array(GLANCE_SIZE);
  input.setInputStream(header.folder.getMsgInputStream(header));
  try {
    const size = input.readArrayBuffer(start.length, start.buffer);
    return /pkcs7|\.p7[ms]/i.test(toBinaryString(start.subarray(0, size)));
  } finally {
    input.close();
  }
}

async function readReport(header) {
  if (header.messageSize > LARGEST_READ || !mentionsSmime(header)) {
    return null;
  }
  settingsStamp();
  const bytes = await messageBytes(header.folder.getUriForMsg(header), { localOnly: true });
  return (await callInWorker("read", { decrypt: "no" }, bytes)).json;
}

/**
 * @param {nsIMsgDBHdr} header - A message in a folder.
 * @returns {?Marking|undefined} Null if it has none, and undefined if that is not known yet.
 */
export function knownMarking(header) {
  return known.get(keyOf(header));
}

/**
 * Finds out a message's marking, if it is on this computer. Never decrypts, prompts or downloads.
 *
 * @param {nsIMsgDBHdr} header - A message in a folder.
 * @returns {Promise<boolean>} False if the message changed meanwhile, and should be asked again.
 */
export async function learnMarking(header) {
  const { folder, flags } = header;
  if (!(folder instanceof Ci.nsIMsgLocalMailFolder) && !(flags & Ci.nsMsgMessageFlags.Offline)) {
    return true;
  }
  const [key, began] = [keyOf(header), era];

  // A fault of the store or the library has a code, and is explained when the message is opened.
  const report = await readReport(header).catch(error => {
    if (!error.code && !error.result) {
      console.error("essmail:", error);
    }
  });
  if (era == began && !known.has(key)) {
    remember(key, report);
  }
  return era == began;
}

function onShown({ header, report, attached }) {
  if (header?.folder && !attached) {
    remember(keyOf(header), report);
    markingsChanged.emit();
  }
}

/** A key may come to name another message, and its sender chooses the Message-ID. */
const folderListener = {
  msgAdded: header => forget([header]),
  msgsDeleted: forget,
  msgsMoveCopyCompleted: (moved, sources, folder, copies) =>
    forget([...(moved ? sources : []), ...copies]),
  msgKeyChanged: (oldKey, header) => forget([header]),
  folderDeleted: forgetAll,
  folderMoveCopyCompleted: forgetAll,
  folderRenamed: forgetAll,
  folderCompactFinish: forgetAll,
  folderReindexTriggered: forgetAll,
};

/** Begins to note the markings of opened messages, and to forget those that may be stale. */
export function start() {
  const events = Object.keys(folderListener).reduce(
    (flags, name) => flags | Ci.nsIMsgFolderNotificationService[name],
    0
  );
  MailServices.mfn.addListener(folderListener, events);
  hooks.add(() => MailServices.mfn.removeListener(folderListener));
  hooks.add(forgetAll);
  hooks.add(onSettingsChanged(forgetAll));
  hooks.add(watchDisplay({ onShown }));
}

/** Forgets them all. */
export const stop = hooks.remove;
