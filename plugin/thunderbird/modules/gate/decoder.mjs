// Thunderbird's scripts can decrypt without libmime: for "copy as decrypted", the filters that do
// the same, and other add-ons' messages.getFull(), getRaw() and attachment functions.

import { fromBinaryString, messageBytes, toBinaryString } from "../core/bytes.mjs";
import { Hooks } from "../core/hooks.mjs";
import { call } from "../core/library.mjs";
import { wrapComponent, wrapMethod } from "../core/override.mjs";
import { isRefused, isStoredTextWithheld, judge } from "./verdict.mjs";

const hooks = new Hooks();

function mayDecrypt(envelope) {
  try {
    return call("read", { decrypt: "yes" }, Uint8Array.from(envelope)).json.access != "deny";
  } catch {
    return false;
  }
}

/** The decoder is given one envelope, wherever it lay in the message. No output means failure. */
function guardDecoder(stock) {
  stock.QueryInterface(Ci.nsICMSDecoderJS);
  return {
    QueryInterface: ChromeUtils.generateQI(["nsICMSDecoderJS"]),
    decrypt: envelope => (mayDecrypt(envelope) ? stock.decrypt(envelope) : []),
  };
}

// The decoder cannot see a label outside the envelope, so its two users judge the whole message.

async function guardCopy(copy, header, ...rest) {
  if (isRefused(judge(await messageBytes(header.folder.getUriForMsg(header)), "display"))) {
    throw new Error("essmail withholds this message");
  }
  return copy(header, ...rest);
}

async function guardExtensionAccess(read) {
  // Thunderbird does not ask for the primary password here, and without it decrypts nothing.
  const unlocked = Services.logins.isLoggedIn;
  const bytes = fromBinaryString(await this.getOriginalMessage());
  const verdict = judge(bytes, unlocked ? "display" : "index");
  if (unlocked ? isRefused(verdict) : isStoredTextWithheld(verdict)) {
    this.getOriginalMessage = async () => toBinaryString(verdict.feed);
  }
  return read();
}

/** Puts the guards in. */
export function start() {
  hooks.add(wrapComponent("@mozilla.org/nsCMSDecoderJS;1", guardDecoder));
  const { EnigmailPersistentCrypto } = ChromeUtils.importESModule(
    "chrome://openpgp/content/modules/persistentCrypto.sys.mjs"
  );
  hooks.add(wrapMethod(EnigmailPersistentCrypto, "cryptMessage", guardCopy));
  const { MsgHdrProcessor } = ChromeUtils.importESModule(
    "resource:///modules/ExtensionMessages.sys.mjs"
  );
  for (const method of ["getDecryptedTree", "getDecryptedMessage"]) {
    hooks.add(wrapMethod(MsgHdrProcessor.prototype, method, guardExtensionAccess));
  }
}

/** Takes them out. */
export const stop = hooks.remove;
