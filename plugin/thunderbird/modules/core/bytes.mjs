// Moving a message's bytes between XPCOM streams and typed arrays, without a loop in JavaScript.

import { MailServices } from "resource:///modules/MailServices.sys.mjs";

const BinaryInputStream = Components.Constructor(
  "@mozilla.org/binaryinputstream;1",
  "nsIBinaryInputStream",
  "setInputStream"
);

/** Gathers what a stream listener is given. */
export class Collector {
  #chunks = [];

  /** How many bytes it holds. */
  size = 0;

  /**
   * @param {nsIInputStream} input - As passed to onDataAvailable.
   * @param {number} count - How much to read.
   */
  read(input, count) {
    const buffer = new ArrayBuffer(count);
    const length = new BinaryInputStream(input).readArrayBuffer(count, buffer);
    this.#chunks.push(new Uint8Array(buffer, 0, length));
    this.size += length;
  }

  /** @returns {Uint8Array} All that was read. The collector is left empty. */
  take() {
    const [chunks, size] = [this.#chunks, this.size];
    [this.#chunks, this.size] = [[], 0];
    if (chunks.length == 1) {
      return chunks[0];
    }
    const whole = new Uint8Array(size);
    let offset = 0;
    for (const chunk of chunks) {
      whole.set(chunk, offset);
      offset += chunk.length;
    }
    return whole;
  }
}

/**
 * @param {Uint8Array} bytes - What to read.
 * @returns {nsIInputStream} A stream of them.
 */
export function streamOf(bytes) {
  const stream = Cc["@mozilla.org/io/arraybuffer-input-stream;1"].createInstance(
    Ci.nsIArrayBufferInputStream
  );
  stream.setData(bytes.buffer, bytes.byteOffset, bytes.length);
  return stream;
}

/**
 * Reads a message as it is stored.
 *
 * @param {string} uri - The message's URI; that of an opened file will do.
 * @param {{localOnly?: boolean}} [options] - `localOnly` rejects rather than ask a server.
 * @returns {Promise<Uint8Array>} Its bytes.
 */
export function messageBytes(uri, { localOnly = false } = {}) {
  return new Promise((resolve, reject) => {
    const collector = new Collector();
    const listener = {
      QueryInterface: ChromeUtils.generateQI(["nsIStreamListener"]),
      onStartRequest() {},
      onDataAvailable: (request, input, offset, count) => collector.read(input, count),
      onStopRequest(request, status) {
        if (Components.isSuccessCode(status)) {
          resolve(collector.take());
        } else {
          reject(new Components.Exception(`Cannot read ${uri}`, status));
        }
      },
    };
    const service = MailServices.messageServiceFromURI(uri);
    service.streamMessage(uri, listener, null, null, false, "", localOnly);
  });
}
