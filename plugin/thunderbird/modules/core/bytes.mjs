// Moving a message's bytes between XPCOM streams and typed arrays, without a loop in JavaScript.

import { MailServices } from "resource:///modules/MailServices.sys.mjs";

const BinaryInputStream = Components.Constructor(
  "@mozilla.org/binaryinputstream;1",
  "nsIBinaryInputStream",
  "setInputStream"
);
const ArrayBufferInputStream = Components.Constructor(
  "@mozilla.org/io/arraybuffer-input-stream;1",
  "nsIArrayBufferInputStream",
  "setData"
);

// A server states the size, so only so much room is made on its word.
const MOST_EXPECTED = 64 << 20;

// A stream can only be read into the start of a buffer. This one is small enough to stay in cache.
const scratch = new Uint8Array(256 << 10);

/** Gathers what a stream listener is given. */
export class Collector {
  #room;
  #size = 0;

  /** @param {number} [expected] - The likely size, if known. It saves copying. */
  constructor(expected = 0) {
    this.#room = new Uint8Array(Math.min(Math.max(expected, 0), MOST_EXPECTED));
  }

  /**
   * @param {nsIInputStream} input - As passed to onDataAvailable.
   * @param {number} count - How much to read.
   */
  read(input, count) {
    const end = this.#size + count;
    if (end > this.#room.length) {
      this.#room = new Uint8Array(this.#room.buffer.transfer(Math.max(end, 2 * this.#size)));
    }
    const stream = new BinaryInputStream(input);
    while (this.#size < end) {
      const wanted = Math.min(end - this.#size, scratch.length);
      const length = stream.readArrayBuffer(wanted, scratch.buffer);
      if (!length) {
        throw new Components.Exception("The message ends early", Cr.NS_ERROR_UNEXPECTED);
      }
      this.#room.set(scratch.subarray(0, length), this.#size);
      this.#size += length;
    }
  }

  /** @returns {Uint8Array} All that was read. */
  take() {
    return this.#room.subarray(0, this.#size);
  }
}

/**
 * @param {Uint8Array} bytes - What to read.
 * @returns {nsIInputStream} A stream of them.
 */
export function streamOf(bytes) {
  return new ArrayBufferInputStream(bytes.buffer, bytes.byteOffset, bytes.length);
}

/**
 * @param {nsIRequest} request - One that has started.
 * @returns {number} How many bytes it says it has, or less than one.
 */
export function expectedSize(request) {
  try {
    return request.QueryInterface(Ci.nsIChannel).contentLength;
  } catch {
    return 0;
  }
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
    let collector = new Collector();
    const listener = {
      QueryInterface: ChromeUtils.generateQI(["nsIStreamListener"]),
      onStartRequest: request => (collector = new Collector(expectedSize(request))),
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

/**
 * @param {string} text - A character for each byte, as Thunderbird's scripts hold mail.
 * @returns {Uint8Array} The bytes.
 */
export function fromBinaryString(text) {
  const stream = Cc["@mozilla.org/io/string-input-stream;1"].createInstance(
    Ci.nsIStringInputStream
  );
  const collector = new Collector();
  stream.setByteStringData(text);
  collector.read(stream, text.length);
  return collector.take();
}

/**
 * @param {Uint8Array} bytes - Any bytes.
 * @returns {string} A character for each.
 */
export function toBinaryString(bytes) {
  return bytes.length ? new BinaryInputStream(streamOf(bytes)).readBytes(bytes.length) : "";
}
