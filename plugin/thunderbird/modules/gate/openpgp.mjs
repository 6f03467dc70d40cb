// S/MIME inside OpenPGP.

import { fromBinaryString, toBinaryString } from "../core/bytes.mjs";
import { Hooks } from "../core/hooks.mjs";
import { wrapMethod } from "../core/override.mjs";
import { MESSAGE_PANE, watchWindows } from "../core/windows.mjs";
import { shownIn } from "../display/current.mjs";
import { isRefused, judge } from "./verdict.mjs";

const hooks = new Hooks();

/** What OpenPGP decrypts goes straight into libmime, behind the gate, and may have a label. */
function guardPlaintext(pass, proxy, plaintext) {
  const verdict = judge(fromBinaryString(plaintext), "display");
  return pass(proxy, isRefused(verdict) ? toBinaryString(verdict.feed) : plaintext);
}

/**
 * Thunderbird reloads to switch to OpenPGP if the stored message is signed with it, and to switch
 * back if libmime meets an S/MIME signature. Fed the inside of such a message, it would never stop.
 */
function keepHandler(window) {
  return wrapMethod(
    window.Enigmail.msg,
    "checkPgpmimeHandler",
    check => !shownIn(window)?.report.layers.length && check()
  );
}

/** Begins to judge OpenPGP plaintext. */
export function start() {
  const { MimeDecryptHandler } = ChromeUtils.importESModule(
    "chrome://openpgp/content/modules/mimeDecrypt.sys.mjs"
  );
  hooks.add(wrapMethod(MimeDecryptHandler.prototype, "returnData", guardPlaintext));
  hooks.add(watchWindows(MESSAGE_PANE, keepHandler));
}

/** Stops. */
export const stop = hooks.remove;
