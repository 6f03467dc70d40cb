// Delivers the receipts that are queued in the ledger, and tries again until each has gone.

import { clearTimeout, setTimeout } from "resource://gre/modules/Timer.sys.mjs";
import { _ } from "../core/i18n.mjs";
import { callInWorker } from "../core/library.mjs";
import { Signal } from "../core/signal.mjs";
import { isRevoked } from "./revocation.mjs";
import { Refusal, transmit } from "./transport.mjs";

const FIRST_RETRY_MS = 5000;
const LAST_RETRY_MS = 15 * 60_000;
const ONLINE_TOPIC = "network:offline-status-changed";

/** Emits an answer, as the library describes it, after each attempt to deliver it. */
export const attempted = new Signal();

/** By answer: why the last attempt failed, how long to wait after the next, and until when. */
const setbacks = new Map();
/** By answer: outcomes that the ledger could not yet take, as on a full disk. */
const unsettled = new Map();
/** Answers that are shown as queued. Another process may be the one to deliver them. */
const followed = new Set();
let stopper;
let timer;
let rounds = Promise.resolve();

/**
 * @param {number} id - A queued answer.
 * @returns {string|undefined} Why it is still waiting, if an attempt has failed.
 */
export function problemWith(id) {
  return setbacks.get(id)?.problem;
}

/** @param {number} id - A queued answer, to be emitted also if it leaves the queue otherwise. */
export function follow(id) {
  followed.add(id);
}

async function emitDeparted(queued) {
  for (const id of [...followed].filter(each => !queued.some(answer => answer.id == each))) {
    const { answer } = (await callInWorker("receipt.outbox", { id })).json;
    if (answer?.state != "queued") {
      followed.delete(id);
      setbacks.delete(id);
    }
    if (answer) {
      attempted.emit(answer);
    }
  }
}

/** Fills in `outcome` as far as it gets, and throws what kept it from the rest. */
async function send({ json: receipt, data }, outcome, signal) {
  if (Services.io.offline) {
    throw new Error(_("Thunderbird is offline."));
  }
  outcome.revoked = await isRevoked(receipt.chain, receipt.requester_valid);
  if (outcome.revoked) {
    return;
  }
  const sendTo = async addresses => {
    await transmit(data, receipt.from, addresses, signal);
    outcome.delivered.push(...addresses);
  };
  try {
    await sendTo(receipt.remaining);
  } catch (error) {
    if (!(error instanceof Refusal) || receipt.remaining.length == 1) {
      throw error;
    }
    // One address that the server refuses fails the whole mail, and must not hold up the others.
    let failure = null;
    for (const address of receipt.remaining) {
      await sendTo([address]).catch(each => (failure = each));
    }
    if (failure) {
      throw failure;
    }
  }
}

function noteSetback(id, error) {
  const wait = error instanceof Refusal ? LAST_RETRY_MS : setbacks.get(id)?.wait ?? FIRST_RETRY_MS;
  const next = Math.min(2 * wait, LAST_RETRY_MS);
  setbacks.set(id, { problem: error.message, wait: next, until: Date.now() + wait });
}

/** Resolves with the answer as it then stands. */
async function attempt(id, signal) {
  if (!unsettled.has(id)) {
    const taken = await callInWorker("receipt.take", { id });
    if (!taken.json.taken) {
      noteSetback(id, new Error(_("The receipt is being sent at this moment.")));
      return taken.json.answer;
    }
    const outcome = { id, delivered: [] };
    await send(taken, outcome, signal).catch(error => noteSetback(id, error));
    unsettled.set(id, outcome);
  }
  signal.throwIfAborted();
  const { json } = await callInWorker("receipt.settle", unsettled.get(id));
  unsettled.delete(id);
  return json.answer;
}

async function round(signal, isDue) {
  signal.throwIfAborted();
  const { queued } = (await callInWorker("receipt.outbox")).json;
  const waiting = [];
  await emitDeparted(queued);
  for (let answer of queued) {
    const { id } = answer;
    if (!signal.aborted && (isDue(id) || (setbacks.get(id)?.until ?? 0) <= Date.now())) {
      answer = (await attempt(id, signal).catch(error => noteSetback(id, error))) ?? answer;
      attempted.emit(answer);
    }
    if (answer.state == "queued") {
      waiting.push(setbacks.get(id)?.until ?? 0);
    } else {
      followed.delete(id);
      setbacks.delete(id);
    }
  }
  return Math.min(...waiting);
}

/**
 * Tries each queued receipt whose time has come.
 *
 * @param {function(number): boolean} [isDue] - Picks answers to try although theirs has not.
 * @returns {Promise<void>} Resolves after the attempts. It never rejects.
 */
export function deliver(isDue = () => false) {
  const { signal } = stopper;
  rounds = rounds.then(async () => {
    const next = await round(signal, isDue).catch(error => {
      if (!signal.aborted) {
        console.warn("essmail:", error.message);
      }
      return Date.now() + LAST_RETRY_MS;
    });
    clearTimeout(timer);
    if (!signal.aborted && next != Infinity) {
      timer = setTimeout(() => deliver(), Math.max(next - Date.now(), 1000));
    }
  });
  return rounds;
}

function onNetworkChange() {
  if (!Services.io.offline && setbacks.size) {
    deliver(() => true);
  }
}

/** Begins to watch the network. */
export function start() {
  stopper = new AbortController();
  Services.obs.addObserver(onNetworkChange, ONLINE_TOPIC);
}

/** Breaks off. What has not gone stays in the ledger. */
export function stop() {
  Services.obs.removeObserver(onNetworkChange, ONLINE_TOPIC);
  stopper.abort();
  clearTimeout(timer);
  setbacks.clear();
  followed.clear();
}
