// Answers the request for a receipt in a message that a person has opened.

import { _ } from "../core/i18n.mjs";
import { callInWorker } from "../core/library.mjs";
import { allShown } from "../display/current.mjs";
import { removeBar, showBar } from "./bar.mjs";
import { callOnShown } from "./calls.mjs";
import { contextOf } from "./context.mjs";
import { deliver, follow, problemWith } from "./outbox.mjs";

/** The reasons for no receipt that the user can do something about. */
const PROBLEMS = ["no-key", "fault"];
const MOST_ADDRESSES = 20;

/** The answer that each message on display has. */
const answers = new WeakMap();
/** By message: a call under way. Thunderbird often loads a message twice; one prompt will do. */
const calls = new Map();

function nameAll(addresses) {
  const named = addresses.slice(0, MOST_ADDRESSES).join(", ");
  const rest = addresses.length - MOST_ADDRESSES;
  return rest > 0 ? _("%s and %d more", named, rest) : named;
}

function question(shown, { to, text, encrypt }) {
  const request = _("The sender asks for a signed receipt, to be sent to %s.", nameAll(to));
  const send = () => act(shown, "receipt.make", { consent: true, encrypt });
  return {
    state: "ask",
    text: `${request} ${text}`,
    buttons: [
      { label: _("Send Receipt"), run: send },
      { label: _("Decline"), run: () => act(shown, "receipt.decline") },
    ],
  };
}

function outcome(shown, { id, state, text }) {
  const problem = state == "queued" && problemWith(id);
  if (!problem) {
    return { state, text, warning: state == "revoked" };
  }
  const tryNow = () => {
    showBar(shown.window, { state, text });
    deliver(each => each == id);
  };
  return {
    state: "waiting",
    text: `${text} ${problem}`,
    buttons: [
      { label: _("Try Now"), run: tryNow },
      { label: _("Decline"), run: () => act(shown, "receipt.decline") },
    ],
  };
}

function draw(shown, receipt) {
  if (receipt.answer) {
    answers.set(shown, receipt.answer.id);
    if (receipt.answer.state == "queued") {
      follow(receipt.answer.id);
    }
    showBar(shown.window, outcome(shown, receipt.answer));
  } else if (receipt.action == "ask") {
    showBar(shown.window, question(shown, receipt));
  } else if (PROBLEMS.includes(receipt.reason)) {
    showBar(shown.window, { state: receipt.reason, text: receipt.text, warning: true });
  } else {
    removeBar(shown.window);
  }
}

/** Every place that shows this message now, which the user may have left or opened again. */
function placesOf(shown) {
  return allShown().filter(each => each.uri == shown.uri);
}

async function act(shown, operation, args = {}) {
  const key = JSON.stringify([shown.uri, operation, args]);
  try {
    if (!calls.has(key)) {
      const reply = callOnShown(operation, { ...args, context: contextOf(shown) }, shown.bytes);
      calls.set(key, reply.finally(() => calls.delete(key)));
    }
    const json = await calls.get(key);
    placesOf(shown).forEach(each => draw(each, json));
    if (json.answer?.state == "queued") {
      deliver();
    }
  } catch (error) {
    for (const each of placesOf(shown)) {
      showBar(each.window, {
        state: "failed",
        text: _("The request for a signed receipt is not answered yet. %s", error.message),
        warning: true,
        buttons: [{ label: _("Try Again"), run: () => act(each, operation, args) }],
      });
    }
  }
}

/** The gate's report may be older than the last delivery. */
async function showAnswer(shown, { id }) {
  answers.set(shown, id);
  const { answer } = (await callInWorker("receipt.outbox", { id })).json;
  if (!answer) {
    await act(shown, "receipt.make");
    return;
  }
  noteAnswer(answer);
  if (answer.state == "queued") {
    deliver();
  }
}

/**
 * Sends, asks or tells, as the library decides.
 *
 * @param {Shown} shown - A message that has just been put on display.
 * @returns {Promise<void>} Resolves once any receipt is safely queued.
 */
export async function answerRequest(shown) {
  const { action, answer, reason } = shown.report.receipt;
  if (answer) {
    await showAnswer(shown, answer);
  } else if (action != "none" || PROBLEMS.includes(reason)) {
    await act(shown, "receipt.make");
  }
}

/** @param {object} answer - An answer whose state may have changed. */
export function noteAnswer(answer) {
  for (const shown of allShown().filter(each => answers.get(each) == answer.id)) {
    draw(shown, { answer });
  }
}
