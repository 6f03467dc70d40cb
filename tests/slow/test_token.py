"""Private keys on a PKCS #11 token, as on a smart card. SoftHSM is the token."""

import os
from unittest import mock

from support import command, envelopes, lists, mail, nss, paths, pki, tools

TEXT = mail.text("The merger is on.")
SIGNED = mail.sign(TEXT, opaque=True)
PIN = "1234"


class OnAToken(command.TestCase):
    def setUp(self):
        super().setUp()
        package = tools.unpack("softhsm")
        module = next(package.glob("usr/lib/*/softhsm/libsofthsm2.so"))
        (self.tmp / "tokens").mkdir()
        settings = self.write("softhsm.conf", f"directories.tokendir = {self.tmp}/tokens\n")
        self.enterContext(mock.patch.dict(os.environ, SOFTHSM2_CONF=str(settings)))
        tools.run(package / "usr/bin/softhsm2-util", "--module", module, "--init-token", "--free",
                  "--label", "card", "--pin", PIN, "--so-pin", PIN)

        self.list = lists.MailList(self.tmp / "list", "bob", ["carol", "ec"])
        self.bob = self.list.profile
        nss.make_database(self.bob.path, certificates=["carol", "ec"])
        database = f"sql:{self.bob.path}"
        tools.run("modutil", "-dbdir", database, "-add", "card", "-libfile", module, "-force")
        tools.run("pk12util", "-d", database, "-h", "card", "-K", PIN, "-W", "",
                  "-i", pki.identity("bob").p12)

    def give_pin(self):
        self.bob.options += ["--password-file", self.write("pin", PIN)]

    def test_reading_needs_the_pin(self):
        report = self.bob.read(mail.message(mail.encrypt(SIGNED)))
        self.assertEqual(report["reasons"], ["cannot-decrypt"])
        self.assertIn("password", report["explanations"][0]["text"])

    def test_each_rsa_envelope_opens_on_both_builds(self):
        self.give_pin()
        for name, make in envelopes.ENVELOPES.items():
            for libraries in [] if "ECDH" in name else ["", paths.THUNDERBIRD_LIBRARIES]:
                with self.subTest(name, libraries=libraries):
                    report = self.bob.read(mail.message(make(SIGNED)),
                                           env={"LD_LIBRARY_PATH": libraries})
                    self.assertEqual(report["content"], TEXT)

    def test_a_list_keeps_its_key_there(self):
        posted = mail.message(mail.encrypt(SIGNED))
        self.list.post(posted, status=lists.EX_TEMPFAIL)
        self.give_pin()
        envelope = mail.verify(self.list.expand(posted))
        for member in ("carol", "ec"):
            self.assertEqual(mail.decrypt(envelope, member), SIGNED)
