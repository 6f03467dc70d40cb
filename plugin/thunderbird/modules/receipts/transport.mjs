// Hands a finished mail to the identity's outgoing server. nsIMsgSend is not used, because it
// reports a failure in a modal dialog.

import { clearTimeout, setTimeout } from "resource://gre/modules/Timer.sys.mjs";
import { MailServices } from "resource:///modules/MailServices.sys.mjs";
import { _ } from "../core/i18n.mjs";
import { identityFor } from "./context.mjs";

// Thunderbird never reports on a server that hangs up or falls silent. This leaves a person time
// to type a password.
const PATIENCE_MS = 5 * 60_000;

/** The server was reached and said no, so trying again at once will not help. */
export class Refusal extends Error {}

function submit(server, identity, file, addresses, signal) {
  const { promise, resolve, reject } = Promise.withResolvers();
  const unreachable = new Error(_("The outgoing server could not be reached."));
  let request;
  const giveUp = () => {
    request?.cancel(Cr.NS_ERROR_ABORT);
    reject(unreachable);
  };
  const listener = {
    QueryInterface: ChromeUtils.generateQI(["nsIMsgOutgoingListener"]),
    onSendStart: started => (request = started),
    onSendStop(uri, status, securityInfo, message) {
      if (Components.isSuccessCode(status)) {
        resolve();
      } else {
        reject(message ? new Refusal(message) : unreachable);
      }
    },
  };
  const to = addresses.map(address => MailServices.headerParser.makeMailboxObject("", address));
  server.sendMailMessage(file, to, [], identity, identity.email, null, null, false, "", listener);
  const timer = setTimeout(giveUp, PATIENCE_MS);
  signal.addEventListener("abort", giveUp);
  return promise.finally(() => {
    clearTimeout(timer);
    signal.removeEventListener("abort", giveUp);
  });
}

/**
 * Sends a mail byte for byte, and keeps no copy.
 *
 * @param {Uint8Array} mail - The whole message.
 * @param {string} from - The address of one of the user's identities.
 * @param {string[]} addresses - Its envelope.
 * @param {AbortSignal} signal - Breaks off the attempt.
 * @returns {Promise<void>} Resolves once the server has accepted it.
 */
export async function transmit(mail, from, addresses, signal) {
  const identity = identityFor(from);
  const server = identity && MailServices.outgoingServer.getServerByIdentity(identity);
  if (!server) {
    throw new Refusal(_("No account with an outgoing server has the address %s.", from));
  }
  const path = await IOUtils.createUniqueFile(PathUtils.tempDir, "essmail-receipt.eml", 0o600);
  try {
    await IOUtils.write(path, mail);
    const file = await IOUtils.getFile(path);
    signal.throwIfAborted();
    await submit(server, identity, file, addresses, signal);
  } finally {
    // Not awaited: a failure here must not make a delivered receipt look undelivered.
    IOUtils.remove(path).catch(error => console.error("essmail:", error));
  }
}
