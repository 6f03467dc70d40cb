"""What OpenSSL lacks goes both ways between the library and Bouncy Castle."""

import base64
import ctypes
import subprocess
import tempfile
from pathlib import Path

from support import command, der, ess, lists, mail, nss, paths, pki, tools

TEXT = mail.text("The merger is on.")
KEY = bytes(range(16))
AES_256_CBC, AES_256_GCM, AES_256_CCM = (f"2.16.840.1.101.3.4.1.{arc}" for arc in (42, 46, 47))
DES3, RC2 = "1.2.840.113549.3.7", "1.2.840.113549.3.2"
HMACS = {name: f"1.2.840.113549.2.{arc}" for arc, name in
         enumerate(["SHA-1", "SHA-224", "SHA-256", "SHA-384", "SHA-512"], 7)}
# From ess.h.
CIPHER_CBC, CIPHER_GCM, RECIPIENT_OAEP, SIGN_KEY_IDENTIFIER, SIGN_PSS = 0, 3, 1, 4, 8


def folder_of(who):
    return pki.identity(who).cert.parent


class Library:
    """Calls the C interface, which writes more than the command does. Nothing is freed."""

    def __init__(self, folder):
        self.library = ctypes.CDLL(paths.OUT / "libessmail.so")
        nss.make_database(folder, ["alice", "ec"])
        self.call("ess_database_open", folder.encode(), None, None)

    def call(self, name, *arguments):
        function = getattr(self.library, name)
        function.restype = ctypes.c_void_p
        result = function(*arguments)
        assert result, f"{name} failed"
        return ctypes.c_void_p(result)

    def bytes_of(self, data):
        return self.call("g_bytes_new", data, ctypes.c_size_t(len(data)))

    def certificate(self, who):
        return self.call("ess_certificate_parse", self.bytes_of(pki.identity(who).der), None)

    def recipients(self, who, flags=0):
        made = self.call("ess_recipients_new")
        if who == KEY:
            self.call("ess_recipients_add_key", made, *map(self.bytes_of, (b"\1", KEY)), None)
        else:
            self.call("ess_recipients_add_certificate", made, self.certificate(who), flags, None)
        return made

    def write(self, kind, *arguments, content_type=ess.DATA):
        made = self.call(f"ess_{kind}_data_new", self.bytes_of(TEXT), content_type.encode(),
                         *arguments, None)
        size = ctypes.c_size_t()
        return ctypes.string_at(self.call("g_bytes_get_data", made, ctypes.byref(size)), size.value)


class WithBouncyCastle(command.TestCase):
    @classmethod
    def setUpClass(cls):
        jars = tools.unpack("bouncycastle") / "usr/share/java"
        path = ":".join(str(jars / f"bc{name}.jar") for name in ("prov", "pkix", "util"))
        cls.java = cls.enterClassContext(subprocess.Popen(
            ["java", "-cp", path, Path(__file__).with_name("Peer.java")], stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, text=True))
        cls.library = Library(cls.enterClassContext(tempfile.TemporaryDirectory()))

    def setUp(self):
        super().setUp()
        self.reader = lists.clear(self.make_profile("bob", "ec"), "INTERNAL")

    def peer(self, verb, data, *words):
        print(verb, base64.b64encode(data).decode(), *words, sep="\t", file=self.java.stdin,
              flush=True)
        answer = self.java.stdout.readline()
        self.assertRegex(answer, "^[^!]")
        return base64.b64decode(answer)

    def read(self, cms, key=KEY):
        """The report, which must be the same on both builds of NSS."""
        options = ["--key-file", self.write("keys", f"01={key.hex()}\n")]
        report = self.reader.read(cms, *options)
        self.assertEqual(report, self.reader.read(
            cms, *options, env={"LD_LIBRARY_PATH": paths.THUNDERBIRD_LIBRARIES}))
        return report

    def assert_judged(self, verb, *words, key=KEY):
        for classification, expected in ((lists.INTERNAL, ([], TEXT)),
                                         (lists.SECRET, (["not-cleared"], None))):
            with self.subTest(verb=verb, words=words):
                inside = mail.sign(TEXT, lists.labelled(classification), opaque=True)
                report = self.read(self.peer(verb, inside, *words), key)
                self.assertEqual((report["reasons"], report["content"]), expected,
                                 report["explanations"])

    def test_we_read_its_authenticated_data(self):
        for digest, mac in HMACS.items():
            self.assert_judged("authenticate", mac, folder_of("bob"))
            self.assert_judged("authenticate", mac, folder_of("bob"), digest)
        for holder in (folder_of("ec"), f"AES:{KEY.hex()}"):
            self.assert_judged("authenticate", HMACS["SHA-256"], holder, "SHA-256")

    def test_we_refuse_its_authenticated_data_when_altered(self):
        for digest in ([], ["SHA-256"]):
            made = self.peer("authenticate", TEXT, HMACS["SHA-256"], folder_of("bob"), *digest)
            self.assertEqual(self.read(made)["content"], TEXT)
            self.assertIsNone(self.read(made.replace(b"is on", b"is of"))["content"])

    def test_it_reads_our_authenticated_data(self):
        for ours, theirs in (("bob", folder_of("bob")), ("ec", folder_of("ec")),
                             (KEY, f"AES:{KEY.hex()}")):
            made = self.library.write("authenticated", self.library.recipients(ours))
            self.assertEqual(self.peer("open-authenticated", made, theirs), TEXT)

    def test_we_read_gcm_with_authenticated_attributes(self):
        self.assert_judged("auth-envelop", AES_256_GCM, folder_of("bob"))
        made = self.peer("auth-envelop", TEXT, AES_256_GCM, folder_of("bob"))
        altered = made.replace(b"authenticated note", b"authenticated nose")
        self.assertEqual(self.read(altered)["reasons"], ["cannot-decrypt"])

    def test_it_reads_our_envelopes(self):
        for who, flags in (("bob", 0), ("bob", RECIPIENT_OAEP), ("ec", 0)):
            made = self.library.write("enveloped", self.library.recipients(who, flags), CIPHER_CBC)
            self.assertEqual(self.peer("open-enveloped", made, folder_of(who)), TEXT)
        for content_type in (ess.DATA, ess.RECEIPT):
            made = self.library.write("enveloped", self.library.recipients("bob"), CIPHER_GCM,
                                      content_type=content_type)
            self.assertEqual(self.peer("open-auth-enveloped", made, folder_of("bob")), TEXT)

    def test_we_read_key_agreement_with_several_holders_and_keying_material(self):
        stranger = pki.issue("ec-stranger", key="ec:P-256")
        self.assert_judged("envelop", AES_256_CBC, folder_of(stranger), folder_of("ec"))

    def test_we_read_the_old_key_wraps(self):
        triple = bytes(range(24))
        self.assert_judged("envelop", DES3, f"DESede:{triple.hex()}", key=triple)
        self.assert_judged("envelop", RC2, f"RC2:{KEY.hex()}")

    def test_ccm_is_named(self):
        report = self.read(self.peer("auth-envelop", TEXT, AES_256_CCM, folder_of("bob")))
        self.assertEqual(report["reasons"], ["unsupported"])
        self.assertIn("AES-256-CCM", report["explanations"][0]["text"])

    def signer(self, cms):
        return self.read(cms)["layers"][0]["signers"][0]

    def test_we_check_its_countersignatures(self):
        made = self.peer("sign", TEXT, "SHA256withRSA", folder_of("alice"), folder_of("carol"))
        value = der.parse(made)[1][0][-1][0][-1][0][1][0][-1].content
        for cms, status in ((made, "valid"), (made.replace(value, value[::-1]), "invalid")):
            signer = self.signer(cms)
            self.assertEqual(signer["status"], "valid")
            self.assertEqual([(one["email"], one["status"]) for one in signer["countersigners"]],
                             [("carol@example.org", status)])

    def test_we_check_its_signatures(self):
        dsa = pki.issue("dsa", key="dsa:2048")
        for algorithm, who in (("SHA256withRSAandMGF1", "alice"), ("SHA512withRSAandMGF1", "alice"),
                               ("SHA224withRSA", "alice"), ("SHA384withECDSA", "ec"),
                               ("SHA256withDSA", dsa)):
            with self.subTest(algorithm):
                made = self.peer("sign", TEXT, algorithm, folder_of(who))
                self.assertEqual(self.signer(made)["status"], "valid")

    def test_its_other_signatures_are_unsupported_and_not_invalid(self):
        for algorithm, who in (("Ed25519", pki.issue("ed25519", key="ed25519")),
                               ("SHA3-256withRSA", "alice")):
            with self.subTest(algorithm):
                report = self.reader.read(self.peer("sign", TEXT, algorithm, folder_of(who)))
                self.assertEqual(report["layers"][0]["signers"][0]["status"], "unsupported")

    def test_it_verifies_our_signatures(self):
        for who, flags in (("alice", 0), ("alice", SIGN_PSS), ("ec", SIGN_KEY_IDENTIFIER)):
            made = self.library.write("signed", self.library.certificate(who), None, flags)
            self.assertEqual(self.peer("verify", made, folder_of(who)), TEXT)
