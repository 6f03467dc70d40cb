// The window that the banner's Details button opens. It follows its message, and goes with it.

import { element } from "../core/dom.mjs";
import { Hooks } from "../core/hooks.mjs";
import { _, translation } from "../core/i18n.mjs";
import { watchDisplay } from "./current.mjs";
import { describe } from "./details-content.mjs";

const PAGE = "chrome://essmail/content/modules/display/details.xhtml";

const hooks = new Hooks();

/** By about:message: {dialog, shown}. */
const views = new Map();

function draw({ dialog, shown }) {
  dialog.document
    .querySelector("main")
    ?.replaceChildren(...describe(dialog.document, shown.report));
}

function furnish(view) {
  const { dialog } = view;
  const { document } = dialog;
  const title = _("Message Security Details");
  const main = element(document, "main", { tabindex: 0, role: "document", "aria-label": title });
  const close = element(document, "button", { type: "button" }, _("Close"));
  document.title = title;
  document.documentElement.lang = translation().language;
  document.body.append(main, element(document, "footer", {}, close));
  close.addEventListener("click", () => dialog.close());
  dialog.addEventListener("keydown", ({ key, ctrlKey }) => {
    if (key == "Escape" || (ctrlKey && key == "w")) {
      dialog.close();
    }
  });
  draw(view);
  main.focus();
}

/**
 * Opens the details of a message on display, or raises them.
 *
 * @param {import("./current.mjs").Shown} shown - The message.
 */
export function showDetails(shown) {
  const { window } = shown;
  if (views.get(window)?.dialog.closed === false) {
    views.get(window).dialog.focus();
    return;
  }
  const features = "chrome,dialog,dependent,resizable,centerscreen";
  const dialog = window.browsingContext.topChromeWindow.openDialog(PAGE, "_blank", features);
  const view = { dialog, shown };
  const close = () => dialog.close();
  views.set(window, view);
  window.addEventListener("unload", close);
  dialog.addEventListener(
    "load",
    () => {
      furnish(view);
      dialog.addEventListener("unload", () => {
        window.removeEventListener("unload", close);
        if (views.get(window) == view) {
          views.delete(window);
        }
      });
    },
    { once: true }
  );
}

function onShown(shown) {
  const view = views.get(shown.window);
  if (view?.shown.uri != shown.uri) {
    view?.dialog.close();
  } else if (JSON.stringify(view.shown.report) != JSON.stringify(shown.report)) {
    view.shown = shown;
    draw(view);
  }
}

/** The same message is also cleared when it is loaded again, as after a change of settings. */
function onClear(window) {
  const view = views.get(window);
  Services.tm.dispatchToMainThread(() => {
    if (view && view.shown.uri != window.gMessageURI) {
      view.dialog.close();
    }
  });
}

/** Begins to keep open details in step with their messages. */
export function start() {
  hooks.add(() => [...views.values()].forEach(({ dialog }) => dialog.close()));
  hooks.add(watchDisplay({ onShown, onClear }));
}

/** Closes them. */
export const stop = hooks.remove;
