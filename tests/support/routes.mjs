// The ways in which a message's content can leave Thunderbird. Each function takes a message's URI,
// does what a person or a filter would, and resolves with what came out.

/* global WebExtensionPolicy */

import { AddonManager } from "resource://gre/modules/AddonManager.sys.mjs";
import { MailNotificationManager } from "resource:///modules/MailNotificationManager.sys.mjs";
import * as tb from "./thunderbird.mjs";

const { MailServices } = tb;

function load(url) {
  return ChromeUtils.importESModule(url);
}

function scratchFile(name) {
  return PathUtils.join(PathUtils.profileDir, `${Services.uuid.generateUUID().number}-${name}`);
}

async function openEditor(uri, type) {
  const header = tb.header(uri);
  const window = await tb.newWindow("msgcompose", () =>
    tb.mainWindow().ComposeMessage(Ci.nsIMsgCompType[type], 0, header.folder, [uri])
  );
  await tb.until(() => window.composeEditorReady);
  await new Promise(resolve => window.requestIdleCallback(resolve, { timeout: 2000 }));
  return window;
}

/** Forwards as an attachment, and sends. Tells whether it left, or a prompt stopped it. */
export async function forwardAsAttachment(uri, address) {
  const window = await openEditor(uri, "ForwardAsAttachment");
  window.gMsgCompose.compFields.to = address;
  window.CompFields2Recipients(window.gMsgCompose.compFields);
  window.SendMessage();
  await tb.until(() => window.closed || (tb.dialogs.length && !window.gWindowLocked));
  const left = window.closed;
  window.close();
  return left;
}

/** Opens the editor, for a type in nsIMsgCompType, and resolves with what it holds. */
export async function compose(uri, type) {
  const window = await openEditor(uri, type);
  const attachments = {};
  for (const { attachment } of window.gAttachmentBucket.itemChildren) {
    attachments[attachment.name] = await tb.fetchURL(attachment.url);
  }
  const text = window.GetCurrentEditor().outputToString("text/plain", 0);
  const encrypt = window.gSendEncrypted;
  window.close();
  return { text, attachments, encrypt };
}

/** Fetches the message's parts by URL, both raw and as pages. */
export async function partURLs(uri) {
  const base = MailServices.neckoURLForMessageURI(uri);
  let all = "";
  for (const part of ["1", "1.1", "1.2", "1.1.1", "1.1.2", "1.2.1", "1.1.1.1", "1.2.1.1"]) {
    for (const type of ["", "&type=application/x-message-display"]) {
      const url = `${base}${base.includes("?") ? "&" : "?"}part=${part}${type}`;
      all += await tb.fetchURL(url).catch(() => "");
    }
  }
  return all;
}

/** Saves as "txt" or "html". */
export async function saveAs(uri, extension) {
  const window = tb.mainWindow();
  const path = scratchFile(`saved.${extension}`);
  window.messenger.saveAs(uri, true, null, path, true);
  return tb.until(() => IOUtils.readUTF8(path).catch(() => ""));
}

/** Prints to PDF, from the display or else from a hidden browser. Resolves with the file's path. */
export async function print(uri) {
  const { PrintUtils } = tb.mainWindow();
  let browser = tb.messageWindow().getMessagePaneBrowser();
  if (tb.messageWindow().gMessageURI != uri) {
    await PrintUtils.loadPrintBrowser(MailServices.neckoURLForMessageURI(uri));
    browser = PrintUtils.printBrowser;
  }
  const settings = Cc["@mozilla.org/gfx/printsettings-service;1"]
    .getService(Ci.nsIPrintSettingsService)
    .createNewPrintSettings();
  settings.outputFormat = Ci.nsIPrintSettings.kOutputFormatPDF;
  settings.outputDestination = Ci.nsIPrintSettings.kOutputDestinationFile;
  settings.toFileName = scratchFile("printed.pdf");
  settings.printSilent = true;
  await browser.browsingContext.print(settings);
  return settings.toFileName;
}

/** Selects several messages, and resolves with their summary. */
export async function summary(uris) {
  const pane = tb.threePane();
  await tb.open(uris[0], "pane");
  pane.threadTree.selectedIndices = uris.map(uri =>
    pane.gDBView.findIndexOfMsgHdr(tb.header(uri), true)
  );
  await tb.until(() => !pane.multiMessageBrowser.hidden);
  return readSummary(uris.length);
}

/** The summary on display, once it has the start of `count` messages. */
export function readSummary(count) {
  return tb.until(() => {
    const { body } = tb.threePane().multiMessageBrowser.contentDocument;
    const snippets = [...body.querySelectorAll(".snippet")].filter(each => each.textContent);
    return snippets.length == count && body.textContent;
  });
}

let reader;

/** Calls a function of the `messages` API, as another add-on that may read mail. */
export async function extensionAPI(uri, name, options) {
  if (!reader) {
    const folder = scratchFile("add-on");
    await IOUtils.makeDirectory(folder);
    await IOUtils.writeJSON(PathUtils.join(folder, "manifest.json"), {
      manifest_version: 2,
      name: "Reader",
      version: "1",
      permissions: ["messagesRead", "accountsRead"],
    });
    const { id } = await AddonManager.installTemporaryAddon(await IOUtils.getDirectory(folder));
    reader = await tb.until(() => WebExtensionPolicy.getByID(id)?.extension);
    await reader.readyPromise;
  }
  const api = await reader.apiManager.asyncGetAPI("messages", reader, "addon_parent");
  const { messages } = api.getAPI({ extension: reader });
  const { id } = reader.messageManager.convert(tb.header(uri));
  return messages[name](id, options).then(JSON.stringify, error => error.message);
}

/** "Copy As Decrypted To". Resolves with the copy, or with null if none was made. */
export async function copyDecrypted(uri) {
  const { EnigmailPersistentCrypto } = load(
    "chrome://openpgp/content/modules/persistentCrypto.sys.mjs"
  );
  const before = tb.messages("Decrypted").length;
  const target = tb.folder("Decrypted").URI;
  await EnigmailPersistentCrypto.cryptMessage(tb.header(uri), target, false, null).catch(() => {});
  const [copy] = tb.messages("Decrypted").slice(before);
  return copy ? tb.stream(copy) : null;
}

/** Tells whether a search of the message's folder finds a word in its body. */
export function bodySearch(uri, word) {
  const header = tb.header(uri);
  const session = Cc["@mozilla.org/messenger/searchSession;1"].createInstance(
    Ci.nsIMsgSearchSession
  );
  const term = session.createTerm();
  [term.attrib, term.op] = [Ci.nsMsgSearchAttrib.Body, Ci.nsMsgSearchOp.Contains];
  term.value = Object.assign(term.value, { attrib: term.attrib, str: word });
  session.appendTerm(term);
  session.addScopeTerm(Ci.nsMsgSearchScope.offlineMail, header.folder);
  return session.MatchHdr(header, header.folder.msgDatabase);
}

/** Announces the message as new mail, and resolves with the notification's text. */
export async function notification(uri) {
  const header = tb.header(uri);
  let text = null;
  MailNotificationManager._showAlert = (first, title, body) => (text = body);
  try {
    await MailNotificationManager._fillAlertInfo(header.folder, [header.messageKey], 1);
  } finally {
    delete MailNotificationManager._showAlert;
  }
  return text;
}

/** "Convert To Event", and dropping on the calendar. Resolves with both descriptions. */
export async function calendar(uri) {
  const window = tb.mainWindow();
  const { CalTodo } = load("resource:///modules/CalTodo.sys.mjs");
  const dropped = new CalTodo();
  const edit = window.createEventWithDialog;
  let converted;
  window.createEventWithDialog = (...args) => (converted = args.find(each => each?.title));
  try {
    await window.calendarExtract.extractFromEmail(tb.header(uri), true);
  } finally {
    window.createEventWithDialog = edit;
  }
  await window.itemConversion.calendarItemFromMessage(dropped, tb.header(uri));
  return [converted.descriptionText, dropped.descriptionText];
}

/** Runs a filter with one action, such as "Forward", on the message. */
export async function filter(uri, type, value) {
  const header = tb.header(uri);
  const list = header.folder.getFilterList(null);
  const rule = list.createFilter("Test");
  const [term, action] = [rule.createTerm(), rule.createAction()];
  term.matchAll = true;
  action.type = Ci.nsMsgFilterAction[type];
  action.strValue = value;
  rule.appendTerm(term);
  rule.appendAction(action);
  rule.enabled = true;
  rule.filterType = Ci.nsMsgFilterType.Manual;
  list.insertFilterAt(0, rule);
  await new Promise(resolve =>
    MailServices.filters.applyFilters(rule.filterType, [header], [], header.folder, null, {
      onStopOperation: resolve,
    })
  );
  list.removeFilter(rule);
}

/** All that the global index holds of a message once it is at rest, or null if it has no entry. */
export async function indexed(uri) {
  const { GlodaIndexer } = load("resource:///modules/gloda/GlodaIndexer.sys.mjs");
  const { GlodaDatastore } = load("resource:///modules/gloda/GlodaDatastore.sys.mjs");
  // New mail is indexed once the junk filter has had its turn.
  tb.header(uri).folder.callFilterPlugins(null);
  await tb.until(() => !GlodaIndexer.indexing);
  const query = GlodaDatastore.asyncConnection.createAsyncStatement(
    `SELECT ifnull(c0body, '') || ifnull(c2attachmentNames, '') || jsonAttributes || c1subject
     FROM messages JOIN messagesText_content ON docid = id WHERE headerMessageID = :id`
  );
  query.params.id = tb.header(uri).messageId;
  return new Promise((resolve, reject) => {
    query.executeAsync({
      handleResult: rows => resolve(rows.getNextRow().getResultByIndex(0)),
      handleError: reject,
      handleCompletion: () => resolve(null),
    });
    query.finalize();
  });
}

/** Deletes the first attachment on display. Resolves with the failure, if any. */
export function deleteAttachment(uri) {
  const { AttachmentInfo } = load("resource:///modules/AttachmentInfo.sys.mjs");
  const [first] = tb.messageWindow().currentAttachments;
  return AttachmentInfo.deleteAttachments(tb.header(uri), [first], true).then(() => null, String);
}

/** Opens an attached message from the message on display. */
export async function openAttached() {
  const window = tb.messageWindow();
  const attached = window.currentAttachments.find(each => each.contentType == "message/rfc822");
  Services.prefs.setIntPref("mail.openMessageBehavior", 0);
  await tb.followWindow(() => attached.open(window.browsingContext));
  return tb.shown();
}

/** Adds an account on a loopback IMAP server, and returns its inbox's URI. */
export async function addImapAccount(port, keepCopies) {
  const account = MailServices.accounts.createAccount();
  const server = MailServices.accounts.createIncomingServer("bob", "127.0.0.1", "imap");
  server.port = port;
  server.password = "unused";
  server.QueryInterface(Ci.nsIImapIncomingServer).offlineDownload = keepCopies;
  account.addIdentity(tb.identity());
  account.incomingServer = server;
  server.performExpand(null);
  const { Inbox, Offline } = Ci.nsMsgFolderFlags;
  const inbox = await tb.until(() => server.rootFolder.getFolderWithFlags(Inbox));
  inbox[keepCopies ? "setFlag" : "clearFlag"](Offline);
  return inbox.URI;
}

/** Fetches new mail into an IMAP folder, and resolves with the URI of the latest message. */
export async function fetchNew(folderURI) {
  const folder = tb.folder(folderURI).QueryInterface(Ci.nsIMsgImapMailFolder);
  const run = start =>
    new Promise(resolve => start({ OnStartRunningUrl() {}, OnStopRunningUrl: resolve }));
  // A folder has room for one listener, and loses ours if Thunderbird is updating it too.
  const { setTimeout } = load("resource://gre/modules/Timer.sys.mjs");
  const update = () => run(listener => folder.updateFolderWithListener(null, listener));
  const patience = () => new Promise(resolve => setTimeout(resolve, 5000, null));
  while (!(await Promise.race([update(), patience()]))) {
    continue;
  }
  if (folder.getFlag(Ci.nsMsgFolderFlags.Offline)) {
    await run(listener => folder.downloadAllForOffline(listener, null));
  }
  return tb.messages(folderURI).at(-1);
}

/** Shows a message, and tells whether libmime set about checking an S/MIME signature in it. */
export async function takenAsSigned(uri) {
  const sink = tb.messageWindow().smimeSink;
  const { signatureProcessingStarted, signedStatus } = sink;
  let signed = false;
  sink.signatureProcessingStarted = sink.signedStatus = () => (signed = true);
  try {
    await tb.open(uri, "pane");
  } finally {
    Object.assign(sink, { signatureProcessingStarted, signedStatus });
  }
  return signed;
}
