// The certificates that Thunderbird itself would use for a message.

function encoded(dbKey) {
  const database = Cc["@mozilla.org/security/x509certdb;1"].getService(Ci.nsIX509CertDB);
  try {
    return dbKey ? database.findCertByDBKey(dbKey).getBase64DERString() : null;
  } catch {
    return null; // It has been deleted, or its token is not plugged in.
  }
}

// This checks revocation as the user has set it up, off the UI thread.
function lookUp(smime, address) {
  return new Promise(resolve =>
    smime.asyncFindCertByEmailAddr(address, {
      QueryInterface: ChromeUtils.generateQI(["nsIDoneFindCertForEmailCallback"]),
      findCertDone(email, certificate) {
        if (certificate) {
          smime.cacheValidCertForEmail(email, certificate.dbKey);
        }
        resolve();
      },
    })
  );
}

/**
 * @param {StockWindow} stock - The compose window.
 * @param {string[]} recipients - Those to encrypt for.
 * @returns {Promise<object>} The "certificates" argument of the compose operations.
 */
export async function chooseCertificates({ identity, smime }, recipients) {
  const addresses = [...new Set(recipients.map(address => address.toLowerCase()))];
  await Promise.all(
    addresses.filter(each => !smime.haveValidCertForEmail(each)).map(each => lookUp(smime, each))
  );
  return {
    signing: encoded(identity.getCharAttribute("signing_cert_dbkey")),
    encryption: encoded(identity.getCharAttribute("encryption_cert_dbkey")),
    recipients: Object.fromEntries(
      addresses.map(each => [each, encoded(smime.getCertDBKeyForEmail(each))])
    ),
  };
}
