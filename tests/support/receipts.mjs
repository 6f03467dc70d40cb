// What the receipt tests see and press inside Thunderbird.

import * as tb from "resource://essmail-test/thunderbird.mjs";

function notification() {
  const box = tb.messageWindow().gMessageNotificationBar.msgNotificationBar;
  return box.allNotifications.find(each => each.getAttribute("value") == "essmail-receipt");
}

/** The receipt bar of the message on display, or null. */
export function bar() {
  const element = notification();
  return element?.dataset.state
    ? {
        state: element.dataset.state,
        text: element.messageText.textContent.trim(),
        buttons: element._buttons.map(button => button.label),
      }
    : null;
}

/** Focuses an element and presses the space bar. */
export function pressSpace(element) {
  const window = element.ownerDocument.defaultView;
  const keyboard = Cc["@mozilla.org/text-input-processor;1"].createInstance(
    Ci.nsITextInputProcessor
  );
  const key = new window.KeyboardEvent("", { key: " ", code: "Space", keyCode: 32 });
  window.focus();
  element.focus();
  keyboard.beginInputTransactionForTests(window);
  keyboard.keydown(key);
  keyboard.keyup(key);
}

/** Presses a button of the bar by keyboard, once Thunderbird lets it be pressed. */
export async function press(label) {
  const button = await tb.until(() =>
    notification()?._buttons.find(each => each.label == label && !each.disabled)
  );
  pressSpace(button);
}

/** The panel of the sent message on display, or null. */
export function panel() {
  const section = tb.messageWindow().document.getElementById("essmail-receipts");
  const rows = [...(section?.querySelectorAll("tr") ?? [])];
  return (
    section && {
      count: section.querySelector("#essmail-receipts-count").textContent,
      states: Object.fromEntries(rows.map(row => [row.cells[0].textContent, row.dataset.state])),
      text: section.innerText,
    }
  );
}

/** Resolves once the calls and deliveries that were under way are over. */
export async function settled() {
  await tb.module("core/library").callInWorker("receipt.outbox").catch(() => {});
  await tb.module("receipts/outbox").deliver();
}

/** Makes the next file picker choose `path`. */
export function chooseFile(path) {
  const contract = "@mozilla.org/filepicker;1";
  const registrar = Components.manager.QueryInterface(Ci.nsIComponentRegistrar);
  const [stock, id] = [registrar.contractIDToCID(contract), Services.uuid.generateUUID()];
  const file = Cc["@mozilla.org/file/local;1"].createInstance(Ci.nsIFile);
  file.initWithPath(path);
  const picker = {
    QueryInterface: ChromeUtils.generateQI(["nsIFilePicker"]),
    file,
    init() {},
    open(callback) {
      registrar.registerFactory(stock, "", contract, null);
      callback.done(Ci.nsIFilePicker.returnOK);
    },
  };
  const factory = { createInstance: iid => picker.QueryInterface(iid) };
  registrar.registerFactory(id, "", contract, factory);
}
