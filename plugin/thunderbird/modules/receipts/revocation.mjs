// Asks Thunderbird's own verifier about a signer. It works on a background thread, and follows the
// user's OCSP settings.

import { _ } from "../core/i18n.mjs";

const SEC_ERROR_REVOKED_CERTIFICATE = -8180;

function describe(code) {
  const errors = Cc["@mozilla.org/nss_errors_service;1"].getService(Ci.nsINSSErrorsService);
  if (!errors.isNSSErrorCode(code)) {
    return { name: "", message: String(code) };
  }
  const result = errors.getXPCOMFromNSSError(code);
  return { name: errors.getErrorName(result), message: errors.getErrorMessage(result) };
}

/**
 * @param {string[]} chain - The signer's certificate and its issuers, in base64.
 * @param {boolean} valid - False for an expired or weak signer, whom the user agreed to answer and
 *   whom the verifier turns down for that alone.
 * @returns {Promise<boolean>} Whether it is revoked. Rejects if Thunderbird would not accept it for
 *   another reason, such as a silent responder when an answer is required.
 */
export async function isRevoked(chain, valid) {
  const database = Cc["@mozilla.org/security/x509certdb;1"].getService(Ci.nsIX509CertDB);
  const certificates = chain.map(each => database.constructX509FromBase64(each));
  // Asking for its type makes NSS hold a certificate, so that the verifier finds the issuers.
  certificates.forEach(each => each.certType);
  const { code } = await new Promise(resolve =>
    database.asyncVerifyCertAtTime(
      certificates[0],
      Ci.nsIX509CertDB.verifyUsageEmailSigner,
      0,
      "",
      Math.floor(Date.now() / 1000),
      [],
      // Naming the certificates here keeps them alive until the verifier is done.
      { verifyCertFinished: result => resolve({ code: result, certificates }) }
    )
  );
  if (code == 0 || code == SEC_ERROR_REVOKED_CERTIFICATE) {
    return code != 0;
  }
  const { name, message } = describe(code);
  if (!valid && !name.includes("OCSP")) {
    return false;
  }
  throw new Error(_("Thunderbird could not confirm the signer's certificate: %s", message));
}
