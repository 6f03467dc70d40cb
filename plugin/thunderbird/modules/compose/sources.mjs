// The mail that a message in the making draws on.

import { NetUtil } from "resource://gre/modules/NetUtil.sys.mjs";
import { MailServices } from "resource:///modules/MailServices.sys.mjs";
import { messageBytes } from "../core/bytes.mjs";
import { containerOfFile } from "./opened-attachments.mjs";

const MESSAGE_URI = /^[a-z-]+-message:/;
const PART = /[?&]part=.*/;

/**
 * @param {string} uri - A message, or a part of one.
 * @returns {string[]} The messages round it, whose labels cover it too, and then itself.
 */
export function withContainer(uri) {
  const container = PART.test(uri) ? uri.replace(PART, "") : containerOfFile(uri);
  return container && container != uri ? [...withContainer(container), uri] : [uri];
}

/**
 * @param {nsIMsgAttachment} attachment - An attachment of the message in the making.
 * @returns {string[]} The mail that it is, and the mail that it was dragged out of.
 */
export function sourcesOf({ url, name, contentType, contentLocation, msgUri, sendViaCloud }) {
  if (sendViaCloud || !/^(file|mailbox|imap|s?news|x-moz-ews|[a-z-]+-message):/.test(url)) {
    return [];
  }
  const isMail =
    /^message\/|pkcs7-mime/i.test(contentType ?? "") ||
    /\.(eml|p7m)$/i.test(name ?? "") ||
    // Thunderbird copies an attached message to a file, and notes where it came from.
    [url, contentLocation].some(place => MESSAGE_URI.test(place));
  const origins = MESSAGE_URI.test(msgUri)
    ? withContainer(msgUri)
    : withContainer(url).slice(0, -1);
  return isMail ? [...origins, url] : origins;
}

/**
 * @param {string} uri - A message URI, or the URL of a file or a part.
 * @returns {Promise<Uint8Array>} Its bytes.
 */
export function sourceBytes(uri) {
  if (MESSAGE_URI.test(uri)) {
    return messageBytes(uri);
  }
  return new Promise((resolve, reject) =>
    NetUtil.asyncFetch({ uri, loadUsingSystemPrincipal: true }, (input, status) => {
      try {
        if (!Components.isSuccessCode(status)) {
          throw new Components.Exception(`Cannot read ${uri}`, status);
        }
        resolve(new Uint8Array(NetUtil.readInputStream(input)));
      } catch (error) {
        reject(error);
      }
    })
  );
}

/**
 * @param {string} uri - A message URI.
 * @returns {boolean} Whether it lies in a folder for drafts or templates.
 */
export function isStoredDraft(uri) {
  const { Drafts, Templates } = Ci.nsMsgFolderFlags;
  if (!MESSAGE_URI.test(uri) || PART.test(uri)) {
    return false;
  }
  const { folder } = MailServices.messageServiceFromURI(uri).messageURIToMsgHdr(uri);
  return folder.isSpecialFolder(Drafts | Templates, true);
}
