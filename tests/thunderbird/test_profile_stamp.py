"""Inside Thunderbird, the stamp follows certificates and trust, but not the showing of mail."""

import base64

from support import pki, sites
from support.thunderbird import Thunderbird, wait_for

DATABASE = 'const db = Cc["@mozilla.org/security/x509certdb;1"].getService(Ci.nsIX509CertDB);'
FIND = DATABASE + "const cert = (await db.getCerts()).find(each => each.commonName == args[0]);"


class Stamp(sites.TestCase):
    def test_it_changes_only_when_a_verdict_could(self):
        def stamp():
            return tb.call("profile.stamp")["stamp"]

        def show_signed_mail():
            written = database.stat().st_mtime_ns
            tb.open(sites.labelled(sites.PUBLIC))
            tb.wait_shown(lambda shown: shown.signed == "ok")
            wait_for(lambda: database.stat().st_mtime_ns != written, "Thunderbird's write")

        profile = self.company_profile("bob")
        profile.run("clearance", "set", "--policy", "EXAMPLE", "--up-to", "PUBLIC")
        database = profile.path / "cert9.db"
        with Thunderbird(profile.path) as tb:
            show_signed_mail()
            seen = [stamp()]
            show_signed_mail()
            self.assertEqual(stamp(), seen[0])

            stranger = base64.b64encode(pki.identity("other-ca").der).decode()
            for script, argument in [
                (DATABASE + "db.addCertFromBase64(args[0], ',,');", stranger),
                (FIND + "db.setCertTrustFromString(cert, 'C,,');", "Ca"),
                (FIND + "db.setCertTrustFromString(cert, ',C,');", "Other-Ca"),
                (FIND + "db.setCertTrustFromString(cert, ',c,');", "Other-Ca"),
            ]:
                tb.js(script, argument)
                self.assertNotEqual(stamp(), seen[-1], script)
                seen.append(stamp())
            tb.wait_shown(lambda shown: shown.body and "The figures." not in shown.body)
