// The nsIMsgComposeSecure through which Thunderbird hands over a message's body.

import { MimeMessage } from "resource:///modules/MimeMessage.sys.mjs";
import { fromBinaryString, streamOf, toBinaryString } from "../core/bytes.mjs";
import { wrapMethod } from "../core/override.mjs";

/** Gathers one message, and writes what `transform` makes of it. */
class Sealer {
  QueryInterface = ChromeUtils.generateQI(["nsIMsgComposeSecure"]);
  wrappedJSObject = this;
  signMessage = false;
  requireEncryptMessage = false;
  signFormat = "multipart";

  #transform;
  #blocks = [];
  #output = null;
  #fields = null;

  constructor(transform) {
    this.#transform = transform;
  }

  requiresCryptoEncapsulation() {
    return true;
  }

  beginCryptoEncapsulation(output, recipients, fields, headers) {
    [this.#output, this.#fields] = [output, fields];
    this.#blocks = [toBinaryString(new TextEncoder().encode(headers))];
  }

  mimeCryptoWriteBlock(block) {
    this.#blocks.push(block);
  }

  finishCryptoEncapsulation(abort, report) {
    if (abort) {
      return;
    }
    try {
      const mail = fromBinaryString(this.#blocks.splice(0).join(""));
      const input = streamOf(this.#transform(mail, this.#fields));
      while (input.available()) {
        if (!this.#output.writeFrom(input, input.available())) {
          throw new Components.Exception("Cannot write the message", Cr.NS_ERROR_FAILURE);
        }
      }
    } catch (error) {
      report.errMessage = error.message;
      throw error;
    }
  }
}

/**
 * Sends or saves a message through the library.
 *
 * @param {StockWindow} stock - Its window.
 * @param {function(Uint8Array, nsIMsgCompFields): Uint8Array} transform - Turns the mail into the
 *   entity that is to follow its headers. An exception stops the send, and its message is shown.
 * @param {function(): Promise} send - Thunderbird's own sending or saving.
 */
export async function sendThrough(stock, transform, send) {
  const sealer = new Sealer(transform);
  // Thunderbird passes over any nsIMsgComposeSecure for a draft, unless the identity encrypts all
  // of its drafts. It also puts its own back whenever an earlier save ends, even in mid-send.
  // Either would lose the label.
  const { fields } = stock;
  const unwrap = wrapMethod(MimeMessage.prototype, "_getComposeSecure", function (original) {
    return this._compFields == fields ? sealer : original();
  });
  try {
    await stock.sendWith(sealer, send);
  } finally {
    unwrap();
  }
}
