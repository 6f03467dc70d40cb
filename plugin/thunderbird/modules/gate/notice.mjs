// The few notices that the add-on writes itself. Those that give a verdict come from the library.

import { fromBinaryString, toBinaryString } from "../core/bytes.mjs";

const KEPT = ["From", "Reply-To", "To", "Cc", "Subject", "Date", "Message-ID", "References"];
const HEADERS_SIZE = 256 << 10;

/**
 * @param {Uint8Array} bytes - A message.
 * @param {string[]} paragraphs - Plain text.
 * @returns {Uint8Array} A message with its addresses, subject and date, and that text as the body.
 */
export function notice(bytes, paragraphs) {
  const { MimeParser } = ChromeUtils.importESModule("resource:///modules/mimeParser.sys.mjs");
  const headers = MimeParser.extractHeaders(toBinaryString(bytes.subarray(0, HEADERS_SIZE)));
  const kept = KEPT.flatMap(name =>
    (headers.getRawHeader(name) ?? []).map(value => `${name}: ${value.replace(/[\r\n]/g, "")}`)
  );
  const body = toBinaryString(new TextEncoder().encode(paragraphs.join("\r\n\r\n")));
  return fromBinaryString(
    [...kept, "Content-Type: text/plain; charset=utf-8", "", body, ""].join("\r\n")
  );
}
