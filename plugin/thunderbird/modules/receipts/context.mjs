// What only Thunderbird knows about a message: where it is filed, and who the user can be.

import { MailServices } from "resource:///modules/MailServices.sys.mjs";
import { MailUtils } from "resource:///modules/MailUtils.sys.mjs";

const { Drafts, Junk, Queue, Templates } = Ci.nsMsgFolderFlags;

function addressOf(identity) {
  return identity?.email?.toLowerCase();
}

/** The fingerprint of the certificate that the user chose for signing, if any. */
function signingFingerprint(identity) {
  const key = identity.getCharAttribute("signing_cert_dbkey");
  try {
    const database = Cc["@mozilla.org/security/x509certdb;1"].getService(Ci.nsIX509CertDB);
    return key ? database.findCertByDBKey(key).sha256Fingerprint : null;
  } catch {
    return null; // It was deleted, or its card is not in the reader.
  }
}

/**
 * @param {nsIMsgDBHdr} header - A message.
 * @returns {boolean} Whether it has yet to be sent.
 */
export function isDraft(header) {
  return !!header.folder?.isSpecialFolder(Drafts | Templates | Queue, true);
}

function isJunk(header) {
  return (
    !!header.folder?.isSpecialFolder(Junk, true) ||
    header.getStringProperty("junkscore") == String(Ci.nsIJunkMailPlugin.IS_SPAM_SCORE)
  );
}

/** Thunderbird opens an attached message from a temporary folder named for its process. */
function isOpenedAttachment(uri) {
  const url = uri.startsWith("file:") ? Services.io.newURI(uri) : null;
  const folder = url?.QueryInterface(Ci.nsIFileURL).file.parent;
  return /^pid-\d+$/.test(folder?.leafName) && folder.parent.path == PathUtils.tempDir;
}

/**
 * @param {Shown} shown - A message on display.
 * @returns {object} The "context" of the receipt operations.
 */
export function contextOf({ header, attached, uri }) {
  const identities = Object.create(null);
  for (const identity of MailServices.accounts.allIdentities.filter(addressOf)) {
    identities[addressOf(identity)] ??= signingFingerprint(identity);
  }
  const [identity] = MailUtils.getIdentityForHeader(header);
  return {
    attached: attached || isOpenedAttachment(uri),
    draft: isDraft(header),
    junk: isJunk(header),
    identity: addressOf(identity),
    identities,
  };
}

/**
 * @param {string} address - In lower case.
 * @returns {nsIMsgIdentity|undefined} The identity that sends from it.
 */
export function identityFor(address) {
  return MailServices.accounts.allIdentities.find(identity => addressOf(identity) == address);
}
