// The settings page's clearances: what each holds, where it comes from, and whether it is in force.

import { _ } from "../core/i18n.mjs";
import { editClearance } from "./clearance-editor.mjs";
import { attempt, pickFile, showDialog } from "./dialogs.mjs";
import { change } from "./state.mjs";

/** A mail list's profile may know thousands. */
const MAX_OTHERS = 100;
const MAX_CATEGORIES = 12;

function categoryLine(ui, categories) {
  const named = categories.slice(0, MAX_CATEGORIES).join(", ");
  const rest = categories.length - MAX_CATEGORIES;
  return ui.text(
    rest > 0 ? _("Categories: %s, and %d more", named, rest) : named && _("Categories: %s", named)
  );
}

function confirmRemoval(ui, title, clearance) {
  const { policy, fingerprint } = clearance;
  showDialog(ui, {
    title: _("Remove This Clearance?"),
    body: [ui.text(title), ui.text(clearance.origin_text, "hint")],
    accept: _("Remove"),
    onAccept: () => change("clearance.remove", { policy, fingerprint, for: clearance.for }),
  });
}

function buttons(ui, state, title, clearance) {
  const key = [clearance.fingerprint, clearance.policy, clearance.for].filter(Boolean).join("-");
  const editable = clearance.origin == "settings" && clearance.in_force;
  if (clearance.locked) {
    return [ui.lock()];
  }
  return [
    editable &&
      ui.button(
        `edit-clearance-${key}`,
        _("Change…"),
        () => editClearance(ui, state, clearance),
        title
      ),
    clearance.origin != "certificate" &&
      ui.button(
        `remove-clearance-${key}`,
        _("Remove…"),
        () => confirmRemoval(ui, title, clearance),
        title
      ),
  ];
}

function card(ui, state, clearance) {
  const policy = state.usable.find(each => each.oid == clearance.policy);
  const name = clearance.policy_name ?? clearance.policy ?? _("Unknown policy");
  const title = clearance.for
    ? _("Clearance of %s under %s", clearance.for, name)
    : _("Your clearance under %s", name);
  const lines = [
    policy && ui.markings(policy.classes.filter(each => clearance.classes.includes(each.name))),
    categoryLine(ui, clearance.categories),
    ui.text(clearance.origin_text, "hint"),
    ui.text(clearance.problem && `${_("Not in force:")} ${clearance.problem}`, "warning"),
  ];
  return ui.card(title, lines, ...buttons(ui, state, title, clearance));
}

function missingCard(ui, state, policy) {
  const title = _("Your clearance under %s", policy.name);
  const edit = () => editClearance(ui, state, { policy: policy.oid });
  return ui.card(
    title,
    [ui.text(_("None. Mail with this policy's labels is withheld."), "hint")],
    state.mayAdd.clearances
      ? ui.button(`edit-clearance-${policy.oid}`, _("Set…"), edit, title)
      : ui.lock()
  );
}

function importAttributeCertificate(ui) {
  return attempt(ui, _("The Clearance Was Not Added"), async () => {
    const file = await pickFile(
      ui,
      _("Import an Attribute Certificate"),
      _("Attribute certificates"),
      "*.ac; *.der; *.pem"
    );
    return file && change("clearance.add", {}, file);
  });
}

/**
 * @param {Widgets} ui - The page's widgets.
 * @param {object} state - From `readState`.
 * @returns {HTMLElement} The section.
 */
export function clearanceSection(ui, state) {
  const own = state.clearances.filter(each => !each.for);
  const others = state.clearances.filter(each => each.for);
  const missing = state.usable.filter(
    policy => !own.some(each => each.in_force && each.policy == policy.oid)
  );
  const hidden = others.length - MAX_OTHERS;
  const editOther = () => editClearance(ui, state, { for: "" });
  return ui.section(
    "clearances",
    _("Clearances"),
    ui.text(
      _(
        "Mail is shown only if your clearance covers its label. If you record a " +
          "recipient's clearance, mail that exceeds it is not sent."
      ),
      "hint"
    ),
    ui.cards([
      ...own.map(each => card(ui, state, each)),
      ...missing.map(policy => missingCard(ui, state, policy)),
      ...others.slice(0, MAX_OTHERS).map(each => card(ui, state, each)),
    ]),
    ui.text(
      hidden > 0 && _("Not shown: %d more. “essmail clearance list” shows them all.", hidden),
      "hint"
    ),
    ui.actions(
      ui.button("clearances-import", _("Import an Attribute Certificate…"), () =>
        importAttributeCertificate(ui)
      ),
      state.mayAdd.clearances &&
        state.usable.length > 0 &&
        ui.button("clearances-other", _("Record a Recipient's Clearance…"), editOther)
    )
  );
}
