// The settings page's policies: listing, importing after a preview, and removing.

import { NetUtil } from "resource://gre/modules/NetUtil.sys.mjs";
import { _ } from "../core/i18n.mjs";
import { call } from "../core/library.mjs";
import { attempt, pickFile, showDialog } from "./dialogs.mjs";
import { change } from "./state.mjs";

function categorySummary(ui, { tags }) {
  const names = tags.map(tag => `${tag.name} (${tag.values.length})`).join(", ");
  return ui.text(names && _("Categories: %s", names), "hint");
}

function preview(ui, xml) {
  const policy = call("policy.preview", {}, xml).json;
  const { name, oid, classes, replaces } = policy;
  showDialog(ui, {
    title: _("Install the Policy “%s”?", name),
    body: [
      ui.text(oid, "hint"),
      ui.text(_("Its labels are marked like this, from the lowest to the highest:")),
      ui.markings(classes),
      categorySummary(ui, policy),
      ui.text(
        replaces &&
          _("It has the same OID as the installed policy “%s”, and would replace it.", replaces),
        "warning"
      ),
    ],
    accept: replaces ? _("Replace") : _("Install"),
    onAccept: () => change("policy.add", { replace: !!replaces }, xml),
  });
}

function readShipped(name) {
  const uri = `chrome://essmail/content/policies/${name}.xml`;
  const input = NetUtil.newChannel({ uri, loadUsingSystemPrincipal: true }).open();
  try {
    return new Uint8Array(NetUtil.readInputStream(input));
  } finally {
    input.close();
  }
}

/**
 * @param {Widgets} ui - The page's widgets.
 * @param {string} prefix - Of the buttons' ids.
 * @returns {HTMLElement} A button for each way to add a policy.
 */
export function addPolicyButtons(ui, prefix) {
  const button = (id, label, read) =>
    ui.button(`${prefix}-${id}`, label, () =>
      attempt(ui, _("The Policy Was Not Installed"), async () => {
        const xml = await read(id);
        return xml && preview(ui, xml);
      })
    );
  return ui.actions(
    button("import", _("Import a Policy File…"), () =>
      pickFile(ui, _("Import a Policy"), _("Policy files"), "*.xml; *.spif")
    ),
    button("x411", _("Add the X.411 Classes…"), readShipped),
    button("example-company", _("Add the Company Example…"), readShipped)
  );
}

function confirmRemoval(ui, title, file) {
  showDialog(ui, {
    title: _("Remove the Policy “%s”?", title),
    body: [
      ui.text(
        _(
          "Mail with its labels will be treated as mail under an unknown policy. Your " +
            "clearance is kept, in case you install it again."
        )
      ),
    ],
    accept: _("Remove"),
    onAccept: () => change("policy.remove", { policy: file }),
  });
}

function card(ui, policy) {
  const fileName = PathUtils.filename(policy.file);
  const title = policy.name ?? fileName;
  const lines = policy.problem
    ? [ui.text(policy.problem, "problem")]
    : [ui.markings(policy.classes), categorySummary(ui, policy)];
  const remove = () => confirmRemoval(ui, title, policy.file);
  return ui.card(
    title,
    [ui.text(policy.oid, "hint"), ...lines],
    policy.locked ? ui.lock() : ui.button(`remove-policy-${fileName}`, _("Remove…"), remove, title)
  );
}

/**
 * @param {Widgets} ui - The page's widgets.
 * @param {object} state - From `readState`.
 * @returns {HTMLElement} The section.
 */
export function policySection(ui, state) {
  return ui.section(
    "policies",
    _("Policies"),
    ui.text(
      _(
        "A policy says which labels exist and how they are marked. Open XML SPIF and " +
          "Trustedbird files can be imported."
      ),
      "hint"
    ),
    ui.cards(state.policies.map(policy => card(ui, policy))) ??
      ui.text(_("No policy is installed.")),
    state.mayAdd.policies
      ? addPolicyButtons(ui, "policies")
      : ui.lock(_("Only your administrator installs policies"))
  );
}
