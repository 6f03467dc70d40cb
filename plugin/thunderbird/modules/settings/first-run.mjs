// A bar in the main window that leads a new user to a policy and a clearance.

import { _ } from "../core/i18n.mjs";
import { callInWorker } from "../core/library.mjs";
import { onSettingsChanged } from "../core/settings-signal.mjs";
import { SETTINGS_PAGE, openSettings } from "./open.mjs";

const BAR = "essmail-first-run";
const FINISHED = [SETTINGS_PAGE, "first-run", "finished"];

/**
 * @param {object[]} clearances - From clearance.list.
 * @returns {boolean} Whether the user has one in force, and so also its policy.
 */
export function isSetUp(clearances) {
  return clearances.some(clearance => clearance.in_force && !clearance.for);
}

/**
 * Shows the bar at each start, until the user is set up or has closed it.
 *
 * @param {Window} window - A main window.
 * @returns {Function} Takes it away.
 */
export function offerSetUp(window) {
  if (Services.xulStore.hasValue(...FINISHED)) {
    return () => {};
  }
  const box = window.specialTabs.msgNotificationBar;
  const disconnect = onSettingsChanged(update);
  let offering = true;
  let bar = null;

  async function withdraw() {
    offering = false;
    disconnect();
    const shown = await bar;
    if (shown?.isConnected && !window.closed) {
      box.removeNotification(shown, true);
    }
  }

  function finish() {
    Services.xulStore.setValue(...FINISHED, "true");
    withdraw();
  }

  function show() {
    const label = _("To read and send labelled mail, install a policy and set your clearance.");
    const eventCallback = event => event == "dismissed" && finish();
    const callback = () => {
      openSettings();
      return true; // The bar stays until the work is done.
    };
    return box.appendNotification(
      BAR,
      { label, priority: box.PRIORITY_INFO_MEDIUM, eventCallback },
      [{ label: _("Set Up Security Labels"), callback }]
    );
  }

  async function update() {
    // If the settings do not load, the page is where the user is told why.
    const reply = await callInWorker("clearance.list").catch(() => null);
    if (offering && reply && isSetUp(reply.json.clearances)) {
      finish();
    } else if (offering) {
      bar ??= show();
    }
  }

  update();
  return withdraw;
}
