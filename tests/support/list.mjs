// Looking at the message list and the details window, for tests.

import * as tb from "resource://essmail-test/thunderbird.mjs";

/** Shows a folder in the "table" or "cards" view, with nothing selected. */
export async function show(name, view) {
  await tb.close();
  Services.prefs.setIntPref("mail.threadpane.listview", view == "table" ? 1 : 0);
  // The classic layout leaves the table wide enough for its subjects.
  Services.prefs.setIntPref("mail.pane_config.dynamic", view == "table" ? 0 : 2);
  tb.threePane().displayFolder(tb.folder(name));
  await tb.until(
    () =>
      rows().length &&
      rows().every(row => row.classList.contains(view == "table" ? "table-layout" : "card-layout"))
  );
}

function rows() {
  return [...tb.threePane().threadTree.table.body.rows];
}

function subjectOf(row) {
  return row.querySelector(".subject-line > span, .subject").textContent;
}

function isJudged(row) {
  const header = row.view.getMsgHdrAt(row.index);
  const marking = tb.module("display/list-markings").knownMarking(header);
  const shown = row.querySelector(".essmail-list-marking");
  return subjectOf(row) && marking !== undefined && !!marking == !!shown;
}

/** By subject, the marking that each row shows now, or null. */
export function current() {
  return Object.fromEntries(
    rows().map(row => [
      subjectOf(row),
      row.querySelector(".essmail-list-marking")?.textContent ?? null,
    ])
  );
}

/** The same, once every row has been judged. */
export async function markings() {
  await tb.until(() => rows().every(isJudged));
  return current();
}

/** The row with a subject. */
export function rowOf(subject) {
  return rows().find(row => subjectOf(row) == subject);
}

/** What a screen reader would call an element. */
export function accessibleName(element) {
  const service = Cc["@mozilla.org/accessibilityService;1"].getService(Ci.nsIAccessibilityService);
  return tb.until(() => service.getAccessibleFor(element)?.name);
}

/** Presses a key in a window, through the same path as the keyboard. */
export function press(window, key, keyCode) {
  const input = Cc["@mozilla.org/text-input-processor;1"].createInstance(Ci.nsITextInputProcessor);
  const event = new window.KeyboardEvent("", { key, code: key, keyCode });
  input.beginInputTransactionForTests(window);
  input.keydown(event);
  if (!window.closed) {
    input.keyup(event);
  }
}

/** The open details window, or null. */
export function details() {
  const window = Services.wm.getMostRecentWindow("essmail:details");
  return window && !window.closed && window.document.querySelector("h1") ? window : null;
}

/** Opens the details from the banner by keyboard, and resolves with their text. */
export async function openDetails() {
  const window = tb.messageWindow();
  window.top.focus();
  (await tb.until(() => window.document.getElementById("essmail-details-button"))).focus();
  press(window, "Enter", 13);
  return (await tb.until(details)).document.body.innerText;
}
