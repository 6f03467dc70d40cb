// Tells features that settings, policies, clearances or trust have changed, whoever changed them.

import { clearInterval, setInterval } from "resource://gre/modules/Timer.sys.mjs";
import { call } from "./library.mjs";
import { Signal } from "./signal.mjs";

const POLL_MS = 1000;

const changed = new Signal();
let stamp = null;
let timer;

function readStamp() {
  try {
    return JSON.stringify(call("profile.stamp").json);
  } catch (error) {
    return error.message;
  }
}

/**
 * @param {Function} listener - Called after each change.
 * @returns {Function} Disconnects it.
 */
export function onSettingsChanged(listener) {
  return changed.connect(listener);
}

/** Announces a change that the add-on has just made. */
export function settingsChanged() {
  stamp = readStamp();
  changed.emit();
}

/**
 * Call this before acting on the settings, so that any later change is announced.
 *
 * @returns {string} A value that differs after each change.
 */
export function settingsStamp() {
  return (stamp ??= readStamp());
}

/** Begins to look for changes made by the command or an administrator. */
export function start() {
  timer = setInterval(() => {
    if (settingsStamp() != readStamp()) {
      settingsChanged();
    }
  }, POLL_MS);
}

/** Stops looking. */
export function stop() {
  clearInterval(timer);
  stamp = null;
}
