// The dialog that sets a clearance: classes, and the category values that are held.

import { _ } from "../core/i18n.mjs";
import { showDialog } from "./dialogs.mjs";
import { change } from "./state.mjs";

const SEARCHABLE_FROM = 16;

function checkedValues(parent, name) {
  return [...parent.querySelectorAll(`input[name="${name}"]:checked`)].map(input => input.value);
}

/** The list fills the checkboxes in, and shows "Only the ticked classes" for any other mix. */
function classChooser(ui, { classes }, held) {
  const rows = classes.map(each =>
    ui.choice(ui.marking(each), {
      name: "class",
      value: each.name,
      checked: held.includes(each.name),
    })
  );
  const upTo = ui.select("up-to", [
    ["", _("Only the ticked classes")],
    ...classes.map(each => [each.name, _("Up to %s", each.phrase)]),
  ]);
  const boxes = ui.make("div", { class: "classes" }, ...rows);

  function followBoxes() {
    const count = rows.filter(row => row.control.checked).length;
    upTo.selectedIndex = rows.slice(0, count).every(row => row.control.checked) ? count : 0;
  }
  upTo.addEventListener("change", () => {
    if (upTo.value) {
      rows.forEach((row, index) => (row.control.checked = index < upTo.selectedIndex));
    }
  });
  boxes.addEventListener("change", followBoxes);
  followBoxes();
  upTo.setAttribute("aria-label", _("Classes"));
  return ui.make(
    "fieldset",
    {},
    ui.make("legend", {}, _("Classes")),
    ui.make("div", { class: "field" }, upTo),
    boxes
  );
}

function searchBox(ui, tag, rows, all) {
  const label = _("Find in %s", tag.name);
  const box = ui.make("input", { type: "text", placeholder: label, "aria-label": label });
  box.addEventListener("keydown", event => event.key == "Enter" && event.preventDefault());
  box.addEventListener("input", () => {
    const wanted = box.value.trim().toLowerCase();
    all.hidden = wanted != ""; // It would tick values that are out of sight.
    for (const row of rows) {
      const name = row.control.value.split("=").at(-1);
      row.hidden = !`${row.textContent} ${name}`.toLowerCase().includes(wanted);
    }
  });
  return ui.make("div", { class: "field" }, box);
}

function tagChooser(ui, tag, held) {
  const rows = tag.values.map(({ selector, phrase }) =>
    ui.choice(phrase, { name: "category", value: selector, checked: held.includes(selector) })
  );
  const all = ui.choice(_("All values"), {});
  const summary = ui.make("summary");
  const rule =
    tag.kind == "restrictive"
      ? _("A reader needs every value that is on the label.")
      : _("A reader needs one of the values that are on the label.");
  const details = ui.make(
    "details",
    {},
    summary,
    ui.text(rule, "hint"),
    rows.length >= SEARCHABLE_FROM && searchBox(ui, tag, rows, all),
    rows.length > 1 && all,
    ui.make("div", { class: "columns", role: "group", "aria-label": tag.name }, ...rows)
  );

  function count() {
    const ticked = rows.filter(row => row.control.checked).length;
    summary.textContent = _("%s (%d of %d)", tag.name, ticked, rows.length);
    all.control.checked = ticked == rows.length;
    all.control.indeterminate = ticked > 0 && ticked < rows.length;
  }
  all.addEventListener("change", () =>
    rows.forEach(row => (row.control.checked = all.control.checked))
  );
  details.addEventListener("change", count);
  count();
  return details;
}

function choosers(ui, policy, { classes = [], categories = [] }) {
  const tags = policy.tags.filter(tag => tag.kind != "informative" && tag.values.length);
  const legend = ui.make("legend", {}, _("Categories"));
  return [
    classChooser(ui, policy, classes),
    tags.length
      ? ui.make("fieldset", {}, legend, ...tags.map(tag => tagChooser(ui, tag, categories)))
      : "",
  ];
}

/**
 * Opens the dialog.
 *
 * @param {Widgets} ui - The page's widgets.
 * @param {object} state - From `readState`.
 * @param {object} clearance - An entry of clearance.list, or as much of one as is known. Without
 *   "policy", the dialog asks for that and for an address.
 */
export function editClearance(ui, state, clearance) {
  const asks = !clearance.policy;
  const address = ui.make("input", { id: "holder", type: "text", autofocus: "" });
  const policies = ui.select(
    "holder-policy",
    state.usable.map(each => [each.oid, each.name])
  );
  const chosen = () => state.usable.find(each => each.oid == (clearance.policy ?? policies.value));
  const fields = ui.make("div", {}, ...choosers(ui, chosen(), clearance));
  const { name } = chosen();
  let title = _("A Recipient's Clearance");

  policies.addEventListener("change", () => fields.replaceChildren(...choosers(ui, chosen(), {})));
  if (!asks) {
    title = clearance.for
      ? _("Clearance of %s under %s", clearance.for, name)
      : _("Your clearance under %s", name);
    fields.querySelector("select").autofocus = true;
  }
  showDialog(ui, {
    title,
    body: [
      asks && ui.field(_("Email address"), address),
      asks && ui.field(_("Policy"), policies),
      fields,
    ],
    accept: _("Save"),
    onAccept: () =>
      change("clearance.set", {
        policy: chosen().oid,
        for: asks ? address.value.trim() : clearance.for,
        classes: checkedValues(fields, "class"),
        categories: checkedValues(fields, "category"),
      }),
  });
}
