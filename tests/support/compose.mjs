// Works a compose window as a person would. The Python side is compose.py.

import * as tb from "resource://essmail-test/thunderbird.mjs";

/** The compose window last opened. */
export let window = null;

const byId = id => window.document.getElementById(id);

function start(type, uris) {
  const { compose } = tb.MailServices;
  const format = Ci.nsIMsgCompFormat.Default;
  if (type == "ForwardAsAttachment" || !uris.length) {
    const kind = Ci.nsIMsgCompType[type];
    const header = uris.length ? tb.header(uris[0]) : null;
    compose.OpenComposeWindow(
      null,
      header,
      uris.join() || null,
      kind,
      format,
      tb.identity(),
      null,
      null
    );
  } else {
    const header = tb.header(uris[0]);
    tb.mainWindow().ComposeMessage(Ci.nsIMsgCompType[type], format, header.folder, uris);
  }
}

/** Follows the compose window that `action` opens. */
export async function follow(action) {
  window = await tb.newWindow("msgcompose", action);
  await tb.until(() => window.composeEditorReady && window.gLoadingComplete);
  window.resizeTo(900, 700);
}

/** Opens one by the name of an nsIMsgCompType, on the messages in `uris`. */
export function open(type, uris) {
  return follow(() => start(type, uris));
}

/** Closes it without saving. */
export async function close() {
  window?.close();
  await tb.until(() => !window || window.closed);
}

/** Sets addresses or the subject, and types text. */
export function fill({ body, ...details }) {
  window.SetComposeDetails(details);
  window.onRecipientsChanged();
  if (body) {
    window.GetCurrentEditor().insertText(body);
  }
}

/** Attaches a file by its path, or by its URL what was dragged out of the message `msgUri`. */
export async function attach(source, msgUri = "") {
  let attachment = Cc["@mozilla.org/messengercompose/attachment;1"].createInstance(
    Ci.nsIMsgAttachment
  );
  if (source.startsWith("/")) {
    attachment = window.FileToAttachment(await IOUtils.getFile(source));
  } else {
    Object.assign(attachment, { url: source, name: "dragged", msgUri });
  }
  await window.AddAttachments([attachment]);
}

/** Picks the item with that text in a menulist. */
export function pick(id, text) {
  const menu = byId(id);
  menu.selectedItem = [...menu.menupopup.children].find(item => item.label == text);
  menu.selectedItem.doCommand();
}

/** Clicks each element that a selector finds. */
export function click(...selectors) {
  selectors.forEach(selector => window.document.querySelector(selector).click());
}

/** Replaces the text of a field. */
export function type(id, text) {
  byId(id).focus();
  byId(id).setUserInput(text);
}

/** Presses keys, named as in KeyboardEvent.key, or chords such as "Control+Enter". */
export function press(...keys) {
  const input = Cc["@mozilla.org/text-input-processor;1"].createInstance(Ci.nsITextInputProcessor);
  input.beginInputTransactionForTests(window);
  for (const chord of keys) {
    const events = chord
      .split("+")
      .map(key => new window.KeyboardEvent("", { key, keyCode: key == " " ? 32 : 0 }));
    events.forEach(event => input.keydown(event));
    events.reverse().forEach(event => input.keyup(event));
  }
}

/** Sends or saves by the name of an nsIMsgCompDeliverMode. Tells whether the window closed. */
export async function deliver(mode) {
  await window.GenericSendMessage(Ci.nsIMsgCompDeliverMode[mode]);
  await tb.until(() => window.closed || !window.gSaveOperationInProgress);
  return window.closed;
}

/** What the window shows. */
export function state() {
  const text = id => byId(id)?.textContent ?? null;
  return {
    marking: text("essmail-compose-marking"),
    summary: text("essmail-compose-summary"),
    classes: [...(byId("essmail-class")?.querySelectorAll("menuitem") ?? [])].map(
      item => item.label
    ),
    encrypt: window.gSendEncrypted,
    sign: window.gSendSigned,
    openpgp: window.gSelectedTechnologyIsPGP,
    notices: window.gComposeNotification.allNotifications
      .map(bar => bar.textContent + (bar.messageText?.textContent ?? ""))
      .join("\n"),
    body: window.getBrowser().contentDocument.body.innerText,
  };
}
