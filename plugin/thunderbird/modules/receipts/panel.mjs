// Who has signed for a sent message, below its header, whose own height is limited.

import { addStyleSheet, element } from "../core/dom.mjs";
import { _ } from "../core/i18n.mjs";
import { exportProof } from "./export.mjs";

const OPEN_UP_TO = 6;

/** By window: the parts that are filled in again, and how to take the panel away. */
const panels = new Map();

function build(shown, open) {
  const make = (...args) => element(shown.window.document, ...args);
  const count = make("strong", { id: "essmail-receipts-count", "aria-live": "polite" });
  const summary = make("summary", {}, _("Signed receipts:"), " ", count);
  const people = make("div", { class: "essmail-receipts-people" });
  const button = make("button", { id: "essmail-receipts-export" }, _("Export Proof…"));
  const section = make(
    "section",
    { id: "essmail-receipts", "aria-label": _("Signed receipts") },
    make("details", open ? { open: "" } : {}, summary, people),
    button
  );
  const removeSheet = addStyleSheet(shown.window, "receipts/panel.css");
  button.addEventListener("click", () => exportProof(shown));
  shown.window.document.getElementById("mail-notification-top").before(section);
  const remove = () => {
    section.remove();
    removeSheet();
  };
  return { count, people, button, remove };
}

function row(make, { address, state, text }, asked) {
  return make(
    "tr",
    { "data-state": asked ? state : "not-asked" },
    make("th", { scope: "row" }, make("bdi", {}, address)),
    make("td", {}, asked ? text : _("%s, but was not asked by name", text))
  );
}

/**
 * Shows the panel, or brings it up to date without moving the focus.
 *
 * @param {Shown} shown - A message of the user's own.
 * @param {object} sent - Its entry in `receipt.list`.
 */
export function showPanel(shown, sent) {
  const make = (...args) => element(shown.window.document, ...args);
  const rows = [
    ...sent.recipients.map(person => row(make, person, true)),
    ...sent.others.map(person => row(make, person, false)),
  ];
  if (!panels.has(shown.window)) {
    panels.set(shown.window, build(shown, rows.length <= OPEN_UP_TO));
  }
  const { count, people, button } = panels.get(shown.window);
  if (count.textContent != sent.text) {
    count.textContent = sent.text;
  }
  people.replaceChildren(make("table", { "aria-label": _("Recipients") }, ...rows));
  if (sent.locked) {
    const note = _("Encrypted receipts to be checked once your key is unlocked: %d", sent.locked);
    people.append(make("p", {}, note));
  }
  button.disabled = sent.signed + sent.others.length == 0;
}

/** @param {Window} window - An about:message, which need not have a panel. */
export function removePanel(window) {
  panels.get(window)?.remove();
  panels.delete(window);
}
