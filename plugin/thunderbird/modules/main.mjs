// Starts and stops the features.

import { closeLibrary, locateLibrary } from "./core/library.mjs";
import { loadCatalogue } from "./core/i18n.mjs";
import { FEATURES } from "./features.mjs";

let started = null;

/** Runs one step. A feature that fails must not take the others, least of all the gate, with it. */
function attempt(step) {
  try {
    step();
  } catch (error) {
    console.error("essmail:", error);
  }
}

/**
 * Puts every hook in place before returning.
 *
 * @param {Extension} extension - The add-on, as Thunderbird describes it.
 */
export function start(extension) {
  attempt(loadCatalogue);
  locateLibrary(extension.rootURI);
  started = [];
  for (const name of FEATURES) {
    attempt(() => {
      const feature = ChromeUtils.importESModule(`chrome://essmail/content/modules/${name}.mjs`);
      started.unshift(feature);
      feature.start();
    });
  }
}

/**
 * Removes the hooks, last first.
 *
 * @param {boolean} quitting - Thunderbird is exiting, and the add-on stays enabled.
 */
export function stop(quitting) {
  for (const feature of started) {
    attempt(() => feature.stop(quitting));
  }
  started = null;
  closeLibrary();
}

/** @returns {boolean} Whether the hooks are in place. */
export function isRunning() {
  return started !== null;
}
