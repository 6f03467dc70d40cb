// Dialogs inside the settings page, and choosing a file.

import { _ } from "../core/i18n.mjs";

const MAX_FILE_MIB = 16;

/**
 * Shows a dialog in place of any that is open. Cancel has the focus unless a control asks for it
 * with `autofocus`, so that a stray key accepts nothing.
 *
 * @param {Widgets} ui - The page's widgets.
 * @param {object} content - What it holds.
 * @param {string} content.title - Its heading.
 * @param {Array<?Node>} content.body - What is under that.
 * @param {string} [content.accept] - The label of the button that accepts. Without it, only Close.
 * @param {Function} [content.onAccept] - If it throws, the dialog stays open and says why.
 * @returns {?HTMLButtonElement} The button that accepts.
 */
export function showDialog(ui, { title, body, accept, onAccept }) {
  const { document } = ui;
  const previous = document.querySelector("dialog");
  previous?.close();
  previous?.remove();

  const problem = ui.make("div", { id: "dialog-problem", class: "problem", role: "alert" });
  const cancel = ui.button("dialog-cancel", accept ? _("Cancel") : _("Close"), () =>
    dialog.close()
  );
  const submit = accept
    ? ui.make("button", { id: "dialog-accept", class: "primary" }, accept)
    : null;
  const form = ui.make(
    "form",
    {},
    ui.make("h2", { id: "dialog-title" }, title),
    ui.make("div", { id: "dialog-body", class: "body" }, ...body),
    problem,
    ui.actions(cancel, submit)
  );
  const dialog = ui.make("dialog", { "aria-labelledby": "dialog-title" }, form);

  const asksForInput = form.querySelector("[autofocus]");
  if (!asksForInput) {
    dialog.setAttribute("aria-describedby", "dialog-body");
  }
  form.addEventListener("submit", event => {
    event.preventDefault();
    try {
      onAccept();
      dialog.close();
    } catch (error) {
      problem.textContent = error.message;
    }
  });
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  (asksForInput ?? cancel).focus();
  return submit;
}

/**
 * Runs an action of the user's, and shows a dialog if it fails.
 *
 * @param {Widgets} ui - The page's widgets.
 * @param {string} title - Says what failed.
 * @param {Function} action - May be asynchronous.
 * @returns {Promise<void>} Never rejects.
 */
export async function attempt(ui, title, action) {
  try {
    await action();
  } catch (error) {
    showDialog(ui, { title, body: [ui.text(error.message, "problem")] });
  }
}

/**
 * Asks for a file, and reads it.
 *
 * @param {Widgets} ui - The page's widgets.
 * @param {string} title - Of the picker.
 * @param {string} kind - What the files are called.
 * @param {string} patterns - Such as "*.xml; *.spif".
 * @returns {Promise<?Uint8Array>} Its bytes, or null if the user cancelled.
 */
export async function pickFile(ui, title, kind, patterns) {
  const { nsIFilePicker } = Ci;
  const picker = Cc["@mozilla.org/filepicker;1"].createInstance(nsIFilePicker);
  const { topChromeWindow } = ui.document.defaultView.browsingContext;
  picker.init(topChromeWindow.browsingContext, title, nsIFilePicker.modeOpen);
  picker.appendFilter(kind, patterns);
  picker.appendFilters(nsIFilePicker.filterAll);
  if ((await new Promise(resolve => picker.open(resolve))) != nsIFilePicker.returnOK) {
    return null;
  }
  const { path, fileSize } = picker.file;
  if (fileSize > MAX_FILE_MIB * 2 ** 20) {
    throw new Error(_("“%s” is larger than the limit of %u MiB.", path, MAX_FILE_MIB));
  }
  return IOUtils.read(path);
}
