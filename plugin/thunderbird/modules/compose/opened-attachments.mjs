// Thunderbird opens an attached message from a temporary file, which knows nothing of the label
// that the message round it had. This remembers where each such file came from.

import { AttachmentInfo } from "resource:///modules/AttachmentInfo.sys.mjs";
import { wrapMethod } from "../core/override.mjs";

const containers = new Map();

/**
 * @param {string} url - That of a message which was opened from a file.
 * @returns {string|undefined} The URI of the message that it was attached to.
 */
export function containerOfFile(url) {
  return containers.get(url.split("?")[0]);
}

/** @returns {Function} Stops remembering. */
export function watchOpenedAttachments() {
  return wrapMethod(AttachmentInfo.prototype, "saveToFile", function (save, path, isTemporary) {
    if (isTemporary && this.contentType == "message/rfc822" && this.uri) {
      const file = Cc["@mozilla.org/file/local;1"].createInstance(Ci.nsIFile);
      file.initWithPath(path);
      containers.set(Services.io.newFileURI(file).spec, this.uri);
    }
    return save(path, isTemporary);
  });
}
