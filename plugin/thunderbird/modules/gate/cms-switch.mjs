// Two MIME parsers never agree on all broken mail, so libmime might find an envelope where the
// library found none. It is therefore left without a CMS decoder, unless the library has handed it
// layers to open.

import { replaceFactory } from "../core/override.mjs";

const DECODER = "@mozilla.org/nsCMSDecoder;1";

// Any native class will do in its place. Asking that for a decoder fails quietly.
const notDecoders = Components.manager.getClassObjectByContractID(
  "@mozilla.org/supports-PRBool;1",
  Ci.nsIFactory
);
let restore = null;

function turn(on) {
  if (on) {
    restore?.();
    restore = null;
  } else {
    restore ??= replaceFactory(DECODER, notDecoders);
  }
}

/**
 * Runs libmime with or without its decoder. Calls may nest, since a prompt runs the event loop.
 *
 * @param {boolean} wanted - Whether it may decode CMS.
 * @param {Function} work - Feeds it, to the end of the message.
 */
export function withDecoder(wanted, work) {
  const before = !restore;
  turn(wanted);
  try {
    work();
  } finally {
    turn(before);
  }
}
