// The ESS options of the message in one compose window, and what the library says about them.

import { call } from "../core/library.mjs";
import { wrapMethod } from "../core/override.mjs";
import { onSettingsChanged, settingsStamp } from "../core/settings-signal.mjs";
import { Signal } from "../core/signal.mjs";
import { isStoredDraft, sourceBytes, sourcesOf, withContainer } from "./sources.mjs";
import { StockWindow } from "./stock-window.mjs";

const REFRESH_MS = 100;
const NO_FINDINGS = { seals: false, problems: [], warnings: [], lowered: null };

/** The options are those of docs/host/compose.md, and are replaced whole, never changed. */
export class Composition {
  /** Emitted when `options` or `findings` may have changed. */
  changed = new Signal();

  /** The latest result of compose.check. */
  findings = NO_FINDINGS;

  /** Why the latest autosave failed, or null. */
  saveFailure = null;

  /** Whether the message was last saved while it was not to be encrypted. */
  isStoredInClear = false;

  #kept;
  #work = null;
  #timer = 0;
  #watching = false;

  /** @param {Window} window - A compose window. */
  constructor(window) {
    this.window = window;
    this.stock = new StockWindow(window);
    // On the window, so that an update of the add-on does not cost an open message its label.
    this.#kept = window.essmailComposition ??= {
      options: {},
      begun: false,
      chosen: false,
      wantedEncryption: false,
      sources: new Set(),
      unread: null,
    };
  }

  get options() {
    return this.#kept.options;
  }

  /** Why the label of some mail that this message draws on is not known, or null. */
  get unread() {
    return this.#kept.unread;
  }

  /** Whether it would be wrong for Thunderbird to send or save this message by itself. */
  get isProtected() {
    const { label, receipts, triple_wrap, inherited } = this.options;
    return Boolean(label || receipts || triple_wrap || inherited?.length);
  }

  /** What the compose operations need to know, with the addresses as they are shown. */
  get request() {
    const { stock } = this;
    return {
      ...stock.envelope,
      options: { ...this.options, encrypt: stock.encrypt, sign: stock.sign },
      openpgp: stock.openpgp,
      linked_attachments: stock.attachments.some(attachment => attachment.sendViaCloud),
    };
  }

  /** @param {object} changes - Options that the user has chosen. */
  choose(changes) {
    this.#kept.chosen = true;
    this.stock.markChanged();
    this.#set({ ...this.options, ...changes });
  }

  /** @returns {Promise} Resolves once the defaults and every inherited label are in. */
  async settled() {
    this.#begin();
    this.#inheritAttachments("attach");
    for (let work; work != this.#work;) {
      await (work = this.#work);
    }
    this.refresh();
  }

  /** Asks the library again, and brings Thunderbird's own switches into line. */
  refresh() {
    const { stock } = this;
    if (!this.#watching || !this.#kept.begun || this.window.closed) {
      return;
    }
    // Turning encryption off is the plain way to say no to triple wrapping too.
    if (this.options.triple_wrap && this.#kept.wantedEncryption && !stock.encrypt) {
      this.#kept.options = { ...this.options, triple_wrap: false, outer_label: null };
    }
    this.findings = this.#check();
    if (this.findings != NO_FINDINGS && !this.findings.failed) {
      const { needs_smime, wants_encryption } = this.findings;
      const before = JSON.stringify(this.request);
      stock.requireSmime(needs_smime);
      if (wants_encryption && !this.#kept.wantedEncryption) {
        stock.setEncrypt(true);
      }
      this.#kept.wantedEncryption = wants_encryption;
      if (before != JSON.stringify(this.request)) {
        this.findings = this.#check();
      }
    }
    this.changed.emit();
  }

  /**
   * Follows the window.
   *
   * @returns {Function} Stops.
   */
  watch() {
    const { window, stock } = this;
    const controller = new AbortController();
    const listen = (type, listener) =>
      window.addEventListener(type, listener, { capture: true, signal: controller.signal });
    const refreshSoon = () => {
      window.clearTimeout(this.#timer);
      this.#timer = window.setTimeout(() => {
        this.refresh();
        // Replace that draft now, rather than at the next autosave.
        if (this.isStoredInClear && stock.encrypt && this.findings.seals) {
          stock.saveDraftAgain();
        }
      }, REFRESH_MS);
    };

    this.#watching = true;
    for (const type of ["encryption-state-checked", "command", "attachment-uploaded"]) {
      listen(type, refreshSoon);
    }
    listen("compose-from-changed", () => this.#changeIdentity());
    listen("attachments-added", () => this.#kept.begun && this.#inheritAttachments("attach"));
    const undo = [
      onSettingsChanged(refreshSoon),
      wrapMethod(window, "QuoteSelectedMessage", quote => {
        stock.selectedMessages.forEach(uri => this.#inherit(uri, "attach"));
        quote();
      }),
    ];
    stock.whenReady(() => this.settled(), controller.signal);

    return () => {
      this.#watching = false;
      controller.abort();
      window.clearTimeout(this.#timer);
      undo.forEach(step => step());
      if (window.gMsgCompose) {
        stock.requireSmime(false);
      }
    };
  }

  #check() {
    try {
      return call("compose.check", this.request).json;
    } catch (error) {
      return this.isProtected
        ? { ...NO_FINDINGS, failed: true, problems: [error.message] }
        : NO_FINDINGS;
    }
  }

  #set(options) {
    const { label, triple_wrap } = this.options;
    if (options.label?.class != label?.class || (options.triple_wrap && !triple_wrap)) {
      this.#kept.wantedEncryption = false;
    }
    this.#kept.options = options;
    this.refresh();
  }

  #defaults() {
    try {
      settingsStamp();
      return call("compose.start", { from: this.stock.identity.email }).json.options;
    } catch (error) {
      // Ordinary mail must go on working without the library or its settings.
      console.warn("essmail:", error.message);
      return {};
    }
  }

  #begin() {
    if (this.#kept.begun) {
      return;
    }
    this.#kept.begun = true;
    this.#kept.options = this.#defaults();
    const { origin } = this.stock;
    for (const uri of origin ? withContainer(origin.uri) : []) {
      this.#inherit(uri, uri == origin.uri ? origin.relation : "forward");
    }
    this.#inheritAttachments(origin ? "attach" : "forward");
  }

  // Text that was written under one identity's label keeps it under the next.
  #changeIdentity() {
    if (this.#kept.begun && !this.#kept.chosen && !(this.options.label && this.stock.hasText)) {
      const { inherited, reference, label } = this.options;
      const defaults = this.#defaults();
      this.#set({ ...defaults, inherited, reference, ...(inherited?.length && { label }) });
    } else {
      this.refresh();
    }
  }

  #inheritAttachments(relation) {
    this.stock.attachments.flatMap(sourcesOf).forEach(uri => this.#inherit(uri, relation));
  }

  #inherit(uri, relation) {
    if (!this.#kept.sources.has(uri)) {
      this.#kept.sources.add(uri);
      this.#work = Promise.resolve(this.#work).then(() => this.#read(uri, relation));
    }
  }

  async #read(uri, relation) {
    let bytes = null;
    try {
      bytes = await sourceBytes(uri);
      if (this.window.closed) {
        return;
      }
      const request = {
        from: this.stock.identity.email,
        options: this.options,
        relation: this.#kept.chosen && relation != "edit" ? "attach" : relation,
        in_drafts: isStoredDraft(uri),
      };
      this.#adopt(call("compose.inherit", request, bytes).json);
    } catch (error) {
      if (error.code != "unavailable" || mayBeLabelled(bytes)) {
        this.#kept.unread = error.message;
        this.changed.emit();
      }
    }
  }

  #adopt({ options: { encrypt, sign, ...options }, restored, unread }) {
    this.#kept.unread ??= unread;
    if (!restored) {
      this.#set(options);
      return;
    }
    // A draft has the switches as the user left them, whatever its label would make of them.
    Object.assign(this.#kept, { options, chosen: true, wantedEncryption: true });
    this.stock.setEncrypt(Boolean(encrypt || options.triple_wrap));
    this.stock.setSign(Boolean(sign));
    this.refresh();
  }
}

// Without the library, a word in the source is all there is to go by.
function mayBeLabelled(bytes) {
  return /pkcs7|x-essmail-draft/i.test(new TextDecoder("latin1").decode(bytes));
}
