// Saves a sent message and its receipts as proof, in a folder that the user names.

import { _ } from "../core/i18n.mjs";
import { callInWorker } from "../core/library.mjs";
import { shownIn } from "../display/current.mjs";
import { showBar } from "./bar.mjs";

async function chooseFolder(window) {
  const picker = Cc["@mozilla.org/filepicker;1"].createInstance(Ci.nsIFilePicker);
  picker.init(window.browsingContext, _("Export Proof to a New Folder"), Ci.nsIFilePicker.modeSave);
  picker.defaultString = _("proof-of-delivery");
  const result = await new Promise(resolve => picker.open(resolve));
  return result == Ci.nsIFilePicker.returnCancel ? null : picker.file.path;
}

async function save(bytes, folder) {
  try {
    await callInWorker("receipt.export", { folder }, bytes);
  } catch (error) {
    return { state: "export-failed", text: error.message, warning: true };
  }
  const text = _(
    "The proof is in %s. It holds the message decrypted; README.txt says how to check it.",
    folder
  );
  return { state: "exported", text };
}

/**
 * Asks where, saves, and says how it went.
 *
 * @param {Shown} shown - A message of the user's own.
 */
export async function exportProof({ window, bytes, uri }) {
  const folder = await chooseFolder(window);
  const bar = folder && (await save(bytes, folder));
  if (bar && shownIn(window)?.uri == uri) {
    showBar(window, bar);
  }
}
