// The gate. Whatever libmime renders passes through its stream converter, so ours stands in front:
// it holds the whole message back, gets a verdict, and feeds libmime only what is released.

import { Collector, expectedSize, streamOf } from "../core/bytes.mjs";
import { Hooks } from "../core/hooks.mjs";
import { wrapComponent } from "../core/override.mjs";
import { reloadMessages } from "../display/current.mjs";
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
    try {
      // A message that is cut short may have lost its signature, and its label with it.
      if (Components.isSuccessCode(status)) {
        status = this.#release(request);
      }
    } catch (error) {
      status = Cr.NS_ERROR_FAILURE;
      console.error("essmail:", error);
    }
    this.#collector = null;
    this.stock.onStopRequest(request, status);
  }

  #purpose() {
    if (this.#editing) {
      return "editor";
    }
    const unattended = this.#query.get("header") == "filter";
    return unattended && !this.#query.has("examineEncryptedParts") ? "index" : "display";
  }

  #release(request) {
    const began = ChromeUtils.now();
    const purpose = this.#purpose();
    const bytes = this.#collector.take();
    if (this.stock.forwardInlineFilter && forwardWhole(bytes, this.stock)) {
      return Cr.NS_OK;
    }
    const verdict = judge(bytes, purpose);
    const deciding = ChromeUtils.now() - began;
    const { feed, report } = verdict;

    // Deleting or detaching an attachment stores this output in place of the message.
    if (feed != bytes && this.#query.get("header") == "attach") {
      return Cr.NS_ERROR_ABORT;
    }
    if (report) {
      const channel = request instanceof Ci.nsIChannel ? request : null;
      const editedURI = this.stock.originalMsgURI;
      const quoting = ["quote", "quotebody"].includes(this.#query.get("header"));
      conversions.emit({ verdict, purpose, channel, editedURI, quoting });
    }
    const status = this.#feed(request, feed);
    noteStall(deciding, ChromeUtils.now() - began);
    return status;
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
