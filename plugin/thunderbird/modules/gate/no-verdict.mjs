// What the gate does when the library cannot answer. Thunderbird's own parser then tells S/MIME
// mail, which is withheld, from other mail, which is not.

import { MimeParser } from "resource:///modules/mimeParser.sys.mjs";
import { fromBinaryString, toBinaryString } from "../core/bytes.mjs";
import { _ } from "../core/i18n.mjs";

const SMIME = /pkcs7|\.p7[ms]\b/i;
const KEPT = ["From", "Reply-To", "To", "Cc", "Subject", "Date", "Message-ID", "References"];
const HEADERS_SIZE = 256 << 10;

function hasSmime(bytes) {
  let found = false;
  const startPart = (number, headers) => {
    found ||= ["content-type", "content-disposition"].some(name =>
      SMIME.test(headers.getRawHeader(name)?.join() ?? "")
    );
  };
  try {
    // libmime drops NUL bytes before it parses.
    const text = toBinaryString(bytes).replaceAll("\0", "");
    MimeParser.parseSync(text, { startPart }, { bodyformat: "none", decodeSubMessages: true });
  } catch {
    return true;
  }
  return found;
}

/** The message's addresses, subject and date, over a plain text. */
function notice(bytes, paragraphs) {
  const headers = MimeParser.extractHeaders(toBinaryString(bytes.subarray(0, HEADERS_SIZE)));
  const kept = KEPT.flatMap(name =>
    (headers.getRawHeader(name) ?? []).map(value => `${name}: ${value.replace(/[\r\n]/g, "")}`)
  );
  const body = toBinaryString(new TextEncoder().encode(paragraphs.join("\r\n\r\n")));
  return fromBinaryString(
    [...kept, "Content-Type: text/plain; charset=utf-8", "", body, ""].join("\r\n")
  );
}

/**
 * @param {Uint8Array} bytes - A whole message.
 * @param {Error} error - Why the library gave no verdict.
 * @returns {import("./verdict.mjs").Verdict} A refusal with a notice, if the message is S/MIME.
 */
export function withoutVerdict(bytes, error) {
  if (!hasSmime(bytes)) {
    return { bytes, feed: bytes, report: null };
  }
  const heading = _("This message is withheld, because its security label could not be checked.");
  const advice =
    error.code == "unavailable"
      ? _("Install the libraries that the add-on's description names, then restart Thunderbird.")
      : _("Run “essmail doctor”, or ask your administrator.");
  const report = {
    access: "deny",
    withheld: "all",
    reasons: ["error"],
    explanations: [{ reason: "error", text: error.message, advice }],
    marking: null,
    label: null,
    author: null,
    translator: null,
    encrypted: false,
    complete: false,
    layers: [],
    parts: [],
    via: [],
    receipt: { action: "none" },
  };
  const feed = notice(bytes, [heading, error.message, advice]);
  return { bytes, feed, report };
}
