// What each about:message window has on display, for the features that draw or act on it.

import { Hooks } from "../core/hooks.mjs";
import { call } from "../core/library.mjs";
import { onSettingsChanged } from "../core/settings-signal.mjs";
import { Signal } from "../core/signal.mjs";
import { MESSAGE_PANE, THREE_PANE, openWindows } from "../core/windows.mjs";
import { conversions } from "../gate/conversions.mjs";

/**
 * An S/MIME message on display.
 *
 * @typedef {object} Shown
 * @property {Window} window - Its about:message.
 * @property {string} uri - Its message URI.
 * @property {nsIMsgDBHdr} header - For a file or an attached message, `header.folder` is null.
 * @property {Uint8Array} bytes - The message as stored.
 * @property {object} report - As the `read` operation gives it.
 * @property {boolean} attached - It is shown by the URL of a part. An attached message that the
 *   user opens is a temporary file instead.
 */

const cleared = new Signal();
const decided = new Signal();
const loaded = new Signal();
const panes = new Map();
const hooks = new Hooks();

/** Follows one about:message from the first S/MIME message that it shows. */
class Pane {
  shown = null;

  constructor(window) {
    this.window = window;
    window.gMessageListeners.push(this);
    this.#listen("addEventListener");
  }

  #listen(method) {
    const header = this.window.document.getElementById("msgHeaderView");
    header[method]("message-header-pane-hidden", this);
    this.window[method]("MsgLoaded", this);
    this.window[method]("unload", this);
  }

  handleEvent({ type }) {
    if (type == "unload") {
      this.release();
    } else if (type != "MsgLoaded") {
      this.clear();
    } else if (this.shown) {
      loaded.emit(this.shown);
    }
  }

  onStartHeaders() {
    this.clear();
  }

  onEndHeaders() {}

  clear() {
    if (this.shown) {
      this.shown = null;
      cleared.emit(this.window);
    }
  }

  release() {
    const listeners = this.window.gMessageListeners;
    this.clear();
    this.#listen("removeEventListener");
    listeners.splice(listeners.indexOf(this), 1);
    panes.delete(this.window);
  }
}

/**
 * Follows the S/MIME messages on display in every pane, tab and window. Other mail causes no call.
 * A message is shown afresh when its report changes, and Thunderbird may load it twice by itself.
 *
 * @param {object} listeners - Each is optional.
 * @param {function(Shown)} [listeners.onVerdict] - Runs inside the gate, before any content is
 *   drawn. Only draw here.
 * @param {function(Shown)} [listeners.onShown] - The message has loaded.
 * @param {function(Window)} [listeners.onClear] - It is no longer on display. Remove what you drew.
 * @returns {Function} Ends the watch.
 */
export function watchDisplay({ onVerdict, onShown, onClear }) {
  const ends = [
    onVerdict && decided.connect(onVerdict),
    onShown && loaded.connect(onShown),
    onClear && cleared.connect(onClear),
  ];
  return () => ends.forEach(end => end?.());
}

/**
 * @param {Window} window - An about:message.
 * @returns {?Shown} The S/MIME message that it shows.
 */
export function shownIn(window) {
  const shown = panes.get(window)?.shown;
  return shown?.uri == window.gMessageURI ? shown : null;
}

/** @returns {Shown[]} The S/MIME messages on display anywhere. */
export function allShown() {
  return [...panes.keys()].map(shownIn).filter(Boolean);
}

/** The about:message, if any, that is loading a channel as its current message. */
function paneLoading(channel) {
  const load = channel?.loadInfo;
  if (load?.externalContentPolicyType != Ci.nsIContentPolicy.TYPE_DOCUMENT) {
    return null;
  }
  const browser = load.browsingContext?.embedderElement;
  const window = browser?.ownerDocument.defaultView;
  return window?.document.documentURI == MESSAGE_PANE &&
    browser == window.getMessagePaneBrowser() &&
    window.messageProgressListener._channelIsCurrent(channel)
    ? window
    : null;
}

function onConversion({ verdict: { bytes, report }, channel }) {
  const window = paneLoading(channel);
  if (!window) {
    return;
  }
  if (!panes.has(window)) {
    panes.set(window, new Pane(window));
  }
  const pane = panes.get(window);
  const uri = window.gMessageURI;
  pane.clear();
  const attached = /[?&]part=/.test(uri);
  pane.shown = { window, uri, header: window.gMessage, bytes, report, attached };
  decided.emit(pane.shown);
}

/** Loads every open message again, as is needed when the gate is put in or taken out. */
export function reloadMessages() {
  openWindows(MESSAGE_PANE).forEach(window => window.ReloadMessage());
}

/** Most changes, such as a new correspondent's certificate, alter nothing for an open message. */
function isOutdated({ bytes, report }) {
  try {
    const fresh = call("read", { decrypt: "unlocked" }, bytes).json;
    // To load it again would only repeat a password prompt that was cancelled.
    if (fresh.reasons.includes("not-decrypted") && !report.complete) {
      return false;
    }
    const differs = key => JSON.stringify(report[key]) != JSON.stringify(fresh[key]);
    return Object.keys(report).some(differs);
  } catch {
    return true;
  }
}

function refresh() {
  allShown()
    .filter(isOutdated)
    .forEach(({ window }) => window.ReloadMessage());
  // The summary of several messages shows the start of each.
  for (const { multiMessageBrowser, messagePane, gDBView } of openWindows(THREE_PANE)) {
    if (!multiMessageBrowser.hidden) {
      messagePane.displayMessages(gDBView.getSelectedMsgHdrs());
    }
  }
}

/** Begins to follow the gate, and to show messages afresh when settings change their report. */
export function start() {
  hooks.add(() => [...panes.values()].forEach(pane => pane.release()));
  hooks.add(conversions.connect(onConversion));
  hooks.add(onSettingsChanged(refresh));
}

/** Lets go of every window. */
export const stop = hooks.remove;
