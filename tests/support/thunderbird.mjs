// The part of the test harness that runs inside Thunderbird. Scripts see its exports as `tb`.

import { AddonManager } from "resource://gre/modules/AddonManager.sys.mjs";
import { NetUtil } from "resource://gre/modules/NetUtil.sys.mjs";
import { setTimeout } from "resource://gre/modules/Timer.sys.mjs";
import { MailServices } from "resource:///modules/MailServices.sys.mjs";
import { MailUtils } from "resource:///modules/MailUtils.sys.mjs";

export { MailServices };

const DEADLINE_MS = Number(Services.env.get("ESSMAIL_TEST_DEADLINE") || 90) * 1000;

/** The promise of the latest script's outcome, as JSON. */
export let lastRun;

/** The text of each prompt since `answerDialogs`. */
export const dialogs = [];

let answers = null;
let place = null;

/** Runs a script, turning its result or exception into JSON. */
export function run(script) {
  lastRun = script().then(
    value => JSON.stringify({ value }),
    error => JSON.stringify({ error: `${error}\n${error?.stack ?? ""}` })
  );
  return lastRun;
}

/** Resolves with the first true result of `condition`. */
export async function until(condition) {
  const deadline = Date.now() + DEADLINE_MS;
  for (;;) {
    const result = await condition();
    if (result) {
      return result;
    }
    if (Date.now() > deadline) {
      throw new Error(`timed out waiting for ${condition}`);
    }
    await new Promise(resolve => setTimeout(resolve, 20));
  }
}

/** A module of the add-on, such as "core/library". */
export function module(name) {
  return ChromeUtils.importESModule(`chrome://essmail/content/modules/${name}.mjs`);
}

/** The main window. */
export function mainWindow() {
  return Services.wm.getMostRecentWindow("mail:3pane");
}

function tabmail() {
  return mainWindow().document.getElementById("tabmail");
}

/** The about:3pane window of the first tab. */
export function threePane() {
  return tabmail().tabInfo[0].chromeBrowser.contentWindow;
}

/** The about:message window of the place last opened. */
export function messageWindow() {
  return place?.window ?? threePane().messageBrowser.contentWindow;
}

/** The user's identity. */
export function identity() {
  return MailServices.accounts.getIdentity("id1");
}

function addonRunning() {
  try {
    return module("main").isRunning();
  } catch {
    return false; // Its chrome package is not registered yet.
  }
}

/** Waits for start-up, and sets up the folders and the identity's certificate. */
export async function prepare(addonId, smime) {
  await until(() => mainWindow()?.gMailInit?.delayedStartupFinished);
  await until(() => threePane().messageBrowser?.contentDocument.readyState == "complete");
  if (addonId) {
    await until(addonRunning);
  }
  mainWindow().moveTo(0, 0);
  mainWindow().resizeTo(1366, 860);
  ["Inbox", "Drafts", "Sent", "Templates"].forEach(folder);
  if (smime) {
    await chooseCertificate();
  }
}

async function chooseCertificate() {
  const database = Cc["@mozilla.org/security/x509certdb;1"].getService(Ci.nsIX509CertDB);
  const own = (await database.getCerts()).find(
    each => each.certType == Ci.nsIX509Cert.USER_CERT && each.emailAddress == identity().email
  );
  for (const use of own ? ["signing", "encryption"] : []) {
    identity().setUnicharAttribute(`${use}_cert_name`, own.displayName);
    identity().setCharAttribute(`${use}_cert_dbkey`, own.dbKey);
  }
}

/** The store of the user's keys. */
export function keyToken() {
  return Cc["@mozilla.org/security/internalkeytoken;1"].createInstance(Ci.nsIPKCS11Token);
}

/** Enables or disables the add-on as the Add-ons Manager does. */
export async function setAddonEnabled(id, enabled) {
  const addon = await AddonManager.getAddonByID(id);
  await (enabled ? addon.enable() : addon.disable());
  await until(() => addonRunning() == enabled);
}

/** Answers each prompt with the next of `list`, and cancels any beyond it. */
export function answerDialogs(list) {
  if (!answers) {
    Services.obs.addObserver(answerDialog, "common-dialog-loaded");
  }
  answers = [...list];
  dialogs.length = 0;
}

function answerDialog(window) {
  const { ui, args } = window.Dialog;
  const answer = answers.shift();
  dialogs.push(args.text);
  if (typeof answer == "string") {
    ui.loginTextbox.value = ui.password1Textbox.value = answer;
  }
  const dialog = window.document.querySelector("dialog");
  setTimeout(() => {
    dialog.getButton("accept").disabled = false;
    return answer ? dialog.acceptDialog() : dialog.cancelDialog();
  });
}

/** A folder by its URI, or a local folder by name, which is made if need be. */
export function folder(name) {
  if (name.includes("://")) {
    return MailServices.folderLookup.getFolderForURL(name);
  }
  const root = MailServices.accounts.localFoldersServer.rootFolder;
  const found =
    root.subFolders.find(each => each.URI.endsWith(`/${encodeURIComponent(name)}`)) ??
    root.QueryInterface(Ci.nsIMsgLocalMailFolder).createLocalSubfolder(name);
  const flag = { Sent: "SentMail" }[name] ?? name;
  if (["Inbox", "Drafts", "SentMail", "Templates", "Junk"].includes(flag)) {
    found.setFlag(Ci.nsMsgFolderFlags[flag]);
  }
  return found;
}

/** The nsIMsgDBHdr of a message URI. */
export function header(uri) {
  return MailServices.messageServiceFromURI(uri).messageURIToMsgHdr(uri);
}

/** The URIs of a folder's messages. */
export function messages(name) {
  return [...folder(name).messages].map(each => each.folder.getUriForMsg(each));
}

function toBinaryString(bytes) {
  let text = "";
  for (let start = 0; start < bytes.length; start += 0x8000) {
    text += String.fromCharCode.apply(null, bytes.subarray(start, start + 0x8000));
  }
  return text;
}

/** Delivers the message in a file to a local folder, and resolves with its URI. */
export async function addMessage(path, name) {
  const target = folder(name).QueryInterface(Ci.nsIMsgLocalMailFolder);
  return target.getUriForMsg(target.addMessage(toBinaryString(await IOUtils.read(path))));
}

function collect(start) {
  return new Promise((resolve, reject) => {
    let text = "";
    start({
      QueryInterface: ChromeUtils.generateQI(["nsIStreamListener"]),
      onStartRequest() {},
      onDataAvailable(request, input, offset, count) {
        text += NetUtil.readInputStreamToString(input, count);
      },
      onStopRequest: (request, status) =>
        status ? reject(new Error(ChromeUtils.getXPCOMErrorName(status))) : resolve(text),
    });
  });
}

/** A message's bytes as a binary string: raw, or through libmime with a `header=` query. */
export function stream(uri, query = "") {
  const service = MailServices.messageServiceFromURI(uri);
  return collect(listener => service.streamMessage(uri, listener, null, null, !!query, query));
}

/** The bytes at a URL, such as that of a message part, as a binary string. */
export function fetchURL(uri) {
  return collect(listener =>
    NetUtil.newChannel({ uri, loadUsingSystemPrincipal: true }).asyncOpen(listener)
  );
}

/** The bytes of an attachment on display. */
export function attachment(name) {
  return fetchURL(messageWindow().currentAttachments.find(each => each.name == name).url);
}

/** Runs `action`, and resolves with the window of the given type that it opens. */
export async function newWindow(type, action) {
  const before = new Set(Services.wm.getEnumerator(type));
  await action();
  return until(() =>
    [...Services.wm.getEnumerator(type)].find(
      each => !before.has(each) && each.document.readyState == "complete"
    )
  );
}

/** Runs `action`, and follows the message window that it opens as the current place. */
export async function followWindow(action) {
  const top = await newWindow("mail:messageWindow", action);
  const previous = place;
  place = {
    window: top.document.getElementById("messageBrowser").contentWindow,
    close() {
      top.close();
      previous?.close();
    },
  };
  await until(loaded);
}

function loaded() {
  const window = messageWindow();
  const browser = window.getMessagePaneBrowser?.();
  // The first clear-signed message is loaded again while its first load is ending.
  return (
    window.gMessageURI &&
    window.msgLoaded &&
    browser.contentDocument?.readyState == "complete" &&
    !browser.docShell.busyFlags
  );
}

/** Closes the tab or window last opened, and empties the preview pane. */
export async function close() {
  place?.close();
  place = null;
  if (threePane().threadTree.view) {
    threePane().threadTree.selectedIndex = -1;
  }
  await until(() => !messageWindow().gMessageURI);
}

/** Shows a message (a URI, or a path for "file") in "pane", "tab", "window" or "file". */
export async function open(message, where) {
  await close();
  if (where == "pane") {
    const wanted = header(message);
    if (threePane().gFolder != wanted.folder) {
      threePane().displayFolder(wanted.folder);
    }
    await until(() => threePane().dbViewWrapperListener.allMessagesLoaded);
    threePane().selectMessage(wanted);
    await until(() => messageWindow().gMessageURI == message);
  } else if (where == "tab") {
    const tab = tabmail().openTab("mailMessageTab", { messageURI: message });
    await until(() => tab.chromeBrowser.contentWindow.gMessageURI);
    place = { window: tab.chromeBrowser.contentWindow, close: () => tabmail().closeTab(tab) };
  } else if (where == "window") {
    await followWindow(() => MailUtils.openMessageInNewWindow(header(message)));
  } else {
    const file = await IOUtils.getFile(message);
    Services.prefs.setIntPref("mail.openMessageBehavior", 0);
    const url = Services.io.newFileURI(file);
    await followWindow(() => MailUtils.openEMLFile(mainWindow(), file, url));
  }
  await until(loaded);
}

/** What a person sees in the place last opened. */
export async function shown() {
  await until(loaded);
  const window = messageWindow();
  const visible = id => {
    const element = window.document.getElementById(id);
    return element?.checkVisibility() ? element : null;
  };
  const badge = id => visible(id)?.src.match(/message-[a-z]+-([a-z]+)\.svg/)?.[1] ?? null;
  const bars = window.gMessageNotificationBar.msgNotificationBar.allNotifications;
  return {
    subject: window.currentHeaderData.subject?.headerValue ?? "",
    body: window.getMessagePaneBrowser().contentDocument.body?.innerText.trim() ?? "",
    attachments: window.currentAttachments.map(each => each.name),
    banner: visible("essmail-banner")?.innerText ?? null,
    marking: visible("essmail-marking")?.textContent ?? null,
    notifications: bars.map(bar => (bar.textContent + (bar.messageText?.textContent ?? "")).trim()),
    signed: badge("signedHdrIcon"),
    encrypted: badge("encryptedHdrIcon"),
  };
}

/** Presses a key, such as "Tab" or "Enter", in a window. */
export function press(window, key, { shift = false } = {}) {
  const keyboard = Cc["@mozilla.org/text-input-processor;1"].createInstance(
    Ci.nsITextInputProcessor
  );
  const events = [...(shift ? ["Shift"] : []), key].map(
    name => new window.KeyboardEvent("", { key: name })
  );
  keyboard.beginInputTransactionForTests(window);
  events.forEach(event => keyboard.keydown(event));
  events.reverse().forEach(event => keyboard.keyup(event));
}

/** A window's picture, as PNG in base64. */
export async function screenshot(window) {
  const area = new window.DOMRect(0, 0, window.innerWidth, window.innerHeight);
  const picture = await window.browsingContext.currentWindowGlobal.drawSnapshot(area, 1, "white");
  const canvas = window.document.createElementNS("http://www.w3.org/1999/xhtml", "canvas");
  [canvas.width, canvas.height] = [picture.width, picture.height];
  canvas.getContext("2d").drawImage(picture, 0, 0);
  return canvas.toDataURL().split(",")[1];
}
