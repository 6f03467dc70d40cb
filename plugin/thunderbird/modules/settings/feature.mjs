// Leads to the settings from Thunderbird's menus, and brings the page to life when it has loaded.

import { _ } from "../core/i18n.mjs";
import { MAIN_WINDOW, openWindows, watchWindows } from "../core/windows.mjs";
import { SETTINGS_PAGE, openSettings, settingsTabs } from "./open.mjs";

let undo = [];

function lazily(name) {
  return ChromeUtils.importESModule(`chrome://essmail/content/modules/settings/${name}.mjs`);
}

function addMenuItem(document, neighbour, tag, id, className = "") {
  const item = document.createXULElement(tag);
  Object.assign(item, { id, className });
  item.setAttribute("label", _("Security Label Settings"));
  item.addEventListener("command", () => openSettings());
  document.getElementById(neighbour)?.after(item);
  return item;
}

function setUpMainWindow(window) {
  const { document } = window;
  const items = [
    addMenuItem(document, "addonsManager", "menuitem", "essmail-tools-settings"),
    addMenuItem(
      document,
      "appmenu_addons",
      "toolbarbutton",
      "essmail-appmenu-settings",
      "subviewbutton subviewbutton-iconic"
    ),
  ];
  items[1].setAttribute("image", "chrome://essmail/content/icon.svg");

  let withdrawOffer;
  const idle = window.requestIdleCallback(() => {
    withdrawOffer = lazily("first-run").offerSetUp(window);
  });
  return () => {
    window.cancelIdleCallback(idle);
    withdrawOffer?.();
    items.forEach(item => item.remove());
  };
}

/** Adds the menu items. */
export function start() {
  undo = [
    watchWindows(MAIN_WINDOW, setUpMainWindow),
    watchWindows(SETTINGS_PAGE, window => lazily("page").showPage(window)),
  ];
  // A tab that was restored before the add-on started found nothing at its address.
  for (const tab of openWindows(MAIN_WINDOW).flatMap(settingsTabs)) {
    tab.browser.fixupAndLoadURIString(SETTINGS_PAGE, {
      triggeringPrincipal: Services.scriptSecurityManager.getSystemPrincipal(),
    });
  }
}

/**
 * Removes them, and closes the page.
 *
 * @param {boolean} quitting - Thunderbird is exiting.
 */
export function stop(quitting) {
  undo.forEach(step => step());
  for (const window of quitting ? [] : openWindows(MAIN_WINDOW)) {
    settingsTabs(window).forEach(tab =>
      window.document.getElementById("tabmail").closeTab(tab, true)
    );
  }
}
