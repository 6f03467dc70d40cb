// The settings page's radio buttons and checkboxes: one for each key of `essmail config`.

import { _ } from "../core/i18n.mjs";
import { attempt } from "./dialogs.mjs";
import { change } from "./state.mjs";

function store(ui, key, value) {
  attempt(ui, _("The Setting Was Not Changed"), () => change("config.set", { key, value }));
}

function radios(ui, { key, value, locked }, legend, labels) {
  const rows = Object.entries(labels).map(([choice, label]) =>
    ui.choice(label, {
      type: "radio",
      id: `${key}-${choice}`,
      name: key,
      value: choice,
      checked: choice == value,
    })
  );
  const group = ui.make(
    "fieldset",
    { id: key },
    ui.make("legend", {}, legend),
    locked && ui.lock(),
    ...rows
  );
  group.disabled = locked;
  group.addEventListener("change", event => store(ui, key, event.target.value));
  return group;
}

/** The setting's second choice is "on". */
function checkbox(ui, { key, value, choices, locked }, label) {
  const row = ui.choice(label, { id: key, checked: value == choices[1], disabled: locked });
  row.append(locked ? ui.lock() : "");
  row.addEventListener("change", () => store(ui, key, choices[Number(row.control.checked)]));
  return row;
}

/**
 * @param {Widgets} ui - The page's widgets.
 * @param {object} state - From `readState`.
 * @returns {HTMLElement[]} The sections.
 */
export function choiceSections(ui, { settings }) {
  const denyOrWarn = {
    deny: _("Withhold the message"),
    warn: _("Show the message with a warning"),
  };
  return [
    ui.section(
      "reading",
      _("Reading"),
      radios(
        ui,
        settings["unknown-policy"],
        _("When a label's policy is not installed"),
        denyOrWarn
      ),
      radios(
        ui,
        settings["unverified-label"],
        _("When the signature over a label cannot be verified"),
        denyOrWarn
      ),
      radios(
        ui,
        settings["weak-algorithms"],
        _("When a signature uses SHA-1, MD5 or a key under 2048 bits"),
        {
          reject: _("Treat it as not verified"),
          accept: _("Accept it, for example to read old mail"),
        }
      ),
      radios(ui, settings.receipts, _("When a sender asks for a signed receipt"), {
        auto: _("Send it if it goes to that sender alone, and otherwise ask me"),
        ask: _("Always ask me"),
        never: _("Never send one"),
      })
    ),
    ui.section(
      "sending",
      _("Sending"),
      checkbox(ui, settings["require-label"], _("Require a label on every message")),
      checkbox(
        ui,
        settings["signing-certificate"],
        _("Also write version 1 of the signing certificate attribute, for old mail programs")
      )
    ),
  ];
}
