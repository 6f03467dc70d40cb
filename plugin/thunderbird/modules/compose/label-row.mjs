// The row under the subject: the class, the marking as it stands, and the way to the other options.

import { element } from "../core/dom.mjs";
import { _ } from "../core/i18n.mjs";
import { call } from "../core/library.mjs";
import { describeLabel, pickClass } from "./label-editor.mjs";
import { OptionsDialog } from "./options-dialog.mjs";
import { ClassMenu, drawMarking, xul } from "./widgets.mjs";

function summarise({ receipts, triple_wrap, equivalents }) {
  return [
    receipts && _("Signed receipts"),
    triple_wrap && _("Triple wrapped"),
    equivalents?.length && _("Equivalent labels"),
  ].filter(Boolean);
}

function listPolicies() {
  try {
    return call("compose.label").json.policies;
  } catch {
    return []; // If the message needs the library, a notice says what is wrong.
  }
}

/**
 * @param {Composition} composition - That of the window.
 * @returns {Function} Removes the row.
 */
export function addLabelRow(composition) {
  const { window, stock } = composition;
  const { document } = window;
  let dialog = null;

  function openDialog() {
    dialog?.remove();
    dialog = new OptionsDialog(composition);
  }

  const menu = new ClassMenu(
    document,
    { id: "essmail-class", disableonsend: "true", "aria-label": _("Label") },
    picked => {
      const { label, problem, equivalents } = pickClass(composition.options.label, picked);
      const mapped = oid => equivalents.some(each => each.oid == oid);
      composition.choose({ label, equivalents: composition.options.equivalents?.filter(mapped) });
      if (problem) {
        openDialog();
      }
    }
  );
  const marking = element(document, "div", {
    id: "essmail-compose-marking",
    class: "essmail-compose-marking",
    role: "status",
    "aria-label": _("Marking"),
  });
  const summary = element(document, "span", { id: "essmail-compose-summary" });
  const button = element(
    document,
    "button",
    {
      id: "essmail-options-button",
      type: "button",
      disableonsend: "true",
      "aria-haspopup": "dialog",
      "aria-describedby": summary.id,
    },
    _("Label and Receipts…")
  );
  const width = document.getElementById("subjectLabel-box").getAttribute("style");
  const name = xul(document, "label", { value: _("Label"), control: "essmail-class" });
  const row = element(
    document,
    "div",
    { id: "essmail-label-row", hidden: "" },
    xul(document, "hbox", { class: "aw-firstColBox" }),
    xul(
      document,
      "hbox",
      { id: "essmail-label-name", align: "center", pack: "end", style: width },
      name
    ),
    element(
      document,
      "div",
      { id: "essmail-label-controls" },
      menu.element,
      summary,
      button,
      marking
    )
  );
  button.addEventListener("click", openDialog);
  // The button has the focus after the dialog, and would take Ctrl+Enter, which sends, for a click.
  button.addEventListener("keydown", event => {
    if (event.ctrlKey && event.key == "Enter") {
      menu.element.focus();
    }
  });

  function draw() {
    const { options } = composition;
    const policies = listPolicies();
    // The description is made afresh, since a draft's own may be stale or forged.
    const { label } = describeLabel(options.label);
    row.hidden = !policies.length && !stock.canSign && !composition.isProtected;
    menu.draw(policies, label);
    drawMarking(marking, label);
    summary.textContent = summarise(options).join(" · ");
  }

  const undo = [
    stock.addHeaderRow(row, () => {
      menu.element.focus();
      return !row.hidden;
    }),
    composition.changed.connect(draw),
    () => dialog?.remove(),
  ];
  return () => undo.forEach(step => step());
}
