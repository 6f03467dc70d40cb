// Adds labels, receipt requests and triple wrapping to each compose window.

import { addStyleSheet } from "../core/dom.mjs";
import { COMPOSE_WINDOW, watchWindows } from "../core/windows.mjs";
import { watchOpenedAttachments } from "./opened-attachments.mjs";

let undo = [];

// Loaded with the first compose window, to keep them out of start-up.
function load(name) {
  return ChromeUtils.importESModule(`chrome://essmail/content/modules/compose/${name}.mjs`);
}

function setUp(window) {
  const composition = new (load("composition").Composition)(window);
  // The guard comes first, so that a failure in the interface cannot let mail past it.
  const steps = [load("send-guard").guardSending(composition)];
  try {
    steps.push(addStyleSheet(window, "compose/compose.css"));
    steps.push(load("label-row").addLabelRow(composition));
    steps.push(load("notices").showNotices(composition));
  } catch (error) {
    console.error("essmail:", error);
  }
  steps.push(composition.watch());
  return () => steps.forEach(step => step());
}

/** Begins to watch for compose windows. */
export function start() {
  undo = [watchWindows(COMPOSE_WINDOW, setUp)];
  undo.push(watchOpenedAttachments());
}

/** Leaves the compose windows. */
export function stop() {
  undo.splice(0).forEach(step => step());
}
