// Forwarding as an attachment sends the stored bytes, and a filter forwards with nobody watching.

import { MailServices } from "resource:///modules/MailServices.sys.mjs";
import { fromBinaryString, toBinaryString } from "../core/bytes.mjs";
import { Hooks } from "../core/hooks.mjs";
import { wrapMethod } from "../core/override.mjs";
import { isStoredTextWithheld, judge } from "./verdict.mjs";

const hooks = new Hooks();

/** Ciphertext may go as it is. Refused text that anyone could read is replaced by the notice. */
async function guardAttachment(fetch) {
  const stored = await fetch();
  const verdict = judge(fromBinaryString(stored), "index");
  return isStoredTextWithheld(verdict) ? toBinaryString(verdict.feed) : stored;
}

/**
 * Stands in for a filter's inline forward, if that would send the text without its label or its
 * encryption. The message goes as an attachment, which keeps both.
 *
 * @param {Uint8Array} bytes - The message.
 * @param {nsIMimeStreamConverter} converter - The one that the filter has set up.
 * @returns {boolean} Whether it did so. Then libmime must be given nothing.
 */
export function forwardWhole(bytes, { forwardToAddress, originalMsgURI: uri }) {
  const verdict = judge(bytes, "index");
  const { encrypted, label } = verdict.report ?? {};
  if (isStoredTextWithheld(verdict) || !(encrypted || label)) {
    return false;
  }
  const header = MailServices.messageServiceFromURI(uri).messageURIToMsgHdr(uri);
  const mode = Ci.nsIMsgComposeService.kForwardAsAttachment;
  MailServices.compose.forwardMessage(forwardToAddress, header, null, header.folder.server, mode);
  return true;
}

/** Begins to judge the messages that are sent as attachments. */
export function start() {
  // Not imported above: the converter needs this file, and must start even if that one has moved.
  const { MimePart } = ChromeUtils.importESModule("resource:///modules/MimePart.sys.mjs");
  hooks.add(wrapMethod(MimePart.prototype, "_fetchMsgAttachment", guardAttachment));
}

/** Stops. */
export const stop = hooks.remove;
