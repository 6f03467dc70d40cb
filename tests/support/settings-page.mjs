// Works the settings page as a person does, by keyboard. Runs inside Thunderbird.

import { mainWindow, module, until } from "resource://essmail-test/thunderbird.mjs";

const PICKER = "@mozilla.org/filepicker;1";

function tabmail() {
  return mainWindow().document.getElementById("tabmail");
}

/** The page's window, once the tab in front shows it. */
export function page() {
  return until(() => {
    const window = tabmail().currentTabInfo.browser?.contentWindow;
    return (
      window?.location.href.endsWith("/page.html") && window.document.querySelector("h1") && window
    );
  });
}

/** Closes every tab but the first. */
export function closeTabs() {
  tabmail().closeOtherTabs(0);
}

/** Opens the page afresh from the Tools menu. */
export async function open() {
  closeTabs();
  module("core/settings-signal").settingsChanged();
  mainWindow().document.getElementById("essmail-tools-settings").doCommand();
  await page();
}

/** The element that a selector names, once there is one. */
export async function find(selector) {
  const { document } = await page();
  return until(() => document.querySelector(selector));
}

/** Presses keys, such as "Tab" or "a", wherever the focus is. */
export async function press(...keys) {
  const window = await page();
  const input = Cc["@mozilla.org/text-input-processor;1"].createInstance(Ci.nsITextInputProcessor);
  for (const key of keys) {
    const event = new window.KeyboardEvent("", { key, keyCode: key == " " ? 32 : 0 });
    input.beginInputTransactionForTests(window);
    input.keydown(event);
    input.keyup(event);
    await new Promise(resolve => Services.tm.dispatchToMainThread(resolve));
  }
}

/** Presses Tab until the control has the focus. Fails if the keyboard does not reach it. */
export async function tabTo(selector) {
  const { document } = await page();
  await find(selector);
  for (
    let presses = 0;
    !(document.hasFocus() && document.activeElement.matches(selector));
    presses++
  ) {
    if (presses == 300) {
      throw new Error(`Tab does not reach ${selector}`);
    }
    await press("Tab");
  }
}

/** Makes the next file picker choose `path`, without a native window. */
export function chooseFile(path) {
  const registrar = Components.manager.QueryInterface(Ci.nsIComponentRegistrar);
  const [stock, own] = [registrar.contractIDToCID(PICKER), Services.uuid.generateUUID()];
  const picker = {
    QueryInterface: ChromeUtils.generateQI(["nsIFilePicker"]),
    init() {},
    appendFilter() {},
    appendFilters() {},
    async open(callback) {
      registrar.registerFactory(stock, "", PICKER, null);
      this.file = await IOUtils.getFile(path);
      callback.done(Ci.nsIFilePicker.returnOK);
    },
  };
  registrar.registerFactory(own, "", PICKER, { createInstance: () => picker });
}

/** The name that a screen reader gets for each visible control. Fails if one has none. */
export async function accessibleNames() {
  const { document } = await page();
  const service = Cc["@mozilla.org/accessibilityService;1"].getService(Ci.nsIAccessibilityService);
  const scope = document.querySelector("dialog") ?? document.body;
  const controls = [...scope.querySelectorAll("button, input, select, summary, fieldset, section")];
  const names = [];
  for (const control of [...document.querySelectorAll("dialog"), ...controls]) {
    if (control.checkVisibility()) {
      // The accessibility tree follows the document a moment later.
      const name = await until(() => service.getAccessibleFor(control)?.name).catch(() => {
        throw new Error(`${control.outerHTML} has no accessible name`);
      });
      names.push(name);
    }
  }
  return names;
}
