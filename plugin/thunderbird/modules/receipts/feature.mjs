// Ties receipts to what is on display. They start here and never in the gate, which also runs for
// the indexer, filters and previews.

import { clearTimeout, setTimeout } from "resource://gre/modules/Timer.sys.mjs";
import { Hooks } from "../core/hooks.mjs";
import { callInWorker } from "../core/library.mjs";
import { allShown, shownIn, watchDisplay } from "../display/current.mjs";
import * as arrivals from "./arrivals.mjs";
import { removeBar, showBar } from "./bar.mjs";
import { callOnShown } from "./calls.mjs";
import { isDraft } from "./context.mjs";
import * as outbox from "./outbox.mjs";
import { removePanel, showPanel } from "./panel.mjs";
import { answerRequest, noteAnswer } from "./request.mjs";
import { recordCopy } from "./sent-copy.mjs";

// Long enough to stay out of Thunderbird's start-up.
const RESUME_MS = 3000;

const hooks = new Hooks();
/** The ledger's id of each sent message on display. */
const sentIds = new WeakMap();

function isCurrent(shown) {
  return shownIn(shown.window) == shown;
}

/** Runs `task`, and tells the user of a failure while the message is still on display. */
function forUser(shown, task) {
  task(shown).catch(error => {
    if (isCurrent(shown)) {
      showBar(shown.window, { state: "failed", text: error.message, warning: true });
    }
  });
}

async function refreshSent(shown) {
  const { messages } = (await callInWorker("receipt.list", { id: sentIds.get(shown) })).json;
  if (messages.length && isCurrent(shown)) {
    showPanel(shown, messages[0]);
  }
}

async function showSent(shown) {
  const { sent } = shown.report.receipt;
  const id = sent?.id ?? (await recordCopy(shown.bytes, callOnShown).catch(ignoreRefusal));
  if (id) {
    sentIds.set(shown, id);
    await refreshSent(shown);
    await arrivals.retryWaiting();
  }
}

/** An altered copy, or a request in the wrong layer, is nothing to keep count of. */
function ignoreRefusal(error) {
  if (error.code != "refused") {
    throw error;
  }
}

/** Any mail can imitate the text in the body, so the outcome is in a bar too. */
async function showReceipt(shown) {
  const { status, summary } = shown.report.receipt.check;
  showBar(shown.window, { state: status, text: summary, warning: status != "valid" });
  if (status == "fault") {
    return;
  }
  const checked = await arrivals.checkReceipt(shown.bytes, callOnShown);
  if (status == "unknown-original" && checked.status != status && isCurrent(shown)) {
    shown.window.ReloadMessage();
  }
}

async function onShown(shown) {
  const { receipt, encrypted } = shown.report;
  if (receipt?.check) {
    await showReceipt(shown);
  } else if (receipt?.reason == "own") {
    await (isDraft(shown.header) ? null : showSent(shown));
  } else if (receipt) {
    await answerRequest(shown);
  }
  if (encrypted) {
    // The key may just have been unlocked. A fault here is no concern of this message.
    arrivals.retryWaiting().catch(() => {});
  }
}

function onClear(window) {
  removeBar(window);
  removePanel(window);
}

function onCounted() {
  allShown()
    .filter(shown => sentIds.has(shown))
    .forEach(shown => forUser(shown, refreshSent));
}

/** Takes up what the last run left. A user with no ledger is spared loading the library. */
async function resume() {
  if (await IOUtils.exists(PathUtils.join(PathUtils.profileDir, "essmail", "ledger.sqlite"))) {
    outbox.deliver();
    await arrivals.catchUp().catch(error => console.warn("essmail:", error.message));
  }
}

/** Begins to send, count and show receipts. */
export function start() {
  for (const part of [outbox, arrivals]) {
    part.start();
    hooks.add(part.stop);
  }
  hooks.add(outbox.attempted.connect(noteAnswer));
  hooks.add(arrivals.counted.connect(onCounted));
  hooks.add(watchDisplay({ onShown: shown => forUser(shown, onShown), onClear }));
  hooks.add(() => allShown().forEach(shown => onClear(shown.window)));
  const timer = setTimeout(resume, RESUME_MS);
  hooks.add(() => clearTimeout(timer));
}

/** Stops, also when Thunderbird is quitting: no timer may call the library after that. */
export function stop() {
  hooks.remove(false);
}
