// Stands before every send and save of a compose window, and decides who writes the message.

import { _ } from "../core/i18n.mjs";
import { call } from "../core/library.mjs";
import { wrapMethod } from "../core/override.mjs";
import { chooseCertificates } from "./certificates.mjs";
import { sendThrough } from "./sealer.mjs";
import { envelopeOf } from "./stock-window.mjs";

const Mode = Ci.nsIMsgCompDeliverMode;
const SENDING = [Mode.Now, Mode.Later, Mode.Background];
const STOCK_SEND = "CompleteGenericSendMessage";

// The others were the user's own choice, and have been on show in the window since.
const CONFIRMED_WARNINGS = ["bcc", "receipt-list", "links", "sender"];

function confirm(window, doubts) {
  const { prompt } = Services;
  const buttons =
    prompt.BUTTON_POS_0 * prompt.BUTTON_TITLE_IS_STRING +
    prompt.BUTTON_POS_1 * prompt.BUTTON_TITLE_CANCEL +
    prompt.BUTTON_POS_1_DEFAULT;
  const [title, text] = [_("Send this message?"), doubts.join("\n\n")];
  return (
    prompt.confirmEx(window, title, text, buttons, _("Send Anyway"), null, null, null, {}) == 0
  );
}

// Gives the arguments for compose.seal, or null for mail that is Thunderbird's to write.
async function review(composition) {
  const { stock } = composition;
  const request = { ...composition.request, ...envelopeOf(stock.fields), sending: true };
  let { findings } = composition;
  if (findings.seals) {
    const readers = request.options.encrypt ? [...request.to, ...request.bcc] : [];
    request.certificates = await chooseCertificates(stock, readers);
    findings = call("compose.check", request).json;
  }
  if (findings.problems.length) {
    throw new Error(findings.problems.join("\n\n"));
  }
  const doubts = [
    findings.lowered,
    composition.unread &&
      _("The label of the mail that this message draws on is not known. %s", composition.unread),
    ...findings.warnings
      .filter(each => CONFIRMED_WARNINGS.includes(each.kind))
      .map(each => each.text),
  ].filter(Boolean);
  return { request: findings.seals ? request : null, doubts };
}

// The ledger hears of a request only once the mail is with the server or in the Outbox.
function recordWhenSent(window, mode, outcome) {
  const record = () => {
    try {
      if (outcome.record) {
        call("receipt.record", { record: outcome.record });
      }
    } catch (error) {
      console.warn("essmail:", error.message);
    }
  };
  if (mode != Mode.Now) {
    window.addEventListener("aftersend", record);
    return () => window.removeEventListener("aftersend", record);
  }
  const observer = (subject, topic, id) => id == outcome.fields.messageId && record();
  Services.obs.addObserver(observer, "mail:composeSendSucceeded");
  return () => Services.obs.removeObserver(observer, "mail:composeSendSucceeded");
}

async function send(composition, mode, stockSend) {
  const { stock, window } = composition;
  let reviewed;
  await stock.whenNotSaving();
  stock.lock(true);
  try {
    await composition.settled();
    reviewed = await review(composition);
  } finally {
    stock.lock(false);
  }
  if (reviewed.doubts.length && !confirm(window, reviewed.doubts)) {
    return;
  }
  if (!reviewed.request) {
    await stockSend();
    return;
  }

  const outcome = { fields: stock.fields, record: null };
  const seal = (mail, fields) => {
    const request = { ...reviewed.request, ...envelopeOf(fields) };
    const reply = call(
      "compose.seal",
      { ...request, allow_lowering: true, entity_only: true },
      mail
    );
    outcome.record = reply.json.record;
    return reply.data;
  };
  const stopRecording = recordWhenSent(window, mode, outcome);
  try {
    await sendThrough(stock, seal, stockSend);
  } finally {
    stopRecording();
  }
}

async function save(composition, stockSave) {
  await composition.settled();
  const { stock, findings } = composition;
  composition.isStoredInClear = !stock.encrypt;
  if (!findings.keeps_draft && !composition.isProtected) {
    await stockSave();
    return;
  }
  const request = { ...composition.request, certificates: await chooseCertificates(stock, []) };
  const write = mail => call("compose.draft", request, mail).data;
  // A trial, since a failure in the middle of an autosave would interrupt with a dialog.
  write(new TextEncoder().encode("Content-Type: text/plain\r\n\r\n"));
  await sendThrough(stock, write, stockSave);
}

function report(composition, mode, cause) {
  const isSending = SENDING.includes(mode);
  composition.stock.keepOpen();
  if (mode == Mode.AutoSaveAsDraft) {
    composition.saveFailure = _("The draft was not saved. %s", cause);
    composition.changed.emit();
  } else {
    const title = isSending ? _("The message was not sent") : _("The message was not saved");
    Services.prompt.alert(composition.window, title, cause);
  }
}

/**
 * @param {Composition} composition - That of the window to guard.
 * @returns {Function} Takes the guard away. A message with a label or other options can then be
 *   neither sent nor saved until the add-on is back, since Thunderbird would drop them unnoticed.
 */
export function guardSending(composition) {
  const { window } = composition;
  window.essmailLiftBlock?.();
  delete window.essmailLiftBlock;

  async function run(original, mode) {
    const proceed = () => original(mode);
    try {
      composition.saveFailure = null;
      await (SENDING.includes(mode)
        ? send(composition, mode, proceed)
        : save(composition, proceed));
    } catch (error) {
      report(composition, mode, error.message);
    }
  }

  // One at a time, or a send could be written as the draft that an autosave is still making.
  let last = Promise.resolve();
  const unwrap = wrapMethod(window, STOCK_SEND, (original, mode) => {
    const next = () => window.closed || run(original, mode);
    return (last = last.then(next, next));
  });

  return () => {
    unwrap();
    if (composition.isProtected) {
      const cause = _("This message needs essmail. Turn the add-on on again to send or save it.");
      window.essmailLiftBlock = wrapMethod(window, STOCK_SEND, (original, mode) =>
        report(composition, mode, cause)
      );
    }
  };
}
