// Searching message bodies decrypts without libmime, and would tell which words a refused message
// holds. Only the default branch is changed. That is never saved, so nothing outlives the add-on.

import { Hooks } from "../core/hooks.mjs";

const PREFERENCE = "mail.search_encrypted_bodies";

const hooks = new Hooks();

function keepOff() {
  // If the user has turned it off, a default of false would erase that choice from prefs.js.
  if (!Services.prefs.getBoolPref(PREFERENCE)) {
    return;
  }
  const defaults = Services.prefs.getDefaultBranch("");
  const [value, locked] = [defaults.getBoolPref(PREFERENCE), defaults.prefIsLocked(PREFERENCE)];
  const set = (newValue, lock) => {
    Services.prefs.removeObserver(PREFERENCE, keepOff);
    defaults.unlockPref(PREFERENCE);
    defaults.setBoolPref(PREFERENCE, newValue);
    if (lock) {
      defaults.lockPref(PREFERENCE);
    }
  };
  set(false, true);
  hooks.add(() => set(value, locked));
}

/** Turns searching in encrypted bodies off, and keeps it so. */
export function start() {
  Services.prefs.addObserver(PREFERENCE, keepOff);
  hooks.add(() => Services.prefs.removeObserver(PREFERENCE, keepOff));
  keepOff();
}

/** Restores the preference. */
export const stop = hooks.remove;
