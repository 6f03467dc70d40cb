// Thunderbird cannot tell that a message was encrypted if the library took it out of its envelope.
// Telling it brings back the badge, the block on remote content, and encrypted replies.

import { Hooks } from "../core/hooks.mjs";
import { conversions } from "./conversions.mjs";

const hooks = new Hooks();
const remembered = new Set();

function registry() {
  return Cc["@mozilla.org/messenger-smime/smime-encrypted-uris-service;1"].getService(
    Ci.nsIEncryptedSMIMEURIsService
  );
}

function remember(uri) {
  if (uri && !remembered.has(uri)) {
    remembered.add(uri);
    registry().rememberEncrypted(uri);
  }
}

/** A reply's window opens before the original is quoted, and only knows if that was on display. */
function encryptReplies(url) {
  for (const window of Services.wm.getEnumerator("msgcompose")) {
    const original = window.gMsgCompose?.originalMsgURI;
    if (original && !window.gIsRelatedToEncryptedOriginal && original == url.uri) {
      window.gIsRelatedToEncryptedOriginal = window.gSendEncrypted = true;
      window.updateEncryptionDependencies();
    }
  }
}

function onConversion({ verdict, channel, editedURI, quoting }) {
  if (quoting && verdict.report.encrypted && channel.URI instanceof Ci.nsIMsgMessageUrl) {
    encryptReplies(channel.URI);
  }
  if (!verdict.decrypted) {
    return;
  }
  remember(editedURI);
  remember(channel?.URI.spec);
  if (channel instanceof Ci.nsIMailChannel) {
    const status = Ci.nsICMSMessageErrors.SUCCESS;
    channel.smimeSink?.encryptionStatus(1, status, null, channel.URI.spec, "1");
  }
}

/** Begins to follow the gate. */
export function start() {
  hooks.add(conversions.connect(onConversion));
  hooks.add(() => {
    remembered.forEach(uri => registry().forgetEncrypted(uri));
    remembered.clear();
  });
}

/** Stops, and takes back what Thunderbird was told. */
export const stop = hooks.remove;
