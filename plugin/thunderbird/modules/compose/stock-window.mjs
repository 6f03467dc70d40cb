// The compose window's globals (MsgComposeCommands.js), behind one class.

import { MailServices } from "resource:///modules/MailServices.sys.mjs";
import { wrapMethod } from "../core/override.mjs";

const POLL_MS = 20;
const LONGEST_SAVE_MS = 60_000;
const Type = Ci.nsIMsgCompType;
const EDITS = [Type.Draft, Type.Template, Type.EditTemplate, Type.EditAsNew, Type.Redirect];

function addressesIn(...headers) {
  return headers
    .flatMap(header => MailServices.headerParser.parseEncodedHeaderW(header ?? ""))
    .map(mailbox => mailbox.email)
    .filter(Boolean);
}

/**
 * @param {nsIMsgCompFields} fields - Those of a message that is being sent.
 * @returns {{from: string, to: string[], bcc: string[]}} The addresses that SMTP will be given.
 */
export function envelopeOf(fields) {
  return {
    from: addressesIn(fields.from)[0],
    to: addressesIn(fields.to, fields.cc),
    bcc: addressesIn(fields.bcc),
  };
}

/** What essmail needs of one compose window. */
export class StockWindow {
  #forcedSigning = false;
  #releaseTechnology = null;

  /** @param {Window} window - The compose window. */
  constructor(window) {
    this.window = window;
  }

  get identity() {
    return this.window.gCurrentIdentity;
  }

  get fields() {
    return this.window.gMsgCompose.compFields;
  }

  /** Thunderbird's own nsIMsgComposeSecure, which also looks up certificates. */
  get smime() {
    return this.window.gSMFields;
  }

  get notifications() {
    return this.window.gComposeNotification;
  }

  get attachments() {
    return [...this.window.gAttachmentBucket.itemChildren].map(item => item.attachment);
  }

  get encrypt() {
    return this.window.gSendEncrypted;
  }

  get sign() {
    return this.window.gSendSigned;
  }

  get openpgp() {
    return this.window.gSelectedTechnologyIsPGP;
  }

  get canSign() {
    return this.window.isSmimeSigningConfigured();
  }

  get hasText() {
    const { gMsgCompose, gOriginalMsgURI } = this.window;
    return Boolean(gMsgCompose.bodyModified || gOriginalMsgURI || this.fields.draftId);
  }

  /** The addresses as they are shown, with address book lists not yet expanded. */
  get envelope() {
    const { document } = this.window;
    const pills = (...rows) =>
      rows
        .flatMap(row => [...document.querySelectorAll(`#${row}AddrContainer > mail-address-pill`)])
        .map(pill => pill.emailAddress)
        .filter(address => address.includes("@"));
    const shown = document.getElementById("msgIdentity").value;
    return {
      from:
        MailServices.headerParser.makeFromDisplayAddress(shown)[0]?.email || this.identity.email,
      to: pills("to", "cc"),
      bcc: pills("bcc"),
    };
  }

  /** The message that this one was started from, and how, or null. */
  get origin() {
    const { gComposeType: type, gOriginalMsgURI } = this.window;
    const uri = gOriginalMsgURI || this.fields.draftId;
    // Forwarded messages are among the attachments, and a new message quotes nothing.
    if (
      !uri ||
      [Type.ForwardAsAttachment, Type.New, Type.MailToUrl, Type.NewsPost].includes(type)
    ) {
      return null;
    }
    const relation = type == Type.ForwardInline ? "forward" : "reply";
    return { uri, relation: EDITS.includes(type) ? "edit" : relation };
  }

  /** The messages that Options > Quote Message would insert. */
  get selectedMessages() {
    return this.window.GetSelectedMessages() ?? [];
  }

  /**
   * Calls back once the editor has its text.
   *
   * @param {Function} callback - Called at once if it has.
   * @param {AbortSignal} signal - Cancels the wait.
   */
  whenReady(callback, signal) {
    if (this.window.composeEditorReady) {
      callback();
    } else {
      this.window.addEventListener("compose-editor-ready", callback, { once: true, signal });
    }
  }

  /** @param {boolean} encrypt - As if the user had chosen it, so that Thunderbird keeps to it. */
  setEncrypt(encrypt) {
    Object.assign(this.window, { gSendEncrypted: encrypt, gUserTouchedSendEncrypted: true });
    this.window.checkEncryptionState();
  }

  /** @param {boolean} sign - As if the user had chosen it. */
  setSign(sign) {
    Object.assign(this.window, { gSendSigned: sign, gUserTouchedSendSigned: true });
    this.window.showSendEncryptedAndSigned();
  }

  /**
   * Holds the window to signing with S/MIME, or lets go. Thunderbird would otherwise switch to
   * OpenPGP by itself, depending on the recipients' keys.
   *
   * @param {boolean} required - Whether to hold it.
   */
  requireSmime(required) {
    const { window } = this;
    const changed = required != Boolean(this.#releaseTechnology) || (required && this.openpgp);
    if (required) {
      this.#releaseTechnology ??= wrapMethod(window, "isPgpConfigured", () => false);
      window.gSelectedTechnologyIsPGP = false;
      if (this.canSign && !(this.sign && window.gUserTouchedSendSigned)) {
        this.#forcedSigning = true;
        this.setSign(true);
      }
    } else if (changed) {
      this.#releaseTechnology();
      this.#releaseTechnology = null;
      window.gUserTouchedSendSigned &&= !this.#forcedSigning;
      this.#forcedSigning = false;
    }
    if (required || changed) {
      for (const item of window.document.querySelectorAll("[id^=encTech_OpenPGP_]")) {
        item.disabled = !window.isPgpConfigured();
      }
    }
    if (changed) {
      window.checkEncryptionState();
    }
  }

  /**
   * Runs Thunderbird's own sending or saving, with `secure` in the place of its cryptography.
   *
   * @param {nsIMsgComposeSecure} secure - Ours.
   * @param {function(): Promise} send - Starts it.
   */
  async sendWith(secure, send) {
    const { window, fields, openpgp, smime } = this;
    fields.deleteHeader("x-enigmail-draft-status");
    fields.composeSecure = secure;
    window.gSelectedTechnologyIsPGP = false;
    try {
      const sent = send();
      window.gSelectedTechnologyIsPGP = openpgp;
      await sent;
    } finally {
      if (fields.composeSecure?.wrappedJSObject == secure) {
        fields.composeSecure = smime;
      }
    }
  }

  /** Makes autosave, and the question on closing, notice a change. */
  markChanged() {
    this.window.gContentChanged = true;
  }

  /** Waits for a save to end, since Thunderbird drops a send that starts in the middle of one. */
  async whenNotSaving() {
    const deadline = Date.now() + LONGEST_SAVE_MS;
    while (this.window.gSaveOperationInProgress && Date.now() < deadline) {
      await new Promise(resolve => this.window.setTimeout(resolve, POLL_MS));
    }
  }

  /** Autosaves over the message's draft, if it has one and the window is idle. */
  saveDraftAgain() {
    const { window } = this;
    if (this.fields.draftId && !window.gWindowLocked && !window.gSaveOperationInProgress) {
      window.GenericSendMessage(Ci.nsIMsgCompDeliverMode.AutoSaveAsDraft);
    }
  }

  /** @param {boolean} locked - Whether the window takes no input, as while it sends. */
  lock(locked) {
    this.window.ToggleWindowLock(locked);
  }

  /** After a save that did not happen, the window must not close at the end of the next one. */
  keepOpen() {
    this.window.gCloseWindowAfterSave = false;
  }

  /**
   * Puts a row under the subject, and into the ring of areas that F6 goes through.
   *
   * @param {Element} row - The row.
   * @param {function(): boolean} focus - Focuses it, if it can be.
   * @returns {Function} Takes it out.
   */
  addHeaderRow(row, focus) {
    const subject = this.window.document.getElementById("subject-box");
    const area = { root: row, focus };
    const areas = () => this.window.gFocusAreas ?? [];
    const controller = new AbortController();
    subject.after(row);
    this.whenReady(
      () => areas().splice(areas().findIndex(each => each.root == subject) + 1, 0, area),
      controller.signal
    );
    return () => {
      controller.abort();
      this.window.gFocusAreas = areas().filter(each => each != area);
      row.remove();
    };
  }
}
