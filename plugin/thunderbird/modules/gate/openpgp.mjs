// What Thunderbird decrypts from an OpenPGP message goes straight into libmime, behind the gate.
// It may hold an S/MIME part with a label.

import { fromBinaryString, toBinaryString } from "../core/bytes.mjs";
import { Hooks } from "../core/hooks.mjs";
import { wrapMethod } from "../core/override.mjs";
import { isRefused, judge } from "./verdict.mjs";

const hooks = new Hooks();

function guardPlaintext(pass, proxy, plaintext) {
  const verdict = judge(fromBinaryString(plaintext), "display");
  return pass(proxy, isRefused(verdict) ? toBinaryString(verdict.feed) : plaintext);
}

/** Begins to judge OpenPGP plaintext. */
export function start() {
  const { MimeDecryptHandler } = ChromeUtils.importESModule(
    "chrome://openpgp/content/modules/mimeDecrypt.sys.mjs"
  );
  hooks.add(wrapMethod(MimeDecryptHandler.prototype, "returnData", guardPlaintext));
}

/** Stops. */
export const stop = hooks.remove;
