// The settings page. It is drawn afresh from the library after every change, whoever made it.

import { _ } from "../core/i18n.mjs";
import { onSettingsChanged, settingsStamp } from "../core/settings-signal.mjs";
import { choiceSections } from "./choices.mjs";
import { editClearance } from "./clearance-editor.mjs";
import { clearanceSection } from "./clearances.mjs";
import { isSetUp } from "./first-run.mjs";
import { onReviewRequested } from "./open.mjs";
import { addPolicyButtons, policySection } from "./policies.mjs";
import { readState } from "./state.mjs";
import { reviewFromMessage, translatorSection } from "./translators.mjs";
import { Widgets } from "./widgets.mjs";

function firstSteps(ui, state) {
  const [policy] = state.usable;
  const askAdministrator = () => ui.text(_("Your administrator has to provide it."));
  const first = policy
    ? [_("Done: the policy “%s” is installed.", policy.name)]
    : [
        _(
          "Install the policy that defines your organisation's labels. If you have no " +
            "policy file, start with a ready-made one."
        ),
        state.mayAdd.policies ? addPolicyButtons(ui, "first-steps") : askAdministrator(),
      ];
  const second = [_("Set your clearance: the labels that you may read and send.")];
  if (policy) {
    const edit = () => editClearance(ui, state, { policy: policy.oid });
    const button = ui.button("first-steps-clearance", _("Set Clearance…"), edit);
    button.className = "primary";
    second.push(state.mayAdd.clearances ? ui.actions(button) : askAdministrator());
  }
  const steps = ui.make("ol", {}, ui.make("li", {}, ...first), ui.make("li", {}, ...second));
  const section = ui.section("first-steps", _("Getting Started"), steps);
  section.className = "notice";
  return section;
}

function sections(ui) {
  let state;
  try {
    settingsStamp();
    state = readState();
  } catch (error) {
    const fault = { id: "fault", class: "problem", role: "alert" };
    return [
      ui.make(
        "div",
        fault,
        ui.text(error.message),
        ui.text(_("Until then, labelled mail is withheld."))
      ),
    ];
  }
  return [
    ...(isSetUp(state.clearances) ? [] : [firstSteps(ui, state)]),
    policySection(ui, state),
    clearanceSection(ui, state),
    translatorSection(ui, state),
    ...choiceSections(ui, state),
  ];
}

/** The same control if it is still there, else the next step, else its section's heading. */
function restoreFocus(document, { id, section }) {
  const next = section == "first-steps" && document.getElementById("first-steps-clearance");
  const heading = document.getElementById(`${section}-title`) ?? document.querySelector("h1");
  (document.getElementById(id) || next || heading).focus({ preventScroll: true });
}

/** Thunderbird gives the tab an address bar, as for a web page. */
function hideAddressBar(window) {
  const { topChromeWindow, embedderElement } = window.browsingContext;
  const tab = topChromeWindow.document.getElementById("tabmail")?.getTabForBrowser(embedderElement);
  tab?.toolbar?.toggleAttribute("collapsed", true);
}

/**
 * Fills in page.html and keeps it current.
 *
 * @param {Window} window - The page.
 * @returns {Function} Stops that.
 */
export function showPage(window) {
  const { document } = window;
  const ui = new Widgets(document);
  const main = ui.make("main");
  const title = ui.make("h1", { tabindex: -1 }, _("Security Label Settings"));
  let focused = null;

  function keepFocus() {
    if (
      focused &&
      !document.querySelector("dialog[open]") &&
      !main.contains(document.activeElement)
    ) {
      restoreFocus(document, focused);
    }
  }

  function draw() {
    const { scrollY } = window;
    main.replaceChildren(title, ...sections(ui));
    window.scrollTo(0, scrollY);
    keepFocus();
  }

  document.title = title.textContent;
  document.documentElement.lang = Services.locale.appLocaleAsBCP47;
  main.addEventListener("focusin", ({ target }) => {
    focused = { id: target.id, section: target.closest("section")?.id };
  });
  document.addEventListener("close", keepFocus, true);
  document.body.replaceChildren(main);
  hideAddressBar(window);
  draw();

  const undo = [
    onSettingsChanged(draw),
    onReviewRequested(window, translator => reviewFromMessage(ui, translator)),
  ];
  return () => undo.forEach(step => step());
}
