// The gate. Whatever libmime renders passes through its stream converter, so ours stands in front:
// it holds the whole message back, gets a verdict, and feeds libmime only what is released.

import { Collector, expectedSize, streamOf } from "../core/bytes.mjs";
import { Hooks } from "../core/hooks.mjs";
import { wrapComponent } from "../core/override.mjs";
import { reloadMessages } from "../display/current.mjs";
import { withDecoder } from "./cms-switch.mjs";
import { conversions } from "./conversions.mjs";
import { forwardWhole } from "./forwarding.mjs";
import { noteStall } from "./stalls.mjs";
import { judge } from "./verdict.mjs";

/** The contracts under which Thunderbird offers libmime. */
export const CONTRACTS = ["*/*", "text/html", "application/xhtml+xml"].map(
  type => `@mozilla.org/streamconv;1?from=message/rfc822&to=${type}`
);

// nsMimeMessageDraftOrTemplate and nsMimeMessageEditorTemplate.
const EDITOR_OUTPUTS = [6, 7];
const FEED_SIZE = 256 << 10;

/** The query of the URL that is converted. `context` is what asyncConvertData was given. */
function queryOf(context) {
  const source = context instanceof Ci.nsIMsgQuote ? context.quoteChannel : context;
  const url = source instanceof Ci.nsIChannel ? source.URI : source.QueryInterface(Ci.nsIURI);
  // Some callers add their parameters after a second question mark.
  return new URLSearchParams(url.spec.split("?").slice(1).join("&"));
}

class Gate {
  QueryInterface = ChromeUtils.generateQI([
    "nsIStreamConverter",
    "nsIMimeStreamConverter",
    "nsIStreamListener",
    "nsIRequestObserver",
  ]);

  #collector = new Collector();
  #editing = false;
  #query;

  constructor(stock) {
    this.stock = stock.QueryInterface(Ci.nsIStreamConverter);
    this.stock.QueryInterface(Ci.nsIMimeStreamConverter);
  }

  asyncConvertData(from, to, listener, context) {
    this.stock.asyncConvertData(from, to, listener, context);
    this.#query = queryOf(context);
  }

  setMimeOutputType(type) {
    this.#editing = EDITOR_OUTPUTS.includes(type);
    this.stock.setMimeOutputType(type);
  }

  onStartRequest(request) {
    this.#collector = new Collector(expectedSize(request));
    this.stock.onStartRequest(request);
  }

  onDataAvailable(request, input, offset, count) {
    this.#collector.read(input, count);
  }

  onStopRequest(request, status) {
    const began = ChromeUtils.now();
    let verdict = null;
    try {
      // A message that is cut short may have lost its signature, and its label with it.
      verdict = Components.isSuccessCode(status) ? this.#decide(request) : null;
    } catch (error) {
      console.error("essmail:", error);
    }
    const deciding = ChromeUtils.now() - began;
    this.#collector = null;
    withDecoder(verdict?.layered, () => {
      const outcome = verdict ? this.#feed(request, verdict.feed) : Cr.NS_ERROR_ABORT;
      this.stock.onStopRequest(request, Components.isSuccessCode(status) ? outcome : status);
    });
    noteStall(deciding, ChromeUtils.now() - began);
  }

  #purpose() {
    if (this.#editing) {
      return "editor";
    }
    const unattended = this.#query.get("header") == "filter";
    return unattended && !this.#query.has("examineEncryptedParts") ? "index" : "display";
  }

  /** The verdict, or null if the conversion must not go ahead. */
  #decide(request) {
    const bytes = this.#collector.take();
    if (this.stock.forwardInlineFilter && forwardWhole(bytes, this.stock)) {
      return null;
    }
    const purpose = this.#purpose();
    const verdict = judge(bytes, purpose);
    // Deleting or detaching an attachment stores this output in place of the message.
    if (verdict.feed != bytes && this.#query.get("header") == "attach") {
      return null;
    }
    if (verdict.report) {
      const channel = request instanceof Ci.nsIChannel ? request : null;
      const editedURI = this.stock.originalMsgURI;
      const quoting = ["quote", "quotebody"].includes(this.#query.get("header"));
      conversions.emit({ verdict, purpose, channel, editedURI, quoting });
    }
    return verdict;
  }

  #feed(request, bytes) {
    try {
      for (let offset = 0; offset < bytes.length; offset += FEED_SIZE) {
        const piece = bytes.subarray(offset, offset + FEED_SIZE);
        this.stock.onDataAvailable(request, streamOf(piece), offset, piece.length);
      }
      return Cr.NS_OK;
    } catch (error) {
      // A channel would stop with the status that libmime gave.
      return error.result ?? Cr.NS_ERROR_FAILURE;
    }
  }
}

// The rest of both interfaces is libmime's own.
for (const name of ["convert", "getConvertedType", "maybeRetarget", "firePendingStartRequest"]) {
  Gate.prototype[name] = function (...args) {
    return this.stock[name](...args);
  };
}
for (const name of [
  "forwardInline",
  "forwardInlineFilter",
  "forwardToAddress",
  "identity",
  "origMsgHdr",
  "originalMsgURI",
  "overrideComposeFormat",
]) {
  Object.defineProperty(Gate.prototype, name, {
    get() {
      return this.stock[name];
    },
    set(value) {
      this.stock[name] = value;
    },
  });
}

const hooks = new Hooks();

/** Puts the gate in, and passes the messages that are already open through it. */
export function start() {
  hooks.add(reloadMessages);
  CONTRACTS.forEach(contract => hooks.add(wrapComponent(contract, stock => new Gate(stock))));
  reloadMessages();
}

/** Takes the gate out. */
export const stop = hooks.remove;
